//! The serde form of an α-labeled tree, and so of its three clients.

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::tree::check_key;
use super::{Alpha, AlphaTree, Augmentation, Keyed};
use crate::backend::fork::{self, GRAIN};
use crate::parts::store::form::{self, serde_form};
use crate::{Backend, Error};

impl<T: Keyed, A: Augmentation<T, C>, C: Backend> AlphaTree<T, A, C> {
    /// Writes what `value` gives for each item.
    pub(crate) fn write_form<'a, V: Serialize, S: Serializer>(
        &'a self,
        serializer: S,
        value: fn(&'a T) -> V,
    ) -> Result<S::Ok, S::Error> {
        form::write(&self.store, [self.alpha().get() as i64, 0, 0], value, serializer)
    }

    /// Reads the tree of what `admit` makes of each value and its index.
    pub(crate) fn read_form<'de, V: Deserialize<'de>, D: Deserializer<'de>>(
        deserializer: D,
        context: C,
        admit: fn(V, usize) -> Result<T, Error>,
    ) -> Result<Self, D::Error> {
        form::read(deserializer, context, admit, |store, [alpha, ..]| {
            let alpha = Alpha::new(usize::try_from(alpha as u64).unwrap_or(usize::MAX))?;
            let mut tree = Self::new_in(alpha, context);
            tree.store = store;
            fork::enter(context, tree.len() > GRAIN, || tree.recover()).map(|()| tree)
        })
    }
}

serde_form! {
    impl[T, A, C] AlphaTree<T, A, C>, holding [T] where [T: Keyed, A: Augmentation<T, C>, C: Backend];
    |tree, serializer| tree.write_form(serializer, |item| item),
    |deserializer, context| Self::read_form(deserializer, context, |item, index| {
        check_key(&item, index).map(|()| item)
    }),
}
