//! Each point's nearest neighbours.

use core::ops::Range;

use super::flock::Flocks;
use super::sweep::{Body, Soon, Sweep};
use super::table::Shape;
use super::{FICKLE, NeighborTable, QUERIES, WithMetric};
use crate::backend::{fork, small};
use crate::kd::gauge::Gauge;
use crate::kd::packed::{Link, Packed};
use crate::kd::query::domain;
use crate::kd::view::Opened;
use crate::kd::whole::Whole;
use crate::{Backend, Error, Neighbor, Scalar};

impl<T: Whole<D>, const D: usize, M: Gauge<T::Number, D, T::Shape> + Sync> WithMetric<'_, T, D, M> {
    /// [`KdTree::all_nearest_k`](crate::KdTree::all_nearest_k).
    ///
    /// # Errors
    /// The same, and those listed above.
    pub fn all_nearest_k(&self, k: usize) -> Result<NeighborTable, Error> {
        domain::check(self.tree, &self.metric)?;
        let points = &Own::new(self.tree.packed())?;
        let k = k.min(points.len().saturating_sub(1));
        let (shape, context) = (Shape::Even(points.len(), k), points.0.ids.memory());
        // SAFETY: `Own::new` has checked the ids.
        if let Some(flocks) = unsafe { Flocks::new(self.tree, &self.metric, k) } {
            let table = NeighborTable::new(&flocks, shape.clone(), context, &|_, best, row| {
                for found in best {
                    let distance = self.metric.to_distance(found.key);
                    row.push(Neighbor { id: found.slot as usize, distance });
                }
                Ok(())
            });
            if !matches!(table, Err(FICKLE)) {
                return table;
            }
        }
        self.nearest_table(points, shape, k, true)
    }
}

/// A tree's own points by their ids, leaf after leaf.
struct Own<'a, S, const D: usize, C: Backend>(&'a Packed<S, D, C>);

impl<'a, S: Scalar, const D: usize, C: Backend> Own<'a, S, D, C> {
    fn new(packed: &'a Packed<S, D, C>) -> Result<Self, Error> {
        packed.check_permutation().map(|()| Self(packed))
    }

    /// Runs `body` on the points at `places` that lie below `link`, each copied to `point`.
    fn below(
        &self,
        link: Link,
        places: &Range<usize>,
        point: &mut [S],
        body: Body<'_, S>,
    ) -> Result<(), Error> {
        let run = link.run();
        let mut own = run.start.max(places.start)..run.end.min(places.end);
        if own.is_empty() {
            return Ok(());
        }
        match self.0.open(link) {
            Opened::Inner(_, child) => {
                self.below(child(false), places, point, body)?;
                self.below(child(true), places, point, body)
            }
            Opened::Leaf(leaf) => own.try_for_each(|place| {
                leaf.copy(place - run.start, point);
                body(*self.0.ids.get(place) as usize, point)
            }),
        }
    }
}

// SAFETY: `new` has checked that the leaves hold each id once, and the blocks cover their places.
unsafe impl<S: Scalar, const D: usize, C: Backend> Sweep<S> for Own<'_, S, D, C> {
    fn len(&self) -> usize {
        self.0.ids.len()
    }

    fn run(&self, soon: Soon<'_>, body: Body<'_, S>) -> Result<(), Error> {
        fork::try_for_blocks(self.0.ids.memory(), 0..self.len(), QUERIES, &|places| {
            self.0.ids.read(places.clone()).iter().for_each(|&id| soon(id as usize));
            self.below(self.0.root(), &places, &mut small::filled(self.0.width(), S::zero())?, body)
        })
    }
}
