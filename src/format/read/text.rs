//! From bytes to text, however it was saved.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::format::error::excerpt;
use crate::format::warning::Warnings;
use crate::format::{Error, Place};

pub(super) fn decode<'a>(body: &'a [u8], label: Option<&str>, warnings: &mut Warnings) -> Result<Cow<'a, str>, Error> {
    let unknown =
        |label| Error::invalid(format!("unknown encoding {:?}; use a name such as windows-1250", excerpt(label)));
    let named = label.map(|label| Encoding::for_label(label.as_bytes()).ok_or_else(|| unknown(label))).transpose()?;
    let text = match (wide_encoding(body), named.or_else(|| declared_in_xml(body))) {
        (Some(Wide::Utf32 { big_endian }), _) => utf32(body, big_endian)?.into(),
        (Some(Wide::Utf16(encoding)), _) | (None, Some(encoding)) => match encoding.decode(body) {
            (text, _, false) => text,
            (text, encoding, true) => {
                return Err(undecodable(encoding.name(), text.split('\u{fffd}').next().unwrap_or_default().as_bytes()));
            }
        },
        (None, None) => utf8_or_code_page(body, warnings)?,
    };
    // Byte-order marks pile up when files pass through several programs, and some leave padding at the end.
    fn trim(text: &str) -> &str {
        let text = text.trim_start_matches('\u{feff}').trim_end_matches(['\0', '\u{1a}']);
        // Text pasted from Markdown keeps its fence. The first line end stays, for the sake of line numbers.
        let fenced = text.strip_prefix("```").and_then(|rest| rest.trim_end().strip_suffix("```"));
        fenced.map_or(text, |inside| inside.trim_start_matches(|c| c != '\n'))
    }
    let text = match text {
        Cow::Borrowed(text) => trim(text).into(),
        Cow::Owned(text) => Cow::Owned(trim(&text).to_owned()),
    };
    if text.as_bytes().contains(&0) {
        return Err(Error::malformed("the body is binary; send text, or name its encoding with ?encoding="));
    }
    Ok(text)
}

/// The code page in a declaration such as `<?xml version="1.0" encoding="ISO-8859-1"?>`.
fn declared_in_xml(body: &[u8]) -> Option<&'static Encoding> {
    let declaration = body.strip_prefix(b"<?xml")?.split(|&byte| byte == b'>').next()?;
    let (_, rest) = str::from_utf8(declaration).ok()?.split_once("encoding")?;
    let label = rest.split(['"', '\'']).nth(1)?;
    // An editor that saves in another encoding leaves the declaration as it was.
    Encoding::for_label(label.as_bytes()).filter(|encoding| encoding.is_single_byte() && str::from_utf8(body).is_err())
}

enum Wide {
    Utf16(&'static Encoding),
    Utf32 { big_endian: bool },
}

/// By the byte-order mark, or by the zero bytes that a first ASCII character has in these encodings.
fn wide_encoding(body: &[u8]) -> Option<Wide> {
    match body {
        [0xFF, 0xFE, 0, 0, ..] | [1..=255, 0, 0, 0, ..] => Some(Wide::Utf32 { big_endian: false }),
        [0, 0, 0xFE, 0xFF, ..] | [0, 0, 0, 1..=255, ..] => Some(Wide::Utf32 { big_endian: true }),
        [0xFF, 0xFE, ..] | [1..=255, 0, ..] => Some(Wide::Utf16(UTF_16LE)),
        [0xFE, 0xFF, ..] | [0, 1..=255, ..] => Some(Wide::Utf16(UTF_16BE)),
        _ => None,
    }
}

fn utf32(body: &[u8], big_endian: bool) -> Result<String, Error> {
    let (units, rest) = body.as_chunks::<4>();
    let character =
        |&unit| char::from_u32(if big_endian { u32::from_be_bytes(unit) } else { u32::from_le_bytes(unit) });
    let text = units.iter().map(character).collect::<Option<String>>();
    text.filter(|_| rest.is_empty()).ok_or_else(|| Error::malformed("the body is not valid UTF-32; save it as UTF-8"))
}

fn utf8_or_code_page<'a>(body: &'a [u8], warnings: &mut Warnings) -> Result<Cow<'a, str>, Error> {
    let valid = match str::from_utf8(body) {
        Ok(text) => return Ok(text.into()),
        Err(error) => &body[..error.valid_up_to()],
    };
    // Text in a code page is hardly ever valid UTF-8 by accident, so a mixture is damage.
    if body.utf8_chunks().any(|chunk| !chunk.valid().is_ascii()) {
        return Err(undecodable("UTF-8", valid));
    }
    let assumption = format!(
        "line {} is not UTF-8, so the body was read as windows-1252; if names look wrong, set ?encoding=",
        line_after(valid)
    );
    warnings.add("assumed_encoding", assumption);
    Ok(WINDOWS_1252.decode_without_bom_handling(body).0)
}

fn undecodable(encoding: &str, valid: &[u8]) -> Error {
    let detail =
        format!("this line is not valid {encoding}; save the file as UTF-8, or name its encoding with ?encoding=");
    Error::malformed(detail).at(Place::Line(line_after(valid)))
}

fn line_after(text: &[u8]) -> usize {
    1 + text.iter().filter(|&&byte| byte == b'\n').count()
}

/// The text with every line end as `\n`.
pub(super) fn with_plain_line_ends(text: Cow<'_, str>) -> Cow<'_, str> {
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n").into() } else { text }
}
