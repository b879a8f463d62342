//! The linked nodes.
//!
//! A subtree weighs as many as its leaves, not its points, so that most updates write one leaf and
//! nothing on the path above it. No leaf but the root is ever empty.

use super::view::Rows;
use crate::backend::boxed::Boxed;
use crate::backend::fork::{self, GRAIN};
use crate::backend::memory::{reading, writing};
use crate::kd::packed::{Link, Packed};
use crate::kd::plane::{Entry, Plane};
use crate::kd::points::coordinate;
use crate::kd::view::{Leaf, Opened};
use crate::parts::bulk::report_len;
use crate::{Array, Backend, Error, Point, Scalar, Slice};

/// The most points in a leaf. Each node costs an update a cache miss, so there are few.
pub(super) const CAPACITY: usize = crate::kd::MAX_LEAF;

/// The points in a leaf that was just built, which leaves it room to grow.
pub(super) const FILL: usize = 48;

pub struct Node<S, const D: usize, C: Backend>(pub(super) Kind<S, D, C>);

pub(super) enum Kind<S, const D: usize, C: Backend> {
    /// Whole entries side by side, so that an insertion writes one line.
    Leaf(Array<Entry<S, D>, C>),
    Inner(Boxed<Inner<S, D, C>, C>),
}

pub(super) struct Inner<S, const D: usize, C: Backend> {
    pub(super) plane: Plane<S>,
    /// Each child's weight, so that judging the balance need not visit the other child.
    pub(super) leaves: [u32; 2],
    pub(super) children: [Node<S, D, C>; 2],
}

impl<S: Scalar, const D: usize, C: Backend> Inner<S, D, C> {
    /// Reads the plane and the link to the child on the side of `point`, and returns that side.
    #[inline(always)]
    pub(super) fn side(&self, point: &impl Point<D, Scalar = S>, id: u32, context: C) -> usize {
        let plane = reading(&context, &self.plane);
        let side = usize::from(plane.has_on_right(coordinate(point, plane.axis()), id));
        reading(&context, &self.children[side]);
        side
    }
}

impl<S: Scalar, const D: usize, C: Backend> Node<S, D, C> {
    pub(super) fn empty(context: C) -> Self {
        Self(Kind::Leaf(Array::new(context)))
    }

    pub(super) fn inner(plane: Plane<S>, children: [Self; 2], context: C) -> Result<Self, Error> {
        let leaves = children.each_ref().map(|child| child.leaves(context) as u32);
        Ok(Self(Kind::Inner(Boxed::new(Inner { plane, leaves, children }, context)?)))
    }

    /// A copy of a subtree of `packed`.
    pub(super) fn from_packed(
        packed: &Packed<S, D, C>,
        link: Link,
        context: C,
    ) -> Result<Self, Error> {
        match packed.open(link) {
            Opened::Inner(plane, child) => {
                let (left, right) = (child(false), child(true));
                let copy = |link| Self::from_packed(packed, link, context);
                let (left, right) =
                    fork::join_if(context, link.len() > GRAIN, || copy(left), || copy(right));
                Self::inner(plane, [left?, right?], context)
            }
            Opened::Leaf(leaf) => Self::from_leaf(&leaf, context),
        }
    }

    #[inline(never)]
    fn from_leaf(leaf: &impl Leaf<S, D>, context: C) -> Result<Self, Error> {
        let mut entries = Array::with_capacity(CAPACITY, context)?;
        for at in 0..leaf.len() {
            let id = leaf.slot(at).expect("nothing has been removed");
            entries.push(Entry { point: leaf.point(at), id })?;
        }
        Ok(Self(Kind::Leaf(entries)))
    }

    pub(super) fn duplicate(&self, context: C) -> Self {
        Self(match &self.0 {
            Kind::Leaf(entries) => Kind::Leaf(entries.clone()),
            Kind::Inner(inner) => Kind::Inner(inner.clone_with(context, |inner| Inner {
                children: inner.children.each_ref().map(|child| child.duplicate(context)),
                ..*inner
            })),
        })
    }

