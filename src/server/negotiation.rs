//! What a caller asks for beside the body: the query, the form of the answer, and whether to wait for it.

use std::cmp::Reverse;

use axum::extract::Query;
use axum::http::HeaderMap;
use axum::http::request::Parts;

use crate::format::{Code, Error, Output};

pub(super) fn parameters(head: &Parts) -> Result<Vec<(String, String)>, Error> {
    let query = Query::try_from_uri(&head.uri).map_err(|error| Error::new(Code::Malformed, error.body_text()))?;
    Ok(query.0)
}

/// Whether `respond-async` is among the preferences (RFC 7240).
pub(super) fn prefers_async(headers: &HeaderMap) -> bool {
    let mut names = members(headers, "prefer").filter_map(|preference| preference.split([';', '=']).next());
    names.any(|name| name.trim().eq_ignore_ascii_case("respond-async"))
}

/// The form that `?output=` names, or else the one that `Accept` likes best.
pub(super) fn output(head: &Parts, parameters: &[(String, String)]) -> Result<Output, Error> {
    match parameters.iter().rfind(|(name, _)| name == "output") {
        Some((_, name)) => Output::named(name),
        None => Ok(most_acceptable(&head.headers)),
    }
}

/// The form that `?output=` names on a route that gives only files.
pub(super) fn file_output(parameters: &[(String, String)]) -> Result<Output, Error> {
    let named = parameters.iter().rfind(|(name, _)| name == "output");
    match named.map_or(Ok(Output::Csv), |(_, name)| Output::named(name))? {
        Output::Json => Err(Error::invalid("this route gives a table or a chart; for JSON, leave out /download")),
        file => Ok(file),
    }
}

/// Each form has the quality of the most specific range that covers it (RFC 9110, section 12.5.1). Ties go to the more
/// specific range, and then to the earlier one. If no form is acceptable, the header is disregarded.
fn most_acceptable(headers: &HeaderMap) -> Output {
    let ranges: Vec<_> = members(headers, "accept").map(MediaRange::parse).collect();
    let mut best = (Output::default(), None);
    for &output in Output::ALL {
        let covering = ranges
            .iter()
            .enumerate()
            .filter_map(|(place, range)| Some((range.specificity(output.row().1)?, Reverse(place), range.quality)));
        if let Some((specificity, place, quality @ 1..)) = covering.max() {
            let rank = Some((quality, specificity, place));
            if rank > best.1 {
                best = (output, rank);
            }
        }
    }
    best.0
}

/// The members of a header that is a list, over all of its lines.
fn members<'h>(headers: &'h HeaderMap, name: &str) -> impl Iterator<Item = &'h str> + use<'h> {
    headers.get_all(name).into_iter().filter_map(|line| line.to_str().ok()).flat_map(|line| line.split(','))
}

struct MediaRange {
    /// Such as `text/csv` or `text/*`, in lower case.
    name: String,
    /// In thousandths.
    quality: u16,
}

impl MediaRange {
    fn parse(text: &str) -> Self {
        let text = text.to_ascii_lowercase();
        let mut parts = text.split(';').map(str::trim);
        let name = parts.next().unwrap_or_default().to_owned();
        let quality = parts.find_map(|part| part.strip_prefix("q=")?.parse::<f32>().ok()).unwrap_or(1.0);
        Self { name, quality: (quality.clamp(0.0, 1.0) * 1000.0).round() as u16 }
    }

    /// `None` if it does not cover the media type.
    fn specificity(&self, media_type: &str) -> Option<u8> {
        let essence = media_type.split(';').next()?;
        match self.name.strip_suffix('*') {
            Some("*/") => Some(0),
            Some(kind) => (kind.ends_with('/') && essence.starts_with(kind)).then_some(1),
            None => (self.name == essence).then_some(2),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn accept_is_read_with_its_qualities_and_wildcards() {
        let cases: [(&[&str], _); 10] = [
            (&[], Output::Json),
            (&["*/*"], Output::Json),
            (&["text/html"], Output::Json),
            (&["text/csv;q=0"], Output::Json),
            (&["text/csv;q=0.1, application/json"], Output::Json),
            (&["text/csv, application/json"], Output::Csv),
            (&["*/*, Text/CSV; charset=utf-8"], Output::Csv),
            (&["application/json; Q=0, */*"], Output::Csv),
            (&["image/*, */*;q=0.8"], Output::Svg),
            (&["text/csv;q=0.5", "image/svg+xml;q=0.501"], Output::Svg),
        ];
        for (lines, expected) in cases {
            let headers = lines.iter().map(|line| (axum::http::header::ACCEPT, line.parse().unwrap())).collect();
            assert_eq!(most_acceptable(&headers), expected, "{lines:?}");
        }
    }
}
