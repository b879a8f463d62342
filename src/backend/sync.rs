//! The crate's atomics: loom's under `cfg(loom)`, so that the models check the real code.

#[cfg(not(loom))]
pub(crate) use core::sync::atomic::*;
#[cfg(loom)]
pub(crate) use loom::sync::atomic::*;
