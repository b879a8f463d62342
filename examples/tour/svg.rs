//! Draws a triangulation.

use std::fs::{self, File};
use std::io::{self, BufWriter, Read, Write};
use std::path::Path;

use writelight::Delaunay;

use crate::points::Points;
use crate::support::meter::with_timed;

/// Positions are whole numbers of this fraction of a pixel, which keeps the file small and leaves
/// room to zoom in.
const PIXEL: i64 = 100;
/// The longer side of the drawing.
const SIDE: i64 = 1500 * PIXEL;
const MARGIN: i64 = 30 * PIXEL;
const LINE: i64 = 22 * PIXEL;
/// The caption needs this width, however narrow the drawing.
const CAPTION: i64 = 1000 * PIXEL;
/// XML parsers limit the length of an attribute.
const MARKS_PER_PATH: usize = 1000;

/// Draws the triangulation of the first two coordinates in `path`. Returns the number of triangles.
pub fn save(points: &Points, path: &Path) -> Result<usize, String> {
    if holds_something_else(path) {
        return Err("the file exists and is not an SVG, so it is left as it is".into());
    }
    // In the jobs' own context, so that the triangulation is compiled once.
    let plane = points.input.plane();
    let triangles: Vec<[usize; 3]> = with_timed(|context| {
        Delaunay::new_in(&plane, context).map(|mesh| mesh.triangles().collect())
    })
    .map_err(|error| points.explain(error))?;
    let write = || {
        let mut out = BufWriter::new(File::create(path)?);
        draw(points, &triangles, &mut out)?;
        out.flush()
    };
    write().map_err(|error| error.to_string())?;
    Ok(triangles.len())
}

/// `--svg points.csv` is an easy slip, and must not cost the user the points.
fn holds_something_else(path: &Path) -> bool {
    let mut start = Vec::new();
    fs::metadata(path).is_ok_and(|file| file.is_file() && file.len() > 0)
        && File::open(path).and_then(|file| file.take(1024).read_to_end(&mut start)).is_ok()
        && !start.windows(4).any(|window| window == b"<svg")
}

/// Each point's position in the drawing, at one scale on both axes and with y upwards, and the
/// drawing's size. Viewers compute in single precision, so they cannot be left to do this.
fn project(points: &Points) -> (Vec<[i64; 2]>, [i64; 2]) {
    let ([left, right], [bottom, top]) = (points.bounds(0), points.bounds(1));
    // Halving avoids overflow, but only then: it would round the smallest numbers.
    let shrink = if (right - left).max(top - bottom).is_finite() { 1.0 } else { 0.5 };
    let distance = |low: f64, high: f64| high * shrink - low * shrink;
    let extent = distance(left, right).max(distance(bottom, top));
    let scale = |low: f64, high: f64| {
        if extent > 0.0 { (distance(low, high) / extent * SIDE as f64).round() as i64 } else { 0 }
    };
    let positions = points.input.points.iter().map(|&[x, y, _]| [scale(left, x), scale(y, top)]);
    (positions.collect(), [scale(left, right), scale(bottom, top)])
}

/// The edges, each once. Without triangles the points are on a line, and each joins the next.
fn edges(points: &[[f64; 3]], triangles: &[[usize; 3]]) -> Vec<[usize; 2]> {
    if triangles.is_empty() {
        let mut order: Vec<usize> = (0..points.len()).collect();
        let key = |index: usize| [points[index][0] + 0.0, points[index][1]];
        order.sort_by(|&a, &b| {
            key(a)[0].total_cmp(&key(b)[0]).then(key(a)[1].total_cmp(&key(b)[1]))
        });
        return order.windows(2).map(|pair| [pair[0], pair[1]]).collect();
    }
    let sides = triangles.iter().flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]]);
    let mut edges: Vec<[usize; 2]> = sides.map(|[a, b]| [a.min(b), a.max(b)]).collect();
    edges.sort_unstable();
    edges.dedup();
    edges
}

