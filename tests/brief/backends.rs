//! What the back ends count, and the arrays report.

use writelight::{
    Array, Cost, Counting, Limited, Memory, Parallel, Plain, Slice, SliceMut, Span, Throttled,
};

/// The reads and writes since the last call.
fn take<M: Memory>(memory: &Counting<M>) -> (u64, u64) {
    let Cost { reads, writes, .. } = memory.cost();
    memory.reset();
    (reads, writes)
}

#[test]
fn counts_are_exact_from_many_threads() {
    let memory = Counting::new();
    std::thread::scope(|scope| {
        for _ in 0..4 {
            scope.spawn(|| (0..10_000).for_each(|_| (memory.read(0, 9), memory.write(0, 1)).0));
        }
    });
    assert_eq!(memory.cost().work(10), 80_000 + 400_000);
    assert_eq!(memory.cost().work(u64::MAX), u64::MAX);
    assert_eq!((take(&memory), take(&memory)), ((80_000, 40_000), (0, 0)));
}

#[test]
fn memories_wrap_one_another() {
    let inner = Counting::wrap(Limited::new(Plain, 5000));
    let outer = Counting::wrap(Limited::new(Throttled::new(&inner, 3), 6000));
    outer.read(0, 16);
    outer.write(0, 24);
    assert_eq!((take(&outer), take(&inner)), ((2, 3), (2, 3)));
    assert_eq!((outer.small_memory(), Throttled::new(&inner, 3).small_memory()), (6000, 5000));
    assert_eq!(Plain.small_memory(), 256 * 1024);
}

#[test]
fn the_span_is_the_longest_chain() {
    let memory = Counting::new();
    let work = |words: usize| memory.read(0, 8 * words);
    work(1000);
    let span = Span::new(&memory);
    work(1);
    span.join(|| (work(2), span.join(|| work(10), || work(30))), || memory.write(0, 8 * 20));
    assert_eq!(span.span(), 1 + 2 + 30);
    span.join(|| work(5), || work(4));
    assert_eq!(span.span(), 38);
    span.reset();
    work(7);
    assert_eq!((span.span(), take(&memory)), (7, (7, 0)));
}

#[test]
fn an_array_reports_each_access() {
    let memory = Counting::new();
    let mut pairs = Array::with_capacity(3, &memory).unwrap();
    assert!(pairs.is_empty());
    pairs.push((1u64, 2u64)).unwrap();
    pairs.extend_from_slice(&[(3, 4), (5, 6)]).unwrap();
    assert_eq!((take(&memory), pairs.capacity(), pairs.is_empty()), ((0, 6), 3, false));
    pairs.push((7, 8)).unwrap();
    assert_eq!((take(&memory), pairs.capacity()), ((6, 8), 6));
    assert_eq!((*pairs.field(1, |pair| &pair.1), take(&memory)), (4, (1, 0)));
    *pairs.field_mut(1, |pair| &mut pair.0) = 9;
    pairs.set(0, (0, 0));
    assert_eq!(take(&memory), (0, 3));
    assert_eq!((pairs.pop(), take(&memory)), (Some((7, 8)), (2, 0)));
    pairs.truncate(2);
    assert_eq!(
        (format!("{:?}", pairs.clone()), take(&memory)),
        ("[(0, 0), (9, 4)]".into(), (4, 4))
    );
    assert_eq!(pairs.reserve(usize::MAX), Err(writelight::Error::OutOfMemory));
    assert_eq!(pairs.len(), 2);
}

#[test]
fn a_slice_reports_only_what_is_reached() {
    let memory = Counting::new();
    let mut keys: Vec<u64> = (0..1024).collect();
    let view = Slice::new(&keys, &memory).slice(4..1024);
    assert_eq!((view.iter().position(|&key| key == 6), take(&memory)), (Some(2), (3, 0)));
    assert_eq!((view.partition_point(|&key| key < 100), take(&memory).0 <= 12), (96, true));
    let (_, mut right) = SliceMut::new(&mut keys, &memory).split_at(1000);
    right.slice_mut(1..4).write(0..2).fill(0);
    assert_eq!((&keys[1000..1004], take(&memory)), (&[1000, 0, 0, 1003][..], (0, 2)));
}
