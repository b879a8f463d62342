//! Arithmetic that never rounds, for floats of any magnitude. It is the last resort.
//!
//! Crates of big integers allocate, and abort if they cannot. These numbers take 1.1 KiB of stack.

use core::cmp::Ordering;

use arrayvec::ArrayVec;
use num_traits::Float;

use super::{Number, power_of_two};

/// A difference of floats lies within 34 limbs, from 2^-1088 to 2^1088, with 63 bits to spare.
const LIMBS: usize = 4 * 34;

/// `limbs × 2^(64 × shift)`, with a sign.
pub(crate) struct Exact {
    negative: bool,
    shift: i32,
    /// The least significant first. Neither the first nor the last is zero.
    limbs: ArrayVec<u64, LIMBS>,
}

impl Exact {
    fn new(negative: bool, shift: i32) -> Self {
        Self { negative, shift, limbs: ArrayVec::new() }
    }

    /// The position after the most significant limb.
    fn end(&self) -> i32 {
        self.shift + self.limbs.len() as i32
    }

    fn limb(&self, position: i32) -> u64 {
        self.limbs.get((position - self.shift) as usize).copied().unwrap_or(0)
    }

    /// Inlined so that a result is made where it is returned, and not copied there.
    #[inline(always)]
    fn trim(&mut self) {
        let end = self.limbs.iter().rposition(|&limb| limb != 0).map_or(0, |at| at + 1);
        let zeros = self.limbs.iter().position(|&limb| limb != 0).unwrap_or(0);
        for at in 0..end - zeros {
            self.limbs[at] = self.limbs[at + zeros];
        }
        self.limbs.truncate(end - zeros);
        self.shift += zeros as i32;
    }

    /// Adds the magnitude of `other`, or subtracts it if `negative`.
    fn add(&self, other: &Self, negative: bool) -> Self {
        let terms = || [self, other].into_iter().filter(|term| !term.limbs.is_empty());
        let start = terms().map(|term| term.shift).min().unwrap_or(0);
        let positions = start..terms().map(Self::end).max().unwrap_or(0);
        let differing = positions.clone().rfind(|&at| self.limb(at) != other.limb(at));
        let swapped = differing.is_some_and(|at| self.limb(at) < other.limb(at));
        let (large, small) = if swapped { (other, self) } else { (self, other) };
        let mut sum = Self::new(if swapped { negative } else { self.negative }, start);
        let mut carry = 0;
        for at in positions {
            let small = i128::from(small.limb(at));
            carry += i128::from(large.limb(at));
            carry += if self.negative == negative { small } else { -small };
            sum.limbs.push(carry as u64);
            carry >>= 64;
        }
        sum.limbs.push(carry as u64);
        sum.trim();
        sum
    }

    pub(crate) fn sign(&self) -> Ordering {
        match (self.limbs.is_empty(), self.negative) {
            (true, _) => Ordering::Equal,
            (false, true) => Ordering::Less,
            (false, false) => Ordering::Greater,
        }
    }

    /// The leading two limbs as a float, and the position after them: a scale in steps of 2^64.
    pub(crate) fn head(&self) -> (f64, i32) {
        let end = self.end();
        let top = (u128::from(self.limb(end - 1)) << 64 | u128::from(self.limb(end - 2))) as f64;
        (if self.negative { -top } else { top }, end)
    }

    /// `self / divisor`, to within three ulps. The divisor is not zero.
    pub(crate) fn ratio(&self, divisor: &Self) -> f64 {
        let ((top, above), (bottom, below)) = (self.head(), divisor.head());
        let limbs = above - below;
        let step = power_of_two(64 * limbs.signum());
        (0..limbs.abs()).fold(top / bottom, |ratio, _| ratio * step) + 0.0
    }

    /// Compares `self / divisor` with `value`.
    pub(crate) fn compare_ratio(&self, divisor: &Self, value: &Self) -> Ordering {
        let excess = self.minus(&value.times(divisor)).sign();
        if divisor.negative { excess.reverse() } else { excess }
    }

    /// The finite float that is nearest to `self / divisor`; of two, the even one.
    pub(crate) fn rounded_ratio(&self, divisor: &Self) -> f64 {
        let twice = self.plus(self);
        let mut best = self.ratio(divisor).clamp(f64::MIN, f64::MAX);
        for way in [Ordering::Greater, Ordering::Less] {
            loop {
                let next = if way.is_gt() { best.next_up() } else { best.next_down() };
                let nearer = next.is_finite() && {
                    let side = twice.compare_ratio(divisor, &Self::difference(best, -next));
                    side == way || side.is_eq() && next.to_bits() & 1 == 0
                };
                if !nearer {
                    break;
                }
                best = next;
            }
        }
        best
    }
}

impl Number for Exact {
    fn of(x: f64) -> Self {
        let (mantissa, exponent, sign) = Float::integer_decode(x);
        let wide = u128::from(mantissa) << (exponent & 63);
        let mut exact = Self::new(sign < 0, (exponent >> 6).into());
        exact.limbs.push(wide as u64);
        exact.limbs.push((wide >> 64) as u64);
        exact.trim();
        exact
    }

    fn plus(&self, other: &Self) -> Self {
        self.add(other, other.negative)
    }

    fn minus(&self, other: &Self) -> Self {
        self.add(other, !other.negative)
    }

    fn times(&self, other: &Self) -> Self {
        let mut product = Self::new(self.negative != other.negative, self.shift + other.shift);
        product.limbs.extend(other.limbs.iter().map(|_| 0));
        for (row, &factor) in self.limbs.iter().enumerate() {
            let mut carry = 0;
            for (sum, &limb) in product.limbs[row..].iter_mut().zip(&other.limbs) {
                carry += u128::from(factor) * u128::from(limb) + u128::from(*sum);
                (*sum, carry) = (carry as u64, carry >> 64);
            }
            product.limbs.push(carry as u64);
        }
        product.trim();
        product
    }
}
