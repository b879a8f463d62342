//! The diagram of degenerate points tiles a box among them, and Sibson's weights sum to 1.
#![no_main]

#[path = "../../tests/delaunay/oracle.rs"]
mod oracle;
mod plane;
#[path = "../../tests/delaunay/tiling.rs"]
mod tiling;

use writelight::Delaunay;

libfuzzer_sys::fuzz_target!(|input: ([u8; 4], Option<u8>, plane::Plane)| {
    let (picks, margin, points) = (input.0, input.1, input.2.points());
    if points.is_empty() {
        return;
    }
    let [a, b, c, d] = picks.map(|pick| points[usize::from(pick) % points.len()]);
    let [from, to] = [[a, b], [c, d]].map(|[p, q]| [0, 1].map(|axis| p[axis].midpoint(q[axis])));
    let margin = margin.map_or(0.0, |power| (f64::from(power) - 64.0).exp2());
    let low = [0, 1].map(|axis| from[axis].min(to[axis]) - margin);
    let high = [0, 1].map(|axis| from[axis].max(to[axis]) + margin);
    let mesh = Delaunay::new(&points).unwrap();
    if low[0] < high[0] && low[1] < high[1] {
        tiling::check(&mesh, low, high);
    }
    let sum = mesh.interpolate_natural(&from, |_| 1.0);
    assert!(sum.map_or(mesh.triangles().len() == 0, |sum| (sum - 1.0).abs() < 1e-12));
});
