//! What p-batching asks of a client.

use crate::{Backend, Error, SliceMut};

/// How to divide a region of space, given a random batch of the objects in it.
///
/// The input is a number of objects, known by their ids from 0. A rule should be *linear*, so that
/// a random batch suggests about the same splitter as all the objects would: medians and the
/// surface-area heuristic are.
///
/// ```
/// use writelight::incremental::{PBatched, Side, Split, SplitRule};
/// use writelight::{Backend, Context, Error, SliceMut};
///
/// /// Splits numbers at their mean.
/// struct Mean<'a>(&'a [f64]);
///
/// impl SplitRule for Mean<'_> {
///     type Object = f64;
///     type Region = ();
///     type Splitter = f64;
///
///     fn object(&self, id: usize) -> f64 {
///         self.0[id]
///     }
///
///     fn split<C: Backend>(
///         &self,
///         _: &(),
///         batch: SliceMut<'_, f64, C>,
///     ) -> Result<Option<Split<f64, ()>>, Error> {
///         let mean = batch.as_slice().iter().sum::<f64>() / batch.len() as f64;
///         Ok((batch.len() > 1).then(|| Split::new(mean, (), ())))
///     }
///
///     fn side(&self, mean: &f64, number: &f64) -> Side {
///         if number > mean { Side::Right } else { Side::Left }
///     }
/// }
///
/// let numbers: Vec<f64> = (0..10_000).map(f64::from).collect();
/// let quarters = PBatched::new(16).buckets_in(&Mean(&numbers), 10_000, (), 2, Context::default())?;
/// assert_eq!(quarters.len(), 4);
/// assert!(quarters.ids(0).all(|id| numbers[id] <= *quarters.splitter(1)));
/// # Ok::<(), Error>(())
/// ```
pub trait SplitRule: Sync {
    /// What the rule needs to know of an object: a few words, which batches hold copies of.
    type Object: Copy + Send + Sync;
    /// What the rule needs to know of a node, such as its depth or its box.
    type Region: Copy + Send + Sync;
    /// What an inner node holds.
    type Splitter: Copy + Send + Sync;

    /// Reads an object from the input. Read through a [`Slice`](crate::Slice) to have it counted.
    fn object(&self, id: usize) -> Self::Object;

    /// Chooses a splitter for `region`, or `None` to leave it whole.
    ///
    /// The batch is not empty, and may be reordered. It lies in half of the small memory if it
    /// fits there, else in large memory. Scratch taken from `batch.memory()` lies in the same.
    ///
    /// # Errors
    /// Any error ends the construction, and is passed to its caller.
    #[expect(clippy::type_complexity)]
    fn split<C: Backend>(
        &self,
        region: &Self::Region,
        batch: SliceMut<'_, Self::Object, C>,
    ) -> Result<Option<Split<Self::Splitter, Self::Region>>, Error>;

    /// Where `object` belongs, the same at every call.
    fn side(&self, splitter: &Self::Splitter, object: &Self::Object) -> Side;
}

/// A splitter, with the two regions that it makes. See [`SplitRule`] for an example.
#[derive(Clone, Copy, Debug)]
pub struct Split<S, R> {
    pub(crate) splitter: S,
    pub(crate) regions: [R; 2],
}

impl<S, R> Split<S, R> {
    /// A split into `left` and `right`.
    pub fn new(splitter: S, left: R, right: R) -> Self {
        Self { splitter, regions: [left, right] }
    }
}

/// Where an object lies relative to a splitter. See [`SplitRule`] for an example.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Side {
    /// In the left region.
    Left,
    /// In the right region.
    Right,
    /// In both: it straddles the splitter.
    Both,
}

impl Side {
    #[inline]
    pub(crate) fn right_if(right: bool) -> Self {
        if right { Self::Right } else { Self::Left }
    }
}
