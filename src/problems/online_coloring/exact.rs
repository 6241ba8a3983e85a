//! Backtracking with nogood recording, for a colouring with one colour fewer than the best.
//!
//! Requests are coloured in order of time, so all that the past leaves behind is what each colour holds and until when.
//! States that failed are recorded in that form, with the colours unnamed. That removes their symmetry, and makes the
//! search linear in the number of requests as long as few are live at once.

use ahash::AHashSet;

use super::instance::Request;
use super::{Coloring, Instance};
use crate::engines::{counters, params};
use crate::solve::{Budget, Incumbent, Step};

params! {
    struct Params in "online_coloring.exact" {
        /// The words of nogoods that are kept; past that, the search forgets them all and goes on.
        most_words: usize = 8 << 20,
        /// The search gives up where more requests than this are live at once, as it could not finish there.
        most_live: usize = 128,
    }
}

counters! {
    struct Counters { nodes, nogoods }
}

/// The position of the next request, then for each colour in use its endings as (moment, weight) and a separator.
type State = Box<[i64]>;

pub(super) struct ExactSearch<'a> {
    instance: &'a Instance,
    requests: &'a [Request],
    /// The most colours that the current search may use.
    limit: usize,
    /// The colours of the first requests.
    colors: Vec<u32>,
    /// For each of those and the next, the earlier requests that are live as it begins; and the colours left to try.
    frames: Vec<Frame>,
    /// What fails with some number of colours fails with fewer, so this outlasts a change of the limit.
    nogoods: AHashSet<State>,
    nogood_words: usize,
    counters: Counters,
}

struct Frame {
    live: Vec<u32>,
    untried: Vec<u32>,
}

impl<'a> ExactSearch<'a> {
    pub fn new(instance: &'a Instance, requests: &'a [Request]) -> Self {
        Self {
            instance,
            requests,
            limit: usize::MAX,
            colors: Vec::new(),
            frames: Vec::new(),
            nogoods: AHashSet::new(),
            nogood_words: 0,
            counters: Counters::new("online_coloring.exact"),
        }
    }

    pub fn resume(&mut self, incumbent: &Incumbent<Coloring>, budget: &Budget) -> Step {
        let mut held: usize = self.frames.iter().map(|frame| frame.live.len()).sum();
        while incumbent.bound() < incumbent.objective() {
            if incumbent.objective() as usize <= self.limit {
                self.limit = incumbent.objective() as usize - 1;
                self.colors.clear();
                held = 0;
                self.frames = vec![self.frame(Vec::new())];
            }
            let Some(frame) = self.frames.last_mut() else {
                incumbent.prove(self.limit as i64 + 1);
                break;
            };
            if frame.live.len() > Params::get().most_live || held > Params::get().most_words {
                break;
            }
            budget.spend(300 + 60 * frame.live.len())?;
            let Some(color) = frame.untried.pop() else {
                held -= frame.live.len();
                self.backtrack();
                continue;
            };
            self.counters.nodes += 1;
            let mut live = frame.live.clone();
            live.push(self.colors.len() as u32);
            self.colors.push(color);
            let Some(next) = self.requests.get(self.colors.len()) else {
                self.instance.offer(incumbent, "branch-and-bound", &self.instance.labels(self.requests, &self.colors));
                continue;
            };
            live.retain(|&at| self.requests[at as usize].to > next.from);
            if self.nogoods.contains(&self.state(&live)) {
                self.colors.pop();
            } else {
                held += live.len();
                self.frames.push(self.frame(live));
            }
        }
        Ok(())
    }

    /// The choices of the next request: the colours in use that have room, the fullest last, and one that is idle.
    fn frame(&self, live: Vec<u32>) -> Frame {
        let highest = live.iter().map(|&at| self.colors[at as usize] as usize + 1).max().unwrap_or(0);
        let mut loads = vec![0; self.limit.min(highest + 1)];
        for &at in &live {
            loads[self.colors[at as usize] as usize] += self.requests[at as usize].weight;
        }
        let most = self.instance.capacity() - self.requests[self.colors.len()].weight;
        let in_use = (0..loads.len()).filter(|&color| (1..=most).contains(&loads[color]));
        let mut untried: Vec<u32> = in_use.chain(loads.iter().position(|&load| load == 0)).map(|c| c as u32).collect();
        untried.sort_by_key(|&color| loads[color as usize]);
        Frame { live, untried }
    }

    fn backtrack(&mut self) {
        let Some(Frame { live, .. }) = self.frames.pop() else { return };
        let state = self.state(&live);
        self.nogood_words += state.len() + 4;
        if self.nogood_words > Params::get().most_words {
            self.nogoods = AHashSet::new();
            self.nogood_words = 0;
        }
        self.nogoods.insert(state);
        self.counters.nogoods += 1;
        self.colors.pop();
    }

    fn state(&self, live: &[u32]) -> State {
        let ending =
            |&at: &u32| (self.colors[at as usize], self.requests[at as usize].to, self.requests[at as usize].weight);
        let mut endings: Vec<_> = live.iter().map(ending).collect();
        endings.sort_unstable();
        endings.dedup_by(|next, kept| {
            let is_same = (next.0, next.1) == (kept.0, kept.1);
            kept.2 += if is_same { next.2 } else { 0 };
            is_same
        });
        let words = |&(_, to, weight): &(u32, u32, i64)| [i64::from(to), weight];
        let mut profiles: Vec<_> = endings.chunk_by(|a, b| a.0 == b.0).collect();
        profiles.sort_unstable_by(|a, b| a.iter().map(words).cmp(b.iter().map(words)));
        let profiles = profiles.into_iter().flat_map(|profile| profile.iter().flat_map(words).chain([-1]));
        std::iter::once(self.colors.len() as i64).chain(profiles).collect()
    }
}
