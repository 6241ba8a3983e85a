//! A form (`multipart/form-data`, RFC 7578), which brings an instance and its plans as files of their own.

use std::convert::Infallible;

use futures_util::{FutureExt, stream};

use crate::format::error::excerpt;
use crate::format::{Code, Error};

/// The headers of the first part are sought within this many bytes.
const OPENING: usize = 8 << 10;
/// A form may have this many parts, empty ones included.
const MOST_PARTS: usize = 16;

#[derive(Default)]
pub(super) struct Form {
    pub file: Option<Vec<u8>>,
    /// Beside a table, the rest of the request as JSON.
    pub fields: Option<Vec<u8>>,
    pub initial: Option<Vec<u8>>,
    pub solution: Option<Vec<u8>>,
}

/// The bytes before the first boundary, if the `Content-Type` is that of a form. Without them, its content shows that too.
#[cfg(feature = "service")]
pub(crate) fn preamble_length(body: &[u8], content_type: &str) -> Option<usize> {
    let delimiter = format!("--{}", multer::parse_boundary(content_type).ok()?);
    let is_preamble = |line: &&[u8]| line.trim_ascii_end() != delimiter.as_bytes();
    let length = body.split_inclusive(|&byte| byte == b'\n').take_while(is_preamble).map(<[u8]>::len).sum();
    (length < body.len()).then_some(length)
}

/// The boundary that a body starts with, if the headers of a form's part follow it.
fn boundary(body: &[u8]) -> Option<String> {
    let opening = body.strip_prefix(b"--")?;
    let opening = String::from_utf8_lossy(&opening[..opening.len().min(OPENING)]);
    let mut lines = opening.lines();
    let boundary = lines.next()?.trim_end();
    let is_disposition =
        |line: &str| line.to_lowercase().replace([' ', '\t'], "").starts_with("content-disposition:form-data");
    lines.take_while(|line| !line.is_empty()).any(is_disposition).then(|| boundary.into())
}

/// The parts of a body that is a form. An empty one, which a browser sends where no file was chosen, counts as none.
pub(super) fn read(body: &[u8]) -> Result<Option<Form>, Error> {
    let Some(boundary) = boundary(body) else { return Ok(None) };
    let broken = |cause: String| Error::malformed(format!("the form cannot be read ({cause}); send it again"));
    let whole = stream::iter([Ok::<_, Infallible>(body.to_vec())]);
    let parts =
        parts(multer::Multipart::new(whole, boundary)).now_or_never().ok_or_else(|| broken("it breaks off".into()))?;
    let mut form = Form::default();
    let parts = parts.map_err(|error| broken(excerpt(&error.to_string())))?;
    if parts.len() > MOST_PARTS {
        return Err(Error::invalid(format!("the form has more than {MOST_PARTS} parts; send one file and its plans")));
    }
    for (name, bytes) in parts.into_iter().filter(|(_, bytes)| !bytes.is_empty()) {
        let part = match name.as_str() {
            "file" => &mut form.file,
            "fields" => &mut form.fields,
            "initial" => &mut form.initial,
            "solution" => &mut form.solution,
            _ => {
                return Err(Error::unknown(
                    Code::UnknownField,
                    "part of the form",
                    &name,
                    ["file", "fields", "initial", "solution"],
                ));
            }
        };
        if part.replace(bytes).is_some() {
            return Err(Error::invalid(format!("the form has two parts called {name:?}; keep one")));
        }
    }
    if form.file.is_none() {
        return Err(Error::invalid(
            "the form's part \"file\" is missing or empty; send your jobs or your graph in that",
        ));
    }
    Ok(Some(form))
}

/// The first parts with their names: one more than a valid form can have.
async fn parts(mut form: multer::Multipart<'_>) -> multer::Result<Vec<(String, Vec<u8>)>> {
    let mut parts = Vec::new();
    while parts.len() <= MOST_PARTS
        && let Some(field) = form.next_field().await?
    {
        parts.push((field.name().unwrap_or_default().to_owned(), field.bytes().await?.into()));
    }
    Ok(parts)
}
