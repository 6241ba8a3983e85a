//! The one error type: a code, the cause with its cure, and the place.

use std::fmt;

use crate::solve::{self, Finding};

macro_rules! codes {
    ($($variant:ident = $status:literal, $name:literal, $title:literal;)*) => {
        /// The kinds of error. `docs/errors.md` lists them, and a test keeps it complete.
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        pub(crate) enum Code {
            $($variant,)*
        }

        impl Code {
            pub const ALL: &[Self] = &[$(Self::$variant,)*];

            /// The HTTP status, the name and the title.
            pub fn row(self) -> (u16, &'static str, &'static str) {
                match self {
                    $(Self::$variant => ($status, $name, $title,),)*
                }
            }
        }
    };
}

codes! {
    Malformed = 400, "malformed", "The body cannot be parsed";
    Unauthorized = 401, "unauthorized", "An API key is needed";
    CrossOrigin = 403, "cross_origin", "The request comes from a page of another site";
    NotFound = 404, "not_found", "There is nothing here";
    MethodNotAllowed = 405, "method_not_allowed", "The route does not take this method";
    SlowClient = 408, "slow_client", "The request took too long to arrive";
    NoResult = 409, "no_result", "The long solve has no result";
    TooLarge = 413, "too_large", "The request is past a limit on size";
    UnsupportedEncoding = 415, "unsupported_encoding", "The content encoding is not supported";
    InvalidValue = 422, "invalid_value", "A value has the wrong type or is out of range";
    UnknownField = 422, "unknown_field", "A field is not known";
    UnknownId = 422, "unknown_id", "An id names nothing in the request";
    RepeatedId = 422, "repeated_id", "An id is used twice";
    Overflow = 422, "overflow", "A number or a total is too large to hold exactly";
    InvalidInstance = 422, "invalid_instance", "The request makes no sense";
    AmbiguousFormat = 422, "ambiguous_format", "The file can be read in more than one way";
    UnknownAlgorithm = 422, "unknown_algorithm", "The algorithm is not known";
    NotApplicable = 422, "not_applicable", "The algorithm does not apply to this request";
    KeyReused = 422, "idempotency_key_reused", "The idempotency key belongs to another request";
    Internal = 500, "internal", "The service failed";
    WorkerLost = 500, "worker_lost", "The long solve kept losing its worker";
    Overloaded = 503, "overloaded", "The service has no room for this request now";
    QueueFull = 503, "queue_full", "The queue of long solves is full";
    StoreUnavailable = 503, "store_unavailable", "The database of long solves is not available";
    NoStore = 503, "no_store", "The server was started without a database";
}

/// Where in the request the cause lies.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) enum Place {
    #[default]
    Nowhere,
    /// A JSON pointer (RFC 6901).
    Pointer(String),
    /// A line of the body, from 1.
    Line(usize),
}

/// Why a request has no answer. Boxed, so that a `Result` stays small in the readers' inner loops.
#[derive(Debug, Clone)]
pub(crate) struct Error(Box<Cause>);

#[derive(Debug, Clone)]
pub(crate) struct Cause {
    pub code: Code,
    pub detail: String,
    pub place: Place,
}

impl Error {
    /// `detail` names the cause and the value, and says how to mend it.
    pub fn new(code: Code, detail: impl Into<String>) -> Self {
        Self(Box::new(Cause { code, detail: detail.into(), place: Place::Nowhere }))
    }

    pub fn invalid(detail: impl Into<String>) -> Self {
        Self::new(Code::InvalidValue, detail)
    }

    pub fn malformed(detail: impl Into<String>) -> Self {
        Self::new(Code::Malformed, detail)
    }

    /// For a body that can be read in two ways. `detail` names the parameter that settles it.
    pub fn ambiguous(detail: impl Into<String>) -> Self {
        Self::new(Code::AmbiguousFormat, detail)
    }

    /// The same error in other words.
    pub fn saying(mut self, detail: String) -> Self {
        self.0.detail = detail;
        self
    }

    /// Puts the column, the cell or the field that it is about in front.
    pub fn within(self, part: &str) -> Self {
        let detail = format!("{part}: {}", self.detail);
        self.saying(detail)
    }

    /// Sets the place, unless a more exact one is known.
    pub fn at(mut self, place: Place) -> Self {
        if self.0.place == Place::Nowhere {
            self.0.place = place;
        }
        self
    }

    /// An error for a name that is none of `known`, which suggests the nearest.
    pub fn unknown<'a>(code: Code, what: &str, name: &str, known: impl IntoIterator<Item = &'a str>) -> Self {
        let (known, name): (Vec<&str>, _) = (known.into_iter().collect(), excerpt(name));
        let likeness = |other: &str| strsim::jaro_winkler(&name.to_lowercase(), other);
        let nearest =
            known.iter().max_by(|a, b| likeness(a).total_cmp(&likeness(b))).filter(|near| likeness(near) > 0.7);
        let hint = nearest.map(|nearest| format!("; did you mean {nearest:?}?")).unwrap_or(".".into());
        Self::new(code, format!("unknown {what} {name:?}{hint} The choices are: {}", known.join(", ")))
    }

    /// An error of the solvers. `describe` words a finding with the caller's ids, and places it.
    pub(crate) fn of_solver(error: solve::Error, describe: impl Fn(&Finding) -> (String, Place)) -> Self {
        let about = |code, finding, before: &str, after: &str| {
            let (detail, place) = describe(finding);
            Self::new(code, format!("{before}{detail}{after}")).at(place)
        };
        match &error {
            solve::Error::Invalid(finding) if finding.code == "too_large" => about(Code::Overflow, finding, "", ""),
            solve::Error::Invalid(finding) => about(Code::InvalidInstance, finding, "", ""),
            solve::Error::NotApplicable(finding) => {
                about(Code::NotApplicable, finding, "the algorithm does not apply, as ", ". Use \"auto\"")
            }
            solve::Error::UnknownAlgorithm(_) => Self::new(Code::UnknownAlgorithm, error.to_string()),
            solve::Error::Rejected(_) => {
                tracing::error!(%error, "an answer was withheld");
                Self::new(Code::Internal, "the checker rejected the solver's result; this is a bug, please report it")
            }
        }
    }
}

impl std::ops::Deref for Error {
    type Target = Cause;

    fn deref(&self) -> &Cause {
        &self.0
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match &self.place {
            Place::Nowhere => write!(formatter, "{}", self.detail),
            Place::Pointer(pointer) => write!(formatter, "at {pointer}: {}", self.detail),
            Place::Line(line) => write!(formatter, "line {line}: {}", self.detail),
        }
    }
}

impl std::error::Error for Error {}

/// The start of a caller's text, short enough to quote in a message.
pub(crate) fn excerpt(text: &str) -> String {
    const LONGEST: usize = 60;
    match text.char_indices().nth(LONGEST) {
        Some((cut, _)) => format!("{}…", &text[..cut]),
        None => text.into(),
    }
}

/// One step of a JSON pointer, with its slash.
pub(crate) fn pointer_step(name: &str) -> String {
    format!("/{}", excerpt(name).replace('~', "~0").replace('/', "~1"))
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_manual_lists_every_code() {
        for (status, name, _) in super::Code::ALL.iter().map(|code| code.row()) {
            assert!(include_str!("../../docs/errors.md").contains(&format!("| {status} | `{name}` |")), "{name}");
        }
    }
}
