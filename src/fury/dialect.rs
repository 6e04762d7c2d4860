//! How Fury plans and writes.

use super::headers::{HEADER, LIST, LONGEST_CHUNK, NULL_ROOT, chunk_header};
use super::settings::{Fury, StringEncoding};
use super::{fields, meta_share, type_id};
use crate::error::{Error, ErrorKind, Result};
use crate::types::Duration;
use crate::wire::output::Output;
use crate::xlang::dialect::{Chunk, Dialect, Items};
use crate::xlang::kind::Kind;
use crate::xlang::numbering::Numbering;
use crate::xlang::plan::Def;
use crate::xlang::prefix::flag;
use crate::xlang::registry::{Identity, Registration};
use crate::xlang::ty::Ty;

impl Fury {
    fn header_len(&self) -> usize {
        match self.shares_meta {
            true => meta_share::OFFSET.end,
            false => 1,
        }
    }
}

impl Dialect for Fury {
    fn check(&self, registration: &mut Registration) -> Result<()> {
        if registration.ext.is_some() {
            let message = "the Fury draft has no ext types";
            return Err(Error::new(ErrorKind::InvalidConfig, message));
        }
        registration.identity = Identity::Id(type_id::registered_id(&registration.identity)?);
        Ok(())
    }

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
                return Err("Fury's enums hold no data; call `Config::polymorphic` for this one");
            }
            other => other,
        })
    }

    /// A definition has no room for the types of items, so with shared meta each value gives them.
    fn declares(&self, ty: &Ty) -> bool {
        !self.shares_meta && ty.kind != Kind::Any
    }

    fn describe(&mut self, defs: &mut [Def]) {
        fields::describe(self, defs);
    }

    fn write_header(&self, out: &mut Vec<u8>) {
        out.put_prefix([HEADER, 0, 0, 0, 0], self.header_len());
    }

    fn write_trailer(
        &self,
        defs: &[Def],
        numbered: &[u32],
        start: usize,
        out: &mut Vec<u8>,
    ) -> Result<()> {
        if out.get(start + self.header_len()) == Some(&flag::NULL) {
            out.truncate(start);
            out.push(NULL_ROOT);
        } else if self.shares_meta {
            meta_share::write(defs, numbered, start, out)?;
        }
        Ok(())
    }

    fn write_kind(&self, kind: Kind, out: &mut Vec<u8>) {
        type_id::write_id(self, type_id::of_kind(kind), out);
    }

    fn write_def(&self, def: &Def, (index, _): (u32, bool), _: &mut Numbering, out: &mut Vec<u8>) {
        match type_id::of_def(def) {
            Some(id) if !def.numbered => type_id::write_id(self, id, out),
            _ => type_id::write_index(index, out),
        }
    }

    fn writes_utf8(&self) -> bool {
        self.strings == StringEncoding::Utf8
    }

    fn write_string(&self, text: &str, out: &mut Vec<u8>) {
        self.strings.write(text, out);
    }

    fn write_duration(&self, duration: Duration, out: &mut Vec<u8>) {
        out.extend_from_slice(&duration.seconds().to_le_bytes());
        out.extend_from_slice(&duration.nanos().to_le_bytes());
    }

    fn list_header(&self, items: Items) -> u8 {
        LIST.encode(items)
    }

    fn chunk_for(&self, keys: Items, values: Items) -> Chunk {
        let len = LONGEST_CHUNK;
        Chunk { keys, values, len }
    }

    fn write_chunk(&self, chunk: Chunk, out: &mut Vec<u8>) {
        out.put_prefix([chunk.len as u8, chunk_header(chunk.keys, chunk.values)], 2);
    }
}
