//! The notes of one run, each of which is given once however many messages it is true of.

use std::cell::RefCell;

use crate::failure::note;

/// A long stream could otherwise bury the terminal, and fill memory, with notes that all differ.
const MOST_NOTES: usize = 10;

pub struct Notes {
    is_quiet: bool,
    given: RefCell<Vec<String>>,
}

impl Notes {
    pub fn new(is_quiet: bool) -> Self {
        let given = RefCell::default();
        Self { is_quiet, given }
    }

    /// Takes a closure, because finding out what to say is work that `--quiet` saves.
    pub fn add(&self, find: impl FnOnce() -> Option<String>) {
        let mut given = self.given.borrow_mut();
        if self.is_quiet || given.len() == MOST_NOTES {
            return;
        }
        if let Some(text) = find().filter(|text| !given.contains(text)) {
            note(&text);
            given.push(text);
            if given.len() == MOST_NOTES {
                note("further messages are not checked for what they lose");
            }
        }
    }
}
