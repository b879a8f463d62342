//! A scheduler of your own, on `std::thread::scope`: `cargo run --release --example scoped_threads`.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use writelight::{Context, Error, KdTree, Parallel, Plain};

/// Gives a fork a thread while one is to spare, and otherwise runs it in place.
struct Scoped {
    spare: AtomicUsize,
    started: AtomicUsize,
}

impl Parallel for Scoped {
    fn join<A: Send, B: Send>(
        &self,
        a: impl FnOnce() -> A + Send,
        b: impl FnOnce() -> B + Send,
    ) -> (A, B) {
        if self.spare.fetch_update(Relaxed, Relaxed, |spare| spare.checked_sub(1)).is_err() {
            return (a(), b());
        }
        self.started.fetch_add(1, Relaxed);
        std::thread::scope(|scope| {
            let thread = scope.spawn(|| (b(), self.spare.fetch_add(1, Relaxed)).0);
            (a(), thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
        })
    }
}

fn main() -> Result<(), Error> {
    let scheduler = Scoped { spare: 3.into(), started: 0.into() };
    let context = Context::new(Plain, &scheduler);

    let mut points: Vec<[i64; 2]> = (0..200_000).map(|i| [i * 7919 % 500, i / 500]).collect();
    writelight::sort_unstable_in(&mut points, context);
    assert!(points.is_sorted());

    let tree = KdTree::new_in(&points, context)?;
    let nearest = tree.nearest(&[-5, 77]).map(|neighbor| points[neighbor.id]);
    assert_eq!(nearest, Some([0, 77]));
    println!("sorted and indexed {} points; threads started: {:?}", tree.len(), scheduler.started);
    Ok(())
}
