//! Messages are written in the words of graphs. This puts them into those that the request uses.

use super::Error;

/// For each of the request's own words, the phrases that give way to it.
const PHRASES: [(&str, &[[&str; 2]]); 6] = [
    ("jobs", &[["vertex", "job"], ["vertices", "jobs"]]),
    ("nodes", &[["vertex", "node"], ["vertices", "nodes"]]),
    ("conflicts", &[["an edge", "a conflict"], ["edge", "conflict"], ["edges", "conflicts"]]),
    ("links", &[["an edge", "a link"], ["edge", "link"], ["edges", "links"]]),
    ("duration", &[["weight", "duration"], ["weights", "durations"]]),
    ("size", &[["weight", "size"], ["weights", "sizes"]]),
];
/// From here on, a message lists names.
const LISTING: &str = "The choices are";

#[derive(Debug, Clone, Default)]
pub(crate) struct Wording(Vec<[&'static str; 2]>);

impl Wording {
    pub(super) fn of<'a>(words: impl Iterator<Item = &'a str>) -> Self {
        let phrases = words.filter_map(|word| PHRASES.iter().find(|(own, _)| *own == word));
        Self(phrases.flat_map(|(_, phrases)| *phrases).copied().collect())
    }

    /// What stands in double quotes or backticks is text from a request or for one, and stays. So does a part of a name
    /// such as `min_weight`, `edge-coloring` or `2:weight`.
    pub fn reword(&self, message: &str) -> String {
        let is_part_of_a_name = |c: char| c.is_alphanumeric() || "_-".contains(c);
        let mut reworded = String::with_capacity(message.len());
        let mut rest = message;
        while let Some(first) = rest.chars().next().filter(|_| !self.0.is_empty() && !rest.starts_with(LISTING)) {
            let starts_a_word = !reworded.ends_with(|c| is_part_of_a_name(c) || ":=?".contains(c));
            let fits = |[phrase, _]: &&[&str; 2]| {
                rest.strip_prefix(phrase).is_some_and(|end| !end.starts_with(is_part_of_a_name))
            };
            let (length, text) = match self.0.iter().find(fits).filter(|_| starts_a_word) {
                Some([phrase, own]) => (phrase.len(), *own),
                None => {
                    let length = if "\"`".contains(first) { quoted_length(rest, first) } else { first.len_utf8() };
                    (length, &rest[..length])
                }
            };
            reworded += text;
            rest = &rest[length..];
        }
        reworded + rest
    }

    pub fn reword_error(&self, error: Error) -> Error {
        let detail = self.reword(&error.detail);
        error.saying(detail)
    }
}

/// The bytes from the quote that a text starts with through the one that closes it.
fn quoted_length(text: &str, quote: char) -> usize {
    let mut characters = text.char_indices().skip(1);
    while let Some((at, character)) = characters.next() {
        if character == quote {
            return at + 1;
        }
        if character == '\\' {
            characters.next();
        }
    }
    text.len()
}

#[cfg(test)]
mod tests {
    use super::Wording;

    #[test]
    fn words_change_and_names_stay() {
        let wording = Wording::of(["jobs", "duration", "conflicts"].into_iter());
        assert_eq!(wording.reword("an edge's vertex has no weight"), "a conflict's job has no duration");
        let names = r#"min_weight, edge-coloring, "a \" vertex", `id,weight`, 2:weight. The choices are: weight"#;
        assert_eq!(wording.reword(names), names);
    }
}
