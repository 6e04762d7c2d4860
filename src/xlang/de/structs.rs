//! Reads what surrounds a struct's fields, and chooses how its visitor gets them.

use serde::de::Visitor;

use super::fields::FieldAccess;
use super::maps::EntryCursor;
use super::members::{MemberAccess, MemberCursor};
use super::references::Ticket;
use super::scalars::unexpected;
use super::{ReadDialect, Reader, Slot, Source, Which};
use crate::error::{Error, ErrorKind, Result};
use crate::xlang::kind::Kind;
use crate::xlang::layout::Layout;
use crate::xlang::number::mismatch;
use crate::xlang::plan::Def;
use crate::xlang::ty::{DefId, Form};

/// About the memory that a field turns into when its struct is read again for a reference.
const FIELD_COST: usize = 16;

/// What the visitor has asked for.
#[derive(Clone, Copy)]
pub(super) enum Request {
    /// A struct with this serde name and these fields.
    Struct(&'static str, &'static [&'static str]),
    /// A tuple struct or a tuple.
    Members,
    /// A map, or any value.
    Any,
}

/// A struct whose visitor is at work.
struct OpenStruct<'a> {
    ticket: Ticket,
    /// Where the plan has no struct, the input alone drives the recursion, so it counts as a level.
    is_level: bool,
    parts: Parts<'a>,
}

enum Parts<'a> {
    ByName(&'a Layout),
    ByPosition(MemberCursor<'a>),
    /// The message has a map in place of the struct.
    Entries(EntryCursor<'a>),
}

impl<'a, 'de, I: Source<'de>, D: ReadDialect> Reader<'a, 'de, I, D> {
    /// Gives `visitor` a struct, or a value that stands for one.
    ///
    /// This is compiled for each of the user's structs, so it leaves the work to other functions.
    #[inline(never)]
    pub(super) fn visit_struct<V: Visitor<'de>>(
        &mut self,
        slot: Slot<'a>,
        request: Request,
        visitor: V,
    ) -> Result<V::Value> {
        let mut open = self.open_struct(slot, request)?;
        let value = match &mut open.parts {
            Parts::ByName(layout) => self.visit_fields(layout, visitor),
            Parts::ByPosition(cursor) => visitor.visit_seq(MemberAccess::new(self, cursor)),
            Parts::Entries(cursor) => visitor.visit_map(FieldAccess::of_entries(self, cursor)),
        };
        match self.close_struct(&open, value.is_ok()) {
            Ok(()) => value,
            Err(error) => Err(error),
        }
    }

    #[inline(never)]
    fn open_struct(&mut self, mut slot: Slot<'a>, request: Request) -> Result<OpenStruct<'a>> {
        let ticket = self.open(&mut slot)?;
        let parts = match (slot.kind, request) {
            (Kind::Struct, _) => self.parts_of_struct(&slot, request)?,
            (Kind::Map, _) => Parts::Entries(self.open_map(slot)?),
            (Kind::Duration, Request::Struct("Duration", _) | Request::Members)
            | (Kind::Timestamp, Request::Struct("SystemTime", _)) => {
                Parts::ByPosition(self.seconds_and_nanos(slot.kind, request)?)
            }
            (other, _) => return Err(unexpected(Kind::Struct, other)),
        };
        let is_unplanned = slot.local.def == DefId::NONE || matches!(request, Request::Any);
        let is_level = slot.kind == Kind::Struct && is_unplanned;
        if is_level {
            self.enter()?;
        }
        Ok(OpenStruct {
            ticket,
            is_level,
            parts,
        })
    }

    fn parts_of_struct(&mut self, slot: &Slot<'a>, request: Request) -> Result<Parts<'a>> {
        let layout = self.begin_fields(slot)?;
        let def = self.plan.def(layout.def);
        let is_by_position = match request {
            Request::Struct(..) => layout.is_sequential,
            Request::Members => true,
            Request::Any => def.is_some_and(|def| def.ty.form == Form::Positional),
        };
        if layout.has_unknown_tags {
            check_tags(layout, def, request).map_err(|error| self.locate(error))?;
        }
        Ok(match is_by_position {
            true => Parts::ByPosition(self.find_members(layout)?),
            false => Parts::ByName(layout),
        })
    }

    #[inline(never)]
    fn close_struct(&mut self, open: &OpenStruct<'a>, is_read: bool) -> Result<()> {
        let closed = match &open.parts {
            Parts::ByName(_) => Ok(()),
            Parts::ByPosition(cursor) => self.close_members(cursor, is_read),
            Parts::Entries(cursor) => self.close_map(cursor, is_read),
        };
        if open.is_level {
            self.depth.leave();
        }
        self.close(open.ticket);
        closed
    }

    /// Reads what precedes the fields of an opened struct, and gives their layout.
    fn begin_fields(&mut self, slot: &Slot<'a>) -> Result<&'a Layout> {
        match self.layout(slot)? {
            Some(layout) if layout.kind == Kind::Struct => self.read_version(layout),
            _ => Err(self.no_layout(slot)),
        }
    }

    /// Reads the hash of the fields if one is due, and pays for them if their bytes do not.
    #[inline]
    pub(super) fn read_version(&mut self, mut layout: &'a Layout) -> Result<&'a Layout> {
        if let Some(version) = layout.version {
            let found = u32::from_le_bytes(self.input.take_array()?);
            if found != version {
                layout = D::read_other_version(self, layout.def, found)?;
            }
        }
        if layout.cost > 0 || self.is_expanding() {
            let again = usize::from(self.is_expanding()) * layout.fields.len() * FIELD_COST;
            self.spend(layout.cost + again)?;
        }
        Ok(layout)
    }

    #[cold]
    fn no_layout(&self, slot: &Slot<'a>) -> Error {
        self.locate(match slot.local.kind {
            Kind::Any | Kind::Struct => Error::new(
                ErrorKind::UnknownType,
                "the message does not describe this struct; register it, or give its shape to \
                 `Deserializer::with_shape`",
            ),
            other => mismatch(other, Kind::Struct),
        })
    }

    /// Passes over an opened struct.
    pub(super) fn skip_struct(&mut self, slot: Slot<'a>) -> Result<()> {
        let layout = self.begin_fields(&slot)?;
        self.enter()?;
        let skipped = (layout.fields.iter().enumerate()).try_for_each(|(index, field)| {
            let kind = self.skip_field(field)?;
            if let (Kind::Any, Which::Defined(definition)) = (field.kind, slot.which) {
                self.note_content(definition, index, kind);
            }
            Ok(())
        });
        self.depth.leave();
        skipped
    }

    /// If `slot` holds the registered newtype struct that serde calls `name`, reads up to its one
    /// field and makes `slot` that.
    #[inline(never)]
    pub(super) fn open_newtype(&mut self, slot: &mut Slot<'a>, name: &str) -> Result<Ticket> {
        self.recognize(slot, name);
        if slot.local.form != Form::Newtype || self.plan[slot.local.def].name != name {
            return Ok(Ticket::Nothing);
        }
        let ticket = self.open(slot)?;
        if slot.kind != Kind::Struct {
            return Err(unexpected(Kind::Struct, slot.kind));
        }
        match &self.begin_fields(slot)?.fields[..] {
            [field] => *slot = Slot::of(field),
            fields => return Err(mismatch("a struct of one field", fields.len())),
        }
        Ok(ticket)
    }
}

/// Fails if a field of ours that the message seems to lack may be one of those that it has tagged.
#[cold]
fn check_tags(layout: &Layout, def: Option<&Def>, request: Request) -> Result<()> {
    let is_given = |name: &&str| layout.fields.iter().any(|field| field.name == *name);
    let name = match (request, def) {
        (Request::Any, Some(def)) if def.is_flattened => def.name,
        (Request::Struct(..), Some(def)) if !def.fields.iter().all(|f| is_given(&f.name)) => {
            def.name
        }
        (Request::Struct(name, fields), None) if !fields.iter().all(is_given) => name,
        _ => return Ok(()),
    };
    let message = format!(
        "the message has tags in place of the names of `{name}`'s fields; register them with \
         `Registration::tag` or `Registration::tags_from`"
    );
    Err(Error::new(ErrorKind::MissingField, message))
}
