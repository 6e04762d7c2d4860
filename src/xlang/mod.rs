//! The serde engine that Fory and its draft, Fury, share.
//!
//! A type's shape and the registrations are compiled into a [`Plan`](plan::Plan). The writer and
//! the reader follow that plan, and ask a [`Dialect`](dialect::Dialect) for the bytes in which the
//! two formats differ.

mod adoption;
pub(crate) mod api;
pub(crate) mod body;
pub(crate) mod codec;
mod completion;
mod conversions;
pub(crate) mod de;
pub(crate) mod dialect;
pub(crate) mod hash;
pub(crate) mod kind;
pub(crate) mod layout;
mod matching;
pub(crate) mod meta_string;
mod number;
pub(crate) mod numbering;
pub(crate) mod plan;
mod planner;
pub(crate) mod prefix;
pub(crate) mod registry;
pub(crate) mod ser;
pub(crate) mod shared;
pub(crate) mod ty;
mod uuid;
mod varint;
pub(crate) mod wrappers;
