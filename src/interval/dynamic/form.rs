//! The serde form, whose values are (interval, weight).

use super::{AlphaTree, DynamicIntervalTree, Record, check_interval};
use crate::parts::store::form::serde_form;
use crate::{Backend, Interval, Monoid};

serde_form! {
    impl[I, W, C] DynamicIntervalTree<I, W, C>, holding [I, W]
    where [I: Interval<Key: Send + Sync> + Send + Sync, W: Monoid + Send + Sync, C: Backend];
    |this, serializer| this.tree.write_form(serializer, |record| (&record.item, &record.weight)),
    |deserializer, context| AlphaTree::read_form(deserializer, context, |(item, weight), index| {
        check_interval(&item, index).map(|()| Record { item, weight })
    })
    .map(|tree| Self { tree }),
}
