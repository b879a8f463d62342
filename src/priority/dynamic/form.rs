//! The serde form, whose values are (x, y).

use super::{AlphaTree, DynamicPriorityTree, check_pair};
use crate::Backend;
use crate::parts::store::form::serde_form;

serde_form! {
    impl[X, Y, C] DynamicPriorityTree<X, Y, C>, holding [X, Y]
    where [X: PartialOrd + Clone + Send + Sync, Y: PartialOrd + Clone + Send + Sync, C: Backend];
    |this, serializer| this.tree.write_form(serializer, |item| item),
    |deserializer, context| AlphaTree::read_form(deserializer, context, |item, index| {
        check_pair(&item, index).map(|()| item)
    })
    .map(|tree| Self { tree }),
}
