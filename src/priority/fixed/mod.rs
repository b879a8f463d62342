//! The static tree.
