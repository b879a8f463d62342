//! Forged files: one of each kind is edited, its checksums are mended, and it is queried.
#![no_main]

#[allow(dead_code)]
#[path = "../../tests/files/answers.rs"]
mod answers;

use std::sync::LazyLock;

use answers::{Aligned, READERS};
use libfuzzer_sys::fuzz_target;
use writelight::{KdTree, MatrixKdTree, Periodic};

static FILES: LazyLock<Vec<Aligned>> = LazyLock::new(|| {
    let path = |name| format!("{}/../tests/files/v1/{name}.wl", env!("CARGO_MANIFEST_DIR"));
    READERS.iter().map(|reader| Aligned::new(&std::fs::read(path(reader.name)).unwrap())).collect()
});

/// The k-d queries that `answers` leaves out. A forged tree may answer wrongly, but must answer.
fn query_further(file: &[u8]) {
    if let Ok(matrix) = MatrixKdTree::<f32>::from_bytes(file) {
        let point = vec![500.0; matrix.columns()];
        assert!(matrix.nearest_k(&point, 5).iter().all(|found| found.id < matrix.len()));
        _ = (matrix.within_table(&point, 200.0), matrix.all_nearest_k(2));
        _ = (matrix.join_within(&matrix, 150.0), matrix.count_pairs_within(150.0));
    }
    if let Ok(tree) = KdTree::<f32, 3>::from_bytes(file) {
        let wrapped = tree.with_metric(Periodic::new([900.0; 3]).unwrap());
        _ = (wrapped.all_nearest_k(2), wrapped.pairs_within(150.0));
    }
}

fuzz_target!(|input: (u8, Vec<(u16, Vec<u8>)>)| {
    let (kind, edits) = (usize::from(input.0) % READERS.len(), input.1);
    let mut file = FILES[kind].clone();
    for (at, bytes) in edits {
        let at = usize::from(at) % file.len();
        file[at..].iter_mut().zip(bytes).for_each(|(place, byte)| *place = byte);
    }
    file.mend();
    let (borrowed, read) =
        ((READERS[kind].from_bytes)(&file), (READERS[kind].read_from)(&mut &*file));
    assert_eq!(borrowed.ok(), read.ok());
    query_further(&file);
});
