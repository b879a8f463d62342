//! Bytes that are not what was asked for, by accident or by design.

use std::io::{self, Read, Write};

use writelight::*;

use crate::answers::{Aligned, READERS, Reader};
use crate::common::{self, Random};
use crate::samples::{self, MAKERS};

/// The refusal of `bytes`, which is the same for a stream.
fn refusal(reader: &Reader, bytes: &[u8]) -> Error {
    let error = (reader.from_bytes)(bytes).expect_err(reader.name);
    assert!((reader.read_from)(&mut { bytes }).unwrap_err().refusal().is_some());
    error
}

#[test]
fn every_cut_is_named() {
    for (reader, sample) in samples::all(40) {
        for len in 0..sample.file.len() {
            assert_eq!(refusal(reader, &sample.file[..len]), Error::CutShort);
            let error = (reader.read_from)(&mut &sample.file[..len]).unwrap_err();
            assert_eq!(error.refusal(), Some(Error::CutShort));
        }
    }
}

#[test]
fn every_flipped_bit_is_noticed() {
    for (reader, mut sample) in samples::all(20) {
        for bit in 0..8 * sample.file.len() {
            sample.file[bit / 8] ^= 1 << (bit % 8);
            match (bit / 8, refusal(reader, &sample.file)) {
                (0..8, Error::NotOurFile) | (8..10, Error::NewerVersion { .. }) => {}
                (8.., Error::Damaged { .. }) | (14, Error::CutShort) => {}
                (byte, error) => panic!("{}, byte {byte}: {error}", reader.name),
            }
            sample.file[bit / 8] ^= 1 << (bit % 8);
        }
    }
}

#[test]
fn errors_name_the_cause() {
    let file = samples::with(|context| MAKERS[0](40, context)).file;
    let message = |bytes: &[u8]| refusal(&READERS[0], bytes).to_string();
    assert_eq!(message(b"x,y,z\n1,2,3\n"), "not a writelight file");
    for version in [8, 12] {
        let mut newer = file.clone();
        newer[version] = 2;
        newer.mend();
        assert!(message(&newer).contains("newer version, 2, and this release reads up to 1"));
    }
    assert_eq!(
        KdTree::<f64, 2>::from_bytes(&file).unwrap_err().to_string(),
        "the file holds KdTree of f32 × 3, where KdTree of f64 × 2 was asked for"
    );
    for (reader, other) in READERS.iter().zip(samples::all(5).skip(1)) {
        assert!(matches!(refusal(reader, &other.1.file), Error::OtherContents { .. }));
    }
    for shift in 1..8 {
        let moved = Aligned::new(&[&[0; 8][..shift], &file].concat());
        let error = (READERS[0].from_bytes)(&moved[shift..]).unwrap_err();
        assert!(matches!(error, Error::Misaligned { alignment: 8, .. }), "{error}");
    }
    let (wide, sample) = samples::all(5).find(|(reader, _)| reader.name == "range").unwrap();
    let error = (wide.from_bytes)(&Aligned::new(&[&[0; 8], &*sample.file].concat())[8..]);
    assert!(matches!(error, Err(Error::Misaligned { alignment: 16, .. })));
}

/// With right checksums, a file is refused, or else answers every query.
#[test]
#[cfg_attr(feature = "brief", ignore = "thorough")]
fn forged_files_never_panic() {
    let mut random = Random::new(1);
    let mut draw = |below: usize| random.below(below);
    for (len, rounds) in [(12, 300), (70, 1200), (600, 200)] {
        for (reader, sample) in samples::all(len) {
            let mut refused = 0;
            for _ in 0..rounds {
                let mut file = sample.file.clone();
                for _ in 0..1 + draw(2) {
                    let reach = if draw(4) == 0 { 256.min(file.len()) } else { file.len() };
                    let (at, from) = (draw(reach / 4) * 4, draw(file.len() / 4) * 4);
                    match draw(4) {
                        0 => file[at] = file[at].wrapping_add([1, 255][draw(2)]),
                        1 => file[at..at + 4].fill([0, 255][draw(2)]),
                        2 => file[at + draw(4)] ^= 1 << draw(8),
                        _ => file.copy_within(from..from + 4, at),
                    }
                }
                file.mend();
                refused += usize::from((reader.from_bytes)(&file).is_err());
            }
            assert!(0 < refused && refused < rounds, "{}: {refused} of {rounds}", reader.name);
        }
    }
}

