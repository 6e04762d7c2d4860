//! Type definitions, the draft's shared meta: a header, and a layer of fields for each class.

use super::field_type::{FieldType, Identifier};
use super::headers::{self, chunk_header};
use super::settings::Fury;
use super::type_id::{self, FIRST_USER, LIST, MAP, SET, check_order};
use crate::error::{Error, ErrorKind, Result};
use crate::wire::SliceInput;
use crate::wire::input::Input;
use crate::xlang::body::{read_len, read_u32, write_len};
use crate::xlang::dialect::{Items, Typing};
use crate::xlang::hash::header_hash;
use crate::xlang::kind::Kind;
use crate::xlang::layout::{Label, Schema, SchemaField, unknown_type};
use crate::xlang::meta_string::{Alphabet, Encoding};
use crate::xlang::plan::{Def, Field, Plan, Refusal};
use crate::xlang::registry::Identity;
use crate::xlang::ty::Ty;

/// The bits of the header's first byte. If all of `LAYERS` are set, a varint with the rest follows.
const LAYERS: u8 = 0x0f;
const EVOLVING: u8 = 0x10;

/// The bits of a field's first byte.
const TAG: u8 = 1;
const TRACKED: u8 = 2;
const NULLABLE: u8 = 4;
const EXACT: u8 = 8;
const ENCODING_SHIFT: u8 = 4;

/// The encodings of a name, each at the index that stands for it.
const ENCODINGS: [Encoding; 5] = [
    Encoding::Lower,
    Encoding::FirstToLower,
    Encoding::AllToLower,
    Encoding::SixBit,
    Encoding::Utf8,
];
const COMPRESSED: usize = 5;

/// The definition of a struct with this `id` on the wire, whose fields have these `types`. It
/// has only those that are `listed`.
pub fn write(
    fury: &Fury,
    def: &Def,
    id: u32,
    listed: &[usize],
    types: &[FieldType],
) -> Result<Vec<u8>, Refusal> {
    let flags = 1 | (u8::from(def.evolving) * EVOLVING);
    let mut hashed = vec![flags];
    write_len(listed.len(), &mut hashed);
    write_len(id as usize, &mut hashed);
    for &index in listed {
        write_field(&def.fields[index], types[index], &mut hashed);
    }
    let (header, layer) = (
        header_hash(&hashed, u8::BITS) | u64::from(flags),
        &hashed[1..],
    );
    check_size(fury, listed.len(), layer.len())?;
    Ok([&header.to_le_bytes(), layer].concat())
}

fn check_size(fury: &Fury, fields: usize, bytes: usize) -> Result<(), Refusal> {
    match (fields > fury.max_type_fields, bytes > fury.max_type_bytes) {
        (true, _) => Err(Refusal::too_large("max_type_fields")),
        (_, true) => Err(Refusal::too_large("max_type_bytes")),
        _ => Ok(()),
    }
}

fn write_field(field: &Field, ty: FieldType, out: &mut Vec<u8>) {
    let (label_bits, number, name) = match field.tag {
        Some(tag) => (TAG, tag as usize, Vec::new()),
        None => {
            let (encoding, name) = Alphabet::DOTTED.encode(field.name, &ENCODINGS);
            let index = ENCODINGS
                .iter()
                .take_while(|&&other| other != encoding)
                .count();
            ((index as u8) << ENCODING_SHIFT, name.len(), name)
        }
    };
    let bits = [
        (ty.exact, EXACT),
        (ty.nullable, NULLABLE),
        (ty.tracked, TRACKED),
    ];
    out.push((bits.into_iter()).fold(label_bits, |byte, (set, bit)| byte | (u8::from(set) * bit)));
    write_len(ty.id as usize, out);
    let items = |index| items_of(field.ty.arg(index));
    match ty.id {
        LIST | SET => out.push(headers::LIST.encode(items(0))),
        MAP => out.push(chunk_header(items(0), items(1))),
        _ => {}
    }
    write_len(number, out);
    out.extend(name);
}

/// The most general header that such items may have.
fn items_of(item: &Ty) -> Items {
    let typing = match item.kind {
        Kind::Any => Typing::Each,
        _ => Typing::Once,
    };
    let flagged = item.admits_null();
    Items {
        flagged,
        tracked: item.shared,
        typing,
    }
}

/// A field's tag, or its name still packed, with the offset of that.
enum RawLabel<'a> {
    Tag(u32),
    Name(Encoding, &'a [u8], usize),
}

/// What a definition says besides its fields.
struct Outline {
    id: u32,
    evolving: bool,
}

/// Passes over a definition. Nothing gives its size, so this visits every field.
pub fn pass<'de>(fury: &Fury, input: &mut impl Input<'de>) -> Result<()> {
    walk(fury, input, |_, _| Ok(())).map(drop)
}

