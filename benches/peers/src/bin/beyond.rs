//! Builds and saves a structure on `Disk`, from a mapped file, and prints what Linux counts:
//! `beyond kd|delaunay N`. `benches/peers/run beyond` runs it under a limit on the heap. The files
//! go in `TMPDIR`, which must be on a disk.

use std::fs;
use std::io::{BufWriter, Write};
use std::path::Path;
use std::time::Instant;

use memmap2::Mmap;
use peers::random::Random;
use writelight::{Context, Delaunay, Disk, KdTree, Rayon};

type Outcome<T = ()> = Result<T, Box<dyn std::error::Error>>;

const RAM: usize = 256 << 20;

/// `n` uniform points in a file, none of whose pages is in the cache.
fn input(folder: &Path, n: usize, dimension: usize) -> Outcome<Mmap> {
    let (mut file, mut random) = (BufWriter::new(tempfile::tempfile_in(folder)?), Random::new(1));
    (0..n * dimension).try_for_each(|_| file.write_all(&random.unit().to_ne_bytes()))?;
    let file = file.into_inner()?;
    file.sync_all()?;
    rustix::fs::fadvise(&file, 0, None, rustix::fs::Advice::DontNeed)?;
    // SAFETY: the file has no name, so nothing else can write to it.
    Ok(unsafe { Mmap::map(&file)? })
}

/// The bytes read from the disk, those dirtied, and those of them discarded before being written.
fn counters() -> Outcome<[f64; 3]> {
    let text = fs::read_to_string("/proc/self/io")?;
    let counter = |name: &str| text.lines().find_map(|line| line.strip_prefix(name)?.parse().ok());
    let names = ["read_bytes: ", "write_bytes: ", "cancelled_write_bytes: "];
    Ok(names.map(|name| counter(name).unwrap_or(f64::NAN)))
}

fn step<T>(name: &str, n: usize, work: impl FnOnce() -> Outcome<T>) -> Outcome<T> {
    let (before, start) = (counters()?, Instant::now());
    let result = work()?;
    let (seconds, after) = (start.elapsed().as_secs_f64(), counters()?);
    let [read, written, discarded] = [0, 1, 2].map(|at| (after[at] - before[at]) / n as f64);
    println!(
        "{name:<16} {seconds:>7.1} s; bytes a point: {written:>6.1} written, \
         {discarded:>6.1} discarded unwritten, {read:>6.1} read from the disk"
    );
    Ok(result)
}

fn main() -> Outcome {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [job, n] = &arguments[..] else { return Err("give kd or delaunay, and a size".into()) };
    let (n, folder) = (n.parse::<f64>()? as usize, tempfile::tempdir()?);
    let (disk, path) = (Disk::new(folder.path(), RAM)?, folder.path().join("saved"));
    let context = Context::new(&disk, Rayon);
    if job == "kd" {
        let input = input(folder.path(), n, 3)?;
        let points: &[[f64; 3]] = bytemuck::cast_slice(&input);
        let tree = step("k-d build", n, || Ok(KdTree::new_in(points, context)?))?;
        step("k-d save", n, || Ok(tree.save(&path)?))?;
        // SAFETY: nothing writes to the file.
        let saved = unsafe { KdTree::<f64, 3>::open(&path)? };
        assert_eq!(saved.nearest(&points[n / 3]).map(|found| found.id), Some(n / 3));
    } else {
        let input = input(folder.path(), n, 2)?;
        let points: &[[f64; 2]] = bytemuck::cast_slice(&input);
        let mesh = step("Delaunay build", n, || Ok(Delaunay::new_in(points, context)?))?;
        step("Delaunay save", n, || Ok(mesh.save(&path)?))?;
        // SAFETY: likewise.
        let saved = unsafe { Delaunay::open(&path)? };
        assert_eq!(saved.nearest_vertex(&points[n / 3]), Some(n / 3));
    }
    Ok(())
}
