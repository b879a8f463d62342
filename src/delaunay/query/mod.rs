//! What a finished triangulation answers. Nothing here writes, except to give Voronoi cells.

mod boundary;
mod corner;
mod diagram;
mod locate;
mod natural;
mod nearest;
mod stolen;
mod topology;
mod view;
mod voronoi;
mod weights;

pub(super) use self::boundary::Precision;
pub use self::diagram::Voronoi;
pub(super) use self::natural::natural;
pub(super) use self::nearest::nearest;
pub(super) use self::view::View;
pub(super) use self::weights::{blend, weigh};
