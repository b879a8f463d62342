//! The key and the value in each kind of input.

use crate::TreeKey;

/// How to take a tree's items apart.
pub(crate) trait Parts<T> {
    type Key: TreeKey;
    type Value: Clone + Send + Sync;

    fn key(item: &T) -> &Self::Key;

    fn value(item: &T) -> &Self::Value;

    /// Whether the item can match a query.
    fn is_kept(_item: &T) -> bool {
        true
    }
}

/// Pairs, by their first halves.
pub(crate) struct ByFirst;

impl<X: TreeKey, Y: Clone + Send + Sync> Parts<(X, Y)> for ByFirst {
    type Key = X;
    type Value = Y;

    fn key(pair: &(X, Y)) -> &X {
        &pair.0
    }

    fn value(pair: &(X, Y)) -> &Y {
        &pair.1
    }
}

/// Bare keys.
pub(crate) struct ByItself;

impl<K: TreeKey> Parts<K> for ByItself {
    type Key = K;
    type Value = ();

    fn key(key: &K) -> &K {
        key
    }

    fn value(_: &K) -> &() {
        &()
    }
}
