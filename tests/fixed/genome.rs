//! The public genome annotations, against coitrees.

use coitrees::{BasicCOITree, IntervalTree as _};
use writelight::IntervalTree;

use crate::bed::genome;
use crate::common::Rig;

#[test]
#[ignore = "needs WRITELIGHT_DATA"]
fn public_data_files_overlap_each_other_as_in_coitrees() {
    let (files, rig) = (genome(), Rig::default());
    assert_eq!(files.len(), 2, "WRITELIGHT_DATA is not set");
    for (_, intervals) in &files {
        let tree = IntervalTree::new_in(intervals, rig.parallel()).unwrap();
        let closed = intervals.iter().enumerate();
        let closed: Vec<_> =
            closed.map(|(id, i)| coitrees::Interval::new(i.start, i.end - 1, id)).collect();
        let peer = BasicCOITree::<usize, u32>::new(&closed);
        for query in files.iter().flat_map(|(_, queries)| queries) {
            let mut expected = Vec::new();
            peer.query(query.start, query.end - 1, |node| expected.push(node.metadata));
            let mut found: Vec<usize> = tree.overlapping(query.clone()).collect();
            expected.sort_unstable();
            found.sort_unstable();
            assert_eq!(found, expected, "{query:?}");
            assert_eq!(tree.count_stab(&query.end), peer.query_count(query.end, query.end));
        }
    }
}
