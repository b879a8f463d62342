//! Primitive integers in their own order, which are sorted by their bits.
//!
//! Equal integers cannot be told apart, so the stable sort comes here too.

mod bins;
mod ruler;
mod scale;
mod table;
mod tally;

pub(super) use ruler::Ruler;

use core::any::TypeId;
use core::cmp::Ordering;
use core::marker::PhantomData;

use bytemuck::{Pod, cast_slice, cast_slice_mut};
use num_traits::{AsPrimitive, PrimInt};

use self::table::Table;
use super::plan::Plan;
use crate::backend::erased::{Erased, erased};
use crate::primitives::perfect::node_after;
use crate::{Backend, Slice, SliceMut};

/// Fewer items are sorted sooner by comparisons.
const MIN_LEN: usize = 512;

/// Keys of some [`Width`] in large memory.
type Bytes<'a, 'c> = SliceMut<'a, u8, Erased<'c>>;

/// Proof that a `T` is a primitive integer, a `char` or a `bool`.
pub(super) struct Integers<T> {
    width: &'static dyn Width,
    /// The sign bit, if there is one. With it flipped, keys are in the order of unsigned words.
    sign: u64,
    items: PhantomData<T>,
}

impl<T> Integers<T> {
    /// The proof, if `F` is such a type's `Ord::cmp` and `len` items are worth it.
    #[inline]
    pub(super) fn of<F: Fn(&T, &T) -> Ordering>(_: &F, len: usize) -> Option<Self> {
        if const { size_of::<F>() > 0 || size_of::<T>() > 8 } || len < MIN_LEN {
            return None;
        }
        let signed = is_signed(typeid::of::<(T, F)>())?;
        // Only the width that is used is compiled.
        let width: &dyn Width = if const { size_of::<T>() == 1 } {
            &0u8
        } else if const { size_of::<T>() == 2 } {
            &0u16
        } else if const { size_of::<T>() == 4 } {
            &0u32
        } else {
            DOUBLE
        };
        let sign = u64::from(signed) << (8 * width.bytes() - 1);
        Some(Self { width, sign, items: PhantomData })
    }

    /// Sorts the items by counting them, if most repeat a few keys, or else leaves them as they are.
    pub(super) fn tally(&self, mut items: SliceMut<'_, T, impl Backend>) -> bool {
        let context = items.memory();
        // SAFETY: these are the items, which nothing else uses meanwhile.
        let items = unsafe { core::slice::from_raw_parts_mut(items.as_mut_ptr(), items.len()) };
        let bytes = self.bytes_mut(items);
        erased(context, |context| tally::sort(SliceMut::new(bytes, context), self.width, self.sign))
            .is_some()
    }

    /// Sorts items that are in small memory, with `room` more bytes of it. It leaves them as they
    /// are if that is too little or comparisons would be faster.
    pub(super) fn sort(&self, items: &mut [T], room: usize) -> bool {
        self.width.sort(self.bytes_mut(items), self.sign, room).is_some()
    }

    /// The ruler that can stand for the splitters of `plan`, if there is one.
    pub(super) fn ruler<'a>(
        &self,
        items: Slice<'_, T, impl Backend>,
        plan: &Plan<'a>,
    ) -> Option<Ruler<'a>> {
        let len = plan.splitters.len();
        let splitter = |rank| {
            let &at = plan.splitters.get(node_after(rank, len + 1));
            self.width.key(self.bytes(items.read(at..at + 1))) ^ self.sign
        };
        (!plan.has_equal_buckets()).then(|| Ruler::new(len, &splitter, plan.splitters.memory()))?
    }

    /// Gives each of `items` its bucket.
    pub(super) fn label(&self, ruler: &Ruler<'_>, items: &[T], labels: &mut [u16]) {
        self.width.label(ruler, self.bytes(items), self.sign, labels);
    }

    fn bytes<'a>(&self, items: &'a [T]) -> &'a [u8] {
        // SAFETY: an integer has no padding.
        unsafe { core::slice::from_raw_parts(items.as_ptr().cast(), size_of_val(items)) }
    }

    /// Of unsigned keys, nothing but whole copies may be written there.
    fn bytes_mut<'a>(&self, items: &'a mut [T]) -> &'a mut [u8] {
        // SAFETY: an integer has no padding, and a copy of a `char` or a `bool` is a valid one.
        unsafe { core::slice::from_raw_parts_mut(items.as_mut_ptr().cast(), size_of_val(items)) }
    }
}

