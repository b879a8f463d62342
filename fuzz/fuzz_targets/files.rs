//! Forged files: one of each kind is edited, its checksums are mended, and it is queried.
#![no_main]

#[allow(dead_code)]
#[path = "../../tests/files/answers.rs"]
mod answers;

use std::sync::LazyLock;

use answers::{Aligned, READERS};
use libfuzzer_sys::fuzz_target;

static FILES: LazyLock<Vec<Aligned>> = LazyLock::new(|| {
    let path = |name| format!("{}/../tests/files/v1/{name}.wl", env!("CARGO_MANIFEST_DIR"));
    READERS.iter().map(|reader| Aligned::new(&std::fs::read(path(reader.name)).unwrap())).collect()
});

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
});
