//! Holds a document to what its class declares.

use serde::Serialize;

use super::container::{Container, Entry, Name, repeated};
use super::key::KeyWriter;
use super::writer::Writer;
use crate::error::{Error, ErrorKind, Result};
use crate::orientdb::class::{Class, Field};
use crate::orientdb::layout::Version;
use crate::orientdb::names::CLASS_FIELD;
use crate::orientdb::property::{Property, Type};

/// Where a field's name comes from.
#[derive(Clone, Copy)]
pub enum Origin {
    /// A struct or a map gives it, in Rust's spelling.
    Rust,
    /// A `Document` gives it as it was stored, with the id of the property that it was read by.
    Document(Option<u32>),
}

/// An entry that a class may have something to say about.
pub(super) struct DeclaredEntry<'a> {
    entry: Entry<'a>,
    /// The adopted field that declares it.
    field: Option<&'a Field>,
    wanted: Type,
    /// The length of the output before the entry.
    before: usize,
}

impl Writer<'_> {
    /// Gives a record that has no class the adopted one that its struct is named after.
    pub(super) fn default_to_class(&mut self, struct_name: &str) {
        if self.root_class.is_none() && self.version != Version::Projection {
            let class = self.config.schema.class(struct_name);
            self.root_class = class.filter(|class| class.is_adopted && class.name() == struct_name);
        }
    }
}

impl<'a> Container<'a> {
    /// Whether its entries need [`begin_declared`](Self::begin_declared). Those of a plain map do not.
    #[inline]
    pub fn may_be_declared(&self) -> bool {
        self.is_document() || self.holder.is_some()
    }