    #[inline(always)]
    pub(super) fn open(&self, context: C) -> Opened<S, &[Self; 2], Rows<'_, S, D, C>> {
        match &reading(&context, self).0 {
            Kind::Inner(inner) => {
                // Nodes lie far apart, so waiting for the second child only later would cost dearly.
                for child in &inner.children {
                    match &child.0 {
                        Kind::Inner(inner) => {
                            Slice::new(core::slice::from_ref(&**inner), context).prefetch_all()
                        }
                        Kind::Leaf(entries) => entries.as_slice().prefetch(0),
                    }
                }
                Opened::Inner(*reading(&context, &inner.plane), &inner.children)
            }
            Kind::Leaf(entries) => {
                entries.as_slice().prefetch_all();
                Opened::Leaf(Rows(entries.as_slice()))
            }
        }
    }

    /// Hints that an insertion is about to reach this node, and tells whether it is an inner one.
    #[inline(always)]
    pub(super) fn prefetch(&self, context: C) -> bool {
        match &self.0 {
            Kind::Inner(inner) => {
                Slice::new(core::slice::from_ref(&**inner), context).prefetch_all()
            }
            Kind::Leaf(entries) if entries.len() == CAPACITY => entries.as_slice().prefetch_all(),
            Kind::Leaf(entries) => entries.as_slice().prefetch(entries.len()),
        }
        matches!(self.0, Kind::Inner(_))
    }

    /// The leaf reached by the `side` of each inner node and its level, whether that is part of a
    /// pile, and its level.
    #[inline(always)]
    pub(super) fn descend(
        &mut self,
        side: impl Fn(&Inner<S, D, C>, usize) -> usize,
    ) -> (&mut Array<Entry<S, D>, C>, bool, usize) {
        let (mut node, mut in_pile, mut level) = (self, false, 0);
        loop {
            match &mut node.0 {
                Kind::Leaf(entries) => return (entries, in_pile, level),
                Kind::Inner(inner) => {
                    let side = side(inner, level);
                    (in_pile, level) = (in_pile | inner.plane.pile, level + 1);
                    node = &mut inner.children[side];
                }
            }
        }
    }

    /// The most splits above any leaf.
    pub(super) fn height(&self, context: C) -> usize {
        let Kind::Inner(inner) = &reading(&context, self).0 else { return 0 };
        1 + inner.children[0].height(context).max(inner.children[1].height(context))
    }

    pub(super) fn leaves(&self, context: C) -> usize {
        match &self.0 {
            Kind::Leaf(_) => 1,
            Kind::Inner(inner) => reading(&context, &inner.leaves).iter().sum::<u32>() as usize,
        }
    }

    /// Removes the entries whose ids are not `kept`, and brings every node up to date.
    #[cold]
    pub(super) fn retain(&mut self, kept: &dyn Fn(u32) -> bool, context: C) {
        match &mut self.0 {
            Kind::Leaf(entries) => {
                for at in (0..entries.len()).rev() {
                    if !kept(*entries.field(at, |entry| &entry.id)) {
                        swap_remove(entries, at);
                    }
                }
            }
            Kind::Inner(inner) => {
                inner.children.iter_mut().for_each(|child| child.retain(kept, context));
                self.refresh(&[0, 1], context);
            }
        }
    }

    /// Removes `entry` if it is there, and tells whether that emptied a leaf.
    pub(super) fn remove(&mut self, entry: &Entry<S, D>, context: C) -> bool {
        match &mut self.0 {
            Kind::Leaf(entries) => {
                if let Some(at) =
                    (0..entries.len()).find(|&at| *entries.field(at, |e| &e.id) == entry.id)
                {
                    swap_remove(entries, at);
                }
                entries.is_empty()
            }
            Kind::Inner(inner) => {
                let side = inner.side(&entry.point, entry.id, context);
                let emptied = inner.children[side].remove(entry, context);
                if emptied {
                    self.refresh(&[side], context);
                }
                emptied
            }
        }
    }

    /// Brings an inner node up to date with its children on the `changed` sides. If one is empty,
    /// the other replaces it.
    pub(super) fn refresh(&mut self, changed: &[usize], context: C) {
        let Kind::Inner(inner) = &mut self.0 else { return };
        for &side in changed {
            let child = reading(&context, &inner.children[side]);
            if matches!(&child.0, Kind::Leaf(entries) if entries.is_empty()) {
                let other = core::mem::replace(&mut inner.children[1 - side], Self::empty(context));
                *writing(&context, self) = other;
                return;
            }
            let leaves = child.leaves(context) as u32;
            if leaves != *reading(&context, &inner.leaves[side]) {
                *writing(&context, &mut inner.leaves[side]) = leaves;
            }
        }
        let [near, far] = [changed[0], 1 - changed[0]].map(|side| &inner.children[side]);
        let pile = near.pile(context).is_some_and(|point| far.pile(context) == Some(point));
        if pile != *reading(&context, &inner.plane.pile) {
            *writing(&context, &mut inner.plane.pile) = pile;
        }
    }

    /// The point that all those below equal, if there is one.
    fn pile(&self, context: C) -> Option<&[S; D]> {
        match &self.0 {
            Kind::Leaf(entries) => {
                let mut points = entries.as_slice().iter().map(|entry| &entry.point);
                points.next().filter(|&first| points.all(|point| point == first))
            }
            Kind::Inner(inner) if *reading(&context, &inner.plane.pile) => {
                inner.children[0].pile(context)
            }
            Kind::Inner(_) => None,
        }
    }
}

/// Whether `entry` can join `leaf` without splitting it, or spoiling a pile that it is in.
#[inline]
pub(super) fn admits<S: Scalar, const D: usize, C: Backend>(
    leaf: &Array<Entry<S, D>, C>,
    in_pile: bool,
    entry: &Entry<S, D>,
) -> bool {
    leaf.len() < CAPACITY && (!in_pile || leaf.get(0).point == entry.point)
}

/// How many of a leaf's points equal `point`.
pub(super) fn copies<S: Scalar, const D: usize, C: Backend>(
    leaf: &Array<Entry<S, D>, C>,
    point: &[S; D],
) -> usize {
    let first = |at| leaf.field(at, |entry| &entry.point[0]);
    let rest = |at| leaf.field(at, |entry| &entry.point[1..]);
    (0..leaf.len()).filter(|&at| *first(at) == point[0] && *rest(at) == point[1..]).count()
}

/// Replaces an entry by the last.
fn swap_remove<T: Copy, C: Backend>(entries: &mut Array<T, C>, at: usize) {
    let last = entries.len() - 1;
    if at < last {
        entries.as_mut().copy(last, at);
    }
    entries.truncate(last);
    report_len(entries);
}
