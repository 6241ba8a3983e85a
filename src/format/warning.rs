//! What an answer says about its request besides the solution.

use serde::Serialize;
use utoipa::ToSchema;

use super::limits;

/// Something in the request that was ignored, changed or assumed.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, ToSchema)]
pub(crate) struct Warning {
    pub code: &'static str,
    pub detail: String,
}

/// A bounded list of warnings, each once.
#[derive(Debug, Clone, Default)]
pub(crate) struct Warnings {
    pub list: Vec<Warning>,
    /// The kind and the name of each field that has had its warning.
    subjects: Vec<(&'static str, String)>,
}

impl Warnings {
    pub fn add(&mut self, code: &'static str, detail: impl Into<String>) {
        let warning = Warning { code, detail: detail.into() };
        if !self.list.contains(&warning) {
            self.list.push(warning);
        }
    }

    /// Says that the body could be read in another way too. `detail` names the parameter that settles it.
    pub fn ambiguous(&mut self, detail: impl Into<String>) {
        self.add("ambiguous_input", detail);
    }

    /// Says that a field, a parameter or a rule has no effect.
    pub fn ignored(&mut self, detail: impl Into<String>) {
        self.add("ignored_field", detail);
    }

    /// Whether a field of this kind is yet to have its warning, which it then counts as having had.
    pub fn is_first_about(&mut self, kind: &'static str, name: &str) -> bool {
        let is_first = self.subjects.len() < limits::WARNINGS
            && !self.subjects.iter().any(|subject| subject.0 == kind && subject.1 == name);
        if is_first {
            self.subjects.push((kind, name.into()));
        }
        is_first
    }
}
