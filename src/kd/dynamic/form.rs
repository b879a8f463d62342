//! The serde form, whose values are the points.

use super::{DynamicKdTree, DynamicKdTreeBuilder, KdBalance};
use crate::parts::store::form::{self, serde_form};
use crate::{Backend, KdTreeBuilder, Point};

serde_form! {
    impl[P, const D: usize, C] DynamicKdTree<P, D, C>, holding [P]
    where [P: Point<D> + Send + Sync, C: Backend];
    |tree, serializer| {
        let options = tree.options.construction.to_form(tree.options.balance == KdBalance::Tight);
        form::write(&tree.store, options, |point| point, serializer)
    },
    |deserializer, context| form::read(deserializer, context, |point, _| Ok(point), |store, options| {
        let (construction, tight) = KdTreeBuilder::from_form(options)?;
        let balance = if tight { KdBalance::Tight } else { KdBalance::Loose };
        let mut tree = Self { store, ..DynamicKdTreeBuilder { balance, construction }.build_in(context) };
        // The build checks the points.
        if tree.is_empty() { Ok(tree) } else { tree.rebuild().map(|()| tree) }
    }),
}
