//! The whole Voronoi diagram: that it tiles the box, and that its cells are the right ones.

use writelight::Delaunay;

use crate::common::{self, Rig};
use crate::oracle::Xy;
use crate::{inputs, tiling};

/// The box from the coordinates of one rank to those of another, if it has area.
fn between_ranks(points: &[Xy], ranks: [usize; 2]) -> Option<[Xy; 2]> {
    let [low, high] = ranks.map(|rank| {
        [0, 1].map(|axis| {
            let mut values: Vec<f64> = points.iter().map(|point| point[axis] + 0.0).collect();
            *values.select_nth_unstable_by(rank, f64::total_cmp).1
        })
    });
    (low[0] < high[0] && low[1] < high[1]).then_some([low, high])
}

fn size([x, y]: Xy) -> f64 {
    x.abs().max(y.abs())
}

/// Whether `point` is noticeably nearer to `other` than to `site`.
fn trespasses(point: Xy, site: Xy, other: Xy) -> bool {
    let offset = [0, 1].map(|axis| point[axis] / 4.0 - site[axis].midpoint(other[axis]) / 4.0);
    let scale = if size(site).max(size(other)) > 1e307 { 0.5 } else { 1.0 };
    let normal = [0, 1].map(|axis| other[axis] * scale - site[axis] * scale);
    let excess = offset[0] * (normal[0] / size(normal)) + offset[1] * (normal[1] / size(normal));
    excess > 1e-9 * size(offset) + 1e-14 * size(point) + 1e-321
}

/// Checks the tiling; that no cell reaches noticeably into another, so that none can fall short;
/// and that a site keeps its cell unless that is ulps wide. Returns how many are dented.
fn check(name: &str, points: &[Xy], [low, high]: [Xy; 2]) -> usize {
    println!("{name}, {} points in {low:?} to {high:?}", points.len());
    let mesh = Delaunay::new(points).unwrap();
    let (cells, dented) = tiling::check(&mesh, low, high);
    for (index, (cell, &site)) in cells.iter().zip(points).enumerate() {
        for other in mesh.neighbors(index).filter(|&other| !cells[other].is_empty()) {
            let keeps_out = cell.iter().all(|&corner| !trespasses(corner, site, points[other]));
            assert!(keeps_out, "{cell:?} of {site:?}, beside {:?}", points[other]);
        }
        let is_inside = (0..2).all(|axis| low[axis] < site[axis] && site[axis] < high[axis]);
        if cell.is_empty() && is_inside {
            let gap = |other: usize| size([0, 1].map(|axis| points[other][axis] - site[axis]));
            let gap = mesh.neighbors(index).map(gap).fold(f64::MAX, f64::min);
            let alone = mesh.voronoi_cell(index, &low, &high).unwrap();
            let is_thin = alone.iter().all(|&corner| gap <= 1e-13 * size(corner) + 1e-321);
            assert!(is_thin, "{site:?} has lost {alone:?}");
        }
    }
    dented
}

#[test]
fn hard_inputs_tile_the_box() {
    for (name, points) in [1, 2, 3, 13, 64].into_iter().flat_map(inputs::every_kind) {
        let last = points.len() - 1;
        let boxes =
            [[0, last], [last / 4, 3 * last / 4]].map(|ranks| between_ranks(&points, ranks));
        let wide = [1e3, 1e25, f64::MAX].map(|wall| [[-wall; 2], [wall; 2]]);
        let wide = wide.into_iter().filter(|[_, high]| last < 20 || high[0] < f64::MAX);
        boxes.into_iter().flatten().chain(wide).for_each(|walls| _ = check(name, &points, walls));
    }
    assert!(tiling::check(&Delaunay::new::<Xy>(&[]).unwrap(), [0.0; 2], [1.0; 2]).0.is_empty());
}

#[test]
fn nearly_cocircular_sites_have_convex_cells() {
    let grids = ["grid", "grid-tenths", "grid-rotated", "grid-diagonal", "grid-shifted"];
    for name in grids.into_iter().chain(["circle", "wheel", "repeats"]) {
        for (n, shift) in [(100, 0.0), (100, 7.3), (1024, 100.0)] {
            let points: Vec<Xy> =
                inputs::make(name, n).iter().map(|p| p.map(|x| x + shift)).collect();
            let [low, high] = between_ranks(&points, [0, n - 1]).unwrap();
            assert_eq!(check(name, &points, [low.map(|x| x - 2.0), high.map(|x| x + 2.0)]), 0);
        }
    }
}

#[test]
fn in_general_position_the_corners_are_the_exact_ones_rounded() {
    let points = inputs::make("normal", 5000);
    common::for_each_context(|context| {
        let mesh = Delaunay::new_in(&points, context).unwrap();
        let (cells, _) = tiling::check(&mesh, [-1.5, -9.0], [2.0, 0.5]);
        for (index, mut cell) in cells.into_iter().enumerate().step_by(3) {
            let alone = mesh.voronoi_cell(index, &[-1.5, -9.0], &[2.0, 0.5]).unwrap();
            let first = cell.iter().position(|corner| Some(corner) == alone.first());
            cell.rotate_left(first.unwrap_or(0));
            assert_eq!(cell, alone);
        }
    });
}

