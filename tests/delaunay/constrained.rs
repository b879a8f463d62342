//! Constrained triangulation, against the exact checker and against spade.

use spade::Triangulation;
use writelight::{ConstrainedDelaunay, Error};

use crate::common::{self, Random, Rig};
use crate::oracle::{self, Xy, canonical, turn};
use crate::outlines::{self, Outline};
use crate::{checked as unconstrained, inputs};

fn checked(Outline { points, edges }: &Outline) -> ConstrainedDelaunay {
    let mesh = ConstrainedDelaunay::new(points, edges).unwrap();
    oracle::check_constrained(points, edges, &mesh);
    mesh
}

/// The checked mesh of `rings`, whose interior is also checked by counting crossings of a ray.
fn checked_rings(rings: &[Vec<Xy>]) -> ConstrainedDelaunay {
    let (Outline { points, edges }, mesh) =
        (Outline::of_rings(rings), ConstrainedDelaunay::from_rings(rings).unwrap());
    oracle::check_constrained(&points, &edges, &mesh);
    for (at, corners) in mesh.triangles().enumerate().step_by(points.len() / 100 + 1) {
        let [a, b, c] = corners.map(|corner| points[corner]);
        let centre = [0, 1].map(|axis| (a[axis] + b[axis] + c[axis]) / 3.0);
        let is_met = |edge: &&[usize; 2]| {
            let [from, to] = edge.map(|end| points[end]);
            (from[1] > centre[1]) != (to[1] > centre[1])
                && (turn(from, to, centre) > 0.0) == (to[1] > from[1])
        };
        if [[a, b], [b, c], [c, a]].iter().all(|&[from, to]| turn(from, to, centre) > 0.0) {
            assert_eq!(mesh.is_interior(at), edges.iter().filter(is_met).count() % 2 == 1);
        }
    }
    mesh
}

