//! The classic augmented trees, built from the top down.
//!
//! Each is sorted once, and then copies its items from parent to child at every level, until they
//! fit the small memory. From there on only what the tree keeps is counted. The sort is the
//! library's, so the writes beyond ours are those of the construction alone. Their pointers and the
//! sorting of each node's intervals by end go uncounted, which is to their advantage.

use std::ops::{Range, RangeInclusive};

use writelight::allocator_api2::alloc::Global;
use writelight::{Array, Backend, Error, Memory, Slice, SliceMut, sort_unstable_by_in};

/// An item's two keys, and its id.
type Item<K> = (K, K, u32);

/// Where a subproblem's items lie: in the context's memory, or unobserved in the small one.
#[derive(Clone, Copy)]
struct Place<C> {
    context: C,
    small: bool,
}

impl<C: Backend> Memory for Place<C> {
    type Allocator = Global;

    fn allocator(&self) -> Global {
        Global
    }

    fn read(&self, address: usize, bytes: usize) {
        if !self.small {
            self.context.read(address, bytes);
        }
    }

    fn write(&self, address: usize, bytes: usize) {
        if !self.small {
            self.context.write(address, bytes);
        }
    }
}

impl<C: Backend> Place<C> {
    /// Reads `items` once, and returns the place of what is made from them.
    fn load<T>(self, items: &[T]) -> Self {
        Slice::new(items, self).read(0..items.len());
        Self { small: self.small || size_of_val(items) <= self.context.small_memory(), ..self }
    }

    /// Writes `items` here, as one run.
    fn store<T>(self, items: impl Iterator<Item = T>) -> Vec<T> {
        let mut items: Vec<T> = items.collect();
        let len = items.len();
        SliceMut::new(&mut items, self).write(0..len);
        items
    }

    /// Writes `items` to the large memory, for the tree to keep.
    fn keep<T: Copy>(self, items: &[T]) -> Result<Array<T, C>, Error> {
        let mut kept = Array::with_capacity(items.len(), self.context)?;
        kept.extend_from_slice(items).map(|()| kept)
    }

    /// Writes `items` here, and sorts them by their first keys.
    fn sorted<K: PartialOrd + Send + Sync>(
        self,
        items: impl Iterator<Item = Item<K>>,
    ) -> Vec<Item<K>> {
        let mut items = self.store(items);
        let by_first = |a: &Item<K>, b: &Item<K>| a.0.partial_cmp(&b.0).expect("no NaN");
        if self.small {
            items.sort_unstable_by(by_first);
        } else {
            sort_unstable_by_in(&mut items, by_first, self.context);
        }
        items
    }

    /// Builds two subtrees, in parallel unless they are in one task's small memory.
    fn both<T: Send>(
        self,
        build: impl Fn(bool) -> Result<T, Error> + Sync,
    ) -> Result<[T; 2], Error> {
        let (left, right) = (|| build(false), || build(true));
        let both = if self.small { (left(), right()) } else { self.context.join(left, right) };
        Ok([both.0?, both.1?])
    }
}

/// The input's items in order of their first keys, and their place.
fn sorted<T, K: PartialOrd + Send + Sync, C: Backend>(
    input: &[T],
    keys: impl Fn(&T) -> (K, K),
    context: C,
) -> (Vec<Item<K>>, Place<C>) {
    let small = input.len() * size_of::<Item<K>>() <= context.small_memory();
    let numbered = Slice::new(input, context).iter().map(keys).zip(0..);
    let place = Place { context, small };
    (place.sorted(numbered.map(|((a, b), id)| (a, b, id))), place)
}

/// A centred interval tree of half-open intervals that are not empty.
pub struct IntervalTree<C: Backend>(Option<Box<IntervalNode<C>>>);

struct IntervalNode<C: Backend> {
    key: i32,
    by_start: Array<Item<i32>, C>,
    by_end: Array<Item<i32>, C>,
    children: [IntervalTree<C>; 2],
}

impl<C: Backend> IntervalTree<C> {
    pub fn new(intervals: &[Range<i32>], context: C) -> Result<Self, Error> {
        let (items, place) = sorted(intervals, |interval| (interval.start, interval.end), context);
        Self::build(&items, place)
    }

    fn build(items: &[Item<i32>], place: Place<C>) -> Result<Self, Error> {
        let Some(&(key, ..)) = items.get(items.len() / 2) else { return Ok(Self(None)) };
        // One pass divides the items in three.
        let place = place.load(items);
        let children = place.both(|right| {
            let beside = |item: &Item<i32>| if right { item.0 > key } else { item.1 <= key };
            Self::build(&place.store(items.iter().copied().filter(beside)), place)
        })?;
        let mut here = items.to_vec();
        here.retain(|item| (item.0..item.1).contains(&key));
        let by_start = place.keep(&here)?;
        here.sort_unstable_by_key(|item| std::cmp::Reverse(item.1));
        let by_end = place.keep(&here)?;
        Ok(Self(Some(Box::new(IntervalNode { key, by_start, by_end, children }))))
    }

    pub fn count_stab(&self, key: i32) -> usize {
        let Some(node) = &self.0 else { return 0 };
        let list = if key < node.key { &node.by_start } else { &node.by_end };
        let here = list.as_slice().iter().take_while(|item| (item.0..item.1).contains(&key));
        here.count() + node.children[usize::from(key >= node.key)].count_stab(key)
    }
}

