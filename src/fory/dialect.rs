//! How Fory plans and writes.

use super::headers::{
    DECLARED, NULL, ONE_TYPE, OUT_OF_BAND, TRACKED, VALUE_SHIFT, XLANG, lone_side,
};
use super::meta::Meta;
use super::settings::Fory;
use super::{fields, names, spelling, type_def, type_id, type_info};
use crate::error::{Error, ErrorKind, Result};
use crate::types::Duration;
use crate::wire::output::Output;
use crate::wire::varint::{Pvl, Varint};
use crate::xlang::body::write_utf8;
use crate::xlang::dialect::{Chunk, Dialect, Items, Typing};
use crate::xlang::kind::Kind;
use crate::xlang::numbering::Numbering;
use crate::xlang::plan::Def;
use crate::xlang::registry::{Identity, Registration};
use crate::xlang::ty::Ty;

const LONGEST_CHUNK: usize = 255;

impl Dialect for Fory {
    fn check(&self, registration: &mut Registration) -> Result<()> {
        let cause = match &registration.identity {
            Identity::Id(u32::MAX) => "peers take the id 4294967295 to mean none",
            Identity::Name { name, .. } if name.is_empty() => "a type's name cannot be empty",
            _ => return Ok(()),
        };
        Err(Error::new(ErrorKind::InvalidConfig, cause))
    }

    fn lower(&self, kind: Kind) -> Result<Kind, &'static str> {
        Ok(kind)
    }

    fn declares(&self, ty: &Ty) -> bool {
        !matches!(ty.kind, Kind::Any | Kind::Struct | Kind::Ext)
    }

    fn describe(&mut self, defs: &mut [Def]) {
        let type_ids: Vec<u8> = defs.iter().map(|def| type_id::of_def(self, def)).collect();
        let mut interned = names::Interned::default();
        for (def, &type_id) in defs.iter_mut().zip(&type_ids) {
            let mut meta = Meta {
                type_id,
                ..Meta::default()
            };
            if def.ty.kind == Kind::Struct {
                meta.version = fields::describe(self, def);
            }
            def.numbered = def.identity.is_some() && !type_id::has_user_id(type_id);
            let described = match &def.identity {
                Some(identity) if def.numbered && self.compatible => {
                    type_def::write(self, def, identity, &type_ids).map(|b| def.definition = b)
                }
                Some(Identity::Name { namespace, name }) => {
                    (interned.pair(self, namespace, name)).map(|pair| meta.names = Some(pair))
                }
                _ => Ok(()),
            };
            def.refusal = def.refusal.take().or(described.err());
            def.repeated_as = (!def.definition.is_empty()).then_some(type_id);
            self.metas.push(meta);
        }
    }

    fn spellings(&self, name: &str) -> Vec<String> {
        spelling::spellings(name)
    }

    fn tracks_references(&self) -> bool {
        self.track_references
    }

    fn may_be_out_of_band(&self, kind: Kind) -> bool {
        self.writes_buffers && (kind == Kind::Binary || self.out_of_band_arrays)
    }

    fn write_header(&self, out: &mut Vec<u8>) {
        out.put_prefix([XLANG | (u8::from(self.writes_buffers) * OUT_OF_BAND)], 1);
    }

    fn write_kind(&self, kind: Kind, out: &mut Vec<u8>) {
        out.put_prefix([kind as u8], 1);
    }

    fn write_def(&self, def: &Def, number: (u32, bool), names: &mut Numbering, out: &mut Vec<u8>) {
        type_info::write(def, self.meta(def), number, names, out);
    }

    fn write_string(&self, text: &str, out: &mut Vec<u8>) {
        write_utf8(text, out);
    }

    fn write_duration(&self, duration: Duration, out: &mut Vec<u8>) {
        Pvl::encode_signed(duration.seconds(), out);
        out.extend_from_slice(&duration.nanos().to_le_bytes());
    }

    fn list_header(&self, items: Items) -> u8 {
        let typing = match items.typing {
            Typing::Declared => ONE_TYPE | DECLARED,
            Typing::Once => ONE_TYPE,
            Typing::Each | Typing::Absent => 0,
        };
        typing | (u8::from(items.flagged) * NULL) | (u8::from(items.tracked) * TRACKED)
    }

    /// An entry with a null is a chunk of its own, which has only the other side.
    fn chunk_for(&self, keys: Items, values: Items) -> Chunk {
        if !keys.flagged && !values.flagged {
            let len = LONGEST_CHUNK;
            return Chunk { keys, values, len };
        }
        let [keys, values] = [keys, values].map(|side| match side.typing {
            _ if side.flagged => lone_side(NULL),
            Typing::Declared => lone_side(DECLARED | (u8::from(side.tracked) * TRACKED)),
            // pyfory cannot read a type there unless a flag precedes it.
            _ => lone_side(TRACKED),
        });
        Chunk {
            keys,
            values,
            len: 1,
        }
    }

    fn write_chunk(&self, chunk: Chunk, out: &mut Vec<u8>) {
        let [keys, values] = [chunk.keys, chunk.values].map(|side| {
            let tracked = u8::from(side.flagged || side.tracked) * TRACKED;
            match side.typing {
                Typing::Absent => NULL,
                Typing::Declared => DECLARED | tracked,
                _ => tracked,
            }
        });
        let has_size = (keys | values) & NULL == 0;
        let header = keys | values << VALUE_SHIFT;
        out.put_prefix([header, chunk.len as u8], 1 + usize::from(has_size));
    }
}
