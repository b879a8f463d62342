//! Top-down augmented trees.
