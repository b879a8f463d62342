//! The top-down k-d tree.
