//! The URL of a PostgreSQL database and the `PG*` variables, with the meaning that libpq gives them.
//!
//! sqlx passes over any setting that it does not know, so that a misspelt `sslmode` would mean no TLS. Here each one
//! is honoured, known to be harmless, or refused. No error shows a value, which may hold a password.

use std::collections::HashMap;
use std::net::IpAddr;
use std::path::Path;

use sqlx::ConnectOptions;
use sqlx::postgres::{PgConnectOptions, PgSslMode};
use url::Url;

use crate::format::{Code, Error};

type Environment = HashMap<String, String>;

/// What the value of a setting must be.
#[derive(Clone, Copy)]
enum Values {
    Any,
    Port,
    Address,
    /// A file that can be read, or in a variable the PEM text itself.
    Pem,
    /// The same, or `system`.
    Roots,
    OneOf(&'static [&'static str]),
    Unsupported,
}

use Values::{Address, Any, OneOf, Pem, Port, Roots, Unsupported};

/// Each parameter, its variable, and its values.
const SETTINGS: &[(&str, Option<&str>, Values)] = &[
    ("host", Some("PGHOST"), Any),
    ("hostaddr", Some("PGHOSTADDR"), Address),
    ("port", Some("PGPORT"), Port),
    ("dbname", Some("PGDATABASE"), Any),
    ("user", Some("PGUSER"), Any),
    ("password", Some("PGPASSWORD"), Any),
    ("application_name", Some("PGAPPNAME"), Any),
    ("options", Some("PGOPTIONS"), Any),
    ("sslmode", Some("PGSSLMODE"), OneOf(&["disable", "allow", "prefer", "require", "verify-ca", "verify-full"])),
    ("ssl", None, OneOf(&["true"])),
    ("requiressl", Some("PGREQUIRESSL"), OneOf(&["0", "1"])),
    ("sslrootcert", Some("PGSSLROOTCERT"), Roots),
    ("sslcert", Some("PGSSLCERT"), Pem),
    ("sslkey", Some("PGSSLKEY"), Pem),
    ("statement-cache-capacity", None, Any),
    // These only tune a connection, and have no effect.
    ("connect_timeout", None, Any),
    ("client_encoding", None, Any),
    ("fallback_application_name", None, Any),
    ("keepalives", None, Any),
    ("keepalives_idle", None, Any),
    ("keepalives_interval", None, Any),
    ("keepalives_count", None, Any),
    ("tcp_user_timeout", None, Any),
    ("sslcompression", Some("PGSSLCOMPRESSION"), Any),
    // These may ask for a protection that the driver cannot give.
    ("sslsni", Some("PGSSLSNI"), OneOf(&["1"])),
    ("sslnegotiation", Some("PGSSLNEGOTIATION"), OneOf(&["postgres"])),
    ("sslcertmode", Some("PGSSLCERTMODE"), OneOf(&["allow"])),
    ("ssl_min_protocol_version", Some("PGSSLMINPROTOCOLVERSION"), OneOf(&["TLSv1", "TLSv1.1", "TLSv1.2"])),
    ("ssl_max_protocol_version", Some("PGSSLMAXPROTOCOLVERSION"), OneOf(&["TLSv1.3"])),
    ("channel_binding", Some("PGCHANNELBINDING"), OneOf(&["disable", "prefer"])),
    ("gssencmode", Some("PGGSSENCMODE"), OneOf(&["disable", "prefer"])),
    ("target_session_attrs", Some("PGTARGETSESSIONATTRS"), OneOf(&["any", "read-write", "primary"])),
    ("sslcrl", Some("PGSSLCRL"), Unsupported),
    ("sslcrldir", Some("PGSSLCRLDIR"), Unsupported),
    ("sslpassword", None, Unsupported),
    ("require_auth", Some("PGREQUIREAUTH"), Unsupported),
    ("requirepeer", Some("PGREQUIREPEER"), Unsupported),
    ("service", Some("PGSERVICE"), Unsupported),
];

const ENCODE: &str = "percent-encode any of / ? # @ & in the password";

#[derive(Clone)]
pub(crate) struct PostgresLocation {
    pub options: PgConnectOptions,
    /// Whether a root certificate is given. The system's authorities must then not be trusted beside it.
    pub has_own_root: bool,
    /// Whether the URL forbids prepared statements, whatever it leads to.
    pub is_said_to_be_pooled: bool,
}

