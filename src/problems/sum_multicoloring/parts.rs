//! Solves the connected parts of an instance one by one, and keeps the whole up to date.
//!
//! Parts are independent unless they share machines or batches. Each gets its own algorithm and its own proof, and
//! the bounds add up. A job of weight 0 holds up no other, so it is a part by itself.

use itertools::Itertools;
use parking_lot::Mutex;
use petgraph::unionfind::UnionFind;

use super::attempt::Attempt;
use super::schedule::unbroken;
use super::{Instance, Model, Schedule, Segments, auto, bounds};
use crate::graph::{Conflicts, Graph, Lists};
use crate::solve::{Budget, Incumbent, Sense, Step};

/// The whole is offered anew, which copies it, once parts that make up this fraction of it have changed.
const CHANGE_TO_PUBLISH: f64 = 0.25;
/// A part with less work than this to spend is not worth starting threads for.
const WORK_FOR_THREADS: u64 = 20_000_000;
/// A part's turn is never shorter than this, since a search needs some work to get going.
const SHORTEST_TURN: f64 = 500_000.0;

/// The vertices of each part, if there are several and they are independent.
pub(super) fn split(instance: &Instance, graph: &Graph, budget: &Budget) -> Step<Option<Lists>> {
    if instance.machines().is_some() || instance.model_in_effect() == Model::CoScheduling {
        return Ok(None);
    }
    let (mut sets, mut count) = (UnionFind::<u32>::new(graph.len()), graph.len());
    for (u, v) in graph.edges() {
        budget.spend(10)?;
        count -= usize::from(instance.weight(u).min(instance.weight(v)) > 0 && sets.union(u as u32, v as u32));
    }
    Ok((count > 1).then(|| Lists::by_label(graph.len(), &sets.into_labeling())))
}

pub(super) fn solve(attempt: Attempt, graph: &Graph, parts: &Lists, budget: &Budget) -> Step {
    let Some(whole) = Whole::new(attempt) else { return Ok(()) };
    let ending = whole.solve(graph, parts, budget);
    whole.publish(&mut whole.state.lock());
    ending
}

struct Part<'a> {
    vertices: &'a [u32],
    instance: Instance,
    incumbent: Incumbent<Schedule>,
    /// The objective and the bound that the whole counts for this part.
    counted: Mutex<(i64, i64)>,
}

struct Whole<'a> {
    attempt: Attempt<'a>,
    state: Mutex<State>,
}

struct State {
    segments: Vec<Segments>,
    bound: i128,
    /// What last improved a part, until that is published; and the vertices in the parts that were improved.
    improved_by: Option<&'static str>,
    changed: usize,
}

impl<'a> Whole<'a> {
    fn new(attempt: Attempt<'a>) -> Option<Self> {
        let segments = attempt.incumbent.best()?.solution.segments.clone();
        let bound = attempt.instance.jobs().iter().map(|job| job.least_cost()).sum();
        Some(Self { attempt, state: Mutex::new(State { segments, bound, improved_by: None, changed: 0 }) })
    }

    /// First what is quick for every part; then the open ones share the time by size, smallest first.
    fn solve(&self, graph: &Graph, parts: &Lists, budget: &Budget) -> Step {
        let mut open = Vec::new();
        for vertices in parts.iter().filter(|vertices| !vertices.is_empty()) {
            if let &[lone] = vertices {
                budget.spend(20)?;
                self.release(lone as usize);
                continue;
            }
            let part = self.part(graph, vertices, budget)?;
            let proved = self.work_on(&part, budget, |attempt, budget| {
                bounds::prove_first(attempt, budget);
                budget.check()?;
                auto::take_shortcuts(attempt, attempt.instance.conflicts().listed(), budget)
            });
            open.extend((!proved).then_some(part));
        }
        open.sort_by_key(|part| part.vertices.len());
        self.publish(&mut self.state.lock());

        for pass in 0.. {
            let (before, mut size) = (open.len(), open.iter().map(|part| part.vertices.len()).sum::<usize>());
            open.retain(|part| {
                let fraction =
                    (part.vertices.len() as f64 / size as f64).max(SHORTEST_TURN / budget.work_left() as f64);
                size -= part.vertices.len();
                let turn = budget.share(fraction.min(1.0));
                let alone = turn.work_left() < WORK_FOR_THREADS || pass > 0;
                let turn = if alone { turn.inner(turn.random(pass).bits()) } else { turn };
                let search = |attempt: Attempt, turn: &Budget| {
                    auto::search(attempt, Some(attempt.instance.conflicts().listed()), turn)
                };
                budget.check().is_err() || !self.work_on(part, &turn, search)
            });
            budget.check()?;
            // Time is left only because some part was proved early, or because none can be searched.
            if open.is_empty() || open.len() == before {
                break;
            }
        }
        Ok(())
    }

