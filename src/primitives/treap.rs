//! Treaps.
