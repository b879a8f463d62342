//! One call of `KdTree::new` and one of `nearest`, for `run rebuild`.

fn main() {
    let n = std::env::args().count() as u32 * 1000;
    let points: Vec<_> = (0..n).map(|i| [i, i * i % n, i * 7919 % n].map(f64::from)).collect();
    println!("{}", writelight::KdTree::new(&points).unwrap().nearest(&[7.0; 3]).unwrap().id);
}
