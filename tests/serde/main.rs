//! The serde forms of the dynamic structures, against a list of what was inserted and removed.

#[path = "../common/mod.rs"]
mod common;
mod subjects;

use std::ops::Range;
use std::path::PathBuf;

use serde_json::{Value, from_str, from_value, json, to_string, to_value};
use subjects::{Pair, Subject, for_each_subject};
use writelight::alpha::AlphaTree;
use writelight::{DynamicDelaunay, DynamicIntervalTree, DynamicKdTree, Handle, KdForest};

/// Every handle given out, with its item while that is there.
type Oracle = Vec<(Handle, Option<Pair>)>;

/// A third of the `steps` remove an item.
fn apply(subject: &mut impl Subject, oracle: &mut Oracle, steps: &[Pair]) {
    for &(x, y) in steps {
        if (x ^ y) % 3 == 0 && !oracle.is_empty() {
            let at = (usize::from(x) << 8 | usize::from(y)) % oracle.len();
            assert_eq!(subject.take(oracle[at].0), oracle[at].1.take().is_some());
        } else {
            let handle = subject.add((x, y));
            assert!(oracle.last().is_none_or(|&(last, _)| last < handle));
            oracle.push((handle, Some((x, y))));
        }
    }
}

fn assert_holds<S: Subject>(subject: &S, oracle: &Oracle) {
    assert!(oracle.iter().all(|&(handle, pair)| subject.pair(handle) == pair), "{}", S::NAME);
    for key in (0..=255).step_by(15) {
        let mut found = subject.select(key);
        found.sort();
        let selected = oracle.iter().filter(|(_, pair)| pair.is_some_and(|p| S::selects(p, key)));
        assert_eq!(found, selected.map(|entry| entry.0).collect::<Vec<_>>(), "{}", S::NAME);
    }
}

fn steps(len: u32) -> Vec<Pair> {
    (0..len).map(|step| ((step * 37 % 251) as u8, (step * step % 241) as u8)).collect()
}

#[test]
fn a_copy_has_the_same_handles_and_goes_on_alike() {
    fn run<S: Subject>() {
        fn property<S: Subject>(before: Vec<Pair>, after: Vec<Pair>, drain: u8) {
            let (mut original, mut oracle) = (S::empty(), Oracle::new());
            apply(&mut original, &mut oracle, &before);
            // None, the newest, or all of the items go: the next handle must outlive them.
            let gone = [0, 3, oracle.len()][usize::from(drain % 3)];
            for (handle, pair) in oracle.iter_mut().rev().take(gone) {
                assert_eq!(original.take(*handle), pair.take().is_some());
            }
            let text = to_string(&original).unwrap();
            let mut copy: S = from_str(&text).unwrap();
            assert_holds(&copy, &oracle);
            assert_eq!(to_string(&copy).unwrap(), text);

            apply(&mut original, &mut oracle.clone(), &after);
            apply(&mut copy, &mut oracle, &after);
            assert_holds(&copy, &oracle);
            assert_eq!(to_value(&copy).unwrap(), to_value(&original).unwrap());
        }
        common::check(30, 600, property::<S> as fn(_, _, _));
    }
    for_each_subject!(run);
}

#[test]
fn fields_come_by_name_in_any_order_or_by_place() {
    fn run<S: Subject>() {
        let (mut subject, mut oracle) = (S::empty(), Oracle::new());
        apply(&mut subject, &mut oracle, &steps(9000));
        let form = to_value(&subject).unwrap();
        let by_place = json!([form["version"], form["options"], form["next"], form["items"]]);
        for form in [form, by_place] {
            assert_holds(&from_value::<S>(form).unwrap(), &oracle);
        }
    }
    for_each_subject!(run);
}

#[test]
fn handles_far_apart_are_found() {
    fn run<S: Subject>() {
        let mut subject = S::empty();
        let pairs = steps(300);
        pairs.iter().for_each(|&pair| _ = subject.add(pair));
        let (mut form, mut oracle) = (to_value(&subject).unwrap(), Oracle::new());
        for (at, &pair) in pairs.iter().enumerate() {
            form["items"][at][0] = json!((at as u64).pow(3) << 36);
            oracle.push((from_value(form["items"][at][0].clone()).unwrap(), Some(pair)));
        }
        form["next"] = json!(1u64 << 62);
        let mut copy: S = from_value(form).unwrap();
        apply(&mut copy, &mut oracle, &steps(3000));
        assert_holds(&copy, &oracle);
        for stale in [1, 1 << 61, u64::MAX >> 1] {
            assert!(!copy.take(from_value(json!(stale)).unwrap()));
        }
    }
    for_each_subject!(run);
    assert!(from_value::<Handle>(json!(1u64 << 63)).is_err());
}

