//! The public genome annotations. The comparison with the peers shares this reader.

use std::io::{BufRead, BufReader};
use std::ops::Range;

use super::workloads::data;

/// The half-open intervals of each file, by name and in the file's order.
pub fn genome() -> Vec<(&'static str, Vec<Range<i32>>)> {
    let read = |(name, file)| {
        let file = std::fs::File::open(data(file)?).expect("the annotations are readable");
        let interval = |line: std::io::Result<String>| {
            let line = line.expect("a line");
            let mut ends = line.split('\t').skip(1).map(|end| end.parse().expect("a position"));
            ends.next().expect("a start")..ends.next().expect("an end")
        };
        let lines = BufReader::new(flate2::read::MultiGzDecoder::new(file)).lines();
        Some((name, lines.map(interval).collect()))
    };
    [("gerp", "genome/gerp.chr1.bed.gz"), ("exons", "genome/refseq.chr1.exons.bed.gz")]
        .into_iter()
        .filter_map(read)
        .collect()
}
