//! The sorts beside std's and rayon's.

use peers::workloads::{self, Shape};
use peers::{Entry, Suite, entry};
use rayon::slice::ParallelSliceMut;

fn sorting<'a, T: Clone>(name: &'a str, keys: &'a [T], sort: fn(&mut [T])) -> Entry<'a> {
    entry(
        name,
        || keys.to_vec(),
        move |mut keys| {
            sort(&mut keys);
            keys
        },
    )
}

fn compare<T: Ord + Clone + Send + Sync>(suite: &Suite, input: &str, keys: impl Fn() -> Vec<T>) {
    let (unstable, stable) = (format!("unstable/{input}"), format!("stable-sort/{input}"));
    if !suite.wants(&unstable) && !suite.wants(&stable) {
        return;
    }
    let keys = keys();
    let entries = [
        sorting("writelight", &keys, writelight::sort_unstable),
        sorting("std", &keys, <[T]>::sort_unstable),
        sorting("rayon", &keys, <[T]>::par_sort_unstable),
    ];
    suite.contest(&unstable, keys.len(), &entries);
    let entries = [
        sorting("writelight", &keys, writelight::sort),
        sorting("std", &keys, <[T]>::sort),
        sorting("rayon", &keys, <[T]>::par_sort),
    ];
    suite.contest(&stable, keys.len(), &entries);
}

fn main() {
    let suite = Suite::from_args();
    for shape in Shape::ALL {
        compare(&suite, shape.name(), || workloads::keys(suite.n, shape, 1));
    }
    compare(&suite, "reversed", || {
        workloads::keys(suite.n, Shape::Sorted, 1).into_iter().rev().collect()
    });
    compare(&suite, "16-values", || {
        workloads::keys(suite.n, Shape::Uniform, 1).iter().map(|key| key >> 60).collect()
    });
    compare(&suite, "strings", || {
        workloads::keys(suite.n, Shape::Uniform, 1).iter().map(u64::to_string).collect()
    });
}
