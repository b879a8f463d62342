//! Semisort.
