//! What a finished triangulation answers. Nothing here writes, except to a Voronoi cell.

mod locate;
mod topology;
mod voronoi;
