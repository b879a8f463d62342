//! From bytes to text.

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// How the files begin that people mistake for CSV.
const SIGNATURES: [(&[u8], &str); 6] = [
    (b"PK\x03\x04", "a workbook or a zip archive; save the sheet as CSV"),
    (b"\xd0\xcf\x11\xe0", "an Excel workbook; save the sheet as CSV"),
    (b"\x1f\x8b", "compressed with gzip; unpack it first"),
    (b"%PDF", "a PDF, not CSV"),
    (b"\xff\xfe\0\0", "in UTF-32; save it as UTF-8"),
    (b"\0\0\xfe\xff", "in UTF-32; save it as UTF-8"),
];

/// The file's text, with every line ending in `\n`.
pub fn decode(
    bytes: &[u8],
    given: Option<&'static Encoding>,
    notes: &mut Vec<String>,
) -> Result<String, String> {
    if let Some((_, what)) = SIGNATURES.iter().find(|(start, _)| bytes.starts_with(start)) {
        return Err(format!("the file is {what}"));
    }
    let marked = Encoding::for_bom(bytes).map(|(encoding, _)| encoding);
    let text = match marked.or(given).or_else(|| unmarked_utf16(bytes)) {
        Some(encoding) => encoding.decode(bytes).0.into_owned(),
        None => String::from_utf8(bytes.to_vec()).unwrap_or_else(|_| {
            // Digits and separators are the same in every code page, so only names can suffer.
            notes.push("not UTF-8: names are read as windows-1252 (see --encoding)".into());
            WINDOWS_1252.decode(bytes).0.into_owned()
        }),
    };
    let is_binary = |c: &char| c.is_ascii_control() && !"\0\t\n\r\x1b".contains(*c);
    if text.chars().take(4096).filter(is_binary).count() > 32 {
        return Err("the file is not text".into());
    }
    // DOS ends a file with a control-Z.
    let text = text.trim_end_matches('\x1a');
    Ok(text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n"))
}

/// In UTF-16 each digit and separator has a zero byte, always on the same side.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let units = bytes[..bytes.len().min(4096)].as_chunks::<2>().0;
    let zeros = |side: usize| units.iter().filter(|unit| unit[side] == 0).count();
    let prevails = |side: usize| zeros(side) > units.len() / 4 && zeros(side) > 4 * zeros(1 - side);
    [UTF_16BE, UTF_16LE].into_iter().enumerate().find(|&(side, _)| prevails(side)).map(|x| x.1)
}
