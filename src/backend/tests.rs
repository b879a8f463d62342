//! The parts of the back ends that only the crate can reach.

extern crate std;

use alloc::rc::Rc;
use alloc::vec::Vec;
use core::ops::Range;
use std::sync::Mutex;

use allocator_api2::alloc::Global;

use super::boxed::Boxed;
use super::shared::Shared;
use super::{fork, small, uninit};
use crate::{Array, Context, Error, Limited, Memory, Parallel, Plain, Sequential, SliceMut};

/// Notes every write, and every fork.
#[derive(Default)]
struct Log {
    writes: Mutex<Vec<Range<usize>>>,
    forks: Mutex<usize>,
}

impl Log {
    fn writes(&self) -> Vec<Range<usize>> {
        core::mem::take(&mut self.writes.lock().unwrap())
    }

    fn bytes(&self) -> usize {
        self.writes().iter().map(Range::len).sum()
    }

    fn forks(&self) -> usize {
        core::mem::take(&mut self.forks.lock().unwrap())
    }
}

impl Memory for Log {
    type Allocator = Global;

    fn allocator(&self) -> Global {
        Global
    }

    fn write(&self, address: usize, bytes: usize) {
        self.writes.lock().unwrap().push(address..address + bytes);
    }
}

impl Parallel for Log {
    fn join<A: Send, B: Send>(
        &self,
        a: impl FnOnce() -> A + Send,
        b: impl FnOnce() -> B + Send,
    ) -> (A, B) {
        *self.forks.lock().unwrap() += 1;
        Sequential.join(a, b)
    }
}

#[test]
fn only_what_is_worth_it_forks() {
    let log = Log::default();
    for worth in [false, true] {
        assert_eq!(fork::join_if(&log, worth, || 1, || 2), (1, 2));
        assert_eq!((fork::enter(&log, worth, || 3), log.forks()), (3, 2 * usize::from(worth)));
    }
}

#[test]
fn tabulations_write_each_item_once() {
    let log = Log::default();
    let (context, len) = (Context::new(&log, &log), 3 * fork::GRAIN);
    let mut array = Array::tabulate(len, context, |at| at as u32).unwrap();
    assert_eq!((log.bytes(), log.forks()), (4 * len, 2));
    array.extend_mapped(&[len as u32; 3], |at, first| first + at as u32).unwrap();
    assert_eq!(log.bytes(), 4 * len + 12);
    array.extend_with(2, |at| (len + 3 + at) as u32).unwrap();
    assert!(array.as_slice().iter().copied().eq(0..len as u32 + 5));

    log.writes();
    let output = uninit::tabulate_output(7, 2, context, |at| at as u16).unwrap();
    assert_eq!((output, log.bytes()), ((0..7).collect(), 14));
    assert_eq!([fork::block(2, 10, 99), fork::block(9, 10, 99)], [20..30, 90..99]);
    let squares = fork::try_map(7, 2, context, |at| Ok(at * at)).unwrap();
    assert!(squares.as_slice().iter().copied().eq((0..7).map(|at| Some(at * at))));
}

#[test]
fn a_header_reports_just_the_words_that_change() {
    let log = Log::default();
    let mut array = Array::<u8, _>::with_capacity(5, Plain).unwrap();
    array.extend_from_slice(&[1, 2, 3]).unwrap();
    let header = core::ptr::from_ref(&array).cast::<usize>();
    let word = |write: Range<usize>| {
        let offset = write.start - header.addr();
        assert!(write.len() == size_of::<usize>() && offset < size_of_val(&array));
        // SAFETY: the word is inside the header, which is three words without padding.
        unsafe { header.byte_add(offset).read() }
    };
    array.report_len(&log);
    array.report_growth(&log, 1);
    array.report_growth(&log, 2);
    assert!(log.writes().into_iter().map(word).eq([3]));
    array.report_growth(&log, 3);
    assert!(log.writes().into_iter().map(word).eq([array.read(0..3).as_ptr().addr(), 5]));
}

#[test]
fn room_is_taken_only_when_it_is_needed() {
    let log = Log::default();
    let mut array = Array::with_capacity(10, &log).unwrap();
    array.extend_from_slice(&[0u8; 6]).unwrap();
    log.writes();
    array.reserve(4).and(array.reserve_exact(4)).unwrap();
    assert_eq!((array.capacity(), log.bytes()), (10, 0));
    array.reserve_exact(5).unwrap();
    assert_eq!((array.capacity(), log.bytes()), (11, 6));
}

#[test]
fn forgotten_items_are_not_dropped() {
    let (item, mut array) = (Rc::new(()), Array::new(Plain));
    array.push(item.clone()).unwrap();
    // SAFETY: the array forgets its copy.
    let moved = unsafe { core::ptr::read(array.get(0)) };
    array.forget_items();
    assert_eq!(Rc::strong_count(&moved), 2);
}

#[test]
fn every_kind_of_write_is_reported_at_its_address() {
    let log = Log::default();
    let mut items = [1u64, 2, 3, 4];
    let start = items.as_ptr().addr();
    let mut view = SliceMut::new(&mut items, &log);
    view.copy(0, 1);
    // SAFETY: there is no other task.
    unsafe { Shared::new(view).set(3, 9) };
    assert_eq!(items, [1, 1, 3, 9]);
    assert_eq!(log.writes(), [start + 8..start + 16, start + 24..start + 32]);

    let boxed = Boxed::new(7u64, &log).unwrap();
    assert_eq!((*boxed.clone_with(&log, |value| value + 1), log.bytes()), (8, 16));
}

#[test]
fn small_memory_has_a_floor_and_is_halved_for_nested_work() {
    assert_eq!(small::capacity::<u64>(Limited::new(Plain, 0)), 512);
    assert_eq!(small::bytes(small::context(Limited::new(Plain, 20_000))), 10_000);
    assert_eq!(small::filled(3, 7u8), Ok([7; 3].into()));
    assert_eq!(small::buffer::<u64>(usize::MAX), Err(Error::OutOfMemory));
}

#[test]
fn a_panic_in_a_tabulation_drops_the_items_made() {
    use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

    let (token, context) = (alloc::sync::Arc::new(()), Context::default());
    for (len, grain) in [(0, 3), (7, 7), (20, 3), (20, 0)] {
        // The last round does not panic.
        for fatal in 0..=len {
            let item = |at| {
                if at == fatal {
                    resume_unwind(std::boxed::Box::new(()))
                } else {
                    (at, token.clone())
                }
            };
            let made =
                catch_unwind(AssertUnwindSafe(|| Array::tabulate_by(len, grain, context, item)));
            assert_eq!(made.is_ok(), fatal == len);
            if let Ok(made) = made {
                assert!(made.unwrap().as_slice().iter().map(|item| item.0).eq(0..len));
            }
            assert_eq!(alloc::sync::Arc::strong_count(&token), 1);
        }
    }
}
