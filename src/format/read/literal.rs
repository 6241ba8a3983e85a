//! Lists and dictionaries as Python, JSON, R and PostgreSQL print them.

use std::borrow::Cow;

/// What may stand before a list's opening parenthesis.
const CONSTRUCTORS: [&str; 5] = ["c", "set", "frozenset", "list", "array"];

/// The members of a list such as `['a', 'b']`, `{1, 2}`, `('a',)` or numpy's `['a' 'b']`, each as it is written.
/// `None` if the text is no such list.
pub(super) fn members(text: &str) -> Option<Vec<&str>> {
    if !text.ends_with([']', '}', ')']) {
        return None;
    }
    let (constructor, bracketed) = text.split_at(text.find(['[', '{', '('])?);
    let inside = inside_brackets(bracketed)?.trim();
    if CONSTRUCTORS.contains(&constructor) && bracketed.starts_with('(') {
        if inside.starts_with(['[', '{']) {
            return inside_brackets(inside).and_then(split_members);
        }
        // `c(2)` is more likely a name.
        return split_members(inside).filter(|_| inside.is_empty() || inside.contains([',', '\'', '"']));
    }
    let is_remark = bracketed.starts_with('(') && !inside.is_empty() && !inside.contains([',', '\'', '"']);
    if !constructor.is_empty() || is_remark { None } else { split_members(inside) }
}

fn inside_brackets(text: &str) -> Option<&str> {
    [('[', ']'), ('{', '}'), ('(', ')')].iter().find_map(|&(open, close)| text.strip_prefix(open)?.strip_suffix(close))
}

fn split_members(inside: &str) -> Option<Vec<&str>> {
    let by_commas = split(inside, |c| c == ',' || c == ';')?;
    let is_spaced = match by_commas[..] {
        [only] => entry(only).is_none() && only.starts_with(|c: char| c == '\'' || c == '"' || c.is_ascii_digit()),
        _ => false,
    };
    if is_spaced { split(inside, char::is_whitespace) } else { Some(by_commas) }
}

/// Splits at the separators that are outside quotes and brackets, and drops empty pieces. `None` if those do not close.
pub(super) fn split(text: &str, is_separator: impl Fn(char) -> bool) -> Option<Vec<&str>> {
    let mut pieces = pieces(text, is_separator)?;
    pieces.retain(|piece| !piece.is_empty());
    Some(pieces)
}

/// The same with the empty pieces.
pub(super) fn pieces(text: &str, is_separator: impl Fn(char) -> bool) -> Option<Vec<&str>> {
    let mut pieces = Vec::new();
    let mut start = 0;
    let mut depth = 0usize;
    let mut open_quote = None;
    let mut previous = ' ';
    let mut characters = text.char_indices();
    while let Some((at, character)) = characters.next() {
        match (open_quote, character) {
            (Some(_), '\\') => _ = characters.next(),
            (Some(quote), _) if character == quote => open_quote = None,
            (Some(_), _) => {}
            // The apostrophe of O'Neill opens nothing.
            (None, '\'' | '"') if !previous.is_alphanumeric() => open_quote = Some(character),
            (None, '[' | '{' | '(') => depth += 1,
            (None, ']' | '}' | ')') => depth = depth.checked_sub(1)?,
            (None, _) if depth == 0 && is_separator(character) => {
                pieces.push(text[start..at].trim());
                start = at + character.len_utf8();
            }
            (None, _) => {}
        }
        previous = character;
    }
    pieces.push(text[start..].trim());
    (depth == 0 && open_quote.is_none()).then_some(pieces)
}

/// The key and the value of a dictionary's member such as `'weight': 5`.
pub(super) fn entry(member: &str) -> Option<(Cow<'_, str>, &str)> {
    let quote = member.chars().next().filter(|first| matches!(first, '\'' | '"'))?;
    let (key, rest) = member.split_at(member[1..].find(quote)? + 2);
    Some((value(key), rest.trim_start().strip_prefix(':')?.trim()))
}

/// A member without its quotes, and without the type that numpy prints round it.
pub(super) fn value(member: &str) -> Cow<'_, str> {
    let typed = member.strip_prefix("np.").and_then(|rest| rest.strip_suffix(')')?.split_once('('));
    let member = typed.map_or(member, |(_, inner)| inner);
    let Some(inside) = ['\'', '"'].iter().find_map(|&quote| member.strip_prefix(quote)?.strip_suffix(quote)) else {
        return member.into();
    };
    if !inside.contains('\\') {
        return inside.into();
    }
    // Python's escapes are JSON's, but for that of the apostrophe.
    serde_json::from_str(member).unwrap_or_else(|_| inside.replace("\\'", "'").replace("\\\\", "\\")).into()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str) -> Option<String> {
        Some(members(text)?.into_iter().map(value).collect::<Vec<_>>().join("|"))
    }

    #[test]
    fn lists_are_read_as_programs_print_them() {
        for text in [
            "['a', 'b c']",
            r#"["\u0061","b c"]"#,
            "{'a', 'b c'}",
            "('a', 'b c')",
            "['a' 'b c']",
            "[a, b c]",
            r#"{a,"b c"}"#,
            r#"c("a", "b c")"#,
            "frozenset({'a', 'b c'})",
            "[np.str_('a'), np.str_('b c')]",
        ] {
            assert_eq!(read(text).as_deref(), Some("a|b c"), "{text}");
        }
        assert_eq!(["[]", "set()", "()"].map(read), [const { Some(String::new()) }; 3]);
        assert_eq!(read(r#"["O'Neill", 'a, b', (0, 1)]"#).as_deref(), Some("O'Neill|a, b|(0, 1)"));
        assert_eq!(["a", "(spare)", "kiln (big)", "[a] [b]", "['a]", "gpu[0]"].map(read), [const { None }; 6]);
    }
}
