//! The paper's p-batched construction, round by round (section 6.1).

use core::ops::Range;

use super::buckets::Buckets;
use super::partition::{Node, Partition};
use super::rule::SplitRule;
use super::settle::{Settler, Tree};
use super::splitters::Splitters;
use crate::backend::fork;
use crate::backend::memory::writing;
use crate::incremental::PrefixDoubling;
use crate::primitives::distribute::max_buckets;
use crate::primitives::filter::flat_map;
use crate::primitives::random::{DEFAULT_SEED, Permutation};
use crate::primitives::semisort::{Groups, semisort};
use crate::{Array, Backend, Context, Error, Slice};

/// The p-batched incremental construction of a space-partitioning tree, over any [`SplitRule`].
///
/// Objects arrive in random order, in rounds that double. Each is traced to its leaves, and added
/// to their buffers by a semisort. A leaf that then buffers more than p objects is settled: the
/// rule splits it. With p = 1 this is the classic incremental construction, and with p = n the
/// top-down one.
///
/// ```
/// use writelight::incremental::{PBatched, Side, Split, SplitRule};
/// use writelight::{Backend, Error, SliceMut};
///
/// /// Halves a range of numbers until at most two are left in it.
/// struct Halve<'a>(&'a [u32]);
///
/// impl SplitRule for Halve<'_> {
///     type Object = u32;
///     type Region = (u32, u32);
///     type Splitter = u32;
///
///     fn object(&self, id: usize) -> u32 {
///         self.0[id]
///     }
///
///     fn split<C: Backend>(
///         &self,
///         &(low, high): &(u32, u32),
///         batch: SliceMut<'_, u32, C>,
///     ) -> Result<Option<Split<u32, (u32, u32)>>, Error> {
///         let mid = low.midpoint(high);
///         Ok((batch.len() > 2).then(|| Split::new(mid, (low, mid), (mid, high))))
///     }
///
///     fn side(&self, mid: &u32, number: &u32) -> Side {
///         if number < mid { Side::Left } else { Side::Right }
///     }
/// }
///
/// let tree = PBatched::new(2).build(&Halve(&[1, 60, 70, 90]), 4, (0, 100))?;
/// let (&mid, [left, right]) = tree.split().unwrap();
/// assert_eq!((mid, left.len(), right.leaves()), (50, 1, 2));
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct PBatched {
    p: usize,
    seed: u64,
    finish: bool,
    most_ids: Option<usize>,
}

impl PBatched {
    /// Leaves buffer up to `p` objects, which must be at least 1.
    pub const fn new(p: usize) -> Self {
        Self { p, seed: DEFAULT_SEED, finish: true, most_ids: None }
    }

    /// Seeds the random order.
    pub const fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Whether, after the last round, leaves are split until the rule declines. That is the
    /// default; turn it off to finish them yourself.
    pub const fn finish(self, finish: bool) -> Self {
        Self { finish, ..self }
    }

    /// Gives up, with [`Error::TooManyItems`], before a round whose arrivals would leave more ids
    /// than this in the leaves. A rule cannot see to that itself: late objects may straddle
    /// every splitter that the early ones chose.
    pub const fn most_ids(self, limit: usize) -> Self {
        Self { most_ids: Some(limit), ..self }
    }

    /// Builds the tree over `len` objects in `region`. It is at most 64 splitters deep.
    ///
    /// O(n log n) reads and, if 2p objects fit half the small memory, O(n) expected writes, where n
    /// counts an object that straddles once for each leaf; [`most_ids`](Self::most_ids) bounds that.
    /// Each of the log(n / p) rounds has the depth of tracing 4,096 objects, and of the rule on O(p).
    ///
    /// A leaf that grows past 8p objects, or 2,048 if that is more, is shown to the rule in parts of
    /// that length, in parallel, and the first split is taken. So a pile of equal objects costs about
    /// what distinct ones do. Only if the rule splits nothing at all is it at last shown everything.
    ///
    /// # Errors
    /// [`Error::InvalidParameter`] if p is 0, [`Error::TooManyItems`] above `u32::MAX` objects,
    /// [`Error::OutOfMemory`], and the rule's.
    pub fn build<R: SplitRule>(
        self,
        rule: &R,
        len: usize,
        region: R::Region,
    ) -> Result<Partition<R::Splitter, R::Region>, Error> {
        self.build_in(rule, len, region, Context::default())
    }

