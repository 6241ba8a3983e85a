//! A statement about some vertices.

use std::fmt;

/// A broken rule, a reason for infeasibility, or the evidence that an algorithm does not apply.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Finding {
    /// A stable name for the kind of finding, such as `conflict`.
    pub code: &'static str,
    /// A sentence without a full stop, which reads well with a colon and the items after it.
    pub detail: String,
    /// The vertices it is about (in edge-coloring, the edges). May be empty.
    pub items: Vec<usize>,
    /// Whether its items together show how far a limit is missed, so that fewer would say less.
    pub(crate) is_a_measure: bool,
}

impl Finding {
    pub(crate) fn new(code: &'static str, detail: impl Into<String>, items: impl IntoIterator<Item = usize>) -> Self {
        Self { code, detail: detail.into(), items: items.into_iter().collect(), is_a_measure: false }
    }

    pub(crate) fn measuring(self) -> Self {
        Self { is_a_measure: true, ..self }
    }

    /// The sentence followed by the first few items, each called by `name`.
    pub(crate) fn naming<N: fmt::Display>(&self, name: impl Fn(usize) -> N) -> String {
        const SHOWN: usize = 20;
        let names: Vec<String> = self.items.iter().take(SHOWN).map(|&item| name(item).to_string()).collect();
        match self.items.len() {
            0 => self.detail.clone(),
            1..=SHOWN => format!("{}: {}", self.detail, names.join(", ")),
            all => format!("{}: {} and {} more", self.detail, names.join(", "), all - SHOWN),
        }
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.naming(|item| item))
    }
}
