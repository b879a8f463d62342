//! Keeping a single update on its own thread.
//!
//! A rebuild forks through the context that each of its arrays carries, so the thread itself has to
//! say that it works alone. Without `std` it cannot, but then there is no rayon to start either.

use super::parallel::{Scheduler, Sequential};

#[cfg(feature = "std")]
std::thread_local!(static ALONE: core::cell::Cell<bool> = const { core::cell::Cell::new(false) });

/// While this lives, no fork that the thread makes through a `Context` reaches the scheduler.
pub(crate) struct Alone(bool);

impl Alone {
    #[inline]
    pub(crate) fn begin() -> Self {
        Self(replace(true))
    }

    /// The scheduler that a fork on this thread reaches.
    pub(super) fn scheduler(shared: &dyn Scheduler) -> &dyn Scheduler {
        if Self::begin().0 { &Sequential } else { shared }
    }
}

impl Drop for Alone {
    #[inline]
    fn drop(&mut self) {
        replace(self.0);
    }
}

#[inline]
fn replace(_alone: bool) -> bool {
    #[cfg(feature = "std")]
    return ALONE.replace(_alone);
    #[cfg(not(feature = "std"))]
    return false;
}
