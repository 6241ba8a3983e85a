//! Where the database is. Nothing here ever shows a password: neither a location nor an error repeats its URL.

mod postgres;
mod sqlite;

use std::fmt;
use std::str::FromStr;

pub(crate) use self::postgres::PostgresLocation;
pub(crate) use self::sqlite::SqliteLocation;

#[derive(Clone)]
pub(crate) enum Location {
    Sqlite(SqliteLocation),
    Postgres(Box<PostgresLocation>),
}

impl FromStr for Location {
    type Err = String;

    fn from_str(url: &str) -> Result<Self, String> {
        match url.split_once("://") {
            Some(("sqlite", rest)) => Ok(Self::Sqlite(SqliteLocation::parse(rest)?)),
            Some(("postgres" | "postgresql", _)) => {
                let variables = std::env::vars_os();
                let environment =
                    variables.filter_map(|(name, value)| Some((name.into_string().ok()?, value.into_string().ok()?)));
                Ok(Self::Postgres(Box::new(PostgresLocation::parse(url, &environment.collect())?)))
            }
            _ => Err("the URL must start with sqlite:// or postgres://".into()),
        }
    }
}

impl fmt::Display for Location {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Sqlite(location) => write!(formatter, "sqlite://{}", location.path.display()),
            Self::Postgres(location) => {
                let options = &location.options;
                let database = options.get_database().unwrap_or_default();
                write!(formatter, "postgres://{}:{}/{database}", options.get_host(), options.get_port())
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_spelling_of_a_url_shows_its_password() {
        let urls = [
            ("postgres://me:secret@db:5433/solves", true),
            ("postgresql://db/solves?user=me&password=secret", true),
            ("postgresql://db/solves?user=me&password=a&secret", false),
            ("postgresql://db/solves?passwd=secret", false),
            ("postgresql://db/solves?sslmode=require;password=secret", false),
            ("postgres://me:12/secret@db/solves", false),
            ("postgres://me:secret#1@db/solves", false),
            ("postgres://me:secret@db:port/solves", false),
            ("mysql://me:secret@db/solves", false),
            ("host=db password=secret", false),
        ];
        for (url, is_valid) in urls {
            let shown = url.parse::<Location>().map(|location| location.to_string());
            assert!(shown.is_ok() == is_valid && !format!("{shown:?}").contains("secret"), "{url}: {shown:?}");
        }
    }
}
