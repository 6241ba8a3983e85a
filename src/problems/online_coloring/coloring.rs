//! A solution of online colouring.

/// The colour of each request. Colours count from 0, and none is skipped.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Coloring {
    colors: Vec<u32>,
}

impl Coloring {
    /// The colours as they are, for the checker to judge.
    pub(super) fn new(colors: Vec<u32>) -> Self {
        Self { colors }
    }

    /// Numbers the labels in order of first use, so that later requests never change an earlier one's colour. A
    /// request with no label needs no room, and takes colour 0.
    pub(super) fn by_first_use(labels: &[Option<u32>]) -> Self {
        let labels_used = labels.iter().flatten().max().map_or(0, |&last| last as usize + 1);
        let mut color_of = vec![None; labels_used];
        let mut used = 0;
        for &label in labels.iter().flatten() {
            if color_of[label as usize].is_none() {
                color_of[label as usize] = Some(used);
                used += 1;
            }
        }
        Self::new(labels.iter().map(|label| label.and_then(|label| color_of[label as usize]).unwrap_or(0)).collect())
    }

    /// The colour of each request, in order of arrival.
    pub fn colors(&self) -> &[u32] {
        &self.colors
    }

    /// The number of colours.
    pub fn count(&self) -> usize {
        self.colors.iter().max().map_or(0, |&last| last as usize + 1)
    }
}
