//! Runs operations on a tree and on a plain list, and checks the paper's lemmas.

use std::ops::Bound::{Excluded, Included, Unbounded};

use writelight::alpha::CriticalNode;
use writelight::{Alpha, Error, Handle};

#[path = "subjects.rs"]
mod subjects;
pub use subjects::*;

pub const ALPHAS: [usize; 5] = [2, 3, 8, 16, 100];

/// The entries in a unit of the paper's weight.
const UNIT: usize = 16;

/// Checks the bands (Fact 7.1), the weights of critical parent and child (Lemma 7.3), and the
/// number of secondary and of critical nodes on a path (Corollaries 7.4 and 7.5).
pub fn check_lemmas(shape: &[CriticalNode], alpha: usize, len: usize) {
    let Some((root, mut rest)) = shape.split_first() else { return };
    assert!(root.weight < 2 * len + UNIT, "{root:?} is mostly dummies");
    if let Some(level) = root.level.checked_sub(1) {
        assert!(4 * UNIT * alpha.pow(level as u32) <= root.weight, "{root:?} is too tall");
    }
    check_children(root, &mut rest, alpha, true);
    assert!(rest.is_empty());
}

fn check_children(node: &CriticalNode, rest: &mut &[CriticalNode], alpha: usize, is_root: bool) {
    assert!(node.weight < 2 * node.initial_weight, "{node:?} has doubled");
    assert!(node.level == 0 || (2..=alpha.saturating_mul(4)).contains(&node.children), "{node:?}");
    let mut weights = 0;
    for _ in 0..node.children {
        let child = rest.split_off_first().expect("a child");
        let power = UNIT * alpha.pow(child.level as u32);
        assert_eq!(child.level + 1, node.level);
        assert!((2 * power..=4 * power).contains(&child.initial_weight), "{child:?}");
        assert!(child.weight >= child.initial_weight);
        assert!(
            node.weight.div_ceil(child.weight) <= alpha.saturating_mul(4),
            "{node:?} {child:?}"
        );
        assert!(3 * child.weight <= 2 * (node.weight + 1), "{node:?} {child:?}");
        assert!(is_root || alpha * child.weight <= 4 * node.weight, "{node:?} {child:?}");
        weights += child.weight;
        check_children(child, rest, alpha, false);
    }
    assert!(node.level == 0 || weights == node.weight);
}

/// A tree beside the list of what it should hold, oldest first.
#[derive(Clone)]
pub struct Model<S> {
    pub tree: S,
    pub list: Vec<Row>,
    alpha: usize,
    newest: Option<Handle>,
    stale: Vec<Handle>,
}

/// One operation: its kind, and three numbers that it uses as it likes.
pub type Step = (u8, u16, u16, u16);

impl<S> Model<S> {
    pub fn new<C>(alpha: usize, context: C) -> Self
    where
        S: Subject<C>,
    {
        let tree = S::new(Alpha::new(alpha).unwrap(), context);
        Self { tree, list: Vec::new(), alpha, newest: None, stale: Vec::new() }
    }

    /// Lists an item that has been inserted.
    pub fn note(&mut self, handle: Handle, numbers: [u32; 2]) {
        assert!(self.newest.replace(handle) < Some(handle), "handles ascend");
        self.list.push((handle, numbers));
    }

    /// Inserts `items`, in `bulk` or one by one.
    pub fn insert<C>(&mut self, items: &[[u32; 2]], bulk: bool) -> Result<(), Error>
    where
        S: Subject<C>,
    {
        if !bulk {
            return items.iter().try_for_each(|&item| {
                self.tree.insert(item).map(|handle| self.note(handle, item))
            });
        }
        let handles = self.tree.insert_all(items)?;
        assert_eq!(handles.len(), items.len());
        handles.into_iter().zip(items).for_each(|(handle, &item)| self.note(handle, item));
        Ok(())
    }

