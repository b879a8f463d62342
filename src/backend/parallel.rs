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
        rayon::join(a, b)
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
