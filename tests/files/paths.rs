//! Saving, loading and mapping.

use std::io::{BufRead, BufReader, ErrorKind};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::{env, fs};

use writelight::*;

use crate::answers::{self, Answers};
use crate::samples;

fn names(folder: &Path) -> Vec<String> {
    let name = |entry: std::io::Result<fs::DirEntry>| entry.unwrap().file_name().into_string();
    folder.read_dir().unwrap().map(|entry| name(entry).unwrap()).collect()
}

fn save(len: usize, path: &Path) -> Result<Answers, FileError> {
    samples::with(|context| {
        let tree = samples::kd(len, context)?;
        tree.save(path).map(|()| answers::kd(&tree))
    })
}

fn load(path: &Path) -> Result<Answers, FileError> {
    KdTree::load(path).map(|tree| answers::kd(&tree))
}

fn open(path: &Path) -> Result<Mapped<KdTree<f32, 3>>, FileError> {
    // SAFETY: these tests write to no file that is mapped.
    unsafe { KdTree::open(path) }
}

#[test]
fn every_kind_is_loaded_mapped_and_saved_again() {
    macro_rules! by_path {
        ($name:ident, $type:ty) => {
            |path| {
                // SAFETY: the file is only replaced.
                let mapped = unsafe { <$type>::open(path) }.unwrap();
                mapped.verify().unwrap();
                mapped.save(path).unwrap();
                [answers::$name(&mapped), answers::$name(&<$type>::load(path).unwrap())]
            }
        };
    }
    let ways: &[fn(&Path) -> [Answers; 2]] = &for_each_kind!(by_path);
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("índice 1.wl");
    for len in [0, 9001] {
        for (way, (reader, sample)) in ways.iter().zip(samples::all(len)) {
            fs::write(&path, &*sample.file).unwrap();
            assert!(way(&path).iter().all(|found| *found == sample.answers), "{}", reader.name);
            assert!(fs::read(&path).unwrap() == *sample.file, "{}", reader.name);
        }
    }
    assert_eq!(names(folder.path()), ["índice 1.wl"]);
}

#[test]
fn a_map_outlives_the_replacement_of_its_file() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("tree");
    let (old, mapped) = (save(5000, &path).unwrap(), open(&path).unwrap());
    let new = save(30, &path).unwrap();
    assert_eq!((answers::kd(&mapped), load(&path).unwrap()), (old, new));
}

#[test]
fn errors_name_the_path_and_only_verifying_reads_the_sections() {
    let folder = tempfile::tempdir().unwrap();
    let (path, lost) = (folder.path().join("tree"), folder.path().join("no/such"));
    for error in [save(3, &lost).unwrap_err(), load(&lost).unwrap_err(), open(&lost).unwrap_err()] {
        assert_eq!((error.io().unwrap().kind(), error.path()), (ErrorKind::NotFound, Some(&*lost)));
        assert!(error.to_string().starts_with(&format!("{}: ", lost.display())));
    }
    for error in [save(3, folder.path()).unwrap_err(), open(folder.path()).unwrap_err()] {
        assert!(error.to_string().ends_with("not a regular file"), "{error}");
    }

    save(500, &path).unwrap();
    let mut file = fs::read(&path).unwrap();
    let refusals = |bytes: &[u8]| {
        fs::write(&path, bytes).unwrap();
        [load(&path).err(), open(&path).err()].map(|error| error?.refusal())
    };
    assert_eq!(refusals(&[]), [Some(Error::CutShort); 2]);
    assert_eq!(refusals(&file[..file.len() - 1]), [Some(Error::CutShort); 2]);
    let longer = refusals(&[&file[..], &[0]].concat());
    assert!(longer.iter().all(|error| matches!(error, Some(Error::Damaged { .. }))));
    file[3000] ^= 1;
    assert!(matches!(refusals(&file), [Some(Error::Damaged { .. }), None]));
    assert!(matches!(open(&path).unwrap().verify(), Err(Error::Damaged { part: "checksum", .. })));
}

#[cfg(unix)]
#[test]
fn saving_follows_a_link_and_keeps_permissions() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let folder = tempfile::tempdir().unwrap();
    let [plain, path, link] = ["plain", "tree", "link"].map(|name| folder.path().join(name));
    let mode = |path: &Path| path.metadata().unwrap().permissions().mode() & 0o777;
    fs::write(&plain, "").unwrap();
    save(3, &path).unwrap();
    assert_eq!(mode(&path), mode(&plain));
    fs::set_permissions(&path, PermissionsExt::from_mode(0o640)).unwrap();
    symlink(&path, &link).unwrap();
    assert_eq!(save(9, &link).unwrap(), load(&path).unwrap());
    assert_eq!((mode(&path), link.is_symlink()), (0o640, true));
}

