//! A user's own locking around a structure, as docs/backends.md describes it.

use loom::sync::{Arc, RwLock};
use writelight::DynamicKdTree;

#[test]
fn a_reader_sees_a_batch_whole_or_not_at_all() {
    crate::support::model(2, || {
        let tree = Arc::new(RwLock::new(DynamicKdTree::new()));
        let shared = tree.clone();
        let reader =
            loom::thread::spawn(move || shared.read().unwrap().count_in_box(&[0, 0], &[9, 9]));
        tree.write().unwrap().insert_all(&[[1, 1], [2, 2]]).unwrap();
        assert!(matches!(reader.join().unwrap(), 0 | 2));
    });
}
