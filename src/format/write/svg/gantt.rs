//! A Gantt chart: one line for each item, in order of starting, coloured by batch.

use super::canvas::{Axis, CHARACTER, Canvas, MARGIN, WIDTH, color};
use crate::format::write::Bar;

/// Up to this many items have a labelled line each.
const MOST_LABELLED: usize = 80;
/// Past this many items, several share a line; past this many pieces, a line shows only their extent.
const MOST_LINES: usize = 600;
const MOST_PIECES: usize = 4000;
const LINE_HEIGHT: f64 = 22.0;
const UNLABELLED_HEIGHT: f64 = 600.0;
const LONGEST_LABEL: usize = 32;

pub(super) fn draw(canvas: &mut Canvas, mut bars: Vec<Bar>) {
    let extent =
        |bar: &Bar| bar.pieces.first().zip(bar.pieces.last()).map_or([0.0; 2], |(first, last)| [first[0], last[1]]);
    bars.sort_unstable_by(|a, b| extent(a)[0].total_cmp(&extent(b)[0]).then(extent(b)[1].total_cmp(&extent(a)[1])));
    let (labelled, per_line) = (bars.len() <= MOST_LABELLED, bars.len().div_ceil(MOST_LINES).max(1));
    let lines = bars.chunks(per_line);
    let height = if labelled { LINE_HEIGHT } else { UNLABELLED_HEIGHT / lines.len() as f64 };
    let longest_label = bars.iter().filter(|_| labelled).map(|bar| bar.id.to_string().chars().count()).max();
    let label_room = CHARACTER * longest_label.unwrap_or(0).min(LONGEST_LABEL) as f64;
    let time =
        Axis::covering(bars.iter().map(extent).chain([[0.0; 2]]), [2.0 * MARGIN + label_room, WIDTH - 2.0 * MARGIN]);

    let top = canvas.bottom;
    canvas.bottom += height * lines.len() as f64;
    canvas.axis_across(&time, top, "time");
    let pieces_per_line = MOST_PIECES / lines.len().max(1);
    for (line, at) in lines.zip(0..) {
        let (bar, y) = (&line[0], top + height * f64::from(at));
        let [start, end] = line.iter().map(extent).fold(extent(bar), |[start, end], other| [start, end.max(other[1])]);
        let batch = bar.batch.map(|batch| format!(" in batch {batch}")).unwrap_or_default();
        let others = if line.len() > 1 { format!(" and {} more", line.len() - 1) } else { String::new() };
        let tooltip = format!("{start} to {end}{batch}: {}{others}", bar.id);
        let pieces =
            if line.len() == 1 && bar.pieces.len() <= pieces_per_line { &bar.pieces[..] } else { &[[start, end]] };
        let (gap, fill) = (if labelled { 2.0 } else { 0.0 }, color(bar.batch.unwrap_or(0) as usize));
        pieces.iter().for_each(|piece| {
            canvas.rectangle(piece.map(|value| time.at(value)), [y + gap, y + height - gap], fill, &tooltip)
        });
        if labelled {
            canvas.label([MARGIN + label_room + 8.0, y + height / 2.0], "end", &bar.id.to_string(), label_room);
        }
    }
    if per_line > 1 {
        canvas.note(&format!("{} items; each line spans {per_line} of them.", bars.len()));
    }
}
