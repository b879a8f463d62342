//! The augmentation: a critical node's points in order of y.

use crate::alpha::{Augmentation, Batch, Keyed, NodeMut, Site};
use crate::parts::treap::Treap;
use crate::{Array, Backend, Error, Monoid, TreeKey};

/// A point with its weight.
#[derive(Clone)]
pub(super) struct Record<X, Y, W> {
    pub(super) item: (X, Y),
    pub(super) weight: W,
}

impl<X: TreeKey, Y: Clone + Send + Sync, W: Clone + Send + Sync> Keyed for Record<X, Y, W> {
    type Key = X;
    type Value = (Y, W);

    fn key(&self) -> &X {
        &self.item.0
    }

    fn value(&self) -> (Y, W) {
        (self.item.1.clone(), self.weight.clone())
    }
}

/// The inner tree. A leaf has none, because its bucket can be scanned, and the root has none,
/// because its children's answer the few queries that could use it.
#[derive(Clone)]
pub(super) struct ByY<Y, W, C: Backend>(pub(super) Option<Treap<Y, W, C>>);

impl<X, Y, W, C> Augmentation<Record<X, Y, W>, C> for ByY<Y, W, C>
where
    X: TreeKey,
    Y: TreeKey,
    W: Monoid + Send + Sync,
    C: Backend,
{
    /// The positions of the node's points in order of y, which each child filters for its own.
    type Notes = Option<Array<u32, C>>;

    fn build(
        site: Site<'_, Record<X, Y, W>, C>,
        parent: Option<&Self>,
        notes: Option<&Self::Notes>,
    ) -> Result<(Self, Self::Notes), Error> {
        if parent.is_none() || site.level() == 0 {
            return Ok((Self(None), None));
        }
        let order = if let Some(Some(order)) = notes {
            site.share_of(order)?
        } else {
            let mut order = site.select(None, |_| true)?;
            site.sort_by(&mut order, |entry| &entry.value().0);
            order
        };
        // There is room for every point that arrives before the node is rebuilt.
        let capacity = order.len() + site.positions().len();
        let treap = site.treap(&order, capacity, |entry| (&entry.value().0, &entry.value().1))?;
        Ok((Self(Some(treap)), Some(order)))
    }

    #[inline]
    fn prepare(
        mut node: NodeMut<'_, Record<X, Y, W>, Self, C>,
        _: Option<&Self>,
        batch: Batch<'_, Record<X, Y, W>, C>,
    ) -> Result<(), Error> {
        let Some(treap) = &mut node.unobserved_mut().0 else { return Ok(()) };
        treap.stage_batch(batch, |_| true, |record| &record.item.1, |record| &record.weight)
    }

    #[inline]
    fn insert(
        mut node: NodeMut<'_, Record<X, Y, W>, Self, C>,
        _: Option<&Self>,
        _: Batch<'_, Record<X, Y, W>, C>,
    ) {
        if let Some(treap) = &mut node.unobserved_mut().0 {
            treap.commit();
        }
    }

    #[inline]
    fn remove(
        mut node: NodeMut<'_, Record<X, Y, W>, Self, C>,
        _: Option<&Self>,
        batch: Batch<'_, Record<X, Y, W>, C>,
    ) {
        if let Some(treap) = &mut node.unobserved_mut().0 {
            treap.remove_batch(batch, |_| true, |record| &record.item.1);
        }
    }
}
