//! The dynamic structures' items, found by handle.
