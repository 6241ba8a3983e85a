//! Job scheduling on a job shop, on test suites of several sizes, and for each objective.

use chromasched::job_scheduling::{Instance, Job, Objective, Rules};

use crate::instances::{random, uniform};
use crate::table::{options, row};

const CORES: usize = 0;

pub fn run() {
    let solve = |name: &str, jobs, rules| {
        let instance = Instance::new(jobs, rules).expect("the numbers are valid");
        row(name, &options("auto", 2000), |options| instance.solve(options));
    };
    solve("a job shop, 20 by 15", job_shop(20, 15), Rules::default());
    for (tests, runners, minimize) in [
        (200, 8, Objective::Makespan),
        (200, 8, Objective::Completion),
        (200, 8, Objective::Tardiness),
        (100_000, 64, Objective::Makespan),
    ] {
        let mut rules = Rules::default();
        rules.machines = Some(runners);
        rules.resource_limits = vec![2 * runners as i64];
        rules.minimize = minimize;
        solve(&format!("{tests} tests on {runners} runners, {minimize:?}"), test_suite(tests, runners), rules);
    }
}

/// Each route visits every machine once, in an order of its own.
fn job_shop(routes: usize, machines: usize) -> Vec<Job> {
    let random = &mut random();
    let mut jobs = Vec::new();
    for _ in 0..routes {
        let mut route: Vec<_> = uniform(random, machines, 1 << 30).into_iter().zip(0..).collect();
        route.sort_unstable();
        for (step, (duration, (_, machine))) in uniform(random, machines, 99).into_iter().zip(route).enumerate() {
            let mut job = Job::new(duration);
            job.resources = vec![(machine, 1)];
            job.after.extend(jobs.len().checked_sub(1).filter(|_| step > 0));
            jobs.push(job);
        }
    }
    jobs
}

/// Every test needs cores and waits for one of the builds. Some read a database, and a few lock it.
fn test_suite(tests: usize, runners: usize) -> Vec<Job> {
    let random = &mut random();
    let durations = uniform(random, tests, 100);
    let cores = uniform(random, tests, 4);
    let dues = uniform(random, tests, (50 * tests / runners) as i64);
    let test = |at: usize| {
        let mut job = Job::new(durations[at]);
        let database = 1 + at / 20 % runners;
        job.resources = vec![(CORES, cores[at])];
        job.due = Some(dues[at]);
        job.after.extend((at >= runners).then_some(at % runners));
        match at % 20 {
            0 => job.resources.push((database, 1)),
            1..=4 => job.reads.push(database),
            _ => {}
        }
        job
    };
    (0..tests).map(test).collect()
}
