//! How Fory reads.

use super::headers::{
    DECLARED, NULL, ONE_TYPE, OUT_OF_BAND, TRACKED, VALUE_SHIFT, XLANG, lone_side,
};
use super::settings::Fory;
use super::{fields, names, type_def, type_info};
use crate::error::{Error, Result};
use crate::xlang::de::{ReadDialect, Reader, Source, TypeInfo, TypeRef};
use crate::xlang::dialect::{Chunk, Items, Typing};
use crate::xlang::kind::Kind;
use crate::xlang::layout::{Layout, Schema};
use crate::xlang::plan::Plan;
use crate::xlang::prefix::flag;
use crate::xlang::ty::DefId;

#[derive(Default)]
pub struct ReadState {
    out_of_band: bool,
    pub names: names::Seen,
}

impl ReadDialect for Fory {
    type ReadState = ReadState;

    const DURATION_SECONDS: Kind = Kind::VarI64;

    fn follow_peer(&mut self, tracks_references: bool) {
        self.compatible = true;
        self.track_references |= tracks_references;
    }

    #[inline]
    fn read_usual_start<'de, I: Source<'de>>(
        reader: &mut Reader<'_, 'de, I, Self>,
    ) -> Option<TypeInfo> {
        let plan = reader.plan;
        let def = plan
            .def(plan.root.def)
            .filter(|def| !def.definition.is_empty())?;
        let start = [XLANG, flag::VALUE, plan.dialect.meta(def).type_id, 0];
        let rest = reader.input.in_hand().strip_prefix(&start)?;
        rest.starts_with(&def.definition).then(|| {
            let definition = start.len()..start.len() + def.definition.len();
            reader.input.advance(definition.end);
            reader.define(definition, Some(def));
            TypeInfo {
                kind: def.ty.kind,
                type_ref: TypeRef::Defined(0),
            }
        })
    }

    #[inline]
    fn read_header<'de, I: Source<'de>>(reader: &mut Reader<'_, 'de, I, Self>) -> Result<bool> {
        let header = reader.input.take_byte()?;
        if header & !OUT_OF_BAND != XLANG {
            return Err(wrong_header(header));
        }
        reader.state.out_of_band = header & OUT_OF_BAND != 0;
        Ok(true)
    }

    #[inline(always)]
    fn read_type<'de, I: Source<'de>>(
        reader: &mut Reader<'_, 'de, I, Self>,
        expected: DefId,
    ) -> Result<TypeInfo> {
        type_info::read(reader, expected)
    }

    #[inline(always)]
    fn peek_repeated_struct(&self, bytes: &[u8]) -> Option<(u32, usize)> {
        type_info::peek_repeated_struct(bytes).filter(|_| self.compatible)
    }

    fn parse_definition(plan: &Plan<Self>, bytes: &[u8], offset: usize) -> Result<Schema> {
        type_def::parse(&plan.dialect, bytes, offset)
    }

    fn read_other_version<'a, 'de, I: Source<'de>>(
        reader: &mut Reader<'a, 'de, I, Self>,
        def: DefId,
        found: u32,
    ) -> Result<&'a Layout> {
        fields::read_other_version(reader, def, found)
    }

    #[inline]
    fn read_out_of_band<'de, I: Source<'de>>(
        reader: &mut Reader<'_, 'de, I, Self>,
        kind: Kind,
    ) -> Result<Option<&'de [u8]>> {
        if !reader.state.out_of_band
            || kind != Kind::Binary && !reader.plan.dialect.out_of_band_arrays
        {
            return Ok(None);
        }
        let at = reader.input.offset();
        match reader.input.take_byte()? {
            0 => reader
                .next_buffer()
                .map(Some)
                .ok_or_else(|| missing_buffer(at)),
            1 => Ok(None),
            _ => Err(Error::invalid_data(
                at,
                "a buffer is neither in band nor out of band",
            )),
        }
    }

    #[inline]
    fn parse_list_header(header: u8) -> Option<Items> {
        let typing = match (header & ONE_TYPE != 0, header & DECLARED != 0) {
            (true, true) => Typing::Declared,
            (true, false) => Typing::Once,
            (false, _) => Typing::Each,
        };
        let flagged = header & (TRACKED | NULL) != 0;
        (header < 2 * ONE_TYPE).then_some(Items::new(flagged, typing))
    }

    #[inline]
    fn read_chunk<'de>(input: &mut impl Source<'de>) -> Result<Chunk> {
        let header = input.take_byte()?;
        if header >> (2 * VALUE_SHIFT) != 0 {
            let message = format!("{header:#04x} is not the header of a map's chunk");
            return Err(Error::invalid_data(input.offset() - 1, message));
        }
        let sides = [header, header >> VALUE_SHIFT];
        if (sides[0] | sides[1]) & NULL != 0 {
            let [keys, values] = sides.map(lone_side);
            return Ok(Chunk {
                keys,
                values,
                len: 1,
            });
        }
        let [keys, values] = sides.map(|bits| Items {
            flagged: bits & TRACKED != 0,
            tracked: false,
            typing: if bits & DECLARED != 0 {
                Typing::Declared
            } else {
                Typing::Once
            },
        });
        let len = input.take_byte()?.into();
        Ok(Chunk { keys, values, len })
    }
}

#[cold]
fn wrong_header(header: u8) -> Error {
    let cause = match header {
        0xd4 => "the magic number of Fory 0.x, which is another format",
        0 | OUT_OF_BAND => "a native mode of Fory; have the writer turn xlang on",
        _ => "not the header of a Fory 1.x message",
    };
    Error::invalid_data(0, format_args!("{header:#04x} is {cause}"))
}

#[cold]
fn missing_buffer(offset: usize) -> Error {
    let message = "an out-of-band buffer is missing; supply it with `deserialize_with_buffers`";
    Error::invalid_data(offset, message)
}
