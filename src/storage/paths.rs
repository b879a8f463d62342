//! Files by their paths: saving all or nothing, loading, and mapping.

use core::{fmt, ops::Deref};
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::Path;

use memmap2::Mmap;

use super::read::{Borrowed, unverified, verify_checksum};
use super::stream::{check_len, read_from};
use super::{Check, Stored};
use crate::{Context, Error, FileError};

/// More links in a row than any system follows.
const MAX_LINKS: usize = 64;

/// Replaces the file at `path` by what `write` writes, or leaves it as it was.
#[inline]
pub(crate) fn save(
    path: &Path,
    write: &dyn Fn(&mut dyn Write) -> Result<(), FileError>,
) -> Result<(), FileError> {
    FileError::at(path, || {
        let earlier = match regular_file(path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => None,
            earlier => Some(earlier?),
        };
        // Links are followed as by a plain write, also to a file that is not there yet.
        let mut target = std::path::absolute(path)?;
        for _ in 0..MAX_LINKS {
            let Ok(link) = fs::read_link(&target) else { break };
            target.set_file_name(link);
        }
        let folder = target.parent().unwrap_or(&target);
        let mut builder = tempfile::Builder::new();
        builder.prefix(".writelight-").suffix(".tmp");
        let mut file = builder.make_in(folder, |path| File::create_new(path))?;
        if let Some(earlier) = earlier {
            inherit(file.as_file(), &earlier)?;
        }
        write(&mut BufWriter::new(file.as_file_mut()))?;
        file.as_file().sync_all()?;
        // Unlike `persist`, std's also replaces a file that is open on Windows.
        fs::rename(file.path(), &target)?;
        file.disable_cleanup(true);
        if cfg!(unix) {
            File::open(folder)?.sync_all()?;
        }
        Ok(())
    })
}

/// Refuses a folder, a device or a pipe, which can be neither replaced nor mapped.
#[inline]
fn regular_file(path: &Path) -> io::Result<fs::Metadata> {
    Some(fs::metadata(path)?)
        .filter(fs::Metadata::is_file)
        .ok_or_else(|| io::Error::new(io::ErrorKind::InvalidInput, "not a regular file"))
}

/// Gives `file` the permissions of the `earlier` one, and as much of its ownership as is allowed.
#[inline]
fn inherit(file: &File, earlier: &fs::Metadata) -> io::Result<()> {
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        let group = Some(earlier.gid());
        let _ = fchown(file, Some(earlier.uid()), group).or_else(|_| fchown(file, None, group));
    }
    // A file system without permissions, such as FAT, may refuse even to set them as they are.
    if file.metadata()?.permissions() == earlier.permissions() {
        return Ok(());
    }
    file.set_permissions(earlier.permissions())
}

pub(crate) fn load<T: Stored<Context = Context>>(path: &Path) -> Result<T, FileError> {
    FileError::at(path, || {
        let mut file = File::open(path)?;
        // A pipe has no length.
        let len = Some(file.metadata()?).filter(fs::Metadata::is_file).map(|file| file.len());
        read_from(&mut file, len, Context::default())
    })
}

/// A structure whose arrays lie in a mapped file. It dereferences to the structure, and so has all
/// its queries; `T::clone` makes an owned copy.
///
/// Pages are read as queries touch them, without reading ahead. To scan much of a cold file, call
/// [`verify`](Self::verify) first, which reads it in order.
///
/// ```
/// use writelight::{IntervalTree, Mapped};
///
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("shifts.wl");
/// IntervalTree::new(&[6..14, 12..20])?.save(&path)?;
/// // SAFETY: nothing writes to the file, and it is verified before the first query.
/// let tree: Mapped<IntervalTree<i32>> = unsafe { IntervalTree::open(&path)? };
/// tree.verify()?;
/// assert_eq!(tree.count_stab(&13), 2);
/// # Ok::<(), writelight::FileError>(())
/// ```
pub struct Mapped<T> {
    /// It borrows from `map`, is lent only for as long as `self` is, and is dropped first.
    value: Borrowed<'static, T>,
    map: Mmap,
    check: fn(&T, Check) -> Result<(), Error>,
}

/// # Safety
/// The file does not change while it is mapped.
pub(crate) unsafe fn open<T: Stored<Context = Context>>(
    path: &Path,
) -> Result<Mapped<T>, FileError> {
    FileError::at(path, || {
        regular_file(path)?;
        // SAFETY: by the caller's promise.
        let map = unsafe { Mmap::map(&File::open(path)?) }?;
        read_ahead(&map, false);
        // SAFETY: the bytes do not move with `map`, which outlives the structure.
        let bytes = unsafe { core::slice::from_raw_parts(map.as_ptr(), map.len()) };
        let (value, len) = unverified(bytes, Context::default())?;
        check_len(map.len() as u64, len as u64)?;
        Ok(Mapped { value, map, check: T::check })
    })
}

impl<T> Mapped<T> {
    /// Reads the whole file, and checks all that `load` does.
    ///
    /// # Errors
    /// [`Error::Damaged`].
    pub fn verify(&self) -> Result<(), Error> {
        read_ahead(&self.map, true);
        let check = |()| (self.check)(&self.value, Check { may_fork: true });
        let result = verify_checksum(&self.map).and_then(check);
        read_ahead(&self.map, false);
        result
    }
}

/// It is only a hint, so a refusal needs no answer.
#[cfg_attr(not(unix), allow(unused_variables))]
#[inline]
fn read_ahead(map: &Mmap, wanted: bool) {
    #[cfg(unix)]
    let _ = map.advise(if wanted { memmap2::Advice::Normal } else { memmap2::Advice::Random });
}

impl<T> Deref for Mapped<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.value
    }
}

impl<T: fmt::Debug> fmt::Debug for Mapped<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.value.fmt(f)
    }
}