    /// Starts a job that nothing holds up at its release.
    fn release(&self, vertex: usize) {
        let (job, mut state) = (self.attempt.instance.jobs()[vertex], self.state.lock());
        let earliest = unbroken(job.release, job.weight);
        if state.segments[vertex] != earliest {
            state.segments[vertex] = earliest;
            state.improved_by.get_or_insert("greedy");
        }
    }

    /// `vertices` are in rising order. The part starts from what the whole has for it.
    fn part<'p>(&self, graph: &Graph, vertices: &'p [u32], budget: &Budget) -> Step<Part<'p>> {
        let mut adjacency = Lists::default();
        budget.spend(2000)?;
        for &vertex in vertices {
            budget.spend(50 + 20 * graph.degree(vertex as usize))?;
            let inside = graph.adjacent(vertex as usize).iter().filter_map(|other| vertices.binary_search(other).ok());
            adjacency.push(inside.map(|at| at as u32));
        }
        let (whole, conflicts) = (self.attempt.instance, Conflicts::from_graph(Graph::from_adjacency(adjacency)));
        let jobs = vertices.iter().map(|&vertex| whole.jobs()[vertex as usize]).collect_vec();
        let least = jobs.iter().map(|job| job.least_cost()).sum::<i128>() as i64;
        let instance = Instance::of_jobs(conflicts, jobs, whole.model_in_effect(), None);

        let (state, incumbent) = (self.state.lock(), Incumbent::new(Sense::Minimize));
        let first = Schedule::unbatched(vertices.iter().map(|&v| state.segments[v as usize].clone()).collect());
        let objective = instance.cost(&first) as i64; // at most that of the whole
        incumbent.offer("initial", objective, || first);
        incumbent.prove(least);
        Ok(Part { vertices, instance, incumbent, counted: Mutex::new((objective, least)) })
    }

    /// Returns whether the part is now proved.
    fn work_on(&self, part: &Part, budget: &Budget, work: impl FnOnce(Attempt, &Budget) -> Step) -> bool {
        let attempt = Attempt { instance: &part.instance, incumbent: &part.incumbent, relay: &|| self.absorb(part) };
        _ = work(attempt, &budget.until(part.incumbent.signal()));
        attempt.is_proved()
    }

    fn absorb(&self, part: &Part) {
        let (mut state, mut counted) = (self.state.lock(), part.counted.lock());
        let standing = part.incumbent.standing();
        state.bound += i128::from(standing.bound - counted.1);
        counted.1 = standing.bound;
        self.attempt.prove(state.bound);
        let Some(best) = standing.best.filter(|best| best.objective < counted.0) else { return };
        for (&vertex, segments) in part.vertices.iter().zip(&best.solution.segments) {
            state.segments[vertex as usize].clone_from(segments);
        }
        (counted.0, state.improved_by) = (best.objective, Some(best.algorithm));
        state.changed += part.vertices.len();
        if state.changed as f64 >= CHANGE_TO_PUBLISH * state.segments.len() as f64 {
            self.publish(&mut state);
        }
    }

    fn publish(&self, state: &mut State) {
        if let Some(algorithm) = state.improved_by.take() {
            self.attempt.offer(algorithm, self.attempt.instance.schedule(state.segments.clone()));
            state.changed = 0;
        }
    }
}
