//! The zip archive that an `.xlsx` or `.ods` workbook is, measured before anything in it is parsed.

use std::io::{BufRead, BufReader, Cursor, Read};

use quick_xml::XmlVersion;
use quick_xml::events::{BytesStart, Event};
use quick_xml::name::QName;
use zip::ZipArchive;

use super::grid::damaged;
use crate::format::{Error, Room, limits};

/// What calamine may keep of each byte of a part.
const BYTES_PER_BYTE: usize = 4;
/// What it keeps for each tag among the styles, besides a copy of a font's name or of a number format.
const BYTES_PER_STYLE_TAG: usize = 400;

pub(super) struct Package<'a>(ZipArchive<Cursor<&'a [u8]>>);

impl<'a> Package<'a> {
    /// Refuses an archive that unpacks past the limit, whatever sizes it declares.
    pub fn measure(body: &'a [u8], room: Room) -> Result<Self, Error> {
        let mut archive = ZipArchive::new(Cursor::new(body)).map_err(damaged)?;
        let mut sizes = Vec::new();
        let mut total = 0usize;
        for part in 0..archive.len() {
            let size = archive.by_index_raw(part).map_err(damaged)?.size();
            total = total.saturating_add(size.try_into().unwrap_or(usize::MAX));
            limits::BODY.admit(total)?;
            sizes.push(size);
        }
        room(BYTES_PER_BYTE * total)?;
        for (part, declared) in sizes.into_iter().enumerate() {
            let part = archive.by_index(part).map_err(damaged)?;
            let holds_styles = part.name_raw().to_ascii_lowercase().ends_with(b"styles.xml");
            let mut part = part.take(declared + 1);
            if holds_styles {
                let bytes = bytes_for_styles(&mut part).map_err(damaged)?;
                limits::BODY.admit(bytes / BYTES_PER_BYTE)?;
                room(bytes)?;
            }
            std::io::copy(&mut part, &mut std::io::sink()).map_err(damaged)?;
            if part.limit() == 0 {
                return Err(damaged("a part is longer than it declares"));
            }
        }
        Ok(Self(archive))
    }

    pub fn has(&self, part: &str) -> bool {
        self.0.index_for_name(part).is_some()
    }

    pub fn open(&mut self, part: &str) -> Result<impl BufRead, Error> {
        self.0.by_name(part).map(BufReader::new).map_err(damaged)
    }

    /// Calls `visit` with each element of a part, if the archive has that. Capitals do not matter in its name.
    pub fn each_element(&mut self, part: &str, mut visit: impl FnMut(&BytesStart)) -> Result<(), Error> {
        let is_it = |&at: &usize| {
            self.0
                .name_for_index(at)
                .is_some_and(|name| name.is_ok_and(|name| name.replace('\\', "/").eq_ignore_ascii_case(part)))
        };
        let Some(at) = self.0.index_for_name(part).or_else(|| (0..self.0.len()).find(is_it)) else { return Ok(()) };
        let mut xml = quick_xml::Reader::from_reader(BufReader::new(self.0.by_index(at).map_err(damaged)?));
        xml.config_mut().check_end_names = false;
        let mut buffer = Vec::new();
        loop {
            buffer.clear();
            match xml.read_event_into(&mut buffer).map_err(damaged)? {
                Event::Start(element) | Event::Empty(element) => visit(&element),
                Event::Eof => return Ok(()),
                _ => {}
            }
        }
    }
}

/// The attribute with this name. If that has no prefix, the attribute may have any.
pub(super) fn attribute(element: &BytesStart, name: &str) -> Option<String> {
    let mut attributes = element.attributes();
    let is_it = |key: QName| key.as_ref() == name || key.local_name().as_ref() == name;
    let found = attributes.with_checks(false).flatten().find(|attribute| is_it(attribute.key))?;
    Some(found.normalized_value(XmlVersion::Implicit1_0).ok()?.into_owned())
}

fn bytes_for_styles(styles: impl Read) -> std::io::Result<usize> {
    let mut tags = 0usize;
    let mut longest = 0;
    for tag in BufReader::new(styles).split(b'<') {
        tags += 1;
        longest = longest.max(tag?.len());
    }
    Ok(tags.saturating_mul(BYTES_PER_STYLE_TAG + longest))
}
