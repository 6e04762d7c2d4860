//! Fury's settings, and its headers of messages, lists and maps.

use std::ops::Range;

use super::settings::{LongEncoding, StringEncoding};
use super::{definition, fields, meta_share, type_id};
use crate::error::{Error, Result};
use crate::wire::output::Output;
use crate::xlang::de::{Found, Reader, Source};
use crate::xlang::dialect::{Chunk, Dialect, Items, Typing, flag};
use crate::xlang::kind::Kind;
use crate::xlang::layout::Schema;
use crate::xlang::plan::{Def, DefId, Plan, Ty};
use crate::xlang::registry::{Identity, Registration};
use crate::xlang::ser::Numbering;

/// The bits of a message's first byte.
const NULL_ROOT: u8 = 1;
const LITTLE_ENDIAN: u8 = 2;
const XLANG: u8 = 4;
const OUT_OF_BAND: u8 = 8;
const HEADER: u8 = LITTLE_ENDIAN | XLANG;

/// The four bits that describe a list's elements, or the keys or the values of a map's chunk.
struct ItemBits {
    undeclared: u8,
    mixed: u8,
}

const TRACKED: u8 = 1;
const NULLS: u8 = 2;
const LIST: ItemBits = ItemBits {
    undeclared: 4,
    mixed: 8,
};
const MAP: ItemBits = ItemBits {
    undeclared: 8,
    mixed: 4,
};
const VALUE_SHIFT: u8 = 4;

impl ItemBits {
    #[inline]
    fn encode(&self, items: Items) -> u8 {
        let typing = match items.typing {
            Typing::Declared => 0,
            Typing::Once => self.undeclared,
            Typing::Each | Typing::Absent => self.undeclared | self.mixed,
        };
        typing | (u8::from(items.flagged) * NULLS)
    }

    #[inline]
    fn decode(&self, bits: u8) -> Items {
        let typing = match (bits & self.mixed != 0, bits & self.undeclared != 0) {
            (true, _) => Typing::Each,
            (_, true) => Typing::Once,
            _ => Typing::Declared,
        };
        let flagged = bits & (TRACKED | NULLS) != 0;
        Items { flagged, typing }
    }
}

#[inline]
pub fn chunk_header(keys: Items, values: Items) -> u8 {
    MAP.encode(keys) | MAP.encode(values) << VALUE_SHIFT
}

#[derive(Clone, Debug)]
pub struct Fury {
    pub shares_meta: bool,
    pub longs: LongEncoding,
    pub strings: StringEncoding,
    pub decimals_as_text: bool,
    pub max_type_fields: usize,
    pub max_type_bytes: usize,
}

impl Fury {
    pub const DEFAULT: Self = Self {
        shares_meta: false,
        longs: LongEncoding::Sli,
        strings: StringEncoding::Utf8,
        decimals_as_text: false,
        max_type_fields: 512,
        max_type_bytes: 4096,
    };

    #[inline]
    fn header_len(&self) -> usize {
        if self.shares_meta {
            meta_share::OFFSET.end
        } else {
            1
        }
    }
}

impl Dialect for Fury {
    type Meta = fields::Meta;
    /// Where the message has its definitions.
    type ReadState = Option<Range<usize>>;

    const LONGEST_CHUNK: usize = 127;
    const VARINT_DURATION: bool = false;

    fn check(&self, registration: &mut Registration) -> Result<()> {
        registration.identity = Identity::Id(type_id::registered_id(&registration.identity)?);
        Ok(())
    }

