//! Flat arrays.
