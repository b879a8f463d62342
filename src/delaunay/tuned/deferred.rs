//! Vertices that wait for a larger territory.

use super::territory::Access;
use crate::Backend;
use crate::delaunay::order::MAX_HEIGHT;

/// A list threaded through the links of its vertices, which have no other use until they are
/// inserted. So deferring allocates nothing, and lists join in one write.
#[derive(Clone, Copy, Default)]
pub(super) struct List {
    head: u32,
    tail: u32,
    len: u32,
}

impl List {
    pub(super) fn len(&self) -> usize {
        self.len as usize
    }

    pub(super) fn push(&mut self, vertex: u32, mesh: Access<'_, impl Backend>) {
        self.append(Self { head: vertex, tail: vertex, len: 1 }, mesh);
    }

    pub(super) fn append(&mut self, other: Self, mesh: Access<'_, impl Backend>) {
        if self.len == 0 {
            *self = other;
        } else if other.len > 0 {
            mesh.set_link(self.tail, other.head);
            (self.tail, self.len) = (other.tail, self.len + other.len);
        }
    }

    /// Each vertex's successor is read before the vertex is yielded, so its link may be reused.
    pub(super) fn iter<C: Backend>(self, mesh: Access<'_, C>) -> impl Iterator<Item = u32> {
        let mut next = self.head;
        (0..self.len).map(move |_| {
            let successor = mesh.link(next);
            core::mem::replace(&mut next, successor)
        })
    }
}

/// One list for each height in the tree of cells. A vertex waits at the lowest node that holds
/// what blocked it, since no lower one could do better.
#[derive(Default)]
pub(super) struct Deferred(pub(super) [List; MAX_HEIGHT as usize + 1]);

impl Deferred {
    pub(super) fn join(mut self, other: Self, mesh: Access<'_, impl Backend>) -> Self {
        self.0.iter_mut().zip(other.0).for_each(|(list, other)| list.append(other, mesh));
        self
    }

    pub(super) fn take(&mut self, height: u32) -> List {
        core::mem::take(&mut self.0[height as usize])
    }
}
