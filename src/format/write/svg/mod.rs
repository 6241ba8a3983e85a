//! Charts as SVG. They label every item while that is readable, and stay below a megabyte however many there are.

mod canvas;
mod gantt;
mod groups;
mod lanes;
mod map;

use self::canvas::Canvas;
use super::Chart;
use crate::format::Summary;

pub(super) fn picture(summary: &Summary, chart: Option<Chart>) -> Vec<u8> {
    let figures = [("objective", summary.objective), ("bound", summary.bound)];
    let figures = figures.iter().filter_map(|(name, value)| Some(format!(", {name} {}", (*value)?)));
    let mut canvas =
        Canvas::titled(&format!("{}: {}{}", summary.problem, summary.status.name(), figures.collect::<String>()));
    match chart {
        Some(Chart::Gantt(bars)) => gantt::draw(&mut canvas, bars),
        Some(Chart::Lanes(lanes)) => lanes::draw(&mut canvas, &lanes),
        Some(Chart::Map { across, up, blocks }) => map::draw(&mut canvas, [across, up], blocks),
        Some(Chart::Groups { titles, members }) => groups::draw(&mut canvas, &titles, &members),
        None => canvas.note(summary.reason.as_deref().unwrap_or("No solution was found in time.")),
    }
    canvas.finish()
}
