//! Type definitions, by which a message in compatible mode describes its types.

use super::settings::Fory;
use super::spelling::wire_name;
use super::type_id::{argument_count, kind_of, unknown_id};
use crate::error::{Error, ErrorKind, Result};
use crate::wire::SliceInput;
use crate::wire::input::Input;
use crate::xlang::body::{read_len, read_u32, write_len};
use crate::xlang::de::{Reader, Source};
use crate::xlang::hash::header_hash;
use crate::xlang::kind::Kind;
use crate::xlang::layout::{Label, Schema, SchemaField};
use crate::xlang::meta_string::{Alphabet, Encoding};
use crate::xlang::plan::{Def, Field, Refusal};
use crate::xlang::registry::{Identity, MAX_TAG};
use crate::xlang::ty::{DefId, Ty};

/// The encodings that a name may have, each at the index that stands for it.
pub const NAME_ENCODINGS: &[Encoding] = &[
    Encoding::Utf8,
    Encoding::AllToLower,
    Encoding::SixBit,
    Encoding::FirstToLower,
];
pub const NAMESPACE_ENCODINGS: &[Encoding] = NAME_ENCODINGS.split_at(3).0;
const FIELD_ENCODINGS: &[Encoding] = NAMESPACE_ENCODINGS;
/// In place of a field's encoding: it has a tag and no name.
const TAG: u8 = 3;

/// The header's bits below its hash: the size, and four flags that must be off.
const LOW_BITS: u32 = 12;

/// The bits of a struct's first byte.
const STRUCT: u8 = 0x80;
const COMPATIBLE: u8 = 0x40;
const NAMED: u8 = 0x20;

/// The first byte of other types.
const NAMED_ENUM: u8 = 1;
const NAMED_EXT: u8 = 3;
const NAMED_UNION: u8 = 5;

/// The low bits of a field's first byte, and of a type argument.
const TRACKED: u8 = 1;
const NULLABLE: u8 = 2;

const DEEPEST_ARGUMENT: usize = 128;

/// A number in a few bits. If they are all set, a varint with the rest follows.
#[derive(Clone, Copy)]
struct Packed {
    max: u8,
    shift: u8,
}

const SIZE: Packed = Packed { max: 255, shift: 0 };
const FIELD_COUNT: Packed = Packed { max: 31, shift: 0 };
const NAME_SIZE: Packed = Packed { max: 63, shift: 2 };
const FIELD_LABEL: Packed = Packed { max: 15, shift: 2 };

impl Packed {
    fn bits(self, number: usize) -> u8 {
        (number.min(self.max.into()) as u8) << self.shift
    }

    fn write_rest(self, number: usize, out: &mut Vec<u8>) {
        if let Some(rest) = number.checked_sub(self.max.into()) {
            write_len(rest, out);
        }
    }

    /// Writes a byte of `number` and `other` bits, and the rest of the number.
    fn write(self, number: usize, other: u8, out: &mut Vec<u8>) {
        out.push(self.bits(number) | other);
        self.write_rest(number, out);
    }

    #[inline]
    fn read<'de>(self, byte: u8, input: &mut impl Input<'de>) -> Result<usize> {
        match byte >> self.shift & self.max {
            bits if bits < self.max => Ok(bits.into()),
            bits => Ok(read_len(input)?.saturating_add(bits.into())),
        }
    }
}

fn header(body: &[u8]) -> u64 {
    let size = SIZE.bits(body.len());
    header_hash(&[body, &[size, 0]].concat(), LOW_BITS) | u64::from(size)
}

