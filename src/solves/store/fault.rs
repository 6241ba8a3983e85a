//! What a failure of the database means: an outage that may pass, or a refusal that will come every time.

use std::io::{self, ErrorKind};

use sqlx::migrate::MigrateError;

use crate::format::{Code, Error};

#[derive(Debug, Clone)]
pub(super) struct Fault {
    pub trouble: Trouble,
    /// For the operator. It may name hosts, roles and files.
    pub details: String,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Trouble {
    Full,
    Unwritable,
    Locked,
    Away,
    Denied,
    /// It was dropped and made anew, so the migrations must run again.
    Emptied,
    /// Its migrations are due, and this process may not run them.
    Unmigrated,
    /// Its file is no longer the one that was opened.
    Replaced,
    /// It cannot be used as it is set up, which stops a process at its start.
    Unfit,
    /// The database is well, but a value is past its limits.
    TooLarge,
    /// The database is well, but a value breaks its rules, or a stored one cannot be read.
    Rejected,
    Other,
}

impl Fault {
    pub fn new(trouble: Trouble, details: impl ToString) -> Self {
        Self { trouble, details: details.to_string() }
    }

    /// What a caller is told. Only `store_unavailable` is worth another try.
    pub fn error(&self) -> Error {
        let details = &self.details;
        let cause = match self.trouble {
            Trouble::TooLarge => {
                let cause = format!("the solve is too large for the database ({details})");
                return Error::new(Code::TooLarge, format!("{cause}; use shorter ids, or a smaller request"));
            }
            Trouble::Rejected => {
                return Error::new(Code::Internal, format!("the database cannot hold this solve: {details}"));
            }
            Trouble::Full => "is out of disk space",
            Trouble::Unwritable => "cannot be written",
            Trouble::Locked => "is locked by someone else",
            Trouble::Away => "cannot be reached",
            Trouble::Denied => "denies this process access",
            Trouble::Emptied => "has lost its tables",
            Trouble::Unmigrated => "waits for `chromasched migrate`",
            Trouble::Replaced => "was removed or replaced, and this process must be restarted",
            Trouble::Unfit => "cannot be used as it is set up",
            Trouble::Other => "fails",
        };
        let cure = "try again shortly, or solve without `Prefer: respond-async`. The server's log has the details";
        Error::new(Code::StoreUnavailable, format!("the database of long solves {cause}; {cure}"))
    }
}

impl From<sqlx::Error> for Fault {
    fn from(error: sqlx::Error) -> Self {
        use sqlx::Error::{ColumnDecode, Database, Decode, Encode, Io, PoolTimedOut, Tls};
        let trouble = match &error {
            Database(reported) => {
                let code = reported.code().unwrap_or_default();
                let trouble = match reported.try_downcast_ref::<sqlx::sqlite::SqliteError>() {
                    Some(_) => Trouble::of_sqlite(code.parse().unwrap_or_default()),
                    None => Trouble::of_postgres(&code),
                };
                return Self::new(trouble, reported.message());
            }
            Io(_) | Tls(_) | PoolTimedOut => Trouble::Away,
            Encode(_) | Decode(_) | ColumnDecode { .. } => Trouble::Rejected,
            _ => Trouble::Other,
        };
        Self::new(trouble, error)
    }
}

impl From<MigrateError> for Fault {
    fn from(error: MigrateError) -> Self {
        match error {
            MigrateError::Execute(cause) | MigrateError::ExecuteMigration(cause, _) => {
                let mut fault = Self::from(cause);
                // No solve is to blame. Two processes that make the same table at once end up here.
                if matches!(fault.trouble, Trouble::TooLarge | Trouble::Rejected) {
                    fault.trouble = Trouble::Other;
                }
                fault
            }
            _ => Self::new(Trouble::Unfit, error),
        }
    }
}

/// The failure of a file.
impl From<io::Error> for Fault {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            ErrorKind::StorageFull | ErrorKind::QuotaExceeded => Self::new(Trouble::Full, error),
            _ => Self::new(Trouble::Unwritable, error),
        }
    }
}

impl Trouble {
    /// By the extended result code, whose low byte is the primary one.
    fn of_sqlite(code: u32) -> Self {
        const IOERR_WRITE: u32 = 778;
        const IOERR_SHMSIZE: u32 = 4874;
        match (code, code & 0xff) {
            (IOERR_SHMSIZE, _) | (_, 13) => Self::Full,         // FULL
            (IOERR_WRITE, _) | (_, 8 | 14) => Self::Unwritable, // READONLY, CANTOPEN
            (_, 5) => Self::Locked,                             // BUSY
            (_, 18) => Self::TooLarge,                          // TOOBIG
            (_, 19 | 20) => Self::Rejected,                     // CONSTRAINT, MISMATCH
            (_, 26) => Self::Unfit,                             // NOTADB
            _ => Self::Other,
        }
    }

    /// By the SQLSTATE, whose first two characters are its class.
    fn of_postgres(state: &str) -> Self {
        match (state, state.get(..2).unwrap_or_default()) {
            ("53100", _) => Self::Full,
            ("25006", _) => Self::Unwritable,
            ("55P03", _) => Self::Locked,
            ("57P01" | "57P03" | "3D000", _) | (_, "08") => Self::Away,
            ("42501", _) | (_, "28") => Self::Denied,
            ("42P01" | "3F000", _) => Self::Emptied,
            (_, "54") => Self::TooLarge,
            (_, "22" | "23") => Self::Rejected,
            _ => Self::Other,
        }
    }
}
