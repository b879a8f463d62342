//! The byte that each triangle has: two bits for each of its half-edges, and one for itself.

/// The half-edge is a piece of an edge that was given.
pub(super) const KEPT: u8 = 1;

/// It is a piece of an odd number of them.
pub(super) const ODD: u8 = 2;

/// The triangle is in the interior.
pub(super) const INSIDE: u8 = 1 << 6;

/// The mark of `edge`, from the `marks` of its triangle.
#[inline]
pub(super) fn of(marks: u8, edge: u32) -> u8 {
    marks >> (2 * (edge % 3)) & (KEPT | ODD)
}

/// `mark`, in the place that `edge` has among the marks of its triangle.
#[inline]
pub(super) fn at(edge: u32, mark: u8) -> u8 {
    mark << (2 * (edge % 3))
}