/// The definition of `def`. `type_ids` has the type id of each type of the plan.
pub fn write(
    fory: &Fory,
    def: &Def,
    identity: &Identity,
    type_ids: &[u8],
) -> Result<Vec<u8>, Refusal> {
    let mut body = Vec::new();
    match def.ty.kind {
        Kind::Enum => body.push(NAMED_ENUM),
        Kind::Union => body.push(NAMED_UNION),
        Kind::Ext => body.push(NAMED_EXT),
        _ => {
            let is_named = matches!(identity, Identity::Name { .. });
            let bits =
                STRUCT | (u8::from(def.evolving) * COMPATIBLE) | (u8::from(is_named) * NAMED);
            FIELD_COUNT.write(def.fields.len(), bits, &mut body);
        }
    }
    match identity {
        Identity::Id(id) => write_len(*id as usize, &mut body),
        Identity::Name { namespace, name } => {
            write_name(
                pack(namespace, Alphabet::DOTTED, NAMESPACE_ENCODINGS),
                &mut body,
            );
            write_name(pack(name, Alphabet::IDENTIFIER, NAME_ENCODINGS), &mut body);
        }
    }
    for &index in &def.order {
        write_field(&def.fields[index], type_ids, &mut body)?;
    }
    if def.fields.len() > fory.max_type_fields {
        return Err(Refusal::too_large("max_type_fields"));
    }
    if body.len() > fory.max_type_bytes {
        return Err(Refusal::too_large("max_type_bytes"));
    }
    let mut definition = header(&body).to_le_bytes().to_vec();
    SIZE.write_rest(body.len(), &mut definition);
    definition.extend(body);
    Ok(definition)
}

/// A name's bytes, after the index of its encoding.
fn pack(name: &str, alphabet: Alphabet, allowed: &[Encoding]) -> (u8, Vec<u8>) {
    let (encoding, packed) = alphabet.encode(name, allowed);
    let index = allowed.iter().position(|&other| other == encoding);
    (index.unwrap_or(0) as u8, packed)
}

fn write_name((encoding, packed): (u8, Vec<u8>), out: &mut Vec<u8>) {
    NAME_SIZE.write(packed.len(), encoding, out);
    out.extend(packed);
}

fn write_field(field: &Field, type_ids: &[u8], out: &mut Vec<u8>) -> Result<(), Refusal> {
    let (encoding, name, label) = match field.tag {
        Some(tag) => (TAG, Vec::new(), tag as usize),
        None => {
            let (encoding, name) = pack(
                &wire_name(field.name),
                Alphabet::IDENTIFIER,
                FIELD_ENCODINGS,
            );
            let empty = || Refusal::unsupported("a field needs a name or a tag");
            let label = name.len().checked_sub(1).ok_or_else(empty)?;
            (encoding, name, label)
        }
    };
    let bits = (u8::from(field.ty.nullable) * NULLABLE) | (u8::from(field.tracked) * TRACKED);
    FIELD_LABEL.write(label, encoding << 6 | bits, out);
    out.push(field_type_id(&field.ty, type_ids));
    write_arguments(&field.ty, type_ids, out);
    out.extend(name);
    Ok(())
}

fn field_type_id(ty: &Ty, type_ids: &[u8]) -> u8 {
    match ty.kind {
        Kind::Struct | Kind::Ext if ty.has_def() => type_ids[ty.def.0 as usize],
        kind => kind as u8,
    }
}

fn write_arguments(ty: &Ty, type_ids: &[u8], out: &mut Vec<u8>) {
    for arg in (0..argument_count(ty.kind)).map(|index| ty.arg(index)) {
        let nullable = u8::from(arg.nullable || ty.is_tuple()) * NULLABLE;
        let bits = nullable | (u8::from(arg.shared) * TRACKED);
        write_len(
            usize::from(field_type_id(arg, type_ids)) << 2 | usize::from(bits),
            out,
        );
        write_arguments(arg, type_ids, out);
    }
}

/// Passes over a definition, and numbers it unless it was read before.
#[inline(never)]
pub fn pass<'de, I: Source<'de>>(
    reader: &mut Reader<'_, 'de, I, Fory>,
    expected: DefId,
) -> Result<()> {
    let (plan, start) = (reader.plan, reader.input.offset());
    let own = (plan.def(expected).filter(|def| !def.definition.is_empty()))
        .filter(|def| reader.input.in_hand().starts_with(&def.definition));
    match own {
        Some(def) => reader.input.advance(def.definition.len()),
        None => pass_other(&plan.dialect, &mut reader.input)?,
    }
    if !reader.is_revisiting() {
        reader.define(start..reader.input.offset(), own);
    }
    Ok(())
}

fn pass_other<'de>(fory: &Fory, input: &mut impl Input<'de>) -> Result<()> {
    let start = input.offset();
    let [size, ..] = input.take_array::<8>()?;
    match SIZE.read(size, input)? {
        size if size > fory.max_type_bytes => {
            Err(Refusal::too_large("max_type_bytes").to_error().at(start))
        }
        size => input.take_bytes(size).map(drop),
    }
}

