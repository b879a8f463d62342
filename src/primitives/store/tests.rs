use alloc::sync::Arc;
use alloc::vec::Vec;

use super::*;
use crate::Context;
use crate::primitives::random::hash;

#[test]
fn handles_survive_compactions_and_each_item_is_dropped_once() {
    let (token, mut store) = (Arc::new(()), Store::new(Context::default()));
    let (mut live, mut stale) = (Vec::new(), Vec::new());
    for (round, added) in [3, 1021, 1, 12_000, 0, 1500].into_iter().enumerate() {
        let first = store.slots() as u32;
        let handles: Vec<Handle> = (first..first + added).map(|slot| store.handle(slot)).collect();
        if round % 2 == 0 {
            handles.iter().for_each(|&handle| _ = store.push((handle, token.clone())).unwrap());
        } else {
            store.extend(handles.len(), |at| (handles[at], token.clone())).unwrap();
        }
        live.extend(handles);
        // Long gaps and short ones, so that interpolation guesses both well and badly.
        let doomed =
            |handle: &mut Handle| handle.0 % 4000 > 3000 || hash(round as u64, handle.0) % 3 == 0;
        let mut slots = Array::new(Context::default());
        for handle in live.extract_if(.., doomed) {
            slots.push(store.find(handle).unwrap().0).unwrap();
            stale.push(handle);
        }
        store.discard(&slots);
        store.compact(store.plan_compaction().unwrap());
        store = store.clone();
        assert_eq!((store.slots(), Arc::strong_count(&token)), (live.len(), live.len() + 1));
        assert!(
            store.iter().map(|(handle, item)| (handle, item.0)).eq(live.iter().map(|&h| (h, h)))
        );
        assert!(live.iter().all(|&handle| store.find(handle).unwrap().1.0 == handle));
        assert!(stale.iter().all(|&handle| store.find(handle).is_none()));
    }
}
