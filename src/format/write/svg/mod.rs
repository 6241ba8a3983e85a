//! Charts as SVG. They label every item while that is readable, and stay below a megabyte however many there are.

mod canvas;
mod gantt;
mod groups;
mod lanes;
mod lines;
mod map;
mod marks;
mod timetable;

use self::canvas::Canvas;
pub(super) use self::marks::Marks;
use super::Chart;
use crate::format::Decimal;

/// Without a plan, at most this many items of the bottleneck are listed.
const MOST_LISTED: usize = 40;

/// What a picture says of its answer in words.
pub(super) struct Caption<'a> {
    pub problem: &'a str,
    pub status: &'a str,
    pub objective: Option<Decimal>,
    pub bound: Option<Decimal>,
    pub reason: Option<&'a str>,
    pub bottleneck: Option<&'a str>,
}

pub(super) fn picture(caption: &Caption, chart: Option<Chart>, marks: Marks) -> Vec<u8> {
    let figures = [("objective", caption.objective), ("bound", caption.bound)];
    let figures = figures.iter().filter_map(|(name, value)| Some(format!(", {name} {}", (*value)?)));
    let mut canvas = Canvas::titled(&format!("{}: {}{}", caption.problem, caption.status, figures.collect::<String>()));
    let has_chart = chart.is_some();
    match chart {
        Some(Chart::Gantt(bars)) => gantt::draw(&mut canvas, bars, &marks),
        Some(Chart::Lanes(lanes)) => lanes::draw(&mut canvas, &lanes, &marks),
        Some(Chart::Timetable { columns, clashing }) => timetable::draw(&mut canvas, &columns, &clashing, &marks),
        Some(Chart::Map { across, up, blocks }) => map::draw(&mut canvas, [across, up], blocks, &marks),
        Some(Chart::Groups { titles, members }) => groups::draw(&mut canvas, &titles, &members),
        None => canvas.paragraph(caption.reason.unwrap_or("No solution was found in time.")),
    }
    if has_chart {
        marks.draw_legend(&mut canvas);
    }
    if let Some(bottleneck) = caption.bottleneck {
        canvas.paragraph(bottleneck);
    }
    if !has_chart {
        marks.list_blamed(&mut canvas, MOST_LISTED);
    }
    canvas.finish()
}
