//! A stored JSON answer in other forms. These need no request, which a later version might read differently or refuse.

use indexmap::IndexMap;
use serde::Deserialize;
use serde_json::value::RawValue;

use super::svg::{self, Caption, Marks};
use super::{Bar, Chart, Lane, Member, Stint, csv};
use crate::format::{Code, Decimal, Error, Id, PlanRow};

#[derive(Deserialize)]
struct Answer<Row> {
    problem: String,
    status: String,
    objective: Option<Decimal>,
    bound: Option<Decimal>,
    reason: Option<String>,
    bottleneck: Option<Bottleneck>,
    solution: Option<Solution<Row>>,
}

#[derive(Deserialize)]
struct Bottleneck {
    ids: Vec<Id>,
    detail: String,
}

#[derive(Deserialize)]
struct Solution<Row> {
    schedule: Vec<Row>,
    #[serde(default)]
    moved: Vec<Id>,
}

/// Any part of a stored answer.
pub(crate) fn parse<'a, T: Deserialize<'a>>(json: &'a str) -> Result<T, Error> {
    serde_json::from_str(json).map_err(|error| {
        Error::new(Code::Internal, format!("the stored answer is damaged ({error}); send the request again"))
    })
}

/// `columns` is the header if there is no schedule.
pub(crate) fn table(json: &str, columns: &[&str]) -> Result<Vec<u8>, Error> {
    let answer: Answer<&RawValue> = parse(json)?;
    csv::table(&answer.solution.map(|solution| solution.schedule).unwrap_or_default(), columns)
}

/// A plainer chart than the request allows, drawn from the rows alone.
pub(crate) fn chart(json: &str) -> Result<Vec<u8>, Error> {
    let Answer::<PlanRow> { problem, status, objective, bound, reason, bottleneck, solution } = parse(json)?;
    let marks = Marks {
        moved: solution.iter().flat_map(|solution| &solution.moved).cloned().collect(),
        blamed: bottleneck.iter().flat_map(|bottleneck| &bottleneck.ids).cloned().collect(),
    };
    let (reason, bottleneck) = (reason.as_deref(), bottleneck.as_ref().map(|bottleneck| &*bottleneck.detail));
    let caption = Caption { problem: &problem, status: &status, objective, bound, reason, bottleneck };
    let chart = solution.map(|Solution { schedule: rows, .. }| {
        lanes(&rows)
            .or_else(|| rows.iter().map(bar).collect::<Option<_>>().map(Chart::Gantt))
            .unwrap_or_else(|| groups(&rows))
    });
    Ok(svg::picture(&caption, chart, marks))
}

fn bar(row: &PlanRow) -> Option<Bar> {
    let whole = [[row.start?, row.end?]];
    let pieces = row.segments.as_deref().unwrap_or(&whole).iter().map(|piece| piece.map(Decimal::to_f64));
    Some(Bar { id: row.id.clone()?, pieces: pieces.collect(), batch: row.batch })
}

/// `None` unless each row has a machine and its times. The members of a batch are one stint.
fn lanes(rows: &[PlanRow]) -> Option<Chart> {
    let mut machines: IndexMap<&Id, IndexMap<usize, Stint>> = IndexMap::new();
    for (at, row) in rows.iter().enumerate() {
        let machine = machines.entry(row.machine.as_ref()?.as_ref()?);
        let period = [row.start?, row.end?].map(Decimal::to_f64);
        let stint =
            Stint { ids: Vec::new(), period, batch: row.batch.map(|batch| (batch, 1.0)), color: machine.index() };
        let stint = machine.or_default().entry(row.batch.map_or(at, |batch| batch as usize)).or_insert(stint);
        stint.ids.push(row.id.clone()?);
    }
    let lane =
        |(name, work): (&Id, IndexMap<_, _>)| Lane { name: name.to_string(), work: work.into_values().collect() };
    Some(Chart::Lanes(machines.into_iter().map(lane).collect()))
}

fn groups(rows: &[PlanRow]) -> Chart {
    let title = |row: &PlanRow| match (&row.slot, row.batch, row.color, row.removed) {
        (Some(slot), ..) => format!("slot {slot}"),
        (_, Some(batch), ..) => format!("batch {batch}"),
        (.., Some(color), _) => format!("colour {color}"),
        (.., Some(true)) => "removed".into(),
        (.., Some(false)) => "kept".into(),
        _ => "left out".into(),
    };
    let mut titles = indexmap::IndexSet::new();
    let member =
        |row: &PlanRow| Some(Member { id: row.id.clone()?, group: titles.insert_full(title(row)).0, weight: 1.0 });
    let members = rows.iter().filter_map(member).collect();
    Chart::Groups { titles: titles.into_iter().collect(), members }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn every_kind_of_row_gets_a_chart_with_its_id_and_the_stored_figures() {
        for (row, words) in [
            (json!({"id": "weld", "start": 0, "end": 1.44, "machine": "saw", "batch": 0}), "saw"),
            (json!({"id": "weld", "start": 0, "end": 1.44, "machine": null}), "weld"),
            (json!({"id": "weld", "slot": "mon"}), "slot mon"),
            (json!({"id": "weld", "color": null}), "left out"),
        ] {
            let answer =
                json!({"problem": "p", "status": "optimal", "objective": 1.44, "solution": {"schedule": [row]}});
            let svg = String::from_utf8(chart(&answer.to_string()).unwrap()).unwrap();
            assert!(["p: optimal, objective 1.44", "weld", words].iter().all(|words| svg.contains(words)), "{svg}");
        }
    }
}
