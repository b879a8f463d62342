//! Every back end behind one context type, so that a test compiles the library's generics once.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use writelight::{Context, Cost, Counting, Error, Parallel, Span};

use super::probe::Probe;

pub type TestContext<'a> = Context<&'a Counting<Probe>, Schedule<'a>>;

#[derive(Clone, Copy, Debug)]
pub enum Schedule<'a> {
    Sequential,
    /// The second branch of every fork first.
    Backwards,
    Pool,
    Span(&'a Span<'a, Probe>),
    /// Sequential, and counts its joins.
    Counted(&'a AtomicUsize),
}

impl Schedule<'_> {
    fn run(&self, a: &mut (dyn FnMut() + Send), b: &mut (dyn FnMut() + Send)) {
        match self {
            Self::Sequential => writelight::Sequential.join(a, b),
            Self::Backwards => writelight::Sequential.join(b, a),
            Self::Pool => writelight::DefaultParallel.join(a, b),
            Self::Span(span) => span.join(a, b),
            Self::Counted(joins) => {
                joins.fetch_add(1, Relaxed);
                (a(), b())
            }
        };
    }
}

impl Parallel for Schedule<'_> {
    fn join<A: Send, B: Send>(
        &self,
        a: impl FnOnce() -> A + Send,
        b: impl FnOnce() -> B + Send,
    ) -> (A, B) {
        let (mut a, mut b, mut left, mut right) = (Some(a), Some(b), None, None);
        self.run(&mut || left = a.take().map(|a| a()), &mut || right = b.take().map(|b| b()));
        (left.unwrap(), right.unwrap())
    }
}

/// A counted memory whose blocks are tracked.
pub struct Rig {
    probe: Probe,
    pub memory: Counting<Probe>,
}

impl Default for Rig {
    fn default() -> Self {
        Self::with_small_memory(256 << 10)
    }
}

impl Rig {
    pub fn with_small_memory(bytes: usize) -> Self {
        Self::on(Probe::new(bytes, false))
    }

    fn on(probe: Probe) -> Self {
        Self { memory: Counting::wrap(probe.clone()), probe }
    }

    pub fn sequential(&self) -> TestContext<'_> {
        Context::new(&self.memory, Schedule::Sequential)
    }

    pub fn parallel(&self) -> TestContext<'_> {
        Context::new(&self.memory, Schedule::Pool)
    }

    /// The bytes now allocated in large memory.
    pub fn live(&self) -> usize {
        self.probe.live.load(Relaxed)
    }

    /// The most bytes that ever were.
    pub fn peak(&self) -> usize {
        self.probe.peak.load(Relaxed)
    }

    pub fn allocations(&self) -> usize {
        self.probe.allocations.load(Relaxed)
    }

    /// Lets `allowed` more allocations succeed, then fails the next `count`.
    pub fn fail(&self, allowed: usize, count: usize) {
        let first = self.allocations() + allowed;
        self.probe.failing[0].store(first, Relaxed);
        self.probe.failing[1].store(first.saturating_add(count), Relaxed);
    }
}

/// Runs `body` sequentially, on the pool, and backwards with 4 KiB of small memory.
pub fn for_each_context(mut body: impl FnMut(TestContext<'_>)) {
    let (roomy, cramped) = (Rig::default(), Rig::with_small_memory(4096));
    body(roomy.sequential());
    body(roomy.parallel());
    body(Context::new(&cramped.memory, Schedule::Backwards));
    assert_eq!((roomy.live(), cramped.live()), (0, 0), "large memory leaked");
}

pub fn cost_of(body: impl FnOnce(TestContext<'_>)) -> Cost {
    cost_and_span(body).0
}

pub fn cost_and_span(body: impl FnOnce(TestContext<'_>)) -> (Cost, u64) {
    let rig = Rig::default();
    let span = Span::new(&rig.memory);
    body(Context::new(&rig.memory, Schedule::Span(&span)));
    (rig.memory.cost(), span.span())
}

/// Runs `body` with each of its allocations failing in turn. It must succeed or run out of
/// memory, and leak nothing. Returns how often it ran out.
pub fn fail_each_allocation(
    small_memory: usize,
    mut body: impl FnMut(TestContext<'_>) -> Result<(), Error>,
) -> usize {
    let mut failures = 0;
    for allowed in 0.. {
        let rig = Rig::with_small_memory(small_memory);
        rig.fail(allowed, 1);
        let result = body(rig.sequential());
        assert_eq!(rig.live(), 0, "leaked when allocation {allowed} failed");
        if rig.allocations() <= allowed {
            assert_eq!(result, Ok(()));
            break;
        }
        assert!(matches!(result, Ok(()) | Err(Error::OutOfMemory)), "{result:?}");
        failures += usize::from(result.is_err());
    }
    failures
}

/// Checks that every byte that changes in a structure is reported written. `body` calls its second
/// argument while the structure lives, and each call checks the changes since the one before.
pub fn assert_all_reported(body: impl FnOnce(TestContext<'_>, &mut dyn FnMut())) {
    let rig = Rig::on(Probe::new(256 << 10, true));
    let mut audited = 0;
    body(rig.parallel(), &mut || {
        let (changed, unreported) = rig.probe.audit();
        assert_eq!(unreported, 0, "unreported, of {changed} bytes written");
        audited += changed;
    });
    assert!(audited > 0, "nothing was audited");
}
