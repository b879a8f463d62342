//! The rings of all the cells: counted block by block, and then written once.

use core::iter::{repeat, successors};
use core::mem::MaybeUninit;
use core::ops::Range;

use super::centres::{Centres, OUTSIDE};
use super::outline::{Stop, trace};
use super::{Cells, repair};
use crate::backend::erased::{Erased, erased};
use crate::backend::fork;
use crate::delaunay::Delaunay;
use crate::delaunay::mesh::{HalfEdges, previous};
use crate::delaunay::query::View;
use crate::delaunay::query::voronoi::{Cell, Walls};
use crate::geometry::predicates::{Xy, lexicographic};
use crate::primitives::expand::{Sink, expand};
use crate::primitives::filter::filter;
use crate::primitives::scan::scan;
use crate::{Array, Backend, Error, SliceMut};

/// The vertices of one task.
const BLOCK: usize = 1024;

/// What counting a block finds.
struct Survey<C: Backend> {
    /// The corners in all its rings.
    len: usize,
    /// Each vertex whose ring was traced, and where that ends in `stops`.
    traced: Array<[u32; 2], C>,
    stops: Array<Stop, C>,
}

struct Rings<'a, C: Backend> {
    mesh: &'a Delaunay<C>,
    centres: Centres<C>,
    walls: Walls,
}

type Slots<'a, C> = SliceMut<'a, MaybeUninit<u32>, C>;

pub(super) fn cells<C: Backend>(mesh: &Delaunay<C>, walls: Walls) -> Result<Cells<C>, Error> {
    let (cells, context) = (Rings::new(mesh, walls)?.cells()?, mesh.links.memory());
    let are_sound = |mut block: Range<usize>| block.all(|vertex| cells.is_sound(vertex));
    if fork::reduce(context, 0..mesh.len(), BLOCK, &are_sound, &|a, b| a && b) {
        return Ok(cells);
    }
    repair::repair(cells, mesh.order.xy.as_slice(), walls)
}

impl<'a, C: Backend> Rings<'a, C> {
    fn new(mesh: &'a Delaunay<C>, walls: Walls) -> Result<Self, Error> {
        Ok(Self { mesh, centres: Centres::new(mesh, &walls)?, walls })
    }

    fn cells(self) -> Result<Cells<C>, Error> {
        let (len, context) = (self.mesh.len(), self.mesh.links.memory());
        // The end of the last ring is written as the start of one more.
        let blocks = (len + 1).div_ceil(BLOCK);
        let block = |at: usize| fork::block(at, BLOCK, len);
        let surveys = fork::try_map(blocks, 1, context, |at| self.survey(block(at)))?;
        let survey = |at: usize| surveys.get(at).as_ref().expect("every block is surveyed");
        let offsets = scan(blocks, BLOCK, context, |at| survey(at).len)?;

        let mut on_walls = expand(blocks, 16, context, |at, sink: &mut Sink<Xy, C>| {
            for stop in survey(at).stops.as_slice().iter() {
                if let Stop::OnWall(xy) = *stop {
                    sink.push(xy);
                }
            }
        })?;
        erased(context, |context| sort(on_walls.as_mut().via(context)));
        let first = |at| Some(*on_walls.get(at)).filter(|xy| at == 0 || xy != on_walls.get(at - 1));
        let on_walls = filter(on_walls.len(), context, first)?;
        let number = |stop: Stop| match stop {
            Stop::Inner(number) => number,
            Stop::OnWall(xy) => {
                (self.centres.len + on_walls.as_slice().partition_point(|at| *at < xy)) as u32
            }
        };

        let mut starts = Array::uninit(len + 1, context)?;
        let mut rings = Array::uninit(*offsets.get(blocks), context)?;
        fork::reduce_with(
            context,
            0..blocks,
            1,
            (starts.as_mut(), rings.as_mut()),
            &|(starts, rings), range, mid| {
                let starts = starts.split_at((mid - range.start) * BLOCK);
                let rings = rings.split_at(offsets.get(mid) - offsets.get(range.start));
                ((starts.0, rings.0), (starts.1, rings.1))
            },
            &|Range { start: at, .. }, slots| {
                self.write(block(at), survey(at), *offsets.get(at), &number, slots)
            },
            &|(), ()| (),
        );
        // SAFETY: the blocks' shares cover both arrays, and `write` filled each share.
        let (starts, rings) = unsafe { (starts.assume_init(), rings.assume_init()) };
        Ok(Cells { corners: self.centres.corners(on_walls.as_slice())?, starts, rings })
    }

