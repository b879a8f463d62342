//! Both ways of tracing against a search with marks, on graphs deep enough to outgrow their stacks.
#![no_main]

#[path = "../../tests/tracing/oracle.rs"]
mod oracle;

use libfuzzer_sys::fuzz_target;
use oracle::{Graph, comb};
use writelight::{Context, Plain, Sequential};

fuzz_target!(|input: (u8, u8, Vec<u16>, Vec<(u16, u16)>)| {
    let (depth, extra, hidden, arcs) = input;
    let len = 3 * u32::from(depth) + u32::from(extra) + 1;
    let (early, late) = arcs.split_at(arcs.len() / 2);
    let widen = |&(a, b): &(u16, u16)| (u32::from(a), u32::from(b));
    let arcs = early.iter().map(widen).chain(comb(depth.into())).chain(late.iter().map(widen));
    let graph = Graph::new(len, arcs, Plain);
    let visible = graph.reachable(|vertex| hidden.iter().all(|&at| u32::from(at) % len != vertex));
    graph.check(&visible, Context::new(Plain, Sequential));
});