    /// Starts an entry, and tells the writer what its value must be.
    #[inline(never)]
    pub fn begin_declared(
        &mut self,
        writer: &mut Writer<'a>,
        name: Name<'a>,
        origin: Origin,
    ) -> Result<DeclaredEntry<'a>> {
        let (name, property, field) = match self.is_document() {
            true => self.look_up_field(writer, name, origin)?,
            false => (name, None, None),
        };
        let before = writer.out.len();
        let mut entry = self.begin(writer, name);
        entry.property = property;
        if let Some(declared) =
            (property.map(|property| property.declared)).or(field.map(|field| field.declared))
        {
            (writer.wanted, writer.field) = (declared, field);
        } else if writer.wanted == Type::Any && !self.is_document() {
            writer.want_item_of(self.holder);
        }
        let wanted = writer.wanted;
        Ok(DeclaredEntry {
            entry,
            field,
            wanted,
            before,
        })
    }

    /// Ends the entry, if its value is one that the class allows.
    #[inline(never)]
    pub fn end_declared(
        &mut self,
        writer: &mut Writer<'a>,
        declared: &DeclaredEntry<'a>,
    ) -> Result<()> {
        writer.field = None;
        writer.check_written(declared.wanted)?;
        match declared
            .field
            .filter(|field| field.is_not_null && writer.written == Type::NULL)
        {
            None => self.end(writer, &declared.entry),
            Some(field) if field.is_mandatory => Err(Error::unsupported(
                "the class declares this field mandatory and not null",
            )),
            // The field may still be absent, which Rust's `None` stands for as well.
            Some(_) => {
                writer.out.truncate(declared.before);
                Ok(())
            }
        }
    }

    /// Gives the name that a document's field is stored under, its property and its adopted field.
    fn look_up_field(
        &self,
        writer: &mut Writer<'a>,
        name: Name<'a>,
        origin: Origin,
    ) -> Result<(Name<'a>, Option<&'a Property>, Option<&'a Field>)> {
        let (config, buffers) = (writer.config, writer.buffers());
        let given = name.get(&buffers.text);
        if given.is_empty() {
            return Err(Error::unsupported(
                "a field's name cannot be empty; only a map's key can",
            ));
        }
        let (field, stored_id) = match origin {
            Origin::Rust => (self.class.and_then(|class| class.field_for(given)), None),
            // A `Document` knows the types of its edge fields better than the schema does.
            Origin::Document(id) => {
                let field = self.class.and_then(|class| class.field(given));
                (field.filter(|field| field.id.is_some()), id)
            }
        };
        let adopted = self.class.filter(|class| class.is_adopted);
        if let (Some(class), None) = (adopted, field) {
            let is_allowed = config.undeclared_fields || matches!(origin, Origin::Document(_));
            check_undeclared(class, is_allowed)?;
        }
        let stored_name = field.map_or(given, |field| &field.name);
        // A `Document` is written as it was stored, unless `class_properties` asks for ids.
        let keeps_names = adopted.is_some() && matches!(origin, Origin::Document(_));
        let declared_id = field.and_then(|field| field.id).filter(|_| !keeps_names);
        let property = [stored_id, declared_id].into_iter().find_map(|id| {
            config
                .schema
                .named_property(id.filter(|_| self.has_ids())?, stored_name)
        });
        let field = field.filter(|_| adopted.is_some());
        let name = field.map_or(name, |field| Name::Given(&field.name));
        // The fields of a struct have different names, unless a class gives two of them the same.
        match name {
            Name::Buffered { start, end } => buffers.names.push(start..end),
            Name::Given(name) if adopted.is_some() => {
                let start = buffers.text.len();
                buffers.text.push_str(name);
                buffers.names.push(start..buffers.text.len());
            }
            Name::Given(_) => {}
        }
        Ok((name, property, field))
    }

    /// Takes the class from the value of an `@class` field.
    pub fn set_class<T: Serialize + ?Sized>(
        &mut self,
        writer: &mut Writer<'a>,
        class: &T,
    ) -> Result<()> {
        if !self.class_name.is_empty() {
            return Err(repeated(CLASS_FIELD));
        }
        let text = &mut writer.buffers().text;
        let start = text.len();
        class.serialize(&mut KeyWriter::for_class(text))?;
        self.class_name = start..text.len();
        self.look_up_class(writer)
    }

    fn look_up_class(&mut self, writer: &mut Writer<'a>) -> Result<()> {
        let (config, buffers) = (writer.config, writer.buffers());
        let name = &buffers.text[self.class_name.clone()];
        if name.is_empty() {
            return Ok(());
        }
        if self.is_root && config.version == Version::V1 && name != config.class {
            return Err(Error::unsupported(format_args!(
                "V1 would lose the record's class `{name}`; remove it, or name it in `Config::class`"
            )));
        }
        let class = config.schema.class_to_write(name)?;
        if let Some(class) = class.filter(|class| class.is_adopted) {
            let expected = self.class.map(Class::name);
            if let Some(linked) = expected.filter(|linked| !self.is_root && !class.extends(linked))
            {
                let message =
                    format!("class `{name}` does not extend `{linked}`, which is declared");
                return Err(Error::new(ErrorKind::TypeMismatch, message));
            }
            let has_fields = self.count > 0 || buffers.names.len() > self.first_name;
            if has_fields && expected != Some(class.name()) {
                return Err(Error::unsupported(format_args!(
                    "class `{name}` is named after fields that it may declare; put `{CLASS_FIELD}` first"
                )));
            }
        }
        self.class = class;
        Ok(())
    }

    /// Writes a null for each mandatory field that the value lacks. Any other may be absent.
    #[inline(never)]
    pub fn add_mandatory_fields(
        &mut self,
        writer: &mut Writer<'a>,
        class: &'a Class,
    ) -> Result<()> {
        for field in class.fields().filter(|field| field.is_mandatory) {
            let buffers = writer.buffers();
            let mut names = buffers.names[self.first_name..].iter();
            if names.any(|name| buffers.text[name.clone()] == field.name) {
                continue;
            }
            if field.is_not_null {
                let (class, name) = (class.name(), &field.name);
                let message = format!("class `{class}` needs a value for the field `{name}`");
                return Err(Error::new(ErrorKind::MissingField, message));
            }
            let entry = self.begin_declared(writer, Name::Given(&field.name), Origin::Rust)?;
            writer.written = Type::NULL;
            self.end_declared(writer, &entry)?;
        }
        Ok(())
    }
}

/// A class that declares no property at all is meant to take any field.
fn check_undeclared(class: &Class, is_allowed: bool) -> Result<()> {
    let way_out = if class.is_strict {
        "the class is strict, so leave the field out"
    } else if is_allowed || class.fields().all(|field| field.id.is_none()) {
        return Ok(());
    } else {
        "rename it, or allow it with `Config::undeclared_fields`"
    };
    let message = format!(
        "class `{}` does not declare this field; {way_out}",
        class.name()
    );
    Err(Error::new(ErrorKind::UnknownField, message))
}
