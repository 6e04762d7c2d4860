//! Fory's settings, and its headers of messages, lists and maps.

use super::{fields, names, type_def, type_info};
use crate::error::{Error, ErrorKind, Result};
use crate::wire::output::Output;
use crate::xlang::de::{Found, Reader, Source, Which};
use crate::xlang::dialect::{Chunk, Dialect, Items, Typing, flag};
use crate::xlang::kind::Kind;
use crate::xlang::layout::{Layout, Schema};
use crate::xlang::plan::{Def, DefId, Plan, Ty};
use crate::xlang::registry::{Identity, Registration};
use crate::xlang::ser::Numbering;

/// The bits of a message's first byte.
const XLANG: u8 = 1;
const OUT_OF_BAND: u8 = 2;

/// The bits of a list's header. A map's chunk has the first three for keys, and again for values.
const TRACKED: u8 = 1;
const NULL: u8 = 2;
const DECLARED: u8 = 4;
const ONE_TYPE: u8 = 8;
const VALUE_SHIFT: u8 = 3;

#[derive(Clone, Debug)]
pub struct Fory {
    pub compatible: bool,
    pub max_type_fields: usize,
    pub max_type_bytes: usize,
    pub out_of_band_arrays: bool,
    pub track_references: bool,
}

impl Fory {
    pub const DEFAULT: Self = Self {
        compatible: true,
        max_type_fields: 512,
        max_type_bytes: 4096,
        out_of_band_arrays: false,
        track_references: false,
    };
}

/// What is prepared for each type.
#[derive(Default)]
pub struct Meta {
    /// The first byte of its type info.
    pub type_id: u8,
    /// The namespace and the name, where type info spells them out.
    pub names: Option<[names::Name; 2]>,
    pub versions: fields::Versions,
}

#[derive(Default)]
pub struct ReadState {
    out_of_band: bool,
    pub names: names::Seen,
}

impl Dialect for Fory {
    type Meta = Meta;
    type ReadState = ReadState;

    const LONGEST_CHUNK: usize = 255;
    const VARINT_DURATION: bool = true;

    fn check(&self, registration: &mut Registration) -> Result<()> {
        let cause = match &registration.identity {
            Identity::Id(u32::MAX) => "peers take the id 4294967295 to mean none",
            Identity::Name { name, .. } if name.is_empty() => "a type's name cannot be empty",
            _ => return Ok(()),
        };
        Err(Error::new(ErrorKind::InvalidConfig, cause))
    }

    #[inline]
    fn lower(&self, kind: Kind) -> Result<Kind, &'static str> {
        Ok(kind)
    }

    fn declares(&self, ty: &Ty) -> bool {
        !matches!(ty.kind, Kind::Any | Kind::Struct)
    }

    fn describe(&self, defs: &mut [Def<Self>]) {
        let type_ids: Vec<u8> = defs.iter().map(|def| type_info::id_of(self, def)).collect();
        let mut interned = names::Interned::default();
        for (def, &type_id) in defs.iter_mut().zip(&type_ids) {
            def.meta.type_id = type_id;
            if def.ty.kind == Kind::Struct {
                fields::describe(self, def);
            }
            def.numbered = def.identity.is_some() && !type_info::has_user_id(type_id);
            let described = match &def.identity {
                Some(identity) if def.numbered && self.compatible => {
                    type_def::write(self, def, identity, &type_ids).map(|b| def.definition = b)
                }
                Some(Identity::Name { namespace, name }) => {
                    (interned.pair(self, namespace, name)).map(|pair| def.meta.names = Some(pair))
                }
                _ => Ok(()),
            };
            def.refusal = def.refusal.take().or(described.err());
        }
    }

    fn spellings(name: &str) -> Vec<String> {
        fields::spellings(name)
    }

    #[inline]
    fn tracks_references(&self) -> bool {
        self.track_references
    }

    #[inline]
    fn write_header(&self, out: &mut Vec<u8>) {
        out.put_prefix([XLANG], 1);
    }

    #[inline]
    fn write_kind(&self, kind: Kind, out: &mut Vec<u8>) {
        out.put_prefix([kind as u8], 1);
    }

    #[inline(always)]
    fn write_def(
        &self,
        def: &Def<Self>,
        number: (u32, bool),
        names: &mut Numbering,
        out: &mut Vec<u8>,
    ) {
        type_info::write(def, number, names, out);
    }

    #[inline]
    fn list_header(items: Items) -> u8 {
        let typing = match items.typing {
            Typing::Declared => ONE_TYPE | DECLARED,
            Typing::Once => ONE_TYPE,
            Typing::Each | Typing::Absent => 0,
        };
        typing | if items.flagged { NULL } else { 0 }
    }

    /// An entry with a null is a chunk of its own, which has only the other side.
    fn chunk_for(keys: Items, values: Items) -> Chunk {
        if !keys.flagged && !values.flagged {
            let len = Self::LONGEST_CHUNK;
            return Chunk { keys, values, len };
        }
        let [keys, values] = [keys, values].map(|side| match side.typing {
            _ if side.flagged => lone_side(NULL),
            Typing::Declared => lone_side(DECLARED),
            // pyfory cannot read a type there unless a flag precedes it.
            _ => lone_side(TRACKED),
        });
        Chunk {
            keys,
            values,
            len: 1,
        }
    }

    #[inline]
    fn write_chunk(chunk: Chunk, out: &mut Vec<u8>) {
        let [keys, values] = [chunk.keys, chunk.values].map(|side| match side.typing {
            Typing::Absent => NULL,
            Typing::Declared => DECLARED,
            _ => u8::from(side.flagged) * TRACKED,
        });
        let has_size = (keys | values) & NULL == 0;
        let header = keys | values << VALUE_SHIFT;
        out.put_prefix([header, chunk.len as u8], 1 + usize::from(has_size));
    }

    #[inline]
    fn read_usual_start<'de, I: Source<'de>>(
        reader: &mut Reader<'_, 'de, I, Self>,
    ) -> Option<Found> {
        let plan = reader.plan;
        let def = plan
            .def(plan.root.def)
            .filter(|def| !def.definition.is_empty())?;
        let start = [XLANG, flag::VALUE, def.meta.type_id, 0];
        let rest = reader.input.in_hand().strip_prefix(&start)?;
        rest.starts_with(&def.definition).then(|| {
            let definition = start.len()..start.len() + def.definition.len();
            reader.input.advance(definition.end);
            reader.define(definition, Some(def));
            Found {
                kind: def.ty.kind,
                which: Which::Defined(0),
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
    ) -> Result<Found> {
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
        (header < 2 * ONE_TYPE).then_some(Items { flagged, typing })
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

/// One side of an entry that has a null.
fn lone_side(bits: u8) -> Items {
    let (flagged, typing) = match (bits & NULL != 0, bits & DECLARED != 0) {
        (true, _) => (false, Typing::Absent),
        (_, true) => (bits & TRACKED != 0, Typing::Declared),
        _ => (bits & TRACKED != 0, Typing::Each),
    };
    Items { flagged, typing }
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
