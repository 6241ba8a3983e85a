//! Clauses over bounds, each of which watches two of its literals (Moskewicz et al. 2001).

use super::domains::{Conflict, Domains, Literal, Reason};

struct Clause {
    literals: Vec<Literal>,
    /// The number of levels among its literals when it was learned (Audemard and Simon 2009); 0 if it was given.
    glue: usize,
}

#[derive(Clone, Copy)]
struct Watch {
    clause: u32,
    /// The bound at which the watched literal is false.
    trigger: i64,
    /// Another literal of the clause. While that is true the clause need not be looked at.
    blocker: Literal,
}

#[derive(Default)]
pub(super) struct Clauses {
    clauses: Vec<Clause>,
    /// For each term, the watches on literals that a rise of its bound may make false.
    watches: Vec<Vec<Watch>>,
    pub learned: usize,
}

impl Clauses {
    pub fn add_variable(&mut self) {
        self.watches.extend([Vec::new(), Vec::new()]);
    }

    pub fn literals(&self, clause: u32) -> &[Literal] {
        &self.clauses[clause as usize].literals
    }

    /// Adds a clause of two literals or more, watching the first two.
    pub fn add(&mut self, literals: Vec<Literal>, glue: usize) -> Reason {
        let clause = self.clauses.len() as u32;
        self.watch(clause, literals[0], literals[1]);
        self.watch(clause, literals[1], literals[0]);
        self.clauses.push(Clause { literals, glue });
        self.learned += usize::from(glue > 0);
        Reason::Clause(clause)
    }

    fn watch(&mut self, clause: u32, literal: Literal, blocker: Literal) {
        self.watches[(!literal).term.index()].push(Watch { clause, trigger: (!literal).least, blocker });
    }

    /// Looks at the clauses in which the change at this position of the trail made a watched literal false. Returns
    /// the work done.
    pub fn propagate(&mut self, change: usize, domains: &mut Domains) -> Result<usize, Conflict> {
        let change = &domains.trail[change];
        let term = change.term;
        let passed = change.old_value + 1..=change.value;
        let mut work = 2 * self.watches[term.index()].len();
        let mut at = 0;
        while let Some(&Watch { clause, trigger, blocker }) = self.watches[term.index()].get(at) {
            if !passed.contains(&trigger) || domains.is_true(blocker) {
                at += 1;
                continue;
            }
            let literals = &mut self.clauses[clause as usize].literals;
            work += 20 + literals.len();
            if literals[0].term == -term {
                literals.swap(0, 1);
            }
            let first = literals[0];
            if !domains.is_true(first)
                && let Some(open) = (2..literals.len()).find(|&other| !domains.is_false(literals[other]))
            {
                literals.swap(1, open);
                let replacement = literals[1];
                self.watches[term.index()].swap_remove(at);
                self.watch(clause, replacement, first);
            } else {
                self.watches[term.index()][at].blocker = first;
                domains.set(first, Reason::Clause(clause))?;
                at += 1;
            }
        }
        Ok(work)
    }

    /// At level 0 and a fixpoint: drops the satisfied clauses, and all but the `kept` learned ones of least glue.
    pub fn reduce(&mut self, kept: usize, domains: &Domains) {
        let mut clauses = std::mem::take(&mut self.clauses);
        clauses.retain(|clause| !clause.literals.iter().any(|&literal| domains.is_true(literal)));
        clauses.reverse();
        clauses.sort_by_key(|clause| clause.glue);
        clauses.truncate(clauses.partition_point(|clause| clause.glue == 0) + kept);
        for watches in &mut self.watches {
            watches.clear();
        }
        self.learned = 0;
        for Clause { mut literals, glue } in clauses.into_iter().rev() {
            literals.retain(|&literal| !domains.is_false(literal));
            self.add(literals, glue);
        }
    }
}
