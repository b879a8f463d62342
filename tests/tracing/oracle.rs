//! An explicit DAG, and a search of it that marks what it has visited.

use writelight::incremental::{Dag, trace, trace_reduce_in};
use writelight::{Array, Backend, Memory};

/// Arcs lead from lower vertices to higher ones, and vertex 0 is the root.
pub struct Graph<M: Memory> {
    arcs: [Array<Vec<u32>, M>; 2],
}

impl<M: Memory + Copy> Graph<M> {
    /// Loops and repeats among `arcs` are left out. Their order sets the priorities.
    pub fn new(len: u32, arcs: impl IntoIterator<Item = (u32, u32)>, memory: M) -> Self {
        let mut lists = [(); 2].map(|()| vec![Vec::new(); len as usize]);
        for (a, b) in arcs {
            let (tail, head) = ((a % len).min(b % len), (a % len).max(b % len));
            if tail != head && !lists[1][head as usize].contains(&tail) {
                lists[0][tail as usize].push(head);
                lists[1][head as usize].push(tail);
            }
        }
        let store = |lists: Vec<Vec<u32>>| {
            let mut array = Array::with_capacity(lists.len(), memory).unwrap();
            lists.into_iter().for_each(|list| array.push(list).unwrap());
            array
        };
        Self { arcs: lists.map(store) }
    }

    /// The vertices that the root reaches through `allowed` ones: a traceable predicate.
    pub fn reachable(&self, allowed: impl Fn(u32) -> bool) -> Vec<bool> {
        let mut marks = vec![false; self.arcs[0].len()];
        let mut stack = vec![0];
        while let Some(vertex) = stack.pop() {
            if allowed(vertex) && !std::mem::replace(&mut marks[vertex as usize], true) {
                stack.extend(self.arcs[0].get(vertex as usize));
            }
        }
        marks
    }

    /// Checks that both searches find each `visible` sink once, and in the same order.
    pub fn check(&self, visible: &[bool], context: impl Backend) {
        let is_visible = |vertex: u32| visible[vertex as usize];
        let mut found: Vec<u32> = trace(self, 0, is_visible).collect();
        let append = |mut first: Vec<u32>, second: Vec<u32>| {
            first.extend(second);
            first
        };
        let forked = trace_reduce_in(self, 0, is_visible, |sink| vec![sink], append, context);
        assert_eq!(forked.as_ref(), Some(&found).filter(|found| !found.is_empty()));
        found.sort_unstable();
        let is_sink = |vertex: u32| self.arcs[0].get(vertex as usize).is_empty();
        let sinks = (0..visible.len() as u32).filter(|&v| is_visible(v) && is_sink(v));
        assert_eq!(found, sinks.collect::<Vec<_>>());
    }
}

impl<M: Memory + Copy> Dag for Graph<M> {
    type Vertex = u32;

    fn successors(&self, vertex: u32) -> impl Iterator<Item = u32> {
        self.arcs[0].get(vertex as usize).iter().copied()
    }

    fn predecessors(&self, vertex: u32) -> impl Iterator<Item = u32> {
        self.arcs[1].get(vertex as usize).iter().copied()
    }
}

/// A path of `len` vertices with a sink on either side of each. Whichever way a search turns, its
/// stack grows with the path. It has `3 * len` vertices.
pub fn comb(len: u32) -> impl Iterator<Item = (u32, u32)> {
    (0..len).flat_map(move |at| {
        let next = if at + 1 < len { at + 1 } else { at };
        [(at, len + at), (at, next), (at, 2 * len + at)]
    })
}
