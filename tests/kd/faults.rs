//! Panics in a user's code, and allocations that are refused, at every point of every operation.

use std::panic::{AssertUnwindSafe, catch_unwind};

use writelight::{Error, Handle, KdTree};

use crate::common::workloads::points;
use crate::common::{Rig, Shape, refuse_each_allocation};
use crate::oracle::{assert_queries, assert_same, ranked};
use crate::subjects::{FUSE, Kind, Listed, Spot, Tree, spots};

/// So little that 512 points are a batch for several tasks.
const SMALL_MEMORY: usize = 8 << 10;

#[derive(Clone, Copy, Debug)]
enum Update {
    Insert(usize),
    InsertAll(usize),
    /// Of the oldest points.
    Remove(usize),
    RemoveAll(usize),
    Clear,
}

/// Each update, after so many single insertions: between them they place loose points, split, spoil
/// and turn piles, merge, share a batch out, and rebuild a part or the whole.
const UPDATES: [(usize, Update); 11] = [
    (60, Update::Insert(70)),
    (250, Update::Insert(40)),
    (0, Update::InsertAll(70)),
    (40, Update::InsertAll(70)),
    (150, Update::InsertAll(100)),
    (530, Update::InsertAll(520)),
    (100, Update::Remove(40)),
    (200, Update::RemoveAll(30)),
    (100, Update::RemoveAll(100)),
    (560, Update::RemoveAll(520)),
    (70, Update::Clear),
];

/// A drifting cloud, so that subtrees fall out of balance, of which every other point is one pile.
fn stream() -> Vec<[f64; 3]> {
    let point = |(at, [x, y, z]): (usize, [f64; 3])| match at % 2 {
        0 => [x + at as f64 / 100.0, y, z],
        _ => [-1.0; 3],
    };
    points::<3>(1100, Shape::Uniform, 1).into_iter().enumerate().map(point).collect()
}

/// An update, with all that it needs made beforehand.
struct Trial {
    update: Update,
    before: Listed,
    handles: Vec<Handle>,
    new: Vec<Spot>,
}

impl Trial {
    fn new(tree: &mut Tree<'_>, (size, update): (usize, Update), stream: &[[f64; 3]]) -> Self {
        let handles = stream[..size].iter().map(|&point| tree.insert(point).unwrap()).collect();
        let (Update::Insert(count) | Update::InsertAll(count)) = update else {
            return Self { update, before: tree.listed(), handles, new: Vec::new() };
        };
        Self { update, before: tree.listed(), handles, new: spots(&stream[size..size + count]) }
    }

    fn run(&self, tree: &mut Tree<'_>) -> Result<(), Error> {
        match self.update {
            Update::Insert(_) => {
                self.new.iter().try_for_each(|new| tree.insert(new.0).map(drop))?
            }
            Update::InsertAll(_) => drop(tree.insert_all(&self.new)?),
            Update::Remove(count) => {
                self.handles[..count].iter().for_each(|&old| assert!(tree.remove(old).is_some()));
            }
            Update::RemoveAll(count) => assert_eq!(tree.remove_all(&self.handles[..count]), count),
            Update::Clear => tree.clear(),
        }
        Ok(())
    }

    /// Checks that the tree agrees with itself, has kept the other points, and goes on working.
    fn assert_sound(&self, mut tree: Tree<'_>, finished: bool, stream: &[[f64; 3]]) {
        let (mut listed, old) = (tree.listed(), self.before.len());
        match self.update {
            Update::Insert(count) | Update::InsertAll(count) => {
                assert_eq!(listed[..old], self.before);
                assert!(listed[old..].iter().zip(&self.new).all(|(got, new)| got.1 == new.0));
                assert_eq!(listed.len() == old + count, finished);
                assert!(
                    finished || listed.len() == old || matches!(self.update, Update::Insert(_))
                );
            }
            Update::Remove(count) | Update::RemoveAll(count) => {
                assert!(self.before.ends_with(&listed) && listed.len() >= old - count);
                assert!(!finished || listed.len() == old - count);
            }
            Update::Clear => assert_eq!(listed, []),
        }
        assert_queries(&*tree, &listed, &[-1.0; 3], &[99.0; 3], 3);
        listed.extend(stream[..66].iter().map(|&point| (tree.insert(point).unwrap(), point)));
        let gone: Vec<Handle> = listed.drain(..20).map(|(handle, _)| handle).collect();
        assert_eq!(tree.remove_all(&gone), 20);
        assert_queries(&*tree, &listed, &[99.0; 3], &[-1.0; 3], 3);
    }
}

