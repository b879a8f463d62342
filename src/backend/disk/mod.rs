//! The memory whose arrays lie in files.

mod files;

use alloc::sync::Arc;
use core::alloc::Layout;
use core::fmt;
use core::ptr::NonNull;
use std::path::Path;
use std::sync::{Mutex, MutexGuard, PoisonError};

use allocator_api2::alloc::{AllocError, Allocator};

use self::files::{Files, PAGE};
use super::memory::{MIN_SMALL_MEMORY, Memory};
use crate::FileError;

/// A memory whose arrays lie in mapped temporary files, for building what does not fit in RAM.
///
/// The files have no names, so a killed process leaves none. A large array's file vanishes with it,
/// and the files that small arrays share, with the `Disk` and the last of them.
/// Their space is reserved when they are made: a full disk is [`Error::OutOfMemory`], whose cause
/// [`take_error`](Self::take_error) gives, and never a signal. A file system that copies on write,
/// such as ZFS or Btrfs, may not honour the reservation. Arrays under 1 MiB share files.
///
/// The operating system keeps as much of the files in its page cache as it likes. A clone is a
/// handle to the same files.
///
/// [`Error::OutOfMemory`]: crate::Error::OutOfMemory
///
/// ```
/// use writelight::{Context, DefaultParallel, Disk, KdTree};
///
/// let disk = Disk::new(std::env::temp_dir(), 64 << 20)?;
/// let points: Vec<[f32; 2]> = (0..50_000).map(|i| [(i % 250) as f32, (i / 250) as f32]).collect();
/// let tree = KdTree::new_in(&points, Context::new(&disk, DefaultParallel))?;
/// assert_eq!(tree.nearest(&[3.2, 0.9]).unwrap().id, 253);
/// # Ok::<(), writelight::FileError>(())
/// ```
#[derive(Clone)]
pub struct Disk {
    files: Arc<Mutex<Files>>,
    small_memory: usize,
}

impl Disk {
    /// A memory in `folder`, for work that may take `ram_bytes` from the heap.
    ///
    /// Each task's small memory is a sixteenth of that, from 4 KiB to 8 MiB. So the bound holds on
    /// sixteen threads, or on one for each 8 MiB, and results do not depend on their number.
    ///
    /// # Errors
    /// The operating system's, if a first file cannot be made in `folder`.
    pub fn new(folder: impl AsRef<Path>, ram_bytes: usize) -> Result<Self, FileError> {
        let files = Arc::new(Mutex::new(Files::new(folder.as_ref())?));
        Ok(Self { files, small_memory: (ram_bytes / 16).clamp(MIN_SMALL_MEMORY, 8 << 20) })
    }

    /// Why an allocation last failed, if one has since this was last asked.
    pub fn take_error(&self) -> Option<FileError> {
        self.files().failure.take()
    }

    fn files(&self) -> MutexGuard<'_, Files> {
        self.files.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Memory for Disk {
    type Allocator = Self;

    fn allocator(&self) -> Self {
        self.clone()
    }

    fn small_memory(&self) -> usize {
        self.small_memory
    }

    fn block_size(&self) -> usize {
        PAGE
    }
}

// SAFETY: `Files` gives out disjoint blocks that fit their layouts, and keeps each mapped until it
// is given back or the last clone is dropped.
unsafe impl Allocator for Disk {
    fn allocate(&self, layout: Layout) -> Result<NonNull<[u8]>, AllocError> {
        let start = self.files().allocate(layout).ok_or(AllocError)?;
        Ok(NonNull::slice_from_raw_parts(start, layout.size()))
    }

    unsafe fn deallocate(&self, start: NonNull<u8>, layout: Layout) {
        // SAFETY: the caller's promises are the same.
        let file = unsafe { self.files().deallocate(start, layout) };
        // Unmapping takes long, so it waits until the lock is free.
        drop(file);
    }
}

impl fmt::Debug for Disk {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Disk").field("small_memory", &self.small_memory).finish_non_exhaustive()
    }
}
