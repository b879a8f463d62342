//! The real concurrent code under loom: `RUSTFLAGS="--cfg loom" cargo test --release --test loom`.
#![cfg(loom)]

mod backend;
mod delaunay;
mod dynamic;
mod kd;
mod paper;
mod support;
mod user;
