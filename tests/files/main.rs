//! Files, maps and borrowed bytes; `Disk`; and the page traffic of the builds.

#[macro_use]
mod answers;
mod bad;
#[path = "../common/mod.rs"]
mod common;
mod disk;
#[path = "../../benches/support/pages.rs"]
mod pages;
mod paging;
mod paths;
mod samples;

use std::fs;
use std::path::PathBuf;

use answers::{Aligned, READERS};
use common::Schedule;
use pages::{PAGE, Pager};
use samples::MAKERS;
use writelight::*;

fn round_trips(len: usize) {
    for (reader, sample) in samples::all(len) {
        let name = format!("{} of {len}", reader.name);
        assert_eq!((reader.from_bytes)(&sample.file).as_ref(), Ok(&sample.answers), "{name}");
        assert_eq!((reader.read_from)(&mut &sample.file[..]).unwrap(), sample.answers, "{name}");
    }
}

#[test]
fn every_size_gives_the_same_answers() {
    [0, 1, 2, 3, 7, 8, 15, 16, 17, 19, 33, 255, 256, 257, 513, 9001]
        .into_iter()
        .for_each(round_trips);
    common::check(5, 2000, (|items: Vec<()>| round_trips(items.len())) as fn(_));
}

#[test]
#[cfg_attr(feature = "brief", ignore = "thorough")]
fn bytes_do_not_depend_on_the_schedule_nor_answers_on_the_block() {
    for (reader, make) in READERS.iter().zip(MAKERS) {
        let sample =
            |block, schedule| make(20_000, Context::new(Pager::new(256).memory(block), schedule));
        let first = sample(64, Schedule::Sequential);
        assert!(*first.file == *sample(64, Schedule::Pool).file, "{}", reader.name);
        assert!(first.answers == sample(PAGE, Schedule::Backwards).answers, "{}", reader.name);
    }
}

/// The items of a committed file. A range tree takes more to have a second level.
fn released_len(name: &str) -> usize {
    if name == "range" { 300 } else { 100 }
}

fn released(name: &str) -> PathBuf {
    let root = if cfg!(feature = "brief") { "../.." } else { "." };
    format!("{}/{root}/tests/files/v1/{name}.wl", env!("CARGO_MANIFEST_DIR")).into()
}

#[test]
fn the_files_of_version_1_still_open() {
    for (reader, make) in READERS.iter().zip(MAKERS) {
        let file = Aligned::new(&fs::read(released(reader.name)).unwrap());
        let expected = samples::with(|context| make(released_len(reader.name), context)).answers;
        assert_eq!((reader.from_bytes)(&file).as_ref(), Ok(&expected), "{}", reader.name);
        assert_eq!((reader.read_from)(&mut &file[..]).unwrap(), expected, "{}", reader.name);
    }
}

#[test]
#[ignore = "adds the file of a new kind; a released one is never rewritten"]
fn add_missing_files() {
    for (reader, make) in
        READERS.iter().zip(MAKERS).filter(|(reader, _)| !released(reader.name).exists())
    {
        let sample = samples::with(|context| make(released_len(reader.name), context));
        fs::write(released(reader.name), &*sample.file).unwrap();
    }
    the_files_of_version_1_still_open();
}

#[test]
#[cfg_attr(feature = "brief", ignore = "thorough")]
fn borrowing_allocates_nothing() {
    macro_rules! borrower {
        ($name:ident, $type:ty) => {
            |bytes| <$type>::from_bytes(bytes).map(|value| value.len())
        };
    }
    type Borrower = fn(&[u8]) -> Result<usize, Error>;
    let borrowers: &[Borrower] = &for_each_kind!(borrower);
    for (borrow, (reader, sample)) in borrowers.iter().zip(samples::all(70_000)) {
        let before = common::allocations();
        assert_eq!(
            (borrow(&sample.file), common::allocations()),
            (Ok(70_000), before),
            "{}",
            reader.name
        );
    }
}

#[test]
fn nor_do_the_queries_of_a_borrowed_box_tree() {
    fn query<S: Scalar + Storable, const D: usize>(name: &str) {
        let file = Aligned::new(&fs::read(released(name)).unwrap());
        let (before, tree) = (common::allocations(), BoxTree::<S, D>::from_bytes(&file).unwrap());
        let ray = Ray::new(&[0; D], &[1; D]);
        assert!(tree.first_hit(&ray, |_| Some(0.0)).is_some() && tree.any_hit(&ray, |_| Some(0.0)));
        assert_eq!(tree.overlapping(&[S::zero(); D], &[S::max_value(); D]).count(), 100);
        assert_eq!(common::allocations(), before);
    }
    query::<f64, 3>("boxes");
    query::<i16, 2>("box_planes");
}

#[test]
fn a_clone_of_a_borrowed_structure_outlives_the_bytes() {
    let mut sample = samples::with(|context| MAKERS[0](500, context));
    let tree: KdTree<f32, 3> = KdTree::from_bytes(&sample.file).unwrap().clone();
    sample.file.fill(0xff);
    assert_eq!(answers::kd(&tree), sample.answers);
}

#[test]
fn a_stream_is_read_no_further_than_the_structure() {
    let samples: Vec<_> = samples::all(50).collect();
    let stream: Vec<u8> = samples.iter().flat_map(|(_, sample)| sample.file.to_vec()).collect();
    let mut rest = &stream[..];
    for (reader, sample) in &samples {
        assert_eq!((reader.from_bytes)(&Aligned::new(rest)).as_ref(), Ok(&sample.answers));
        assert_eq!((reader.read_from)(&mut rest).unwrap(), sample.answers);
    }
    assert!(rest.is_empty());
}

#[test]
fn reading_survives_each_refused_allocation() {
    let file = samples::with(|context| MAKERS[0](3000, context)).file;
    let [large, global] = common::refuse_each_allocation(4096, |context, refusal| {
        let read = refusal.during(|| KdTree::<f32, 3, _>::read_from_in(&file[..], context));
        read.map(|tree| assert_eq!(tree.len(), 3000)).map_err(|error| error.refusal().unwrap())
    });
    assert_eq!((large >= 4, global), (true, 0));
}
