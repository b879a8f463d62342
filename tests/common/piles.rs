//! Inputs in which many items are equal.

use super::{TestContext, cost_and_span};

/// Checks that piles take at most 1.5 times the writes and the span of `len` distinct items.
/// `build` is told, for each place in its input, which of the distinct items to put there.
pub fn assert_piles_cost_little(len: usize, build: impl Fn(&[usize], TestContext<'_>)) {
    let measure = |source: &dyn Fn(usize) -> usize| {
        let source: Vec<usize> = (0..len).map(source).collect();
        let (cost, span) = cost_and_span(|context| build(&source, context));
        [cost.writes, span]
    };
    let distinct = measure(&|at| at);
    let piles: [(&str, &dyn Fn(usize) -> usize); 4] = [
        ("the first half", &|at| if at < len / 2 { 0 } else { at }),
        ("all", &|_| 0),
        ("three piles", &|at| if at % 4 < 3 { at % 4 } else { at }),
        ("all but a few", &|at| if at % 5000 == 1 { at } else { 0 }),
    ];
    for (name, source) in piles {
        let costs = measure(source);
        println!("{name}: (writes, span) {costs:?}, against {distinct:?}");
        assert!((0..2).all(|k| 2 * costs[k] <= 3 * distinct[k]), "{name}");
    }
}
