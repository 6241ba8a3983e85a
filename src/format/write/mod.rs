//! Writers: an answer as JSON, as a table or as a chart.

mod chart;
mod csv;
pub(crate) mod stored;
mod svg;

use serde::Serialize;

pub(crate) use chart::{Bar, Block, Chart, Column, Lane, Member, Stint};

use super::{Code, Error, Summary, Wire};

/// The form of an answer.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Output {
    #[default]
    Json,
    Csv,
    Svg,
}

impl Output {
    pub const ALL: &[Self] = &[Self::Json, Self::Csv, Self::Svg];

    /// Its name in `?output=`, and its media type.
    pub fn row(self) -> (&'static str, &'static str) {
        match self {
            Self::Json => ("json", "application/json"),
            Self::Csv => ("csv", "text/csv; charset=utf-8"),
            Self::Svg => ("svg", "image/svg+xml"),
        }
    }

    pub fn named(name: &str) -> Result<Self, Error> {
        let known = Self::ALL.iter().map(|output| output.row().0);
        let found = Self::ALL.iter().copied().find(|output| output.row().0 == name);
        found.ok_or_else(|| Error::unknown(Code::InvalidValue, "output", name, known))
    }
}

pub(crate) fn answer<W: Wire>(
    wire: &W,
    summary: &Summary,
    solution: Option<&W::Solution>,
    output: Output,
) -> Result<Vec<u8>, Error> {
    #[derive(Serialize)]
    struct Answer<'a, S> {
        #[serde(flatten)]
        summary: &'a Summary,
        solution: Option<&'a S>,
    }
    match output {
        Output::Json => json(&Answer { summary, solution }),
        Output::Csv => csv::table(solution.map_or(&[], W::schedule), W::COLUMNS),
        Output::Svg => {
            let blamed = summary.bottleneck.iter().flat_map(|bottleneck| &bottleneck.ids);
            let marks = svg::Marks {
                moved: solution.map_or(&[][..], W::moved).iter().cloned().collect(),
                blamed: blamed.filter_map(|id| Some(wire.label(wire.items().position(id)?))).collect(),
            };
            let caption = svg::Caption {
                problem: summary.problem,
                status: summary.status.name(),
                objective: summary.objective,
                bound: summary.bound,
                reason: summary.reason.as_deref(),
                bottleneck: summary.bottleneck.as_ref().map(|bottleneck| &*bottleneck.detail),
            };
            Ok(svg::picture(&caption, solution.map(|solution| wire.chart(solution)), marks))
        }
    }
}

/// One line of JSON.
pub(crate) fn json(value: &impl Serialize) -> Result<Vec<u8>, Error> {
    let mut body = serde_json::to_vec(value).map_err(|error| Error::new(Code::Internal, error.to_string()))?;
    body.push(b'\n');
    Ok(body)
}
