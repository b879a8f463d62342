//! The paper's own algorithms, and the cell that they write through.
#![cfg(not(loom))]

mod cell;
#[path = "../common/mod.rs"]
mod common;
mod delaunay;
#[path = "../delaunay/inputs.rs"]
mod inputs;
#[path = "../delaunay/oracle.rs"]
mod oracle;
mod sort;

use common::{Random, workloads};