impl PostgresLocation {
    pub fn parse(text: &str, environment: &Environment) -> Result<Self, String> {
        // Part of such a password would be read as the host or the database, which are logged.
        let after_host = text.replacen("://", "", 1).split_once(['/', '?', '#']).map(|(_, rest)| rest.contains('@'));
        if after_host == Some(true) {
            return Err(format!("the URL has an @ after its host; {ENCODE}"));
        }
        let invalid = || format!("the URL is not postgres://USER:PASSWORD@HOST:PORT/DATABASE?NAME=VALUE; {ENCODE}");
        let url = Url::parse(text).ok().filter(|url| url.fragment().is_none()).ok_or_else(invalid)?;
        let settings = Settings::gather(&url, environment)?;
        let options = PgConnectOptions::from_url(&url).map_err(|_| invalid())?;
        settings.apply_tls(options, environment)
    }
}

/// The checked values, by the names of their parameters.
struct Settings(HashMap<&'static str, String>);

impl Settings {
    /// A parameter overrides its variable, and an empty variable counts as unset.
    fn gather(url: &Url, environment: &Environment) -> Result<Self, String> {
        let mut settings = HashMap::new();
        let mut follows_password = false;
        for (spelling, value) in url.query_pairs() {
            let Some(&(name, _, values)) = SETTINGS.iter().find(|(name, ..)| *name == libpq_name(&spelling)) else {
                if follows_password {
                    return Err(format!("a parameter after the password is not known; {ENCODE}"));
                }
                let known = SETTINGS.iter().filter(|(.., values)| !matches!(values, Unsupported));
                let known = known.map(|(name, ..)| *name);
                return Err(Error::unknown(Code::UnknownField, "parameter", &spelling, known).to_string());
            };
            values.check(name, &value)?;
            follows_password |= name == "password";
            settings.insert(name, value.into_owned());
        }
        for (variable, value) in environment.iter().filter(|(_, value)| !value.is_empty()) {
            match SETTINGS.iter().find(|(_, known, _)| *known == Some(variable)) {
                Some(&(name, _, values)) if !settings.contains_key(name) => {
                    values.check(variable, value)?;
                    settings.insert(name, value.clone());
                }
                None if variable.replace('_', "").starts_with("PGSSL") => {
                    let known = ["PGSSLMODE", "PGSSLROOTCERT", "PGSSLCERT", "PGSSLKEY"].join(", ");
                    return Err(format!("the variable {variable} is not known; TLS is set with {known}"));
                }
                _ => {}
            }
        }
        Ok(Self(settings))
    }

    fn get(&self, name: &str) -> Option<&str> {
        self.0.get(name).map(String::as_str)
    }

    fn apply_tls(&self, mut options: PgConnectOptions, environment: &Environment) -> Result<PostgresLocation, String> {
        let mut mode = self.ssl_mode()?;
        let usual_root = environment.get("HOME").map(|home| Path::new(home).join(".postgresql/root.crt"));
        let mut has_own_root = true;
        match (self.get("sslrootcert"), usual_root) {
            (None, Some(file)) if file.is_file() => options = options.ssl_root_cert(file),
            (None | Some("system"), _) => {
                options = options.ssl_root_cert_from_pem(Vec::new());
                has_own_root = false;
            }
            (Some(_), _) => {}
        }
        match mode {
            PgSslMode::Require if has_own_root => mode = PgSslMode::VerifyCa,
            PgSslMode::VerifyCa if !has_own_root => {
                let cause = "sslmode=verify-ca with no sslrootcert would accept any public certificate";
                return Err(format!("{cause}; name the authority with sslrootcert, or use sslmode=verify-full"));
            }
            _ => {}
        }
        let is_said_to_be_pooled = self.get("statement-cache-capacity") == Some("0");
        Ok(PostgresLocation { options: options.ssl_mode(mode), has_own_root, is_said_to_be_pooled })
    }

    /// The mode that is named, or else the one that other settings imply.
    fn ssl_mode(&self) -> Result<PgSslMode, String> {
        let named = self.get("sslmode").and_then(|mode| mode.parse().ok());
        if self.get("sslrootcert") == Some("system") {
            return match named {
                None | Some(PgSslMode::VerifyFull) => Ok(PgSslMode::VerifyFull),
                Some(_) => Err("sslrootcert=system goes only with sslmode=verify-full".into()),
            };
        }
        let is_required = self.get("ssl").is_some() || self.get("requiressl") == Some("1");
        match named {
            None | Some(PgSslMode::Allow | PgSslMode::Prefer) if is_required => Ok(PgSslMode::Require),
            Some(PgSslMode::Disable) if is_required => {
                Err("sslmode=disable contradicts ssl=true and requiressl=1; keep one of them".into())
            }
            _ => Ok(named.unwrap_or(PgSslMode::Prefer)),
        }
    }
}

/// sqlx has some spellings of its own.
fn libpq_name(spelling: &str) -> &str {
    match spelling {
        "ssl-mode" => "sslmode",
        "ssl-root-cert" | "ssl-ca" => "sslrootcert",
        "ssl-cert" => "sslcert",
        "ssl-key" => "sslkey",
        _ if spelling.starts_with("options[") && spelling.ends_with(']') => "options",
        _ => spelling,
    }
}

impl Values {
    fn check(self, name: &str, value: &str) -> Result<(), String> {
        match self {
            Port if value.parse::<u16>().is_err() => Err(format!("{name} must be a port number")),
            Address if value.parse::<IpAddr>().is_err() => Err(format!("{name} must be an IP address")),
            Roots if value == "system" => Ok(()),
            Pem | Roots if !value.trim_start().starts_with("-----BEGIN") => match std::fs::read(value) {
                Ok(_) => Ok(()),
                Err(error) => Err(format!("the file that {name} names cannot be read: {error}")),
            },
            OneOf(choices) if !choices.iter().any(|choice| choice.eq_ignore_ascii_case(value)) => {
                Err(format!("{name} has a value that is not supported; the choices are: {}", choices.join(", ")))
            }
            Unsupported => Err(format!("{name} is not supported; remove it")),
            _ => Ok(()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Stands in for a certificate, which is not parsed before a connection is made.
    const FILE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/Cargo.toml");

    fn mode(query: &str, variables: &[(&str, &str)]) -> Result<String, String> {
        let environment = variables.iter().map(|&(name, value)| (name.into(), value.into())).collect();
        let location = PostgresLocation::parse(&format!("postgres://db/solves?{query}"), &environment)?;
        Ok(format!("{:?}", location.options.get_ssl_mode()))
    }

    #[test]
    fn each_way_to_ask_for_tls_is_honoured() {
        assert_eq!(mode("connect_timeout=5", &[("PGSSLMODE", "")]).unwrap(), "Prefer");
        assert_eq!(mode("ssl=true", &[]).unwrap(), "Require");
        assert_eq!(mode("", &[("PGREQUIRESSL", "1")]).unwrap(), "Require");
        assert_eq!(mode("ssl=true&ssl-mode=verify-full", &[("PGSSLMODE", "disable")]).unwrap(), "VerifyFull");
        assert_eq!(mode("sslrootcert=system", &[]).unwrap(), "VerifyFull");
        assert_eq!(mode("sslmode=require", &[("PGSSLROOTCERT", FILE)]).unwrap(), "VerifyCa");
    }

    #[test]
    fn the_root_certificate_in_the_home_folder_is_verified_too() {
        let home = tempfile::TempDir::new().unwrap();
        let variables = [("HOME", home.path().to_str().unwrap())];
        assert_eq!(mode("sslmode=require", &variables).unwrap(), "Require");
        std::fs::create_dir(home.path().join(".postgresql")).unwrap();
        std::fs::write(home.path().join(".postgresql/root.crt"), "").unwrap();
        assert_eq!(mode("sslmode=require", &variables).unwrap(), "VerifyCa");
    }

    #[test]
    fn what_cannot_be_honoured_is_refused_by_name() {
        let queries = [
            ("ssl_mode=require", "did you mean \"sslmode\""),
            ("sslmode=verify_full", "verify-full"),
            ("ssl=1", "ssl has a value"),
            ("ssl=true&sslmode=disable", "contradicts"),
            ("sslmode=verify-ca", "sslrootcert"),
            ("sslmode=require&sslrootcert=system", "verify-full"),
            ("sslmode=require&sslrootcert=missing.crt", "cannot be read"),
            ("channel_binding=require", "channel_binding"),
            ("sslcrl=revoked.crl", "sslcrl"),
            ("#sslmode=require", "the URL is not"),
        ];
        for (query, cause) in queries {
            assert!(mode(query, &[]).unwrap_err().contains(cause), "{query}");
        }
        for variable in [("PGSSLMODE", "verify_full"), ("PGSSL_MODE", "require"), ("PGPORT", "db")] {
            assert!(mode("", &[variable]).unwrap_err().contains(variable.0));
        }
    }
}
