//! What the splits see of a box: its faces across three axes, in `f64`. So they are compiled once,
//! and take the same small memory, whatever the type and the dimension.

use core::cmp::Ordering;

use crate::Scalar;
use crate::boxes::axis::Axis;
use crate::geometry::bounds::Bounds;

pub(super) const AXES: usize = 3;

/// The boxes that the axes are chosen from.
const SAMPLE: usize = 32;

/// Across each axis the low face and the negated high one, so that a union is all minima.
#[derive(Clone, Copy)]
pub(super) struct Faces([[f64; 2]; AXES]);

impl Faces {
    pub(super) const EMPTY: Self = Self([[f64::INFINITY; 2]; AXES]);

    /// The box of one point.
    #[inline]
    pub(super) fn at(point: [f64; AXES]) -> Self {
        Self(point.map(|x| [x, -x]))
    }

    #[inline]
    pub(super) fn include(&mut self, other: &Self) {
        for (face, &other) in self.0.as_flattened_mut().iter_mut().zip(other.0.as_flattened()) {
            *face = if *face < other { *face } else { other };
        }
    }

    #[inline]
    pub(super) fn low(&self, axis: usize) -> f64 {
        self.0[axis][0]
    }

    #[inline]
    pub(super) fn side(&self, axis: usize) -> f64 {
        -self.0[axis][1] - self.0[axis][0]
    }

    /// Twice the centre's coordinate.
    #[inline]
    pub(super) fn centre(&self, axis: usize) -> f64 {
        self.0[axis][0] - self.0[axis][1]
    }
}

#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub(super) faces: Faces,
    /// Which box it is. It breaks ties, so that a pile of equal boxes divides evenly.
    pub(super) index: u32,
}

impl Entry {
    #[inline]
    pub(super) fn compare(&self, other: &Self, axis: usize) -> Ordering {
        let centres = self.faces.centre(axis).total_cmp(&other.faces.centre(axis));
        centres.then(self.index.cmp(&other.index))
    }
}

/// The axes that the splits may cross, each with an origin among the boxes, which keeps 64-bit
/// integers apart.
pub(super) struct Frame([(usize, Axis); AXES]);

impl Frame {
    /// The frame for `len` boxes, which is not 0: the axes along which their centres spread most.
    #[inline(never)]
    pub(super) fn new<S: Scalar, const D: usize>(
        len: usize,
        cell: &dyn Fn(usize) -> Bounds<S, D>,
    ) -> Self {
        let (first, mut axes) = (&cell(0), [0, 1, 2].map(|axis| axis.min(D - 1)));
        let origin = |axis: usize| {
            let face = first.0[axis][0];
            Axis::new(if face.whole().is_some() { face } else { S::zero() }, 0.0)
        };
        if D > AXES {
            let mut spans = Bounds::<f64, D>::empty();
            for index in (0..len).step_by(len.div_ceil(SAMPLE)) {
                for (axis, (span, faces)) in spans.0.iter_mut().zip(&cell(index).0).enumerate() {
                    let centre = origin(axis).offset(faces[0]) + origin(axis).offset(faces[1]);
                    *span = [span[0].min(centre), span[1].max(centre)];
                }
            }
            let spread = |axis: &usize| spans.0[*axis][1] - spans.0[*axis][0];
            for at in 0..AXES {
                let others = (0..D).filter(|axis| !axes[..at].contains(axis));
                axes[at] = others.max_by(|a, b| spread(a).total_cmp(&spread(b))).unwrap_or(0);
            }
        }
        Self(axes.map(|axis| (axis, origin(axis))))
    }

    /// In fewer than three dimensions, the other faces are 0.
    #[inline]
    pub(super) fn project<S: Scalar, const D: usize>(&self, cell: &Bounds<S, D>) -> Faces {
        let mut faces = Faces([[0.0; 2]; AXES]);
        for (at, (axis, origin)) in self.0.iter().enumerate().take(D) {
            let [low, high] = cell.0[if D > AXES { *axis } else { at }];
            let offset = |face: S| match face.whole() {
                Some(_) if size_of::<S>() == 8 => origin.offset(face),
                _ => face.approximate(),
            };
            faces.0[at] = [offset(low), -offset(high)];
        }
        faces
    }
}
