//! Runs a job once for its time, or once for its counted cost.

use std::cell::{Cell, RefCell};
use std::hint::black_box;
use std::time::{Duration, Instant};

use writelight::{Context, Cost, Counting, Error, Span};

use super::doubling;
use super::workloads::{self, Shape};

/// What the jobs work on.
pub struct Input {
    /// The points; the third coordinate is 0 if `dimensions` is 2.
    pub points: Vec<[f64; 3]>,
    pub dimensions: usize,
}

impl Input {
    /// `n` uniform points in the unit cube.
    pub fn uniform(n: usize) -> Self {
        Self { points: workloads::points(n, Shape::Uniform, 1), dimensions: 3 }
    }

    /// The first two coordinates.
    pub fn plane(&self) -> Vec<[f64; 2]> {
        self.points.iter().map(|&[x, y, _]| [x, y]).collect()
    }

    /// The first two coordinates, scaled to the unit square.
    pub fn unit_plane(&self) -> Vec<[f64; 2]> {
        let mut plane = self.plane();
        for axis in 0..2 {
            let low = plane.iter().map(|point| point[axis]).fold(f64::INFINITY, f64::min);
            let extent =
                plane.iter().map(|point| point[axis] - low).fold(f64::MIN_POSITIVE, f64::max);
            plane.iter_mut().for_each(|point| point[axis] = (point[axis] - low) / extent);
        }
        plane
    }
}

/// Something that measures `body`, calling `setup` before each call of it.
pub trait Meter {
    fn run(&self, items: usize, setup: &dyn Fn(), body: &dyn Fn());

    /// Called by a body that grows a structure, at each size of its last [`doubling`].
    fn lap(&self) {}
}

impl dyn Meter + '_ {
    /// Measures `body`, which handles `items` items. Neither `setup` nor dropping the result counts.
    pub fn measure<S, R>(
        &self,
        items: usize,
        setup: impl Fn() -> S,
        body: impl Fn(S) -> Result<R, Error>,
    ) -> Result<(), Error> {
        let (state, result) = (RefCell::new(None), RefCell::new(Ok(None)));
        let prepare = || {
            drop(result.replace(Ok(None)));
            state.replace(Some(setup()));
        };
        self.run(items, &prepare, &|| drop(result.replace(state.take().map(&body).transpose())));
        black_box(result.into_inner()).map(drop)
    }
}

/// The context that counts.
pub type Counted<'a> = Context<&'a Counting, &'a Span<'a>>;

/// The context that is timed. A debug build's times mean little, so it saves compiling every job
/// twice.
#[cfg(debug_assertions)]
pub type Timed<'a> = Counted<'a>;
#[cfg(not(debug_assertions))]
pub type Timed<'a> = Context;

/// Runs `body` on the default back ends, or in a debug build on the counting ones.
pub fn with_timed<R>(body: impl FnOnce(Timed<'_>) -> R) -> R {
    #[cfg(debug_assertions)]
    let memory = Counting::new();
    #[cfg(debug_assertions)]
    return body(Context::new(&memory, &Span::new(&memory)));
    #[cfg(not(debug_assertions))]
    return body(Context::default());
}

/// One way of doing one job. Make it with [`row`].
pub struct Row {
    pub job: &'static str,
    pub method: &'static str,
    pub timed: fn(&Input, Timed<'_>, &dyn Meter) -> Result<(), Error>,
    pub counted: fn(&Input, Counted<'_>, &dyn Meter) -> Result<(), Error>,
}

/// A [`Row`] from a `fn<C: Backend>(&Input, C, &dyn Meter) -> Result<(), Error>`.
macro_rules! row {
    ($job:expr, $method:expr, $run:expr) => {
        $crate::support::meter::Row {
            job: $job,
            method: $method,
            timed: |input, context, meter| $run(input, context, meter),
            counted: |input, context, meter| $run(input, context, meter),
        }
    };
}
pub(crate) use row;

/// What a job cost. For insertions, it is the mean over a [`doubling`] times the items.
#[derive(Clone, Copy, Default)]
pub struct Counts {
    pub items: usize,
    pub cost: Cost,
    pub span: u64,
}

impl Counts {
    pub fn per_item(&self, words: u64) -> f64 {
        words as f64 / self.items.max(1) as f64
    }
}

impl Row {
    /// Has `meter` measure the job in the [`Timed`] context.
    pub fn run(&self, input: &Input, meter: &dyn Meter) -> Result<(), Error> {
        with_timed(|context| (self.timed)(input, context, meter))
    }

    /// The time of one [`run`](Self::run).
    pub fn time(&self, input: &Input) -> Result<Duration, Error> {
        let clock = Clock::default();
        self.run(input, &clock)?;
        Ok(clock.0.get())
    }

    pub fn count(&self, input: &Input) -> Result<Counts, Error> {
        let memory = Counting::new();
        let span = Span::new(&memory);
        let tally = Tally {
            memory: &memory,
            span: &span,
            laps: RefCell::default(),
            counts: Cell::default(),
        };
        (self.counted)(input, Context::new(&memory, &span), &tally)?;
        Ok(tally.counts.get())
    }
}

#[derive(Default)]
struct Clock(Cell<Duration>);

impl Meter for Clock {
    fn run(&self, _: usize, setup: &dyn Fn(), body: &dyn Fn()) {
        setup();
        let start = Instant::now();
        body();
        self.0.set(start.elapsed());
    }
}

struct Tally<'a> {
    memory: &'a Counting,
    span: &'a Span<'a>,
    /// The reads, writes and span so far.
    laps: RefCell<Vec<[u64; 3]>>,
    counts: Cell<Counts>,
}

impl Meter for Tally<'_> {
    fn run(&self, items: usize, setup: &dyn Fn(), body: &dyn Fn()) {
        setup();
        self.span.reset();
        body();
        let (mut cost, mut span, laps) = (self.memory.cost(), self.span.span(), self.laps.take());
        if !laps.is_empty() {
            let mean = |at: usize| doubling::mean(items, laps.iter().map(|lap| lap[at] as f64));
            [cost.reads, cost.writes, span] = [0, 1, 2].map(|at| (mean(at) * items as f64) as u64);
        }
        self.counts.set(Counts { items, cost, span });
    }

    fn lap(&self) {
        let cost = self.memory.cost();
        self.laps.borrow_mut().push([cost.reads, cost.writes, self.span.span()]);
    }
}
