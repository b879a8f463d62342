//! The priority-write cell (section 2.1).

use super::memory::Memory;
use super::sync::{AtomicU32, Ordering::Relaxed};

/// A cell that many tasks write at once, and that keeps the least value written.
///
/// Which value wins does not depend on the order of the writes, so neither does an algorithm that
/// reads the cell only after joining its writers. The cell orders no other access to memory.
///
/// Keep cells in an [`Array`](crate::Array), which reports the read when it lends one out. A write
/// that finds a lesser value stores nothing, so the number of writes can depend on the schedule.
///
/// ```
/// use writelight::{DefaultParallel, Parallel, Plain, PriorityCell};
///
/// let cell = PriorityCell::new();
/// assert_eq!(cell.get(), None);
/// DefaultParallel.join(|| cell.write(7, Plain), || cell.write(3, Plain));
/// assert_eq!(cell.get(), Some(3));
/// ```
#[derive(Debug)]
pub struct PriorityCell(AtomicU32);

impl PriorityCell {
    /// An empty cell.
    #[inline]
    pub fn new() -> Self {
        Self::holding(u32::MAX)
    }

    /// A cell to which `value` has been written.
    #[inline]
    pub(crate) fn holding(value: u32) -> Self {
        Self(AtomicU32::new(value))
    }

    /// The least value written so far.
    #[inline]
    pub fn get(&self) -> Option<u32> {
        Some(self.0.load(Relaxed)).filter(|&value| value != u32::MAX)
    }

    /// Stores `value` if it is less than every value written so far, and says whether it was.
    ///
    /// `u32::MAX` stands for the empty cell and is never stored. It reports at most one write to
    /// `memory`, and none if the cell already holds a value as small.
    #[inline]
    pub fn write(&self, value: u32, memory: impl Memory) -> bool {
        if self.0.load(Relaxed) <= value {
            return false;
        }
        memory.write(core::ptr::from_ref(self).addr(), size_of::<u32>());
        self.0.fetch_min(value, Relaxed) > value
    }
}

impl Default for PriorityCell {
    fn default() -> Self {
        Self::new()
    }
}

impl Clone for PriorityCell {
    fn clone(&self) -> Self {
        Self::holding(self.0.load(Relaxed))
    }
}
