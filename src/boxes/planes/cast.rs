//! Following a ray through the cells.
//!
//! One formula gives the parameter at which a ray crosses a plane of the tree or a face of a box,
//! and rounding keeps it monotone. So the parameter at which a ray enters a box always lies in the
//! span computed for some leaf that lists the box, and no hit is lost at the boundary of a cell.

use arrayvec::ArrayVec;

use super::Planes;
use super::node::Opened;
use crate::boxes::MAX_DEPTH;
use crate::boxes::cast::Cast;
use crate::geometry::bounds::Bounds;
use crate::{Backend, Scalar};

impl<S: Scalar, const D: usize, C: Backend> Planes<S, D, C> {
    /// Visits the leaves along the ray, nearest first, up to the horizon.
    pub(in crate::boxes) fn cast(&self, bounds: &Bounds<S, D>, cast: &mut Cast<'_, D>) {
        let (ray, short) = (cast.ray, cast.short);
        let Some((mut span, _)) = ray.clip(cast.whole, bounds, short) else { return };
        let (mut link, mut pending) = (self.nodes.root(), ArrayVec::<_, MAX_DEPTH>::new());
        loop {
            match self.nodes.open(link) {
                Opened::Inner { axis, at, children: [left, right] } => {
                    let ([first, second], falls) = ray.divide(span, axis, at, short);
                    let (near, far) = if falls { (right, left) } else { (left, right) };
                    match (first, second) {
                        (Some(first), Some(second)) => {
                            far.prefetch();
                            pending.push((far, second));
                            (link, span) = (near, first);
                            continue;
                        }
                        (Some(only), None) | (None, Some(only)) => {
                            (link, span) = (if first.is_some() { near } else { far }, only);
                            continue;
                        }
                        (None, None) => {}
                    }
                }
                Opened::Leaf(ids) => {
                    self.prefetch(ids);
                    for id in ids.iter().map(|&id| id as usize) {
                        // Only the leaf in which the ray enters a box need test its object.
                        cast.offer(id, self.boxes.get(id), span);
                        if cast.horizon < span.near {
                            break;
                        }
                    }
                }
            }
            // A ray within a plane has both sides pending over one span, so look past late ones.
            match core::iter::from_fn(|| pending.pop()).find(|next| next.1.near <= cast.horizon) {
                Some(next) => (link, span) = next,
                None => return,
            }
        }
    }
}
