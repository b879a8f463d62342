//! Each dynamic structure behind one trait, with items made from pairs of small numbers.

use std::ops::Range;

use serde::Serialize;
use serde::de::DeserializeOwned;
use writelight::{
    Alpha, Context, DynamicDelaunay, DynamicIntervalTree, DynamicKdTree, DynamicPriorityTree,
    DynamicRangeTree, Handle, KdBalance, KdForest, KdSplit,
};

pub type Pair = (u8, u8);

pub trait Subject: Serialize + DeserializeOwned {
    const NAME: &str;

    /// An empty structure whose options are not the defaults.
    fn empty() -> Self;
    fn add(&mut self, pair: Pair) -> Handle;
    fn take(&mut self, handle: Handle) -> bool;
    fn pair(&self, handle: Handle) -> Option<Pair>;
    /// The items that [`selects`](Self::selects) `key`, by a query.
    fn select(&self, key: u8) -> Vec<Handle>;
    fn selects(pair: Pair, key: u8) -> bool;
}

fn alpha() -> Alpha {
    Alpha::new(5).unwrap()
}

macro_rules! kd_subject {
    ($type:ident, $name:literal, $builder:expr) => {
        impl Subject for $type<[i32; 2], 2> {
            const NAME: &str = $name;

            fn empty() -> Self {
                $builder.split(KdSplit::Cycling).seed(u64::MAX - 1).build()
            }
            fn add(&mut self, (x, y): Pair) -> Handle {
                self.insert([x.into(), y.into()]).unwrap()
            }
            fn take(&mut self, handle: Handle) -> bool {
                self.remove(handle).is_some()
            }
            fn pair(&self, handle: Handle) -> Option<Pair> {
                self.get(handle).map(|&[x, y]| (x as u8, y as u8))
            }
            fn select(&self, key: u8) -> Vec<Handle> {
                self.in_box(&[0, key.into()], &[key.into(), 255]).collect()
            }
            fn selects((x, y): Pair, key: u8) -> bool {
                x <= key && key <= y
            }
        }
    };
}
kd_subject!(DynamicKdTree, "dynamic_kd", DynamicKdTree::builder().balance(KdBalance::Tight));
kd_subject!(KdForest, "kd_forest", KdForest::builder());

impl Subject for DynamicIntervalTree<Range<i32>, u32> {
    const NAME: &str = "dynamic_interval";

    fn empty() -> Self {
        Self::weighted_in(alpha(), Context::default())
    }
    fn add(&mut self, (x, y): Pair) -> Handle {
        self.insert_weighted(x.into()..i32::from(x) + i32::from(y % 8), y.into()).unwrap()
    }
    fn take(&mut self, handle: Handle) -> bool {
        self.remove(handle).is_some()
    }
    fn pair(&self, handle: Handle) -> Option<Pair> {
        Some((self.get(handle)?.start as u8, *self.weight(handle)? as u8))
    }
    fn select(&self, key: u8) -> Vec<Handle> {
        let found: Vec<Handle> = self.stab(&key.into()).collect();
        let weights = found.iter().map(|&handle| self.weight(handle).unwrap());
        assert_eq!(self.sum_stab(&key.into()), weights.sum::<u32>());
        found
    }
    fn selects((x, y): Pair, key: u8) -> bool {
        key.checked_sub(x).is_some_and(|offset| offset < y % 8)
    }
}

impl Subject for DynamicPriorityTree<u8, u8> {
    const NAME: &str = "dynamic_priority";

    fn empty() -> Self {
        Self::new_in(alpha(), Context::default())
    }
    fn add(&mut self, pair: Pair) -> Handle {
        self.insert(pair).unwrap()
    }
    fn take(&mut self, handle: Handle) -> bool {
        self.remove(handle).is_some()
    }
    fn pair(&self, handle: Handle) -> Option<Pair> {
        self.get(handle).copied()
    }
    fn select(&self, key: u8) -> Vec<Handle> {
        self.query(..=key, key..).collect()
    }
    fn selects((x, y): Pair, key: u8) -> bool {
        x <= key && key <= y
    }
}

impl Subject for DynamicRangeTree<u8, u8> {
    const NAME: &str = "dynamic_range";

    fn empty() -> Self {
        Self::new_in(alpha(), Context::default())
    }
    fn add(&mut self, pair: Pair) -> Handle {
        self.insert(pair).unwrap()
    }
    fn take(&mut self, handle: Handle) -> bool {
        self.remove(handle).is_some()
    }
    fn pair(&self, handle: Handle) -> Option<Pair> {
        self.get(handle).copied()
    }
    fn select(&self, key: u8) -> Vec<Handle> {
        self.query(..=key, key..).collect()
    }
    fn selects((x, y): Pair, key: u8) -> bool {
        x <= key && key <= y
    }
}

impl Subject for DynamicDelaunay<[i32; 2]> {
    const NAME: &str = "dynamic_delaunay";

    fn empty() -> Self {
        Self::new()
    }
    fn add(&mut self, (x, y): Pair) -> Handle {
        self.insert([x.into(), y.into()]).unwrap()
    }
    fn take(&mut self, handle: Handle) -> bool {
        self.remove(handle).is_some()
    }
    fn pair(&self, handle: Handle) -> Option<Pair> {
        self.get(handle).map(|&[x, y]| (x as u8, y as u8))
    }
    fn select(&self, key: u8) -> Vec<Handle> {
        let column = (0..256).filter_map(|y| self.nearest_vertex(&[i32::from(key), y]));
        let vertices: Vec<Handle> = column.filter(|&at| self.pair(at).unwrap().0 == key).collect();
        let handles = self.iter().filter(|entry| entry.1[0] == i32::from(key)).map(|entry| entry.0);
        handles.filter(|&handle| vertices.contains(&self.original(handle).unwrap())).collect()
    }
    fn selects((x, _): Pair, key: u8) -> bool {
        x == key
    }
}

/// Calls a generic function for each subject.
macro_rules! for_each_subject {
    ($function:ident) => {{
        use writelight::*;
        $function::<DynamicKdTree<[i32; 2], 2>>();
        $function::<KdForest<[i32; 2], 2>>();
        $function::<DynamicIntervalTree<std::ops::Range<i32>, u32>>();
        $function::<DynamicPriorityTree<u8, u8>>();
        $function::<DynamicRangeTree<u8, u8>>();
        $function::<DynamicDelaunay<[i32; 2]>>();
    }};
}
pub(crate) use for_each_subject;