#[test]
fn a_bad_form_is_an_error_that_names_the_cause() {
    fn run<S: Subject>() {
        let mut subject = S::empty();
        [(1, 2), (3, 4)].into_iter().for_each(|pair| _ = subject.add(pair));
        let good = to_value(&subject).unwrap();
        let refusal = |text: &str| from_str::<S>(text).err().expect(text).to_string();
        for (place, value, cause) in [
            ("/version", json!(2), "newer version, 2"),
            ("/version", json!(0), "version"),
            ("/next", json!(1), "next handle"),
            ("/next", json!(u64::MAX >> 1), "next handle"),
            ("/items/1/0", json!(0), "order of the handles"),
            ("/items/1/0", json!(u64::MAX), "a handle"),
            (
                "/options",
                json!([1, 0, 2]),
                if S::NAME.contains("kd") || S::NAME.contains("delaunay") {
                    "options"
                } else {
                    "alpha"
                },
            ),
        ] {
            let mut form = good.clone();
            *form.pointer_mut(place).unwrap() = value;
            assert!(refusal(&form.to_string()).contains(cause), "{}: {form}", S::NAME);
        }
        for field in ["version", "options", "next", "items"] {
            let mut form = good.clone();
            let value: Value = form.as_object_mut().unwrap().remove(field).unwrap();
            assert!(refusal(&form.to_string()).contains(&format!("missing field `{field}`")));
            if field != "items" {
                let twice = format!("{{\"{field}\":{value},{}", &good.to_string()[1..]);
                assert!(refusal(&twice).contains("duplicate field"));
            }
        }
    }
    for_each_subject!(run);
}

#[test]
fn items_are_checked_as_on_insertion() {
    let form =
        |options: [i64; 3], good: Value, bad: Value| json!([1, options, 9, [[2, good], [5, bad]]]);
    let points = form([0; 3], json!([1.0]), json!([1e200]));
    let intervals = form([4, 0, 0], json!([(1..2), ()]), json!([{ "start": 2, "end": 1 }, ()]));
    let errors = [
        from_value::<DynamicKdTree<[f64; 1], 1>>(points.clone()).unwrap_err(),
        from_value::<KdForest<[f64; 1], 1>>(points).unwrap_err(),
        from_value::<DynamicIntervalTree<Range<i32>>>(intervals).unwrap_err(),
    ];
    assert!(errors.iter().all(|error| error.to_string().starts_with("item 1 ")), "{errors:?}");
}

#[test]
fn of_coinciding_points_the_oldest_is_still_the_vertex() {
    let mut mesh = DynamicDelaunay::new();
    let handles = mesh.insert_all(&[[9, 9], [0, 0], [4, 0], [0, 4], [4, 0], [4, 0]]).unwrap();
    mesh.move_to(handles[0], [4, 0]).unwrap();
    let mut copy: DynamicDelaunay<[i32; 2]> = from_value(to_value(&mesh).unwrap()).unwrap();
    for oldest in [0, 2, 4, 5].map(|at| handles[at]) {
        assert!(copy.hull().eq([handles[1], oldest, handles[3]]));
        assert_eq!(copy.remove(oldest), Some([4, 0]));
    }
    let inexact = json!([1, [0, 0, 0], 9, [[2, [0, 0]], [5, [0, i64::MAX]]]]);
    let error = from_value::<DynamicDelaunay<[i64; 2]>>(inexact).unwrap_err();
    assert!(error.to_string().starts_with("item 1 "), "{error}");
}

#[test]
fn a_copy_lies_in_the_given_memory_and_a_failed_allocation_is_an_error() {
    let mut tree: AlphaTree<(u32, char)> = AlphaTree::new();
    let handles = tree.insert_all(&(0..100).map(|key| (key, 'a')).collect::<Vec<_>>()).unwrap();
    tree.remove(handles[7]);
    let form = to_value(&tree).unwrap();
    let failures = common::fail_each_allocation(4096, |context| {
        let copy = AlphaTree::<(u32, char), (), _>::deserialize_in(&form, context);
        let copy = copy.map_err(|error| {
            assert_eq!(error.to_string(), "out of memory");
            writelight::Error::OutOfMemory
        })?;
        assert!(copy.iter().eq(tree.iter()) && copy.root().unwrap().len() == 99);
        Ok(())
    });
    assert!(failures > 2);
}

fn stored<S: Subject>() -> (PathBuf, S, Oracle) {
    let (mut subject, mut oracle) = (S::empty(), Oracle::new());
    apply(&mut subject, &mut oracle, &steps(40));
    let folder = PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("tests/serde/v1");
    (folder.join(S::NAME).with_extension("json"), subject, oracle)
}

#[test]
fn the_forms_of_version_1_still_open() {
    fn run<S: Subject>() {
        let (path, mut subject, oracle) = stored::<S>();
        let mut copy: S = from_str(&std::fs::read_to_string(path).unwrap()).unwrap();
        assert_holds(&copy, &oracle);
        assert_eq!(copy.add((0, 0)), subject.add((0, 0)));
        assert_eq!(to_value(&copy).unwrap(), to_value(&subject).unwrap());
    }
    for_each_subject!(run);
}

#[test]
#[ignore = "writes the stored form of a new structure"]
fn add_missing_forms() {
    fn run<S: Subject>() {
        let (path, subject, _) = stored::<S>();
        if !path.exists() {
            std::fs::write(&path, to_string(&subject).unwrap() + "\n").unwrap();
        }
        assert!(from_str::<S>(&std::fs::read_to_string(path).unwrap()).is_ok());
    }
    for_each_subject!(run);
}
