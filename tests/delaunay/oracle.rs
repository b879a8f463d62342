//! The views of a triangulation, against what the exact checker finds.
#![allow(dead_code, unused_imports)]

#[path = "checker.rs"]
pub mod checker;

use writelight::{Backend, Delaunay};

pub use self::checker::exact::{self, turn};
pub use self::checker::{Checked, Xy, canonical, originals};

/// Checks a mesh of any type that has `Delaunay`'s topology, and gives what the checker found.
macro_rules! checked_views {
    ($points:ident, $mesh:ident, $kept:expr) => {{
        let found = checker::check($points, &$mesh.triangles().collect::<Vec<_>>(), $kept);
        assert_eq!(($mesh.len(), $mesh.is_empty()), ($points.len(), $points.is_empty()));
        let pairs = found.originals.iter().copied().enumerate();
        for (at, original) in pairs.clone() {
            assert_eq!(($mesh.get(at), $mesh.original(at)), (Some($points[at]), Some(original)));
        }
        assert!($mesh.duplicates().eq(pairs.filter(|pair| pair.0 != pair.1)), "duplicates");
        assert!($mesh.hull().eq(found.hull.iter().copied()), "the hull");
        assert!($mesh.half_edges().eq(found.twins.iter().copied()), "twins");
        check_edges(&found, &mut $mesh.edges(), &|at| $mesh.neighbors(at).collect());
        found
    }};
}

/// Panics unless `mesh` is a Delaunay triangulation of `points` whose views all agree.
pub fn check<C: Backend>(points: &[Xy], mesh: &Delaunay<C>) {
    checked_views!(points, mesh, &[]);
}

fn check_edges(
    found: &Checked,
    edges: &mut dyn Iterator<Item = [usize; 2]>,
    neighbors: &dyn Fn(usize) -> Vec<usize>,
) {
    let mut listed = vec![Vec::new(); found.originals.len()];
    for [a, b] in edges {
        listed[a].push(b);
        listed[b].push(a);
    }
    for (at, (mut listed, expected)) in listed.into_iter().zip(&found.neighbors).enumerate() {
        listed.sort_unstable();
        assert!(listed == *expected, "the edges of {at}");
        if found.originals[at] == at {
            let mut around = neighbors(at);
            around.sort_unstable();
            assert!(around == *expected, "the neighbours of {at}");
        }
    }
}
