//! The surface-area heuristic as a split rule.

use core::cmp::Ordering;

use super::sweep::{Plane, Sweep};
use crate::backend::small;
use crate::boxes::MAX_DEPTH;
use crate::geometry::bounds::Bounds;
use crate::incremental::{Side, Split, SplitRule};
use crate::{Array, Backend, Error, Scalar, Slice, SliceMut, sort};

/// The references for each box that the root may spend.
pub(super) const ALLOWANCE: usize = 8;

/// A plane, and what each of its halves may still use; none where a leaf is cheapest.
type Choice<S> = Option<(Plane<S>, Budget)>;

/// A node's cell, and what its subtree may still use.
#[derive(Clone, Copy)]
pub(super) struct Region<S, const D: usize> {
    pub(super) cell: Bounds<S, D>,
    pub(super) budget: Budget,
}

/// The depth and the references that are left to a subtree.
#[derive(Clone, Copy)]
pub(super) struct Budget {
    levels: usize,
    /// The references that the subtree may hold for each of its boxes. A split divides it by the
    /// growth in references, so exact splits leave the sum of the leaves' budgets as it was.
    allowance: f64,
}

impl Budget {
    pub(super) const ROOT: Self = Self { levels: MAX_DEPTH, allowance: ALLOWANCE as f64 };

    /// The most references that a subtree over `len` boxes here can hold. It rounds to nearest,
    /// which covers the rounding of the allowances below.
    pub(super) fn most_references(self, len: usize) -> usize {
        (self.allowance * len as f64 + 0.5) as usize
    }

    /// The sweep of a cell with `len` boxes, unless no split can pay or none is allowed.
    fn begin<S: Scalar, const D: usize>(
        self,
        cell: &Bounds<S, D>,
        len: usize,
    ) -> Option<Sweep<'_, S, D>> {
        let references = len.max((self.allowance * len as f64) as usize);
        (len > 1 && self.levels > 0).then(|| Sweep::new(cell, len, references))
    }

    fn conclude<S: Scalar, const D: usize>(self, len: usize, sweep: Sweep<'_, S, D>) -> Choice<S> {
        let (plane, references) = sweep.best?;
        let allowance = self.allowance * len as f64 / references as f64;
        Some((plane, Self { levels: self.levels - 1, allowance }))
    }
}

/// Splits where the areas of the halves, each times its number of boxes, sum to the least.
///
/// Objects are ids, so that a batch in large memory costs half a word for each box.
pub(super) struct SurfaceArea<'a, S, const D: usize, C> {
    pub(super) boxes: Slice<'a, Bounds<S, D>, C>,
    /// Batches up to this long are left whole, to be finished in small memory.
    pub(super) leave: usize,
    /// So are longer ones than this, which only come when each of their parts was left whole.
    pub(super) longest: usize,
}

