//! Solves the connected components of an instance one by one, and keeps the whole up to date.
//!
//! Components are independent unless they share machines or batches. Each gets its own algorithm and its own proof, and
//! the bounds add up. A job of weight 0 holds up no other, so it is a component by itself.

use itertools::Itertools;
use parking_lot::Mutex;
use petgraph::unionfind::UnionFind;

use super::rules::{PRIORITIES, RELEASES};
use super::schedule::unbroken;
use super::view::{ScheduleView, Subproblem};
use super::{Instance, Model, Schedule, Segments, batches, bounds, search};
use crate::engines::params;
use crate::graph::{Conflicts, Graph, Lists};
use crate::solve::{Budget, Incumbent, Sense, Step};

params! {
    struct Params in "sum_multicoloring.components" {
        /// The whole is offered anew, which copies it, once components that make up this share of it have changed.
        change_to_offer: f64 = 0.25,
        /// A component with less work than this to spend is not worth starting threads for.
        work_for_threads: u64 = 20_000_000,
        /// A component's turn is never shorter than this, since a search needs some work to get going.
        shortest_turn: f64 = 500_000.0,
    }
}

/// The vertices of each component, if there are several and they are independent.
pub(super) fn split(instance: &Instance, graph: &Graph, budget: &Budget) -> Step<Option<Lists>> {
    if !instance.has_only(&[RELEASES, PRIORITIES]) || instance.model_in_effect() == Model::CoScheduling {
        return Ok(None);
    }
    let mut sets = UnionFind::<u32>::new(graph.len());
    let mut count = graph.len();
    for (u, v) in graph.edges() {
        budget.spend(10)?;
        if instance.weight(u) > 0 && instance.weight(v) > 0 && sets.union(u as u32, v as u32) {
            count -= 1;
        }
    }
    Ok((count > 1).then(|| Lists::by_label(graph.len(), &sets.into_labeling())))
}

pub(super) fn solve(view: &ScheduleView, graph: &Graph, components: &Lists, budget: &Budget) -> Step {
    let Some(whole) = Whole::new(view) else { return Ok(()) };
    let ending = whole.solve(graph, components, budget);
    whole.publish(&mut whole.state.lock());
    ending
}

struct Component<'a> {
    vertices: &'a [u32],
    instance: Instance,
    incumbent: Incumbent<Schedule>,
    counted: Mutex<Counted>,
}

/// What the whole counts for a component.
struct Counted {
    objective: i64,
    bound: i64,
}

struct Whole<'a> {
    view: &'a ScheduleView<'a>,
    state: Mutex<State>,
}

struct State {
    segments: Vec<Segments>,
    bound: i128,
    /// What last improved a component, until that is published; and the vertices in the components that were improved.
    improved_by: Option<&'static str>,
    changed: usize,
}

impl<'a> Whole<'a> {
    fn new(view: &'a ScheduleView) -> Option<Self> {
        let segments = view.incumbent.best()?.solution.segments.clone();
        let bound = view.instance.jobs().iter().map(|job| job.least_cost()).sum();
        Some(Self { view, state: Mutex::new(State { segments, bound, improved_by: None, changed: 0 }) })
    }

    /// First what is quick for every component; then the open ones share the time by size, smallest first.
    fn solve(&self, graph: &Graph, components: &Lists, budget: &Budget) -> Step {
        let mut open = Vec::new();
        for vertices in components.iter().filter(|vertices| !vertices.is_empty()) {
            if let &[lone] = vertices {
                budget.spend(20)?;
                self.release(lone as usize);
                continue;
            }
            let component = self.component(graph, vertices, budget)?;
            let proved = self.work_on(&component, budget, |view, budget| {
                bounds::prove_first(view, budget);
                budget.check()?;
                search::take_shortcuts(view, view.instance.conflicts().listed(), budget)
            });
            if !proved {
                open.push(component);
            }
        }
        open.sort_by_key(|component| component.vertices.len());
        self.publish(&mut self.state.lock());

        for pass in 0.. {
            let before = open.len();
            let mut size: usize = open.iter().map(|component| component.vertices.len()).sum();
            open.retain(|component| {
                let share = component.vertices.len() as f64 / size as f64;
                size -= component.vertices.len();
                budget.check().is_err() || !self.search(component, share, pass, budget)
            });
            budget.check()?;
            // Time is left only because some component was proved early, or because none can be searched.
            if open.is_empty() || open.len() == before {
                break;
            }
        }
        Ok(())
    }

