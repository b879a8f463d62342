//! The augmentation: a heap of priorities on the critical nodes.
//!
//! Each critical node keeps the highest point of its subtree that no ancestor keeps. Every point
//! also has an entry in its leaf, so a rebuild finds them in order of x, and the points that are
//! kept above a node are just those that do not rank below its parent's.
//!
//! A node also bounds the priorities that are left below it. So a query opens only nodes that have
//! a second result, and a lone result costs no scan of α children or of a bucket.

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

#[derive(Clone)]
pub(super) struct Top<T: Keyed> {
    /// The point that a node keeps. `None` is the paper's dummy: the subtree has none left to keep.
    pub(super) point: Option<Entry<T>>,
    /// At least the priority of every point that is left below; `None` if there is none. It is
    /// exact until such a point is removed.
    pub(super) rest: Option<T::Value>,
}

/// The highest of some points, and the greatest priority among the others.
type Podium<'a, P, Y> = (P, Option<&'a Y>);

fn greater<'a, Y: PartialOrd>(a: Option<&'a Y>, b: Option<&'a Y>) -> Option<&'a Y> {
    if a < b { b } else { a }
}

/// The podium of two sets of points, whose ranks `rank` gives.
#[inline]
fn merge<'a, P: Copy, Y: PartialOrd + 'a>(
    rank: impl Fn(P) -> Rank<'a, Y> + Sync,
) -> impl Fn(Podium<'a, P, Y>, Podium<'a, P, Y>) -> Podium<'a, P, Y> + Sync {
    move |a, b| {
        let (winner, loser) = if is_below(rank(a.0), rank(b.0)) { (b, a) } else { (a, b) };
        (winner.0, greater(winner.1, Some(rank(loser.0).0)))
    }
}

impl<T: Keyed> Top<T> {
    fn of(podium: Option<Podium<'_, &Entry<T>, T::Value>>) -> Self {
        let (point, rest) = podium.unzip();
        Self { point: point.cloned(), rest: rest.flatten().cloned() }
    }
}

/// The test of whether a point is left for the children of `parent` to keep.
#[inline]
fn is_left<T: Keyed<Value: PartialOrd>>(
    parent: Option<&Top<T>>,
    context: impl Backend,
) -> impl Fn(Rank<'_, T::Value>) -> bool + Sync {
    let ceiling = parent.map(|parent| reading(&context, &parent.point).as_ref().map(rank));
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
        let podium =
            site.reduce(|entry| is_left(rank(entry)).then_some((entry, None)), merge(rank));
        Ok((Self::of(podium), ()))
    }

    #[inline(always)]
    fn insert(
        mut node: NodeMut<'_, (X, Y), Self, C>,
        parent: Option<&Self>,
        batch: Batch<'_, (X, Y), C>,
    ) {
        let is_left = is_left(parent, node.as_ref().context());
        let Self { point, rest } = node.as_ref().augmentation();
        // Most points change neither.
        let matters =
            |point: Rank<'_, Y>| rest.as_ref().is_none_or(|rest| rest <= point.0) && is_left(point);
        let podium = batch.reduce(
            |(handle, record)| matters((&record.1, handle)).then_some(((handle, record), None)),
            merge(|(handle, record): (Handle, &(X, Y))| (&record.1, handle)),
        );
        let Some((best, second)) = podium else { return };
        let wins = point.as_ref().is_none_or(|top| is_below(rank(top), (&best.1.1, best.0)));
        let left =
            if wins { greater(second, point.as_ref().map(Entry::value)) } else { Some(&best.1.1) };
        if rest.as_ref() < left {
            let left = left.cloned();
            *node.field_mut(|own| &mut own.rest) = left;
        }
        if wins {
            Self::push_down(node, Entry::new(best));
        }
    }

    #[inline]
    fn remove(node: NodeMut<'_, (X, Y), Self, C>, _: Option<&Self>, batch: Batch<'_, (X, Y), C>) {
        if node.as_ref().field(|own| &own.point).as_ref().is_some_and(|top| batch.holds(top)) {
            Self::promote(node);
        }
    }
}

impl<T: Keyed<Value: PartialOrd>> Top<T> {
    /// Gives `node` a higher point. Each point displaced goes to the child that its x leads to.
    fn push_down<C: Backend>(mut node: NodeMut<'_, T, Self, C>, mut point: Entry<T>) {
        while let Some(displaced) = node.field_mut(|own| &mut own.point).replace(point) {
            let Some(position) = node.as_ref().locate(displaced.key(), displaced.handle()) else {
                return;
            };
            (node, point) = (node.into_child(position), displaced);
            let left = node.as_ref().field(|own| &own.point).as_ref().map(Entry::value).cloned();
            *node.field_mut(|own| &mut own.rest) = left;
        }
    }

    /// Replaces the point of `node` by the next highest below it, and that one's likewise.
    fn promote<C: Backend>(mut node: NodeMut<'_, T, Self, C>) {
        loop {
            let view = node.as_ref();
            let Some(old) = view.field(|own| &own.point) else { return };
            let tops = view.children().map(|child| child.augmentation());
            let tops = tops.filter_map(|top| Some((top.point.as_ref()?, top.rest.as_ref())));
            let bucket = view.entries().filter(|entry| is_below(rank(entry), rank(old)));
            let next = Self::of(tops.chain(bucket.map(|entry| (entry, None))).reduce(merge(rank)));
            let source =
                next.point.as_ref().and_then(|next| view.locate(next.key(), next.handle()));
            *node.augmentation_mut() = next;
            let Some(position) = source else { return };
            node = node.into_child(position);
        }
    }
}
