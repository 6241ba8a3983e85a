//! The database of learned clauses, with unit propagation by two watched literals (Moskewicz et al. 2001).

use super::trail::{Conflict, Literal, Reason, Trail};

pub(super) struct LearnedClause {
    /// The first two are watched, and the first is the one that the clause implies.
    pub literals: Vec<Literal>,
    /// The literal block distance (Audemard and Simon 2009): how many decision levels its other literals spanned when
    /// it was learned. Clauses that span few are the most useful.
    pub lbd: usize,
}

#[derive(Clone, Copy)]
struct Watcher {
    clause: u32,
    /// Another literal of the clause. While it is true, the clause need not be read.
    blocker: Literal,
}

pub(super) struct ClauseDatabase {
    clauses: Vec<LearnedClause>,
    /// For each literal, the clauses to look at when it becomes false.
    watchers: Vec<Vec<Watcher>>,
    /// How much of the trail has been propagated.
    head: usize,
}

impl ClauseDatabase {
    pub fn new(variables: usize) -> Self {
        Self { clauses: Vec::new(), watchers: vec![Vec::new(); 2 * variables], head: 0 }
    }

    pub fn len(&self) -> usize {
        self.clauses.len()
    }

    pub fn literals(&self, clause: u32) -> &[Literal] {
        &self.clauses[clause as usize].literals
    }

    /// Adds a clause of two literals or more, and returns it as the reason for its first.
    pub fn add(&mut self, learned: LearnedClause) -> Reason {
        let clause = self.clauses.len() as u32;
        self.watchers[learned.literals[0].index()].push(Watcher { clause, blocker: learned.literals[1] });
        self.watchers[learned.literals[1].index()].push(Watcher { clause, blocker: learned.literals[0] });
        self.clauses.push(learned);
        Reason::Clause(clause)
    }

    /// At level 0, drops all but the `kept` clauses of least LBD.
    pub fn reduce(&mut self, kept: usize) {
        let mut clauses = std::mem::take(&mut self.clauses);
        clauses.sort_by_key(|clause| (clause.lbd, clause.literals.len()));
        for watchers in &mut self.watchers {
            watchers.clear();
        }
        for clause in clauses.into_iter().take(kept) {
            self.add(clause);
        }
    }

    /// Follows a trail that has been cut back.
    pub fn backtrack(&mut self, trail: &Trail) {
        self.head = self.head.min(trail.literals().len());
    }

    /// The work of the next [`Self::propagate`], if there is any to do.
    #[inline]
    pub fn pending_work(&self, trail: &Trail) -> Option<usize> {
        let &literal = trail.literals().get(self.head)?;
        Some(8 + 16 * self.watchers[(!literal).index()].len())
    }

    /// Visits the clauses that the next literal of the trail may have made unit or false.
    pub fn propagate(&mut self, trail: &mut Trail) -> Result<(), Conflict> {
        let falsified = !trail.literals()[self.head];
        self.head += 1;
        let mut watchers = std::mem::take(&mut self.watchers[falsified.index()]);
        let mut outcome = Ok(());
        watchers.retain_mut(|watcher| {
            if outcome.is_err() || trail.is_false(!watcher.blocker) {
                return true;
            }
            let literals = &mut self.clauses[watcher.clause as usize].literals;
            if literals[0] == falsified {
                literals.swap(0, 1);
            }
            watcher.blocker = literals[0];
            if trail.is_false(!literals[0]) {
                return true;
            }
            if let Some(at) = (2..literals.len()).find(|&at| !trail.is_false(literals[at])) {
                literals.swap(1, at);
                self.watchers[literals[1].index()].push(*watcher);
                return false;
            }
            if trail.is_false(literals[0]) {
                outcome = Err(literals.iter().map(|&literal| !literal).collect());
            } else {
                trail.assign(literals[0], Reason::Clause(watcher.clause));
            }
            true
        });
        self.watchers[falsified.index()] = watchers;
        outcome
    }
}