    /// Removes the rows that are `doomed`, and each of them twice.
    pub fn remove<C>(&mut self, doomed: Doomed<'_>, bulk: bool)
    where
        S: Subject<C>,
    {
        let (gone, handles) = extract(&mut self.list, &mut self.stale, doomed);
        if bulk {
            assert_eq!(self.tree.remove_all(&handles), gone.len());
        } else {
            for &(handle, numbers) in &gone {
                assert_eq!(self.tree.remove(handle), Some(S::item(numbers)));
                assert_eq!(self.tree.remove(handle), None);
            }
        }
    }

    /// Checks the items, and queries on ranges between the numbers of a few of them. Returns the
    /// answers in the order given.
    pub fn check_answers<C>(&self, salt: usize) -> Vec<Handle>
    where
        S: Subject<C>,
    {
        let items = self.tree.items();
        assert_eq!((self.tree.len(), items.len()), (self.list.len(), self.list.len()));
        for (&(handle, item), row) in items.iter().zip(&self.list) {
            assert_eq!((handle, item), (row.0, &S::item(row.1)));
            assert!(std::ptr::eq(self.tree.get(handle).unwrap(), item));
        }
        assert!(self.stale.iter().all(|&handle| self.tree.get(handle).is_none()));
        let mut answers = Vec::new();
        for salt in (0..8).step_by(2).map(|query| 8 * salt as u64 + query) {
            let (x, y) = (span(&self.list, salt, 0), span(&self.list, salt + 1, 1));
            answers.append(&mut self.tree.check_queries(&self.list, x, y));
        }
        answers
    }

    /// [`check_answers`](Self::check_answers) and [`check_lemmas`].
    pub fn check<C>(&self, salt: usize) -> Vec<Handle>
    where
        S: Subject<C>,
    {
        check_lemmas(&self.tree.shape(), self.alpha, self.list.len());
        self.check_answers(salt)
    }

    /// Applies one step, which inserts at most `most` items, and checks the result.
    pub fn apply<C>(&mut self, step: Step, most: u32) -> Vec<Handle>
    where
        S: Subject<C>,
    {
        let bulk = step.0 & 1 == 1;
        match decode(step, most) {
            Update::Insert(items) => self.insert(&items, bulk).unwrap(),
            Update::Remove(doomed) => self.remove(&doomed, bulk),
            Update::Clone => self.tree = self.tree.clone(),
            Update::Clear => {
                self.tree.clear();
                extract(&mut self.list, &mut self.stale, &|_, _| true);
            }
        }
        self.check(usize::from(step.1 ^ step.2))
    }
}

/// Picks rows, given their places in the list and their numbers.
type Doomed<'a> = &'a dyn Fn(usize, [u32; 2]) -> bool;

/// Takes the `doomed` rows out of `list`. Returns them, and their handles twice among stale ones.
fn extract(
    list: &mut Vec<Row>,
    stale: &mut Vec<Handle>,
    doomed: Doomed<'_>,
) -> (Vec<Row>, Vec<Handle>) {
    let mut places = 0..;
    let gone: Vec<Row> = list.extract_if(.., |row| doomed(places.next().unwrap(), row.1)).collect();
    stale.extend(gone.first().into_iter().chain(gone.last()).map(|row| row.0));
    let twice = gone.iter().rev().chain(&gone).map(|row| row.0);
    let handles = twice.chain(stale.iter().copied()).collect();
    (gone, handles)
}

/// A range between the numbers of two rows, at times empty or reversed.
fn span(list: &[Row], salt: u64, axis: usize) -> Span {
    let row = |salt| list.get(mix(salt) as usize % list.len().max(1));
    let [a, b] = [salt, !salt].map(|salt| row(salt).map_or([3, 5], |row| row.1));
    let (low, high) = match mix(salt) >> 8 & 7 {
        0 => (a[axis], b[axis]),
        1 => (a[axis], a[axis].saturating_add(1)),
        2 | 3 => (a[0].saturating_add(a[1]), a[0].saturating_add(a[1]).max(b[axis])),
        _ => (a[axis].min(b[axis]), a[axis].max(b[axis])),
    };
    let bound = |number, kind: u32| {
        [Included(number), Excluded(number), Included(number), Unbounded][kind as usize & 3]
    };
    Span(bound(low, mix(salt) >> 12), bound(high, mix(salt) >> 16))
}

enum Update {
    Insert(Vec<[u32; 2]>),
    Remove(Box<dyn Fn(usize, [u32; 2]) -> bool>),
    Clone,
    Clear,
}

fn decode((kind, a, b, c): Step, most: u32) -> Update {
    let [a, b, c] = [a, b, c].map(u32::from);
    // Few distinct numbers make ties, and lengths of every magnitude are held at every level.
    let random = move |at: u32| mix(u64::from(a) << 32 | u64::from(at));
    let length = |at: u32| random(!at) % (2 << (random(at) >> 28));
    let count = if c & 3 == 0 { 1 } else { (c >> 2) % most };
    let run = |item: &dyn Fn(u32) -> [u32; 2]| (0..count).map(item).collect::<Vec<_>>();
    match kind >> 1 & 15 {
        0..=3 => Update::Insert(run(&|at| [random(at) % (1 << 16), length(at)])),
        4 | 5 => Update::Insert(run(&|at| [random(at) % (1 + b % 16), length(at) % 8])),
        6 | 7 => Update::Insert(run(&|at| [a + at / (1 + b % 3), length(at)])),
        8 => Update::Insert(run(&|at| [a.saturating_sub(at), b + 2 * at])),
        9 => Update::Insert(run(&|at| [a, [b, u32::MAX][at as usize & 1]])),
        10 | 11 => Update::Remove(Box::new(move |at, _| random(at as u32) % (2 + b % 20) == 0)),
        12 => Update::Remove(Box::new(move |_, [x, _]| x.abs_diff(a) < b / 2)),
        13 => Update::Remove(Box::new(move |_, [_, y]| y > b % 256)),
        14 => Update::Remove(Box::new(move |at, _| at < count as usize)),
        _ if b % 4 != 1 => Update::Clone,
        _ => Update::Clear,
    }
}

/// Runs `steps` on a new tree at one of the [`ALPHAS`], and returns all of its answers.
pub fn run<S: Subject<C>, C>(alpha: u8, steps: &[Step], most: u32, context: C) -> Vec<Handle> {
    let mut model = Model::<S>::new(ALPHAS[usize::from(alpha) % ALPHAS.len()], context);
    steps.iter().flat_map(|&step| model.apply(step, most)).collect()
}

pub fn mix(seed: u64) -> u32 {
    let word = (seed ^ 0x5851_f42d_4c95_7f2d).wrapping_mul(0xd129_0d3b_2f6c_8a75);
    ((word ^ word >> 29).wrapping_mul(0x2545_f491_4f6c_dd1d) >> 32) as u32
}
