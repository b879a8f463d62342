//! The priority-write cell.

use rayon::prelude::*;
use writelight::{Counting, Plain, PriorityCell};

use crate::common::{Pattern, check};

#[test]
fn it_keeps_the_least_value_and_reports_only_improvements() {
    fn property(values: Vec<u32>) {
        let (cell, memory) = (PriorityCell::default(), Counting::new());
        let (mut least, mut improvements) = (u32::MAX, 0);
        for value in values {
            assert_eq!(cell.write(value, &memory), value < least);
            improvements += u64::from(value < least);
            least = least.min(value);
            assert_eq!(cell.clone().get(), (least < u32::MAX).then_some(least));
        }
        assert_eq!(memory.cost().writes, improvements);
    }
    check(200, 30, property as fn(_));
}

#[test]
fn the_least_of_concurrent_writes_wins() {
    for pattern in Pattern::ALL {
        let (values, cell) = (pattern.values(50_000), PriorityCell::new());
        values.par_iter().for_each(|&value| _ = cell.write(value, Plain));
        assert_eq!(cell.get(), values.into_iter().min());
    }
}

#[test]
fn the_greatest_value_is_never_stored() {
    let (cell, memory) = (PriorityCell::default(), Counting::new());
    let stored = [u32::MAX, 5, 5, 6, 4].map(|value| cell.write(value, &memory));
    assert_eq!(stored, [false, true, false, false, true]);
    assert_eq!((cell.get(), PriorityCell::new().get(), memory.cost().writes), (Some(4), None, 2));
}
