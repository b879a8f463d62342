//! The one error type.

use core::fmt;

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
}

impl Error {
    /// The position in the input of the item at fault, if one is. Of several, it is the first.
    pub fn index(&self) -> Option<usize> {
        match *self {
            Self::NotANumber { index }
            | Self::Infinite { index }
            | Self::OutOfRange { index }
            | Self::Reversed { index }
            | Self::Unsorted { index } => Some(index),
            Self::InvalidParameter { .. } | Self::TooManyItems { .. } | Self::OutOfMemory => None,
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
            Self::Reversed { index } => write!(f, "item {index} ends before it starts"),
            Self::Unsorted { index } => write!(f, "item {index} is out of order"),
            Self::InvalidParameter { name, expected } => write!(f, "{name} must be {expected}"),
            Self::TooManyItems { limit } => {
                write!(f, "more than {limit} items: divide them among several structures")
            }
            Self::OutOfMemory => f.write_str("out of memory"),
        }
    }
}

impl core::error::Error for Error {}
