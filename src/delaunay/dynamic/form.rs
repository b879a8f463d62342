//! The serde form, whose values are the points. Their handles say which of several is the oldest.

use super::DynamicDelaunay;
use super::bulk::admit_all;
use crate::geometry::predicates::admit;
use crate::parts::store::form::{self, serde_form};
use crate::{Backend, Error, Point};

serde_form! {
    impl[P, C] DynamicDelaunay<P, C>, holding [P]
    where [P: Point<2> + Send + Sync, C: Backend];
    |mesh, serializer| form::write(&mesh.store, [0; 3], |point| point, serializer),
    |deserializer, context| form::read(deserializer, context, |point, _| Ok(point), |store, options| {
        if options != [0; 3] {
            return Err(Error::Damaged { part: "options" });
        }
        let points = admit_all(store.len(), context, &|at| admit(store.item(at as u32), at))?;
        let mut mesh = Self { store, ..Self::new_in(context) };
        mesh.rebuild(&|_| true, points.as_slice()).map(|()| mesh)
    }),
}