/// Whether the integers are signed, if `pair` is an integer type and the type of its `cmp`.
#[inline]
fn is_signed(pair: TypeId) -> Option<bool> {
    fn of<T: 'static, F: Fn(&T, &T) -> Ordering + 'static>(_: F) -> TypeId {
        TypeId::of::<(T, F)>()
    }
    let signed = [of(i8::cmp), of(i16::cmp), of(i32::cmp), of(i64::cmp), of(isize::cmp)];
    let unsigned = [of(u8::cmp), of(u16::cmp), of(u32::cmp), of(u64::cmp), of(usize::cmp)];
    let is_unsigned = unsigned.contains(&pair) || [of(char::cmp), of(bool::cmp)].contains(&pair);
    (is_unsigned || signed.contains(&pair)).then_some(!is_unsigned)
}

/// The unsigned integer that holds a key's bits.
trait Word: PrimInt + Pod + Sync + Into<u64> {
    /// The low bits of `wide`.
    fn cut(wide: u64) -> Self;
}

impl<W: PrimInt + Pod + Sync + Into<u64>> Word for W
where
    u64: AsPrimitive<W>,
{
    fn cut(wide: u64) -> Self {
        wide.as_()
    }
}

/// This crate sorts such words itself. As a static, their code is not compiled again with each user's.
static DOUBLE: &dyn Width = &0u64;

/// The loops that are compiled for each [`Word`]. All else sees keys as bytes.
trait Width: Sync {
    fn bytes(&self) -> usize;
    fn key(&self, key: &[u8]) -> u64;
    fn label(&self, ruler: &Ruler<'_>, keys: &[u8], sign: u64, labels: &mut [u16]);
    fn count<'t>(&self, keys: &[u8], table: &'t mut Table) -> &'t [u64];
    /// Writes `flipped`, which is one key for each place or one for all, with `sign` flipped back.
    fn fill(&self, places: &mut [u8], flipped: &[u64], sign: u64);
    fn sort(&self, keys: &mut [u8], sign: u64, room: usize) -> Option<()>;
}

impl<W: Word> Width for W {
    fn bytes(&self) -> usize {
        size_of::<W>()
    }

    fn key(&self, key: &[u8]) -> u64 {
        (*bytemuck::from_bytes::<W>(key)).into()
    }

    fn label(&self, ruler: &Ruler<'_>, keys: &[u8], sign: u64, labels: &mut [u16]) {
        ruler.label(cast_slice(keys), W::cut(sign), labels);
    }

    fn count<'t>(&self, keys: &[u8], table: &'t mut Table) -> &'t [u64] {
        table.add(cast_slice::<_, W>(keys).iter().map(|&key| key.into()))
    }

    fn fill(&self, places: &mut [u8], flipped: &[u64], sign: u64) {
        let places = cast_slice_mut::<_, W>(places);
        match flipped {
            [key] => places.fill(W::cut(key ^ sign)),
            _ => {
                places.iter_mut().zip(flipped).for_each(|(place, key)| *place = W::cut(key ^ sign))
            }
        }
    }

    fn sort(&self, keys: &mut [u8], sign: u64, room: usize) -> Option<()> {
        bins::sort(cast_slice_mut(keys), W::cut(sign), room)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sign<T: Ord>() -> Option<u64> {
        Integers::of(&T::cmp, MIN_LEN).map(|keys| keys.sign)
    }

    #[test]
    fn only_integers_in_their_own_order_are_recognised() {
        let unsigned = [sign::<u8>(), sign::<u16>(), sign::<u32>(), sign::<u64>(), sign::<usize>()];
        assert_eq!((unsigned, [sign::<char>(), sign::<bool>()]), ([Some(0); 5], [Some(0); 2]));
        let signed = [sign::<i8>(), sign::<i16>(), sign::<i32>(), sign::<i64>(), sign::<isize>()];
        assert_eq!(signed, [8, 16, 32, 64, usize::BITS].map(|bits| Some(1 << (bits - 1))));
        let others = [sign::<u128>(), sign::<&u64>(), sign::<core::cmp::Reverse<u64>>()];
        assert_eq!(others, [None; 3]);
        assert!(Integers::of(&|a: &u64, b: &u64| b.cmp(a), MIN_LEN).is_none());
    }
}
