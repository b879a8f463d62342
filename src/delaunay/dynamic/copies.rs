//! The handles of the points that coincide with an older one, by vertex and then by age.

use crate::backend::alone::Alone;
use crate::parts::treap::Treap;
use crate::{Array, Backend, Error, Handle, Slice};

/// Removed nodes that are not worth a rebuild, however few are left.
const IDLE: usize = 32;

#[derive(Clone)]
pub(super) struct Copies<C: Backend> {
    treap: Treap<u32, (), C>,
    len: usize,
    /// The nodes that the treap still holds for copies that are gone.
    removed: usize,
    is_staged: bool,
}

impl<C: Backend> Copies<C> {
    pub(super) fn new(context: C) -> Self {
        Self { treap: Treap::new(context), len: 0, removed: 0, is_staged: false }
    }

    /// From vertices and handles that ascend.
    pub(super) fn from_sorted(copies: Slice<'_, (u32, Handle), C>) -> Result<Self, Error> {
        let (len, context) = (copies.len(), copies.memory());
        let item = |at: usize| {
            let (vertex, handle) = copies.get(at);
            (vertex, *handle, &())
        };
        Ok(Self { treap: Treap::build(len, len, context, item)?, len, ..Self::new(context) })
    }

    /// The oldest copy at `vertex`.
    #[inline]
    pub(super) fn oldest(&self, vertex: u32) -> Option<Handle> {
        if self.len == 0 {
            return None;
        }
        let (&found, handle) = self.treap.seek(|&other| other < vertex).next()?;
        (found == vertex).then_some(handle)
    }

    /// Makes room for a copy that [`settle`](Self::settle) then adds. The treap must never hold a
    /// handle twice, so one that moves is removed in between.
    pub(super) fn stage(&mut self, vertex: u32, handle: Handle) -> Result<(), Error> {
        self.treap.stage(1, |_| (vertex, handle, ())).map(|()| self.is_staged = true)
    }

    pub(super) fn remove(&mut self, vertex: u32, handle: Handle) {
        self.treap.remove(1, |_| (&vertex, handle));
        (self.len, self.removed) = (self.len - 1, self.removed + 1);
    }

    /// Ends an update.
    #[inline]
    pub(super) fn settle(&mut self, context: C) {
        if core::mem::take(&mut self.is_staged) {
            self.treap.commit();
            self.len += 1;
        }
        if self.removed > self.len + IDLE {
            // Without memory, the next try waits as long again.
            self.removed = 0;
            let _ = self.rebuild(context);
        }
    }

    #[inline(never)]
    fn rebuild(&mut self, context: C) -> Result<(), Error> {
        let (mut copies, _alone) = (Array::with_capacity(self.len, context)?, Alone::begin());
        self.treap
            .seek(|_| false)
            .try_for_each(|(&vertex, handle)| copies.push((vertex, handle)))?;
        Self::from_sorted(copies.as_slice()).map(|rebuilt| *self = rebuilt)
    }
}
