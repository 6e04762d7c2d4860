//! Global transaction identifiers: one, a set of them, and the event that carries a tagged one.

pub(super) mod binary;
mod event;
mod id;
mod intervals;
mod set;

pub use event::TaggedGtidEvent;
pub use id::Gtid;
pub use set::GtidSet;
