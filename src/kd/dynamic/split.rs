//! Splitting a full leaf.

use super::node::{CAPACITY, Kind, Node};
use super::update::{Change, Updater};
use crate::backend::memory::writing;
use crate::backend::small;
use crate::kd::items::Stored;
use crate::kd::plane::{Entry, Plane};
use crate::kd::points::{Tabled, is_wide};
use crate::kd::rule::Divider;
use crate::kd::view::all;
use crate::{Array, Backend, Error, Point, Scalar};

impl<P: Point<D> + Sync, const D: usize, C: Backend> Updater<'_, P, D, C> {
    /// Adds the point to the full leaf at `node`, or changes nothing. Only the right half is written
    /// anew.
    #[inline(never)]
    pub(super) fn split_leaf(
        &self,
        node: &mut Node<P::Scalar, D, C>,
        change: &Change<'_, P>,
        depth: usize,
    ) -> Result<(), Error> {
        let Kind::Leaf(entries) = &node.0 else { unreachable!("only a leaf splits") };
        let entry = Entry { point: change.point.coordinates(), id: change.id };
        let (entries, context) = (entries.read(0..CAPACITY), self.context);
        let plane = if change.piles_up {
            fence(entries, &entry)
        } else if const { is_wide::<P::Scalar, D>() } {
            self.median::<1>(entries, &entry, depth)?
        } else {
            self.median::<D>(entries, &entry, depth)?
        };
        let stays = |entry| u64::from(!plane.goes_right(entry));
        let mut staying = entries.iter().rfold(0, |all, entry| all << 1 | stays(entry));
        let (mut right, mut going) = (Array::with_capacity(CAPACITY, context)?, !staying);
        while going != 0 {
            right.push(entries[going.trailing_zeros() as usize])?;
            going &= going - 1;
        }
        if plane.goes_right(&entry) {
            right.push(entry)?;
        }
        let parent = Node::inner(plane, [Node::empty(context), Node(Kind::Leaf(right))], context)?;

        // Nothing can fail from here on.
        let old = core::mem::replace(writing(&context, node), parent);
        if let (Kind::Leaf(mut left), Kind::Inner(inner)) = (old.0, &mut node.0) {
            // Those that stay fill, from the back, the places of those that have gone.
            let len = staying.count_ones() as usize;
            let mut gone = !staying & all(len);
            staying &= !all(len);
            while gone != 0 {
                let (from, to) = (staying.trailing_zeros(), gone.trailing_zeros());
                left.as_mut().copy(from as usize, to as usize);
                (gone, staying) = (gone & (gone - 1), staying & (staying - 1));
            }
            left.truncate(len);
            if !plane.goes_right(&entry) {
                left.push(entry)?;
            }
            *writing(&context, &mut inner.children[0]) = Node(Kind::Leaf(left));
        }
        Ok(())
    }

    /// The plane that halves a full leaf and `entry`, found on copies of `K` coordinates.
    fn median<const K: usize>(
        &self,
        leaf: &[Entry<P::Scalar, D>],
        entry: &Entry<P::Scalar, D>,
        depth: usize,
    ) -> Result<Plane<P::Scalar>, Error> {
        let copy = |entry: &Entry<P::Scalar, D>| Entry::<_, K> {
            point: *entry.point.first_chunk().expect("K is at most D"),
            id: entry.id,
        };
        let mut copies = small::buffer(CAPACITY + 1)?;
        copies.extend(leaf.iter().chain([entry]).map(copy));
        let points = Stored(self.store, None);
        let table = Tabled(&points);
        let divider = Divider::new(&table, self.options.construction.split);
        Ok(divider.split_small(&mut copies, CAPACITY / 2, depth))
    }
}

/// The plane just beside `entry` that divides `leaf` most evenly. A median would cut its copies by
/// id, and leave the newest among other points for ever. If all are copies, the newest starts a leaf.
fn fence<S: Scalar, const D: usize>(leaf: &[Entry<S, D>], entry: &Entry<S, D>) -> Plane<S> {
    let beside = |axis| [0, u32::MAX].map(|tie| Plane::through(entry.point[axis], tie, axis));
    let lesser_half = |plane: &Plane<S>| {
        let right = leaf.iter().chain([entry]).filter(|entry| plane.goes_right(entry)).count();
        right.min(CAPACITY + 1 - right)
    };
    let best = (0..D).flat_map(beside).max_by_key(lesser_half);
    best.filter(|plane| lesser_half(plane) > 0).unwrap_or_else(|| {
        let newest = leaf.iter().fold(entry.id, |newest, entry| newest.max(entry.id));
        let mut plane = Plane::through(entry.point[0], newest, 0);
        plane.pile = true;
        plane
    })
}
