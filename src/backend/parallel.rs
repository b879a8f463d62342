//! Fork-join schedulers.

/// A fork-join scheduler. Every parallel loop in the crate is built on [`join`](Self::join).
///
/// Answers do not depend on the scheduler or on its number of threads.
///
/// ```
/// use writelight::{Context, Parallel, Plain};
///
/// #[derive(Clone, Copy)]
/// struct SecondFirst;
///
/// impl Parallel for SecondFirst {
///     fn join<A: Send, B: Send>(
///         &self,
///         a: impl FnOnce() -> A + Send,
///         b: impl FnOnce() -> B + Send,
///     ) -> (A, B) {
///         let b = b();
///         (a(), b)
///     }
/// }
///
/// let mut keys: Vec<u64> = (0..100_000).map(|i| i * 7919 % 100_000).collect();
/// writelight::sort_in(&mut keys, Context::new(Plain, SecondFirst));
/// assert!(keys.is_sorted());
/// ```
pub trait Parallel: Send + Sync {
    /// Runs `a` and `b`, in either order or at once, and returns both results.
    ///
    /// Neither ever waits for the other. A panic in either must reach the caller.
    fn join<A: Send, B: Send>(
        &self,
        a: impl FnOnce() -> A + Send,
        b: impl FnOnce() -> B + Send,
    ) -> (A, B);
}

impl<P: Parallel> Parallel for &P {
    #[inline]
    fn join<A: Send, B: Send>(
        &self,
        a: impl FnOnce() -> A + Send,
        b: impl FnOnce() -> B + Send,
    ) -> (A, B) {
        (**self).join(a, b)
    }
}

/// Runs everything on the calling thread.
///
/// ```
/// use writelight::{Parallel, Sequential};
///
/// assert_eq!(Sequential.join(|| 1, || 2), (1, 2));
/// ```
#[derive(Clone, Copy, Debug, Default)]
pub struct Sequential;

impl Parallel for Sequential {
    #[inline]
    fn join<A: Send, B: Send>(
        &self,
        a: impl FnOnce() -> A + Send,
        b: impl FnOnce() -> B + Send,
    ) -> (A, B) {
        (a(), b())
    }
}

/// Runs on the current rayon pool.
///
/// ```
/// use writelight::{Parallel, Rayon};
///
/// assert_eq!(Rayon.join(|| 1, || 2), (1, 2));
/// ```
#[cfg(feature = "rayon")]
#[derive(Clone, Copy, Debug, Default)]
pub struct Rayon;

#[cfg(feature = "rayon")]
impl Parallel for Rayon {
    #[inline]
    fn join<A: Send, B: Send>(
        &self,
        a: impl FnOnce() -> A + Send,
        b: impl FnOnce() -> B + Send,
    ) -> (A, B) {
        join_dyn(&Pool, a, b)
    }
}

/// Rayon's `join`, compiled with this crate and not with each user's.
#[cfg(feature = "rayon")]
struct Pool;

#[cfg(feature = "rayon")]
impl Scheduler for Pool {
    #[inline(never)]
    fn both(&self, a: &mut dyn Task, b: &mut dyn Task) {
        rayon::join(|| a.run(), || b.run());
    }
}

/// The scheduler that `new` uses: rayon with the `rayon` feature, else the calling thread.
///
/// It is a type of its own so that turning the feature on changes no type in your program.
///
/// ```
/// use writelight::{DefaultParallel, Parallel};
///
/// assert_eq!(DefaultParallel.join(|| 1, || 2), (1, 2));
/// ```
#[derive(Clone, Copy, Debug, Default)]
pub struct DefaultParallel;

impl Parallel for DefaultParallel {
    #[inline]
    fn join<A: Send, B: Send>(
        &self,
        a: impl FnOnce() -> A + Send,
        b: impl FnOnce() -> B + Send,
    ) -> (A, B) {
        // Loom's atomics work only on loom's own threads.
        #[cfg(all(feature = "rayon", not(loom)))]
        return Rayon.join(a, b);
        #[cfg(not(all(feature = "rayon", not(loom))))]
        return Sequential.join(a, b);
    }
}

/// A [`Parallel`] behind `dyn`, so that its code is compiled once rather than for every fork.
pub(super) trait Scheduler: Sync {
    fn both(&self, a: &mut dyn Task, b: &mut dyn Task);
}

impl<P: Parallel> Scheduler for P {
    fn both(&self, a: &mut dyn Task, b: &mut dyn Task) {
        self.join(|| a.run(), || b.run());
    }
}

/// One branch of a fork.
pub(super) trait Task: Send {
    fn run(&mut self);
}

/// A closure until it has run, and then its result.
pub(super) struct Once<F, R>(Option<F>, Option<R>);

impl<F, R> Once<F, R> {
    pub(super) fn new(work: F) -> Self {
        Self(Some(work), None)
    }

    pub(super) fn result(self) -> R {
        self.1.expect("a join runs both of its branches")
    }
}

impl<F: FnOnce() -> R + Send, R: Send> Task for Once<F, R> {
    fn run(&mut self) {
        if let Some(work) = self.0.take() {
            self.1 = Some(work());
        }
    }
}

#[inline]
pub(super) fn join_dyn<A: Send, B: Send>(
    scheduler: &dyn Scheduler,
    a: impl FnOnce() -> A + Send,
    b: impl FnOnce() -> B + Send,
) -> (A, B) {
    let (mut a, mut b) = (Once::new(a), Once::new(b));
    scheduler.both(&mut a, &mut b);
    (a.result(), b.result())
}
