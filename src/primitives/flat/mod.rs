//! What the static augmented trees share: searching, listing and totalling flat arrays.
//!
//! A tree keeps its ids in one array of *slots*, and answers a query with [`Run`]s of them.
//! Listing, counting and summing are three ways to consume the same runs.
//!
//! The longer steps of a search are forced inline only in release builds, where that lets each be
//! compiled for one kind of bound. Elsewhere it would only slow the compiler.

mod cut;
mod directory;
mod hits;
mod input;
mod radix;
mod weights;

pub(crate) use super::lanes::LANES;
pub(crate) use cut::{Cut, leading, mask, prefetch_block};
pub(crate) use directory::Directory;
pub(crate) use hits::{Hits, Run};
pub(crate) use input::{as_one_task, gather_y, ranked, survey};
pub(crate) use radix::{Classify, MAX_CLASSES, Radix};
pub(crate) use weights::Weights;
