//! A bounding-volume hierarchy, which lists each object once.
//!
//! A node is a *group* of up to eight boxes, stored face by face so that a query tests them all at
//! once. A leaf's boxes are those of objects, and an inner group's are around other groups. Groups
//! lie end to end, and no lane is left empty.

mod build;
mod cast;
mod cost;
mod file;
mod overlap;
mod slabs;

pub(super) use self::overlap::Overlapping;
use crate::geometry::bounds::Bounds;
use crate::primitives::lanes;
use crate::{Array, Backend, Scalar, Slice};

/// The most boxes in a group.
const WIDTH: usize = 8;

#[derive(Clone)]
pub(super) struct Hierarchy<S, const D: usize, C: Backend> {
    root: Link,
    /// The inner groups' boxes. The group in lanes a..b has the numbers 2Da..2Db, as rows: its low
    /// faces across axis 0, its high ones, then those across axis 1, and so on. [`WIDTH`] zeros
    /// end the array, so that any row can be read at full width.
    inner: Array<S, C>,
    /// For each inner lane, the group in its box.
    links: Array<Link, C>,
    /// The leaves' boxes, likewise.
    leaves: Array<S, C>,
    /// For each lane of a leaf, the object in its box.
    ids: Array<u32, C>,
}

/// A group's first lane, whether it is a leaf, and its length.
#[derive(Clone, Copy)]
#[repr(transparent)]
struct Link(u64);

impl Link {
    const LEAF: u64 = 16;
    const LANE: u64 = 32;

    #[inline]
    fn inner(first: usize, len: usize) -> Self {
        Self(first as u64 * Self::LANE + len as u64)
    }

    #[inline]
    fn leaf(first: usize, len: usize) -> Self {
        Self(Self::inner(first, len).0 + Self::LEAF)
    }

    #[inline]
    fn first(self) -> usize {
        (self.0 / Self::LANE) as usize
    }

    #[inline]
    fn len(self) -> usize {
        (self.0 % Self::LEAF) as usize
    }

    #[inline]
    fn is_leaf(self) -> bool {
        self.0 & Self::LEAF != 0
    }

    /// The same group, once `lanes` more inner lanes come before it.
    #[inline]
    fn moved(self, lanes: usize) -> Self {
        if self.is_leaf() { self } else { Self(self.0 + lanes as u64 * Self::LANE) }
    }
}

/// The numbers in an array of faces with so many `lanes`.
fn faces_len<const D: usize>(lanes: usize) -> usize {
    lanes.saturating_mul(2 * D).saturating_add(WIDTH)
}

/// A group's boxes, which have been read.
#[derive(Clone, Copy)]
struct Group<'a, S, const D: usize> {
    /// Its rows, and the [`WIDTH`] numbers after them.
    faces: &'a [S],
    len: usize,
}

impl<'a, S: Scalar, const D: usize> Group<'a, S, D> {
    /// The low faces across `axis`, or if `side` is 1 the high ones. Past `len` they are others'.
    #[inline(always)]
    fn row(&self, axis: usize, side: usize) -> &'a [S; WIDTH] {
        let start = (2 * axis + side) * self.len;
        self.faces[start..start + WIDTH].try_into().expect("the length is right")
    }

    #[inline(always)]
    fn cell(&self, lane: usize) -> Bounds<S, D> {
        let mut cell = Bounds::empty();
        for (row, face) in cell.0.as_flattened_mut().iter_mut().enumerate() {
            *face = self.faces[row * self.len + lane];
        }
        cell
    }

    /// Those of `lanes` that the group has.
    #[inline(always)]
    fn keep(&self, lanes: u32) -> Lanes {
        Lanes(lanes & ((1 << self.len) - 1))
    }
}

/// Some of a group's lanes, a bit for each.
struct Lanes(u32);

impl Iterator for Lanes {
    type Item = usize;

    #[inline]
    fn next(&mut self) -> Option<usize> {
        let lane = core::num::NonZero::new(self.0)?.trailing_zeros();
        self.0 &= self.0 - 1;
        Some(lane as usize)
    }
}

/// The bits of the lanes that `pass`.
#[inline(always)]
fn bits(pass: impl Fn(usize) -> bool) -> u32 {
    let mut bytes = [0; lanes::LANES];
    for (lane, byte) in bytes[..WIDTH].iter_mut().enumerate() {
        *byte = lanes::byte(pass(lane));
    }
    lanes::pack(bytes)
}

impl<S: Scalar, const D: usize, C: Backend> Hierarchy<S, D, C> {
    pub(super) fn len(&self) -> usize {
        self.ids.len()
    }

    /// The array that holds a group's faces.
    #[inline(always)]
    fn faces(&self, link: Link) -> Slice<'_, S, C> {
        if link.is_leaf() { &self.leaves } else { &self.inner }.as_slice()
    }

    #[inline(always)]
    fn open(&self, link: Link) -> Group<'_, S, D> {
        let (start, len) = (2 * D * link.first(), link.len());
        Group { faces: self.faces(link).read(start..start + 2 * D * len + WIDTH), len }
    }
}
