//! The URL of a SQLite file.

use std::path::{Path, PathBuf};

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct SqliteLocation {
    pub path: PathBuf,
    /// Whether a missing file is made.
    pub may_create: bool,
}

impl SqliteLocation {
    /// Reads what follows `sqlite://`.
    pub fn parse(text: &str) -> Result<Self, String> {
        // Version 0.1.0 takes the query for a part of the file's name, and the solves in such a file are kept.
        let (path, query) = match text.split_once('?') {
            Some(parts) if !Path::new(text).is_file() => parts,
            _ => (text, ""),
        };
        if matches!(path, "" | ":memory:") {
            return Err("stored solves need a file; write sqlite://PATH".into());
        }
        let mut may_create = true;
        for parameter in query.split_terminator('&') {
            may_create = match parameter {
                "mode=rwc" => true,
                "mode=rw" => false,
                _ => return Err(format!("a SQLite URL takes only mode=rwc or mode=rw, and not {parameter:?}")),
            };
        }
        Ok(Self { path: std::path::absolute(path).map_err(|error| error.to_string())?, may_create })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_query_is_no_part_of_the_name() {
        for (query, may_create) in [("", true), ("?mode=rwc", true), ("?mode=rw", false)] {
            let expected = SqliteLocation { path: std::path::absolute("solves.db").unwrap(), may_create };
            assert_eq!(SqliteLocation::parse(&format!("solves.db{query}")), Ok(expected));
        }
        for query in ["mode=ro", "mode=memory", "cache=shared"] {
            assert!(SqliteLocation::parse(&format!("solves.db?{query}")).unwrap_err().contains(query));
        }
        assert!(SqliteLocation::parse(":memory:?mode=rwc").unwrap_err().contains("need a file"));
    }

    #[test]
    #[cfg(unix)]
    fn a_file_that_has_the_query_in_its_name_is_still_found() {
        let file = tempfile::NamedTempFile::with_suffix(".db?mode=rwc").unwrap();
        assert_eq!(SqliteLocation::parse(file.path().to_str().unwrap()).unwrap().path, file.path());
    }
}
