//! The methods that every [`Stored`](super::Stored) structure has. They are inherent, so that
//! using them takes no import.

/// Those for any context `C`.
macro_rules! methods_in_context {
    () => {
        /// Saves the structure at `path`, all or nothing.
        ///
        /// It writes a temporary file in the same folder, syncs it, renames it and syncs the
        /// folder. A crash or a full disk leaves the earlier file whole, and whoever has that
        /// mapped goes on using it. A kill may leave a `.writelight-*.tmp` behind. Links are
        /// followed. The earlier file's permissions are kept, and its owner if the system allows.
        ///
        /// The same input and options give the same bytes on every scheduler. A
        /// [`Memory`](crate::Memory) that states other sizes may give others.
        ///
        /// # Errors
        /// The operating system's. If only the last sync fails, the new file is in place.
        #[cfg(feature = "disk")]
        pub fn save(&self, path: impl AsRef<std::path::Path>) -> Result<(), $crate::FileError> {
            $crate::storage::paths::save(path.as_ref(), &|file| self.write_to(file))
        }

        /// Writes the structure's file to `writer`, in one pass, and flushes it.
        ///
        /// # Errors
        /// The writer's.
        #[cfg(feature = "std")]
        pub fn write_to(&self, mut writer: impl std::io::Write) -> Result<(), $crate::FileError> {
            $crate::storage::write::write_to(self, &mut writer)
        }

        /// [`read_from`](Self::read_from), into the memory of `context`.
        ///
        /// # Errors
        /// As [`read_from`](Self::read_from).
        #[cfg(feature = "std")]
        pub fn read_from_in(
            mut reader: impl std::io::Read,
            context: C,
        ) -> Result<Self, $crate::FileError> {
            $crate::storage::stream::read_from(&mut reader, None, context)
        }

        /// [`from_bytes`](Self::from_bytes), for queries that report to `context` and run in it.
        ///
        /// # Errors
        /// As [`from_bytes`](Self::from_bytes).
        pub fn from_bytes_in(
            bytes: &[u8],
            context: C,
        ) -> Result<$crate::Borrowed<'_, Self>, $crate::Error> {
            $crate::storage::read::from_bytes(bytes, context)
        }
    };
}

/// Those for the default context.
macro_rules! methods_by_default {
    () => {
        /// Reads the file at `path` into memory, and checks all of it.
        ///
        /// # Errors
        /// As [`read_from`](Self::read_from). Bytes after the structure count as damage.
        #[cfg(feature = "disk")]
        pub fn load(path: impl AsRef<std::path::Path>) -> Result<Self, $crate::FileError> {
            $crate::storage::paths::load(path.as_ref())
        }

        /// Reads one structure's file from `reader`, and no further, and checks all of it. Memory
        /// is taken as the bytes come, whatever lengths they state.
        ///
        /// # Errors
        /// The reader's; those of [`from_bytes`](Self::from_bytes); and
        /// [`Error::OutOfMemory`](crate::Error::OutOfMemory).
        #[cfg(feature = "std")]
        pub fn read_from(reader: impl std::io::Read) -> Result<Self, $crate::FileError> {
            Self::read_from_in(reader, $crate::Context::default())
        }

        /// Maps the file at `path`, in constant time: only its header is read and checked.
        ///
        /// # Safety
        /// Nothing may write to the file or shorten it while it is mapped. Replacing it by
        /// [`save`](Self::save) is safe. A query of a damaged file may panic, hang or be wrong,
        /// unless [`verify`](crate::Mapped::verify) has passed.
        ///
        /// # Errors
        /// As [`load`](Self::load).
        #[cfg(feature = "disk")]
        pub unsafe fn open(
            path: impl AsRef<std::path::Path>,
        ) -> Result<$crate::Mapped<Self>, $crate::FileError> {
            // SAFETY: by the caller's promise.
            unsafe { $crate::storage::paths::open(path.as_ref()) }
        }

        /// Uses the file at the front of `bytes` where it lies, after checking all of it. It needs
        /// no `std`, and allocates nothing. [`Borrowed`](crate::Borrowed) shows how to align them.
        ///
        /// No bytes make it or a later query panic or hang. Forged ones may give wrong answers.
        ///
        /// # Errors
        /// [`NotOurFile`](crate::Error::NotOurFile), [`NewerVersion`](crate::Error::NewerVersion),
        /// [`OtherContents`](crate::Error::OtherContents), [`CutShort`](crate::Error::CutShort),
        /// [`Damaged`](crate::Error::Damaged) or [`Misaligned`](crate::Error::Misaligned).
        #[inline]
        pub fn from_bytes(bytes: &[u8]) -> Result<$crate::Borrowed<'_, Self>, $crate::Error> {
            Self::from_bytes_in(bytes, $crate::Context::default())
        }
    };
}

pub(crate) use {methods_by_default, methods_in_context};
