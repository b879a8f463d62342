//! The serde form, whose values are the points.

use super::{KdForest, KdForestBuilder};
use crate::parts::store::form::{self, serde_form};
use crate::{Backend, KdTreeBuilder, Point};

serde_form! {
    impl[P, const D: usize, C] KdForest<P, D, C>, holding [P]
    where [P: Point<D> + Send + Sync, C: Backend];
    |forest, serializer| form::write(&forest.store, forest.options.to_form(false), |point| point, serializer),
    |deserializer, context| form::read(deserializer, context, |point, _| Ok(point), |store, options| {
        let builder = KdForestBuilder(KdTreeBuilder::from_form(options)?.0);
        let mut forest = Self { store, ..builder.build_in(context) };
        // The build checks the points.
        if forest.is_empty() { Ok(forest) } else { forest.rebuild().map(|()| forest) }
    }),
}
