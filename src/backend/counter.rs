//! A 64-bit tally that threads share, also on targets without 64-bit atomics.
//!
//! Every access is relaxed: a tally publishes nothing, and the join that ends a computation
//! orders its additions before the caller's read.

#[cfg(not(target_has_atomic = "64"))]
pub(super) use halves::Counter;
#[cfg(target_has_atomic = "64")]
pub(super) use whole::Counter;

#[cfg(target_has_atomic = "64")]
mod whole {
    use crate::backend::sync::{AtomicU64, Ordering::Relaxed};

    #[derive(Debug, Default)]
    pub(crate) struct Counter(AtomicU64);

    impl Counter {
        #[inline]
        pub(crate) fn add(&self, amount: u64) {
            self.0.fetch_add(amount, Relaxed);
        }

        pub(crate) fn get(&self) -> u64 {
            self.0.load(Relaxed)
        }

        pub(crate) fn reset(&self) {
            self.0.store(0, Relaxed);
        }
    }
}

#[cfg(any(test, not(target_has_atomic = "64")))]
mod halves {
    use crate::backend::sync::{AtomicU32, Ordering::Relaxed};

    /// Exact whenever no addition is under way.
    #[derive(Debug, Default)]
    pub(crate) struct Counter {
        low: AtomicU32,
        high: AtomicU32,
    }

    impl Counter {
        pub(crate) fn add(&self, amount: u64) {
            let low = amount as u32;
            let (_, carry) = self.low.fetch_add(low, Relaxed).overflowing_add(low);
            let high = ((amount >> 32) as u32).wrapping_add(u32::from(carry));
            if high != 0 {
                self.high.fetch_add(high, Relaxed);
            }
        }

        pub(crate) fn get(&self) -> u64 {
            u64::from(self.high.load(Relaxed)) << 32 | u64::from(self.low.load(Relaxed))
        }

        pub(crate) fn reset(&self) {
            self.low.store(0, Relaxed);
            self.high.store(0, Relaxed);
        }
    }

    #[cfg(not(loom))]
    #[test]
    fn carries_into_the_high_half() {
        let counter = Counter::default();
        counter.add(u64::from(u32::MAX));
        counter.add((5 << 32) + 2);
        assert_eq!(counter.get(), (6 << 32) + 1);
        counter.reset();
        assert_eq!(counter.get(), 0);
    }

    #[cfg(loom)]
    #[test]
    fn loom_loses_no_carry() {
        loom::model(|| {
            let counter = loom::sync::Arc::new(Counter::default());
            let other = counter.clone();
            let thread = loom::thread::spawn(move || other.add(7 << 30));
            counter.add(7 << 30);
            thread.join().unwrap();
            assert_eq!(counter.get(), 14 << 30);
            counter.reset();
            assert_eq!(counter.get(), 0);
        });
    }
}
