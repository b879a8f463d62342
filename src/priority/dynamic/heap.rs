//! The augmentation: a heap of priorities on the critical nodes.
//!
//! Each critical node keeps the highest point of its subtree that no ancestor keeps. Every point
//! also has an entry in its leaf, so a rebuild finds them in order of x, and the points that are
//! kept above a node are just those that do not rank below its parent's.

use crate::alpha::{Augmentation, Batch, Entry, Keyed, NodeMut, Site};
use crate::backend::memory::reading;
use crate::{Backend, Error, Handle};

/// A priority, with the handle that breaks its ties.
pub(super) type Rank<'a, Y> = (&'a Y, Handle);

/// Whether `a` ranks below `b`. Of equal priorities the older is the higher.
pub(super) fn is_below<Y: PartialOrd>(a: Rank<'_, Y>, b: Rank<'_, Y>) -> bool {
    (a.0 < b.0) | ((a.1 > b.1) & (a.0 == b.0))
}

pub(super) fn rank<T: Keyed>(entry: &Entry<T>) -> Rank<'_, T::Value> {
    (entry.value(), entry.handle())
}

pub(super) fn higher<'a, T: Keyed<Value: PartialOrd>>(
    a: &'a Entry<T>,
    b: &'a Entry<T>,
) -> &'a Entry<T> {
    if is_below(rank(a), rank(b)) { b } else { a }
}

/// The point that a node keeps. `None` is the paper's dummy: the subtree has no point left to keep.
#[derive(Clone)]
pub(super) struct Top<T: Keyed>(pub(super) Option<Entry<T>>);

/// The test of whether a point is left for the children of `parent` to keep.
#[inline]
fn is_left<T: Keyed<Value: PartialOrd>>(
    parent: Option<&Top<T>>,
    context: impl Backend,
) -> impl Fn(Rank<'_, T::Value>) -> bool + Sync {
    let ceiling = parent.map(|parent| reading(&context, parent).0.as_ref().map(rank));
    move |point| ceiling.is_none_or(|top| top.is_some_and(|top| is_below(point, top)))
}

impl<X, Y, C> Augmentation<(X, Y), C> for Top<(X, Y)>
where
    X: PartialOrd + Clone + Send + Sync,
    Y: PartialOrd + Clone + Send + Sync,
    C: Backend,
{
    type Notes = ();

    fn build(
        site: Site<'_, (X, Y), C>,
        parent: Option<&Self>,
        _: Option<&()>,
    ) -> Result<(Self, ()), Error> {
        let is_left = is_left(parent, site.context());
        let top = site.reduce(|entry| is_left(rank(entry)).then_some(entry), higher);
        Ok((Self(top.cloned()), ()))
    }

    #[inline(always)]
    fn insert(
        node: NodeMut<'_, (X, Y), Self, C>,
        parent: Option<&Self>,
        batch: Batch<'_, (X, Y), C>,
    ) {
        let is_left = is_left(parent, node.as_ref().context());
        let top = node.as_ref().augmentation().0.as_ref().map(rank);
        let best = batch.reduce(
            |(handle, record)| {
                let point = (&record.1, handle);
                let wins = top.is_none_or(|top| is_below(top, point)) && is_left(point);
                wins.then_some((handle, record))
            },
            |a, b| if is_below((&a.1.1, a.0), (&b.1.1, b.0)) { b } else { a },
        );
        if let Some(best) = best {
            Self::push_down(node, Entry::new(best));
        }
    }

    #[inline]
    fn remove(node: NodeMut<'_, (X, Y), Self, C>, _: Option<&Self>, batch: Batch<'_, (X, Y), C>) {
        if node.as_ref().augmentation().0.as_ref().is_some_and(|top| batch.holds(top)) {
            Self::promote(node);
        }
    }
}

impl<T: Keyed<Value: PartialOrd>> Top<T> {
    /// Gives `node` a higher point. Each point displaced goes to the child that its x leads to.
    fn push_down<C: Backend>(mut node: NodeMut<'_, T, Self, C>, mut point: Entry<T>) {
        while let Some(displaced) = node.augmentation_mut().0.replace(point) {
            let Some(position) = node.as_ref().locate(displaced.key(), displaced.handle()) else {
                return;
            };
            (node, point) = (node.into_child(position), displaced);
        }
    }

    /// Replaces the point of `node` by the next highest below it, and that one's likewise.
    fn promote<C: Backend>(mut node: NodeMut<'_, T, Self, C>) {
        loop {
            let view = node.as_ref();
            let Some(old) = view.augmentation().0.as_ref() else { return };
            let tops = view.children().filter_map(|child| child.augmentation().0.as_ref());
            let bucket = view.entries().filter(|entry| is_below(rank(entry), rank(old)));
            let next = tops.chain(bucket).reduce(higher).cloned();
            let source = next.as_ref().and_then(|next| view.locate(next.key(), next.handle()));
            node.augmentation_mut().0 = next;
            let Some(position) = source else { return };
            node = node.into_child(position);
        }
    }
}
