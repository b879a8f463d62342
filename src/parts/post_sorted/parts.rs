//! The key and the value in each kind of input.

use crate::TreeKey;

/// How to take a tree's items apart.
pub(crate) trait Parts<T> {
    type Key: TreeKey;
    type Value: Clone + Send + Sync;

    fn key(item: &T) -> &Self::Key;

    fn value(item: &T) -> &Self::Value;

    /// Whether the item can match a query.
    #[inline(always)]
    fn is_kept(_item: &T) -> bool {
        true
    }
}

/// Pairs, by their first halves.
pub(crate) struct ByFirst;

impl<X: TreeKey, Y: Clone + Send + Sync> Parts<(X, Y)> for ByFirst {
    type Key = X;
    type Value = Y;

    #[inline(always)]
    fn key(pair: &(X, Y)) -> &X {
        &pair.0
    }

    #[inline(always)]
    fn value(pair: &(X, Y)) -> &Y {
        &pair.1
    }
}

/// Bare keys.
pub(crate) struct ByItself;

impl<K: TreeKey> Parts<K> for ByItself {
    type Key = K;
    type Value = ();

    #[inline(always)]
    fn key(key: &K) -> &K {
        key
    }

    #[inline(always)]
    fn value(_: &K) -> &() {
        &()
    }
}
