//! Points of the plane that are mostly collinear, cocircular, coincident or an ulp from it.
#![allow(dead_code)]

use arbitrary::Arbitrary;

#[derive(Arbitrary, Debug)]
pub struct Plane {
    layout: Layout,
    mask: u8,
    /// Each copy is shifted a little, so that a short input reaches the parallel paths.
    copies: u8,
    cells: Vec<[u8; 2]>,
}

#[derive(Arbitrary, Clone, Copy, Debug)]
enum Layout {
    Grid,
    Tenths,
    Shifted,
    Ulps,
    Rotated(u8),
    Circles,
    Parabola,
    Magnitudes,
    /// From the subnormals to `MAX`.
    AllMagnitudes,
    /// A grid whose step is this far from the least subnormal to 2^1014.
    Scaled(u8),
    Bell,
}

impl Plane {
    /// Few enough points for hundreds of meshes a second. Under the fuzzer, these make many tasks.
    pub fn points(&self) -> Vec<[f64; 2]> {
        self.up_to(match self.layout {
            // Both the library and the checker need big integers for these.
            Layout::Magnitudes | Layout::AllMagnitudes | Layout::Scaled(_) | Layout::Bell => 8,
            _ if self.copies > 240 => 128,
            _ => 40,
        })
    }

    pub fn up_to(&self, most: usize) -> Vec<[f64; 2]> {
        let copies = if self.copies > 240 { usize::from(self.copies - 240) * 6 } else { 1 };
        let copy = |copy: usize| {
            let shift = [copy % 8, copy / 8].map(|steps| 3.0 * steps as f64);
            self.cells
                .iter()
                .map(move |cell| [0, 1].map(|i| f64::from(cell[i] & self.mask) + shift[i]))
        };
        (0..copies).flat_map(copy).take(most).map(|cell| self.layout.place(cell)).collect()
    }
}

impl Layout {
    fn place(self, [x, y]: [f64; 2]) -> [f64; 2] {
        let turn = |[x, y]: [f64; 2], degrees: f64| {
            let (sin, cos) = degrees.to_radians().sin_cos();
            [x * cos - y * sin, x * sin + y * cos]
        };
        match self {
            Self::Grid => [x, -y],
            Self::Tenths => [0.1 * x, 0.1 * y],
            Self::Shifted => [1e9 + 0.1 * x, 1e9 + 0.1 * y],
            Self::Ulps => [1.0 + x * f64::EPSILON, 1.0 + y * f64::EPSILON],
            Self::Rotated(degrees) => turn([x, y], degrees.into()),
            Self::Circles => turn([y % 4.0, 0.0], 1.5 * x),
            Self::Parabola => [x, x * x + y % 2.0],
            Self::Magnitudes => {
                [x, y].map(|v| (v % 4.0 - 1.5) * ((v / 4.0).floor() * 4.5 - 199.0).exp2())
            }
            Self::AllMagnitudes => [x, y].map(|v| {
                let size = ((v / 4.0).floor() * 33.3 - 1073.0).exp2();
                ((v % 4.0 - 1.5) * size).clamp(f64::MIN, f64::MAX)
            }),
            Self::Scaled(power) => {
                [x, -y].map(|v| v * (f64::from(power) / 255.0 * 2088.0 - 1074.0).exp2())
            }
            Self::Bell => [x / 4.0, (y % 2.0 - 0.5) * (-x * x / 16.0).exp()],
        }
    }
}
