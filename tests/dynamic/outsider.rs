//! A priority search tree with sums, written with the public names alone.

use writelight::alpha::{AlphaTree, Augmentation, Batch, Entry, NodeMut, NodeRef, Site};
use writelight::{Alpha, Context, Error, Handle, Span};

use crate::common::{Rig, Schedule, TestContext};
use crate::oracle::mix;

/// A key, and a priority that no other item has.
type Item = (f64, u64);
type Node<'a, 'c> = NodeMut<'a, Item, Heap, TestContext<'c>>;
type Items<'a, 'c> = Batch<'a, Item, TestContext<'c>>;

struct Heap {
    /// The highest item below the node that no ancestor keeps.
    top: Option<Entry<Item>>,
    /// The sum of all the priorities below the node.
    total: u64,
}

/// The priorities below this are left for the children of `parent`.
fn ceiling(parent: Option<&Heap>) -> u64 {
    parent.map_or(u64::MAX, |parent| parent.top.as_ref().map_or(0, |top| *top.value()))
}

fn higher<'a>(a: &'a Entry<Item>, b: &'a Entry<Item>) -> &'a Entry<Item> {
    if a.value() < b.value() { b } else { a }
}

fn total(batch: Items<'_, '_>) -> u64 {
    let block = |block: std::ops::Range<usize>| block.map(|at| batch.get(at).1.1).sum::<u64>();
    match batch.len() {
        ..100 => block(0..batch.len()),
        _ => batch.reduce(|(_, item)| Some(item.1), |a, b| a + b).unwrap(),
    }
}

impl<'c> Augmentation<Item, TestContext<'c>> for Heap {
    type Notes = ();

    fn build(
        site: Site<'_, Item, TestContext<'c>>,
        parent: Option<&Self>,
        _: Option<&()>,
    ) -> Result<(Self, ()), Error> {
        let ceiling = ceiling(parent);
        let top = site.reduce(|entry| (*entry.value() < ceiling).then_some(entry), higher);
        let total = site.reduce(|entry| Some(*entry.value()), |a, b| a + b);
        Ok((Self { top: top.cloned(), total: total.unwrap_or(0) }, ()))
    }

    fn insert(mut node: Node<'_, 'c>, parent: Option<&Self>, batch: Items<'_, 'c>) {
        let (own, ceiling) = (node.as_ref().augmentation(), ceiling(parent));
        let wins = |new: &(Handle, &Item)| {
            new.1.1 < ceiling && own.top.as_ref().is_none_or(|top| *top.value() < new.1.1)
        };
        let best =
            || batch.reduce(|new| Some(new).filter(wins), |a, b| if a.1.1 < b.1.1 { b } else { a });
        let (best, added) = match batch.len() {
            ..4096 => (best(), total(batch)),
            _ => writelight::Parallel::join(&node.as_ref().context(), best, || total(batch)),
        };
        *node.field_mut(|own| &mut own.total) += added;
        let mut sinking = best.map(Entry::new);
        while sinking.is_some() {
            std::mem::swap(&mut sinking, node.field_mut(|own| &mut own.top));
            let way =
                sinking.as_ref().and_then(|old| node.as_ref().locate(old.key(), old.handle()));
            let Some(position) = way else { return };
            node = node.into_child(position);
        }
    }

    fn remove(mut node: Node<'_, 'c>, _: Option<&Self>, batch: Items<'_, 'c>) {
        *node.field_mut(|own| &mut own.total) -= total(batch);
        if !node.as_ref().augmentation().top.as_ref().is_some_and(|top| batch.holds(top)) {
            return;
        }
        loop {
            let view = node.as_ref();
            let ceiling = ceiling(Some(view.augmentation()));
            let tops = view.children().filter_map(|child| child.augmentation().top.as_ref());
            let bucket = view.entries().filter(|entry| *entry.value() < ceiling);
            let next = tops.chain(bucket).reduce(higher).cloned();
            let way = next.as_ref().and_then(|next| view.locate(next.key(), next.handle()));
            *node.field_mut(|own| &mut own.top) = next;
            let Some(position) = way else { return };
            node = node.into_child(position);
        }
    }
}

/// Lists the priorities from `floor` up, and goes below no node whose top is lower.
fn list(node: NodeRef<'_, Item, Heap, TestContext<'_>>, floor: u64, found: &mut Vec<u64>) {
    let top = node.augmentation().top.as_ref().map(|top| *top.value());
    let Some(top) = top.filter(|&top| top >= floor) else { return };
    found.push(top);
    found.extend(node.entries().map(Entry::value).filter(|&value| (floor..top).contains(value)));
    node.children().for_each(|child| list(child, floor, found));
}

/// The spans of building a tree of `n` items, adding half as many, and removing half as many.
fn spans(n: u64) -> [u64; 3] {
    // A task grows with the input until it fills the small memory, which this one soon does.
    let rig = Rig::with_small_memory(4096);
    let span = Span::new(&rig.memory);
    let context = Context::new(&rig.memory, Schedule::Span(&span));
    let mut tree = AlphaTree::<Item, Heap, _>::new_in(Alpha::default(), context);
    let item = |at: u64| (f64::from(mix(at) % 9000), u64::from(mix(!at) >> 12) << 20 | at);
    let items: Vec<Item> = (0..n + n / 2).map(item).collect();
    let mut handles = Vec::new();
    [0, 1, 2].map(|step| {
        let before = span.span();
        match step {
            0 => handles = tree.insert_all(&items[..n as usize]).unwrap(),
            1 => drop(tree.insert_all(&items[n as usize..]).unwrap()),
            _ => assert_eq!(tree.remove_all(&handles[..n as usize / 2]), n as usize / 2),
        }
        let taken = span.span() - before;
        let (root, mut found) = (tree.root().unwrap(), Vec::new());
        let mut expected: Vec<u64> = tree.iter().map(|(_, item)| item.1).collect();
        assert_eq!(root.augmentation().total, expected.iter().sum::<u64>());
        expected.retain(|&priority| priority >= 15 << 36);
        list(root, 15 << 36, &mut found);
        found.sort_unstable();
        expected.sort_unstable();
        assert!(found == expected && !found.is_empty());
        taken
    })
}

#[test]
#[cfg_attr(feature = "brief", ignore = "thorough")]
fn bulk_updates_have_polylogarithmic_span() {
    let (small, large) = (spans(1 << 15), spans(1 << 19));
    // Sixteen times the items, and (19 / 15)³ is 2.
    assert!(
        small.iter().zip(large).all(|(small, large)| large <= 2 * small),
        "{small:?} {large:?}"
    );
}
