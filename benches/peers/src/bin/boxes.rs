//! The box tree beside obvhs's compressed wide hierarchy, on a fifth of `--n` triangles and rays.
//!
//! Both ask obvhs's triangle test. obvhs has the triangles in its own order, as its examples do,
//! which is not timed; `BoxTree` finds them by their ids.

use std::cell::LazyCell;
use std::time::Duration;

use obvhs::BvhBuildParams;
use obvhs::cwbvh::builder::build_cwbvh_from_tris;
use obvhs::ray::{Ray as TheirRay, RayHit as TheirHit};
use obvhs::triangle::Triangle;
use peers::random::Random;
use peers::workloads::{self, Shape};
use peers::{Suite, entry};
use writelight::{BoundingBox, BoxStrategy, BoxTree, Ray};

type Corner = [f32; 3];

struct Face(Triangle);

impl BoundingBox<3> for Face {
    type Scalar = f32;

    fn corners(&self) -> (Corner, Corner) {
        let Triangle { v0, v1, v2 } = self.0;
        (v0.min(v1).min(v2).into(), v0.max(v1).max(v2).into())
    }
}

fn triangle([v0, v1, v2]: [Corner; 3]) -> Triangle {
    Triangle { v0: v0.into(), v1: v1.into(), v2: v2.into() }
}

/// Triangles whose corners are within `reach` of points of this shape.
fn soup(n: usize, shape: Shape, reach: impl Fn(usize) -> f64) -> Vec<Triangle> {
    let mut random = Random::new(3);
    let around = |(at, centre): (usize, [f64; 3])| {
        let mut near = |x: f64| (x + reach(at) * (2.0 * random.unit() - 1.0)) as f32;
        triangle([(); 3].map(|()| centre.map(&mut near)))
    };
    workloads::points(n, shape, 1).into_iter().enumerate().map(around).collect()
}

/// Rolling hills over the unit square, row by row.
fn terrain(n: usize) -> Vec<Triangle> {
    let side = (n / 2).isqrt().max(1);
    let vertex = |column: usize, row: usize| {
        let [x, y] = [column, row].map(|at| at as f32 / side as f32);
        [x, y, 0.5 + 0.1 * (9.0 * x).sin() * (7.0 * y).cos() + 0.02 * (40.0 * (x + y)).sin()]
    };
    let square = |at: usize| {
        let [a, b, c, d] = [0, 1, 2, 3].map(|k| vertex(at % side + k % 2, at / side + k / 2));
        [triangle([a, b, c]), triangle([b, d, c])]
    };
    (0..side * side).flat_map(square).collect()
}

/// From one uniform point through another, which it reaches at the parameter 1.
fn rays(n: usize) -> Vec<[Corner; 2]> {
    let mut random = Random::new(2);
    let mut point = || [(); 3].map(|()| random.unit() as f32);
    let aim = |from: Corner, to: Corner| [from, [0, 1, 2].map(|axis| to[axis] - from[axis])];
    (0..n).map(|_| aim(point(), point())).collect()
}

fn compare(suite: &Suite, scene: &str, make: impl Fn(usize) -> Vec<Triangle>) {
    let [build, first, any] =
        ["build", "first hit", "any hit"].map(|job| format!("box {job}/{scene}"));
    if ![&build, &first, &any].iter().any(|name| suite.wants(name)) {
        return;
    }
    let (triangles, rays) = (make(suite.n / 5), rays(suite.n / 5));
    let faces: Vec<Face> = triangles.iter().copied().map(Face).collect();
    let ours = || BoxTree::new(&faces).unwrap();
    let paper = || BoxTree::builder().strategy(BoxStrategy::Planes).build(&faces).unwrap();
    let theirs = || {
        build_cwbvh_from_tris(&triangles, BvhBuildParams::medium_build(), &mut Duration::default())
    };
    let entries = [
        entry("writelight", || (), |()| ours()),
        entry("obvhs", || (), |()| theirs()),
        entry("the paper's planes", || (), |()| paper()),
    ];
    suite.contest(&build, faces.len(), &entries);

    let (ours, paper) = (LazyCell::new(ours), LazyCell::new(paper));
    let theirs = LazyCell::new(|| {
        let tree = theirs();
        let ordered: Vec<_> =
            tree.primitive_indices.iter().map(|&id| triangles[id as usize]).collect();
        (tree, ordered)
    });
    // A shadow ray ends at its second point.
    for (contest, is_shadow) in [(&first, false), (&any, true)] {
        let limit = if is_shadow { 1.0 } else { f32::INFINITY };
        let their_ray =
            |[from, along]: [Corner; 2]| TheirRay::new(from.into(), along.into(), 0.0, limit);
        let cast = |tree: &BoxTree<f32, 3>| {
            let hits = |&&[from, along]: &&[Corner; 2]| {
                let (ray, other) =
                    (Ray::new(&from, &along).up_to(limit.into()), their_ray([from, along]));
                let test = |id: usize| Some(faces[id].0.intersect(&other).into());
                if is_shadow {
                    tree.any_hit(&ray, test)
                } else {
                    tree.first_hit(&ray, test).is_some()
                }
            };
            rays.iter().filter(hits).count()
        };
        let their_cast = |(tree, ordered): &(obvhs::cwbvh::CwBvh, Vec<Triangle>)| {
            let test = |ray: &TheirRay, at: usize| ordered[at].intersect(ray);
            let hits = |&&ray: &&[Corner; 2]| match is_shadow {
                true => !tree.ray_traverse_miss(their_ray(ray), test),
                false => tree.ray_traverse(their_ray(ray), &mut TheirHit::none(), test),
            };
            rays.iter().filter(hits).count()
        };
        let entries = [
            entry("writelight", || &*ours, cast),
            entry("obvhs", || &*theirs, their_cast),
            entry("the paper's planes", || &*paper, cast),
        ];
        suite.contest(contest, rays.len(), &entries);
        if suite.wants(contest) {
            // obvhs rounds either way, so it may lose a ray that grazes a box.
            assert!(cast(&ours).abs_diff(their_cast(&theirs)) <= rays.len() / 10_000);
        }
    }
}

fn main() {
    let suite = Suite::from_args();
    compare(&suite, "soup", |n| soup(n, Shape::Uniform, |_| 0.01));
    compare(&suite, "terrain", terrain);
    compare(&suite, "clusters", |n| soup(n, Shape::Clustered, |_| 0.001));
    compare(&suite, "mixed sizes", |n| {
        soup(n, Shape::Uniform, |at| if at % 1000 == 0 { 0.2 } else { 0.002 })
    });
}