fn walk<'de>(
    fury: &Fury,
    input: &mut impl Input<'de>,
    mut visit: impl FnMut(FieldType, RawLabel<'_>) -> Result<()>,
) -> Result<Outline> {
    let start = input.offset();
    let [flags, ..] = input.take_array::<8>()?;
    if flags & LAYERS == 0 || flags & !(LAYERS | EVOLVING) != 0 {
        let message = format!("{flags:#04x} is not the first byte of a type definition");
        return Err(Error::invalid_data(start, message));
    }
    let body = input.offset();
    let check = |fields, end: usize| {
        check_size(fury, fields, end - body).map_err(|refusal| refusal.to_error().at(start))
    };
    let layers = match flags & LAYERS {
        LAYERS => read_len(input)?.saturating_add(LAYERS.into()),
        layers => layers.into(),
    };
    let (mut fields, mut id) = (0usize, 0);
    // Parents come first, so the last id is that of the type itself.
    for _ in 0..layers {
        let count = read_len(input)?;
        id = read_u32(input)?;
        fields = fields.saturating_add(count);
        check(fields, input.offset())?;
        for _ in 0..count {
            let (ty, encoding) = read_field_type(input)?;
            let number = read_u32(input)?;
            let at = input.offset();
            let size = encoding.map_or(0, |_| number as usize);
            check(fields, at.saturating_add(size))?;
            let name = input.take_bytes(size)?.as_slice();
            visit(
                ty,
                encoding.map_or(RawLabel::Tag(number), |e| RawLabel::Name(e, name, at)),
            )?;
        }
    }
    let not_registered =
        || Error::invalid_data(start, "a type definition has a built-in type's id");
    Ok(Outline {
        id: id.checked_sub(FIRST_USER).ok_or_else(not_registered)?,
        evolving: flags & EVOLVING != 0,
    })
}

/// Reads a field up to its tag or name, and gives the encoding if it has a name.
fn read_field_type<'de>(input: &mut impl Input<'de>) -> Result<(FieldType, Option<Encoding>)> {
    let at = input.offset();
    let bits = input.take_byte()?;
    let encoding = match usize::from(bits >> ENCODING_SHIFT) {
        0..8 if bits & TAG != 0 => None,
        index @ 0..COMPRESSED => Some(ENCODINGS[index]),
        COMPRESSED => {
            let message = "the Fury draft gives a compressed name no layout";
            return Err(Error::unsupported(message).at(at));
        }
        _ => {
            let message = format!("{bits:#04x} is not the header of a field");
            return Err(Error::invalid_data(at, message));
        }
    };
    let ty = FieldType {
        id: read_u32(input)?,
        exact: bits & EXACT != 0,
        nullable: bits & NULLABLE != 0,
        tracked: bits & TRACKED != 0,
    };
    if matches!(ty.id, LIST | SET | MAP) {
        // Each value's own header says the same again.
        input.take_byte()?;
    }
    Ok((ty, encoding))
}

/// Parses a definition that [`pass`] has checked, and that starts at `offset` in the message.
pub fn parse(plan: &Plan<Fury>, bytes: &[u8], offset: usize) -> Result<Schema> {
    let fury = &plan.dialect;
    let mut listed = Vec::new();
    let outline = walk(fury, &mut SliceInput::new(bytes), |ty, label| {
        let label = match label {
            RawLabel::Tag(tag) => Label::Tag(tag),
            RawLabel::Name(encoding, name, at) => {
                Label::Name(Alphabet::DOTTED.decode(encoding, name, offset + at)?)
            }
        };
        let kind = match ty.is_built_in() {
            true => type_id::readable(ty.id)?,
            false => Kind::Any,
        };
        let field = SchemaField {
            label,
            ty: Ty {
                nullable: ty.nullable,
                ..Ty::new(kind)
            },
            tracked: ty.tracked,
            flagged: ty.is_flagged(),
            typed: ty.is_typed(fury),
        };
        listed.push((ty, field));
        Ok(())
    })?;
    // A writer may list the fields in any order.
    listed.sort_by(|a, b| sort_key(a).cmp(&sort_key(b)));

    let identity = Identity::Id(outline.id);
    let mut fields = match outline.evolving {
        true => Vec::new(),
        false => unlisted_fields(plan, &identity)?,
    };
    fields.extend(listed.into_iter().map(|(_, field)| field));
    Ok(Schema {
        kind: Kind::Struct,
        identity,
        fields: Some(fields),
    })
}

fn sort_key((ty, field): &(FieldType, SchemaField)) -> impl Ord {
    ty.sort_key(match &field.label {
        Label::Tag(tag) => Identifier::Tag(*tag),
        Label::Name(name) => Identifier::Name(name),
    })
}

/// The fields that a struct which does not evolve is taken to have: our own that have no tag.
fn unlisted_fields(plan: &Plan<Fury>, identity: &Identity) -> Result<Vec<SchemaField>> {
    let def = &plan[plan
        .identified(identity)
        .ok_or_else(|| unknown_type(identity))?];
    if def.ty.kind != Kind::Struct {
        let message = format!("`{}` has the {identity} of a struct", def.name);
        return Err(Error::new(ErrorKind::TypeMismatch, message));
    }
    check_order(def)?;
    let fields = def.order.iter().map(|&index| &def.fields[index]);
    let own = |field: &Field| SchemaField {
        label: Label::Name(field.name.to_owned()),
        ty: field.ty.clone(),
        tracked: field.tracked,
        flagged: field.flagged,
        typed: field.typed,
    };
    Ok(fields
        .filter(|field| field.tag.is_none())
        .map(own)
        .collect())
}
