//! The cases. The golden files hold their bytes, so add values and never change one.

mod attributes;
mod data_model;
mod std_types;
mod wrappers;

use crate::case::Case;

/// The cases under each heading of `docs/support.md`.
pub fn groups() -> [(&'static str, Vec<Case>); 5] {
    [
        ("serde's data model", data_model::fields()),
        ("At the root", data_model::roots()),
        ("Attributes", attributes::cases()),
        ("Standard and common types", std_types::cases()),
        ("This crate's types", wrappers::cases()),
    ]
}

/// The usual build has only the cases that a shape can stand for.
pub fn all() -> Vec<Case> {
    let all = groups().into_iter().flat_map(|(_, cases)| cases);
    all.filter(|case| cfg!(exhaustive) || case.is_plain() && !case.has_aliases())
        .collect()
}

/// The draft of Hazelcast has no nullable numbers or elements, and no nested arrays.
const DRAFT: &[&str] = &["draft"];
