//! Measures each job and prints its row.

use std::io::{self, Write};

use writelight::{Memory, Plain};

use crate::points::Points;
use crate::support::meter::Row;

/// What a write costs, in reads.
const OMEGA: u64 = 10;

/// Prints each row as soon as it is measured. Returns why rows refused the points, if any did.
pub fn print(rows: &[&Row], points: &Points, out: &mut impl Write) -> io::Result<Vec<String>> {
    // Starting the threads now keeps that out of the first row's time.
    let parallel = cfg!(all(feature = "rayon", not(debug_assertions)));
    let threads = if parallel { rayon::broadcast(|_| ()).len() } else { 1 };
    let small = Plain.small_memory() >> 10;
    writeln!(out, "Time is that of one run, on {threads} thread(s).")?;
    writeln!(out, "Reads and writes are 8-byte words per item, counted in a second run.")?;
    writeln!(out, "Every method has {small} KiB of small memory, where steps are not counted.")?;
    writeln!(out, "For insertions, the counts are means over the last doubling of the size.")?;
    writeln!(out, "Work is reads + ω × writes, at ω = {OMEGA}.")?;
    if cfg!(debug_assertions) {
        writeln!(out, "This is a debug build: run with --release for times that mean something.")?;
    }
    let jobs = rows.iter().map(|row| row.job.chars().count()).fold(3, usize::max);
    let methods = rows.iter().map(|row| row.method.chars().count()).fold(6, usize::max);
    let figures = |[items, time, reads, writes, work]: [&str; 5]| {
        format!("{items:>8} {time:>9} {reads:>8} {writes:>8} {work:>8}")
    };
    let heading = figures(["Items", "Time, ms", "Reads", "Writes", "Work"]);
    writeln!(out, "\n{:jobs$}  {:methods$} {heading}", "Job", "Method")?;
    writeln!(out, "{}", "-".repeat(jobs + methods + 3 + heading.len()))?;

    let (mut refusals, mut previous) = (Vec::new(), "");
    for row in rows {
        let measured = row.time(&points.input).and_then(|x| Ok((x, row.count(&points.input)?)));
        let result = match measured {
            Ok((time, counts)) => figures([
                &counts.items.to_string(),
                &format!("{:.2}", time.as_secs_f64() * 1e3),
                &format!("{:.1}", counts.per_item(counts.cost.reads)),
                &format!("{:.2}", counts.per_item(counts.cost.writes)),
                &format!("{:.1}", counts.per_item(counts.cost.work(OMEGA))),
            ]),
            Err(error) => {
                let cause = points.explain(error);
                refusals.push(format!("{} ({}) refused the input: {cause}", row.job, row.method));
                format!(" refused: {cause}")
            }
        };
        let job = if row.job == previous { "" } else { row.job };
        writeln!(out, "{job:jobs$}  {:methods$} {result}", row.method)?;
        previous = row.job;
    }
    Ok(refusals)
}

#[cfg(test)]
mod tests {
    use writelight::{Backend, Error};

    use super::*;
    use crate::points::read;
    use crate::reader::Format;
    use crate::support::jobs;
    use crate::support::meter::{Input, Meter, row};

    fn triangulate(input: &Input, context: impl Backend, _: &dyn Meter) -> Result<(), Error> {
        writelight::Delaunay::new_in(&input.plane(), context).map(drop)
    }

    #[test]
    fn a_refusal_names_the_line_and_the_next_row_still_runs() {
        let mut points = read("", b"x,y\n1,2\n\n3,4\n5,7\n", &Format::default()).unwrap();
        points.input.points[1][1] = f64::INFINITY;
        let (refusing, mut out) = (row!("picky", "any", triangulate), Vec::new());
        let refusals = print(&[&refusing, jobs::rows()[0]], &points, &mut out).unwrap();
        let cause = "the point on line 4 has an infinite coordinate";
        assert_eq!(refusals, [format!("picky (any) refused the input: {cause}")]);
        let out = String::from_utf8(out).unwrap();
        assert!(out.contains(cause));
        assert!(out.lines().last().unwrap().starts_with(jobs::rows()[0].job));
    }

    #[test]
    fn every_job_takes_the_smallest_and_flattest_inputs() {
        for text in ["1,2", "1,2\n1,2\n1,2", "0,5\n1,5\n2,5", "0,0,1\n1,0,2\n0,1,3"] {
            let points = read("", text.as_bytes(), &Format::default()).unwrap();
            assert_eq!(print(&jobs::rows(), &points, &mut io::sink()).unwrap(), [""; 0], "{text}");
        }
    }
}
