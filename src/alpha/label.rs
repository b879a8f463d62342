//! The parameter α, and the rule that says which nodes are critical (section 7.3.1).

use crate::Error;

/// The greatest α chosen for a workload. Past it, moving splitters writes more than the fewer levels
/// save: at a million items, all three trees write least about here.
const MAX_CHOSEN: usize = 128;

/// The trade between writes and reads in an α-labeled tree.
///
/// An update writes to O(log<sub>α</sub> n) nodes, and a search reads O(α log<sub>α</sub> n).
/// α = 2 is a classic weight-balanced tree. The default is 16.
///
/// A node that splits also shifts its parent's array of splitters. That adds O(α) amortised writes
/// to an insertion, up to about α/16 words for keys of one word. The trees' bounds on writes
/// leave this term out, so they hold for α up to about 128. Beyond that, a greater α writes more.
///
/// ```
/// use writelight::Alpha;
///
/// assert_eq!(Alpha::new(8)?.get(), 8);
/// assert!(Alpha::new(1).is_err());
/// // A write costs 30 reads, and there are three queries to each update.
/// assert_eq!(Alpha::for_workload(30.0, 3.0)?.get(), 12);
/// # Ok::<(), writelight::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Alpha(usize);

impl Alpha {
    /// The given α.
    ///
    /// # Errors
    /// [`Error::InvalidParameter`] below 2.
    pub const fn new(alpha: usize) -> Result<Self, Error> {
        if alpha < 2 {
            return Err(Error::InvalidParameter { name: "alpha", expected: "at least 2" });
        }
        Ok(Self(alpha))
    }

    /// The α of least work for an interval or priority tree, when a write costs `omega` reads:
    /// min(2 + ω/r, ω) for r queries per update, rounded down, and kept within 2 to 128.
    ///
    /// # Errors
    /// [`Error::InvalidParameter`] unless `omega` is finite and at least 1, and
    /// `queries_per_update` is at least 0.
    pub fn for_workload(omega: f64, queries_per_update: f64) -> Result<Self, Error> {
        let ratio = write_ratio(omega, queries_per_update)?;
        Ok(Self(((2.0 + ratio).min(omega) as usize).clamp(2, MAX_CHOSEN)))
    }

    /// The α of least work for a range tree of about `len` points: 2 + min(ω/r, ω) / log₂ n,
    /// rounded down, and at most 128.
    ///
    /// # Errors
    /// As for [`for_workload`](Self::for_workload).
    ///
    /// ```
    /// assert_eq!(writelight::Alpha::for_range_workload(30.0, 0.5, 1024)?.get(), 5);
    /// # Ok::<(), writelight::Error>(())
    /// ```
    pub fn for_range_workload(
        omega: f64,
        queries_per_update: f64,
        len: usize,
    ) -> Result<Self, Error> {
        let ratio = write_ratio(omega, queries_per_update)?;
        let alpha = 2.0 + ratio.min(omega) / f64::from(len.max(2).ilog2());
        Ok(Self((alpha as usize).min(MAX_CHOSEN)))
    }

    /// α as a number.
    pub const fn get(self) -> usize {
        self.0
    }

    /// Whether a node of a perfect tree is critical: its weight lies in a band 2αⁱ ..= 4αⁱ − 2. The
    /// root is critical regardless.
    ///
    /// A weight is the subtree's number of nodes plus one, so a leaf's is 2. The paper stretches a
    /// band for siblings of unequal weights, which a perfect tree does not have.
    pub(crate) fn is_critical(self, weight: usize) -> bool {
        let powers = core::iter::successors(Some(1usize), |power| power.checked_mul(self.0));
        let power = powers.take_while(|&power| power <= weight / 2).last();
        power.is_some_and(|power| weight.div_ceil(2) < 2 * power)
    }
}

impl Default for Alpha {
    fn default() -> Self {
        Self(16)
    }
}

/// ω/r, which is infinite when there are no queries.
fn write_ratio(omega: f64, queries_per_update: f64) -> Result<f64, Error> {
    if !(omega.is_finite() && omega >= 1.0) {
        return Err(Error::InvalidParameter { name: "omega", expected: "finite and at least 1" });
    }
    if queries_per_update.is_nan() || queries_per_update < 0.0 {
        return Err(Error::InvalidParameter { name: "queries_per_update", expected: "at least 0" });
    }
    Ok(omega / queries_per_update.abs())
}

#[cfg(all(test, not(loom)))]
#[test]
fn the_critical_weights_are_the_papers_bands() {
    let critical = |alpha| (0..600).filter(move |&weight| Alpha(alpha).is_critical(weight));
    assert!(critical(16).eq((2..=2).chain(32..=62).chain(512..600)));
    assert!(critical(5).eq((2..=2).chain(10..=18).chain(50..=98).chain(250..=498)));
    assert!(critical(usize::MAX).eq([2]));
}
