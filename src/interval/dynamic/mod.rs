//! The dynamic tree.
