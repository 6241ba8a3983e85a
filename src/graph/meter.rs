//! How a long loop learns that it must stop.

/// The work allowed has run out. Whatever was found so far stays valid.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Spent;

/// The result of work that may be cut short; `?` unwinds to whoever owns the budget.
pub(crate) type Step<T = ()> = Result<T, Spent>;

/// Counts work and says when to stop.
pub(crate) trait Meter {
    /// Records `work` units, each about one pass of an inner loop (a nanosecond or two).
    fn spend(&self, work: usize) -> Step;

    /// Looks at the limits without recording work.
    fn check(&self) -> Step;
}

/// A meter that never says stop.
#[cfg(test)]
pub(super) struct Unmetered;

#[cfg(test)]
impl Meter for Unmetered {
    fn spend(&self, _: usize) -> Step {
        Ok(())
    }

    fn check(&self) -> Step {
        Ok(())
    }
}
