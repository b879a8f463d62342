//! An exact checker of triangulations. It shares no code with the library's predicates.

#[path = "exact.rs"]
pub mod exact;

use std::collections::HashMap;

use writelight::{Backend, Delaunay};

pub use self::exact::turn;

pub type Xy = [f64; 2];

/// For each point, the lowest index of one that equals it.
pub fn originals(points: &[Xy]) -> Vec<usize> {
    let mut seen = HashMap::new();
    // Adding zero makes the two zeros one.
    let key = |point: &Xy| point.map(|x| (x + 0.0).to_bits());
    points.iter().enumerate().map(|(at, point)| *seen.entry(key(point)).or_insert(at)).collect()
}

/// The triangles in a form that does not depend on their numbering.
pub fn canonical(triangles: impl Iterator<Item = [usize; 3]>) -> Vec<[usize; 3]> {
    let least_first = |[a, b, c]: [usize; 3]| [a, b, c].min([b, c, a]).min([c, a, b]);
    let mut triangles: Vec<_> = triangles.map(least_first).collect();
    triangles.sort_unstable();
    triangles
}

/// Panics unless `mesh` is a Delaunay triangulation of `points` whose views all agree.
pub fn check<C: Backend>(points: &[Xy], mesh: &Delaunay<C>) {
    let originals = originals(points);
    assert_eq!((mesh.len(), mesh.is_empty()), (points.len(), points.is_empty()));
    assert!((0..points.len()).all(|at| mesh.get(at) == Some(points[at])), "coordinates");
    assert!((0..points.len()).all(|at| mesh.original(at) == Some(originals[at])), "originals");
    let duplicates = originals.iter().copied().enumerate().filter(|(at, original)| at != original);
    assert!(mesh.duplicates().eq(duplicates), "duplicates");

    let mut distinct: Vec<usize> = (0..points.len()).filter(|&at| originals[at] == at).collect();
    distinct.sort_by(|&a, &b| points[a].partial_cmp(&points[b]).unwrap());
    let hull: Vec<usize> = mesh.hull().collect();
    let mut edges = if mesh.triangles().len() == 0 {
        assert_eq!(hull, distinct, "the hull of collinear points");
        assert!(hull.windows(3).all(|w| turn(points[w[0]], points[w[1]], points[w[2]]) == 0.0));
        hull.windows(2).flat_map(|w| [[w[0], w[1]], [w[1], w[0]]]).collect()
    } else {
        assert_eq!(hull[0], distinct[0], "the hull's start");
        assert_eq!(mesh.triangles().len(), 2 * distinct.len() - 2 - hull.len(), "Euler's formula");
        let mut used = vec![false; points.len()];
        mesh.triangles().flatten().for_each(|corner| used[corner] = true);
        assert!((0..points.len()).all(|at| used[at] == (originals[at] == at)), "the vertices");
        check_convex(points, &hull);
        check_triangles(points, mesh, &hull)
    };

    edges.sort_unstable();
    assert!(edges.windows(2).all(|pair| pair[0] != pair[1]), "an edge is doubled");
    let mut listed: Vec<_> = mesh.edges().flat_map(|[a, b]| [[a, b], [b, a]]).collect();
    listed.sort_unstable();
    assert!(listed == edges, "edges");
    let around = |&a: &usize| mesh.neighbors(a).map(move |b| [a, b]);
    let mut listed: Vec<_> = distinct.iter().flat_map(around).collect();
    listed.sort_unstable();
    assert!(listed == edges, "neighbours");
}

/// The hull never turns right, and goes round once: up in lexicographic order, then down.
fn check_convex(points: &[Xy], hull: &[usize]) {
    let corner = |at: usize| points[hull[at % hull.len()]];
    let sides = 0..hull.len();
    assert!(sides.clone().all(|at| turn(corner(at), corner(at + 1), corner(at + 2)) >= 0.0));
    assert!(sides.map(|at| corner(at) > corner(at + 1)).is_sorted(), "the hull winds twice");
}

/// Checks each half-edge, and returns every edge in both directions.
fn check_triangles<C: Backend>(
    points: &[Xy],
    mesh: &Delaunay<C>,
    hull: &[usize],
) -> Vec<[usize; 2]> {
    let starts: Vec<usize> = mesh.triangles().flatten().collect();
    let twins: Vec<Option<usize>> = mesh.half_edges().collect();
    assert_eq!(starts.len(), twins.len());
    let corners = |edge: usize| [0, 1, 2].map(|ahead| starts[edge - edge % 3 + (edge + ahead) % 3]);
    let (mut edges, mut boundary) = (Vec::new(), Vec::new());
    for (edge, &twin) in twins.iter().enumerate() {
        let [a, b, c] = corners(edge);
        assert!(turn(points[a], points[b], points[c]) > 0.0, "{:?} has no area", [a, b, c]);
        edges.push([a, b]);
        if let Some(twin) = twin {
            let [origin, target, d] = corners(twin);
            assert_eq!((twins[twin], origin, target), (Some(edge), b, a), "twins");
            let quad = [a, b, c, d].map(|corner| points[corner]);
            assert!(twin < edge || exact::in_circle(quad) <= 0.0, "{a} to {b} is not Delaunay");
        } else {
            edges.push([b, a]);
            boundary.push([a, b]);
        }
    }
    let mut sides: Vec<_> =
        (0..hull.len()).map(|at| [hull[at], hull[(at + 1) % hull.len()]]).collect();
    sides.sort_unstable();
    boundary.sort_unstable();
    assert!(sides == boundary, "the hull is not the boundary");
    edges
}
