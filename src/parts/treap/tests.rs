use alloc::vec::Vec;

use super::*;
use crate::{Context, Counting, Sequential};

fn handle(serial: usize) -> Handle {
    Handle::from_serial(serial as u64)
}

fn insert<C: Backend>(treap: &mut Treap<u64, u64, C>, items: &[(u64, Handle)]) {
    treap.stage(items.len(), |at| (items[at].0, items[at].1, items[at].0)).unwrap();
    treap.commit();
}

/// Checks heap order and every total, and returns the subtree's size.
fn check_subtree<C: Backend>(treap: &Treap<u64, u64, C>, tree: u32, parent: u32) -> u32 {
    if tree == NIL {
        return 0;
    }
    let (node, priorities) = (treap.nodes.get(tree as usize), treap.priorities);
    let size = 1 + node.links.iter().map(|&child| check_subtree(treap, child, tree)).sum::<u32>();
    assert!(parent == NIL || priorities.ticket(parent) <= priorities.ticket(tree));
    let keeps_total = parent != NIL && priorities.band(tree) < priorities.band(parent);
    assert_eq!(node.total.count, if keeps_total { size } else { 0 });
    size
}

fn check_answers<C: Backend>(treap: &Treap<u64, u64, C>, items: &mut [(u64, Handle)]) {
    items.sort_unstable();
    let listed = treap.seek(|_| false).map(|(&key, handle)| (key, handle));
    assert!(listed.eq(items.iter().copied()));
    assert_eq!(treap.last(), items.last().map(|item| &item.0));
    for (low, high) in [(0, u64::MAX), (100, 700), (1 << 60, 1 << 63)] {
        let add = |(n, total): (u32, u64), count, sum: &u64| (n + count, total.combine(sum));
        let inside = items.iter().filter(|item| (low..=high).contains(&item.0));
        let expected = inside.fold((0, 0), |total, item| add(total, 1, &item.0));
        assert_eq!(treap.fold(|&key| key < low, |&key| key > high, (0, 0), &add), expected);
    }
}

#[test]
fn unions_and_differences_match_a_list() {
    for built in [0, 1, 31, 32, 33, 1500] {
        let mut items: Vec<_> = (0..built).map(|at| (at as u64 / 2, handle(at))).collect();
        let item = |at: usize| (&items[at].0, items[at].1, &items[at].0);
        let mut treap = Treap::build(built, built, Context::default(), item).unwrap();
        for round in 0..24 {
            assert_eq!(check_subtree(&treap, treap.top.root, NIL) as usize, items.len());
            check_answers(&treap, &mut items);
            let serials = (round + 1) * 2000..(round + 1) * 2000 + [1, 7, 900][round % 3];
            let mut batch: Vec<_> =
                serials.map(|at| (hash(1, at as u64) % 1000, handle(at))).collect();
            batch.sort_unstable();
            insert(&mut treap, &batch);
            let doomed = |item: &(u64, Handle)| {
                hash(round as u64, item.0).is_multiple_of([3, 400][round % 2])
            };
            let (gone, kept): (Vec<(u64, Handle)>, _) = items.iter().partition(|item| doomed(item));
            treap.remove(gone.len(), |at| (&gone[at].0, gone[at].1));
            items = [kept, batch].concat();
        }
    }
}

#[test]
fn an_update_writes_a_constant_number_of_links_and_few_totals() {
    for len in [100usize, 3000, 100_000] {
        let memory = Counting::new();
        let context = Context::new(&memory, Sequential);
        let mut treap: Treap<u64, (), _> =
            Treap::build(0, len, context, |_| unreachable!()).unwrap();
        let keys: Vec<u64> = (0..len as u64).map(|at| hash(2, at)).collect();
        for (at, &key) in keys.iter().enumerate() {
            treap.stage(1, |_| (key, handle(at), ())).unwrap();
            treap.commit();
        }
        let totals = (len as f64).log2() / f64::from(BAND_BITS);
        // A node is four words and the header two.
        assert!(memory.cost().writes as f64 <= (6.0 + 3.0 + totals) * len as f64, "{len}");
        memory.reset();
        keys.iter().enumerate().for_each(|(at, key)| treap.remove(1, |_| (key, handle(at))));
        assert!(memory.cost().writes as f64 <= (4.0 + totals) * len as f64, "{len}");
    }
}

#[test]
fn keys_chosen_against_the_priorities_do_not_deepen_the_recursion() {
    for (flip, by_age) in [(0, false), (u64::MAX, false), (0, true), (u64::MAX, true)] {
        // Keys in the order of their priorities make a path.
        let mut treap = Treap::new(Context::default());
        let key = |at: usize| Priorities { built: 0, draw: 0 }.ticket(at as u32) ^ flip;
        let mut items: Vec<_> = (0..3000).map(|at| (key(at), handle(at))).collect();
        for at in 0..items.len() {
            insert(&mut treap, &items[at..=at]);
            if at == 100 {
                check_answers(&treap, &mut items[..=at].to_vec());
            }
        }
        assert!(treap.priorities.draw > 0);
        if !by_age {
            items.sort_unstable();
        }
        items.drain(..2000).for_each(|item| treap.remove(1, |_| (&item.0, item.1)));
        check_answers(&treap, &mut items);
    }
}

#[test]
fn a_path_is_listed_totalled_and_cut() {
    let len = 10 * MAX_DEPTH;
    let mut items: Vec<_> = (0..len as usize).map(|at| (at as u64, handle(at))).collect();
    let mut treap = Treap::new(Context::default());
    treap.stage(items.len(), |at| (items[at].0, items[at].1, items[at].0)).unwrap();
    (1..len).for_each(|at| treap.nodes.field_mut(at as usize, |node| &mut node.links)[0] = at - 1);
    treap.set_top(len - 1, len);
    check_answers(&treap, &mut items);
    let first = items.remove(0);
    treap.remove(1, |_| (&first.0, first.1));
    assert_eq!(check_subtree(&treap, treap.top.root, NIL), len - 1);
    check_answers(&treap, &mut items);
}
