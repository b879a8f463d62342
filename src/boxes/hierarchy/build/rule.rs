//! The top splitters, as a rule for p-batching.

use super::entry::Entry;
use super::split::{Bins, select};
use crate::incremental::{Side, Split, SplitRule};
use crate::{Backend, Error, SliceMut};

/// In a smaller batch the heuristic mostly follows chance, and the median does better.
const MIN_BATCH: usize = 128;

/// Divides boxes by their centres, into parts of similar size.
pub(super) struct Centres<'a> {
    pub(super) entry: &'a (dyn Fn(usize) -> Entry + Sync),
    pub(super) dimensions: usize,
}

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
        (self.entry)(index)
    }

    fn split<C: Backend>(
        &self,
        (): &(),
        mut batch: SliceMut<'_, Entry, C>,
    ) -> Result<Option<Split<Splitter, ()>>, Error> {
        Ok(Some(Split::new(self.splitter(batch.write(0..batch.len())), (), ())))
    }

    #[inline]
    fn side(&self, splitter: &Splitter, entry: &Entry) -> Side {
        let centre = entry.faces.centre(splitter.axis as usize);
        let tied = (centre == splitter.centre) & (entry.index >= splitter.index);
        Side::right_if((centre > splitter.centre) | tied)
    }
}

impl Centres<'_> {
    fn splitter(&self, batch: &mut [Entry]) -> Splitter {
        let (bins, len) = (Bins::new(batch), batch.len());
        let cut = (len >= MIN_BATCH).then(|| bins.cheapest(batch, len * 3 / 8, self.dimensions));
        let (axis, mid) =
            cut.flatten().map_or((bins.longest(), len / 2), |cut| (cut.axis, cut.len));
        select(batch, mid, axis);
        Splitter {
            centre: batch[mid].faces.centre(axis),
            index: batch[mid].index,
            axis: axis as u32,
        }
    }
}
