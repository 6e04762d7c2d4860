//! Reads what surrounds a struct's fields, and chooses how its visitor gets them.

use serde::de::Visitor;

use super::fields::FieldAccess;
use super::maps::EntryCursor;
use super::members::{MemberAccess, MemberCursor};
use super::references::Closing;
use super::scalars::unexpected;
use super::{ReadDialect, Reader, Source, TypeRef, ValueInfo};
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
    closing: Closing,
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
        info: ValueInfo<'a>,
        request: Request,
        visitor: V,
    ) -> Result<V::Value> {
        let mut open = self.open_struct(info, request)?;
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
    fn open_struct(&mut self, mut info: ValueInfo<'a>, request: Request) -> Result<OpenStruct<'a>> {
        let closing = self.open(&mut info)?;
        let parts = match (info.kind, request) {
            (Kind::Struct, _) => self.parts_of_struct(&info, request)?,
            (Kind::Map, _) => Parts::Entries(self.open_map(info)?),
            (Kind::Duration | Kind::Timestamp, Request::Members)
            | (Kind::Duration, Request::Struct("Duration", _))
            | (Kind::Timestamp, Request::Struct("SystemTime", _)) => {
                Parts::ByPosition(self.seconds_and_nanos(info.kind, request)?)
            }
            (other, _) => return Err(unexpected(Kind::Struct, other)),
        };
        let is_unplanned = info.local.def == DefId::NONE || matches!(request, Request::Any);
        let is_level = info.kind == Kind::Struct && is_unplanned;
        if is_level {
            self.enter()?;
        }
        Ok(OpenStruct {
            closing,
            is_level,
            parts,
        })
    }

    fn parts_of_struct(&mut self, info: &ValueInfo<'a>, request: Request) -> Result<Parts<'a>> {
        let layout = self.begin_fields(info)?;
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
        self.close(open.closing);
        closed
    }

    /// Reads what precedes the fields of an opened struct, and gives their layout.
    fn begin_fields(&mut self, info: &ValueInfo<'a>) -> Result<&'a Layout> {
        match self.layout(info)? {
            Some(layout) if layout.kind == Kind::Struct => self.read_version(layout),
            _ => Err(self.no_layout(info)),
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
    fn no_layout(&self, info: &ValueInfo<'a>) -> Error {
        self.locate(match info.local.kind {
            Kind::Any | Kind::Struct => Error::new(
                ErrorKind::UnknownType,
                "the message does not describe this struct; register it, or give its shape to \
                 `Deserializer::with_shape`",
            ),
            other => mismatch(other, Kind::Struct),
        })
    }

    /// serde reads inherited fields from its own buffer, so an error about one names no field.
    #[cold]
    #[inline(never)]
    pub(super) fn blame_inherited(&self, error: Error, info: &ValueInfo<'a>) -> Error {
        use ErrorKind::{Custom, OutOfRange, TypeMismatch};
        let is_buffers =
            matches!(error.kind(), Custom | OutOfRange | TypeMismatch) && error.offset().is_none();
        match self.plan.def(info.local.def) {
            Some(def) if def.is_flattened && is_buffers => Error::new(
                error.kind(),
                format_args!(
                    "{} in a field that `{}` has through `flatten` (it may need `Config::adopt`, \
                     or a `with` module of `polywire::types`)",
                    error.message(),
                    def.name
                ),
            ),
            _ => error,
        }
    }

    /// Passes over an opened struct.
    pub(super) fn skip_struct(&mut self, info: ValueInfo<'a>) -> Result<()> {
        let layout = self.begin_fields(&info)?;
        self.enter()?;
        let skipped = (layout.fields.iter().enumerate()).try_for_each(|(index, field)| {
            let kind = self.skip_field(field)?;
            if let (Kind::Any, TypeRef::Defined(definition)) = (field.kind, info.type_ref) {
                self.note_content(definition, index, kind);
            }
            Ok(())
        });
        self.depth.leave();
        skipped
    }

    /// If `info` holds the registered newtype struct that serde calls `name`, reads up to its one
    /// field and makes `info` that.
    #[inline(never)]
    pub(super) fn open_newtype(&mut self, info: &mut ValueInfo<'a>, name: &str) -> Result<Closing> {
        self.recognize(info, name);
        if info.local.form != Form::Newtype || self.plan[info.local.def].name != name {
            return Ok(Closing::Nothing);
        }
        let closing = self.open(info)?;
        if info.kind != Kind::Struct {
            return Err(unexpected(Kind::Struct, info.kind));
        }
        match &self.begin_fields(info)?.fields[..] {
            [field] => *info = ValueInfo::of(field),
            fields => return Err(mismatch("a struct of one field", fields.len())),
        }
        Ok(closing)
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
