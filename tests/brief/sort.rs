//! Sorting other types, by other comparisons and in other memories than `tests/sort` does.

#[path = "../sort/oracle.rs"]
mod oracle;

use std::sync::Mutex;

use oracle::{Item, assert_sorts, by_key, items};
use writelight::allocator_api2::alloc::Global;
use writelight::{Context, Memory, Sequential};

use crate::common::workloads::keys;
use crate::common::{
    Pattern, Rig, Shape, for_each_context, on_small_stack, refuse_each_allocation,
};

#[test]
fn zeros_are_equal_and_subnormals_are_not() {
    let mut keys = [5e-324, 0.0, -1.0, -0.0, -5e-324, 0.0f64];
    writelight::sort_by(&mut keys, |a, b| a.partial_cmp(b).unwrap());
    assert_eq!(keys.map(f64::to_bits), [-1.0, -5e-324, 0.0, -0.0, 0.0, 5e-324].map(f64::to_bits));
}

#[test]
fn large_aligned_and_empty_items() {
    /// 1 KiB, and not `Clone`.
    #[repr(align(512))]
    struct Large(Box<Item>, [u32; 200]);

    for n in [3, 100, 1000] {
        for_each_context(|context| {
            let keys = Pattern::Random.values(n).into_iter().zip(0..);
            let mut items: Vec<Large> =
                keys.map(|item| Large(item.into(), [item.1; 200])).collect();
            let compare = |a: &Large, b: &Large| {
                assert!(std::ptr::from_ref(a).is_aligned() && std::ptr::from_ref(b).is_aligned());
                by_key(&a.0, &b.0)
            };
            writelight::sort_by_in(&mut items, compare, context);
            assert!(items.is_sorted_by(|a, b| a.0 < b.0));
            assert!(items.iter().all(|item| item.1 == [item.0.1; 200]));
        });
    }
    let rig = Rig::default();
    writelight::sort_in(&mut [(); usize::MAX], rig.sequential());
    assert_eq!(rig.memory.cost().work(1), 0);
}

/// Plain memory takes a path of its own while the items fit the cache.
#[test]
fn plain_memory_gives_the_same_order() {
    for n in [2, 33, 1000, 16_384, 16_385] {
        let keys: Vec<u32> = Pattern::Random.values(n).iter().map(|key| key % 97).collect();
        let mut items: Vec<Item> = keys.iter().copied().zip(0..).collect();
        let mut stable = items.clone();
        writelight::sort_by(&mut stable, by_key);
        writelight::sort_unstable_by(&mut items, by_key);
        assert!(items == assert_sorts(&keys, Rig::default().sequential()), "{n} items");
        items.sort_unstable();
        assert!(stable == items, "{n} items");
    }
}

/// Only the pieces that the standard stable sort takes without allocating may reach it.
#[test]
fn the_stable_sort_of_plain_memory_takes_one_buffer_or_none() {
    fn check<const WORDS: usize>(n: usize) {
        let (input, expected) = items(Pattern::Random, n);
        let [_, global] = refuse_each_allocation(4096, |_, refusal| {
            let mut items: Vec<_> = input.iter().map(|&item| [item; WORDS]).collect();
            refusal.during(|| writelight::sort_by(&mut items, |a, b| by_key(&a[0], &b[0])));
            assert!(items.iter().map(|item| &item[0]).eq(&expected));
            Ok(())
        });
        assert!(global <= 1, "{global} allocations for {n} items of {WORDS} words");
    }
    for n in [20, 21, 42, 43, 48, 511, 512, 513, 1000] {
        check::<1>(n);
        check::<12>(n);
    }
}

#[test]
fn every_byte_of_the_sorted_slice_was_reported() {
    struct Recording(usize, Mutex<Vec<bool>>);

    impl Memory for Recording {
        type Allocator = Global;

        fn allocator(&self) -> Global {
            Global
        }

        fn write(&self, address: usize, bytes: usize) {
            let offset = address.wrapping_sub(self.0);
            if let Some(written) =
                self.1.lock().unwrap().get_mut(offset..offset.wrapping_add(bytes))
            {
                written.fill(true);
            }
        }
    }

    for n in [100, 50_000] {
        let mut keys = keys(n, Shape::Duplicates, 1);
        keys[0] = u64::MAX;
        let memory = Recording(keys.as_ptr().addr(), Mutex::new(vec![false; 8 * n]));
        writelight::sort_in(&mut keys, Context::new(&memory, Sequential));
        assert!(memory.1.into_inner().unwrap().iter().all(|&written| written));
    }
}

/// McIlroy's adversary fixes a key only when it must, and then as low as it can. Every sample
/// therefore turns out to hold the smallest items.
#[test]
fn input_built_against_the_sample_takes_n_log_n() {
    let n = 1 << 15;
    for stable in [true, false] {
        let state = Mutex::new((vec![usize::MAX; n], 2, 0));
        // The first two descend, or the adversary would make the input sorted.
        state.lock().unwrap().0[..2].copy_from_slice(&[1, 0]);
        let compare = |&a: &usize, &b: &usize| {
            let (keys, next, calls) = &mut *state.lock().unwrap();
            *calls += 1;
            if keys[a] == usize::MAX && keys[b] == usize::MAX {
                (keys[a], *next) = (*next, *next + 1);
            }
            keys[a].cmp(&keys[b])
        };
        let mut items: Vec<usize> = (0..n).collect();
        let rig = Rig::with_small_memory(16 << 10);
        on_small_stack(|| match stable {
            true => writelight::sort_by_in(&mut items, compare, rig.sequential()),
            false => writelight::sort_unstable_by_in(&mut items, compare, rig.sequential()),
        });
        let (keys, _, calls) = state.into_inner().unwrap();
        assert!(items.is_sorted_by_key(|&item| keys[item]));
        assert!((3 * n * 15 / 2..8 * n * 15).contains(&calls), "{calls} comparisons");
        assert!(rig.memory.cost().writes < 8 * 15 * n as u64);
    }
}
