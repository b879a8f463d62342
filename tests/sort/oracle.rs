//! Both sorts against the standard library's.

use crate::common::{Pattern, TestContext};

/// A key, and the index that shows whether a sort was stable.
pub type Item = (u32, u32);

pub fn by_key(a: &Item, b: &Item) -> std::cmp::Ordering {
    a.0.cmp(&b.0)
}

pub fn assert_sorts(keys: &[u32], context: TestContext<'_>) -> Vec<Item> {
    let items: Vec<Item> = keys.iter().copied().zip(0..).collect();
    let mut expected = items.clone();
    expected.sort_unstable();

    let mut stable = items.clone();
    writelight::sort_by_in(&mut stable, by_key, context);
    assert!(stable == expected, "stable sort of {} items", keys.len());

    let mut unstable = items;
    writelight::sort_unstable_by_in(&mut unstable, by_key, context);
    assert!(unstable.is_sorted_by_key(|item| item.0));
    let mut same_items = unstable.clone();
    same_items.sort_unstable();
    assert!(same_items == expected, "unstable sort of {} items", keys.len());
    unstable
}

/// The items of a pattern, and the same in order.
pub fn items(pattern: Pattern, n: usize) -> (Vec<Item>, Vec<Item>) {
    let items: Vec<Item> = pattern.values(n).into_iter().zip(0..).collect();
    let mut expected = items.clone();
    expected.sort_unstable();
    (items, expected)
}