#[test]
#[cfg_attr(feature = "brief", ignore = "thorough")]
fn a_caught_panic_leaves_the_tree_sound() {
    let (rig, stream) = (Rig::with_small_memory(SMALL_MEMORY), stream());
    for kind in Kind::ALL {
        for case in UPDATES {
            let mut original = kind.empty(rig.sequential());
            let trial = Trial::new(&mut original, case, &stream);
            // Returns the number of calls.
            let run = |fuse: u64| {
                let mut tree = original.duplicate();
                FUSE.set(fuse);
                let result = catch_unwind(AssertUnwindSafe(|| trial.run(&mut tree).unwrap()));
                let calls = fuse.wrapping_sub(FUSE.replace(u64::MAX));
                assert_eq!(result.is_err(), fuse < calls, "{kind:?} {case:?} {fuse}");
                trial.assert_sound(tree, result.is_ok(), &stream);
                calls
            };
            // Every call of a short update, and a hundred or two spread over a long one.
            let calls = run(u64::MAX);
            let stride = calls.div_ceil(200) | 1;
            (0..calls).rev().step_by(stride as usize).for_each(|fuse| _ = run(fuse));
        }
    }
    assert_eq!(rig.live(), 0);
}

#[test]
#[cfg_attr(feature = "brief", ignore = "thorough")]
fn a_refused_update_loses_nothing() {
    let stream = stream();
    for kind in Kind::ALL {
        let counts = UPDATES.map(|case| {
            refuse_each_allocation(SMALL_MEMORY, |context, refusal| {
                let mut tree = kind.empty(context);
                let trial = Trial::new(&mut tree, case, &stream);
                let result = refusal.during(|| trial.run(&mut tree));
                trial.assert_sound(tree, result.is_ok(), &stream);
                result
            })
        });
        assert!(counts[5][0] > 20 && counts[5][1] > 5, "{kind:?}: {counts:?}");
    }
}

#[test]
#[cfg_attr(feature = "brief", ignore = "thorough")]
fn a_refused_build_is_an_error() {
    let all = points::<3>(700, Shape::Uniform, 1);
    for options in [KdTree::builder(), KdTree::builder().p(60), KdTree::builder().p(700)] {
        let mut failures = 0;
        let [large, global] = refuse_each_allocation(4096, |context, refusal| {
            refusal
                .during(|| options.build_in(&all, context).map(drop))
                .inspect_err(|_| failures += 1)
        });
        assert!(large > 10 && global > 0 && failures >= 2 * large, "{large} {global} {failures}");
    }
}

#[test]
#[cfg_attr(feature = "brief", ignore = "thorough")]
fn a_refused_batch_of_queries_is_an_error() {
    let all = points::<3>(1100, Shape::Uniform, 1);
    let expected = ranked(&all.iter().copied().enumerate().collect::<Vec<_>>(), &all[1]);
    // A short list, a heap, and runs; without a limit, enough of those to be merged on the way.
    for k in [Some(3), Some(40), Some(300), None] {
        let (queries, len) = (&all[..2], k.unwrap_or(all.len()));
        let [large, global] = refuse_each_allocation(4096, |context, refusal| {
            let tree = KdTree::new_in(&all, context).unwrap();
            let lists = refusal.during(|| match k {
                Some(k) => tree.nearest_k_batch(queries, k),
                None => tree.within_batch(queries, 2.0),
            })?;
            assert_same(&lists[1], &expected[..len]);
            refusal.during(|| tree.nearest_batch(queries)).map(drop)
        });
        assert!(global > 3 && (large > 0) == (len > 40), "{k:?}: {large} and {global}");
        for kind in [Kind::Loose, Kind::Forest] {
            refuse_each_allocation(4096, |context, refusal| {
                let mut tree = kind.empty(context);
                tree.insert_all(&spots(&all[..400])).unwrap();
                let lists = refusal.during(|| match k {
                    Some(k) => tree.nearest_k_batch(queries, k),
                    None => tree.within_batch(queries, 2.0),
                })?;
                assert_same(&lists[1], &ranked(&tree.listed(), &all[1])[..len.min(400)]);
                Ok(())
            });
        }
    }
}

#[test]
fn one_query_needs_no_large_memory() {
    let (rig, all) = (Rig::with_small_memory(4096), points::<3>(1000, Shape::Uniform, 1));
    let tree = KdTree::new_in(&all, rig.sequential()).unwrap();
    let expected = tree.nearest_k(&all[0], 700);
    rig.fail(0, usize::MAX);
    assert_eq!(tree.nearest_k(&all[0], 700), expected);
}
