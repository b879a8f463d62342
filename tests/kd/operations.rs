//! Sequences of updates, applied to a changing k-d tree and to a plain list.

use writelight::Handle;

/// An update or a query: its kind, a point, and a number that it may use.
pub type Operation = (u8, (i8, i8), u8);

/// The live points, oldest first.
pub type Listed = Vec<(Handle, [i32; 2])>;

/// `count` points along a slope from `start`; all the same if `count` is a multiple of 4.
pub fn run_of(start: [i32; 2], count: u8) -> Vec<[i32; 2]> {
    let slope = i32::from(count % 4);
    (0..i32::from(count)).map(|i| [start[0] + i * slope, start[1] + i * slope % 5]).collect()
}

/// Applies `$operations` to an empty `$tree`, and checks every result. An update that runs out
/// of memory must change nothing. Evaluates to whether one did.
macro_rules! assert_operations {
    ($tree:expr, $operations:expr) => {{
        use $crate::operations::{Listed, run_of};
        let (mut tree, mut listed, mut stale) = ($tree, Listed::new(), Vec::new());
        let mut outcome = Ok(());
        for &(kind, (x, y), number) in $operations {
            let point = [i32::from(x), i32::from(y)];
            let at = usize::from(number) * listed.len() / 256;
            match kind % 16 {
                0..4 => {
                    for point in run_of(point, number / 4 + 1) {
                        outcome = tree
                            .insert(point)
                            .map(|handle| listed.push((handle, point)))
                            .and(outcome);
                    }
                }
                4..6 => {
                    let points = run_of(point, number).repeat(if kind > 200 { 4 } else { 1 });
                    outcome = tree
                        .insert_all(&points)
                        .map(|new| listed.extend(new.into_iter().zip(points)))
                        .and(outcome);
                }
                6..9 => {
                    for (handle, point) in
                        listed.drain(at..listed.len().min(at + usize::from(y as u8)))
                    {
                        assert_eq!(tree.get(handle), Some(&point));
                        assert_eq!((tree.remove(handle), tree.remove(handle)), (Some(point), None));
                        stale.push(handle);
                    }
                }
                9 => {
                    let gone: Vec<_> = listed
                        .extract_if(.., |(_, other)| other[0] < point[0])
                        .map(|(handle, _)| handle)
                        .collect();
                    assert_eq!(tree.remove_all(&[&gone[..], &stale, &gone].concat()), gone.len());
                    stale.extend(gone);
                }
                10 if kind == 10 => {
                    tree.clear();
                    stale.extend(listed.drain(..).map(|(handle, _)| handle));
                }
                _ => $crate::oracle::assert_queries!(
                    tree,
                    listed,
                    point,
                    [point[1] * 2, 40],
                    usize::from(number % 40)
                ),
            }
        }
        $crate::oracle::assert_queries!(tree, listed, [-999, -999], [9999, 9999], usize::MAX);
        assert!(tree.iter().map(|(handle, &point)| (handle, point)).eq(listed));
        assert!(stale.iter().all(|&handle| tree.get(handle).is_none()));
        outcome
    }};
}
pub(crate) use assert_operations;
