//! How Fury reads.

use std::ops::Range;

use super::headers::{
    HEADER, LIST, LITTLE_ENDIAN, LONGEST_CHUNK, MAP, NULL_ROOT, OUT_OF_BAND, VALUE_SHIFT, XLANG,
};
use super::settings::Fury;
use super::{definition, meta_share, type_id};
use crate::error::{Error, Result};
use crate::xlang::de::{ReadDialect, Reader, Source, TypeInfo};
use crate::xlang::dialect::{Chunk, Items};
use crate::xlang::kind::Kind;
use crate::xlang::layout::Schema;
use crate::xlang::plan::Plan;
use crate::xlang::ty::DefId;

impl ReadDialect for Fury {
    /// Where the message has its definitions.
    type ReadState = Option<Range<usize>>;

    const DURATION_SECONDS: Kind = Kind::I64;

    fn follow_peer(&mut self, _: bool) {
        self.shares_meta = true;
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
    ) -> Result<TypeInfo> {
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
        if len > LONGEST_CHUNK {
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