    /// The half-edges out of `vertex`, counter-clockwise.
    #[inline]
    fn spokes(&self, vertex: u32) -> impl Iterator<Item = u32> + Clone {
        let mesh = self.mesh;
        let start = mesh.line.is_empty().then(|| *mesh.links.get(vertex as usize));
        successors(start, move |&edge| mesh.across(previous(edge)).filter(|&to| Some(to) != start))
    }

    /// Gives the corners of the triangles around `vertex`, each run of equal ones once. Returns
    /// whether the triangles close: otherwise it gives nothing.
    #[inline]
    fn numbers(&self, vertex: u32, mut visit: impl FnMut(u32)) -> bool {
        let mesh = self.mesh;
        let start = *mesh.links.get(vertex as usize);
        let Some(back) = mesh.line.is_empty().then(|| mesh.across(start)).flatten() else {
            return false;
        };
        let (mut edge, mut last) = (start, self.centres.number(back));
        let mut is_one_run = true;
        loop {
            let number = self.centres.number(edge);
            if number != last {
                visit(number);
                is_one_run = false;
            }
            (edge, last) = (mesh.mesh.twin(previous(edge)), number);
            if edge == start {
                if is_one_run {
                    visit(last);
                }
                return true;
            }
        }
    }

    fn survey(&self, block: Range<usize>) -> Result<Survey<C>, Error> {
        let (mesh, context) = (self.mesh, self.mesh.links.memory());
        let (mut len, mut traced, mut stops) = (0, Array::new(context), Array::new(context));
        for vertex in
            (block.start as u32..block.end as u32).filter(|&v| !mesh.order.is_duplicate(v))
        {
            let (mut count, mut greatest, mut common) = (0, 0, u32::MAX);
            let is_closed = self.numbers(vertex, |number| {
                (count, greatest, common) = (count + 1, number.max(greatest), common & number);
            });
            if is_closed && greatest < OUTSIDE {
                len += count;
            } else if !is_closed || common <= OUTSIDE {
                let numbers = self.spokes(vertex).map(|edge| self.centres.number(edge));
                let neighbors = mesh.around(vertex).map(|other| mesh.point(other));
                let cell = Cell { site: mesh.point(vertex), walls: self.walls };
                trace(&cell, neighbors.zip(numbers.chain(repeat(OUTSIDE))), &mut stops)?;
                traced.push([vertex, stops.len() as u32])?;
            }
        }
        Ok(Survey { len: len + stops.len(), traced, stops })
    }

    /// Fills a block's shares of the starts and the rings. The latter begins at `offset`.
    fn write(
        &self,
        block: Range<usize>,
        survey: &Survey<C>,
        offset: usize,
        number: &dyn Fn(Stop) -> u32,
        (mut starts, mut rings): (Slots<'_, C>, Slots<'_, C>),
    ) {
        let (starts, rings) = (starts.write(0..starts.len()), rings.write(0..rings.len()));
        let mut traced = survey.traced.as_slice().iter().peekable();
        let (mut len, mut stop) = (0, 0);
        for (start, vertex) in starts.iter_mut().zip(block.start as u32..) {
            start.write((offset + len) as u32);
            let mut push = |number: u32| {
                rings[len].write(number);
                len += 1;
            };
            if let Some(&[_, end]) = traced.next_if(|&&[own, _]| own == vertex) {
                survey.stops.read(stop..end as usize).iter().for_each(|&stop| push(number(stop)));
                stop = end as usize;
            } else if (vertex as usize) < block.end && !self.mesh.order.is_duplicate(vertex) {
                // A cell that was not traced is all inside the box, or all outside.
                self.numbers(vertex, |number| {
                    if number < OUTSIDE {
                        push(number);
                    }
                });
            }
        }
        assert_eq!(len, rings.len());
    }
}

fn sort(points: SliceMut<'_, Xy, Erased<'_>>) {
    crate::sort::unstable(points, &|&a, &b| lexicographic(a, b));
}