    /// Gives a component a share of the budget. Returns whether it is now proved.
    fn search(&self, component: &Component, share: f64, pass: u64, budget: &Budget) -> bool {
        let params = Params::get();
        let mut turn = budget.share(share.max(params.shortest_turn / budget.work_left() as f64).min(1.0));
        if turn.work_left() < params.work_for_threads || pass > 0 {
            turn = turn.inner(turn.random(pass).bits());
        }
        self.work_on(component, &turn, |view, turn| {
            search::improve(view, Some(view.instance.conflicts().listed()), turn)
        })
    }

    /// Starts a job that nothing holds up at its release.
    fn release(&self, vertex: usize) {
        let job = self.view.instance.jobs()[vertex];
        let mut state = self.state.lock();
        let earliest = unbroken(job.release, job.weight);
        if state.segments[vertex] != earliest {
            state.segments[vertex] = earliest;
            state.improved_by.get_or_insert("greedy");
        }
    }

    /// `vertices` are in rising order. The component starts from what the whole has for it.
    fn component<'p>(&self, graph: &Graph, vertices: &'p [u32], budget: &Budget) -> Step<Component<'p>> {
        let mut adjacency = Lists::default();
        budget.spend(2000)?;
        for &vertex in vertices {
            budget.spend(50 + 20 * graph.degree(vertex as usize))?;
            let inside = graph.adjacent(vertex as usize).iter().filter_map(|other| vertices.binary_search(other).ok());
            adjacency.push(inside.map(|at| at as u32));
        }
        let whole = self.view.instance;
        let conflicts = Conflicts::from_graph(Graph::from_adjacency(adjacency));
        let jobs = vertices.iter().map(|&vertex| whole.jobs()[vertex as usize]).collect_vec();
        let least = jobs.iter().map(|job| job.least_cost()).sum::<i128>() as i64;
        let instance = Instance::of_jobs(conflicts, jobs, whole.model_in_effect(), None);

        let state = self.state.lock();
        let incumbent = Incumbent::new(Sense::Minimize);
        let first = Schedule::unbatched(vertices.iter().map(|&v| state.segments[v as usize].clone()).collect());
        let objective = instance.cost(&first) as i64; // at most that of the whole
        incumbent.offer("initial", objective, || first);
        incumbent.prove(least);
        Ok(Component { vertices, instance, incumbent, counted: Mutex::new(Counted { objective, bound: least }) })
    }

    /// Returns whether the component is now proved.
    fn work_on(
        &self,
        component: &Component,
        budget: &Budget,
        work: impl FnOnce(&ScheduleView, &Budget) -> Step,
    ) -> bool {
        let relay = &|| self.absorb(component);
        let view = &ScheduleView::new(&component.incumbent, Subproblem { instance: &component.instance, relay });
        _ = view.after_turn(work(view, &budget.until(component.incumbent.signal())));
        view.is_proved()
    }

    fn absorb(&self, component: &Component) {
        let mut state = self.state.lock();
        let mut counted = component.counted.lock();
        let standing = component.incumbent.standing();
        state.bound += i128::from(standing.bound - counted.bound);
        counted.bound = standing.bound;
        self.view.prove_cost(state.bound);
        let Some(best) = standing.best.filter(|best| best.objective < counted.objective) else { return };
        for (&vertex, segments) in component.vertices.iter().zip(&best.solution.segments) {
            state.segments[vertex as usize].clone_from(segments);
        }
        counted.objective = best.objective;
        state.improved_by = Some(best.algorithm);
        state.changed += component.vertices.len();
        if state.changed as f64 >= Params::get().change_to_offer * state.segments.len() as f64 {
            self.publish(&mut state);
        }
    }

    fn publish(&self, state: &mut State) {
        if let Some(algorithm) = state.improved_by.take() {
            self.view.offer(algorithm, &batches::from_segments(self.view.instance, state.segments.clone()));
            state.changed = 0;
        }
    }
}
