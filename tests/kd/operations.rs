//! Sequences of updates, applied to a changing k-d tree and to a plain list.

use writelight::Error;

use crate::oracle::assert_queries;
use crate::subjects::{Listed, Tree, spots};

/// An update or a query: its kind, a point, and a number that it may use.
pub type Operation = (u8, (i8, i8), u8);

/// `count` points along a slope from `start`; all the same if `count` is a multiple of 4.
fn run_of([x, y, z]: [f64; 3], count: u8) -> Vec<[f64; 3]> {
    let steps = (0..u32::from(count)).map(|at| f64::from(at * u32::from(count % 4)));
    steps.map(|step| [x + step, y + step % 5.0, z]).collect()
}

/// Applies `operations` to an empty tree, and checks every result. An update that runs out of
/// memory must change nothing. Returns whether one did.
pub fn assert_operations(mut tree: Tree<'_>, operations: &[Operation]) -> Result<(), Error> {
    let (mut listed, mut stale, mut outcome) = (Listed::new(), Vec::new(), Ok(()));
    for &(kind, (x, y), number) in operations {
        let point = [f64::from(x), f64::from(y), 0.0];
        let at = usize::from(number) * listed.len() / 256;
        match kind % 16 {
            0..4 => {
                for point in run_of(point, number / 4 + 1) {
                    let handle = tree.insert(point);
                    outcome = handle.map(|handle| listed.push((handle, point))).and(outcome);
                }
            }
            4..6 => {
                let points = run_of(point, number).repeat(if kind > 200 { 4 } else { 1 });
                let new = tree.insert_all(&spots(&points));
                outcome = new.map(|new| listed.extend(new.into_iter().zip(points))).and(outcome);
            }
            6..9 => {
                let end = listed.len().min(at + usize::from(y as u8));
                for (handle, point) in listed.drain(at..end) {
                    assert_eq!(tree.get(handle), Some(point));
                    assert_eq!((tree.remove(handle), tree.remove(handle)), (Some(point), None));
                    stale.push(handle);
                }
            }
            9 => {
                let gone = listed.extract_if(.., |(_, other)| other[0] < point[0]);
                let gone: Vec<_> = gone.map(|(handle, _)| handle).collect();
                assert_eq!(tree.remove_all(&[&gone[..], &stale, &gone].concat()), gone.len());
                stale.extend(gone);
            }
            10 if kind == 10 => {
                tree.clear();
                stale.extend(listed.drain(..).map(|(handle, _)| handle));
            }
            _ => {
                let corner = [point[1] * 2.0, 40.0, 0.0];
                assert_queries(&*tree, &listed, &point, &corner, usize::from(number % 40));
            }
        }
    }
    assert_queries(&*tree, &listed, &[-999.0; 3], &[9999.0; 3], usize::MAX);
    assert_eq!(tree.listed(), listed);
    assert!(stale.iter().all(|&handle| tree.get(handle).is_none()));
    outcome
}