/// Parses a definition that [`pass`] has measured. An error has the offset of the whole.
pub fn parse(fory: &Fory, bytes: &[u8], offset: usize) -> Result<Schema> {
    parse_whole(fory, &mut SliceInput::new(bytes)).map_err(|error| {
        match error.kind() {
            ErrorKind::Limit(_) | ErrorKind::Unsupported => error,
            _ => Error::new(
                ErrorKind::InvalidData,
                format_args!("invalid type definition: {}", error.message()),
            ),
        }
        .at(offset)
    })
}

fn invalid(cause: &str) -> Error {
    Error::new(ErrorKind::InvalidData, cause)
}

fn parse_whole(fory: &Fory, input: &mut SliceInput<'_>) -> Result<Schema> {
    let found = u64::from_le_bytes(input.take_array()?);
    SIZE.read(found as u8, input)?;
    if found >> 8 & 0xf == 1 {
        return Err(Error::unsupported("the type definition is compressed"));
    }
    if found != header(input.rest()) {
        return Err(invalid("its hash is wrong"));
    }
    let first = input.take_byte()?;
    let (kind, count) = match first {
        NAMED_ENUM => (Kind::Enum, 0),
        NAMED_EXT => (Kind::Ext, 0),
        NAMED_UNION => (Kind::Union, 0),
        STRUCT.. => (Kind::Struct, FIELD_COUNT.read(first, input)?),
        _ => return Err(invalid("it is of no known kind")),
    };
    if count > fory.max_type_fields {
        return Err(Refusal::too_large("max_type_fields").to_error());
    }
    let identity = match kind != Kind::Struct || first & NAMED != 0 {
        true => Identity::Name {
            namespace: parse_name(input, Alphabet::DOTTED)?,
            name: parse_name(input, Alphabet::IDENTIFIER)?,
        },
        false => Identity::Id(read_u32(input)?),
    };
    let fields = (0..count).map(|_| parse_field(input));
    let fields = Some(fields.collect::<Result<_>>()?);
    match input.rest() {
        [] => Ok(Schema {
            kind,
            identity,
            fields,
        }),
        _ => Err(invalid("bytes are left after its last field")),
    }
}

fn parse_name(input: &mut SliceInput<'_>, alphabet: Alphabet) -> Result<String> {
    let first = input.take_byte()?;
    let size = NAME_SIZE.read(first, input)?;
    alphabet.decode(
        NAME_ENCODINGS[usize::from(first & 3)],
        input.take_slice(size)?,
        0,
    )
}

fn parse_field(input: &mut SliceInput<'_>) -> Result<SchemaField> {
    let first = input.take_byte()?;
    let number = FIELD_LABEL.read(first, input)?;
    let mut ty = parse_type(input.take_byte()?.into(), input, 0)?;
    ty.nullable = first & NULLABLE != 0;
    let label = match first >> 6 {
        TAG if number > MAX_TAG as usize => return Err(invalid("a tag is too large")),
        TAG => Label::Tag(number as u32),
        encoding => {
            let name = input.take_slice(number.saturating_add(1))?;
            Label::Name(Alphabet::IDENTIFIER.decode(
                FIELD_ENCODINGS[usize::from(encoding)],
                name,
                0,
            )?)
        }
    };
    Ok(SchemaField {
        label,
        tracked: first & TRACKED != 0,
        flagged: first & (NULLABLE | TRACKED) != 0,
        typed: matches!(ty.kind, Kind::Any | Kind::Struct | Kind::Ext),
        ty,
    })
}

fn parse_type(type_id: u32, input: &mut SliceInput<'_>, depth: usize) -> Result<Ty> {
    if depth > DEEPEST_ARGUMENT {
        return Err(invalid("a field's type is nested too deeply"));
    }
    let kind = u8::try_from(type_id).ok().and_then(kind_of);
    let mut ty = Ty::new(kind.ok_or_else(|| unknown_id(type_id, 0))?);
    ty.args.reserve_exact(argument_count(ty.kind));
    for _ in 0..argument_count(ty.kind) {
        let bits = read_u32(input)?;
        ty.args.push(Ty {
            nullable: bits as u8 & NULLABLE != 0,
            ..parse_type(bits >> 2, input, depth + 1)?
        });
    }
    Ok(ty)
}
