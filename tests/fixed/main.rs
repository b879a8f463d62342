//! The static interval, priority search and range trees.
#![cfg(not(loom))]

mod bed;
#[path = "../common/mod.rs"]
mod common;
mod costs;
mod genome;
mod inputs;
mod interval;
mod memory;
mod oracle;
mod pairs;
#[allow(dead_code, reason = "the tour tests their queries")]
#[path = "../../benches/support/textbook/trees.rs"]
mod textbook;

use common::{TestContext, for_each_context, workloads};

/// Checks that every back end lists the same ids in the same order.
fn assert_alike(mut answers: impl FnMut(TestContext<'_>) -> Vec<usize>) {
    let mut first = None;
    for_each_context(|context| {
        let answers = answers(context);
        assert!(*first.get_or_insert_with(|| answers.clone()) == answers);
    });
}
