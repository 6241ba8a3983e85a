//! A Gantt chart with one lane for each machine.

use itertools::Itertools;

use super::canvas::{Axis, CHARACTER, Canvas, MARGIN, WIDTH, color};
use crate::format::write::Lane;

/// Up to this many lanes have a label each.
const MOST_LABELLED: usize = 128;
/// Past this many lanes, several share a line; past this many items, several share a bar.
const MOST_LINES: usize = 600;
const MOST_BARS: usize = 2400;
const LANE_HEIGHT: f64 = 26.0;
const UNLABELLED_HEIGHT: f64 = 600.0;
const LONGEST_LABEL: usize = 32;

pub(super) fn draw(canvas: &mut Canvas, lanes: &[Lane]) {
    let is_labelled = lanes.len() <= MOST_LABELLED;
    let per_line = lanes.len().div_ceil(MOST_LINES).max(1);
    let lines = lanes.chunks(per_line);
    let height = if is_labelled { LANE_HEIGHT } else { UNLABELLED_HEIGHT / lines.len() as f64 };
    let longest_label = lanes.iter().filter(|_| is_labelled).map(|lane| lane.name.to_string().chars().count()).max();
    let label_room = CHARACTER * longest_label.unwrap_or(0).min(LONGEST_LABEL) as f64;
    let periods = lanes.iter().flat_map(|lane| &lane.work).map(|&(_, period)| period);
    let items = periods.clone().count();
    let per_bar = items.div_ceil(MOST_BARS).max(1);
    let time = Axis::covering(periods.chain([[0.0; 2]]), [2.0 * MARGIN + label_room, WIDTH - 2.0 * MARGIN]);

    let top = canvas.bottom;
    canvas.bottom += height * lines.len() as f64;
    canvas.axis_across(&time, top, "time");
    let gap = if is_labelled { 2.0 } else { 0.0 };
    for (at, line) in lines.enumerate() {
        let y = top + height * at as f64;
        let work = line.iter().flat_map(|lane| &lane.work).sorted_by(|a, b| a.1[0].total_cmp(&b.1[0])).collect_vec();
        for bar in work.chunks(per_bar) {
            let (id, [start, _]) = bar[0];
            let end = bar.iter().map(|(_, [_, end])| *end).fold(*start, f64::max);
            let others = if bar.len() > 1 { format!(" and {} more", bar.len() - 1) } else { String::new() };
            let [left, right] = [*start, end].map(|value| time.at(value));
            let tooltip = format!("{start} to {end}: {id}{others}");
            canvas.rectangle([left, right], [y + gap, y + height - gap], color(at), &tooltip);
            if is_labelled && bar.len() == 1 && right - left >= 3.0 * CHARACTER {
                canvas.label([left.midpoint(right), y + height / 2.0], "middle", &id.to_string(), right - left - 4.0);
            }
        }
        if is_labelled {
            canvas.label([MARGIN + label_room + 8.0, y + height / 2.0], "end", &line[0].name.to_string(), label_room);
        }
    }
    if per_bar > 1 || per_line > 1 {
        let machines = lanes.len();
        canvas.note(&format!("{items} jobs on {machines} machines; a bar spans {per_bar} and a lane {per_line}."));
    }
}
