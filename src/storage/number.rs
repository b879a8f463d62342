//! The numbers that files hold.

use bytemuck::Pod;

/// A key, coordinate or weight that a file can hold: any primitive integer or float, or the `()`
/// of a tree without weights. The trait is sealed.
///
/// `usize` and `isize` are stored as the integers of their width, so a file of them from a 64-bit
/// host opens as one of `u64` or `i64` on a 32-bit host.
///
/// ```
/// use writelight::{FileError, IntervalTree, Storable};
///
/// fn file_size<K: Storable>(tree: &IntervalTree<K>) -> Result<usize, FileError> {
///     let mut file = Vec::new();
///     tree.write_to(&mut file).map(|()| file.len())
/// }
/// assert!(file_size(&IntervalTree::new(&[1..2, 3..4])?)? < 1000);
/// # Ok::<(), FileError>(())
/// ```
pub trait Storable: Sealed + PartialOrd + Copy + Send + Sync + 'static {}

pub trait Sealed: Pod {
    /// 1 for unsigned, 2 for signed, 3 for floating.
    #[doc(hidden)]
    const SORT_OF_NUMBER: u8;
}

macro_rules! numbers {
    ($sort:literal: $($number:ty),*) => {$(
        impl Storable for $number {}

        impl Sealed for $number {
            const SORT_OF_NUMBER: u8 = $sort;
        }
    )*};
}

numbers!(0: ());
numbers!(1: u8, u16, u32, u64, u128, usize);
numbers!(2: i8, i16, i32, i64, i128, isize);
numbers!(3: f32, f64);

/// The byte that names `T` in a header.
pub(crate) const fn code<T: Storable>() -> u8 {
    match size_of::<T>().checked_ilog2() {
        Some(size) => T::SORT_OF_NUMBER << 4 | size as u8,
        None => 0,
    }
}

/// [`code`] for a key, of which a section's length must tell the number.
pub(crate) const fn key<T: Storable>() -> u8 {
    assert!(size_of::<T>() > 0, "`()` can be stored as a weight, but not as a key");
    code::<T>()
}

/// Lets a section hold these records.
///
/// # Safety
/// Each has the same layout on every target, with no padding, and any bits are one of its values.
macro_rules! plain_data {
    (unsafe $($record:ty),*) => {$(
        // SAFETY: by the caller's promise.
        unsafe impl bytemuck::Zeroable for $record {}
        // SAFETY: likewise.
        unsafe impl bytemuck::Pod for $record {}
    )*};
}
pub(crate) use plain_data;
