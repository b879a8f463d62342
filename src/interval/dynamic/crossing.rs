//! The augmentation: the intervals that cross the splitter at a node's right end.
//!
//! The tree is ordered by start. An interval is *held* by the highest node above its entry whose
//! right end, or *fence*, it reaches. So each splitter has the intervals that cross it, as in a
//! classic interval tree, and they are all among the entries of one subtree, which is rebuilt
//! without touching any other. A leaf needs no inner trees, because its bucket can be scanned.

use crate::alpha::{Augmentation, Batch, Keyed, NodeMut, Site};
use crate::backend::memory::{reading, writing};
use crate::parts::keys::{is_empty, reaches};
use crate::parts::records::Records;
use crate::parts::treap::Treap;
use crate::{Backend, Error, Interval, Monoid};

/// An interval with its weight.
#[derive(Clone)]
pub(super) struct Record<I, W> {
    pub(super) item: I,
    pub(super) weight: W,
}

impl<I, W> Keyed for Record<I, W>
where
    I: Interval<Key: Send + Sync> + Send + Sync,
    W: Monoid + Send + Sync,
{
    type Key = I::Key;
    type Value = (I::Key, W);

    fn key(&self) -> &I::Key {
        self.item.start()
    }

    fn value(&self) -> (I::Key, W) {
        (self.item.end().clone(), self.weight.clone())
    }

    fn is_indexed(&self) -> bool {
        !is_empty(&self.item)
    }
}

/// The augmentation for intervals of type `I`.
pub(super) type Held<I, W, C> = Crossing<<I as Interval>::Key, W, C>;

#[derive(Clone)]
pub(super) struct Crossing<K, W, C: Backend> {
    /// The greatest end of a held interval.
    pub(super) reach: Option<K>,
    /// `None` at the right end of the whole tree.
    pub(super) fence: Option<K>,
    /// The weight of the intervals that start below the node.
    pub(super) total: W,
    /// One record once a node that is not a leaf has held an interval; kept apart to keep nodes small.
    inner: Records<Inner<K, W, C>, C>,
}

/// The held intervals in both orders.
#[derive(Clone)]
pub(super) struct Inner<K, W, C: Backend> {
    pub(super) least_start: Option<K>,
    pub(super) by_start: Treap<K, W, C>,
    pub(super) by_end: Treap<K, W, C>,
}

impl<K, W, C: Backend> Crossing<K, W, C> {
    pub(super) fn inner(&self) -> Option<&Inner<K, W, C>> {
        (self.inner.len() > 0).then(|| self.inner.get(0))
    }
}

/// Whether an interval that ends at `end` reaches `fence`.
#[inline]
pub(super) fn crosses<I: Interval>(end: &I::Key, fence: Option<&I::Key>) -> bool {
    fence.is_some_and(|fence| reaches(end, I::INCLUDES_END, fence))
}

/// The test, on its end, of whether a node with `fence` holds an interval that starts below it.
#[inline(always)]
fn holds<'a, I: Interval<Key: Sync>, W, C: Backend>(
    fence: &'a Option<I::Key>,
    parent: Option<&'a Crossing<I::Key, W, C>>,
    context: C,
) -> impl Fn(&I::Key) -> bool + Copy + Sync + use<'a, I, W, C> {
    let fence = reading(&context, fence).as_ref();
    let outer = parent.and_then(|parent| reading(&context, &parent.fence).as_ref());
    move |end| crosses::<I>(end, fence) && !crosses::<I>(end, outer)
}

fn later<'a, K: PartialOrd>(a: &'a K, b: &'a K) -> &'a K {
    if a < b { b } else { a }
}

/// Writes `key` to `place` if it differs from what is there.
fn update<K: PartialOrd + Clone>(place: &mut Option<K>, key: Option<&K>, context: impl Backend) {
    if reading(&context, place).as_ref() != key {
        *writing(&context, place) = key.cloned();
    }
}