fn interior_area(mesh: &ConstrainedDelaunay) -> f64 {
    let area = |[a, b, c]: [Xy; 3]| (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
    mesh.interior().map(|corners| area(corners.map(|at| mesh.get(at).unwrap())) / 2.0).sum()
}

/// Most edges cross, overlap or run through vertices, and cavities have edges that jut into them.
#[test]
fn random_edges_of_a_small_grid() {
    fn property(cells: Vec<(u8, u8)>, ends: Vec<(u8, u8)>, sides: (u8, u8), seed: u32) {
        let place =
            |&(x, y): &(u8, u8)| [x % (sides.0 % 40 + 1), y % (sides.1 % 9 + 1)].map(f64::from);
        let points: Vec<Xy> = cells.iter().map(place).chain([[0.0; 2]]).collect();
        let edge = |&(a, b): &(u8, u8)| [a, b].map(|end| usize::from(end) % points.len());
        let edges: Vec<_> = ends.iter().map(edge).collect();
        let mut first = None;
        common::for_each_context(|context| {
            let seed = u64::from(seed) + u64::from(first.is_some());
            let mesh = oracle::checked_with_crossings(&points, &edges, seed, context);
            let triangles = canonical(mesh.triangles());
            assert!(*first.get_or_insert(triangles.clone()) == triangles);
        });
    }
    common::check(100, 60, property as fn(_, _, _, _));
}

#[test]
fn random_edges_among_hard_points() {
    let (rig, mut random) = (Rig::with_small_memory(4096), Random::new(1));
    let kinds = inputs::KINDS.iter().map(|kind| (kind.0, 90));
    for (name, most) in kinds.chain(inputs::MAGNITUDES.iter().map(|kind| (kind.0, 14))) {
        for n in [0, 1, 2, 3, most] {
            println!("{name}, {n} points");
            let points = inputs::make(name, n);
            let edges: Vec<_> = (0..n.min(16)).map(|_| [(); 2].map(|()| random.below(n))).collect();
            let mesh = oracle::checked_with_crossings(&points, &edges, 1, rig.sequential());
            for edge in edges.iter().take(5) {
                let [a, b] = edge.map(|end| points[end]);
                oracle::check_location(&mesh, [0, 1].map(|axis| a[axis].midpoint(b[axis])));
                oracle::check_location(&mesh, [a[0], b[1]]);
            }
        }
    }
}

/// The larger size has several tasks, and several blocks for the interior.
#[test]
#[cfg_attr(feature = "brief", ignore = "thorough")]
fn hard_outlines_on_a_small_stack() {
    let pool =
        rayon::ThreadPoolBuilder::new().num_threads(2).stack_size(256 << 10).build().unwrap();
    for (name, make) in outlines::KINDS {
        for n in [300, 8400] {
            println!("{name}, {n} points");
            let outline = make(n);
            let mesh = pool.install(|| checked(&outline));
            for pair in outline.points.chunks_exact(n / 40) {
                oracle::check_location(&mesh, [pair[0][0], pair[n / 80][1]]);
            }
        }
    }
}

#[test]
fn the_triangles_are_spades_in_general_position() {
    for name in ["jagged", "across-noise", "fan"] {
        let outline = outlines::make(name, 1500);
        let vertices = outline.points.iter().map(|&point| spade::Point2::from(point)).collect();
        let theirs = spade::ConstrainedDelaunayTriangulation::<_>::bulk_load_cdt(
            vertices,
            outline.edges.clone(),
        );
        let theirs = theirs.unwrap();
        let faces = theirs.inner_faces().map(|face| face.vertices().map(|vertex| vertex.index()));
        assert!(canonical(faces) == canonical(checked(&outline).triangles()), "{name}");
    }
}

#[test]
fn without_edges_it_is_delaunay() {
    let points = inputs::make("repeats", 500);
    let expected = unconstrained(&points);
    let edges = expected.edges().step_by(3).collect();
    for outline in [Outline { points: points.clone(), edges }, Outline { points, edges: vec![] }] {
        assert!(checked(&outline).triangles().eq(expected.triangles()));
    }
}

#[test]
fn even_the_numbering_ignores_the_schedule() {
    let (outline, rig) = (outlines::jagged(12_000), Rig::default());
    let expected = ConstrainedDelaunay::new(&outline.points, &outline.edges).unwrap();
    for context in [rig.sequential(), rig.parallel()] {
        let mesh = ConstrainedDelaunay::new_in(&outline.points, &outline.edges, context).unwrap();
        assert!(
            mesh.interior().eq(expected.interior()) && mesh.half_edges().eq(expected.half_edges())
        );
    }
}

#[test]
fn rings_that_touch_share_and_repeat() {
    let ring = |corners: &[[i32; 2]]| corners.iter().map(|xy| xy.map(f64::from)).collect();
    let square = |x, y, side| ring(&[[x, y], [x + side, y], [x + side, y + side], [x, y + side]]);
    let ulp: Vec<Xy> =
        vec![[0.0, 0.0], [8.0, 0.0], [8.0, 8.0], [8f64.next_down(), 8.0], [0.0, 8.0]];
    let cases: [(Vec<Vec<Xy>>, f64); 12] = [
        (vec![], 0.0),
        (vec![vec![], ring(&[[1, 1]]), ring(&[[0, 0], [5, 1]]), square(0, 0, 8)], 64.0),
        (vec![ring(&[[0, 0], [3, 3], [1, 1]])], 0.0),
        (vec![ulp], 64.0),
        (vec![square(0, 0, 8), square(1, 1, 6), square(2, 2, 2)], 32.0),
        (vec![square(0, 0, 8), ring(&[[4, 0], [6, 2], [2, 2], [4, 0]])], 60.0),
        (vec![square(0, 0, 8), square(2, 0, 3)], 55.0),
        (vec![square(0, 0, 8), square(8, 2, 3)], 73.0),
        (vec![square(0, 0, 8); 2], 0.0),
        (vec![square(0, 0, 8); 3], 64.0),
        (vec![ring(&[[0, 0], [8, 0], [8, 8], [4, 0], [0, 8]])], 32.0),
        (vec![ring(&[[0, 0], [8, 8], [8, 0], [0, 8]]), ring(&[[4, 4]])], 32.0),
    ];
    for (rings, area) in cases {
        assert!((interior_area(&checked_rings(&rings)) - area).abs() < 1e-12, "{rings:?}");
    }
}

#[test]
fn edges_that_close_no_ring_change_no_interior() {
    let mut outline = Outline::of_rings(&[vec![[0.0, 0.0], [8.0, 0.0], [8.0, 8.0], [0.0, 8.0]]]);
    outline.points.extend([[5.0, 1.0], [7.0, 4.0], [12.0, 3.0], [11.0, 9.0], [-3.0, 4.0]]);
    outline.edges.extend([[4, 5], [0, 2], [1, 5], [6, 7], [7, 2], [8, 3]]);
    assert_eq!(interior_area(&checked(&outline)), 64.0);
}

#[test]
fn bad_input_is_named() {
    let Outline { mut points, mut edges } = outlines::jagged(9000);
    let len = edges.len();
    // Across two rings, from the left of one to the right of the next.
    edges.extend([[126, 151], [26, 51]]);
    let first = oracle::crossings(&points, &[&edges[100..200], &edges[len..=len]].concat())[0].1;
    let error = ConstrainedDelaunay::new(&points, &edges).unwrap_err();
    assert!(matches!(error, Error::Crossing { earlier, .. } if earlier == 100 + first), "{error}");
    assert!(error.to_string().starts_with(&format!("edges {} and {len} cross", 100 + first)));
    assert_eq!(error.index(), Some(len));
    let builder = ConstrainedDelaunay::builder().leave_out_crossings(true);
    let mesh = builder.build(&points, &edges).unwrap();
    assert!(mesh.left_out().eq([len, len + 1]));
    oracle::check_constrained(&points, &edges, &mesh);

    (edges[7][1], edges[4400][0]) = (9000, usize::MAX);
    let error = builder.build(&points, &edges).unwrap_err();
    assert!(matches!(error, Error::NoSuchPoint { index: 7, point: 9000, .. }), "{error}");
    assert_eq!(builder.build(&points[..0], &[[0, 0]]).unwrap_err().index(), Some(0));

    points[8000][1] = f64::NAN;
    let rings: Vec<_> = points.chunks(50).collect();
    for result in [builder.build(&points, &[]), builder.build_rings(&rings)] {
        assert!(matches!(result, Err(Error::NotANumber { index: 8000, .. })));
    }
}

/// Around the middle of a pinwheel, a walk that takes any side towards its goal goes in circles.
#[test]
fn location_ends_in_a_pinwheel() {
    for (blades, twist) in [(6, 0.14), (6, -0.14), (100, 0.2), (100, -0.2)] {
        let polar = |radius: f64, turns: f64| {
            let (sin, cos) = (turns * std::f64::consts::TAU).sin_cos();
            [radius * cos, radius * sin]
        };
        let mut outline = Outline::default();
        for blade in 0..blades {
            let (turns, next) = (blade as f64 / blades as f64, 2 * ((blade + 1) % blades));
            outline.points.extend([polar(1.0, turns), polar(9.0, turns + twist)]);
            outline.edges.extend([[2 * blade, 2 * blade + 1], [2 * blade, next]]);
        }
        let (mesh, mut random) = (checked(&outline), Random::new(1));
        let field = |[x, y]: Xy| 2.0 * x - 3.0 * y + 1.0;
        for _ in 0..300 {
            let point = polar(10.0 * random.unit().powi(3), random.unit());
            oracle::check_location(&mesh, point);
            let value = mesh.interpolate(&point, |index| field(outline.points[index]));
            assert_eq!(value.is_some(), mesh.locate(&point).is_some());
            assert!(value.is_none_or(|value| (value - field(point)).abs() < 1e-9));
        }
        assert_eq!(mesh.locate(&[f64::NAN, 0.0]), None);
    }
}

#[test]
#[ignore = "needs WRITELIGHT_DATA"]
fn public_data() {
    let read = |file: String| outlines::public(&file).expect("WRITELIGHT_DATA is set");
    let rig = Rig::default();
    let earcut = ["building", "dude", "hilbert", "hole-touching-outer", "hourglass", "steiner"];
    for name in earcut.into_iter().chain(["collinear-diagonal"]) {
        let rings = read(format!("earcut/{name}"));
        let Outline { points, edges } = Outline::of_rings(&rings);
        let mesh = oracle::checked_with_crossings(&points, &edges, 1, rig.sequential());
        assert!(mesh.left_out().len() > 0 || interior_area(&checked_rings(&rings)) > 0.0, "{name}");
    }
    for name in ["diamond", "intersect", "strain", "symmetry1", "test3", "thrupoint1"] {
        let [points, ends] = &read(format!("delaunaytests/{name}"))[..] else { panic!("{name}") };
        let edges: Vec<_> = ends.iter().map(|ends| ends.map(|end| end as usize)).collect();
        let mesh = oracle::checked_with_crossings(points, &edges, 1, rig.sequential());
        assert_eq!(mesh.left_out().len(), usize::from(name == "intersect"));
    }
    for name in ["ne_110m_land", "ne_50m_lakes"] {
        assert!(checked_rings(&read(format!("natural-earth/{name}"))).len() > 5000);
    }
    let Outline { points, edges } =
        Outline::of_rings(&read("natural-earth/ne_110m_admin_0_countries".into()));
    let mesh = ConstrainedDelaunay::builder().leave_out_crossings(true).build(&points, &edges);
    oracle::check_constrained(&points, &edges, mesh.as_ref().unwrap());
    let Err(Error::Crossing { index, earlier, .. }) = ConstrainedDelaunay::new(&points, &edges)
    else {
        panic!("two borders cross");
    };
    assert_eq!(oracle::crossings(&points, &[edges[earlier], edges[index]]), [(1, 0)]);
    // Two countries have each of the two borders.
    assert!(mesh.unwrap().left_out().eq([index, 8798]));
}