#[cfg(unix)]
#[test]
fn saving_replaces_no_link_that_leads_nowhere() {
    use std::os::unix::fs::symlink;

    let folder = tempfile::tempdir().unwrap();
    let [first, second, path, ring] =
        ["first", "inner/second", "tree", "ring"].map(|name| folder.path().join(name));
    fs::create_dir(folder.path().join("inner")).unwrap();
    for (target, link) in [("inner/second", &first), ("../tree", &second), ("ring", &ring)] {
        symlink(target, link).unwrap();
    }
    assert_eq!(save(9, &first).unwrap(), load(&path).unwrap());
    assert!(save(9, &ring).unwrap_err().io().is_some());
    assert!([first, second, ring].iter().all(|link| link.is_symlink()));
}

/// Else a private file that the superuser saves again would shut its owner out.
#[cfg(unix)]
#[test]
fn saving_keeps_the_owner() {
    use std::os::unix::fs::{MetadataExt, chown};

    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("tree");
    let owner = || path.metadata().map(|file| (file.uid(), file.gid())).unwrap();
    save(3, &path).unwrap();
    // Only the superuser may give a file away.
    let expected = chown(&path, Some(123), Some(456)).map_or_else(|_| owner(), |()| (123, 456));
    save(9, &path).unwrap();
    assert_eq!(owner(), expected);
}

/// The gap before the last section is a hole, and takes no room.
#[cfg(all(unix, target_pointer_width = "64"))]
#[test]
fn a_section_may_lie_beyond_4_gib() {
    use std::os::unix::fs::FileExt;

    let samples::Sample { mut file, answers } = samples::with(|c| samples::MAKERS[0](500, c));
    let entry = 64 + 16 * (usize::from(file[14]) - 1);
    let start = u64::from_le_bytes(file[entry..entry + 8].try_into().unwrap());
    file[entry..entry + 8].copy_from_slice(&(start + (1 << 32)).to_le_bytes());
    file.mend();
    let (front, last) = file.split_at(start as usize);
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("tree");
    let long = fs::File::create(&path).unwrap();
    long.write_all_at(front, 0).and(long.write_all_at(last, start + (1 << 32))).unwrap();
    assert_eq!(answers::kd(&open(&path).unwrap()), answers);
}

/// Runs the test `name` in a child process that has `path`, after the shell's `limits`. It has
/// printed a line that ends in "ready" when this returns.
#[cfg(unix)]
pub fn child(name: &str, path: &Path, limits: &str) -> Child {
    let mut command = Command::new("sh");
    command.args(["-c", &format!("{limits} exec \"$0\" --exact {name} --nocapture")]);
    command.arg(env::current_exe().unwrap()).env("WRITELIGHT_CHILD", path).stdout(Stdio::piped());
    let mut child = command.spawn().unwrap();
    let mut lines = BufReader::new(child.stdout.as_mut().unwrap()).lines();
    assert!(lines.any(|line| line.unwrap().ends_with("ready")), "the child failed");
    child
}

/// In such a child, its path.
#[cfg(unix)]
pub fn as_child() -> Option<std::path::PathBuf> {
    env::var_os("WRITELIGHT_CHILD").map(Into::into)
}

/// Files may grow to 256 blocks, and beyond that are refused as a full disk would refuse them.
#[cfg(unix)]
pub const FULL_DISK: &str = "trap '' XFSZ; ulimit -f 256;";

#[cfg(unix)]
#[test]
fn a_full_disk_leaves_the_earlier_file() {
    if let Some(path) = as_child() {
        assert_eq!(save(50_000, &path).unwrap_err().io().unwrap().kind(), ErrorKind::FileTooLarge);
        return println!("ready");
    }
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("tree");
    let earlier = save(100, &path).unwrap();
    child("paths::a_full_disk_leaves_the_earlier_file", &path, FULL_DISK).wait().unwrap();
    assert_eq!((load(&path).unwrap(), names(folder.path())), (earlier, vec!["tree".into()]));
}

/// The limit kills the child in the middle of the file, where a signal would come at no known time.
#[cfg(unix)]
#[test]
fn a_killed_process_leaves_the_earlier_file() {
    use std::os::unix::process::ExitStatusExt;

    if let Some(path) = as_child() {
        println!("ready");
        return drop(save(20_000, &path));
    }
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("tree");
    let (earlier, mapped) = (save(100, &path).unwrap(), open(&path).unwrap());
    for blocks in [0, 1, 200] {
        let limits = format!("ulimit -c 0; ulimit -f {blocks};");
        let mut child = child("paths::a_killed_process_leaves_the_earlier_file", &path, &limits);
        assert!(child.wait().unwrap().signal().is_some());
        assert_eq!([load(&path).unwrap(), answers::kd(&mapped)], [&*earlier; 2]);
    }
    assert_eq!(save(7, &path).unwrap(), load(&path).unwrap());
}
