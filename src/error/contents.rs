//! What a file holds, by the codes of its header.

use core::fmt;

/// The structures, in the order of their codes, from 1.
const KINDS: [&str; 7] = [
    "KdTree",
    "BoxTree",
    "Delaunay",
    "IntervalTree",
    "PriorityTree",
    "RangeTree",
    "ConstrainedDelaunay",
];

/// A structure, with its types of number and its dimension. Print it to see them.
///
/// ```
/// use writelight::{Error, PriorityTree};
///
/// let mut file = Vec::new();
/// PriorityTree::new(&[(1u8, 0.5f32)])?.write_to(&mut file)?;
/// let error = PriorityTree::<u8, f64>::read_from(&file[..]).unwrap_err();
/// let Some(Error::OtherContents { found, .. }) = error.refusal() else { panic!() };
/// assert_eq!(found.to_string(), "PriorityTree of u8, f32");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Contents {
    pub(crate) kind: u16,
    /// 0 for none; else a sort of number in the high half, and log₂ of its bytes in the low.
    pub(crate) types: [u8; 4],
    /// 0 if the structure has none.
    pub(crate) dimension: u32,
}

impl fmt::Display for Contents {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match KINDS.get(usize::from(self.kind).wrapping_sub(1)) {
            Some(name) => f.write_str(name)?,
            None => write!(f, "structure number {} (from a newer release)", self.kind)?,
        }
        for (at, &code) in self.types.iter().enumerate().filter(|(_, code)| **code != 0) {
            let sort = ['?', 'u', 'i', 'f'].get(usize::from(code >> 4)).unwrap_or(&'?');
            write!(f, "{} {sort}{}", if at == 0 { " of" } else { "," }, 8u32 << (code & 15))?;
        }
        if self.dimension > 0 { write!(f, " × {}", self.dimension) } else { Ok(()) }
    }
}

impl fmt::Debug for Contents {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
