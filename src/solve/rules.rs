//! Rules are opted into.
//!
//! A method that overlooks a rule gives an invalid solution or a false bound. So an instance lists the rules that are
//! in force, each method lists those that it supports, and [`RuleSet::first_unsupported`] alone compares the two. A
//! rule that is added later is on no method's list, and no method runs under it until someone has put it there.
//!
//! The driver checks the row of each [`Algorithm`](super::Algorithm). The parts of an algorithm are [`Method`]s.

/// A kind of side constraint, under the name of its field in a request.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Rule(pub &'static str);

/// The rules that are in force on an instance.
#[derive(Debug, Clone, Default)]
pub(crate) struct RuleSet(Vec<Rule>);

impl RuleSet {
    /// From each rule of a problem, with whether the instance sets it.
    pub fn of(rules: impl IntoIterator<Item = (Rule, bool)>) -> Self {
        Self(rules.into_iter().filter(|&(_, is_set)| is_set).map(|(rule, _)| rule).collect())
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// A rule in force that is not among the `supported` ones.
    pub fn first_unsupported(&self, supported: &[Rule]) -> Option<Rule> {
        self.0.iter().copied().find(|rule| !supported.contains(rule))
    }
}

/// A bound, a reduction or a search, which can be reached only under the rules that it supports.
pub(crate) struct Method<F> {
    supports: &'static [Rule],
    run: F,
}

impl<F: Copy> Method<F> {
    pub const fn new(supports: &'static [Rule], run: F) -> Self {
        Self { supports, run }
    }

    /// The method, if it supports every rule in force.
    pub fn under(&self, rules: &RuleSet) -> Option<F> {
        rules.first_unsupported(self.supports).is_none().then_some(self.run)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_method_is_out_of_reach_under_a_rule_that_it_does_not_list() {
        const OLD: Rule = Rule("old");
        const NEW: Rule = Rule("new");
        let method = Method::new(&[OLD], "run");
        assert_eq!(method.under(&RuleSet::of([(OLD, true), (NEW, false)])), Some("run"));
        assert_eq!(method.under(&RuleSet::of([(OLD, true), (NEW, true)])), None);
    }
}