impl<I, W, C> Augmentation<Record<I, W>, C> for Crossing<I::Key, W, C>
where
    I: Interval<Key: Send + Sync> + Send + Sync,
    W: Monoid + Send + Sync,
    C: Backend,
{
    type Notes = ();

    fn build(
        site: Site<'_, Record<I, W>, C>,
        parent: Option<&Self>,
        _: Option<&()>,
    ) -> Result<(Self, ()), Error> {
        let context = site.context();
        let mut total = None;
        if size_of::<W>() != 0 {
            total = site.reduce(|entry| Some(entry.value().1.clone()), |a, b| a.combine(&b));
        }
        let fence = site.end().or_else(|| reading(&context, &parent?.fence).as_ref()).cloned();
        let holds = holds::<I, W, C>(&fence, parent, context);
        // A last child shares its parent's fence, and so holds nothing.
        let first_and_reach = site.end().and_then(|_| {
            site.reduce(
                |entry| holds(&entry.value().0).then_some((entry, &entry.value().0)),
                |low, high| (low.0, later(low.1, high.1)),
            )
        });
        let (first, reach) = first_and_reach.unzip();
        let mut inner = Records::new(context);
        if first.is_some() && site.level() > 0 {
            let mut held = site.select(first, |entry| holds(&entry.value().0))?;
            let by_start =
                site.treap(&held, held.len(), |entry| (entry.key(), &entry.value().1))?;
            site.sort_by(&mut held, |entry| &entry.value().0);
            let by_end =
                site.treap(&held, held.len(), |entry| (&entry.value().0, &entry.value().1))?;
            inner = Records::with_capacity(1, context)?;
            inner.push(Inner { least_start: by_start.first().cloned(), by_start, by_end })?;
        }
        let total = total.unwrap_or_else(W::identity);
        Ok((Self { reach: reach.cloned(), fence, total, inner }, ()))
    }

    #[inline(always)]
    fn prepare(
        mut node: NodeMut<'_, Record<I, W>, Self, C>,
        parent: Option<&Self>,
        batch: Batch<'_, Record<I, W>, C>,
    ) -> Result<(), Error> {
        if node.as_ref().is_leaf() {
            return Ok(());
        }
        let (context, Self { fence, inner, .. }) = (node.as_ref().context(), node.unobserved_mut());
        let holds = holds::<I, W, C>(fence, parent, context);
        let held = move |record: &Record<I, W>| holds(record.item.end());
        match batch.reduce(|(_, record)| held(record).then_some(()), |(), ()| ()) {
            Some(()) => stage(inner, batch, held),
            None => Ok(()),
        }
    }

    #[inline(always)]
    fn insert(
        mut node: NodeMut<'_, Record<I, W>, Self, C>,
        parent: Option<&Self>,
        batch: Batch<'_, Record<I, W>, C>,
    ) {
        let context = node.as_ref().context();
        let Self { reach, fence, total, inner } = node.unobserved_mut();
        let weight = |(_, record): (_, &Record<I, W>)| Some(record.weight.clone());
        if size_of::<W>() != 0
            && let Some(added) = batch.reduce(weight, |a, b| a.combine(&b))
        {
            *writing(&context, total) = reading(&context, total).combine(&added);
        }
        let holds = holds::<I, W, C>(fence, parent, context);
        let end =
            batch.reduce(|(_, record)| Some(record.item.end()).filter(|end| holds(end)), later);
        let Some(end) = end else { return };
        if reading(&context, reach).as_ref().is_none_or(|reach| reach < end) {
            *writing(&context, reach) = Some(end.clone());
        }
        if inner.len() > 0 {
            let Inner { least_start, by_start, by_end } = inner.get_mut(0);
            by_start.commit();
            by_end.commit();
            update(least_start, by_start.first(), context);
        }
    }

    #[inline(always)]
    fn remove(
        mut node: NodeMut<'_, Record<I, W>, Self, C>,
        parent: Option<&Self>,
        batch: Batch<'_, Record<I, W>, C>,
    ) {
        let (view, context) = (node.as_ref(), node.as_ref().context());
        if size_of::<W>() != 0 {
            let children = view.children().map(|child| child.field(|child| &child.total));
            let weights = children.chain(view.entries().map(|entry| &entry.value().1));
            let total = weights.fold(W::identity(), |total, weight| total.combine(weight));
            *node.field_mut(|own| &mut own.total) = total;
        }
        let view = node.as_ref();
        let is_held = holds::<I, W, C>(&view.unobserved().fence, parent, context);
        let gone =
            batch.reduce(|(_, record)| Some(record.item.end()).filter(|end| is_held(end)), later);
        let Some(gone) = gone else { return };
        if view.is_leaf() {
            let ends = || view.entries().map(|entry| &entry.value().0).filter(|end| is_held(end));
            let reach = view.field(|own| &own.reach).as_ref();
            if reach.is_some_and(|reach| reach <= gone) && !ends().any(|end| gone <= end) {
                let reach = ends().reduce(later).cloned();
                *node.field_mut(|own| &mut own.reach) = reach;
            }
            return;
        }
        let Self { reach, fence, inner, .. } = node.unobserved_mut();
        if inner.len() > 0 {
            let holds = holds::<I, W, C>(fence, parent, context);
            let held = move |record: &Record<I, W>| holds(record.item.end());
            let Inner { least_start, by_start, by_end } = inner.get_mut(0);
            by_start.remove_batch(batch, held, |record| record.item.start());
            by_end.remove_batch(batch, held, |record| record.item.end());
            update(least_start, by_start.first(), context);
            update(reach, by_end.last(), context);
        }
    }
}

/// Stages the `held` intervals of `batch` in both inner trees.
#[inline(never)]
fn stage<I, W, C>(
    inner: &mut Records<Inner<I::Key, W, C>, C>,
    batch: Batch<'_, Record<I, W>, C>,
    held: impl Fn(&Record<I, W>) -> bool + Copy + Sync,
) -> Result<(), Error>
where
    I: Interval<Key: Send + Sync> + Send + Sync,
    W: Monoid + Send + Sync,
    C: Backend,
{
    let context = inner.context();
    if inner.len() == 0 {
        let mut first = Records::with_capacity(1, context)?;
        let (by_start, by_end) = (Treap::new(context), Treap::new(context));
        first.push(Inner { least_start: None, by_start, by_end })?;
        *writing(&context, inner) = first;
    }
    let Inner { by_start, by_end, .. } = inner.get_mut(0);
    by_start.stage_batch(batch, held, |record| record.item.start(), |record| &record.weight)?;
    by_end.stage_batch(batch, held, |record| record.item.end(), |record| &record.weight)
}
