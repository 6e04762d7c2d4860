//! The draft's groups of fields, and what precedes the values of each.

use std::cmp::Reverse;

use super::settings::Fury;
use super::type_id::{self, FINAL_OBJECT, FIRST_USER, LIST, MAP, OBJECT, SET};
use crate::xlang::kind::Kind;

/// All that a definition says of a field's type, and so all that its place may depend on.
#[derive(Clone, Copy)]
pub struct FieldType {
    pub id: u32,
    /// The value is of this very type, and not of a subtype.
    pub exact: bool,
    pub nullable: bool,
    pub tracked: bool,
}

/// The draft's groups, in their order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Group {
    Primitive,
    Boxed,
    Final,
    List,
    Map,
    Other,
}

/// Tags sort before names.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Identifier<'a> {
    Tag(u32),
    Name(&'a str),
}

impl FieldType {
    fn primitive(self) -> Option<Kind> {
        type_id::built_in(self.id).filter(|kind| kind.is_primitive())
    }

    fn group(self) -> Group {
        match (self.primitive(), self.id) {
            (Some(_), _) if self.nullable || self.tracked => Group::Boxed,
            (Some(_), _) => Group::Primitive,
            (_, LIST | SET) => Group::List,
            (_, MAP) => Group::Map,
            (_, OBJECT) => Group::Other,
            (_, FIRST_USER..) if !self.exact => Group::Other,
            _ => Group::Final,
        }
    }

    /// Fields are stored in the order of this key.
    pub fn sort_key<'a>(self, identifier: Identifier<'a>) -> impl Ord + use<'a> {
        let size = (self.primitive()).map(|kind| (kind != kind.fixed(), Reverse(kind.width())));
        (self.group(), size, self.id, identifier)
    }

    pub fn is_flagged(self) -> bool {
        self.group() != Group::Primitive
    }

    pub fn is_built_in(self) -> bool {
        (OBJECT + 1..FINAL_OBJECT).contains(&self.id)
    }

    /// With shared meta, a registered type is named even where it is final, since the reader may
    /// not have it.
    pub fn is_typed(self, fury: &Fury) -> bool {
        match self.group() {
            Group::Primitive | Group::Boxed => false,
            Group::Final => fury.shares_meta && !self.is_built_in(),
            Group::List | Group::Map => !self.exact,
            Group::Other => true,
        }
    }
}
