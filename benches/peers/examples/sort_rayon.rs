//! One call of rayon's unstable sort, for `run rebuild`.

use rayon::slice::ParallelSliceMut;

fn main() {
    let n = std::env::args().count() as u64 * 1000;
    let mut keys: Vec<u64> = (0..n).map(|i| i * 7919 % n).collect();
    keys.par_sort_unstable();
    println!("{}", keys[1]);
}
