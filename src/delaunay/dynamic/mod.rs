//! A Delaunay triangulation whose points come, go and move.

mod bulk;
mod copies;
mod finger;
#[cfg(feature = "serde")]
mod form;
mod hierarchy;
mod insertion;
mod level;
mod line;
mod query;
mod removal;
mod sites;

use core::fmt;
use core::iter::FusedIterator;

use self::sites::Sites;
use super::builder::MAX_POINTS;
use crate::backend::alone::Alone;
use crate::geometry::predicates::admit;
use crate::parts::store::Store;
use crate::{Array, Backend, Context, Error, Handle, Point};

/// A Delaunay triangulation that owns its points, and stays exact as they come, go and move.
///
/// Its triangles are always those of a fresh [`Delaunay`](crate::Delaunay) of the points that
/// [`iter`](Self::iter) lists, and it takes the same [coordinates](crate::Delaunay#coordinates).
/// Points that coincide each have a handle. The oldest is the vertex, and when it goes the next
/// takes over. Memory follows the number of points, of which there may be up to 2^29 − 1. A single
/// update stays on the calling thread.
///
/// An update writes O(1) words for each triangle that it changes, amortised. In random order that
/// is O(1) expected, and so are the changes of a sliding window over random points. Random points
/// that come sorted change O(log n), but a grid that comes row by row changes O(√n), and points
/// along a curve up to O(n): give those to [`insert_all`](Self::insert_all).
///
/// If a point's `coordinates`, `clone` or `drop` panics, the triangulation stays sound and keeps
/// its other points. If a back end panics during an update, so does every later update and query of
/// the mesh until [`clear`](Self::clear). [`iter`](Self::iter) still lists the points.
///
/// ```
/// use writelight::DynamicDelaunay;
///
/// let mut mesh = DynamicDelaunay::new();
/// mesh.insert_all(&[[0.0, 0.0], [4.0, 0.0], [0.0, 4.0]])?;
/// let inner = mesh.insert([1.0, 1.0])?;
/// assert_eq!(mesh.triangles().len(), 3);
///
/// mesh.move_to(inner, [5.0, 5.0])?;
/// assert_eq!((mesh.triangles().len(), mesh.nearest_vertex(&[9, 9])), (2, Some(inner)));
/// assert_eq!(mesh.remove(inner), Some([5.0, 5.0]));
/// # Ok::<(), writelight::Error>(())
/// ```
#[derive(Clone)]
pub struct DynamicDelaunay<P = [f64; 2], C: Backend = Context> {
    store: Store<P, C>,
    /// The vertex of each slot.
    homes: Array<u32, C>,
    sites: Sites<C>,
    /// The removals to let pass before asking again for memory that was refused.
    patience: usize,
    /// Whether an update has begun and not ended. The next would trust a mesh that is half made.
    is_torn: bool,
}

/// Sets item `index`, which may be the next, if there is room for that.
#[inline]
fn put<T, C: Backend>(array: &mut Array<T, C>, index: u32, value: T) {
    if (index as usize) < array.len() {
        array.set(index as usize, value);
    } else {
        array.push(value).expect("there is room");
    }
}

impl<P: Point<2> + Send + Sync> DynamicDelaunay<P> {
    /// An empty triangulation. It allocates nothing.
    pub fn new() -> Self {
        Self::new_in(Context::default())
    }
}

impl<P: Point<2> + Send + Sync, C: Backend> DynamicDelaunay<P, C> {
    /// An empty triangulation on the given back ends.
    pub fn new_in(context: C) -> Self {
        let (store, homes, sites) = (Store::new(context), Array::new(context), Sites::new(context));
        Self { store, homes, sites, patience: 0, is_torn: false }
    }

    /// Adds a point, in O(log n) expected reads and O(1) for each triangle that changes.
    ///
    /// # Errors
    /// Those of [`Delaunay::new`](crate::Delaunay::new). The triangulation is unchanged.
    pub fn insert(&mut self, point: P) -> Result<Handle, Error> {
        let xy = admit(&point, 0)?;
        Error::check_len(self.len() + 1, MAX_POINTS)?;
        self.update(|mesh| mesh.homes.reserve(1))?;
        let slot = self.store.push(point)?;
        let attach = |mesh: &mut Self| {
            let handle = mesh.store.handle(slot);
            mesh.homes.push(mesh.sites.attach(handle, xy)?).map(|()| handle)
        };
        self.update(attach).inspect_err(|_| self.store.truncate(slot as usize))
    }

    /// Takes out the point of `handle`; `None` if the handle is stale. For a vertex with d
    /// neighbours it makes O(d log d) reads, beside O(log n) expected and amortised.
    pub fn remove(&mut self, handle: Handle) -> Option<P> {
        let (slot, _) = self.store.find(handle)?;
        self.update(|mesh| {
            mesh.sites.detach(handle, *mesh.homes.get(slot as usize));
            let (point, _alone) = (mesh.store.take(slot), Alone::begin());
            mesh.tidy(1);
            point
        })
    }

    /// Replaces the point of `handle`, which keeps its age, and returns the old one; `None` if the
    /// handle is stale. It costs an insertion and a removal, less the search if moves are short.
    ///
    /// # Errors
    /// As [`insert`](Self::insert).
    ///
    /// ```
    /// let mut mesh = writelight::DynamicDelaunay::new();
    /// let (older, newer) = (mesh.insert([0, 0])?, mesh.insert([3, 3])?);
    /// assert_eq!(mesh.move_to(older, [3, 3])?, Some([0, 0]));
    /// assert_eq!(mesh.original(newer), Some(older));
    /// # Ok::<(), writelight::Error>(())
    /// ```
    pub fn move_to(&mut self, handle: Handle, point: P) -> Result<Option<P>, Error> {
        let xy = admit(&point, 0)?;
        let Some((slot, _)) = self.store.find(handle) else { return Ok(None) };
        self.update(|mesh| {
            let old = *mesh.homes.get(slot as usize);
            mesh.sites.shift(handle, old, xy).map(|new| mesh.homes.set(slot as usize, new))
        })?;
        Ok(self.update(|mesh| mesh.store.replace(slot, point)))
    }

    /// Drops every point and frees the memory. Old handles stay stale.
    pub fn clear(&mut self) {
        // In one step, so that no panic leaves points without their vertices.
        *self = Self { store: self.store.emptied(), ..Self::new_in(self.store.context()) };
    }

    /// The number of points, duplicates included.
    pub fn len(&self) -> usize {
        self.store.len()
    }

    /// Whether there are no points.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The point of `handle`, unless it has been removed. O(log n) reads, and mostly O(1).
    pub fn get(&self, handle: Handle) -> Option<&P> {
        self.store.find(handle).map(|(_, point)| point)
    }

    /// The points with their handles, oldest first.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (Handle, &P)> + FusedIterator {
        self.store.iter()
    }

    /// Runs `change`, which calls no method of a point.
    #[inline]
    fn update<R>(&mut self, change: impl FnOnce(&mut Self) -> R) -> R {
        self.assert_whole();
        self.is_torn = true;
        let result = change(self);
        self.is_torn = false;
        result
    }
}

impl<P, C: Backend> DynamicDelaunay<P, C> {
    fn assert_whole(&self) {
        assert!(!self.is_torn, "a back end panicked during an earlier update");
    }
}

impl<P: Point<2> + Send + Sync> Default for DynamicDelaunay<P> {
    fn default() -> Self {
        Self::new()
    }
}

impl<P: fmt::Debug, C: Backend> fmt::Debug for DynamicDelaunay<P, C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self.store.iter()).finish()
    }
}
