//! The text of each point's row, kept beside the index so that a query reads only what it prints.
//!
//! The file has the index's checksum; a byte for the longitude's column, from 1, or 0 off the globe;
//! for each point, its line and where its text starts and ends, as three little-endian `u64`; and
//! then the texts.

use std::fs::File;
use std::io::{self, BufWriter, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use crate::Outcome;
use crate::reader::Table;

const HEADER: u64 = 5;
const ENTRY: u64 = 24;

pub fn path(index: &Path) -> PathBuf {
    let mut path = index.as_os_str().to_owned();
    path.push(".rows");
    path.into()
}

/// The last four bytes of the index. They tie the rows to it, should a build stop between the two.
fn checksum(index: &Path) -> io::Result<[u8; 4]> {
    let (mut file, mut checksum) = (File::open(index)?, [0; 4]);
    file.seek(SeekFrom::End(-4))?;
    file.read_exact(&mut checksum).map(|()| checksum)
}

pub fn save(table: &Table, index: &Path) -> Outcome {
    let write = || -> io::Result<()> {
        let lines: Vec<&str> = table.text.split('\n').collect();
        let mut file = BufWriter::new(File::create(path(index))?);
        file.write_all(&checksum(index)?)?;
        file.write_all(&[table.longitude.map_or(0, |axis| axis as u8 + 1)])?;
        let mut start = HEADER + ENTRY * table.lines.len() as u64;
        for &line in &table.lines {
            let end = start + lines[line - 1].len() as u64;
            file.write_all([line as u64, start, end].map(u64::to_le_bytes).as_flattened())?;
            start = end;
        }
        table.lines.iter().try_for_each(|line| file.write_all(lines[line - 1].as_bytes()))?;
        file.into_inner()?.sync_all()
    };
    Ok(write().map_err(|error| format!("{}: {error}", path(index).display()))?)
}

pub struct Rows {
    file: File,
    path: PathBuf,
    /// [`Table::longitude`]. In the index it is always first.
    pub longitude: Option<usize>,
}

impl Rows {
    pub fn open(index: &Path) -> Outcome<Self> {
        let (path, mut header) = (path(index), [0; HEADER as usize]);
        let mut file = File::open(&path).map_err(|error| format!("{}: {error}", path.display()))?;
        if file.read_exact(&mut header).is_err() || header[..4] != checksum(index)? {
            return Err(format!("{} is not this index's; build it again", path.display()).into());
        }
        Ok(Self { file, path, longitude: usize::from(header[4]).checked_sub(1) })
    }

    /// The line of point `id`, and its text, in which nothing can steer a terminal.
    pub fn get(&mut self, id: usize) -> Outcome<(u64, String)> {
        let mut read = || -> io::Result<(u64, Vec<u8>)> {
            let (mut entry, mut text) = ([[0; 8]; 3], Vec::new());
            self.file.seek(SeekFrom::Start(HEADER + ENTRY * id as u64))?;
            self.file.read_exact(entry.as_flattened_mut())?;
            let [line, start, end] = entry.map(u64::from_le_bytes);
            self.file.seek(SeekFrom::Start(start))?;
            let len = (&self.file).take(end.wrapping_sub(start)).read_to_end(&mut text)?;
            if start + len as u64 == end {
                Ok((line, text))
            } else {
                Err(io::ErrorKind::UnexpectedEof.into())
            }
        };
        let (line, text) = read().map_err(|error| format!("{}: {error}", self.path.display()))?;
        Ok((line, String::from_utf8_lossy(&text).replace(char::is_control, " ")))
    }
}
