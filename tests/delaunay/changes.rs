//! A changing mesh beside a plain list of its points. The fuzz target shares it, and whoever
//! includes this file has `oracle` beside it.

use writelight::{Backend, Delaunay, DynamicDelaunay, Handle};

use super::oracle::{Xy, canonical, checker, turn};

/// A kind of update, a choice among the handles, and one among the points.
pub type Step = (u8, u8, u8);

pub struct Model<C: Backend> {
    pub mesh: DynamicDelaunay<Xy, C>,
    /// Oldest first.
    pub live: Vec<(Handle, Xy)>,
    stale: Vec<Handle>,
}

impl<C: Backend> Model<C> {
    pub fn new(context: C) -> Self {
        Self { mesh: DynamicDelaunay::new_in(context), live: Vec::new(), stale: Vec::new() }
    }

    pub fn insert(&mut self, point: Xy) {
        self.live.push((self.mesh.insert(point).unwrap(), point));
    }

    pub fn insert_all(&mut self, points: &[Xy]) {
        let handles = self.mesh.insert_all(points).unwrap();
        self.live.extend(handles.into_iter().zip(points.iter().copied()));
    }

    pub fn remove(&mut self, at: usize) {
        let (handle, point) = self.live.remove(at);
        assert_eq!(self.mesh.remove(handle), Some(point));
        self.stale.push(handle);
    }

    /// Removes the points whose places `go`, with a stale and a repeated handle among them.
    pub fn remove_all(&mut self, go: impl Fn(usize) -> bool) {
        let places = (0..self.live.len()).filter(|&at| go(at));
        let gone: Vec<Handle> = places.map(|at| self.live[at].0).collect();
        let handles = gone.iter().rev().chain(gone.first()).chain(self.stale.first());
        assert_eq!(self.mesh.remove_all(&handles.copied().collect::<Vec<_>>()), gone.len());
        self.live.retain(|(handle, _)| gone.binary_search(handle).is_err());
        self.stale.extend(gone);
    }

    pub fn move_to(&mut self, at: usize, point: Xy) {
        let (handle, old) = &mut self.live[at];
        assert_eq!(self.mesh.move_to(*handle, point), Ok(Some(std::mem::replace(old, point))));
    }

    /// Takes a step, with points from `pool`, which has some.
    pub fn apply(&mut self, (kind, handle, point): Step, pool: &[Xy]) {
        let (handle, point) = (usize::from(handle), usize::from(point) % pool.len());
        match (kind % 16, handle.checked_rem(self.live.len())) {
            (0..5, Some(at)) => self.remove(at),
            (5..8, Some(at)) => self.move_to(at, pool[point]),
            (8, _) => self.remove_all(|at| (at * 37 + point) % 256 < handle),
            (9, _) if self.live.len() < 64 => self.insert_all(&pool[point..]),
            _ => self.insert(pool[point]),
        }
    }

    /// Panics unless the mesh is sound, and answers as a fresh one does, also at `queries`.
    pub fn check(&mut self, queries: &[Xy]) {
        if let Some(&stale) = self.stale.last() {
            assert!(self.mesh.remove(stale).is_none() && self.mesh.original(stale).is_none());
            assert_eq!(self.mesh.move_to(stale, [0.0; 2]), Ok(None));
            assert!(self.mesh.get(stale).is_none() && self.mesh.neighbors(stale).next().is_none());
        }
        let Self { mesh, live, .. } = &*self;
        assert!(mesh.iter().map(|(handle, &point)| (handle, point)).eq(live.iter().copied()));
        assert!(mesh.len() == live.len() && live.is_sorted_by(|a, b| a.0 < b.0));
        let points: Vec<Xy> = live.iter().map(|entry| entry.1).collect();
        let index = |handle: Handle| live.binary_search_by_key(&handle, |entry| entry.0).unwrap();
        let triangles: Vec<_> = mesh.triangles().map(|corners| corners.map(index)).collect();
        let (found, fresh) =
            (checker::check(&points, &triangles, &[]), Delaunay::new(&points).unwrap());
        let triangles = canonical(triangles.into_iter());
        assert!(triangles == canonical(fresh.triangles()), "the ties are broken otherwise");
        assert!(mesh.hull().map(index).eq(found.hull.iter().copied()), "the hull");

        let is_edge = |[a, b]: [usize; 2]| found.neighbors[a].binary_search(&b).is_ok();
        assert!(mesh.edges().all(|ends| is_edge(ends.map(index))));
        assert_eq!(mesh.edges().count(), fresh.edges().count());
        for (at, &(handle, _)) in live.iter().enumerate() {
            assert_eq!(mesh.original(handle).map(index), Some(found.originals[at]));
            let mut around: Vec<usize> = mesh.neighbors(handle).map(index).collect();
            if !found.hull.contains(&found.originals[at]) {
                let first =
                    around.iter().position(|&other| Some(other) == fresh.neighbors(at).next());
                around.rotate_left(first.unwrap());
            }
            assert!(fresh.neighbors(at).eq(around), "the neighbours of {at}");
        }

        for point in queries {
            assert_eq!(mesh.nearest_vertex(point).map(index), fresh.nearest_vertex(point));
            assert_eq!(mesh.locate(point).is_some(), fresh.locate(point).is_some());
            if let Some(corners) = mesh.locate(point).map(|corners| corners.map(index)) {
                let holds = |at: usize| {
                    turn(points[corners[at]], points[corners[(at + 1) % 3]], *point) >= 0.0
                };
                assert!(
                    (0..3).all(holds) && triangles.contains(&canonical([corners].into_iter())[0])
                );
            }
            let (value, by_handle) = (|at: usize| at as f64, |handle| index(handle) as f64);
            let linear = [mesh.interpolate(point, by_handle), fresh.interpolate(point, value)];
            let smooth = [
                mesh.interpolate_natural(point, by_handle),
                fresh.interpolate_natural(point, value),
            ];
            for [ours, theirs] in [linear, smooth] {
                assert_eq!(ours.is_some(), theirs.is_some());
                // Just outside the hull, either may choose any edge that is within rounding.
                if let (Some(ours), Some(theirs), Some(_)) = (ours, theirs, fresh.locate(point)) {
                    assert!(
                        (ours - theirs).abs() <= 1e-11 * points.len() as f64,
                        "{ours}, {theirs}"
                    );
                }
            }
        }
    }
}