/// Walls pass through circumcentres and along bisectors. At the least steps, all is ulps apart.
#[test]
fn boxes_on_the_half_steps_of_a_grid() {
    fn property(cells: Vec<(u8, u8)>, low: (u8, u8), size: (u8, u8), step: u8) {
        let steps = [(0.0, 0.5), (0.0, 0.05), (0.0, 5e-324), (0.0, 1e307), (1.5, f64::EPSILON)];
        let ((origin, step), gap) = (steps[usize::from(step % 5)], 1 + step / 5 % 2);
        let place = |x: u8, y: u8| [x, y].map(|i| origin + (f64::from(i) - 4.0) * step);
        let points: Vec<Xy> = cells.iter().map(|(x, y)| place(x % 7 * gap, y % 7 * gap)).collect();
        let (x, y) = (low.0 % 9, low.1 % 9);
        check("grid", &points, [place(x, y), place(x + 1 + size.0 % 6, y + 1 + size.1 % 6)]);
    }
    common::check(500, 16, property as fn(_, _, _, _));
}

/// The sites are all round it and their bisectors run through it, so every corner rounds to a wall.
#[test]
fn a_box_of_a_few_ulps() {
    let mut random = crate::Random::new(1);
    for case in 0..600 {
        let mut site = || {
            let (sin, cos) = (7.0 * random.unit()).sin_cos();
            [1.5 + 0.25 * cos, 1.5 + 0.25 * sin]
        };
        let points: Vec<Xy> = (0..3 + case % 20).map(|_| site()).collect();
        let high = [case % 2, case % 3].map(|ulps| 1.5 + f64::from(1 + ulps) * f64::EPSILON);
        check("ulps", &points, [[1.5; 2], high]);
    }
}

#[test]
fn a_box_without_area_has_empty_cells() {
    let mesh = Delaunay::new(&inputs::make("random", 9)).unwrap();
    for high in [[0.0, 1.0], [-1.0, 1.0], [1.0, f64::NAN]] {
        let diagram = mesh.voronoi(&[0.0; 2], &high).unwrap();
        assert!((0..9).all(|index| diagram.cell(index).len() == 0));
        assert_eq!(format!("{diagram:?}"), "Voronoi { len: 9, corners: 0, .. }");
    }
    let whole = mesh.voronoi(&[f64::NEG_INFINITY; 2], &[f64::INFINITY; 2]).unwrap();
    assert!(whole.corners().contains(&[2f64.powi(200); 2]));
}

#[test]
#[cfg_attr(feature = "brief", ignore = "thorough")]
fn the_work_is_linear_and_parallel() {
    for (name, twins, most) in
        [("random", 0, [200, 20]), ("grid", 0, [200, 20]), ("random", 40, [300, 45])]
    {
        let (mut points, rig) = (inputs::make(name, 40_000), Rig::default());
        // These spoil a few cells.
        points[..twins].copy_from_slice(&inputs::make("twins", twins));
        points[..twins].iter_mut().for_each(|point| *point = point.map(|x| x / 2.0));
        let span = writelight::Span::new(&rig.memory);
        let context = writelight::Context::new(&rig.memory, common::Schedule::Span(&span));
        let mesh = Delaunay::new_in(&points, context).unwrap();
        let ([low, high], before) = (between_ranks(&points, [0, 39_999]).unwrap(), span.span());
        let built = rig.memory.cost();
        mesh.voronoi(&low, &high).unwrap();
        let cost = rig.memory.cost();
        let [reads, writes] = [cost.reads - built.reads, cost.writes - built.writes];
        let parallelism = (reads + writes) / (span.span() - before);
        println!("{name}: {}, {}, {parallelism}", reads / 40_000, writes / 40_000);
        assert!(reads <= most[0] * 40_000 && writes <= most[1] * 40_000, "{name}");
        assert!(parallelism >= 8, "{name}");
    }
}

#[test]
fn every_write_is_reported_and_any_allocation_may_fail() {
    let points: Vec<Xy> = inputs::make("circle", 40).iter().map(|p| p.map(|x| x + 9.0)).collect();
    let cramped = common::Rig::with_small_memory(4096);
    let mesh = Delaunay::new_in(&points, cramped.sequential()).unwrap();
    let expected = mesh.voronoi(&[0, 0], &[20, 20]).unwrap();
    common::assert_all_reported(|context, audit| {
        let _diagram = Delaunay::new_in(&points, context).unwrap().voronoi(&[0, 0], &[20, 20]);
        audit();
    });
    let [large, _] = common::refuse_each_allocation(4096, |context, refusal| {
        let mesh = Delaunay::new_in(&points, context)?;
        let diagram = refusal.during(|| mesh.voronoi(&[0, 0], &[20, 20]))?;
        assert_eq!(diagram.corners(), expected.corners());
        Ok(())
    });
    assert!(large >= 20, "{large}");
}