/// A heap on y whose nodes divide the other points at their median x.
pub struct PriorityTree<C: Backend>(Option<Box<PriorityNode<C>>>);

struct PriorityNode<C: Backend> {
    /// The highest point and the splitter.
    own: Array<(Item<f64>, f64), C>,
    children: [PriorityTree<C>; 2],
}

impl<C: Backend> PriorityTree<C> {
    pub fn new(pairs: &[(f64, f64)], context: C) -> Result<Self, Error> {
        let (items, place) = sorted(pairs, |&pair| pair, context);
        Self::build(&items, place)
    }

    fn build(items: &[Item<f64>], place: Place<C>) -> Result<Self, Error> {
        // One pass finds the highest, and another copies the rest.
        let place = place.load(items);
        let Some(&highest) = items.iter().max_by(|a, b| a.1.total_cmp(&b.1)) else {
            return Ok(Self(None));
        };
        let rest = place.load(items).store(items.iter().copied().filter(|x| x.2 != highest.2));
        let (left, right) = rest.split_at(rest.len() / 2);
        let own = place.keep(&[(highest, right.first().unwrap_or(&highest).0)])?;
        let children = place.both(|side| Self::build(if side { right } else { left }, place))?;
        Ok(Self(Some(Box::new(PriorityNode { own, children }))))
    }

    pub fn count(&self, x: &RangeInclusive<f64>, y: f64) -> usize {
        let Some(node) = &self.0 else { return 0 };
        let (point, splitter) = node.own.get(0);
        if point.1 < y {
            return 0;
        }
        let meets = [x.start() <= splitter, splitter <= x.end()];
        let below = node.children.iter().zip(meets).filter(|(_, meets)| *meets);
        usize::from(x.contains(&point.0)) + below.map(|(tree, _)| tree.count(x, y)).sum::<usize>()
    }
}

/// A search tree on x whose every node lists its points by y. It keeps all the lists, so the small
/// memory saves it reads alone.
pub struct RangeTree<C: Backend> {
    by_x: Vec<Item<f64>>,
    root: RangeNode<C>,
}

/// The most points in a range tree's leaf, as in ours.
const LEAF: usize = 256;

struct RangeNode<C: Backend> {
    ranks: Range<usize>,
    /// Each point's y and rank of x.
    by_y: Vec<(f64, u32)>,
    memory: C,
    children: Option<Box<[Self; 2]>>,
}

impl<C: Backend> RangeTree<C> {
    pub fn new(pairs: &[(f64, f64)], context: C) -> Result<Self, Error> {
        let (mut by_x, place) = sorted(pairs, |&pair| pair, context);
        let mut by_y = place.store(Slice::new(&by_x, place).iter().map(|item| item.1).zip(0..));
        let lower = |a: &(f64, u32), b: &(f64, u32)| a.0.total_cmp(&b.0);
        if place.small {
            SliceMut::new(&mut by_x, context).write(0..pairs.len());
            SliceMut::new(&mut by_y, context).write(0..pairs.len()).sort_unstable_by(lower);
        } else {
            sort_unstable_by_in(&mut by_y, lower, context);
        }
        Ok(Self { by_x, root: RangeNode::build(0..pairs.len(), by_y, place)? })
    }

    pub fn count(&self, x: &RangeInclusive<f64>, y: &RangeInclusive<f64>) -> usize {
        let by_x = Slice::new(&self.by_x, self.root.memory);
        let start = by_x.partition_point(|item| item.0 < *x.start());
        self.root.count(&(start..by_x.partition_point(|item| item.0 <= *x.end())), y)
    }
}

impl<C: Backend> RangeNode<C> {
    /// The subtree whose own list, `by_y`, is written already.
    fn build(ranks: Range<usize>, by_y: Vec<(f64, u32)>, place: Place<C>) -> Result<Self, Error> {
        let (mid, memory) = (ranks.start + ranks.len() / 2, place.context);
        let divide = || {
            // One pass divides the list in two.
            let place = place.load(&by_y);
            place.both(|right| {
                let half = if right { mid..ranks.end } else { ranks.start..mid };
                let points = by_y.iter().copied().filter(|p| half.contains(&(p.1 as usize)));
                let list = Place { small: false, ..place }.store(points);
                Self::build(half, list, place)
            })
        };
        let children = (ranks.len() > LEAF).then(divide).transpose()?.map(Box::new);
        Ok(Self { ranks, by_y, memory, children })
    }

    fn count(&self, ranks: &Range<usize>, y: &RangeInclusive<f64>) -> usize {
        if ranks.end <= self.ranks.start || self.ranks.end <= ranks.start {
            return 0;
        }
        let list = Slice::new(&self.by_y, self.memory);
        if ranks.start <= self.ranks.start && self.ranks.end <= ranks.end {
            list.partition_point(|p| p.0 <= *y.end()) - list.partition_point(|p| p.0 < *y.start())
        } else if let Some(children) = &self.children {
            children.iter().map(|child| child.count(ranks, y)).sum()
        } else {
            list.iter().filter(|p| y.contains(&p.0) && ranks.contains(&(p.1 as usize))).count()
        }
    }
}
