//! DAG tracing against a search that marks vertices.

mod oracle;

use crate::common::{self, Random, Rig, check, cost_and_span, for_each_context, on_small_stack};
use oracle::{Graph, comb};
use writelight::incremental::{Dag, trace, trace_reduce_in};

/// A square grid whose arcs lead right and down, so that exponentially many paths cross it.
fn grid(side: u32) -> impl Iterator<Item = (u32, u32)> {
    (0..side * side).flat_map(move |at| {
        let right = (at % side + 1 < side).then_some((at, at + 1));
        right.into_iter().chain((at / side + 1 < side).then_some((at, at + side)))
    })
}

#[test]
fn small_graphs_match_the_oracle() {
    fn property(len: u8, arcs: Vec<(u32, u32)>, hidden: u64) {
        for_each_context(|context| {
            let graph = Graph::new(u32::from(len % 32) + 1, arcs.iter().copied(), context);
            graph.check(&graph.reachable(|vertex| hidden >> (2 * vertex) & 3 != 1), context);
        });
    }
    check(300, 100, property as fn(_, _, _));
}

#[test]
fn graphs_that_outgrow_the_stack_match_the_oracle() {
    for seed in 0..40 {
        let mut random = Random::new(seed);
        let len = 20 + 15 * seed as u32;
        let mut arcs: Vec<(u32, u32)> = comb(len).collect();
        for _ in 0..len {
            let tail = random.below(len as usize) as u32;
            arcs.push((tail, tail + [2, 3, len + 1, 2 * len - 1][random.below(4)]));
        }
        random.shuffle(&mut arcs);
        let hidden: Vec<bool> = (0..3 * len).map(|_| random.below(40) == 0).collect();
        for_each_context(|context| {
            let graph = Graph::new(3 * len, arcs.iter().copied(), context);
            graph.check(&graph.reachable(|vertex| !hidden[vertex as usize]), context);
        });
    }
}

#[test]
fn degrees_on_both_sides_of_every_buffer_match_the_oracle() {
    for degree in [1, 7, 8, 9, 16, 17, 63, 64, 65, 96, 97, 1000] {
        for_each_context(|context| {
            let star = Graph::new(degree + 1, (1..=degree).map(|sink| (0, sink)), context);
            star.check(&star.reachable(|_| true), context);
            let arcs = (1..=degree).flat_map(|middle| [(0, middle), (middle, degree + 1)]);
            let spindle = Graph::new(degree + 2, arcs, context);
            spindle.check(&spindle.reachable(|vertex| vertex != 1), context);
        });
    }
}

#[test]
fn deep_graphs_fit_a_small_stack() {
    let (len, rig) = (100_000, Rig::default());
    let path = Graph::new(len, (1..len).map(|head| (head - 1, head)), rig.sequential());
    let comb = Graph::new(3 * len, comb(len), rig.sequential());
    for graph in [path, comb] {
        let visible = graph.reachable(|_| true);
        on_small_stack(|| graph.check(&visible, rig.sequential()));
        on_small_stack(|| graph.check(&visible, rig.parallel()));
    }
}

#[test]
fn reads_follow_the_visible_vertices_and_nothing_is_written() {
    let rig = Rig::default();
    let graph = Graph::new(300 * 300, grid(300), rig.sequential());
    for band in [1, 10, 300] {
        let visible = |vertex: u32| (vertex / 300).abs_diff(vertex % 300) <= band;
        let count = (0..300 * 300).filter(|&vertex| visible(vertex)).count() as u64;
        rig.memory.reset();
        assert!(trace(&graph, 0, visible).eq([300 * 300 - 1]));
        assert_eq!(
            trace_reduce_in(&graph, 0, visible, |_| 1, |a, b| a + b, rig.parallel()),
            Some(1)
        );
        // Each of the two searches looks at a few lists, of three words, for each vertex.
        assert!(rig.memory.cost().reads <= 2 * 6 * 3 * count, "{:?}", rig.memory.cost());
        assert_eq!(rig.memory.cost().writes, 0);
    }
}

