//! An array of nodes that are read and written field by field.

use core::ops::Range;

use crate::backend::memory::{reading, writing};
use crate::backend::shared::Shared;
use crate::{Array, Backend, Context, Error, Memory, Plain, SliceMut};

/// A memory's allocator without its observer.
#[derive(Clone, Copy)]
pub(crate) struct Placed<C>(C);

impl<C: Memory> Memory for Placed<C> {
    type Allocator = C::Allocator;

    fn allocator(&self) -> C::Allocator {
        self.0.allocator()
    }
}

/// Records in large memory that own further arrays.
///
/// Reaching a record reports nothing, because most of it is only passed through on the way down.
/// Whoever reads or writes a field reports that. Moving a record is reported here.
pub(crate) struct Records<T, C: Backend>(Array<T, Placed<C>>);

impl<T, C: Backend> Records<T, C> {
    pub(crate) fn new(context: C) -> Self {
        Self(Array::new(Placed(context)))
    }

    pub(crate) fn with_capacity(capacity: usize, context: C) -> Result<Self, Error> {
        Array::with_capacity(capacity, Placed(context)).map(Self)
    }

    pub(crate) fn context(&self) -> C {
        self.0.memory().0
    }

    pub(crate) fn len(&self) -> usize {
        self.0.len()
    }

    pub(crate) fn get(&self, index: usize) -> &T {
        self.0.get(index)
    }

    pub(crate) fn get_mut(&mut self, index: usize) -> &mut T {
        self.0.field_mut(index, |record| record)
    }

    pub(crate) fn shared(&mut self) -> Shared<'_, T, Placed<C>> {
        Shared::new(self.0.as_mut())
    }

    pub(crate) fn reserve(&mut self, additional: usize) -> Result<(), Error> {
        if self.0.capacity() - self.len() < additional {
            self.report_read();
            self.0.reserve(additional)?;
            self.report_written();
        }
        Ok(())
    }

    pub(crate) fn push(&mut self, record: T) -> Result<(), Error> {
        self.reserve(1)?;
        self.0.push(record)?;
        writing(&self.context(), self.get_mut(self.len() - 1));
        Ok(())
    }

    pub(crate) fn set(&mut self, index: usize, record: T) {
        *writing(&self.context(), self.get_mut(index)) = record;
    }

    pub(crate) fn pop(&mut self) -> Option<T> {
        reading(&self.context(), self.get(self.len().checked_sub(1)?));
        self.0.pop()
    }

    /// Reports the write of the length, for records whose header lies in large memory.
    pub(crate) fn report_len(&self) {
        self.0.report_len(&self.context());
    }

    /// Likewise reports the new pointer and capacity, if `additional` more records do not fit.
    pub(crate) fn report_growth(&self, additional: usize) {
        self.0.report_growth(&self.context(), additional);
    }

    fn report_read(&self) {
        reading(&self.context(), self.0.read(0..self.len()));
    }

    fn report_written(&mut self) {
        writing(&self.context(), self.0.write(0..self.len()));
    }
}

impl<T: Send, C: Backend> Records<T, C> {
    /// Runs `body` in parallel on the records in `range`, `grain` of them to a task.
    pub(crate) fn for_each(
        &mut self,
        range: Range<usize>,
        grain: usize,
        body: &(dyn Fn(usize, &mut T) + Sync),
    ) {
        let (first, unobserved) = (range.start, Context::new(Plain, self.context()));
        SliceMut::new(self.0.write(range), unobserved).for_blocks(grain, &|range, mut records| {
            let records = records.write(0..range.len());
            range.zip(records).for_each(|(at, record)| body(first + at, record));
        });
    }
}

impl<T: Clone, C: Backend> Clone for Records<T, C> {
    fn clone(&self) -> Self {
        self.report_read();
        let mut clone = Self(self.0.clone());
        clone.report_written();
        clone
    }
}
