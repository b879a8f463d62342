//! An augmentation written outside the crate.

use writelight::alpha::{AlphaTree, Augmentation, Batch, NodeMut, NodeRef, Site};
use writelight::{Alpha, Error};

use crate::common::{Rig, TestContext};
use crate::oracle::{check_lemmas, mix};

/// The key is one that other tests sort by, so that no further sort is compiled.
type Item = (f64, u64);

/// The total of the values below a node. It refuses to be built over a value of `u64::MAX`.
struct Total(u64);

impl<'c> Augmentation<Item, TestContext<'c>> for Total {
    type Notes = std::ops::Range<usize>;

    fn build(
        site: Site<'_, Item, TestContext<'c>>,
        parent: Option<&Self>,
        notes: Option<&Self::Notes>,
    ) -> Result<(Self, Self::Notes), Error> {
        assert!(site.entries().map(|entry| (entry.key(), entry.handle())).is_sorted());
        assert!(site.entries().all(|entry| site.end().is_none_or(|end| entry.key() <= end)));
        assert!(
            notes.is_none_or(|above| parent.is_some() && above.contains(&site.positions().start))
        );
        let total = site.entries().try_fold(0u64, |total, entry| total.checked_add(*entry.value()));
        Ok((Total(total.ok_or(Error::OutOfMemory)?), site.positions()))
    }

    fn insert(
        mut node: NodeMut<'_, Item, Self, TestContext<'c>>,
        _: Option<&Self>,
        batch: Batch<'_, Item, TestContext<'c>>,
    ) {
        assert!(batch.iter().map(|(handle, item)| (item.0, handle)).is_sorted());
        let total = &mut node.augmentation_mut().0;
        *total = batch.iter().fold(*total, |total, (_, item)| total.wrapping_add(item.1));
    }

    fn remove(
        mut node: NodeMut<'_, Item, Self, TestContext<'c>>,
        _: Option<&Self>,
        batch: Batch<'_, Item, TestContext<'c>>,
    ) {
        let total = &mut node.augmentation_mut().0;
        *total = batch.iter().fold(*total, |total, (_, item)| total.wrapping_sub(item.1));
    }
}

/// The number and the total value of the items whose keys are below `key`.
fn below(node: NodeRef<'_, Item, Total, TestContext<'_>>, key: f64) -> (usize, u64) {
    let add = |a: (usize, u64), b: (usize, u64)| (a.0 + b.0, a.1 + b.1);
    if node.level() == 0 {
        let entries = node.entries().filter(|entry| *entry.key() < key);
        return entries.map(|entry| (1, *entry.value())).fold((0, 0), add);
    }
    let last = node.partition_point(|&splitter| splitter < key);
    let whole = node.children().take(last).map(|child| (child.len(), child.augmentation().0));
    whole.fold(below(node.child(last), key), add)
}

#[test]
fn prefix_sums_follow_updates_and_a_refused_rebuild_is_undone() {
    let rig = Rig::default();
    let mut tree = AlphaTree::<Item, Total, _>::new_in(Alpha::new(3).unwrap(), rig.parallel());
    for round in 0..12 {
        let batch: Vec<Item> =
            (round << 12..(round << 12) + 700).map(|at| (f64::from(mix(at) % 900), at)).collect();
        let handles = tree.insert_all(&batch[100..]).unwrap();
        batch[..100].iter().for_each(|&item| _ = tree.insert(item).unwrap());
        assert_eq!(tree.remove_all(&handles[..300]), 300);
        check_lemmas(&tree.critical_nodes().collect::<Vec<_>>(), 3, tree.len());
    }
    assert_eq!(tree.insert_all(&[(5.0, u64::MAX); 200]), Err(Error::OutOfMemory));
    assert_eq!(tree.len(), 12 * 400);
    for key in (0..=900).step_by(50).map(f64::from) {
        let values = || tree.iter().filter(|(_, item)| item.0 < key).map(|(_, item)| item.1);
        assert_eq!(below(tree.root().unwrap(), key), (values().count(), values().sum()));
    }
}

#[test]
fn a_bare_tree_refuses_nan_and_shows_its_parts() {
    let rig = Rig::default();
    let mut tree = AlphaTree::<Item, Total, _>::new_in(Alpha::new(3).unwrap(), rig.sequential());
    assert_eq!(tree.insert((f64::NAN, 1)).unwrap_err().index(), Some(0));
    assert_eq!(tree.insert_all(&[(1.0, 1), (f64::NAN, 1)]).unwrap_err().index(), Some(1));
    assert!(tree.is_empty() && tree.root().is_none() && tree.alpha().get() == 3);

    let handles = tree.insert_all(&Vec::from_iter((0..128).map(|at| (at as f64, at)))).unwrap();
    tree.remove_all(&handles[..32]);
    let root = tree.root().unwrap();
    assert!(root.children().map(NodeRef::is_empty).eq([true, false, false, false]));
    assert_eq!(format!("{root:?}"), "NodeRef { level: 1, len: 96, .. }");
    let entry = root.child(1).entries().next().unwrap();
    assert_eq!(format!("{entry:?}"), format!("Entry({:?}, 32.0, 32)", handles[32]));
    tree.remove_all(&handles[33..]);
    assert_eq!(format!("{tree:?}"), format!("{{{:?}: (32.0, 32)}}", handles[32]));
}

#[test]
fn removals_give_memory_back_in_rare_steps() {
    let rig = Rig::default();
    let mut tree = AlphaTree::<Item, Total, _>::new_in(Alpha::default(), rig.sequential());
    let handles = tree.insert_all(&Vec::from_iter((0..1000).map(|at| (at as f64, at)))).unwrap();
    let frees = |&handle: &_| {
        let (live, allocations) = (rig.live(), rig.allocations());
        tree.remove(handle);
        assert_eq!(rig.allocations() > allocations, rig.live() < live);
        rig.live() < live
    };
    let frees: Vec<bool> = handles[..700].iter().map(frees).collect();
    // First the dummies go, and then the emptied slots.
    assert!((0..700).filter(|&at| frees[at]).eq([499, 666]));
}

#[test]
fn a_leaf_has_room_until_it_doubles() {
    for (len, room) in [(136, 34), (20, 12)] {
        let rig = Rig::default();
        let mut tree = AlphaTree::<Item, Total, _>::new_in(Alpha::default(), rig.sequential());
        tree.insert_all(&vec![(1.0, 1); len]).unwrap();
        let allocations = rig.allocations();
        (1..room).for_each(|_| _ = tree.insert((0.0, 1)).unwrap());
        assert_eq!(rig.allocations(), allocations);
        // A lone leaf counts as a full one, so that a small tree is not rebuilt again and again.
        assert_eq!(tree.critical_nodes().last().unwrap().initial_weight, room.max(32));
    }
}
