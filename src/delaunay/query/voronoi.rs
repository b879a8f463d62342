//! Voronoi cells, as a box cut by the bisectors of a vertex's edges.
//!
//! Cutting needs no circumcentre, which for a thin triangle is far off and inaccurate, and no
//! special case for an unbounded cell.

use alloc::collections::VecDeque;
use alloc::vec::Vec;

use num_traits::Float;

use crate::backend::uninit::tabulate_output;
use crate::delaunay::Delaunay;
use crate::geometry::predicates::{LARGEST, Xy, admitted, area, determinant};
use crate::{Backend, Error, Point};

/// The half-plane of the points `p` with `normal · p <= offset`, where the site is the origin.
#[derive(Clone, Copy)]
struct HalfPlane {
    normal: Xy,
    offset: f64,
}

impl HalfPlane {
    /// Whether the normal of `other` is less than half a turn counter-clockwise of this one's.
    fn precedes(&self, other: &Self) -> bool {
        area(self.normal, other.normal, [0.0; 2]) > 0.0
    }

    /// Whether the corner where side `a` meets the next side `b` is outside, or on the boundary.
    /// It is decided from the sides, since a corner of a huge box is too inaccurate to tell.
    fn cuts(&self, a: &Self, b: &Self) -> bool {
        determinant([a, b, self].map(|side| [side.normal[0], side.normal[1], side.offset])) <= 0.0
    }

    /// Where this boundary meets that of `next`, by Cramer's rule.
    fn corner(&self, next: &Self) -> Xy {
        // Kahan's 2 by 2 determinant, which is accurate even for nearly parallel sides.
        let cross =
            |[a, b]: Xy, [c, d]: Xy| Float::mul_add(a, d, -(b * c)) + Float::mul_add(-b, c, b * c);
        let (u, v) = (self.normal, next.normal);
        let scaled = [
            cross([self.offset, u[1]], [next.offset, v[1]]),
            cross([u[0], self.offset], [v[0], next.offset]),
        ];
        scaled.map(|x| x / cross(u, v))
    }
}

/// The sides, counter-clockwise, of a convex polygon that has area; or no sides.
struct Polygon(VecDeque<HalfPlane>);

impl Polygon {
    fn rectangle(low: Xy, high: Xy) -> Result<Self, Error> {
        let mut sides = VecDeque::new();
        if low[0] < high[0] && low[1] < high[1] {
            sides.try_reserve(16).map_err(|_| Error::OutOfMemory)?;
            let normals = [[-1.0, 0.0], [0.0, -1.0], [1.0, 0.0], [0.0, 1.0]];
            let offsets = [-low[0], -low[1], high[0], high[1]];
            sides.extend(
                [0, 1, 2, 3].map(|at| HalfPlane { normal: normals[at], offset: offsets[at] }),
            );
        }
        Ok(Self(sides))
    }

    /// Cuts off what is outside `cut`. Cuts in counter-clockwise order take O(1) each, amortised,
    /// since each begins where the last one ended.
    fn clip(&mut self, cut: HalfPlane) -> Result<(), Error> {
        let sides = &mut self.0;
        let Some(last) = sides.len().checked_sub(1) else { return Ok(()) };
        // Bring the corner that is farthest along the normal between the back and the front.
        for _ in 0..last {
            if sides[last].precedes(&cut) && !sides[0].precedes(&cut) {
                break;
            }
            sides.rotate_left(1);
        }
        if !cut.cuts(&sides[last], &sides[0]) {
            return Ok(());
        }
        while sides.len() > 1 && cut.cuts(&sides[0], &sides[1]) {
            sides.pop_front();
        }
        if sides.len() == 1 {
            sides.clear();
            return Ok(());
        }
        while cut.cuts(&sides[sides.len() - 2], &sides[sides.len() - 1]) {
            sides.pop_back();
        }
        sides.try_reserve(1).map_err(|_| Error::OutOfMemory)?;
        sides.push_back(cut);
        Ok(())
    }
}

impl<C: Backend> Delaunay<C> {
    /// The corners, counter-clockwise, of the part of the box from `low` to `high` that is at
    /// least as near to point `index` as to any other. O(1) reads and writes for each neighbour.
    ///
    /// A duplicate has its original's cell. There are no corners if that part has no area, the box
    /// is reversed or holds NaN, or `index` is out of bounds. The box is cut off at ±2^200.
    /// Corners are rounded to `f64`, so nearly cocircular neighbours may give two equal ones.
    /// The cell is clipped in scratch from the global allocator, as long as the vertex's degree.
    ///
    /// # Errors
    /// [`Error::OutOfMemory`].
    ///
    /// ```
    /// use writelight::Delaunay;
    ///
    /// let cell = Delaunay::new(&[[1, 1], [3, 1]])?.voronoi_cell(0, &[0, 0], &[9, 5])?;
    /// assert_eq!(cell.len(), 4);
    /// assert!(cell.contains(&[2.0, 0.0]) && cell.contains(&[2.0, 5.0]));
    /// # Ok::<(), writelight::Error>(())
    /// ```
    pub fn voronoi_cell<P: Point<2>>(
        &self,
        index: usize,
        low: &P,
        high: &P,
    ) -> Result<Vec<[f64; 2]>, Error> {
        let [low, high] =
            [low, high].map(|corner| admitted(corner).map(|x| x.clamp(-LARGEST, LARGEST)));
        let Some(vertex) = self.vertex(index) else { return Ok(Vec::new()) };
        let site = self.order.point(vertex);
        let relative = |point: Xy| [point[0] - site[0], point[1] - site[1]];
        let mut cell = Polygon::rectangle(relative(low), relative(high))?;
        for neighbor in self.around(vertex) {
            let normal = relative(self.order.point(neighbor));
            cell.clip(HalfPlane {
                normal,
                offset: (normal[0] * normal[0] + normal[1] * normal[1]) / 2.0,
            })?;
        }
        let sides = cell.0;
        tabulate_output(sides.len(), sides.len(), self.links.memory(), |at| {
            let corner = sides[at].corner(&sides[(at + 1) % sides.len()]);
            [0, 1].map(|axis| (corner[axis] + site[axis]).clamp(low[axis], high[axis]))
        })
    }
}
