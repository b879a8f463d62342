//! The exact structural checker of every kind of mesh, for the tests and the fuzz targets. It
//! takes plain points and triangles, and shares no code with the library.
#![allow(dead_code)]

#[path = "exact.rs"]
pub mod exact;

use self::exact::turn;

pub type Xy = [f64; 2];

/// What follows from a sound mesh, for comparison with what its type says.
pub struct Checked {
    /// For each point, the lowest index of one that equals it.
    pub originals: Vec<usize>,
    /// The boundary, counter-clockwise from the least point; or all collinear vertices, in order.
    pub hull: Vec<usize>,
    /// The twin of each half-edge. Half-edge `e` starts at corner `e % 3` of triangle `e / 3`.
    pub twins: Vec<Option<usize>>,
    /// For each point, the others that it has an edge to, ascending.
    pub neighbors: Vec<Vec<usize>>,
    /// The pieces of the kept edges, ascending, the lower end first, each as often as it was given.
    pub pieces: Vec<[usize; 2]>,
}

/// Panics unless `triangles` are a Delaunay triangulation of `points`, constrained to keep the
/// edges `kept`. Of points that coincide, the triangles must use the first.
pub fn check(points: &[Xy], triangles: &[[usize; 3]], kept: &[[usize; 2]]) -> Checked {
    let (originals, distinct) = sort(points);
    let (starts, mut neighbors) = (triangles.as_flattened(), vec![Vec::new(); points.len()]);
    let corners = |edge: usize| [0, 1, 2].map(|ahead| triangles[edge / 3][(edge + ahead) % 3]);
    let twins = pair_up(points.len(), starts);
    let mut successors = vec![None; points.len()];
    for (edge, twin) in twins.iter().enumerate() {
        let [a, b, _] = corners(edge);
        neighbors[a].push(b);
        if twin.is_none() {
            neighbors[b].push(a);
            assert!(successors[a].replace(b).is_none(), "the boundary touches itself at {a}");
        }
    }

    let hull = if triangles.is_empty() {
        let straight = |w: &[usize]| turn(points[w[0]], points[w[1]], points[w[2]]) == 0.0;
        assert!(distinct.windows(3).all(straight), "only collinear points have no triangles");
        for pair in distinct.windows(2) {
            neighbors[pair[0]].push(pair[1]);
            neighbors[pair[1]].push(pair[0]);
        }
        distinct
    } else {
        for &[a, b, c] in triangles {
            assert!(turn(points[a], points[b], points[c]) > 0.0, "{:?} has no area", [a, b, c]);
        }
        let is_vertex = |at: usize| neighbors[at].is_empty() != (originals[at] == at);
        assert!((0..points.len()).all(is_vertex), "the vertices");
        let hull = convex_boundary(points, successors, distinct[0]);
        assert_eq!(triangles.len(), 2 * distinct.len() - 2 - hull.len(), "Euler's formula");
        hull
    };
    neighbors.iter_mut().for_each(|around| around.sort_unstable());

    let mut pieces = Vec::new();
    for edge in kept {
        split(points, &neighbors, edge.map(|end| originals[end]), &mut pieces);
    }
    pieces.sort_unstable();
    for (edge, twin) in twins.iter().enumerate() {
        if let Some(twin) = twin.filter(|&twin| twin > edge) {
            let ([a, b, c], [.., d]) = (corners(edge), corners(twin));
            let is_legal = exact::in_circle([a, b, c, d].map(|corner| points[corner])) <= 0.0;
            let is_kept = || pieces.binary_search(&[a.min(b), a.max(b)]).is_ok();
            assert!(is_legal || is_kept(), "{a} to {b} is not Delaunay");
        }
    }
    Checked { originals, hull, twins, neighbors, pieces }
}

