//! The memory whose arrays lie in files.

use std::alloc::Layout;
use std::io::ErrorKind;

use writelight::allocator_api2::alloc::Allocator;
use writelight::*;

use crate::common::{Random, Shape, workloads};

/// The lengths of this process's maps of files in `folder`.
#[cfg(target_os = "linux")]
fn maps(folder: &std::path::Path) -> Vec<usize> {
    let maps = std::fs::read_to_string("/proc/self/maps").unwrap();
    let len = |line: &str| {
        let (start, end) = line.split(' ').next().unwrap().split_once('-').unwrap();
        usize::from_str_radix(end, 16).unwrap() - usize::from_str_radix(start, 16).unwrap()
    };
    maps.lines().filter(|line| line.contains(folder.to_str().unwrap())).map(len).collect()
}

#[test]
fn a_tree_is_built_in_files_that_have_no_names() {
    let folder = tempfile::tempdir().unwrap();
    let disk = Disk::new(folder.path(), 4 << 20).unwrap();
    assert_eq!((disk.small_memory(), Counting::wrap(&disk).block_size()), (256 << 10, 4096));
    let points = workloads::points::<3>(100_000, Shape::Uniform, 1);
    let tree = KdTree::new_in(&points, Context::new(&disk, DefaultParallel)).unwrap();
    assert!((0..points.len()).step_by(97).all(|id| tree.nearest(&points[id]).unwrap().id == id));
    assert_eq!(folder.path().read_dir().unwrap().count(), 0);
    #[cfg(target_os = "linux")]
    {
        assert!(maps(folder.path()).iter().any(|len| len.abs_diff(24 * points.len()) < 65_536));
        drop(tree);
        drop(disk);
        assert_eq!(maps(folder.path()), [0; 0]);
    }
}

#[test]
fn blocks_are_aligned_and_disjoint_and_small_ones_share_files() {
    let folder = tempfile::tempdir().unwrap();
    let (disk, mut random) = (Disk::new(folder.path(), 0).unwrap(), Random::new(1));
    let mut live = Vec::new();
    for step in 0..20_000 {
        let rare = step % 2000 == 0;
        let size = {
            let bits = if rare { 22 } else { random.below(12) };
            random.below(1 << bits)
        };
        let align = 1 << random.below(if rare { 17 } else { 8 });
        let layout = Layout::from_size_align(size, align).unwrap();
        let mut block = disk.allocate(layout).unwrap();
        assert!(block.addr().get().is_multiple_of(align));
        // SAFETY: the block is ours, and a file's bytes all have values.
        unsafe { block.as_mut() }.fill(step as u8);
        live.push((block, layout, step as u8));
        while live.len() > 3000 || step == 19_999 && !live.is_empty() {
            let (block, layout, byte) = live.swap_remove(random.below(live.len()));
            // SAFETY: likewise.
            assert!(unsafe { block.as_ref() }.iter().all(|&found| found == byte));
            // SAFETY: it is from this allocator, with this layout.
            unsafe { disk.deallocate(block.cast(), layout) };
        }
    }
    #[cfg(target_os = "linux")]
    assert!(maps(folder.path()).len() < 10 && maps(folder.path()).iter().sum::<usize>() < 16 << 20);
}

#[test]
fn a_missing_folder_is_named() {
    let folder = tempfile::tempdir().unwrap().path().to_owned();
    let error = Disk::new(&folder, 1 << 20).unwrap_err();
    assert_eq!((error.io().unwrap().kind(), error.path()), (ErrorKind::NotFound, Some(&*folder)));
}

#[cfg(unix)]
#[test]
fn a_full_disk_is_an_error_and_a_kill_leaves_nothing() {
    use crate::paths::{FULL_DISK, as_child, child};

    if let Some(folder) = as_child() {
        let disk = Disk::new(folder, 1 << 20).unwrap();
        let build = |len| {
            let points = workloads::points::<3>(len, Shape::Uniform, 1);
            KdTree::new_in(&points, Context::new(&disk, DefaultParallel))
        };
        assert_eq!(build(100_000).unwrap_err(), Error::OutOfMemory);
        assert_eq!(disk.take_error().unwrap().io().unwrap().kind(), ErrorKind::FileTooLarge);
        let _tree = build(100).unwrap();
        assert!(disk.take_error().is_none());
        println!("ready");
        loop {
            std::thread::park();
        }
    }
    let folder = tempfile::tempdir().unwrap();
    let name = "disk::a_full_disk_is_an_error_and_a_kill_leaves_nothing";
    let mut child = child(name, folder.path(), FULL_DISK);
    child.kill().and_then(|()| child.wait()).unwrap();
    assert_eq!(folder.path().read_dir().unwrap().count(), 0);
}