fn draw(points: &Points, triangles: &[[usize; 3]], out: &mut impl Write) -> io::Result<()> {
    let (positions, [across, down]) = project(points);
    let mesh = match triangles.len() {
        0 => "no triangles, as all are on one line".into(),
        count => format!("Delaunay triangles: {count}"),
    };
    let caption = [
        points.source.clone(),
        format!("Points: {}; {mesh}", positions.len()),
        format!("Rightwards: {}", points.describe_axis(0)),
        format!("Upwards: {}", points.describe_axis(1)),
    ];
    let width = across.max(CAPTION) + 2 * MARGIN;
    let height = down + 2 * MARGIN + caption.len() as i64 * LINE;
    let (pixels_across, pixels_down) = (width / PIXEL, height / PIXEL);
    writeln!(
        out,
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{pixels_across}" height="{pixels_down}" viewBox="0 0 {width} {height}">"#
    )?;
    writeln!(out, "<title>{}</title>", escape(&points.source))?;
    writeln!(out, r#"<rect width="{width}" height="{height}" fill="white"/>"#)?;

    // Lines thin out with the distance between points, so that a dense mesh stays a mesh.
    let spacing = SIDE as f64 / (positions.len() as f64).sqrt();
    let stroke = (spacing / 25.0).clamp(0.1 * PIXEL as f64, 1.2 * PIXEL as f64).round();
    let left = (width - across) / 2;
    writeln!(
        out,
        r#"<g transform="translate({left} {MARGIN})" fill="none" stroke-linecap="round">"#
    )?;
    let segments = edges(&points.input.points, triangles);
    paths(out, "#3a6ea5", stroke, &segments, |out, edge| {
        let [[x, y], [to_x, to_y]] = edge.map(|index| positions[index]);
        write!(out, "M{x} {y}l{} {}", to_x - x, to_y - y)
    })?;
    let dot = if stroke < PIXEL as f64 { 3.0 * stroke } else { 5.0 * stroke };
    paths(out, "#b3261e", dot, &positions, |out, [x, y]| write!(out, "M{x} {y}h1"))?;
    writeln!(out, "</g>")?;

    writeln!(out, r#"<g transform="scale({PIXEL})" font-family="sans-serif" font-size="15">"#)?;
    for (text, line) in caption.iter().zip(1..) {
        let (x, y) = (MARGIN / PIXEL, (down + 3 * MARGIN / 2 + line * LINE) / PIXEL);
        writeln!(out, r#"<text x="{x}" y="{y}">{}</text>"#, escape(text))?;
    }
    writeln!(out, "</g>\n</svg>")
}

fn paths<T, W: Write>(
    out: &mut W,
    colour: &str,
    width: f64,
    marks: &[T],
    mark: impl Fn(&mut W, &T) -> io::Result<()>,
) -> io::Result<()> {
    for chunk in marks.chunks(MARKS_PER_PATH) {
        write!(out, r#"<path stroke="{colour}" stroke-width="{width}" d=""#)?;
        chunk.iter().try_for_each(|item| mark(out, item))?;
        writeln!(out, r#""/>"#)?;
    }
    Ok(())
}

/// `text` as XML character data. XML has no way to write most control characters.
fn escape(text: &str) -> String {
    let is_forbidden = |c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}');
    let text = text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
    text.replace(is_forbidden, "\u{fffd}")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::points::read;
    use crate::reader::Format;

    fn points(text: &str) -> Points {
        read("<a>&\u{1}.csv", text.as_bytes(), &Format::default()).unwrap()
    }

    #[test]
    fn north_is_up_at_any_offset_and_scale() {
        for (low, high) in [(0.0, 1.0), (1e15, 1e15 + 0.25), (0.0, 5e-324), (-1.7e308, 1.7e308)] {
            let corner = points(&format!("{low:e},{low:e}\n{high:e},{low:e}\n{low:e},{high:e}"));
            assert_eq!(project(&corner), (vec![[0, SIDE], [SIDE, SIDE], [0, 0]], [SIDE, SIDE]));
        }
        assert_eq!(project(&points("0,0\n4,1")).1, [SIDE, SIDE / 4]);
        assert_eq!(project(&points("7,7")), (vec![[0, 0]], [0, 0]));
    }

    #[test]
    fn each_edge_is_drawn_once() {
        let square = points("0,0\n1,0\n1,1\n0,1").input.points;
        let expected = [[0, 1], [0, 2], [0, 3], [1, 2], [2, 3]];
        assert_eq!(edges(&square, &[[0, 1, 2], [0, 2, 3]]), expected);
        assert_eq!(edges(&points("0,5\n-0,9\n0,7").input.points, &[]), [[0, 2], [2, 1]]);
    }

    #[test]
    fn the_users_text_stays_text() {
        let mut out = Vec::new();
        draw(&points("</text><script>,b\n1,2"), &[], &mut out).unwrap();
        let svg = String::from_utf8(out).unwrap();
        assert!(svg.contains("<title>&lt;a&gt;&amp;\u{fffd}.csv</title>"));
        assert!(svg.contains("&lt;/text&gt;&lt;script&gt;") && !svg.contains("<script"));
    }

    #[test]
    fn only_a_drawing_is_overwritten() {
        let path = std::env::temp_dir().join(format!("writelight-tour-{}", std::process::id()));
        let square = points("0,0\n1,0\n1,1\n0,1");
        assert_eq!([save(&square, &path), save(&square, &path)], [Ok(2), Ok(2)]);
        fs::write(&path, "x,y\n").unwrap();
        assert!(save(&square, &path).unwrap_err().contains("not an SVG"));
        assert_eq!(fs::read(&path).unwrap(), b"x,y\n");
        fs::remove_file(path).unwrap();
    }
}
