//! The construction of the paper's appendix: each critical node's inner list is an ordered filter
//! of its critical parent's.

use core::mem::MaybeUninit;
use core::ops::Range;

use arrayvec::ArrayVec;

use super::guide::Guide;
use super::{Core, Ranks};
use crate::backend::fork::GRAIN;
use crate::parts::keys::check_pair;
use crate::parts::post_sorted::{
    ByFirst, ByItself, Classify, Directory, MAX_CLASSES, Radix, Ranked, Survey, rank, survey,
};
use crate::{Alpha, Array, Backend, Error, Slice, SliceMut, TreeKey};

/// A leaf of the outer tree holds `1 << LEAF_SHIFT` points: scanning so many is faster than
/// searching the lists of smaller nodes.
pub(super) const LEAF_SHIFT: u32 = 8;

impl<X: TreeKey, Y: TreeKey, C: Backend> Core<X, Y, C> {
    pub(super) fn build(
        pairs: Slice<'_, (X, Y), C>,
        alpha: Alpha,
        presorted: bool,
        context: C,
    ) -> Result<Self, Error> {
        let check = |pair: &(X, Y), id| check_pair(pair, id).map(|()| true);
        let survey = survey(pairs, presorted, context, |pair| &pair.0, check)?;
        let len = pairs.len();

        let Ranked { keys, values, ids } = rank::<ByFirst, _, _>(pairs, survey)?;
        let by_y = rank::<ByItself, _, _>(values.as_slice(), Survey::UNSORTED)?;
        drop(values);
        let (xs, ys) = (Directory::new(keys)?, Directory::new(by_y.keys)?);

        let shifts = critical_levels(len, alpha);
        let slots = inner_lists(by_y.ids, &shifts)?;
        let guide = Guide::new(slots.as_slice(), len, &shifts, context)?;
        Ok(Self { xs, ys, ids, shifts, slots, guide })
    }
}

/// The height of the outer tree of `len` points.
pub(super) fn root_height(len: usize) -> u32 {
    len.div_ceil(1 << LEAF_SHIFT).next_power_of_two().ilog2()
}

/// The shifts of the critical levels, from the root to the leaves.
fn critical_levels(len: usize, alpha: Alpha) -> ArrayVec<u8, 32> {
    let root = root_height(len);
    let critical = |&height: &u32| height == root || alpha.is_critical(2 << height);
    (0..=root).rev().filter(critical).map(|height| (height + LEAF_SHIFT) as u8).collect()
}

/// Every level's lists, for the points whose ranks are `(x_ranks[y], y)`.
fn inner_lists<C: Backend>(
    x_ranks: Array<u32, C>,
    shifts: &[u8],
) -> Result<Array<Ranks, C>, Error> {
    let (len, context) = (x_ranks.len(), x_ranks.memory());
    let total = len.checked_mul(shifts.len()).ok_or(Error::OutOfMemory)?;
    let mut slots = Array::uninit(total, context)?;
    slots.slice_mut(0..len).for_blocks(GRAIN, &|range, mut block| {
        for (slot, y) in block.write(0..range.len()).iter_mut().zip(range) {
            slot.write(Ranks { x: *x_ranks.get(y), y: y as u32 });
        }
    });
    drop(x_ranks);
    for (level, shifts) in shifts.windows(2).enumerate() {
        let (above, below) = slots.slice_mut(level * len..(level + 2) * len).split_at(len);
        filter_level(above.as_slice(), below, shifts[0], shifts[1], context)?;
    }
    // SAFETY: the first loop wrote the root's level, and `filter_level` each of the others.
    Ok(unsafe { slots.assume_init() })
}

/// Writes every slot of `below` from `above`, whose every slot is written.
fn filter_level<C: Backend>(
    above: Slice<'_, MaybeUninit<Ranks>, C>,
    below: SliceMut<'_, MaybeUninit<Ranks>, C>,
    parent_shift: u8,
    shift: u8,
    context: C,
) -> Result<(), Error> {
    // One pass over a parent serves as many of its children as small memory has cursors for.
    let group = (1usize << (parent_shift - shift)).min(MAX_CLASSES) << shift;
    let filter_group = |ranks: Range<usize>, output| {
        let start = ranks.start >> parent_shift << parent_shift;
        let parent = above.slice(start..above.len().min(start + (1 << parent_shift)));
        let classes = ranks.len().div_ceil(1 << shift);
        let children = Children { parent, first: ranks.start >> shift, classes, shift };
        Radix::count(&children, parent.len(), classes, context).map(|radix| radix.scatter(output))
    };
    below.try_for_blocks(group, &filter_group)
}

/// A parent's list, classified among `classes` consecutive children.
struct Children<'a, C> {
    /// Every slot is written.
    parent: Slice<'a, MaybeUninit<Ranks>, C>,
    first: usize,
    classes: usize,
    shift: u8,
}

impl<C: Backend> Classify for Children<'_, C> {
    type Item = Ranks;

    #[inline]
    fn classify(&self, range: Range<usize>, mut emit: impl FnMut(usize, Ranks)) {
        for slot in self.parent.read(range) {
            // SAFETY: a level is written whole before the next is filtered from it.
            let point = unsafe { slot.assume_init() };
            let class = (point.x as usize >> self.shift).wrapping_sub(self.first);
            if class < self.classes {
                emit(class, point);
            }
        }
    }
}
