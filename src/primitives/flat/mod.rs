//! What the static augmented trees share: searching, listing and totalling flat arrays.
//!
//! A tree keeps its ids in one array of *slots*, and answers a query with [`Run`]s of them.
//! Listing, counting and summing are three ways to consume the same runs.

mod cut;
mod directory;
mod hits;
mod input;
mod radix;
mod weights;

pub(crate) use cut::{Cut, LANES, leading, mask};
pub(crate) use directory::Directory;
pub(crate) use hits::{Hits, Run};
pub(crate) use input::{ranked, survey};
pub(crate) use radix::{Classify, MAX_CLASSES, Radix};
pub(crate) use weights::Weights;
