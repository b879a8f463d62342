//! One call of `IntervalTree::new` and one of `stab`, for `run rebuild`.

fn main() {
    let n = std::env::args().count() as i32 * 1000;
    let intervals: Vec<_> = (0..n).map(|i| i * 7919 % n..n + i).collect();
    println!("{}", writelight::IntervalTree::new(&intervals).unwrap().stab(&7).sum::<usize>());
}
