//! The harness that every comparison runs in.
//!
//! ```text
//! cargo run --release --bin TOPIC -- time|writebacks|peak [FILTER] [--n N] [--threads T]
//!     [--only ENTRY] [--rounds R]
//! ```
//!
//! `FILTER` picks the contests whose names contain it, and `--only` the entries. A time is the
//! median of at least `R` rounds, five unless you say otherwise.

#[path = "../../support/doubling.rs"]
pub mod doubling;
mod peak;
#[path = "../../support/random.rs"]
pub mod random;
#[path = "../../support/workloads.rs"]
pub mod workloads;
pub mod writebacks;

use std::cell::RefCell;
use std::convert::Infallible;
use std::hint::black_box;
use std::time::{Duration, Instant};

use writelight::{Context, Counting, Span};

/// Runs the job that it is given, and measures it.
type Gauge<'a> = &'a mut dyn FnMut(&mut dyn FnMut());

/// One competitor in a contest.
pub struct Entry<'a> {
    name: &'a str,
    run: Box<dyn Fn(Gauge<'_>) + 'a>,
}

/// A competitor whose `job` is measured. Neither `setup` nor dropping the result counts.
pub fn entry<'a, S, R>(
    name: &'a str,
    setup: impl Fn() -> S + 'a,
    job: impl Fn(S) -> R + 'a,
) -> Entry<'a> {
    let run = move |gauge: Gauge<'_>| {
        let (mut state, mut result) = (Some(black_box(setup())), None);
        gauge(&mut || result = black_box(state.take().map(&job)));
    };
    Entry { name, run: Box::new(run) }
}

thread_local! {
    /// When the job that is being timed ended each lap.
    static LAPS: RefCell<Vec<Instant>> = const { RefCell::new(Vec::new()) };
}

/// Fills an empty structure with `items`. A job that does so has its time and its write-backs
/// taken as means over a [`doubling`].
pub fn grow<T>(items: &[T], mut insert: impl FnMut(&T)) {
    let insert = |run: &[T]| {
        run.iter().for_each(&mut insert);
        Ok::<(), Infallible>(())
    };
    let Ok(()) = doubling::grow(items, insert, || {
        writebacks::lap();
        LAPS.with_borrow_mut(|laps| laps.push(Instant::now()));
    });
}

/// Prints the words that `job` reads and writes for each of its `items`, and its work over span.
pub fn count(contest: &str, items: usize, job: impl FnOnce(Context<&Counting, &Span<'_>>)) {
    let memory = Counting::new();
    let span = Span::new(&memory);
    job(Context::new(&memory, &span));
    let cost = memory.cost();
    let [reads, writes] = [cost.reads, cost.writes].map(|words| words as f64 / items as f64);
    let parallelism = cost.work(1) as f64 / span.span() as f64;
    println!("{contest:<34} {reads:>7.1} reads {writes:>6.1} writes {parallelism:>5.1} work/span");
}

/// What the command line asks for.
pub struct Suite {
    /// The number of elements in generated workloads.
    pub n: usize,
    measure: String,
    filter: String,
    only: String,
    rounds: usize,
}

impl Suite {
    /// Reads the command line, and sets up rayon's pool to match.
    pub fn from_args() -> Self {
        let mut arguments = std::env::args().skip(1);
        let measure = arguments.next().unwrap_or_else(|| "time".into());
        let (filter, only) = (String::new(), String::new());
        let mut suite = Self { n: 1_000_000, measure, filter, only, rounds: 5 };
        let mut threads = if suite.measure == writebacks::CHILD { 1 } else { 2 };
        while let Some(argument) = arguments.next() {
            let mut value = || arguments.next().expect("an option has a value");
            match argument.as_str() {
                "--n" => suite.n = value().parse::<f64>().expect("--n is a number") as usize,
                "--threads" => threads = value().parse().expect("--threads is a number"),
                "--only" => suite.only = value(),
                "--rounds" => suite.rounds = value().parse().expect("--rounds is a number"),
                _ => suite.filter = argument,
            }
        }
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads);
        // A kernel may wake both workers on one core and leave them there for a whole short job.
        let cores = core_affinity::get_core_ids().unwrap_or_default();
        let pin =
            move |worker: usize| _ = cores.get(worker).copied().map(core_affinity::set_for_current);
        let pool = if threads == 1 { pool.use_current_thread() } else { pool.start_handler(pin) };
        pool.build_global().expect("rayon starts");
        suite
    }

    /// Whether the contest of this name is asked for. Ask before making its input.
    pub fn wants(&self, contest: &str) -> bool {
        contest.contains(&self.filter)
    }

    /// Whether the measure is `span`, which the meshes answer with [`count`].
    pub fn counts(&self) -> bool {
        self.measure == "span"
    }

    /// Measures the entries, which each handle `items` elements, and prints a line for each with
    /// the ratio of the first entry's figure to its own.
    pub fn contest(&self, contest: &str, items: usize, entries: &[Entry<'_>]) {
        if self.measure == writebacks::CHILD {
            let chosen = entries.iter().find(|e| contest == self.filter && e.name == self.only);
            if let Some(entry) = chosen {
                (entry.run)(&mut writebacks::isolate);
                std::process::exit(0);
            }
            return;
        }
        if !self.wants(contest) {
            return;
        }
        let entries: Vec<&Entry> = entries.iter().filter(|e| e.name.contains(&self.only)).collect();
        let per_item = |bytes: usize| bytes as f64 / items.max(1) as f64;
        let figures: Vec<(f64, String)> = match self.measure.as_str() {
            "time" => times(&entries, items, self.rounds)
                .iter()
                .map(|t| (t.as_secs_f64() * 1e3, "ms".into()))
                .collect(),
            "writebacks" => {
                let n = self.n.to_string();
                let bytes = |e: &&Entry| {
                    writebacks::measure(items, &[contest, "--only", e.name, "--n", &n])
                };
                entries.iter().map(|e| (bytes(e), "B/item written back".into())).collect()
            }
            "peak" => entries
                .iter()
                .map(|entry| peak::measure(entry))
                .map(|(peak, kept)| {
                    (per_item(peak), format!("B/item peak, {:.1} kept", per_item(kept)))
                })
                .collect(),
            other => panic!("{other} is not time, writebacks or peak"),
        };
        for (entry, (figure, unit)) in entries.iter().zip(&figures) {
            let ratio = figures[0].0 / figure;
            println!("{contest:<34} {:<28} {ratio:>6.2}× {figure:>11.3} {unit}", entry.name);
        }
    }
}

/// Median times, the entries alternating: `least` rounds, or more if they take under half a second.
fn times(entries: &[&Entry<'_>], items: usize, least: usize) -> Vec<Duration> {
    let mut samples = vec![Vec::new(); entries.len()];
    let (begin, mut rounds) = (Instant::now(), 0);
    while rounds < least || begin.elapsed() < Duration::from_millis(500) {
        for (entry, samples) in entries.iter().zip(&mut samples) {
            (entry.run)(&mut |job| {
                LAPS.with_borrow_mut(Vec::clear);
                let start = Instant::now();
                job();
                let (whole, laps) = (start.elapsed(), LAPS.take());
                let mean = doubling::mean(items, laps.iter().map(|&at| (at - start).as_secs_f64()));
                let grown = Duration::from_secs_f64(mean * items as f64);
                samples.push(if laps.is_empty() { whole } else { grown });
            });
        }
        rounds += 1;
    }
    samples.iter_mut().map(|samples| *samples.select_nth_unstable(rounds / 2).1).collect()
}
