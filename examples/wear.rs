//! A memory that records the wear on each line, drawn as a heat map of our k-d build beside the
//! textbook's: `cargo run --release --example wear -- wear.svg`.

#[path = "../benches/support/random.rs"]
#[allow(dead_code)]
mod random;
#[path = "../benches/support/textbook/kd.rs"]
#[allow(dead_code)]
mod textbook;

use std::collections::BTreeMap;
use std::fmt::Write;
use std::sync::Mutex;

use writelight::allocator_api2::alloc::Global;
use writelight::{Context, KdTree, Memory, Sequential};

const LINE: usize = 64;
const POINTS: usize = 100_000;

/// The map's cells across, their size in pixels, and the lines that each shows.
const COLUMNS: usize = 32;
const CELL: usize = 11;
const LINES_PER_CELL: usize = 100;

/// The wear at which the colour is darkest.
const HOTTEST: f64 = 20.0;

/// The bytes written to each line.
#[derive(Default)]
struct Wear(Mutex<BTreeMap<usize, usize>>);

impl Memory for Wear {
    type Allocator = Global;

    fn allocator(&self) -> Global {
        Global
    }

    fn write(&self, address: usize, bytes: usize) {
        let mut lines = self.0.lock().expect("recording does not panic");
        for line in (address / LINE..(address + bytes).div_ceil(LINE)).filter(|_| bytes > 0) {
            *lines.entry(line).or_default() +=
                (address + bytes).min((line + 1) * LINE) - address.max(line * LINE);
        }
    }
}

impl Wear {
    /// How often the average byte of each written line was written, in order of address.
    fn per_line(self) -> Vec<f64> {
        let lines = self.0.into_inner().expect("recording does not panic");
        lines.into_values().map(|bytes| bytes as f64 / LINE as f64).collect()
    }
}

fn mean(wear: &[f64]) -> f64 {
    wear.iter().sum::<f64>() / wear.len() as f64
}

fn square(svg: &mut String, [x, y]: [usize; 2], size: usize, wear: f64) -> std::fmt::Result {
    let heat = (wear / HOTTEST).min(1.0);
    let [red, green, blue] = [(255.0, 128.0), (240.0, 0.0), (190.0, 38.0)]
        .map(|(cold, hot)| (cold + (hot - cold) * heat) as u8);
    writeln!(
        svg,
        r#"<rect x="{x}" y="{y}" width="{size}" height="{size}" fill="rgb({red},{green},{blue})"/>"#
    )
}

fn draw(maps: &[(&str, Vec<f64>)]) -> Result<String, std::fmt::Error> {
    let rows = maps
        .iter()
        .map(|(_, wear)| wear.len().div_ceil(COLUMNS * LINES_PER_CELL))
        .max()
        .unwrap_or(0);
    let (panel, legend) = (COLUMNS * CELL + 20, 55 + rows * CELL);
    let mut svg = String::new();
    let size = format!(r#"width="{}" height="{}""#, 20 + maps.len() * panel, legend + 60);
    writeln!(
        svg,
        r#"<svg xmlns="http://www.w3.org/2000/svg" {size} font-family="sans-serif" font-size="13" shape-rendering="crispEdges">"#
    )?;
    writeln!(svg, r#"<rect {size} fill="white"/>"#)?;
    for (index, (name, wear)) in maps.iter().enumerate() {
        let left = 20 + index * panel;
        writeln!(
            svg,
            r#"<text x="{left}" y="28">{name}: {:.1} writes to each byte</text>"#,
            mean(wear)
        )?;
        for (cell, lines) in wear.chunks(LINES_PER_CELL).enumerate() {
            square(
                &mut svg,
                [left + cell % COLUMNS * CELL, 40 + cell / COLUMNS * CELL],
                CELL,
                mean(lines),
            )?;
        }
    }
    for wear in 1..=HOTTEST as usize {
        square(&mut svg, [wear * 20, legend], 20, wear as f64)?;
        writeln!(
            svg,
            r#"<text x="{}" y="{}" text-anchor="middle">{wear}</text>"#,
            wear * 20 + 10,
            legend + 36
        )?;
    }
    writeln!(
        svg,
        r#"<text x="435" y="{}">writes to each byte; a cell is {LINES_PER_CELL} lines</text></svg>"#,
        legend + 15
    )?;
    Ok(svg)
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let path = std::env::args_os().nth(1).unwrap_or_else(|| "wear.svg".into());
    let mut random = random::Random::new(1);
    let points: Vec<[f64; 3]> = (0..POINTS).map(|_| [(); 3].map(|()| random.unit())).collect();

    let (ours, theirs) = (Wear::default(), Wear::default());
    KdTree::new_in(&points, Context::new(&ours, Sequential))?;
    textbook::TopDown::new(&points, Context::new(&theirs, Sequential))?;

    let maps = [("writelight", ours.per_line()), ("textbook top-down", theirs.per_line())];
    for (name, wear) in &maps {
        let most = wear.iter().copied().fold(0.0, f64::max);
        println!(
            "{name}: {} lines, each written {:.1} times on average and {most:.1} at most",
            wear.len(),
            mean(wear)
        );
    }
    std::fs::write(&path, draw(&maps)?)?;
    println!("drew {}", path.display());
    Ok(())
}
