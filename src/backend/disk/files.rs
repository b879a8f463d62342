//! Blocks in mapped temporary files. A large one has a file to itself, whose pages the kernel
//! discards unwritten when it is freed. Small ones are cut from shared files, and reused by size.

use alloc::vec::Vec;
use core::alloc::Layout;
use core::ptr::NonNull;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use memmap2::MmapRaw;

use crate::FileError;

pub(super) const PAGE: usize = 4096;

/// The least block that has a file to itself. A process may have only some 65,000 maps.
const LARGE: usize = 1 << 20;

/// The greatest size of a shared file. They double up to it, so that a small job reserves little.
const MAX_SHARED: usize = 64 << 20;

/// A free block, which holds the next of its size.
type Free = Option<NonNull<u8>>;

pub(super) struct Files {
    folder: PathBuf,
    own: Vec<MmapRaw>,
    shared: Vec<MmapRaw>,
    /// The bytes given out of the last shared file.
    used: usize,
    /// By the logarithm of their size.
    free: [Free; LARGE.ilog2() as usize + 1],
    pub(super) failure: Option<FileError>,
}

// SAFETY: the free blocks lie in the maps, which any thread may use.
unsafe impl Send for Files {}

/// The size of the shared block that serves `layout`, if one does.
fn shared_size(layout: Layout) -> Option<usize> {
    let size = layout.size().max(layout.align()).max(size_of::<Free>());
    (size < LARGE && layout.align() <= PAGE).then(|| size.next_power_of_two())
}

impl Files {
    pub(super) fn new(folder: &Path) -> Result<Self, FileError> {
        FileError::at(folder, || {
            let (folder, free) = (std::path::absolute(folder)?, [None; LARGE.ilog2() as usize + 1]);
            let shared = alloc::vec![map(&folder, 16 * PAGE)?];
            Ok(Self { folder, own: Vec::new(), shared, used: 0, free, failure: None })
        })
    }

    pub(super) fn allocate(&mut self, layout: Layout) -> Option<NonNull<u8>> {
        let start = match shared_size(layout) {
            Some(size) => self.cut(size),
            None => {
                let slack = if layout.align() > PAGE { layout.align() } else { 0 };
                let file = add(&mut self.own, &self.folder, layout.size() + slack);
                file.map(|start| start.wrapping_add(start.addr().wrapping_neg() % layout.align()))
            }
        };
        let start = FileError::at(&self.folder, || Ok(start?));
        NonNull::new(start.map_err(|error| self.failure = Some(error)).ok()?)
    }

    /// A shared block of `size` bytes, aligned to as many or to a page.
    fn cut(&mut self, size: usize) -> io::Result<*mut u8> {
        let free = &mut self.free[size.ilog2() as usize];
        if let Some(block) = *free {
            // SAFETY: `deallocate` wrote the link.
            *free = unsafe { block.cast::<Free>().read() };
            return Ok(block.as_ptr());
        }
        let last = self.shared.last().expect("there is a first file");
        let start = self.used.next_multiple_of(size.min(PAGE));
        if start + size <= last.len() {
            self.used = start + size;
            return Ok(last.as_mut_ptr().wrapping_add(start));
        }
        let len = (2 * last.len()).clamp(size, MAX_SHARED);
        add(&mut self.shared, &self.folder, len).inspect(|_| self.used = size)
    }

    /// Takes a block back, and returns the file that it had to itself, if any.
    ///
    /// # Safety
    /// The block is from [`allocate`](Self::allocate) with this `layout`, and is not used again.
    pub(super) unsafe fn deallocate(
        &mut self,
        start: NonNull<u8>,
        layout: Layout,
    ) -> Option<MmapRaw> {
        let Some(size) = shared_size(layout) else {
            let holds =
                |map: &MmapRaw| start.addr().get().wrapping_sub(map.as_ptr().addr()) < map.len();
            return self.own.iter().rposition(holds).map(|at| self.own.swap_remove(at));
        };
        let next = self.free[size.ilog2() as usize].replace(start);
        // SAFETY: the block is ours again, and has the size and alignment of a link.
        unsafe { start.cast::<Free>().write(next) };
        None
    }
}

/// Adds a file of `len` bytes to `maps`, and returns its start.
fn add(maps: &mut Vec<MmapRaw>, folder: &Path, len: usize) -> io::Result<*mut u8> {
    maps.try_reserve(1)?;
    maps.push(map(folder, len)?);
    Ok(maps[maps.len() - 1].as_mut_ptr())
}

/// The map of a new file without a name. The map alone keeps it, so it takes no descriptor.
fn map(folder: &Path, len: usize) -> io::Result<MmapRaw> {
    let file = tempfile::tempfile_in(folder)?;
    reserve(&file, len as u64)?;
    MmapRaw::map_raw(&file)
}

/// Gives `file` its `len` bytes on the disk now, since a store to a hole cannot report a failure.
fn reserve(mut file: &File, len: u64) -> io::Result<()> {
    #[cfg(any(target_os = "linux", target_os = "android"))]
    loop {
        use rustix::{fs, io::Errno};
        match fs::fallocate(file, fs::FallocateFlags::empty(), 0, len) {
            Err(Errno::INTR) => {}
            Err(Errno::OPNOTSUPP | Errno::NOSYS) => break,
            result => return Ok(result?),
        }
    }
    io::copy(&mut io::repeat(0).take(len), &mut file).map(drop)
}
