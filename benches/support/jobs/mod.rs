//! Every job that the tour and the benchmarks measure, ours beside the textbook's.

mod boxes;
mod delaunay;
mod dynamic;
mod dynamic_kd;
mod fixed;
mod kd;
mod paper;
mod sort;

use super::meter::Row;

/// All the rows, those of one job together.
pub fn rows() -> Vec<&'static Row> {
    let topics = [
        sort::ROWS,
        kd::ROWS,
        dynamic_kd::ROWS,
        boxes::ROWS,
        delaunay::ROWS,
        fixed::ROWS,
        dynamic::ROWS,
        paper::ROWS,
    ];
    let listed: Vec<&Row> = topics.into_iter().flatten().collect();
    let mut rows = listed.clone();
    rows.sort_by_key(|row| listed.iter().position(|first| first.job == row.job));
    rows
}