    /// [`build`](Self::build) on the given back ends.
    ///
    /// # Errors
    /// The same.
    pub fn build_in<R: SplitRule, C: Backend>(
        self,
        rule: &R,
        len: usize,
        region: R::Region,
        context: C,
    ) -> Result<Partition<R::Splitter, R::Region, C>, Error> {
        self.check(len)?;
        let order = Permutation::new(len, self.seed);
        // The paper starts with n / log n objects, split by a parallel median. A rule is sequential,
        // so here the rounds double from the start, and it only ever sees O(p) objects.
        let initial = self.p.min(len);
        let ids = |round: Range<usize>| {
            Array::tabulate(round.len(), context, |at| order.get(round.start + at) as u32)
        };
        let mut tree = Partition { region, node: Node::Leaf(ids(0..initial)?), context };
        let settler = Settler { rule, len, limit: self.p, longest: self.longest_batch(), context };
        absorb(&settler, &mut tree, None, 0, 0)?;

        for round in PrefixDoubling::starting_with(initial, len).skip(1) {
            let trace = |at| {
                let id = order.get(round.start + at);
                tree.trace(rule, rule.object(id)).map(move |leaf| (leaf as u32, id as u32))
            };
            if let Some(limit) = self.most_ids
                && exceeds(round.len(), limit.saturating_sub(tree.len()), context, trace)
            {
                return Err(Error::TooManyItems { limit });
            }
            // One pile is one group already.
            if tree.leaves() == 1 && round.len() > settler.longest {
                if settler.receive(&mut tree, ids(round)?.as_slice(), 0)? {
                    absorb(&settler, &mut tree, None, 0, 0)?;
                }
                continue;
            }
            let arrivals = flat_map(round.len(), context, trace)?;
            let groups = semisort(arrivals.as_slice(), tree.leaves(), context)?;
            drop(arrivals);
            absorb(&settler, &mut tree, Some(&groups), 0, 0)?;
        }
        // A rule that has declined every batch may be waiting for a longer one.
        let unseen = tree.leaves() == 1 && len > settler.longest;
        if self.finish || unseen {
            let limit = if self.finish { 0 } else { self.p };
            let longest = if unseen { usize::MAX } else { settler.longest };
            absorb(&Settler { limit, longest, ..settler }, &mut tree, None, 0, 0)?;
        }
        Ok(tree)
    }

    /// The most objects that the rule sees at once. A leaf that it splits seldom comes near half.
    pub(crate) fn longest_batch(self) -> usize {
        self.p.saturating_mul(8).max(2048)
    }

    fn check(self, len: usize) -> Result<(), Error> {
        if self.p == 0 {
            return Err(Error::InvalidParameter { name: "p", expected: "at least 1" });
        }
        Error::check_len(len, u32::MAX as usize)
    }

    /// The form laid out for caches: settles `levels` levels of splitters from about p random
    /// objects for each leaf, then distributes all `len` objects among the leaves in one pass.
    ///
    /// There are 2^`levels` buckets, or as many as small memory allows (4096 by default), or one if
    /// the rule leaves `region` whole. O(`len` × `levels`) reads, and `len` + O(p × buckets) writes.
    /// The depth is that of one chunk of at most 2^15 objects.
    ///
    /// # Errors
    /// Those of [`build`](Self::build).
    pub fn buckets_in<R: SplitRule, C: Backend>(
        self,
        rule: &R,
        len: usize,
        region: R::Region,
        levels: u32,
        context: C,
    ) -> Result<Buckets<R, C>, Error> {
        self.carrying_buckets_in(rule, (len, &|_| ()), region, levels, context)
    }

