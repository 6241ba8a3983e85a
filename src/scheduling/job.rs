//! A job, as the caller states it.

/// One job with its rules. Start from [`Job::new`] and set fields. Jobs, resources, families and machines are numbered
/// from 0.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Job {
    /// How long it runs, without a pause. A job of duration 0 holds nothing.
    pub duration: i64,
    /// It starts no earlier than this.
    pub release: i64,
    /// It ends no later than this.
    pub deadline: Option<i64>,
    /// It is late if it ends after this.
    pub due: Option<i64>,
    /// What its end, or its time past `due`, counts for.
    pub priority: i64,
    /// It starts exactly here.
    pub start: Option<i64>,
    /// The resources that it holds, each once and with its amount.
    pub resources: Vec<(usize, i64)>,
    /// The resources of limit 1 that it shares with other readers, but not with a job that holds them.
    pub reads: Vec<usize>,
    /// It never runs together with a job of another family.
    pub family: Option<usize>,
    /// The jobs that must have ended before it starts.
    pub after: Vec<usize>,
    /// The jobs that it never runs together with. Either of two may name the other.
    pub conflicts: Vec<usize>,
    /// The machines that it may use; all of them by default.
    pub machines: Option<Vec<usize>>,
}

impl Job {
    /// A job of priority 1 with no rule.
    pub fn new(duration: i64) -> Self {
        Self {
            duration,
            release: 0,
            deadline: None,
            due: None,
            priority: 1,
            start: None,
            resources: Vec::new(),
            reads: Vec::new(),
            family: None,
            after: Vec::new(),
            conflicts: Vec::new(),
            machines: None,
        }
    }
}

/// What is minimised.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Objective {
    /// The last end.
    #[default]
    Makespan,
    /// The sum of priority × end.
    Completion,
    /// The sum of priority × the time past `due`.
    Tardiness,
}
