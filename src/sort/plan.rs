//! Choosing the splitters. It sees the items only through their order, so all sorts share its code.

use core::cmp::Ordering;

use crate::backend::erased::Erased;
use crate::backend::memory::is_paged;
use crate::incremental::batched::splitters::Splitters;
use crate::incremental::{Side, Split, SplitRule};
use crate::primitives::distribute::max_buckets;
use crate::primitives::perfect::node_after;
use crate::primitives::select::select;
use crate::{Array, Backend, Error, Slice, SliceMut};

/// A bucket's share of the random prefix. One bucket in 20,000 is then three times the mean.
const PER_BUCKET: usize = 8;

/// The order of the items at two indices.
pub(super) type ByIndex<'a> = &'a (dyn Fn(usize, usize) -> Ordering + Sync);

/// The splitters of one distribution.
pub(super) struct Plan<'a> {
    /// A perfect tree of the splitters' indices.
    pub(super) splitters: Array<usize, Erased<'a>>,
    /// Their [`Hole`]s, in order of index.
    pub(super) holes: Array<u64, Erased<'a>>,
    /// Empty unless two splitters were equal. Every odd bucket then holds just the items that equal
    /// the splitter before it in number, and this is the node above each pair; the last has the last.
    pub(super) above: Array<u16, Erased<'a>>,
    /// For each hole, room to note the slot that its item goes to.
    pub(super) slots: Array<usize, Erased<'a>>,
}

/// A splitter's place in the input and in the tree.
#[derive(Clone, Copy)]
pub(super) struct Hole {
    pub(super) index: usize,
    pub(super) node: usize,
}

impl Hole {
    /// Holes are kept as words, which sort by index.
    #[inline]
    pub(super) fn of(word: &u64) -> Self {
        Self { index: (word >> u16::BITS) as usize, node: usize::from(*word as u16) }
    }
}

impl<'a> Plan<'a> {
    /// Divides `len` items among buckets that hold well under `capacity`, if one round can.
    pub(super) fn new(
        len: usize,
        capacity: usize,
        order: ByIndex<'_>,
        seed: u64,
        context: Erased<'a>,
    ) -> Result<Self, Error> {
        // Buckets of 4096 are the fastest, until there are so many that the scatter misses the cache.
        // On pages, each takes a few stray reads to sample.
        let fastest = if is_paged(context) { 8 } else { (len / 4096).clamp(8, 1024) };
        let buckets = fastest.max((len / capacity + 1) * 3).min(max_buckets(context));
        let shape = (buckets.next_power_of_two().ilog2(), PER_BUCKET);
        let rule = Median { order, stride: len.div_ceil(u32::MAX as usize) };
        let all = Splitters::settle(&rule, len / rule.stride, (), shape, seed, context)?.nodes;
        let thinned = thin(all.as_slice(), order)?;

        let pairs = thinned.as_ref().map_or(0, |splitters| splitters.len() + 1);
        let above = |pair: usize| node_after(pair.min(pairs - 2), pairs) as u16;
        let above = Array::tabulate(pairs, context, above)?;
        let splitters = thinned.unwrap_or(all);
        let holes = holes(splitters.as_slice())?;
        Ok(Self { slots: Array::tabulate(holes.len(), context, |_| 0)?, splitters, holes, above })
    }

    pub(super) fn has_equal_buckets(&self) -> bool {
        !self.above.is_empty()
    }

    pub(super) fn buckets(&self) -> usize {
        (self.splitters.len() + 1) << u32::from(self.has_equal_buckets())
    }
}

/// Splits at the median. Objects and splitters are indices, which also break ties.
struct Median<'a> {
    order: ByIndex<'a>,
    /// Ids are `u32`, so a longer input offers only some of its items.
    stride: usize,
}

impl Median<'_> {
    fn is_less(&self, a: usize, b: usize) -> bool {
        a != b && (self.order)(a, b).then(a.cmp(&b)).is_lt()
    }
}

impl SplitRule for Median<'_> {
    type Object = usize;
    type Region = ();
    type Splitter = usize;

    fn object(&self, id: usize) -> usize {
        id * self.stride
    }

    fn split<B: Backend>(
        &self,
        (): &(),
        mut batch: SliceMut<'_, usize, B>,
    ) -> Result<Option<Split<usize, ()>>, Error> {
        let median = (batch.len() - 1) / 2;
        select(batch.as_mut(), median, |&a, &b| self.is_less(a, b));
        Ok(Some(Split::new(*batch.get(median), (), ())))
    }

    fn side(&self, &splitter: &usize, &object: &usize) -> Side {
        Side::right_if(self.is_less(splitter, object))
    }
}

/// If some of `splitters` are equal, the lowest perfect tree that has one of each value.
fn thin<'a>(
    splitters: Slice<'_, usize, Erased<'a>>,
    order: ByIndex<'_>,
) -> Result<Option<Array<usize, Erased<'a>>>, Error> {
    let len = splitters.len();
    let splitter = |rank: usize| *splitters.get(node_after(rank, len + 1));
    let repeats = |&rank: &usize| rank > 0 && order(splitter(rank - 1), splitter(rank)).is_ge();
    let distinct = len - (0..len).filter(repeats).count();
    if distinct == len {
        return Ok(None);
    }
    let buckets = (distinct + 1).next_power_of_two();
    let mut tree = Array::tabulate(buckets - 1, splitters.memory(), |_| 0)?;
    let mut spare = buckets - 1 - distinct;
    // Repeats fill the places left over.
    let is_kept =
        |rank: &usize| !repeats(rank) || spare.checked_sub(1).map(|n| spare = n).is_some();
    for (place, rank) in (0..buckets - 1).zip((0..len).filter(is_kept)) {
        tree.set(node_after(place, buckets), splitter(rank));
    }
    Ok(Some(tree))
}

/// The holes in order of index.
fn holes<'a>(splitters: Slice<'_, usize, Erased<'a>>) -> Result<Array<u64, Erased<'a>>, Error> {
    let hole = |node| (*splitters.get(node) as u64) << u16::BITS | node as u64;
    let mut holes = Array::tabulate(splitters.len(), splitters.memory(), hole)?;
    super::words(holes.as_mut());
    // One item cannot be moved twice. Only an inconsistent order picks it twice, and then the
    // caller's answer to a lack of scratch, sorting in place, serves as well.
    match (1..holes.len())
        .all(|at| Hole::of(holes.get(at - 1)).index < Hole::of(holes.get(at)).index)
    {
        true => Ok(holes),
        false => Err(Error::OutOfMemory),
    }
}