impl Checked {
    /// How many kept edges run along the edge between two vertices.
    pub fn multiplicity(&self, [a, b]: [usize; 2]) -> usize {
        let piece = [a.min(b), a.max(b)];
        let start = self.pieces.partition_point(|other| *other < piece);
        self.pieces[start..].partition_point(|other| *other == piece)
    }
}

/// The triangles in a form that does not depend on their numbering.
pub fn canonical(triangles: impl Iterator<Item = [usize; 3]>) -> Vec<[usize; 3]> {
    let least_first = |[a, b, c]: [usize; 3]| [a, b, c].min([b, c, a]).min([c, a, b]);
    let mut triangles: Vec<_> = triangles.map(least_first).collect();
    triangles.sort_unstable();
    triangles
}

/// For each point, the lowest index of one that equals it.
pub fn originals(points: &[Xy]) -> Vec<usize> {
    sort(points).0
}

/// The [`originals`], and each of them once, in lexicographic order.
fn sort(points: &[Xy]) -> (Vec<usize>, Vec<usize>) {
    let mut order: Vec<usize> = (0..points.len()).collect();
    order.sort_by(|&a, &b| points[a].partial_cmp(&points[b]).unwrap());
    let (mut originals, mut distinct) = (vec![0; points.len()], Vec::new());
    for pile in order.chunk_by(|&a, &b| points[a] == points[b]) {
        pile.iter().for_each(|&at| originals[at] = pile[0]);
        distinct.push(pile[0]);
    }
    (originals, distinct)
}

/// The twin of each half-edge, from the corners that they start at.
fn pair_up(points: usize, starts: &[usize]) -> Vec<Option<usize>> {
    let target = |edge: usize| starts[edge - edge % 3 + (edge + 1) % 3];
    let mut outgoing = vec![Vec::new(); points];
    starts.iter().enumerate().for_each(|(edge, &start)| outgoing[start].push((target(edge), edge)));
    for edges in &mut outgoing {
        edges.sort_unstable();
        assert!(edges.windows(2).all(|pair| pair[0].0 != pair[1].0), "an edge is doubled");
    }
    let twin = |edge: usize| {
        let back = &outgoing[target(edge)];
        back.binary_search_by_key(&starts[edge], |&(end, _)| end).ok().map(|at| back[at].1)
    };
    (0..starts.len()).map(twin).collect()
}

/// The one ring that `successors` make. It never turns right, and goes round once: up in
/// lexicographic order from `least`, then down.
fn convex_boundary(points: &[Xy], mut successors: Vec<Option<usize>>, least: usize) -> Vec<usize> {
    let mut hull: Vec<usize> =
        std::iter::successors(Some(least), |&at| successors[at].take()).collect();
    assert!(hull.pop() == Some(least) && hull.len() > 2, "the boundary is not closed");
    assert!(successors.iter().all(Option::is_none), "there are two boundaries");
    let corner = |at: usize| points[hull[at % hull.len()]];
    let sides = 0..hull.len();
    assert!(sides.clone().all(|at| turn(corner(at), corner(at + 1), corner(at + 2)) >= 0.0));
    assert!(sides.map(|at| corner(at) > corner(at + 1)).is_sorted(), "the hull winds twice");
    hull
}

/// Adds the edges of the mesh that lead straight from one of `ends` to the other.
fn split(points: &[Xy], neighbors: &[Vec<usize>], ends: [usize; 2], pieces: &mut Vec<[usize; 2]>) {
    let [mut at, end] = ends;
    while at != end {
        let (from, to) = (points[at], points[end]);
        let is_on_the_way = |&next: &usize| {
            (from < points[next]) == (points[next] < to) && turn(from, to, points[next]) == 0.0
        };
        let direct = neighbors[at].binary_search(&end).ok().map(|_| end);
        let next = direct.or_else(|| neighbors[at].iter().copied().find(is_on_the_way));
        let next = next.unwrap_or_else(|| panic!("the edge {ends:?} is missing after {at}"));
        pieces.push([at.min(next), at.max(next)]);
        at = next;
    }
}
