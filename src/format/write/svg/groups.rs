//! One bar for each group, made of its members side by side, each as wide as its weight.

use super::canvas::{Axis, CHARACTER, Canvas, MARGIN, WIDTH, color};
use crate::format::write::Member;

/// Further groups are only counted.
const MOST_GROUPS: usize = 60;
/// Members narrower than this many pixels are drawn as one.
const NARROWEST: f64 = 16.0;
const LINE_HEIGHT: f64 = 28.0;
const LONGEST_TITLE: usize = 32;

pub(super) fn draw(canvas: &mut Canvas, titles: &[String], members: &[Member]) {
    let mut groups: Vec<Vec<&Member>> = vec![Vec::new(); titles.len().min(MOST_GROUPS)];
    members.iter().for_each(|member| groups.get_mut(member.group).into_iter().for_each(|group| group.push(member)));
    let total = |members: &[&Member]| members.iter().map(|member| member.weight).sum::<f64>();
    let title_room =
        CHARACTER * titles.iter().map(|title| title.chars().count()).max().unwrap_or(0).min(LONGEST_TITLE) as f64;
    let weight = Axis::covering(
        groups.iter().map(|group| [0.0, total(group)]),
        [2.0 * MARGIN + title_room, WIDTH - 2.0 * MARGIN],
    );

    let top = canvas.bottom;
    canvas.bottom += LINE_HEIGHT * groups.len() as f64;
    canvas.axis_across(&weight, top, "weight");
    for (at, (group, title)) in groups.iter().zip(titles).enumerate() {
        let (y, mut sum) = (top + LINE_HEIGHT * (at as f64 + 0.5), 0.0);
        canvas.label([MARGIN + title_room + 8.0, y], "end", title, title_room);
        let (wide, narrow): (Vec<&Member>, Vec<_>) =
            group.iter().partition(|member| weight.at(member.weight) - weight.at(0.0) >= NARROWEST);
        let rest = match narrow[..] {
            [] => None,
            [only] => Some((only.id.to_string(), only.weight)),
            _ => Some((format!("{} {}", narrow.len(), if wide.is_empty() { "items" } else { "more" }), total(&narrow))),
        };
        for (name, amount) in wide.iter().map(|member| (member.id.to_string(), member.weight)).chain(rest) {
            let [left, right] = [weight.at(sum), weight.at(sum + amount)];
            canvas.rectangle([left, right], [y - 12.0, y + 12.0], color(at), &format!("{amount}: {name}"));
            canvas.label([left.midpoint(right), y], "middle", &name, right - left);
            sum += amount;
        }
    }
    if titles.len() > MOST_GROUPS {
        canvas.note(&format!("The first {MOST_GROUPS} of {} groups are shown.", titles.len()));
    }
}
