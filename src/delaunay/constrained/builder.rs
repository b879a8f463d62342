//! The options of a constrained triangulation, and its steps.

use core::ops::Range;

use super::crossings::Crossings;
use super::insert::insert_all;
use super::region::{Region, Segment, Start, Stop};
use super::rings::{Outline, Rings};
use super::{ConstrainedDelaunay, interior};
use crate::backend::erased::{Erased, erased};
use crate::backend::fork::{self, GRAIN};
use crate::delaunay::order::Cell;
use crate::delaunay::{Delaunay, DelaunayBuilder};
use crate::primitives::random::DEFAULT_SEED;
use crate::{Array, Backend, Context, Error, Point, Slice};

/// The options of a [`ConstrainedDelaunay`] triangulation.
///
/// ```
/// use writelight::ConstrainedDelaunay;
///
/// let (square, diagonals) = ([[0, 0], [2, 0], [2, 2], [0, 2]], [[0, 2], [1, 3]]);
/// let builder = ConstrainedDelaunay::builder().leave_out_crossings(true);
/// assert!(builder.build(&square, &diagonals)?.left_out().eq([1]));
/// # Ok::<(), writelight::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct ConstrainedDelaunayBuilder {
    seed: u64,
    leaves_out: bool,
}

impl Default for ConstrainedDelaunayBuilder {
    fn default() -> Self {
        Self { seed: DEFAULT_SEED, leaves_out: false }
    }
}

impl ConstrainedDelaunayBuilder {
    /// Seeds the random orders. It changes how the triangles are numbered, but not which they are.
    /// Choose one that cannot be guessed if the input may be built to be slow.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Whether an edge that crosses an earlier one is left out, where by default it is an error.
    ///
    /// The edges count in their order, and one that is left out is in no later one's way. It is left
    /// out whole, and [listed](ConstrainedDelaunay::left_out). Its ring is then open, and encloses
    /// nothing. If any edges cross, they are sought on one thread and the mesh is built again.
    pub fn leave_out_crossings(self, leave_out: bool) -> Self {
        Self { leaves_out: leave_out, ..self }
    }

    /// Triangulates `points` and `edges` on the default back ends.
    ///
    /// # Errors
    /// As [`ConstrainedDelaunay::new`].
    pub fn build<P: Point<2> + Sync>(
        self,
        points: &[P],
        edges: &[[usize; 2]],
    ) -> Result<ConstrainedDelaunay, Error> {
        self.build_in(points, edges, Context::default())
    }

    /// Triangulates `points` and `edges` in `context`.
    ///
    /// # Errors
    /// As [`ConstrainedDelaunay::new`].
    pub fn build_in<P: Point<2> + Sync, C: Backend>(
        self,
        points: &[P],
        edges: &[[usize; 2]],
        context: C,
    ) -> Result<ConstrainedDelaunay<C>, Error> {
        let edges = Slice::new(edges, context);
        Error::check_len(edges.len(), u32::MAX as usize)?;
        fork::enter(context, points.len().max(edges.len()) > GRAIN, || {
            erased(context, |context| check_ends(edges.via(context), points.len()))?;
            let mesh = DelaunayBuilder::default().seed(self.seed).build_tuned(points, context)?;
            self.constrain(mesh, edges.len(), &|index| *edges.get(index))
        })
    }

    /// Triangulates `rings` on the default back ends.
    ///
    /// # Errors
    /// As [`ConstrainedDelaunay::new`].
    pub fn build_rings<P: Point<2>>(
        self,
        rings: &(impl Rings<P> + ?Sized),
    ) -> Result<ConstrainedDelaunay, Error> {
        self.build_rings_in(rings, Context::default())
    }

    /// Triangulates `rings` in `context`.
    ///
    /// # Errors
    /// As [`ConstrainedDelaunay::new`].
    pub fn build_rings_in<P: Point<2>, C: Backend>(
        self,
        rings: &(impl Rings<P> + ?Sized),
        context: C,
    ) -> Result<ConstrainedDelaunay<C>, Error> {
        let Outline { points, successors } = Outline::new(rings, context)?;
        fork::enter(context, points.len() > GRAIN, || {
            let builder = DelaunayBuilder::default().seed(self.seed);
            let mesh = builder.build_tuned(points.as_slice().unreported(), context)?;
            drop(points);
            self.constrain(mesh, successors.len(), &|at| [at, *successors.get(at) as usize])
        })
    }

