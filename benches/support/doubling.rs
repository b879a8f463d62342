//! The cost of an insertion, as a mean over a whole doubling of the size.
//!
//! A tree's cost per item so far jumps at each large rebuild and sinks until the next, and so does
//! the cost of going from n to 2n. No one n is typical. So a structure grows from empty to n, and
//! its cost per item so far is averaged over sizes from n / 2 to n, in equal ratios.

/// The sizes in one doubling. Each is 4.4% more than the last.
const LAPS: usize = 16;

/// The size that is `steps` before `n`.
fn size(n: usize, steps: usize) -> usize {
    (n as f64 * (-(steps as f64) / LAPS as f64).exp2()) as usize
}

/// Hands `insert` all the items, in runs that grow in that ratio, and calls `lap` at each size of
/// the last doubling.
pub fn grow<T, E>(
    items: &[T],
    mut insert: impl FnMut(&[T]) -> Result<(), E>,
    mut lap: impl FnMut(),
) -> Result<(), E> {
    let n = items.len();
    for steps in (0..LAPS * (n.max(1).ilog2() as usize + 1)).rev() {
        insert(&items[size(n, steps + 1)..size(n, steps)])?;
        if steps < LAPS {
            lap();
        }
    }
    Ok(())
}

/// The mean cost per item, given the total cost so far at each lap of growing to `n` items.
pub fn mean(n: usize, totals: impl IntoIterator<Item = f64>) -> f64 {
    let laps = totals.into_iter().zip((0..LAPS).rev()).filter(|&(_, steps)| size(n, steps) > 0);
    let costs: Vec<f64> = laps.map(|(total, steps)| total / size(n, steps) as f64).collect();
    costs.iter().sum::<f64>() / costs.len().max(1) as f64
}
