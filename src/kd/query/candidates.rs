//! The best points that a search has found so far.

use alloc::vec::Vec;

use super::few::{FEW, Few};
use super::many::Many;
use crate::{Error, Memory};

#[derive(Clone, Copy)]
pub(in crate::kd) struct Candidate<K> {
    pub(in crate::kd) key: K,
    pub(in crate::kd) slot: u32,
}

impl<K: PartialOrd> Candidate<K> {
    #[inline]
    pub(in crate::kd) fn beats(&self, other: &Self) -> bool {
        (self.key < other.key) | ((self.key <= other.key) & (self.slot < other.slot))
    }
}

pub(super) trait Candidates<K> {
    /// Whether one candidate is enough.
    const ONE: bool = false;

    /// Whether it will keep only a few of a leaf's points, but has not yet set a limit on them.
    fn is_choosy(&self) -> bool;

    /// Takes those of `found` that beat `worst`, and lowers that once there are enough. None of them
    /// has a greater key.
    fn add_all(&mut self, found: impl Iterator<Item = Candidate<K>>, worst: &mut Candidate<K>);
}

impl<K: PartialOrd + Copy> Candidates<K> for Option<Candidate<K>> {
    const ONE: bool = true;

    #[inline]
    fn is_choosy(&self) -> bool {
        true
    }

    #[inline(always)]
    fn add_all(&mut self, found: impl Iterator<Item = Candidate<K>>, worst: &mut Candidate<K>) {
        for candidate in found {
            if candidate.beats(worst) {
                (*self, *worst) = (Some(candidate), candidate);
            }
        }
    }
}

/// The best `k`. The forms are one type, so that the descent is compiled once for them.
#[expect(clippy::large_enum_variant, reason = "it stays on the stack")]
pub(in crate::kd) enum Several<'a, K, M: Memory> {
    Few(Few<K>),
    Many(Many<'a, K, M>),
    /// None are kept, and there are never enough.
    Counted(usize),
}

impl<'a, K: PartialOrd + Copy, M: Memory + Copy> Several<'a, K, M> {
    /// If there are many, up to `room` of them are kept in `scratch`.
    #[inline(always)]
    pub(super) fn new(
        (k, any): (usize, K),
        (scratch, room): (&'a mut Vec<Candidate<K>>, usize),
        memory: M,
    ) -> Self {
        match k <= FEW {
            true => Self::Few(Few::new(k, any)),
            false => Self::Many(Many::new(k, (scratch, room), memory)),
        }
    }

    /// The number of results.
    #[inline]
    pub(in crate::kd) fn len(&self) -> Result<usize, Error> {
        match self {
            Self::Few(few) => Ok(few.iter().len()),
            Self::Many(many) => many.len(),
            Self::Counted(count) => Ok(*count),
        }
    }

    /// Gives `take` the results, best first.
    #[inline]
    pub(in crate::kd) fn in_order(
        &mut self,
        mut take: impl FnMut(Candidate<K>),
    ) -> Result<(), Error> {
        match self {
            Self::Few(few) => few.iter().for_each(take),
            Self::Many(many) => many.in_order(&mut take)?,
            Self::Counted(_) => {}
        }
        Ok(())
    }
}

impl<K: PartialOrd + Copy, M: Memory + Copy> Candidates<K> for Several<'_, K, M> {
    #[inline]
    fn is_choosy(&self) -> bool {
        matches!(self, Self::Few(few) if !few.is_full())
    }

    #[inline(always)]
    fn add_all(&mut self, found: impl Iterator<Item = Candidate<K>>, worst: &mut Candidate<K>) {
        match self {
            Self::Few(few) => *worst = few.add_all(found).unwrap_or(*worst),
            Self::Many(many) => found.for_each(|candidate| {
                if candidate.beats(worst) {
                    *worst = many.add(candidate).unwrap_or(*worst);
                }
            }),
            Self::Counted(count) => *count += found.count(),
        }
    }
}
