//! Sequences of updates among degenerate points, against the exact checker and a fresh mesh.
#![no_main]

#[path = "../../tests/delaunay/changes.rs"]
mod changes;
#[path = "../../tests/delaunay/oracle.rs"]
mod oracle;
mod plane;

use writelight::Context;

libfuzzer_sys::fuzz_target!(|input: ([changes::Step; 24], plane::Plane)| {
    let (steps, pool) = (input.0, input.1.points());
    if let Some(last) = pool.last() {
        let mut model = changes::Model::new(Context::default());
        // A fault stays in the mesh, so one check at the end finds most, at a twentieth of the cost.
        steps.into_iter().take(2 * pool.len()).for_each(|step| model.apply(step, &pool));
        model.check(&[[pool[0][0], last[1]]]);
    }
});