#[test]
fn tracing_allocates_nothing() {
    let counts = common::refuse_each_allocation(4096, |context, refusal| {
        let graph = Graph::new(100 * 100, grid(100), context);
        let sinks = refusal.during(|| {
            let forked = trace_reduce_in(&graph, 0, |_| true, |_| 1, |a, b| a + b, context);
            (trace(&graph, 0, |_| true).count(), forked)
        });
        assert_eq!(sinks, (1, Some(1)));
        Ok(())
    });
    assert_eq!(counts, [0, 0]);
}

#[test]
fn the_span_follows_the_depth() {
    let span = |depth: u32| {
        let len = (2 << depth) - 1;
        let (cost, span) = cost_and_span(|context| {
            let tree = Graph::new(len, (1..len).map(|at| ((at - 1) / 2, at)), context);
            let leaves = trace_reduce_in(&tree, 0, |_| true, |_| 1, |a, b| a + b, context);
            assert_eq!(leaves, Some(1 << depth));
        });
        // The writes are those that built the tree, one after another.
        span - cost.writes
    };
    assert!(span(14) <= 2 * span(7), "{} against {}", span(14), span(7));
}

/// The numbers below 40, each leading to its multiples by 2 and by 3.
struct Multiples;

impl Dag for Multiples {
    type Vertex = u32;

    fn successors(&self, vertex: u32) -> impl Iterator<Item = u32> {
        [2 * vertex, 3 * vertex].into_iter().filter(|&multiple| multiple < 40)
    }

    fn predecessors(&self, vertex: u32) -> impl Iterator<Item = u32> {
        [2, 3].into_iter().filter(move |&by| vertex.is_multiple_of(by)).map(move |by| vertex / by)
    }

    fn is_output(&self, vertex: u32) -> bool {
        vertex.is_multiple_of(6)
    }
}

#[test]
fn several_sources_share_out_the_outputs_that_the_graph_chooses() {
    let sources = (1..40).filter(|&vertex| Multiples.predecessors(vertex).next().is_none());
    let mut found: Vec<u32> = sources.flat_map(|root| trace(&Multiples, root, |_| true)).collect();
    found.sort_unstable();
    assert_eq!(found, [6, 12, 18, 24, 30, 36]);
    let sum =
        trace_reduce_in(&Multiples, 1, |_| true, |v| v, |a, b| a + b, Rig::default().parallel());
    assert_eq!(sum, Some(6 + 12 + 18 + 24 + 36));
}

#[test]
fn the_iterator_is_lazy_fused_and_can_be_cloned() {
    let rig = Rig::default();
    let graph = Graph::new(3000, comb(1000), rig.sequential());
    rig.memory.reset();
    let mut sinks = trace(&graph, 0, |_| true);
    assert!(sinks.next().is_some() && rig.memory.cost().reads < 100);
    assert_eq!(sinks.size_hint(), (0, None));
    sinks.nth(1200);
    assert!(sinks.clone().eq(sinks.by_ref()));
    assert_eq!((sinks.next(), sinks.size_hint()), (None, (0, Some(0))));
    assert_eq!(trace(&graph, 0, |vertex| vertex != 0).next(), None);
}

#[test]
fn doubling_rounds_cover_the_items_and_know_their_number() {
    use writelight::incremental::PrefixDoubling;

    assert!(PrefixDoubling::new(1024).eq([0..103, 103..206, 206..412, 412..824, 824..1024]));
    for (initial, len) in (0..20).flat_map(|initial| (0..70).map(move |len| (initial, len))) {
        let (mut rounds, mut done) = (PrefixDoubling::starting_with(initial, len), 0);
        for left in (0..rounds.len()).rev() {
            let end = len.min(if done == 0 { initial.max(1) } else { 2 * done });
            assert_eq!((rounds.next(), rounds.len()), (Some(done..end), left));
            done = end;
        }
        assert_eq!((done, rounds.next()), (len, None));
    }
}