    /// Inserts `edge(0)` to `edge(len - 1)`, whose ends are in bounds. Each step is compiled once.
    fn constrain<C: Backend>(
        self,
        mut inner: Delaunay<C>,
        len: usize,
        edge: &(dyn Fn(usize) -> [usize; 2] + Sync),
    ) -> Result<ConstrainedDelaunay<C>, Error> {
        let (context, mut left_out) = (inner.links.memory(), Array::new(inner.links.memory()));
        let blank = |mesh: &Delaunay<C>| Array::tabulate(mesh.triangles().len(), context, |_| 0);
        let mut marks = blank(&inner)?;
        // Collinear points are joined in order, and that holds every piece of every edge.
        if marks.is_empty() || len == 0 {
            return Ok(ConstrainedDelaunay { inner, marks, left_out });
        }
        erased(context, |context| {
            let ends = |at| edge(at).map(|end| inner.vertex(end).expect("the end was checked"));
            let mut segments = Array::tabulate(len, context, ends)?;
            let starts = starts(inner.order.cells.as_slice().via(context), marks.len())?;
            loop {
                let mut mesh = Region {
                    start: Start::default(),
                    fields: inner.mesh.fields.as_mut().via(context),
                    marks: marks.as_mut().via(context),
                    links: inner.links.as_mut().via(context),
                    xy: inner.order.xy.as_slice().via(context),
                };
                let found = &mut |index: usize| left_out.push(index as u32);
                if self.insert(&mut mesh, starts.as_slice(), segments.as_slice(), found)? {
                    return interior::mark(mesh.fields.as_slice(), mesh.marks);
                }
                // A segment of no length is not inserted.
                left_out.as_slice().iter().for_each(|&at| segments.set(at as usize, [0; 2]));
                inner.triangulate_again()?;
                marks = blank(&inner)?;
            }
        })?;
        Ok(ConstrainedDelaunay { inner, marks, left_out })
    }

    /// Inserts all of `segments` and says so; or spoils the mesh, and tells `found` which to leave out.
    #[inline]
    fn insert<'a>(
        self,
        mesh: &mut Region<'a>,
        starts: Slice<'a, Start, Erased<'a>>,
        segments: Slice<'a, Segment, Erased<'a>>,
        found: &mut dyn FnMut(usize) -> Result<(), Error>,
    ) -> Result<bool, Error> {
        match insert_all(mesh, starts, segments, self.seed) {
            Ok(()) => Ok(true),
            Err(Stop::Crossing) => {
                let mut crossings = Crossings::new(mesh, segments, self.seed)?;
                if self.leaves_out { crossings.each(found) } else { crossings.first() }
                    .map(|()| false)
            }
            Err(_) => Err(Error::OutOfMemory),
        }
    }
}

#[inline]
fn check_ends(edges: Slice<'_, [usize; 2], Erased<'_>>, points: usize) -> Result<(), Error> {
    fork::try_for_blocks(edges.memory(), 0..edges.len(), 4 * GRAIN, &|block: Range<usize>| {
        edges.read(block.clone()).iter().zip(block).try_for_each(|(ends, index)| {
            let stray = ends.iter().find(|&&end| end >= points);
            stray.map_or(Ok(()), |&point| Err(Error::NoSuchPoint { index, point }))
        })
    })
}

/// Where each of `cells` starts. A distinct vertex has the slots of two of the `triangles`.
#[inline]
fn starts<'a>(
    cells: Slice<'_, Cell, Erased<'a>>,
    triangles: usize,
) -> Result<Array<Start, Erased<'a>>, Error> {
    Array::tabulate(cells.len(), cells.memory(), |cell| {
        let Cell { bounds: [vertex, ..], skipped } = *cells.get(cell);
        Start { vertex, triangle: (2 * (vertex - skipped)).min(triangles as u32) }
    })
}
