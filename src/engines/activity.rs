//! The order of decisions: first the variables with the largest part in recent conflicts.
//!
//! This is VSIDS (Moskewicz et al. 2001) in MiniSat's form (Eén and Sörensson 2003): in place of letting all activities
//! decay, each conflict bumps by more than the one before.

/// Activities are scaled down when the bump passes this.
const LARGEST: f64 = 1e100;
const ABSENT: u32 = u32::MAX;

/// A binary heap that knows where each variable is, so that an activity can rise in place.
pub(super) struct ActivityHeap {
    activities: Vec<f64>,
    bump: f64,
    heap: Vec<u32>,
    positions: Vec<u32>,
}

impl ActivityHeap {
    /// The first `activities`, from 0 to 1, order the variables until conflicts do.
    pub fn new(activities: Vec<f64>) -> Self {
        let variables = activities.len();
        let mut heap = Self { activities, bump: 1.0, heap: Vec::new(), positions: vec![ABSENT; variables] };
        for variable in 0..variables {
            heap.insert(variable);
        }
        heap
    }

    /// Raises the variables of one conflict. The next conflict counts `growth` times as much.
    pub fn bump(&mut self, variables: impl Iterator<Item = usize>, growth: f64) {
        for variable in variables {
            self.activities[variable] += self.bump;
            if self.positions[variable] != ABSENT {
                self.sift_up(variable as u32, self.positions[variable] as usize);
            }
        }
        self.bump *= growth;
        if self.bump > LARGEST {
            for activity in &mut self.activities {
                *activity /= LARGEST;
            }
            self.bump /= LARGEST;
        }
    }

    pub fn insert(&mut self, variable: usize) {
        if self.positions[variable] == ABSENT {
            self.heap.push(variable as u32);
            self.sift_up(variable as u32, self.heap.len() - 1);
        }
    }

    pub fn pop(&mut self) -> Option<usize> {
        let first = *self.heap.first()?;
        let last = self.heap.pop()?;
        if first != last {
            // The hole sinks to a leaf, where the last variable most likely belongs.
            let mut hole = 0;
            while let Some(&left) = self.heap.get(2 * hole + 1) {
                let goes_right = self.heap.get(2 * hole + 2).is_some_and(|&right| self.outranks(right, left));
                let child = 2 * hole + 1 + usize::from(goes_right);
                self.put(self.heap[child], hole);
                hole = child;
            }
            self.sift_up(last, hole);
        }
        self.positions[first as usize] = ABSENT;
        Some(first as usize)
    }

    fn sift_up(&mut self, variable: u32, mut position: usize) {
        while position > 0 && self.outranks(variable, self.heap[(position - 1) / 2]) {
            self.put(self.heap[(position - 1) / 2], position);
            position = (position - 1) / 2;
        }
        self.put(variable, position);
    }

    fn outranks(&self, variable: u32, other: u32) -> bool {
        self.activities[variable as usize] > self.activities[other as usize]
    }

    fn put(&mut self, variable: u32, position: usize) {
        self.heap[position] = variable;
        self.positions[variable as usize] = position as u32;
    }
}
