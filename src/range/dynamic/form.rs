//! The serde form, whose values are ((x, y), weight).

use super::{AlphaTree, DynamicRangeTree, Record, check_pair};
use crate::parts::store::form::serde_form;
use crate::{Backend, Monoid, TreeKey};

serde_form! {
    impl[X, Y, W, C] DynamicRangeTree<X, Y, W, C>, holding [X, Y, W]
    where [X: TreeKey, Y: TreeKey, W: Monoid + Send + Sync, C: Backend];
    |this, serializer| this.tree.write_form(serializer, |record| (&record.item, &record.weight)),
    |deserializer, context| AlphaTree::read_form(deserializer, context, |(item, weight), index| {
        check_pair(&item, index).map(|()| Record { item, weight })
    })
    .map(|tree| Self { tree }),
}
