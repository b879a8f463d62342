//! The exact checker of Voronoi diagrams. Whoever includes this file has `oracle` beside it.

use writelight::{Backend, Delaunay};

use super::oracle::{Xy, turn};

/// Whether two closed segments share a point.
fn meet([a, b]: [Xy; 2], [c, d]: [Xy; 2]) -> bool {
    let side = |a: Xy, b: Xy, c: Xy| turn(a, b, c).partial_cmp(&0.0).unwrap() as i8;
    let overlap = |i: usize| a[i].min(b[i]) <= c[i].max(d[i]) && c[i].min(d[i]) <= a[i].max(b[i]);
    overlap(0)
        && overlap(1)
        && side(a, b, c) * side(a, b, d) <= 0
        && side(c, d, a) * side(c, d, b) <= 0
}

/// Panics unless `ring` is a simple counter-clockwise polygon. Returns whether it is dented.
fn assert_simple(ring: &[Xy]) -> bool {
    let (len, corner) = (ring.len(), |at: usize| ring[at % ring.len()]);
    let bend = |at: usize| turn(corner(at), corner(at + 1), corner(at + 2));
    let reverses = |at: usize| (corner(at) < corner(at + 1)) != (corner(at + 1) < corner(at + 2));
    assert!(len >= 3 && (0..len).all(|at| bend(at) != 0.0 || !reverses(at)), "a spike: {ring:?}");
    let is_dented = (0..len).any(|at| bend(at) < 0.0);
    if is_dented || (0..len).filter(|&at| reverses(at)).count() != 2 {
        let side = |at: usize| [corner(at), corner(at + 1)];
        let crosses = |at: usize| (at + 2..at + len - 1).any(|other| meet(side(at), side(other)));
        let least = (0..len).reduce(|a, b| if ring[b] < ring[a] { b } else { a }).unwrap();
        assert!(!(0..len).any(crosses) && bend(least + len - 1) > 0.0, "not simple: {ring:?}");
    }
    is_dented
}

/// Panics unless the cells of the diagram tile the box, side to side. Returns them, and the number
/// that are dented.
pub fn check<C: Backend>(mesh: &Delaunay<C>, low: Xy, high: Xy) -> (Vec<Vec<Xy>>, usize) {
    let diagram = mesh.voronoi(&low, &high).unwrap();
    let (corners, mut sides, mut dented) = (diagram.corners(), Vec::new(), 0);
    let cell = |index: usize| diagram.cell(index).map(|corner| corners[corner]).collect();
    let cells: Vec<Vec<Xy>> = (0..mesh.len()).map(cell).collect();
    assert!(diagram.len() == mesh.len() && diagram.cell(mesh.len()).len() == 0);
    for (index, ring) in cells.iter().enumerate() {
        let original = mesh.original(index).unwrap();
        assert!(diagram.cell(index).eq(diagram.cell(original)));
        if original == index && !ring.is_empty() {
            dented += usize::from(assert_simple(ring));
            sides.extend((0..ring.len()).map(|at| [ring[at], ring[(at + 1) % ring.len()]]));
        }
    }
    sides.sort_by(|a, b| a.partial_cmp(b).unwrap());
    assert!(sides.windows(2).all(|pair| pair[0] != pair[1]), "a side is doubled");
    let used = sides.chunk_by(|a, b| a[0] == b[0]).count();
    assert_eq!(used, corners.len(), "a corner is repeated or unused");

    let has = |side: [Xy; 2]| sides.binary_search_by(|at| at.partial_cmp(&side).unwrap()).is_ok();
    let lone: Vec<[Xy; 2]> = sides.iter().copied().filter(|&[a, b]| !has([b, a])).collect();
    let (mut at, mut steps) = (low, 0);
    for (end, fixed) in [([high[0], low[1]], 1), (high, 0), ([low[0], high[1]], 1), (low, 0)] {
        while at != end && !mesh.is_empty() {
            let [from, to] = lone[lone.partition_point(|side| side[0] < at)];
            assert!(
                from == at && to[fixed] == end[fixed] && (to < from) == (end < from),
                "a crack"
            );
            (at, steps) = (to, steps + 1);
        }
    }
    assert_eq!(steps, lone.len(), "an inner side is in one cell");
    (cells, dented)
}
