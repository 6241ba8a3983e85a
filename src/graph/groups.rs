//! Items in groups, for searches that move them about: each move takes constant time.

/// The group of each item, and the members of each group in no particular order.
#[derive(Debug, Clone)]
pub(crate) struct Groups {
    labels: Vec<u32>,
    members: Vec<Vec<u32>>,
    /// Where each item stands among the members of its group.
    positions: Vec<u32>,
}

impl Groups {
    /// Empty groups. Every item starts out lifted.
    pub fn new(items: usize, groups: usize) -> Self {
        Self { labels: vec![0; items], members: vec![Vec::new(); groups], positions: vec![0; items] }
    }

    /// The number of groups, empty ones included.
    pub fn len(&self) -> usize {
        self.members.len()
    }

    /// The group of each item; for a lifted one, the group that it was last in.
    #[inline]
    pub fn labels(&self) -> &[u32] {
        &self.labels
    }

    #[inline]
    pub fn members(&self, group: usize) -> &[u32] {
        &self.members[group]
    }

    pub fn add_empty(&mut self) {
        self.members.push(Vec::new());
    }

    /// Puts a lifted item into a group.
    #[inline]
    pub fn put(&mut self, item: usize, group: usize) {
        self.labels[item] = group as u32;
        self.positions[item] = self.members[group].len() as u32;
        self.members[group].push(item as u32);
    }

    /// Takes an item out of its group, and returns that.
    #[inline]
    pub fn lift(&mut self, item: usize) -> usize {
        let group = self.labels[item] as usize;
        let position = self.positions[item];
        let members = &mut self.members[group];
        debug_assert_eq!(members[position as usize] as usize, item);
        members.swap_remove(position as usize);
        if let Some(&moved) = members.get(position as usize) {
            self.positions[moved as usize] = position;
        }
        group
    }
}
