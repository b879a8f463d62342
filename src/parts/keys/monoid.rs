//! Weights that a tree can total.

/// A weight that sum queries total: a commutative monoid.
///
/// [`combine`](Self::combine) must be associative and commutative; no inverse is needed, so a
/// maximum or a set union will do. Integers add and wrap on overflow. Floats add, and their
/// rounding depends on the tree's shape, though not on the back end. A pair combines each half.
///
/// ```
/// use writelight::{Monoid, RangeTree};
///
/// #[derive(Clone, Debug, PartialEq)]
/// struct Tallest(u32);
///
/// impl Monoid for Tallest {
///     fn identity() -> Self {
///         Tallest(0)
///     }
///
///     fn combine(&self, other: &Self) -> Self {
///         Tallest(self.0.max(other.0))
///     }
/// }
///
/// let heights = [Tallest(30), Tallest(90), Tallest(50)];
/// let tree = RangeTree::new(&[(0, 0), (9, 9), (1, 2)])?.with_weights(&heights)?;
/// assert_eq!(tree.sum(0..5, 0..5), Tallest(50));
/// # Ok::<(), writelight::Error>(())
/// ```
pub trait Monoid: Clone {
    /// The total of no weights.
    fn identity() -> Self;

    /// The total of two weights.
    #[must_use]
    fn combine(&self, other: &Self) -> Self;
}

/// The weight of a tree that has none. It takes no space.
impl Monoid for () {
    #[inline]
    fn identity() {}

    #[inline]
    fn combine(&self, _: &()) {}
}

impl<A: Monoid, B: Monoid> Monoid for (A, B) {
    #[inline]
    fn identity() -> Self {
        (A::identity(), B::identity())
    }

    #[inline]
    fn combine(&self, other: &Self) -> Self {
        (self.0.combine(&other.0), self.1.combine(&other.1))
    }
}

macro_rules! sums {
    ($zero:literal, $add:path: $($number:ty),*) => {$(
        impl Monoid for $number {
            #[inline]
            fn identity() -> Self {
                $zero
            }

            #[inline]
            fn combine(&self, other: &Self) -> Self {
                $add(*self, *other)
            }
        }
    )*};
}

sums!(0, Self::wrapping_add: i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, u128, usize);
sums!(0.0, core::ops::Add::add: f32, f64);
