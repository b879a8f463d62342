//! The parts that lazy queries are made of. None allocates or writes. Their steps are always
//! inlined, as are the clients' around them, so that a query's state stays in registers.

use core::iter::FusedIterator;

use arrayvec::ArrayVec;

use super::node::{MAX_LEVELS, Node};
use super::{Entry, Handle, Keyed, NodeRef};
use crate::backend::memory::reading;
use crate::{Backend, Slice};

/// How a node's keys lie against the range that a walk follows.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Lie {
    /// All are below it.
    Before,
    /// Some may be below it if `low`, and some above it if `high`.
    Across { low: bool, high: bool },
}

impl Lie {
    /// All are in the range.
    pub(crate) const INSIDE: Self = Self::Across { low: false, high: false };
}

/// An open node, whose children `first..=last` meet the range.
struct Frame<'a, T: Keyed, A, C: Backend> {
    node: &'a Node<T, A, C>,
    next: u32,
    first: u32,
    last: u32,
    low: bool,
    high: bool,
}

/// Visits the critical nodes that meet a range of keys, below those that the caller opens.
pub(crate) struct Walk<'a, T: Keyed, A, C: Backend> {
    root: Option<NodeRef<'a, T, A, C>>,
    stack: ArrayVec<Frame<'a, T, A, C>, MAX_LEVELS>,
}

impl<'a, T: Keyed, A, C: Backend> Walk<'a, T, A, C> {
    #[inline]
    pub(crate) fn new(root: Option<NodeRef<'a, T, A, C>>) -> Self {
        Self { root, stack: ArrayVec::new() }
    }

    /// The next node. Of those that lie [`Before`](Lie::Before) the range, it gives only the ones
    /// that are `wanted`.
    #[inline(always)]
    pub(crate) fn next(
        &mut self,
        wanted: impl Fn(NodeRef<'a, T, A, C>) -> bool,
    ) -> Option<(NodeRef<'a, T, A, C>, Lie)> {
        if let Some(root) = self.root.take() {
            return Some((root, Lie::Across { low: true, high: true }));
        }
        while self.stack.last().is_some_and(|frame| frame.next > frame.last) {
            self.stack.pop();
        }
        let frame = self.stack.last_mut()?;
        let branch = frame.node.branch()?;
        let context = branch.children.context();
        let child = |position: u32| NodeRef { node: branch.child(position as usize), context };
        if let Some(position) = (frame.next..frame.first).find(|&at| wanted(child(at))) {
            frame.next = position + 1;
            return Some((child(position), Lie::Before));
        }
        let position = frame.next.max(frame.first);
        frame.next = position + 1;
        let (low, high) =
            (frame.low && position == frame.first, frame.high && position == frame.last);
        Some((child(position), Lie::Across { low, high }))
    }

    /// Opens the node just given, so that its children come next: those that meet the range of
    /// keys that are neither `before` nor `after`, and if `with_earlier` those before it too.
    #[inline(always)]
    pub(crate) fn open(
        &mut self,
        (node, lie): (NodeRef<'a, T, A, C>, Lie),
        with_earlier: bool,
        before: impl Fn(&T::Key) -> bool,
        after: impl Fn(&T::Key) -> bool,
    ) {
        let (Some(branch), Lie::Across { low, high }) = (node.branch(), lie) else { return };
        let first = if low { node.partition_point(before) } else { 0 };
        let last = if !high {
            branch.len() - 1
        } else if first + 1 == branch.len() || after(&branch.splitters.get(first + 1).key) {
            first
        } else {
            node.partition_point(|key| !after(key)).max(first)
        };
        let (first, last) = (first as u32, last as u32);
        let next = if with_earlier { 0 } else { first };
        self.stack.push(Frame { node: node.node, next, first, last, low, high });
    }

    /// The augmentation of the parent of the node just given. Reaching it reports nothing.
    pub(crate) fn parent(&self) -> Option<&'a A> {
        self.stack.last().map(|frame| &frame.node.augmentation)
    }
}

/// The entries of a leaf that pass a test, which is run on 64 at a time without branching.
pub(crate) struct Scan<'a, T: Keyed, C> {
    unread: Slice<'a, Entry<T>, C>,
    block: &'a [Entry<T>],
    passed: u64,
}

impl<'a, T: Keyed, C: Backend> Scan<'a, T, C> {
    #[inline]
    pub(crate) fn new<A>(leaf: NodeRef<'a, T, A, C>) -> Self {
        Self { unread: leaf.bucket(), block: &[], passed: 0 }
    }

    #[inline(always)]
    pub(crate) fn next(&mut self, test: impl Fn(&Entry<T>) -> bool) -> Option<Handle> {
        while self.passed == 0 {
            let len = self.unread.len();
            if len == 0 {
                return None;
            }
            self.block = self.unread.read(0..len.min(64));
            self.unread = self.unread.slice(self.block.len()..len);
            let add = |passed: u64, entry: &Entry<T>| {
                2 * passed + u64::from(entry.is_live() & test(entry))
            };
            self.passed = self.block.iter().rev().fold(0, add);
        }
        Some(self.pop().handle)
    }

    /// For a test that few pass: it reads the rest of an entry only if its value passes `screen`.
    #[inline(always)]
    pub(crate) fn next_by_value(
        &mut self,
        screen: impl Fn(&T::Value) -> bool,
        test: impl Fn(&Entry<T>) -> bool,
    ) -> Option<Handle> {
        let context = self.unread.memory();
        loop {
            while self.passed == 0 {
                let len = Some(self.unread.len()).filter(|&len| len > 0)?;
                self.block = self.unread.slice(0..len.min(64)).unreported();
                self.unread = self.unread.slice(self.block.len()..len);
                let add = |passed: u64, entry: &Entry<T>| {
                    2 * passed + u64::from(screen(reading(&context, entry.value())))
                };
                self.passed = self.block.iter().rev().fold(0, add);
            }
            let entry = reading(&context, self.pop());
            if entry.is_live() && test(entry) {
                return Some(entry.handle);
            }
        }
    }

    #[inline(always)]
    fn pop(&mut self) -> &'a Entry<T> {
        let entry = &self.block[self.passed.trailing_zeros() as usize];
        self.passed &= self.passed - 1;
        entry
    }
}

/// The handles that `next` gives until it first gives none, of which there are `at_most` so many.
pub(crate) struct Listing<F> {
    pub(crate) next: F,
    pub(crate) at_most: usize,
}

impl<F: FnMut() -> Option<Handle>> Iterator for Listing<F> {
    type Item = Handle;

    #[inline(always)]
    fn next(&mut self) -> Option<Handle> {
        let rest = self.at_most.checked_sub(1)?;
        let handle = (self.next)();
        self.at_most = if handle.is_some() { rest } else { 0 };
        handle
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (0, Some(self.at_most))
    }
}

impl<F: FnMut() -> Option<Handle>> FusedIterator for Listing<F> {}
