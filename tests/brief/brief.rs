//! Small inputs of many types, and the parts that need no large input.

mod backends;
mod cell;
#[path = "../common/mod.rs"]
mod common;
mod fickle;
mod fixed;
mod integers;
mod kd;
mod layers;
mod primitives;
mod promises;
mod sort;
mod store;
#[path = "../tracing/mod.rs"]
mod tracing;
