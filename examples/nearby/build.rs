//! From a CSV file to an index.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::Path;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use writelight::{Error, GreatCircle, MatrixKdTree, Metric};

use crate::reader::{self, Format, Table};
use crate::{Outcome, rows};

pub fn build(file: &Path, index: &Path, format: &Format, out: &mut dyn Write) -> Outcome {
    let source = file.canonicalize().ok();
    if source.is_some()
        && [index, &rows::path(index)].iter().any(|to| to.canonicalize().ok() == source)
    {
        return Err(format!("the index would replace {}", file.display()).into());
    }
    // Swapped arguments must not cost the user a file.
    let is_other = |error: writelight::FileError| error.refusal() == Some(Error::NotOurFile);
    if File::open(index)
        .is_ok_and(|old| MatrixKdTree::<f64>::read_from(old.take(64)).is_err_and(is_other))
    {
        return Err(format!("{} exists, and is not an index", index.display()).into());
    }

    // It is drawn only on a terminal. Reading takes most of the time, and gets most of the bar.
    let style = ProgressStyle::with_template("{msg:9} [{bar:40}] {percent:>3}% {elapsed}")?;
    let bar = ProgressBar::new(100).with_style(style.progress_chars("=> "));
    let bar = bar.with_message("reading").with_finish(ProgressFinish::AndClear);
    bar.enable_steady_tick(Duration::from_millis(100));
    let step = |name: &'static str, position: u64| {
        bar.set_message(name);
        bar.set_position(position);
    };

    let bytes = load(file).map_err(|error| format!("cannot read {}: {error}", file.display()))?;
    let table = reader::read(&bytes, format, &|done| bar.set_position((80.0 * done) as u64));
    let mut table = table.map_err(|cause| format!("{}: {cause}", file.display()))?;
    drop(bytes);
    if table.longitude == Some(1) {
        table.points.iter_mut().for_each(|point| point.swap(0, 1));
    }
    let is_off =
        |point: &[f64; 3]| !(0..2).all(|axis| GreatCircle::EARTH.admits(axis, point[axis]));
    if let Some(at) = table.points.iter().position(is_off).filter(|_| table.longitude.is_some()) {
        let (file, line) = (file.display(), table.lines[at]);
        return Err(
            format!("{file}: line {line} is not on the globe; are the columns swapped?").into()
        );
    }
    step("indexing", 80);
    save(&table, index)?;
    step("saving", 90);
    rows::save(&table, index)?;
    bar.finish_and_clear();

    writeln!(out, "Points   {} in {} dimensions", table.points.len(), table.axes.len())?;
    writeln!(out, "Columns  {}; {}", table.axes.join(", "), table.reason)?;
    match table.longitude {
        Some(_) => writeln!(out, "Metric   kilometres along great circles")?,
        None => writeln!(out, "Metric   straight lines, in the columns' unit")?,
    }
    table.notes.iter().try_for_each(|note| writeln!(out, "Note     {note}"))?;
    Ok(writeln!(out, "Index    {}, {} bytes", index.display(), index.metadata()?.len())?)
}

fn load(file: &Path) -> io::Result<Vec<u8>> {
    if file != Path::new("-") {
        return fs::read(file);
    }
    let mut bytes = Vec::new();
    io::stdin().read_to_end(&mut bytes).map(|_| bytes)
}

fn save(table: &Table, index: &Path) -> Outcome {
    let columns = table.axes.len();
    let values: Vec<f64> =
        table.points.iter().flat_map(|point| &point[..columns]).copied().collect();
    let tree = MatrixKdTree::new(&values, columns).map_err(|error| match error.index() {
        Some(at) => error.to_string().replacen(
            &format!("item {at}"),
            &format!("line {}", table.lines[at]),
            1,
        ),
        None => error.to_string(),
    })?;
    Ok(tree.save(index)?)
}
