//! Triangles, edges, neighbours, the hull and duplicates.

use core::iter::{FusedIterator, successors};

use crate::Backend;
use crate::delaunay::Delaunay;
use crate::delaunay::mesh::{HalfEdges, NONE, previous};

impl<C: Backend> Delaunay<C> {
    /// The triangles, each as three input indices, counter-clockwise. O(1) reads for each.
    ///
    /// ```
    /// use writelight::Delaunay;
    ///
    /// let mesh = Delaunay::new(&[[0, 0], [0, 1], [1, 0]])?;
    /// let corners = mesh.triangles().next().unwrap();
    /// assert!([[0, 2, 1], [2, 1, 0], [1, 0, 2]].contains(&corners));
    /// assert_eq!(mesh.triangle(0), Some(corners));
    /// # Ok::<(), writelight::Error>(())
    /// ```
    pub fn triangles(&self) -> impl ExactSizeIterator<Item = [usize; 3]> + FusedIterator + Clone {
        (0..self.mesh.len() / 3).map(|triangle| self.corners(triangle))
    }

    /// The triangle at position `triangle` of [`triangles`](Self::triangles), in O(1) reads.
    pub fn triangle(&self, triangle: usize) -> Option<[usize; 3]> {
        (triangle < self.mesh.len() as usize / 3).then(|| self.corners(triangle as u32))
    }

    /// For each half-edge, its twin in the adjacent triangle, or `None` on the hull. O(1) reads
    /// for each.
    ///
    /// Half-edge `e` belongs to triangle `e / 3` and starts at its corner `e % 3`. This is the
    /// flat form of delaunator, whose `triangles` is `triangles().flatten()` here.
    ///
    /// ```
    /// use writelight::Delaunay;
    ///
    /// let mesh = Delaunay::new(&[[0, 0], [3, 1], [6, 0], [3, -1]])?;
    /// let starts: Vec<usize> = mesh.triangles().flatten().collect();
    /// let edge = mesh.half_edges().flatten().next().unwrap();
    /// let mut diagonal = [starts[edge], starts[mesh.twin(edge).unwrap()]];
    /// diagonal.sort();
    /// assert_eq!(diagonal, [1, 3]);
    /// # Ok::<(), writelight::Error>(())
    /// ```
    pub fn half_edges(
        &self,
    ) -> impl ExactSizeIterator<Item = Option<usize>> + FusedIterator + Clone {
        (0..self.mesh.len() as usize).map(|edge| self.twin(edge))
    }

    /// The entry at position `half_edge` of [`half_edges`](Self::half_edges), in one read. It is
    /// `None` also if there is no such half-edge.
    pub fn twin(&self, half_edge: usize) -> Option<usize> {
        let twin = (half_edge < self.mesh.len() as usize).then(|| self.mesh.twin(half_edge as u32));
        twin.filter(|&twin| twin != NONE).map(|twin| twin as usize)
    }

    /// Every edge once, as the input indices of its ends. O(1) reads for each, amortised.
    ///
    /// ```
    /// use writelight::Delaunay;
    ///
    /// assert!(Delaunay::new(&[[0, 0], [2, 2], [1, 1]])?.edges().eq([[0, 2], [2, 1]]));
    /// # Ok::<(), writelight::Error>(())
    /// ```
    pub fn edges(&self) -> impl FusedIterator<Item = [usize; 2]> + Clone {
        // `NONE` is above every half-edge, so this keeps those on the hull too.
        let once = (0..self.mesh.len()).filter(|&edge| edge < self.mesh.twin(edge));
        let of_triangles = once.map(|edge| [self.mesh.origin(edge), self.mesh.target(edge)]);
        let of_line = (1..self.line.len()).map(|at| [*self.line.get(at - 1), *self.line.get(at)]);
        of_triangles.chain(of_line).map(|ends| ends.map(|vertex| self.order.id(vertex)))
    }

    /// The points that share an edge with point `index`, counter-clockwise around it. O(1) reads
    /// for each, after O(log n) if the points are collinear.
    ///
    /// A duplicate has its original's neighbours, and an index out of bounds has none. Those of a
    /// point on the hull begin with its successor there and end with its predecessor.
    ///
    /// ```
    /// use writelight::Delaunay;
    ///
    /// let mesh = Delaunay::new(&[[0, 0], [4, 0], [0, 4], [1, 1]])?;
    /// assert!(mesh.neighbors(0).eq([1, 3, 2]));
    /// # Ok::<(), writelight::Error>(())
    /// ```
    pub fn neighbors(&self, index: usize) -> impl FusedIterator<Item = usize> + Clone {
        let vertices = self.vertex(index).into_iter().flat_map(|vertex| self.around(vertex));
        vertices.map(|vertex| self.order.id(vertex))
    }

