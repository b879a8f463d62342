//! Imports point down, in tests too. A module may use those of lower layers, and no sibling.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

const SOURCES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../src");

/// The top-level modules, from the bottom. Those in one string count as one.
const LAYERS: &[&[&str]] = &[
    &["error"],
    &["backend"],
    &["geometry", "storage"],
    &["primitives"],
    &["incremental"],
    &["sort"],
    &["parts alpha"],
    &["hull", "delaunay", "kd", "boxes", "interval", "priority", "range"],
];

fn place(module: &str) -> Option<(usize, &'static str)> {
    LAYERS.iter().enumerate().find_map(|(height, layer)| {
        let group = layer.iter().find(|group| group.split(' ').any(|name| name == module));
        group.map(|group| (height, *group))
    })
}

/// Each file below `path`, with its code.
fn sources(path: &Path, found: &mut Vec<(String, String)>) {
    if path.is_dir() {
        return path.read_dir().unwrap().for_each(|entry| sources(&entry.unwrap().path(), found));
    }
    let text = fs::read_to_string(path).unwrap();
    let code: Vec<&str> = text.lines().map(|line| line.split("//").next().unwrap()).collect();
    let name = path.strip_prefix(SOURCES).unwrap();
    found.push((name.to_str().unwrap().replace('\\', "/"), code.join("\n")));
}

fn first_word(text: &str) -> &str {
    text.trim_start().split(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap()
}

/// The names at the crate's root that `code`, which is `depth` modules below it, refers to.
fn root_names(code: &str, depth: usize) -> Vec<&str> {
    let climb = "super::".repeat(depth);
    // Deeper in the file, `super` may be that of an inline module.
    let climbing = code.split("\nuse ").skip(1).filter_map(|path| path.strip_prefix(&climb));
    let mut names = Vec::new();
    for path in code.split("crate::").skip(1).chain(climbing) {
        match path.strip_prefix('{') {
            Some(list) => names.extend(list.split(';').next().unwrap().split(',').map(first_word)),
            None => names.push(first_word(path)),
        }
    }
    names
}

/// The imports that do not point down.
fn offences(files: &[(String, String)]) -> Vec<String> {
    let files = || files.iter().filter(|(file, _)| file != "lib.rs");
    let mut homes = BTreeMap::new();
    for (file, code) in files() {
        for kind in ["struct", "enum", "trait", "type", "fn"] {
            for item in code.split(&format!("\npub {kind} ")).skip(1) {
                homes.entry(first_word(item)).or_insert_with(Vec::new).push(first_word(file));
            }
        }
    }
    let mut offences = Vec::new();
    for (file, code) in files() {
        let own = place(first_word(file)).unwrap_or_else(|| panic!("{file} is in no layer"));
        let depth = file.trim_end_matches("/mod.rs").split('/').count();
        for name in root_names(code, depth) {
            let modules = if place(name).is_some() { Some(&vec![name]) } else { homes.get(name) };
            let mut places = modules.into_iter().flatten().filter_map(|module| place(module));
            if places.any(|used| used != own && used.0 >= own.0) {
                offences.push(format!("{file} uses {name}"));
            }
        }
    }
    offences
}

#[test]
fn imports_point_down() {
    let mut files = Vec::new();
    sources(Path::new(SOURCES), &mut files);
    assert_eq!(offences(&files), [""; 0]);

    let planted = "\nuse crate::{Array, KdTree};\nuse super::super::sort;\ncrate::storage::f();";
    files.push(("geometry/planted.rs".into(), planted.into()));
    let expected =
        ["KdTree", "storage", "sort"].map(|name| format!("geometry/planted.rs uses {name}"));
    assert_eq!(offences(&files), expected);
}
