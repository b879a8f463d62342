//! The post-sorted layout (section 7.2), which the static augmented trees share: sorting, searching,
//! listing and totalling sorted arrays.
//!
//! A tree keeps its ids in one array of *slots*, and answers a query with [`Run`]s of them.
//! Listing, counting and summing are three ways to consume the same runs.
//!
//! The longer steps of a search are forced inline only in release builds, where that lets each be
//! compiled for one kind of bound. Elsewhere it would only slow the compiler.

mod cut;
mod directory;
mod entries;
mod hits;
mod input;
mod parts;
mod radix;
mod rank;
mod weights;

pub(crate) use crate::parts::keys::Cut;
pub(crate) use crate::primitives::lanes::LANES;
pub(crate) use cut::{leading, mask, prefetch_block};
pub(crate) use directory::Directory;
pub(crate) use entries::{sort_large, sort_small};
pub(crate) use hits::{Hits, Run};
pub(crate) use input::{Survey, survey};
pub(crate) use parts::{ByFirst, ByItself, Parts};
pub(crate) use radix::{Classify, MAX_CLASSES, Radix};
pub(crate) use rank::{Ranked, gather, rank};
pub(crate) use weights::Weights;
