//! The parallel loops and flat building blocks that the structures are made of, for making yours.
//!
//! Where a loop is cut depends on its bounds and grain alone, so its results and counts are the same
//! on every scheduler. [`Array::tabulate`](crate::Array::tabulate) and
//! [`SliceMut::for_blocks`](crate::SliceMut::for_blocks) are the loops that write an array.
//!
//! ```
//! use writelight::primitives::{Permutation, filter, reduce, semisort};
//! use writelight::{Array, Context};
//!
//! let context = Context::default();
//! let order = Permutation::new(1000, 7);
//! let shuffled = Array::tabulate(1000, context, |at| order.get(at) as u32)?;
//! let sum = |block| shuffled.read(block).iter().sum::<u32>();
//! assert_eq!(reduce(context, 0..1000, 100, &sum, &|a, b| a + b), 499_500);
//!
//! let by_last_digit = |at| Some(*shuffled.get(at)).filter(|&n| n < 30).map(|n| (n % 10, n));
//! let pairs = filter(1000, context, by_last_digit)?;
//! let groups = semisort(pairs.as_slice(), 10, context)?;
//! assert_eq!(groups.values().read(groups.range(4)).iter().sum::<u32>(), 4 + 14 + 24);
//! # Ok::<(), writelight::Error>(())
//! ```

pub(crate) mod distribute;
pub(crate) mod expand;
pub(crate) mod filter;
pub(crate) mod histogram;
pub(crate) mod lanes;
pub(crate) mod perfect;
pub(crate) mod random;
pub(crate) mod routes;
pub(crate) mod scan;
pub(crate) mod select;
pub(crate) mod semisort;

pub use self::filter::filter;
pub use self::random::Permutation;
pub use self::scan::scan;
pub use self::semisort::{Groups, semisort};
pub use crate::backend::fork::{for_blocks, reduce, reduce_with, try_for_blocks};
