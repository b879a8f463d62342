//! One call of spade's bulk load, for `run rebuild`.

use spade::{DelaunayTriangulation, Point2, Triangulation};

fn main() {
    let n = std::env::args().count() as u32 * 1000;
    let points = (0..n).map(|i| Point2::from([i, i * i % n].map(f64::from))).collect();
    println!("{}", DelaunayTriangulation::<_>::bulk_load(points).unwrap().num_inner_faces());
}
