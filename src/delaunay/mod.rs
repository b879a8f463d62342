//! Delaunay triangulation.
