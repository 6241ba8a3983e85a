//! Who is asking, so that a message spells a parameter as they would type it.

use super::Error;

/// The way by which a request came.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Caller {
    /// Types `?time_unit=hours`, which is how messages are written.
    #[default]
    Http,
    /// Types `--time-unit=hours`.
    CommandLine,
    /// Passes `time_unit=hours`.
    Library,
}

impl Caller {
    /// The message with each ` ?name=` respelled. What stands in double quotes is the caller's own text, and stays.
    pub fn reword(self, message: &str) -> String {
        let mut reworded = String::with_capacity(message.len());
        let mut is_quoted = false;
        let mut characters = message.chars();
        while let Some(character) = characters.next() {
            if character == '?'
                && !is_quoted
                && let Some((name, _)) = characters.as_str().split_once('=')
                && name.bytes().all(|byte| byte.is_ascii_lowercase() || byte == b'_')
            {
                reworded += &self.spell(name);
                characters = characters.as_str()[name.len()..].chars();
                continue;
            }
            reworded.push(character);
            match character {
                '"' => is_quoted = !is_quoted,
                '\\' => reworded.extend(characters.next()),
                _ => {}
            }
        }
        reworded
    }

    pub fn reword_error(self, error: Error) -> Error {
        let detail = self.reword(&error.detail);
        error.saying(detail)
    }

    fn spell(self, parameter: &str) -> String {
        match self {
            Self::Http => format!("?{parameter}"),
            Self::CommandLine => format!("--{}", parameter.replace('_', "-")),
            Self::Library => parameter.into(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Caller;

    #[test]
    fn parameters_become_flags_and_the_callers_text_stays() {
        let message = r#"is "a\" ?b=" one name? Set ?list_separator=; or ?header=none"#;
        assert_eq!(Caller::Http.reword(message), message);
        assert_eq!(
            Caller::CommandLine.reword(message),
            r#"is "a\" ?b=" one name? Set --list-separator=; or --header=none"#
        );
    }
}
