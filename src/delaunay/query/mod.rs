//! What a finished triangulation answers. Nothing here writes, except to give Voronoi cells.

mod boundary;
mod corner;
mod locate;
mod nearest;
mod topology;
mod view;
mod voronoi;
mod weights;

pub(super) use self::nearest::nearest;
pub(super) use self::view::View;
