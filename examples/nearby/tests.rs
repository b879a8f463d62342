//! The two commands, as they are typed.

use std::fs;
use std::path::Path;

use crate::options::Command;

const PLACES: &str = "name,x,y\nwell,0,0\n\n\"mill\x1b[2J\",3,4\nford,-6,-8\n";

/// Runs `line`, in which `@` is `folder`.
fn run(folder: &Path, line: &str) -> Result<String, String> {
    let words = line.split(' ').map(|word| word.replace('@', folder.to_str().unwrap()).into());
    let mut out = Vec::new();
    crate::run(&Command::parse(words)?, &mut out).map_err(|error| error.to_string())?;
    Ok(String::from_utf8(out).unwrap())
}

fn rows(answer: Result<String, String>) -> Vec<String> {
    let words = |line: &str| line.split_whitespace().collect::<Vec<_>>().join(" ");
    answer.unwrap().lines().skip(1).map(words).collect()
}

#[test]
fn an_index_answers_without_its_source() {
    let folder = tempfile::tempdir().unwrap();
    let run = |line| run(folder.path(), line);
    fs::write(folder.path().join("a.csv"), PLACES).unwrap();
    assert!(run("build @/a.csv @/a.wl").unwrap().contains("3 in 2 dimensions"));
    fs::remove_file(folder.path().join("a.csv")).unwrap();
    let all = ["0.000000 5 ford,-6,-8", "10.000000 2 well,0,0", "15.000000 4 \"mill [2J\",3,4"];
    assert_eq!(rows(run("query @/a.wl -6 -8")), all);
    assert_eq!(rows(run("query @/a.wl -6 -8 --count 1")), all[..1]);
    assert_eq!(rows(run("query @/a.wl --within=10 -6 -8")), all[..2]);
}

#[test]
fn longitudes_and_latitudes_are_on_the_globe() {
    let folder = tempfile::tempdir().unwrap();
    let run = |line| run(folder.path(), line);
    fs::write(folder.path().join("a.csv"), "lat,lon\n0,170\n0,-179\n").unwrap();
    assert!(run("build @/a.csv @/a.wl").unwrap().contains("great circles"));
    assert_eq!(rows(run("query @/a.wl 179 0 --within 300")), ["222.390160 3 0,-179"]);
    assert!(run("query @/a.wl 0 179").unwrap_err().contains("longitude first"));
    run("build @/a.csv @/a.wl --columns lat,lon").unwrap();
    assert_eq!(rows(run("query @/a.wl 0 179 --within 300")), ["222.390160 3 0,-179"]);
    assert!(run("query @/a.wl 179 0").unwrap_err().contains("latitude first"));
    fs::write(folder.path().join("a.csv"), "lon,lat\n0,0\n0,170\n").unwrap();
    assert!(run("build @/a.csv @/a.wl").unwrap_err().contains("line 3 is not on the globe"));
}

#[test]
fn mistakes_are_named_and_cost_no_file() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, text: &str| fs::write(folder.path().join(name), text).unwrap();
    write("a.csv", PLACES);
    write("b.csv", "x,y,z\n1,2,3\n");
    write("far.csv", "x,y\n1,2\n1e200,3\n");
    for line in ["build @/a.csv @/a.wl", "build @/b.csv @/b.wl", "build @/a.csv @/b.wl"] {
        run(folder.path(), line).unwrap();
    }
    write("b.wl.rows", "other");
    for (line, cause) in [
        ("build @/a.csv @/a.csv", "would replace"),
        ("build @/a.wl @/a.csv", "is not an index"),
        ("build @/none.csv @/a.wl", "cannot read"),
        ("build @/far.csv @/a.wl", "line 3 has a coordinate"),
        ("build @/a.csv", "and the index"),
        ("query @/a.csv 1 2", "make an index"),
        ("query @/a.wl 1 2 3", "has 2 columns"),
        ("query @/b.wl 1 2", "not this index's"),
        ("query @/a.wl 1 nan", "a number"),
        ("query @/a.wl 1 2 --within -1", "0 or more"),
        ("find @/a.wl", "neither"),
    ] {
        let message = run(folder.path(), line).unwrap_err();
        assert!(message.contains(cause), "{line}: {message}");
    }
    assert_eq!(fs::read_to_string(folder.path().join("a.csv")).unwrap(), PLACES);
    assert_eq!(rows(run(folder.path(), "query @/a.wl 1 2")).len(), 3);
}
