//! The standard workloads, and the public data.

use std::ops::Range;
use std::path::PathBuf;

use super::random::Random;

/// How a workload is distributed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Shape {
    Uniform,
    /// A hundred normal clusters, whose widths span three orders of magnitude.
    Clustered,
    /// Uniform, in ascending order of the first coordinate.
    Sorted,
    /// Uniform, each distinct item about a hundred times.
    Duplicates,
}

impl Shape {
    pub const ALL: [Self; 4] = [Self::Uniform, Self::Clustered, Self::Sorted, Self::Duplicates];

    pub fn name(self) -> &'static str {
        match self {
            Self::Uniform => "uniform",
            Self::Clustered => "clustered",
            Self::Sorted => "sorted",
            Self::Duplicates => "duplicates",
        }
    }
}

/// Points in the unit cube. Different seeds draw from the same clusters.
pub fn points<const D: usize>(n: usize, shape: Shape, seed: u64) -> Vec<[f64; D]> {
    let mut random = Random::new(seed);
    match shape {
        Shape::Uniform => (0..n).map(|_| std::array::from_fn(|_| random.unit())).collect(),
        Shape::Clustered => {
            let centres = points::<D>(100, Shape::Uniform, 0);
            let mut point = || {
                let cluster = random.below(centres.len());
                let width = 0.02 * 0.001f64.powf(cluster as f64 / 100.0);
                centres[cluster].map(|x| (0.1 + 0.8 * x + width * random.normal()).clamp(0.0, 1.0))
            };
            (0..n).map(|_| point()).collect()
        }
        Shape::Sorted => {
            let mut points = points(n, Shape::Uniform, seed);
            points.sort_by(|a: &[f64; D], b| a[0].total_cmp(&b[0]));
            points
        }
        Shape::Duplicates => {
            let distinct = points(n.div_ceil(100), Shape::Uniform, seed + 1000);
            (0..n).map(|_| distinct[random.below(distinct.len())]).collect()
        }
    }
}

/// The points, and as queries the midpoints of every fifth with the next, in random order.
pub fn with_queries<const D: usize>(points: &[[f64; D]]) -> [Vec<[f64; D]>; 2] {
    let between = |pair: &[[f64; D]]| std::array::from_fn(|a| pair[0][a].midpoint(pair[1][a]));
    let mut queries: Vec<_> = points.chunks_exact(5).map(between).collect();
    Random::new(2).shuffle(&mut queries);
    [points.to_vec(), queries]
}

/// Sort keys over the whole range of `u64`.
pub fn keys(n: usize, shape: Shape, seed: u64) -> Vec<u64> {
    points::<1>(n, shape, seed).iter().map(|[x]| (x * u64::MAX as f64) as u64).collect()
}

/// The interval that a point of the unit square stands for: its start is in `0..250_000_000` and
/// its length is e^u for u in `0..10`.
pub fn interval([start, length]: [f64; 2]) -> Range<i32> {
    let start = (start * 250e6) as i32;
    start..start + (10.0 * length).exp() as i32
}

pub fn intervals(n: usize, shape: Shape, seed: u64) -> Vec<Range<i32>> {
    points(n, shape, seed).into_iter().map(interval).collect()
}

/// The path of a file of public data, or `None`, with a notice, if `WRITELIGHT_DATA` is not set.
pub fn data(file: &str) -> Option<PathBuf> {
    let folder = std::env::var_os("WRITELIGHT_DATA");
    if folder.is_none() {
        eprintln!("skipped {file}: WRITELIGHT_DATA is not set");
    }
    Some(PathBuf::from(folder?).join(file))
}

/// The laser scan of a room, in scanning order.
pub fn scan() -> Option<Vec<[f32; 3]>> {
    let bytes = std::fs::read(data("scan/room_scan1.f32le")?).expect("the scan is readable");
    let values: Vec<f32> = bytes.as_chunks().0.iter().map(|&x| f32::from_le_bytes(x)).collect();
    Some(values.as_chunks().0.to_vec())
}

/// The two sets of places, each by name, as longitude and latitude.
pub fn places() -> Vec<(&'static str, Vec<[f64; 2]>)> {
    let read = |name, file, longitude: usize, latitude: usize| {
        let mut reader = csv::Reader::from_path(data(file)?).expect("the places are readable");
        let point = |row: csv::StringRecord| {
            [longitude, latitude].map(|column| row[column].parse().expect("a coordinate"))
        };
        Some((name, reader.records().map(|row| point(row.expect("a row"))).collect()))
    };
    let cities = read("cities", "places/world_cities_15000.csv", 3, 2);
    cities.into_iter().chain(read("zipcodes", "places/zipcodes.csv", 2, 1)).collect()
}
