//! The zip archive that an `.xlsx` or `.ods` workbook is, measured before anything in it is parsed.

use std::io::{BufRead, BufReader, Cursor, Read};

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
