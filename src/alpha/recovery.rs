//! What happens to the nodes when the user's code panics in an update.
//!
//! A half-made update cannot be undone without running more of that code, and a second panic while
//! unwinding aborts. So the nodes are only left marked as broken. The store is always whole, and
//! whoever next needs the nodes builds them again from it.

use alloc::boxed::Box;

use once_cell::race::OnceBox;

use super::index::Index;
use super::{Alpha, AlphaTree, Augmentation, Keyed, NodeRef};
use crate::parts::store::Store;
use crate::{Backend, Error};

type Build<T, A, C> = fn(&Store<T, C>, Alpha) -> Result<Index<T, A, C>, Error>;

pub(super) struct Recovery<T: Keyed, A, C: Backend> {
    /// Set while the nodes are broken. A query does not know that `A` is an augmentation.
    build: Option<Build<T, A, C>>,
    /// The nodes that queries share until the next update.
    interim: OnceBox<Index<T, A, C>>,
}

impl<T: Keyed, A, C: Backend> Recovery<T, A, C> {
    pub(super) fn new() -> Self {
        Self { build: None, interim: OnceBox::new() }
    }

    #[inline]
    pub(super) fn is_needed(&self) -> bool {
        self.build.is_some()
    }
}

impl<T: Keyed, A, C: Backend> Clone for Recovery<T, A, C> {
    fn clone(&self) -> Self {
        Self { build: self.build, interim: OnceBox::new() }
    }
}

impl<T: Keyed, A, C: Backend> AlphaTree<T, A, C> {
    #[cold]
    pub(super) fn interim_root(&self) -> Option<NodeRef<'_, T, A, C>> {
        let build = self.recovery.build?;
        let build = || build(&self.store, self.alpha()).map(Box::new);
        let index = self.recovery.interim.get_or_try_init(build);
        index.expect("the tree could not be rebuilt after a panic").root()
    }

    #[cold]
    fn drop_nodes(&mut self) {
        drop((core::mem::take(&mut self.recovery.interim), self.index.root.take()));
    }
}

impl<T: Keyed, A: Augmentation<T, C>, C: Backend> AlphaTree<T, A, C> {
    /// Runs `update` on the nodes, which count as broken until it returns. If they are broken
    /// already, it drops them instead, and [`recover`](Self::recover) is to follow.
    #[inline]
    pub(super) fn guarded<R>(
        &mut self,
        update: impl FnOnce(&Store<T, C>, &mut Index<T, A, C>) -> R,
    ) -> Option<R> {
        if self.recovery.build.replace(Index::of).is_some() {
            self.drop_nodes();
            return None;
        }
        let result = update(&self.store, &mut self.index);
        self.recovery.build = None;
        Some(result)
    }

    /// Builds the nodes that [`guarded`](Self::guarded) dropped.
    #[cold]
    pub(super) fn recover(&mut self) -> Result<(), Error> {
        self.index = Index::of(&self.store, self.alpha())?;
        self.recovery.build = None;
        Ok(())
    }
}
