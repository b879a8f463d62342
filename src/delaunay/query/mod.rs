//! What a finished triangulation answers. Nothing here writes, except to a Voronoi cell.

mod boundary;
mod corner;
mod locate;
mod topology;
mod voronoi;
mod weights;