    /// The points on the boundary, counter-clockwise from the lexicographically least, with those
    /// that lie within a side. Collinear points come once each, in order. O(1) reads for each.
    ///
    /// For the corners alone, [`convex_hull`](crate::convex_hull) is much cheaper.
    ///
    /// ```
    /// use writelight::Delaunay;
    ///
    /// assert!(Delaunay::new(&[[2, 0], [0, 2], [0, 0], [1, 1]])?.hull().eq([2, 0, 3, 1]));
    /// # Ok::<(), writelight::Error>(())
    /// ```
    pub fn hull(&self) -> impl ExactSizeIterator<Item = usize> + FusedIterator + Clone {
        // By Euler's formula.
        let len = match self.mesh.len() as usize / 3 {
            0 => self.line.len(),
            triangles => 2 * self.order.distinct - 2 - triangles,
        };
        let mut vertex = self.order.least;
        (0..len).map(move |at| {
            if at > 0 {
                vertex = match self.line.is_empty() {
                    true => self.mesh.target(*self.links.get(vertex as usize)),
                    false => *self.line.get(at),
                };
            }
            self.order.id(vertex)
        })
    }

    /// Each point that coincides with an earlier one, in order, paired with the earliest such.
    /// O(n) reads in all, and none if there is no duplicate.
    ///
    /// ```
    /// use writelight::Delaunay;
    ///
    /// let mesh = Delaunay::new(&[[0.0, 1.0], [2.0, 2.0], [-0.0, 1.0]])?;
    /// assert!(mesh.duplicates().eq([(2, 0)]));
    /// assert_eq!([mesh.original(1), mesh.original(2)], [Some(1), Some(0)]);
    /// # Ok::<(), writelight::Error>(())
    /// ```
    pub fn duplicates(&self) -> impl FusedIterator<Item = (usize, usize)> + Clone {
        let pairs = (0..self.len()).filter_map(|index| Some((index, self.original(index)?)));
        pairs.filter(|(index, original)| index != original).take(self.len() - self.order.distinct)
    }

    /// The lowest index of a point that coincides with point `index`, which is the index that the
    /// triangles use. O(1) reads. It is `None` if `index` is out of bounds.
    pub fn original(&self, index: usize) -> Option<usize> {
        self.vertex(index).map(|vertex| self.order.id(vertex))
    }

    #[inline]
    fn corners(&self, triangle: u32) -> [usize; 3] {
        self.mesh.corners(triangle).map(|vertex| self.order.id(vertex))
    }

    /// The vertex that stands for point `index` in the mesh.
    pub(in crate::delaunay) fn vertex(&self, index: usize) -> Option<u32> {
        let vertex = self.order.vertex(index)?;
        Some(if self.order.is_duplicate(vertex) {
            *self.links.get(vertex as usize)
        } else {
            vertex
        })
    }

    /// The neighbours of `vertex`, counter-clockwise.
    pub(super) fn around(&self, vertex: u32) -> impl FusedIterator<Item = u32> + Clone {
        let (mut start, mut last) = (None, None);
        let mut on_line = [None; 2];
        if self.line.is_empty() {
            start = Some(*self.links.get(vertex as usize));
        } else {
            let (line, point) = (self.line.as_slice(), self.order.point(vertex));
            let at = line.partition_point(|&other| self.order.point(other) < point);
            on_line =
                [at + 1, at.wrapping_sub(1)].map(|at| (at < line.len()).then(|| *line.get(at)));
        }
        // Each half-edge out of the vertex gives its target. Past the last one of a vertex on the
        // hull, its triangle's third corner remains.
        let turn = move |&edge: &u32| {
            (edge != NONE)
                .then(|| self.mesh.twin(previous(edge)))
                .filter(|&edge| Some(edge) != start)
        };
        let of_triangles = successors(start, turn).filter_map(move |edge| match edge {
            NONE => last.map(|last| self.mesh.apex(last)),
            _ => Some(self.mesh.target(*last.insert(edge))),
        });
        of_triangles.chain(on_line.into_iter().flatten())
    }
}
