//! Where the database is. Nothing here ever shows a password: neither a location nor an error repeats its URL.

use std::fmt;
use std::path::PathBuf;
use std::str::FromStr;

use sqlx::postgres::PgConnectOptions;

#[derive(Clone)]
pub(crate) enum Location {
    Sqlite(PathBuf),
    Postgres(Box<PgConnectOptions>),
}

impl FromStr for Location {
    type Err = String;

    fn from_str(url: &str) -> Result<Self, String> {
        const ENCODE: &str = "percent-encode any of / ? # @ in the password";
        match url.split_once("://") {
            Some(("sqlite", "" | ":memory:")) => Err("stored solves need a file; write sqlite://PATH".into()),
            Some(("sqlite", path)) => std::path::absolute(path).map(Self::Sqlite).map_err(|error| error.to_string()),
            Some(("postgres" | "postgresql", rest)) => {
                // Part of such a password would be read as the host or the database, which are logged.
                if rest.split_once(['/', '?', '#']).is_some_and(|(_, after_host)| after_host.contains('@')) {
                    return Err(format!("the URL has an @ after its host; {ENCODE}"));
                }
                let invalid = |_| format!("the URL is not postgres://USER:PASSWORD@HOST:PORT/DATABASE; {ENCODE}");
                Ok(Self::Postgres(Box::new(url.parse().map_err(invalid)?)))
            }
            _ => Err("the URL must start with sqlite:// or postgres://".into()),
        }
    }
}

impl fmt::Display for Location {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Sqlite(path) => write!(formatter, "sqlite://{}", path.display()),
            Self::Postgres(options) => {
                let (host, port) = (options.get_host(), options.get_port());
                write!(formatter, "postgres://{host}:{port}/{}", options.get_database().unwrap_or_default())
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
