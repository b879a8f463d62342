//! Bytes of dirty cache lines that reach memory, by valgrind's cache simulator.

use std::hint::black_box;
use std::path::Path;
use std::process::Command;

use crate::doubling;

/// The measure's name on the command line of the process that runs under valgrind.
pub const CHILD: &str = "under-valgrind";

/// Runs this program again under valgrind, with [`CHILD`] and `arguments`, and returns the bytes
/// that it writes back in [`isolate`] for each of its `items`. If it calls [`lap`], that is the
/// mean over a [`doubling`].
pub fn measure(items: usize, arguments: &[&str]) -> f64 {
    let report = std::env::temp_dir().join(format!("writebacks-{}", std::process::id()));
    let run = Command::new("valgrind")
        .args(["--tool=callgrind", "--simulate-wb=yes", "--collect-atstart=no"])
        .args(["--I1=32768,8,64", "--D1=32768,8,64", "--LL=262144,16,64"])
        .args(["--toggle-collect=writebacks_collect", "--dump-before=writebacks_lap"])
        .arg(format!("--callgrind-out-file={}", report.display()))
        .arg(std::env::current_exe().expect("this program has a path"))
        .arg(CHILD)
        .args(arguments)
        .output()
        .expect("valgrind is installed");
    assert!(run.status.success(), "{}", String::from_utf8_lossy(&run.stderr));
    let parts = (1..).map(|part| report.with_extension(part.to_string()));
    let mut total = 0.0;
    let mut add = |report: &Path| {
        total += take_bytes(report) as f64;
        total
    };
    let laps: Vec<f64> = parts.take_while(|part| part.exists()).map(|part| add(&part)).collect();
    let whole = add(&report);
    if laps.is_empty() { whole / items.max(1) as f64 } else { doubling::mean(items, laps) }
}

/// The bytes written back in one of valgrind's reports, which is then removed.
fn take_bytes(report: &Path) -> usize {
    let text = std::fs::read_to_string(report).expect("valgrind wrote its report");
    std::fs::remove_file(report).expect("the report can be removed");
    let line = |label| text.lines().find_map(|line| line.strip_prefix(label)).expect(label);
    let events = line("events:").split_whitespace().zip(line("totals:").split_whitespace());
    let lines: usize = events
        .filter(|(event, _)| ["ILdmr", "DLdmr", "DLdmw"].contains(event))
        .map(|(_, count)| count.parse::<usize>().expect("a count"))
        .sum();
    64 * lines
}

/// Runs `job` between two flushes of the cache, so that its dirty lines count, and only they.
pub fn isolate(job: &mut dyn FnMut()) {
    let other = vec![1; 8 << 20];
    flush(&other);
    writebacks_collect(job, &other);
}

#[unsafe(no_mangle)]
#[inline(never)]
fn writebacks_collect(job: &mut dyn FnMut(), other: &[u8]) {
    job();
    flush(other);
}

/// Has valgrind report what was written back since the last lap. The cache is not flushed, so the
/// up to 256 KiB that are still dirty go to the next.
#[unsafe(export_name = "writebacks_lap")]
#[inline(never)]
pub fn lap() {
    black_box(CHILD);
}

#[inline(always)]
fn flush(other: &[u8]) {
    black_box(black_box(other).iter().step_by(32).fold(0u8, |sum, &byte| sum ^ byte));
}
