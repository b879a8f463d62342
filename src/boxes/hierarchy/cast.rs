//! Following a ray through the groups, nearest first.

use arrayvec::ArrayVec;

use super::slabs::{Slabs, meet_slowly};
use super::{Hierarchy, Link, WIDTH};
use crate::boxes::MAX_DEPTH;
use crate::boxes::cast::Cast;
use crate::geometry::scalar::Real;
use crate::{Backend, Scalar};

/// Each group on the way down leaves at most all its other lanes waiting.
const MAX_PENDING: usize = (WIDTH - 1) * MAX_DEPTH;

impl<S: Scalar, const D: usize, C: Backend> Hierarchy<S, D, C> {
    /// Offers the objects along the ray, up to the horizon.
    pub(in crate::boxes) fn cast(&self, cast: &mut Cast<'_, D>) {
        let slabs = &Slabs::<S::Real, D>::new(cast);
        let mut pending = ArrayVec::<(S::Real, Link), MAX_PENDING>::new();
        let (mut link, mut horizon) = (self.root, S::Real::of(cast.horizon));
        let mut near = [horizon; WIDTH];
        loop {
            let (group, first) = (self.open(link), link.first());
            let mut lanes = match slabs {
                Some(slabs) => slabs.meet(group, horizon, &mut near),
                None => meet_slowly(cast, group, group.keep(u32::MAX), &mut near),
            };
            // Far from 0, the origin's step can be wider than a whole subtree.
            if !cast.short && slabs.is_some() && !link.is_leaf() {
                lanes = meet_slowly(cast, group, lanes, &mut near);
            }
            if link.is_leaf() {
                for lane in lanes {
                    if near[lane % WIDTH] <= horizon {
                        let id = *self.ids.get(first + lane) as usize;
                        cast.offer(id, &group.cell(lane), cast.whole);
                        horizon = S::Real::of(cast.horizon);
                    }
                }
            } else if let Some(lane) = lanes.next() {
                let child = |lane: usize| (near[lane % WIDTH], self.fetch(first + lane));
                let (mut nearest, base) = (child(lane), pending.len());
                for mut other in lanes.map(child) {
                    if other.0 < nearest.0 {
                        core::mem::swap(&mut other, &mut nearest);
                    }
                    // The group's lanes wait in order, the nearest on top.
                    let mut at = pending.len();
                    pending.push(other);
                    while at > base && pending[at - 1].0 < other.0 {
                        pending.swap(at - 1, at);
                        at -= 1;
                    }
                }
                link = nearest.1;
                continue;
            }
            match core::iter::from_fn(|| pending.pop()).find(|next| next.0 <= horizon) {
                Some(next) => link = next.1,
                None => return,
            }
        }
    }

    /// The link in an inner `lane`, whose group is soon to be read.
    #[inline(always)]
    fn fetch(&self, lane: usize) -> Link {
        let link = *self.links.get(lane);
        let (faces, line) = (self.faces(link), 64 / size_of::<S>());
        for at in (0..=(2 * D * WIDTH).min(6 * line)).step_by(line) {
            faces.prefetch(2 * D * link.first() + at);
        }
        if link.is_leaf() {
            self.ids.as_slice().prefetch(link.first());
        } else {
            self.links.as_slice().prefetch(link.first());
        }
        link
    }
}
