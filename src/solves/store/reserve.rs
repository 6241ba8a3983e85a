//! Disk space that is kept back, so that solves can be deleted from a full disk.
//!
//! Even a `DELETE` appends to SQLite's write-ahead log, and the log starts over only after a checkpoint, which may
//! have to lengthen the database. So the database may grow only while a file beside it holds the room for both, and
//! that file is emptied when the disk is full.

use std::fs::File;
use std::io::{self, BufWriter, Read, Seek, SeekFrom, Write};
use std::path::PathBuf;

/// One half is for a checkpoint, and the other for the log.
pub(super) const RESERVE_BYTES: u64 = 4 << 20;

pub(super) struct Reserve(pub PathBuf);

impl Reserve {
    /// Fills the reserve, and fails unless the disk would then have room to lengthen the database by `growth` bytes.
    pub async fn cover(&self, growth: u64) -> io::Result<()> {
        let needed = RESERVE_BYTES.max(growth + RESERVE_BYTES / 2);
        let held = self.0.metadata().map_or(0, |file| file.len());
        if held >= needed {
            return Ok(());
        }
        // Windows does not let a file that is opened to append be shortened.
        let mut file = File::options().create(true).write(true).truncate(false).open(&self.0)?;
        file.seek(SeekFrom::End(0))?;
        let filling = move || {
            // Merely setting the length would take no space.
            let filled = append_zeros(&file, needed - held);
            file.set_len(if filled.is_ok() { RESERVE_BYTES } else { held })?;
            filled
        };
        tokio::task::spawn_blocking(filling).await?
    }

    pub fn release(&self) {
        _ = File::options().write(true).truncate(true).open(&self.0);
    }
}

fn append_zeros(file: &File, count: u64) -> io::Result<()> {
    let mut writer = BufWriter::with_capacity(256 << 10, file);
    io::copy(&mut io::repeat(0).take(count), &mut writer)?;
    writer.flush()
}
