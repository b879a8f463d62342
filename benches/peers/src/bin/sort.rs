//! The sorts beside std's, rayon's and voracious_radix_sort's.

use peers::workloads::{self, Shape};
use peers::{Entry, Suite, entry};
use rayon::slice::ParallelSliceMut;
use voracious_radix_sort::RadixSort;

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

/// `radix` is a further unstable sort, for keys that have one.
fn compare<T: Ord + Clone + Send + Sync>(
    suite: &Suite,
    input: &str,
    radix: Option<fn(&mut [T])>,
    keys: impl Fn() -> Vec<T>,
) {
    let (unstable, stable) = (format!("unstable/{input}"), format!("stable-sort/{input}"));
    if !suite.wants(&unstable) && !suite.wants(&stable) {
        return;
    }
    let keys = keys();
    let mut entries = vec![
        sorting("writelight", &keys, writelight::sort_unstable),
        sorting("std", &keys, <[T]>::sort_unstable),
        sorting("rayon", &keys, <[T]>::par_sort_unstable),
    ];
    entries.extend(radix.map(|sort| sorting("voracious", &keys, sort)));
    suite.contest(&unstable, keys.len(), &entries);
    let entries = [
        sorting("writelight", &keys, writelight::sort),
        sorting("std", &keys, <[T]>::sort),
        sorting("rayon", &keys, <[T]>::par_sort),
    ];
    suite.contest(&stable, keys.len(), &entries);
}

fn voracious(keys: &mut [u64]) {
    match rayon::current_num_threads() {
        1 => keys.voracious_sort(),
        // Below 2 × 10^6 keys, this calls rayon's sort.
        threads => keys.voracious_mt_sort(threads),
    }
}

fn main() {
    let suite = Suite::from_args();
    let integers =
        |input, keys: &dyn Fn() -> Vec<u64>| compare(&suite, input, Some(voracious), keys);
    let keys = |shape| workloads::keys(suite.n, shape, 1);
    let mapped = |map: fn(u64) -> u64| keys(Shape::Uniform).into_iter().map(map).collect();
    for shape in Shape::ALL {
        integers(shape.name(), &|| keys(shape));
    }
    integers("reversed", &|| keys(Shape::Sorted).into_iter().rev().collect());
    integers("16-values", &|| mapped(|key| key >> 60));
    integers("all-magnitudes", &|| mapped(|key| key >> (key % 61)));
    integers("zipf", &|| mapped(|key| u64::MAX / key.max(1)));
    integers("mostly-one", &|| mapped(|key| if (key >> 16) % 20 == 0 { key } else { 1 << 63 }));
    integers("3000-values", &|| {
        mapped(|key| ((key >> 16) % 3000).wrapping_mul(0x2545_f491_4f6c_dd1d))
    });
    compare(&suite, "strings", None, || keys(Shape::Uniform).iter().map(u64::to_string).collect());
}
