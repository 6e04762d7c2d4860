//! A linked list, whose depth the input decides.

use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
pub struct Node(Option<Box<Node>>);

impl Node {
    /// The bincode of a list with this many links.
    pub fn bytes(links: usize) -> Vec<u8> {
        [vec![1; links], vec![0]].concat()
    }

    /// Counts the links while it takes the list apart, since dropping it whole would recurse.
    pub fn into_links(mut self) -> usize {
        let mut links = 0;
        while let Some(next) = self.0.take() {
            (self, links) = (*next, links + 1);
        }
        links
    }
}

pub fn on_stack<T: Send>(bytes: usize, work: impl FnOnce() -> T + Send) -> T {
    let builder = std::thread::Builder::new().stack_size(bytes);
    std::thread::scope(|scope| builder.spawn_scoped(scope, work).unwrap().join().unwrap())
}
