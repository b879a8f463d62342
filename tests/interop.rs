//! Other crates' points go in as they are: `cargo test --all-features --test interop`.
#![cfg(all(feature = "geo-types", feature = "glam", feature = "mint", feature = "nalgebra"))]

use writelight::{ConstrainedDelaunay, Delaunay, KdTree, Point};

#[test]
fn coordinates_come_in_order() {
    assert_eq!(glam::Vec3A::new(1.0, 2.0, 3.0).coordinates(), [1.0, 2.0, 3.0]);
    assert_eq!(glam::I64Vec4::new(1, 2, 3, 4).coordinates(), [1, 2, 3, 4]);
    assert_eq!(mint::Point3 { x: 1u8, y: 2, z: 3 }.coordinates(), [1, 2, 3]);
    assert_eq!(nalgebra::Vector5::new(1, 2, 3, 4, 5).coordinates(), [1, 2, 3, 4, 5]);
    assert_eq!(geo_types::Coord { x: 1.0, y: 2.0 }.coordinates(), [1.0, 2.0]);
}

#[test]
fn one_crates_points_query_anothers() {
    let corners = [(0.0, 0.0), (4.0, 0.0), (0.0, 3.0)].map(geo_types::Point::from);
    let tree = KdTree::new(&corners).unwrap();
    assert_eq!(tree.nearest(&glam::DVec2::new(3.0, 1.0)).unwrap().id, 1);
    assert_eq!(tree.nearest(&nalgebra::Point2::new(0.0, 2.0)).unwrap().id, 2);
    assert_eq!(Delaunay::new(&corners).unwrap().locate(&mint::Point2 { x: 1.0, y: 1.0 }), Some(0));
}

#[test]
fn polygons_are_rings() {
    use geo_types::{LineString, MultiPolygon, Polygon};
    let square = |at: i32, side: i32| {
        LineString::from(vec![(at, at), (at + side, at), (at + side, at + side), (at, at + side)])
    };
    let frame = Polygon::new(square(0, 9), vec![square(2, 5)]);
    assert_eq!(ConstrainedDelaunay::from_rings(&frame).unwrap().interior().count(), 8);
    let with_island = MultiPolygon(vec![frame, Polygon::new(square(4, 1), Vec::new())]);
    let mesh = ConstrainedDelaunay::from_rings(&with_island).unwrap();
    assert_eq!((mesh.interior().count(), mesh.get(10)), (10, Some([4.0, 4.0])));
    assert!(mesh.duplicates().eq([(4, 0), (9, 5), (14, 10)]));
}
