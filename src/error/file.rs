//! The error of an operation that reaches the operating system.

use core::fmt;
use std::io;
use std::path::{Path, PathBuf};

use super::Error;

/// Why a file or a stream could not be written or read: either the operating system's
/// [error](Self::io), or our [refusal](Self::refusal) of the bytes. The message holds the cause and
/// the path.
///
/// ```
/// use writelight::{Error, IntervalTree};
///
/// let error = IntervalTree::<i32>::read_from(&b"start,end\n"[..]).unwrap_err();
/// assert_eq!(error.refusal(), Some(Error::NotOurFile));
/// ```
#[derive(Debug)]
pub struct FileError {
    cause: Result<Error, io::Error>,
    path: Option<PathBuf>,
}

impl FileError {
    /// The operating system's error, or the stream's, if that is the cause.
    pub fn io(&self) -> Option<&io::Error> {
        self.cause.as_ref().err()
    }

    /// Our own error, if that is the cause.
    pub fn refusal(&self) -> Option<Error> {
        self.cause.as_ref().ok().copied()
    }

    /// The file or folder, if the operation was given one.
    pub fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    /// Runs `work`, and names `path` in its error.
    #[cfg(feature = "disk")]
    pub(crate) fn at<T>(path: &Path, work: impl FnOnce() -> Result<T, Self>) -> Result<T, Self> {
        work().map_err(|error| Self { path: Some(path.into()), ..error })
    }
}

impl From<Error> for FileError {
    fn from(error: Error) -> Self {
        Self { cause: Ok(error), path: None }
    }
}

impl From<io::Error> for FileError {
    fn from(error: io::Error) -> Self {
        Self { cause: Err(error), path: None }
    }
}

impl From<FileError> for io::Error {
    fn from(error: FileError) -> Self {
        let kind = match &error.cause {
            Ok(Error::CutShort) => io::ErrorKind::UnexpectedEof,
            Ok(Error::OutOfMemory) => io::ErrorKind::OutOfMemory,
            Ok(_) => io::ErrorKind::InvalidData,
            Err(error) => error.kind(),
        };
        Self::new(kind, error)
    }
}

impl fmt::Display for FileError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(path) = &self.path {
            write!(f, "{}: ", path.display())?;
        }
        match &self.cause {
            Ok(error) => error.fmt(f),
            Err(error) => error.fmt(f),
        }
    }
}

impl core::error::Error for FileError {}
