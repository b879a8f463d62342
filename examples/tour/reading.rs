//! Each way of saving the same points gives those points, or a message with the line and cause.

use crate::options::Options;
use crate::points::{Points, read};
use crate::support::random::Random;

const CLEAN: &str = "name,lat,lng\nZürich,47.37,8.5\nLima,-12.05,-77\n";
const POINTS: [[f64; 3]; 2] = [[8.5, 47.37, 0.0], [-77.0, -12.05, 0.0]];

fn with(options: &str, bytes: impl AsRef<[u8]>) -> Result<Points, String> {
    let arguments = ["file"].into_iter().chain(options.split_whitespace());
    read("file", bytes.as_ref(), &Options::parse(arguments.map(Into::into))?.format)
}

fn points(options: &str, bytes: impl AsRef<[u8]>) -> Result<Vec<[f64; 3]>, String> {
    with(options, bytes).map(|points| points.input.points)
}

#[test]
fn encodings_and_line_ends_change_nothing() {
    for end in ["\n", "\r\n", "\r", "\r\r\n"] {
        let text = CLEAN.replace('\n', end);
        let mut files = vec![encoding_rs::WINDOWS_1252.encode(&text).0.into_owned()];
        files.push(encoding_rs::SHIFT_JIS.encode(&text.replace("Zürich", "表ソ")).0.into_owned());
        for text in [format!("\u{feff}{text}"), text] {
            files.push(text.encode_utf16().flat_map(u16::to_le_bytes).collect());
            files.push(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
            files.push(text.into_bytes());
        }
        for file in files {
            let read = with("", &file).unwrap();
            assert_eq!((read.input.points, read.lines), (POINTS.into(), vec![2, 3]), "{file:?}");
        }
    }
}

#[test]
fn layouts_change_nothing() {
    for text in [
        "name\tlat\tlng\n\t47.37\t8.5\nLima, Peru\t-12.05\t-77",
        "name;lat;lng\nZürich;47,37;8,5\nLima;-12,05;-77",
        "sep=:\nlat:lng\n47.37:8.5\n-12.05:-77",
        "lat,lng\n\"47,37\",\"8,5\"\n\"-12,05\",-77",
        "Places, 2020, 2021, 2022\n\nlat,lng\n\n47.37,8.5\n  \n,\n-12.05,-77\n,\n",
        " name , lat , lng\n \"a, \"\"b\"\"\" , \"47.37\" , 8.5\n\"c\nd\",\u{2212}12.05,-77",
        "Latitude (°),LONGITUDE (°),\ndeg,deg,\n47.37°,8.5°,\n-1.205e1,-77,",
        "x,y\n8.5,47.37,\n-77,-12.05,",
        "x,y,z\n8.5,47.37,\n-77,-12.05,",
        "x,y,remark\n8.5,47.37\n-77,-12.05,dry",
        "x,y,tags\n8.5,47.37,a;1;2\n-77,-12.05,b;3;4",
        "colour,x,y\n#f00,8.5,47.37\n# later\ncolour,x,y\n# 2,-77,-12.05",
        "n,startLat,startLon\n7,47.37,8.5\n9,-12.05,-77",
        "name,y,x\na,47.37,8.5\nb,-12.05,-77\nTotal,35.32,-68.5",
        "name,y,x\na,47.37,8.5\nTotal,-12.05,-77",
        "id,u,v\n7,8.5,47.37\n9,-77,-12.05",
        "Survey\nu,v\nm,m\n8.5,47.37\n-77,-12.05",
        "8.5,47.37\n-77,-12.05",
        "Survey\n8.5, 47.37\n-77, -12.05",
        "8,5;a;b;47,37\n-77,0;c;d;-12,05",
        "8,5 47,37\n-77,0 -12,05",
        "# y x\n  47.37   8.5 \n -12.05 \t-77\n",
        "```csv\nx|y\n8.5|47.37\n-77|-12.05\n```",
    ] {
        assert_eq!(points("", text), Ok(POINTS.into()), "{text}");
    }
}

#[test]
fn options_overrule_guesses() {
    assert_eq!(points("--columns LNG,2", CLEAN), Ok(POINTS.into()));
    assert_eq!(points("--columns 4,1,2", "1,2,3,4"), Ok(vec![[4.0, 1.0, 2.0]]));
    assert_eq!(points("--skip 1 --separator :", "0:1\n5:6"), Ok(vec![[5.0, 6.0, 0.0]]));
    assert_eq!(points("--decimal point", "1,234;5"), Ok(vec![[1234.0, 5.0, 0.0]]));
    assert_eq!(points("--decimal comma", "1,234;5"), Ok(vec![[1.234, 5.0, 0.0]]));
    let cyrillic = encoding_rs::WINDOWS_1251.encode("ш,д\n1,2").0;
    assert_eq!(points("--encoding cp1251 --columns д,ш", cyrillic), Ok(vec![[2.0, 1.0, 0.0]]));
}

#[test]
fn what_is_assumed_or_left_out_is_noted() {
    for (options, text, first, note) in [
        ("--skip-bad-rows", "x,y\n1,\n3,4", [3.0, 4.0], "1 of 2 rows are left out"),
        ("", "0,5 12", [0.5, 12.0], "separator ' ' and a decimal comma"),
        ("", "Title\nx,y\n3,4", [3.0, 4.0], "line 1: skipped"),
        ("", "x;y\n1.234;0,5", [1234.0, 0.5], "line 2: a point is read as marking thousands"),
        ("", "x;y\n1,234;5,678", [1.234, 5.678], "is taken as decimal"),
        ("", "lat,lng\n120,30", [30.0, 120.0], "line 2: kept, but not on the globe"),
        ("", "n,x,y\n\"a,1,2\nb\",3,4", [3.0, 4.0], "line 2: a quoted cell runs over"),
    ] {
        let read = with(options, text).unwrap();
        assert_eq!(read.input.points[0][..2], first, "{text}");
        assert!(read.notes.concat().contains(note), "{text}: {:?}", read.notes);
    }
}

#[test]
fn faults_are_named_with_their_line() {
    for (options, text, message) in [
        ("", "", "is empty"),
        ("", "PK\x03\x04", "workbook"),
        ("", "[[1,2],[3,4]]", "JSON"),
        ("", "x,y\n", "line 1: there are no points"),
        ("", "x\n1\n2", "no row has two numbers"),
        ("", "x,y\r\n\r\n1,2\r\n\r\n3,NaN", "line 5, \"y\" (column 2): \"NaN\" is not a finite"),
        ("", "n,x,y\n\"a\nb\",1,2\nc,,3", "line 4, \"x\" (column 2): the cell is empty"),
        ("", "x,y\n#N/A,#N/A\n1,2", "line 2"),
        ("", "x,y\n1e999,2", "too large"),
        ("", "x,y\n9007199254740993,2", "would round"),
        ("", "lat,lng\n12.5 S,2", "line 2"),
        ("", "1,oops\n3,4\n5,6", "line 1, column 2"),
        ("", "NA,NA\n3,4\n5,6", "line 1, column 1"),
        ("", "1\n3,4\n5,6", "line 1: other rows have 2 cells"),
        ("", "x,y\n1,5,2,5", "line 2: the header has 2 cells and this row 4"),
        ("", "x,y,note\n1,2,\n1,234.5,2,", "line 3: the header has 3 cells and this row 4"),
        ("", "id,x,y,size\n1,2,3,4\n2,3,4", "line 3: the header has 4 cells and this row 3"),
        ("", "x,y,n\n1,2,\"a\n3,4,b", "line 2: a cell opens a quote"),
        ("", "n,x,y\n\"a,1,2\n\"b\",3,4", "line 2: a cell opens a quote"),
        ("", "x,y\n\"1\"2,3", "line 2: a cell opens a quote"),
        ("", "x;y\n1,5;2\n2.5;3", "line 3, \"x\" (column 1): \"2.5\" is not a number with a"),
        ("", "lat;lng\n1,5;2\n2.512;3", "line 3"),
        ("", "x;y\n1.234;987", "line 2: the point in \"1.234\" may mark decimals or thousands"),
        ("", "1,2\nx,y\n3,4", "line 1: this looks like a point"),
        ("", "1,2,3,4", "line 1: cannot tell which columns"),
        ("", "lat,population\n1,2", "line 1: cannot tell which columns"),
        ("", "x,y,y\n1,2,3", "share a name"),
        ("--columns lat,lon", CLEAN, "no column is \"lon\"; there are \"name\" (column 1)"),
        ("--columns 2,4", CLEAN, "no column 4"),
        ("--columns 2,lat", CLEAN, "twice"),
        ("--columns x,y", "1,2", "no header"),
    ] {
        let error = points(options, text).expect_err(text);
        assert!(error.contains(message), "{text}: {error}");
    }
}

#[test]
fn any_jumble_gives_finite_points_or_a_message() {
    let pieces: Vec<&str> =
        "1/2.5/-3/,/,/;/\t/ /\n/\n/\r/\"/x/y/#/é/e/./sep=/\0".split('/').collect();
    let mut random = Random::new(1);
    let mut accepted = 0;
    for _ in 0..5000 {
        let text: String =
            (0..random.below(24)).map(|_| pieces[random.below(pieces.len())]).collect();
        if let Ok(points) = points("", &text) {
            assert!(!points.is_empty(), "{text:?}");
            assert!(points.as_flattened().iter().all(|x| x.is_finite()), "{text:?}");
            accepted += 1;
        }
    }
    assert!(accepted > 0);
}