#[test]
fn whole_sets_over_repeated_ids_are_refused() {
    let mut file = samples::with(|context| MAKERS[0](40, context)).file;
    let ids = u64::from_le_bytes(file[96..104].try_into().unwrap()) as usize;
    file.copy_within(ids..ids + 4, ids + 4);
    file.mend();
    let tree = KdTree::<f32, 3>::from_bytes(&file).unwrap();
    let errors = [
        tree.all_nearest_k(2).err(),
        tree.pairs_within(1e9).err(),
        tree.join_within(&tree, 1e9).err(),
    ];
    assert!(errors.iter().all(|error| matches!(error, Some(Error::Damaged { part: "ids", .. }))));
}

#[test]
fn a_matrix_takes_its_width_from_the_file() {
    let mut file = samples::with(|context| MAKERS[0](40, context)).file;
    assert_eq!(MatrixKdTree::<f32>::from_bytes(&file).unwrap().columns(), 3);
    for width in [0, 1, 2, 4, 65_536, u32::MAX] {
        file[20..24].copy_from_slice(&width.to_le_bytes());
        file.mend();
        assert!(matches!(MatrixKdTree::<f32>::from_bytes(&file), Err(Error::Damaged { .. })));
    }
}

/// A walk through this mesh would be sound, but only a Delaunay mesh is known to have no cycle.
#[test]
fn a_mesh_whose_points_have_moved_is_refused() {
    let mut file = Vec::new();
    let points = [[0.0, 0.0], [4.0, -1.0], [8.0, 0.0], [4.0, 1.5]];
    samples::with(|context| Delaunay::new_in(&points, context).unwrap().write_to(&mut file))
        .unwrap();
    let mut file = Aligned::new(&file);
    for (old, new) in [(0.0f64, 3.75f64), (8.0, 4.25)] {
        let point = [old.to_le_bytes(), [0; 8]].concat();
        let xy = u64::from_le_bytes(file[96..104].try_into().unwrap()) as usize;
        let at = xy + 16 * file[xy..].chunks(16).position(|found| found == point).unwrap();
        file[at..at + 8].copy_from_slice(&new.to_le_bytes());
    }
    file.mend();
    assert!(matches!(Delaunay::from_bytes(&file), Err(Error::Damaged { part: "edges", .. })));
}

#[test]
fn a_stated_length_takes_no_memory() {
    let mut file = samples::with(|context| MAKERS[0](40, context)).file;
    let last = 64 + 16 * (usize::from(file[14]) - 1);
    for entry in (64..=last).step_by(16) {
        file[entry + 8..entry + 16].copy_from_slice(&(3u64 << 40).to_le_bytes());
        if entry > 64 {
            file[entry..entry + 8].copy_from_slice(&((entry as u64) << 40).to_le_bytes());
        }
    }
    file.mend();
    let (rig, endless) = (common::Rig::default(), file.chain(io::repeat(0).take(1 << 20)));
    let error = KdTree::<f32, 3, _>::read_from_in(endless, rig.sequential()).unwrap_err();
    assert_eq!(error.refusal(), Some(Error::CutShort));
    assert!(((1 << 20)..4 << 20).contains(&rig.peak()), "{}", rig.peak());
}

/// Passes `room` bytes, a few at a time and between interruptions, and then fails.
struct Failing<T> {
    inner: T,
    room: usize,
    calls: usize,
}

impl<T> Failing<T> {
    fn allow(&mut self, wanted: usize) -> io::Result<usize> {
        self.calls += 1;
        match (self.calls % 3, wanted.min(self.room).min(97)) {
            (0, _) => Err(io::ErrorKind::Interrupted.into()),
            (_, 0) => Err(io::ErrorKind::StorageFull.into()),
            (_, len) => Ok(len).inspect(|len| self.room -= len),
        }
    }
}

impl Write for Failing<Vec<u8>> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.allow(bytes.len()).and_then(|len| self.inner.write(&bytes[..len]))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Read for Failing<&[u8]> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.allow(buffer.len()).and_then(|len| self.inner.read(&mut buffer[..len]))
    }
}

#[test]
fn a_writer_or_reader_that_fails_at_any_byte_gives_its_error() {
    let file = samples::with(|context| MAKERS[0](40, context)).file;
    let tree = KdTree::<f32, 3>::from_bytes(&file).unwrap();
    for room in 0..=file.len() {
        let expected = (room < file.len()).then_some(io::ErrorKind::StorageFull);
        let kind = |error: FileError| error.io().unwrap().kind();
        let mut writer = Failing { inner: Vec::new(), room, calls: 0 };
        assert_eq!(tree.write_to(&mut writer).err().map(kind), expected);
        assert_eq!(writer.inner, file[..room]);
        let mut reader = Failing { inner: &file[..], room, calls: 0 };
        assert_eq!((READERS[0].read_from)(&mut reader).err().map(kind), expected);
    }
}
