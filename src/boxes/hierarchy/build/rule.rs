//! The top splitters, as a rule for p-batching.

use super::entry::Entry;
use super::split::{Bins, select};
use crate::incremental::{Side, Split, SplitRule};
use crate::{Backend, Error, SliceMut};

/// Halves boxes across the axis along which their centres spread most, so that buckets are even.
pub(super) struct Centres<'a>(pub(super) &'a (dyn Fn(usize) -> Entry + Sync));

/// The first entry on the right.
#[derive(Clone, Copy)]
pub(super) struct Splitter {
    centre: f64,
    index: u32,
    axis: u32,
}

impl SplitRule for Centres<'_> {
    type Object = Entry;
    type Region = ();
    type Splitter = Splitter;

    #[inline]
    fn object(&self, index: usize) -> Entry {
        self.0(index)
    }

    fn split<C: Backend>(
        &self,
        (): &(),
        mut batch: SliceMut<'_, Entry, C>,
    ) -> Result<Option<Split<Splitter, ()>>, Error> {
        Ok(Some(Split::new(median(batch.write(0..batch.len())), (), ())))
    }

    #[inline]
    fn side(&self, splitter: &Splitter, entry: &Entry) -> Side {
        let centre = entry.faces.centre(splitter.axis as usize);
        let tied = (centre == splitter.centre) & (entry.index >= splitter.index);
        Side::right_if((centre > splitter.centre) | tied)
    }
}

#[inline]
fn median(batch: &mut [Entry]) -> Splitter {
    let (axis, mid) = (Bins::new(batch).longest(), batch.len() / 2);
    select(batch, mid, axis);
    Splitter { centre: batch[mid].faces.centre(axis), index: batch[mid].index, axis: axis as u32 }
}
