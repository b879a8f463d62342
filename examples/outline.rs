//! Draws the triangles of a polygon with holes: `cargo run --example outline > outline.svg`.

use std::f64::consts::TAU;
use std::fmt::Write as _;
use std::io::{self, Write as _};

use writelight::{ConstrainedDelaunay, Error};

type Ring = Vec<[f64; 2]>;

/// A ring of `len` points around `centre`, whose distance swells `lobes` times.
fn ring(centre: [f64; 2], radii: [f64; 2], lobes: f64, len: u32) -> Ring {
    let point = |at: u32| {
        let angle = TAU * f64::from(at) / f64::from(len);
        let swell = 1.0 + 0.2 * (lobes * angle).sin() + 0.06 * (11.0 * angle).cos();
        [centre[0] + swell * radii[0] * angle.cos(), centre[1] + swell * radii[1] * angle.sin()]
    };
    (0..len).map(point).collect()
}

/// An island with two lakes, and an islet in the larger.
fn island() -> [Ring; 4] {
    [
        ring([360.0, 205.0], [285.0, 160.0], 5.0, 72),
        ring([270.0, 205.0], [95.0, 70.0], 3.0, 26),
        ring([270.0, 208.0], [32.0, 24.0], 2.0, 9),
        ring([485.0, 220.0], [52.0, 48.0], 4.0, 16),
    ]
}

fn draw(rings: &[Ring]) -> Result<String, Error> {
    let mesh = ConstrainedDelaunay::from_rings(rings)?;
    let [mut outside, mut inside, mut shores] = [const { String::new() }; 3];
    let trace = |path: &mut String, corners: &[usize]| {
        path.push('M');
        for [x, y] in corners.iter().filter_map(|&corner| mesh.get(corner)) {
            write!(path, "{x:.1},{y:.1} ").expect("a string grows");
        }
        path.push('z');
    };
    for (triangle, corners) in mesh.triangles().enumerate() {
        let is_inside = mesh.is_interior(triangle);
        trace(if is_inside { &mut inside } else { &mut outside }, &corners);
        for side in (0..3).filter(|side| is_inside && mesh.is_constrained(3 * triangle + side)) {
            trace(&mut shores, &[corners[side], corners[(side + 1) % 3]]);
        }
    }
    Ok(format!(
        r##"<svg xmlns="http://www.w3.org/2000/svg" width="720" height="420" stroke-linejoin="round">
<title>An island with two lakes and an islet, in triangles</title>
<rect width="720" height="420" fill="#fff"/>
<path fill="none" stroke="#ccd3d9" stroke-width="0.7" d="{outside}"/>
<path fill="#dcecc9" stroke="#6a9445" stroke-width="0.8" d="{inside}"/>
<path stroke="#1f3a14" stroke-width="2" d="{shores}"/>
</svg>
"##
    ))
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    Ok(io::stdout().write_all(draw(&island())?.as_bytes())?)
}
