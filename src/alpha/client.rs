//! The methods that the three dynamic trees have in common.

/// Writes them for a type whose field `tree` is an [`AlphaTree`](super::AlphaTree) of records in
/// which the pattern `$record` finds the item. `$name`, `$first` and `$second` make the examples.
macro_rules! client_methods {
    ($part:ident: $item:ty = $record:pat, $name:literal, $first:literal, $second:literal) => {
        /// The tree's α.
        pub fn alpha(&self) -> $crate::Alpha {
            self.tree.alpha()
        }

        /// The number of items.
        pub fn len(&self) -> usize {
            self.tree.len()
        }

        /// Whether there are no items.
        pub fn is_empty(&self) -> bool {
            self.tree.is_empty()
        }

        /// The item of `handle`, unless it was removed. O(log n) reads at most, and mostly O(1).
        pub fn get(&self, handle: $crate::Handle) -> Option<&$item> {
            self.tree.get(handle).map(|$record| $part)
        }

        /// The items with their handles, oldest first.
        ///
        /// ```
        #[doc = concat!("let mut tree = writelight::", $name, "::new();")]
        #[doc = concat!("let handle = tree.insert(", $first, ")?;")]
        #[doc = concat!("assert!(tree.iter().eq([(handle, &(", $first, "))]));")]
        /// tree.clear();
        /// assert_eq!(tree.get(handle), None);
        /// # Ok::<(), writelight::Error>(())
        /// ```
        pub fn iter(
            &self,
        ) -> impl ExactSizeIterator<Item = ($crate::Handle, &$item)> + core::iter::FusedIterator {
            self.tree.iter().map(|(handle, $record)| (handle, $part))
        }

        /// Removes the item of `handle`, unless it is gone already.
        ///
        /// It writes about what an insertion does. It reads more, since it searches a leaf of up to
        /// 128 entries, and O(α log<sub>α</sub> n) more again in a priority tree or a weighted
        /// interval tree, where a node on its path looks at all of its children. With weights, an
        /// inner tree also gathers its totals again.
        ///
        /// The tree is rebuilt once half of its items have been removed, so its memory follows its
        /// length. If there is no memory for the rebuild, it is put off.
        ///
        /// ```
        #[doc = concat!("let mut tree = writelight::", $name, "::new();")]
        #[doc = concat!("let handle = tree.insert(", $first, ")?;")]
        #[doc = concat!("assert_eq!(tree.remove(handle), Some(", $first, "));")]
        /// assert_eq!(tree.remove(handle), None);
        /// # Ok::<(), writelight::Error>(())
        /// ```
        #[inline]
        pub fn remove(&mut self, handle: $crate::Handle) -> Option<$item> {
            self.tree.remove(handle).map(|$record| $part)
        }

        /// Removes the items of `handles` in parallel, and returns how many there were. Stale and
        /// repeated handles are skipped.
        ///
        /// An item writes about what it does to [`remove`](Self::remove) alone, and reads more, to
        /// sort the batch. With no memory to sort it in, the items are removed one by one.
        ///
        /// ```
        #[doc = concat!("let mut tree = writelight::", $name, "::new();")]
        #[doc = concat!("let handles = tree.insert_all(&[", $first, ", ", $second, "])?;")]
        /// assert_eq!(tree.remove_all(&[handles[1], handles[1]]), 1);
        /// assert_eq!(tree.len(), 1);
        /// # Ok::<(), writelight::Error>(())
        /// ```
        pub fn remove_all(&mut self, handles: &[$crate::Handle]) -> usize {
            self.tree.remove_all(handles)
        }

        /// Drops every item and frees the memory. Their handles stay stale.
        pub fn clear(&mut self) {
            self.tree.clear();
        }

        /// The tree's shape: its [critical nodes](crate::alpha::CriticalNode), each before its
        /// children.
        #[doc(hidden)]
        pub fn critical_nodes(
            &self,
        ) -> impl core::iter::FusedIterator<Item = $crate::alpha::CriticalNode> {
            self.tree.critical_nodes()
        }
    };
}
pub(crate) use client_methods;

/// Refuses a batch that has not one weight for each item.
pub(crate) fn check_weights(items: usize, weights: usize) -> Result<(), crate::Error> {
    let error = crate::Error::InvalidParameter { name: "weights", expected: "one for each item" };
    if items == weights { Ok(()) } else { Err(error) }
}
