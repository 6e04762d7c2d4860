//! Faults of the real systems, on which they disagree with each other or with themselves.

use crate::peer::Mode;

/// The fault of `peer` that explains `problem`, if one does.
pub fn fault(peer: &str, mode: Mode, root: &str, problem: &str) -> Option<&'static str> {
    let has_union = matches!(root, "Method" | "Payment");
    let says = |text| problem.contains(text);
    match (peer, mode.compatible) {
        ("python", true) if mode.by_name && has_union => {
            Some("pyfory takes a named union for a plain Python object")
        }
        ("python", false) if mode.by_name && says("Unexpected type_id") => {
            Some("only pyfory expects type info before a field of a named struct")
        }
        ("python", false) if mode.by_name && says("Malformed metastring hash") => {
            Some("only pyfory leaves the hash of a long name negative")
        }
        ("java", true) if root == "Collections" && says("exceeds size") && says("words: []") => {
            Some("Java cannot read a list of mostly null longs that ends a message, even its own")
        }
        ("java", false) if says("gaps: ") && says("`java.lang.Object`") => {
            Some("Java gives a list of null structs a type that it cannot read itself")
        }
        _ => None,
    }
}
