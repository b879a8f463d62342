//! The triangulation by handles: all of a [`DynamicDelaunay`](super::DynamicDelaunay) that does not
//! depend on the type of its points.

use super::copies::Copies;
use super::finger::Finger;
use super::hierarchy::Hierarchy;
use super::insertion::Place;
use super::put;
use crate::delaunay::Delaunay;
use crate::delaunay::mesh::NONE;
use crate::delaunay::query::View;
use crate::geometry::predicates::Xy;
use crate::primitives::filter::filter;
use crate::{Array, Backend, Error, Handle};

#[derive(Clone)]
pub(super) struct Sites<C: Backend> {
    pub(super) hierarchy: Hierarchy<C>,
    /// The oldest handle at each vertex.
    owners: Array<Handle, C>,
    copies: Copies<C>,
    finger: Finger,
}

impl<C: Backend> Sites<C> {
    pub(super) fn new(context: C) -> Self {
        let (hierarchy, copies) = (Hierarchy::new(context), Copies::new(context));
        Self { hierarchy, owners: Array::new(context), copies, finger: Finger::new() }
    }

    /// Takes over `fixed`, whose points have the ascending handles that `handle` gives.
    pub(super) fn adopt(
        fixed: Delaunay<C>,
        handle: &(dyn Fn(usize) -> Handle + Sync),
    ) -> Result<Self, Error> {
        let (order, context) = (&fixed.order, fixed.links.memory());
        let original = |vertex: u32| match order.is_duplicate(vertex) {
            true => *fixed.links.get(vertex as usize),
            false => vertex,
        };
        let owners =
            Array::tabulate(fixed.len(), context, |v| handle(order.id(original(v as u32))))?;
        let mut copies = Copies::new(context);
        if order.distinct < fixed.len() {
            let mut keys = filter(fixed.len(), context, |id| {
                let vertex = order.vertex(id).filter(|&vertex| order.is_duplicate(vertex))?;
                Some(u64::from(original(vertex)) << 32 | id as u64)
            })?;
            crate::sort::words(keys.as_mut());
            let copy = |key: u64| ((key >> 32) as u32, handle(key as u32 as usize));
            let sorted = Array::tabulate(keys.len(), context, |at| copy(*keys.get(at)))?;
            copies = Copies::from_sorted(sorted.as_slice())?;
        }
        Ok(Self { hierarchy: Hierarchy::over(fixed)?, owners, copies, finger: Finger::new() })
    }

    /// The handle that stands for `vertex`.
    #[inline]
    pub(super) fn owner(&self, vertex: u32) -> Handle {
        *self.owners.get(vertex as usize)
    }

    /// The vertices that there is room for.
    pub(super) fn capacity(&self) -> usize {
        self.owners.capacity()
    }

    /// Puts `handle` at `point` and returns its vertex, or changes nothing.
    pub(super) fn attach(&mut self, handle: Handle, point: Xy) -> Result<u32, Error> {
        self.arrive(handle, point).inspect(|_| self.copies.settle(self.owners.memory()))
    }

    /// Takes `handle` from its `vertex`, and that from the mesh if no other is there.
    pub(super) fn detach(&mut self, handle: Handle, vertex: u32) {
        self.leave(handle, vertex);
        self.copies.settle(self.owners.memory());
    }

    /// Moves `handle` from `vertex` to `point` and returns its vertex there, or changes nothing.
    pub(super) fn shift(&mut self, handle: Handle, vertex: u32, point: Xy) -> Result<u32, Error> {
        if self.hierarchy.base().point(vertex) == point {
            return Ok(vertex);
        }
        self.finger.vertex = vertex;
        // In this order, since only arriving can fail.
        self.arrive(handle, point).inspect(|_| self.detach(handle, vertex))
    }

    fn arrive(&mut self, handle: Handle, point: Xy) -> Result<u32, Error> {
        let near = self.finger.place(self.hierarchy.base(), point);
        let place = near.unwrap_or_else(|| self.hierarchy.place(0, point));
        if let Place::Taken(vertex) = place {
            let owner = self.owner(vertex);
            self.copies.stage(vertex, handle.max(owner))?;
            if handle < owner {
                self.owners.set(vertex as usize, handle);
            }
            self.finger.vertex = vertex;
            return Ok(vertex);
        }
        self.owners.reserve(1)?;
        let vertex = self.hierarchy.insert(place, point)?;
        put(&mut self.owners, vertex, handle);
        self.finger.vertex = vertex;
        Ok(vertex)
    }

    fn leave(&mut self, handle: Handle, vertex: u32) {
        match self.copies.oldest(vertex) {
            None => {
                if self.finger.vertex == vertex {
                    self.finger.vertex = NONE;
                }
                self.hierarchy.remove(vertex);
            }
            Some(heir) if handle < heir => {
                self.copies.remove(vertex, heir);
                self.owners.set(vertex as usize, heir);
            }
            Some(_) => self.copies.remove(vertex, handle),
        }
    }
}
