//! The changing trees behind one trait and over one type of point, so that each is compiled once.

use std::cell::Cell;

use writelight::{
    Backend, DynamicKdTree, DynamicKdTreeBuilder, Error, Handle, KdBalance, KdForest, KdSplit,
    Neighbor, Point,
};

use crate::oracle::Queries;

thread_local! {
    /// How many more calls of a [`Spot`]'s methods succeed on this thread before one panics.
    pub static FUSE: Cell<u64> = const { Cell::new(u64::MAX) };
}

fn burn() {
    if FUSE.replace(FUSE.get().wrapping_sub(1)) == 0 {
        // Not `panic!`, whose message would be printed.
        std::panic::resume_unwind(Box::new(()));
    }
}

/// A point whose `coordinates`, `clone` and `drop` burn the [`FUSE`].
#[derive(Debug, PartialEq)]
pub struct Spot(pub [f64; 3]);

impl Point<3> for Spot {
    type Scalar = f64;

    fn coordinates(&self) -> [f64; 3] {
        burn();
        self.0
    }
}

impl Clone for Spot {
    fn clone(&self) -> Self {
        Self(self.coordinates())
    }
}

impl Drop for Spot {
    fn drop(&mut self) {
        burn();
    }
}

pub fn spots(points: &[[f64; 3]]) -> Vec<Spot> {
    points.iter().copied().map(Spot).collect()
}

/// The live points, oldest first.
pub type Listed = Vec<(Handle, [f64; 3])>;

pub type Lists = Result<Vec<Vec<Neighbor<Handle>>>, Error>;

pub trait Changing<'a>: Queries<Handle, f64, 3> + Send {
    fn insert(&mut self, point: [f64; 3]) -> Result<Handle, Error>;
    fn insert_all(&mut self, points: &[Spot]) -> Result<Vec<Handle>, Error>;
    fn remove(&mut self, handle: Handle) -> Option<[f64; 3]>;
    fn remove_all(&mut self, handles: &[Handle]) -> usize;
    fn clear(&mut self);
    fn get(&self, handle: Handle) -> Option<[f64; 3]>;
    fn listed(&self) -> Listed;
    fn height(&self) -> usize;
    fn duplicate(&self) -> Tree<'a>;
    fn nearest_k_batch(&self, queries: &[[f64; 3]], k: usize) -> Lists;
    fn within_batch(&self, queries: &[[f64; 3]], radius: f64) -> Lists;
}

pub type Tree<'a> = Box<dyn Changing<'a> + 'a>;

macro_rules! changing {
    ($($tree:ident),*) => {$(
        impl<'a, C: Backend + 'a> Changing<'a> for $tree<Spot, 3, C> {
            fn insert(&mut self, point: [f64; 3]) -> Result<Handle, Error> {
                self.insert(Spot(point))
            }

            fn insert_all(&mut self, points: &[Spot]) -> Result<Vec<Handle>, Error> {
                self.insert_all(points)
            }

            fn remove(&mut self, handle: Handle) -> Option<[f64; 3]> {
                self.remove(handle).map(|spot| spot.0)
            }

            fn remove_all(&mut self, handles: &[Handle]) -> usize {
                self.remove_all(handles)
            }

            fn clear(&mut self) {
                self.clear();
            }

            fn get(&self, handle: Handle) -> Option<[f64; 3]> {
                self.get(handle).map(|spot| spot.0)
            }

            fn listed(&self) -> Listed {
                self.iter().map(|(handle, spot)| (handle, spot.0)).collect()
            }

            fn height(&self) -> usize {
                self.height()
            }

            fn duplicate(&self) -> Tree<'a> {
                Box::new(self.clone())
            }

            fn nearest_k_batch(&self, queries: &[[f64; 3]], k: usize) -> Lists {
                self.nearest_k_batch(queries, k)
            }

            fn within_batch(&self, queries: &[[f64; 3]], radius: f64) -> Lists {
                self.within_batch(queries, radius)
            }
        }
    )*};
}

changing!(DynamicKdTree, KdForest);

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Loose,
    Tight,
    Forest,
}

pub fn tight() -> DynamicKdTreeBuilder {
    DynamicKdTree::builder().balance(KdBalance::Tight).split(KdSplit::Cycling)
}

impl Kind {
    pub const ALL: [Self; 3] = [Self::Loose, Self::Tight, Self::Forest];

    pub fn empty<'a>(self, context: impl Backend + 'a) -> Tree<'a> {
        match self {
            Self::Loose => Box::new(DynamicKdTree::new_in(context)),
            Self::Tight => Box::new(tight().build_in(context)),
            Self::Forest => Box::new(KdForest::new_in(context)),
        }
    }
}
