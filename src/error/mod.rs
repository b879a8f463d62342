//! The one error type, and its wrapper for operations on files.

mod contents;
#[cfg(feature = "std")]
mod file;

use core::fmt;

pub use self::contents::Contents;
#[cfg(feature = "std")]
pub use self::file::FileError;

/// Why an operation was refused. A structure that was borrowed for it is unchanged.
///
/// ```
/// use writelight::{Error, KdTree};
///
/// let error = KdTree::new(&[[0.0, 1.0], [2.0, f64::NAN]]).unwrap_err();
/// assert!(matches!(error, Error::NotANumber { index: 1, .. }));
/// assert_eq!(error.index(), Some(1));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// An item holds NaN, or another key that is not equal to itself.
    #[non_exhaustive]
    NotANumber {
        /// The item's position in the input; 0 for a single insertion.
        index: usize,
    },
    /// A point has an infinite coordinate.
    #[non_exhaustive]
    Infinite {
        /// The item's position in the input; 0 for a single insertion.
        index: usize,
    },
    /// A coordinate is beyond ±10^150 in a k-d or box tree, or is an integer that `f64` does not
    /// hold exactly in a triangulation. The message gives both ranges, and the remedy for each.
    ///
    /// ```
    /// let message = writelight::KdTree::new(&[[1e200]]).unwrap_err().to_string();
    /// assert!(message.contains("1e150") && message.contains("scale"));
    /// let message = writelight::Delaunay::new(&[[u64::MAX, 0]]).unwrap_err().to_string();
    /// assert!(message.contains("2^53") && message.contains("subtract"));
    /// ```
    #[non_exhaustive]
    OutOfRange {
        /// The item's position in the input; 0 for a single insertion.
        index: usize,
    },
    /// A point is one that the metric does not [admit](crate::Metric::admits), such as a latitude
    /// beyond ±90.
    #[non_exhaustive]
    OutsideMetric {
        /// The point's position in the input, or in a changing tree's `iter`.
        index: usize,
    },
    /// An interval or a box ends before it starts.
    #[non_exhaustive]
    Reversed {
        /// The item's position in the input; 0 for a single insertion.
        index: usize,
    },
    /// An input that was declared sorted is not.
    #[non_exhaustive]
    Unsorted {
        /// The first item that belongs before its predecessor.
        index: usize,
    },
    /// An edge of a triangulation has an end that is past the last point.
    #[non_exhaustive]
    NoSuchPoint {
        /// The edge's position in the input.
        index: usize,
        /// That end.
        point: usize,
    },
    /// Two edges of a triangulation cross where there is no point.
    ///
    /// ```
    /// use writelight::{ConstrainedDelaunay, Error};
    ///
    /// let square = [[0, 0], [2, 0], [2, 2], [0, 2]];
    /// let error = ConstrainedDelaunay::new(&square, &[[0, 2], [0, 1], [1, 3]]).unwrap_err();
    /// assert!(matches!(error, Error::Crossing { index: 2, earlier: 0, .. }));
    /// ```
    #[non_exhaustive]
    Crossing {
        /// The position in the input of the first edge that crosses an earlier one.
        index: usize,
        /// That of the first edge that it crosses.
        earlier: usize,
    },
    /// An option has a value that it cannot take.
    #[non_exhaustive]
    InvalidParameter {
        /// The option's name.
        name: &'static str,
        /// The values that it can take.
        expected: &'static str,
    },
    /// There are more items than the structure's ids can number.
    #[non_exhaustive]
    TooManyItems {
        /// The most items that the structure holds.
        limit: usize,
    },
    /// An allocation failed.
    OutOfMemory,
    /// The bytes do not begin as this crate's files do.
    NotOurFile,
    /// A file's container, or the layout of its structure, is from a later release.
    #[non_exhaustive]
    NewerVersion {
        /// The file's version.
        found: u16,
        /// The newest that this release reads.
        newest: u16,
    },
    /// A file holds another structure than was asked for, or other types or dimensions.
    #[non_exhaustive]
    OtherContents {
        /// What the file holds.
        found: Contents,
        /// What was asked for.
        expected: Contents,
    },
    /// A file ends before all of it has been read.
    CutShort,
    /// A file fails a checksum, or does not hold a sound structure.
    #[non_exhaustive]
    Damaged {
        /// Where the damage showed.
        part: &'static str,
    },
    /// Borrowed bytes do not start where numbers can be read from them.
    #[non_exhaustive]
    Misaligned {
        /// What their address must be a multiple of.
        alignment: usize,
    },
}

impl Error {
    /// The position in the input of the item at fault, if one is. Of several, it is the first.
    pub fn index(&self) -> Option<usize> {
        match *self {
            Self::NotANumber { index }
            | Self::Infinite { index }
            | Self::OutOfRange { index }
            | Self::OutsideMetric { index }
            | Self::Reversed { index }
            | Self::NoSuchPoint { index, .. }
            | Self::Crossing { index, .. }
            | Self::Unsorted { index } => Some(index),
            _ => None,
        }
    }

    /// Refuses more than `limit` items.
    pub(crate) fn check_len(len: usize, limit: usize) -> Result<(), Self> {
        if len > limit {
            return Err(Self::TooManyItems { limit });
        }
        Ok(())
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NotANumber { index } => write!(f, "item {index} holds NaN"),
            Self::Infinite { index } => write!(f, "item {index} has an infinite coordinate"),
            Self::OutOfRange { index } => write!(
                f,
                "item {index} has a coordinate outside the supported range: for a k-d or box \
                 tree, scale the coordinates to within ±1e150; for a triangulation, subtract a \
                 common origin to bring integers within ±2^53, or round them to f64"
            ),
            Self::OutsideMetric { index } => write!(
                f,
                "item {index} lies where the metric cannot measure: on a globe, give the \
                 longitude first and a latitude within ±90"
            ),
            Self::Reversed { index } => write!(f, "item {index} ends before it starts"),
            Self::Unsorted { index } => write!(f, "item {index} is out of order"),
            Self::NoSuchPoint { index, point } => {
                write!(f, "edge {index} ends at point {point}, which is past the last")
            }
            Self::Crossing { index, earlier } => write!(
                f,
                "edges {earlier} and {index} cross: split both at a new point, or build with \
                 leave_out_crossings"
            ),
            Self::InvalidParameter { name, expected } => write!(f, "{name} must be {expected}"),
            Self::TooManyItems { limit } => {
                write!(f, "more than {limit} items: divide them among several structures")
            }
            Self::OutOfMemory => f.write_str("out of memory"),
            Self::NotOurFile => f.write_str("not a writelight file"),
            Self::NewerVersion { found, newest } => write!(
                f,
                "the file has a newer version, {found}, and this release reads up to {newest}: \
                 upgrade writelight"
            ),
            Self::OtherContents { found, expected } => {
                write!(f, "the file holds {found}, where {expected} was asked for")
            }
            Self::CutShort => f.write_str("the file is cut short"),
            Self::Damaged { part } => write!(f, "the file is damaged: wrong {part}"),
            Self::Misaligned { alignment } => {
                write!(f, "the bytes are misaligned: they must start at a multiple of {alignment}")
            }
        }
    }
}

impl core::error::Error for Error {}