    /// [`buckets_in`](Self::buckets_in), for buckets that will need the `record` of each id. Where
    /// fetching it would cost a whole [page](crate::Memory::block_size), it is written beside the
    /// id, and [`Buckets::records`] gives it.
    ///
    /// # Errors
    /// Those of [`build`](Self::build).
    pub fn carrying_buckets_in<R: SplitRule, C: Backend, U: Copy + Send + Sync>(
        self,
        rule: &R,
        (len, record): (usize, &(impl Fn(usize) -> U + Sync)),
        region: R::Region,
        levels: u32,
        context: C,
    ) -> Result<Buckets<R, C, U>, Error> {
        self.check(len)?;
        let shape = (levels.min(max_buckets(context).ilog2()), self.p.min(len.max(1)));
        let splitters = Splitters::settle(rule, len, region, shape, self.seed, context)?;
        Buckets::new(rule, (len, record), splitters)
    }
}

/// Whether `values(0)` to `values(len - 1)` yield more than `limit` values in all.
///
/// They may yield quadratically many. So each block stops at a cap, which doubles until the answer
/// is known, and no pass counts much more than twice the limit.
fn exceeds<I: Iterator>(
    len: usize,
    limit: usize,
    context: impl Backend,
    values: impl Fn(usize) -> I + Sync,
) -> bool {
    let mut cap = (limit / len.div_ceil(fork::GRAIN)).saturating_add(1);
    loop {
        let count = |block: Range<usize>| {
            let count = block.flat_map(&values).take(cap).count();
            (count as u64, count == cap)
        };
        let (total, capped) =
            fork::reduce(context, 0..len, fork::GRAIN, &count, &|a, b| (a.0 + b.0, a.1 | b.1));
        if total > limit as u64 || !capped || cap == usize::MAX {
            return total > limit as u64;
        }
        cap = cap.saturating_mul(2);
    }
}

/// Adds its group of `arrivals` to each leaf of a subtree, the first of which has rank `first`,
/// and settles those that overflow.
fn absorb<R: SplitRule, C: Backend>(
    settler: &Settler<'_, R, C>,
    tree: &mut Tree<R, C>,
    arrivals: Option<&Groups<u32, C>>,
    first: usize,
    depth: usize,
) -> Result<(), Error> {
    let context = settler.context;
    let places: Range<usize> = match arrivals {
        Some(groups) => groups.range(first).start..groups.range(first + tree.leaves() - 1).end,
        None => 0..tree.len(),
    };
    if places.is_empty() {
        return Ok(());
    }
    match &mut tree.node {
        Node::Leaf(_) => {
            let group = arrivals.map(|groups| groups.values().slice(places));
            if settler.receive(tree, group.unwrap_or(Slice::new(&[], context)), depth)? {
                absorb(settler, tree, None, 0, depth)?;
            }
        }
        Node::Inner(inner) => {
            let [left, right] = &mut inner.children;
            let mid = first + left.leaves();
            let results = fork::join_if(
                context,
                places.len() > fork::GRAIN / 8,
                || absorb(settler, left, arrivals, first, depth + 1),
                || absorb(settler, right, arrivals, mid, depth + 1),
            );
            results.0.and(results.1)?;
            let (leaves, len) = (left.leaves() + right.leaves(), left.len() + right.len());
            *writing(&context, &mut inner.leaves) = leaves;
            *writing(&context, &mut inner.len) = len;
        }
    }
    Ok(())
}

#[cfg(all(test, not(loom)))]
mod tests {
    use core::iter::repeat_n;

    use super::*;

    #[test]
    fn a_limit_is_exact_and_stops_the_count() {
        let (len, context) = (3 * fork::GRAIN + 1, Context::default());
        let uneven = |at| repeat_n((), if at == 5 { 100_000 } else { 1 });
        assert!(exceeds(len, len + 99_998, context, uneven));
        assert!(!exceeds(len, len + 99_999, context, uneven));
        let two_heavy = |at| repeat_n((), if at % (2 * fork::GRAIN) == 5 { 100_000 } else { 0 });
        assert!(exceeds(len, 199_999, context, two_heavy));
        assert!(exceeds(len, 100_000, context, |_| core::iter::repeat(())));
    }
}