impl<S: Scalar, const D: usize, C: Backend> SurfaceArea<'_, S, D, C> {
    #[inline]
    fn faces(&self, id: u32, axis: usize) -> [S; 2] {
        *self.boxes.field(id as usize, |cell| &cell.0[axis])
    }

    /// The best split of boxes in small memory. `keys` has room for two faces of each.
    pub(super) fn split_small(
        &self,
        (cell, budget): (&Bounds<S, D>, Budget),
        ids: &[u32],
        keys: &mut [S],
    ) -> Choice<S> {
        let len = ids.len();
        let (mut sweep, areas) = (budget.begin(cell, len)?, cell.areas());
        let (lows, highs) = keys[..2 * len].split_at_mut(len);
        for axis in 0..D {
            let Some(areas) = areas(axis) else { continue };
            // Flat boxes fill `lows` from its end.
            let (mut thick, mut flat) = (0, len);
            for &id in ids {
                let [low, high] = self.faces(id, axis);
                if low < high {
                    (lows[thick], highs[thick]) = (low, high);
                    thick += 1;
                } else {
                    flat -= 1;
                    lows[flat] = low;
                }
            }
            let (lows, flats) = lows.split_at_mut(thick);
            let faces = [lows, &mut highs[..thick], flats].map(|faces| {
                faces.sort_unstable_by(compare);
                faces.iter().copied()
            });
            sweep.across(axis, &areas, faces);
        }
        budget.conclude(len, sweep)
    }

    /// The best split of boxes whose faces do not fit small memory. It sorts ids in their place.
    fn split_large<B: Backend>(
        &self,
        Region { cell, budget }: &Region<S, D>,
        mut by_low: SliceMut<'_, u32, B>,
    ) -> Result<Choice<S>, Error> {
        let (len, areas) = (by_low.len(), cell.areas());
        let Some(mut sweep) = budget.begin(cell, len) else { return Ok(None) };
        let mut by_high = Array::tabulate(len, by_low.memory(), |at| *by_low.get(at))?;
        for axis in 0..D {
            let Some(areas) = areas(axis) else { continue };
            for (ids, end) in [(by_low.as_mut(), 0), (by_high.as_mut(), 1)] {
                let face = |id: u32| self.boxes.field(id as usize, |cell| &cell.0[axis][end]);
                sort_ids(ids, &|&a, &b| compare(face(a), face(b)));
            }
            let (by_low, by_high) = (by_low.as_slice(), by_high.as_slice());
            let lists = [(by_low, 0, false), (by_high, 1, false), (by_low, 0, true)];
            let faces = lists.map(|(ids, end, flat)| {
                let faces = ids.iter().map(move |&id| self.faces(id, axis));
                faces.filter(move |[low, high]| (low == high) == flat).map(move |faces| faces[end])
            });
            sweep.across(axis, &areas, faces);
        }
        Ok(budget.conclude(len, sweep))
    }
}

impl<S: Scalar, const D: usize, C: Backend> SplitRule for SurfaceArea<'_, S, D, C> {
    type Object = u32;
    type Region = Region<S, D>;
    type Splitter = Plane<S>;

    #[inline]
    fn object(&self, id: usize) -> u32 {
        id as u32
    }

    fn split<B: Backend>(
        &self,
        region: &Region<S, D>,
        batch: SliceMut<'_, u32, B>,
    ) -> Result<Option<Split<Plane<S>, Region<S, D>>>, Error> {
        let len = batch.len();
        let choice = if len <= self.leave || len > self.longest {
            None
        } else if len > small::capacity::<[S; 2]>(self.boxes.memory()) / 2 {
            // The batch may take the other half of the small memory.
            self.split_large(region, batch)?
        } else {
            let mut keys = small::filled(2 * len, S::zero())?;
            self.split_small((&region.cell, region.budget), batch.read(0..len), &mut keys)
        };
        halve(&region.cell, choice)
    }

    #[inline]
    fn side(&self, plane: &Plane<S>, &id: &u32) -> Side {
        plane.side(self.faces(id, plane.axis.into()))
    }
}

/// The order is `dyn` so that trees of all types and dimensions share one copy of the sort.
pub(super) fn sort_ids<C: Backend>(
    ids: SliceMut<'_, u32, C>,
    order: &(dyn Fn(&u32, &u32) -> Ordering + Sync),
) {
    sort::unstable(ids, &order);
}

#[inline]
fn compare<S: Scalar>(a: &S, b: &S) -> Ordering {
    a.partial_cmp(b).unwrap_or(Ordering::Equal)
}

// Out of line, so that the regions are not on the stack while a sort forks.
#[inline(never)]
#[expect(clippy::type_complexity, reason = "the rule's result, which is not to be copied")]
fn halve<S: Scalar, const D: usize>(
    cell: &Bounds<S, D>,
    choice: Choice<S>,
) -> Result<Option<Split<Plane<S>, Region<S, D>>>, Error> {
    Ok(choice.map(|(splitter, budget)| {
        let mut split = Split { splitter, regions: [Region { cell: *cell, budget }; 2] };
        for (region, face) in split.regions.iter_mut().zip([1, 0]) {
            region.cell.0[usize::from(splitter.axis)][face] = splitter.at;
        }
        split
    }))
}
