//! The queries around one point, or in one box, of every k-d tree.

mod buffer;
pub(super) mod candidates;
pub(super) mod domain;
pub(super) mod few;
mod many;
mod nearest;
pub(super) mod question;
pub(super) mod radius;
mod scan;
mod search;
mod walk;
mod window;
mod within;

pub use buffer::NeighborBuffer;
pub(super) use search::Everything;
pub use search::{Neighbor, Search};
pub use window::InBox;
pub use within::Within;