    #[inline]
    fn lower(&self, kind: Kind) -> Result<Kind, &'static str> {
        Ok(match kind {
            Kind::U8 => Kind::I16,
            Kind::U16 => Kind::VarI32,
            Kind::VarI64 | Kind::VarU32 | Kind::VarU64 => self.longs.kind(),
            Kind::Bf16 => Kind::F32,
            Kind::U8Array => Kind::Binary,
            Kind::U16Array => Kind::I32Array,
            Kind::U32Array | Kind::U64Array => Kind::I64Array,
            Kind::Bf16Array => Kind::F32Array,
            // A unit is the null of no particular type.
            Kind::Unit => Kind::Any,
            Kind::Date => Kind::String,
            Kind::Decimal if self.decimals_as_text => Kind::String,
            Kind::Decimal => {
                return Err("the Fury draft gives a decimal no layout; set `decimals_as_text`");
            }
            Kind::Union => {
                return Err("Fury's enums hold no data; use a struct of optional fields");
            }
            other => other,
        })
    }

    /// A definition has no room for the types of items, so with shared meta each value gives them.
    fn declares(&self, ty: &Ty) -> bool {
        !self.shares_meta && ty.kind != Kind::Any
    }

    fn describe(&self, defs: &mut [Def<Self>]) {
        fields::describe(self, defs);
    }

    #[inline]
    fn write_header(&self, out: &mut Vec<u8>) {
        out.put_prefix([HEADER, 0, 0, 0, 0], self.header_len());
    }

    #[inline]
    fn write_trailer(
        plan: &Plan<Self>,
        numbered: &[u32],
        start: usize,
        out: &mut Vec<u8>,
    ) -> Result<()> {
        if out.get(start + plan.dialect.header_len()) == Some(&flag::NULL) {
            out.truncate(start);
            out.push(NULL_ROOT);
        } else if plan.dialect.shares_meta {
            meta_share::write(plan, numbered, start, out)?;
        }
        Ok(())
    }

    #[inline]
    fn write_kind(&self, kind: Kind, out: &mut Vec<u8>) {
        type_id::write_id(self, type_id::of_kind(kind), out);
    }

    #[inline]
    fn write_def(
        &self,
        def: &Def<Self>,
        (index, _): (u32, bool),
        _: &mut Numbering,
        out: &mut Vec<u8>,
    ) {
        match type_id::of_def(def) {
            Some(id) if !def.numbered => type_id::write_id(self, id, out),
            _ => type_id::write_index(index, out),
        }
    }

    fn writes_utf8(&self) -> bool {
        self.strings == StringEncoding::Utf8
    }

    #[inline]
    fn write_string(&self, text: &str, out: &mut Vec<u8>) {
        self.strings.write(text, out);
    }

    #[inline]
    fn list_header(items: Items) -> u8 {
        LIST.encode(items)
    }

    fn chunk_for(keys: Items, values: Items) -> Chunk {
        let len = Self::LONGEST_CHUNK;
        Chunk { keys, values, len }
    }

    #[inline]
    fn write_chunk(chunk: Chunk, out: &mut Vec<u8>) {
        out.put_prefix([chunk.len as u8, chunk_header(chunk.keys, chunk.values)], 2);
    }

    #[inline]
    fn read_header<'de, I: Source<'de>>(reader: &mut Reader<'_, 'de, I, Self>) -> Result<bool> {
        match reader.input.take_byte()? {
            HEADER => {}
            NULL_ROOT => return Ok(false),
            other => return Err(wrong_header(other)),
        }
        if reader.plan.dialect.shares_meta {
            reader.state = Some(meta_share::read(reader)?);
        }
        Ok(true)
    }

    #[inline]
    fn read_trailer<'de, I: Source<'de>>(reader: &mut Reader<'_, 'de, I, Self>) -> Result<()> {
        match reader.state.take() {
            Some(definitions) => meta_share::skip(definitions, &mut reader.input),
            None => Ok(()),
        }
    }

    #[inline]
    fn read_type<'de, I: Source<'de>>(
        reader: &mut Reader<'_, 'de, I, Self>,
        expected: DefId,
    ) -> Result<Found> {
        type_id::read(reader, expected)
    }

    fn parse_definition(plan: &Plan<Self>, bytes: &[u8], offset: usize) -> Result<Schema> {
        definition::parse(plan, bytes, offset)
    }

    #[inline]
    fn parse_list_header(header: u8) -> Option<Items> {
        (header >> VALUE_SHIFT == 0).then(|| LIST.decode(header))
    }

    #[inline]
    fn read_chunk<'de>(input: &mut impl Source<'de>) -> Result<Chunk> {
        let [len, header] = input.take_array()?;
        let len = usize::from(len);
        if len > Self::LONGEST_CHUNK {
            let message = format!("a map's chunk cannot have {len} entries");
            return Err(Error::invalid_data(input.offset() - 2, message));
        }
        let (keys, values) = (MAP.decode(header), MAP.decode(header >> VALUE_SHIFT));
        Ok(Chunk { keys, values, len })
    }
}

#[cold]
fn wrong_header(header: u8) -> Error {
    let cause = if header & !(HEADER | OUT_OF_BAND) != 0 {
        let message = format!("{header:#04x} is not the header of a Fury draft message");
        return Error::invalid_data(0, message);
    } else if header & XLANG == 0 {
        "the message is in Fury's format for Java alone; have the writer turn xlang on"
    } else if header & LITTLE_ENDIAN == 0 {
        "the Fury draft gives a big-endian message no layout"
    } else {
        "the Fury draft gives out-of-band buffers no layout"
    };
    Error::unsupported(cause).at(0)
}
