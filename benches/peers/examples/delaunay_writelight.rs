//! One call of `Delaunay::new`, for `run rebuild`.

fn main() {
    let n = std::env::args().count() as u32 * 1000;
    let points: Vec<_> = (0..n).map(|i| [i, i * i % n].map(f64::from)).collect();
    println!("{}", writelight::Delaunay::new(&points).unwrap().triangles().len());
}
