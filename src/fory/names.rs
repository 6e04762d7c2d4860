//! The namespace and the name that identify a type when compatible mode is off.
//!
//! Each is spelled out once in a message, and given by its number after that.

use std::collections::HashMap;

use smallvec::SmallVec;

use super::meta::Name;
use super::settings::Fory;
use super::type_def::{NAME_ENCODINGS, NAMESPACE_ENCODINGS};
use crate::error::{Error, Result};
use crate::wire::input::claimed;
use crate::xlang::body::{read_u64, write_len};
use crate::xlang::de::{Reader, Source, TypeInfo, TypeRef};
use crate::xlang::hash::mm3;
use crate::xlang::kind::Kind;
use crate::xlang::meta_string::{Alphabet, Encoding};
use crate::xlang::plan::Refusal;
use crate::xlang::registry::Identity;
use crate::xlang::ty::DefId;

/// A longer name has a hash in place of its encoding byte.
const LONGEST_UNHASHED: usize = 16;

/// The names of one plan.
#[derive(Default)]
pub struct Interned(HashMap<Vec<u8>, u32>);

impl Interned {
    pub fn pair(&mut self, fory: &Fory, namespace: &str, name: &str) -> Result<[Name; 2], Refusal> {
        let pair = [
            self.name(Alphabet::DOTTED.encode(namespace, NAMESPACE_ENCODINGS)),
            self.name(Alphabet::IDENTIFIER.encode(name, NAME_ENCODINGS)),
        ];
        match pair
            .iter()
            .any(|name| name.packed.len() > fory.max_type_bytes)
        {
            true => Err(Refusal::too_large("max_type_bytes")),
            false => Ok(pair),
        }
    }

    fn name(&mut self, (encoding, packed): (Encoding, Vec<u8>)) -> Name {
        let mut first_use = Vec::new();
        write_len(packed.len() << 1, &mut first_use);
        match packed.len() {
            0 => {}
            1..=LONGEST_UNHASHED => first_use.push(encoding as u8),
            _ => {
                let hash = match (mm3(&packed) as i64).unsigned_abs() {
                    0 => 256,
                    hash => hash,
                };
                first_use.extend((hash & !0xff | encoding as u64).to_le_bytes());
            }
        }
        first_use.extend(&packed);
        let next = self.0.len() as u32;
        Name {
            key: *self.0.entry(first_use.clone()).or_insert(next),
            encoding,
            packed,
            first_use,
        }
    }
}

/// The names that a message has spelled out so far.
pub type Seen = SmallVec<[Spelled; 16]>;

#[derive(Clone, Copy)]
pub struct Spelled {
    start: usize,
    len: usize,
    encoding: Encoding,
    /// The namespace that it last came with, and the registered type that the two stand for.
    meaning: Option<(usize, DefId)>,
}

pub fn read_pair<'de, I: Source<'de>>(
    reader: &mut Reader<'_, 'de, I, Fory>,
    kind: Kind,
    expected: DefId,
) -> Result<TypeInfo> {
    let (namespace, name) = (read_number(reader)?, read_number(reader)?);
    let pair = [namespace, name].map(|number| reader.state.names[number]);
    let type_ref = match pair[1].meaning {
        Some((then, def)) if then == namespace => TypeRef::Registered(def),
        _ if is_name_of(reader, pair, expected)? => TypeRef::Registered(expected),
        _ => {
            let identity = Identity::Name {
                namespace: decode(reader, pair[0], Alphabet::DOTTED)?,
                name: decode(reader, pair[1], Alphabet::IDENTIFIER)?,
            };
            reader.identify(kind, &identity, expected)?.type_ref
        }
    };
    if let TypeRef::Registered(def) = type_ref {
        reader.state.names[name].meaning = Some((namespace, def));
    }
    Ok(TypeInfo { kind, type_ref })
}

/// Reads one name, and gives its number.
fn read_number<'de, I: Source<'de>>(reader: &mut Reader<'_, 'de, I, Fory>) -> Result<usize> {
    let at = reader.input.offset();
    let header = read_u64(&mut reader.input)?;
    let (len, count) = (claimed(header >> 1), reader.state.names.len());
    if header & 1 == 1 {
        let message = "a type's name refers to none that came before";
        return (len.checked_sub(1).filter(|&number| number < count))
            .ok_or_else(|| Error::invalid_data(at, message));
    }
    if len > reader.plan.dialect.max_type_bytes {
        return Err(Refusal::too_large("max_type_bytes").to_error().at(at));
    }
    // Peers disagree about the rest of the hash, so it is not checked.
    let encoding = match len {
        0 => Encoding::Utf8 as u8,
        1..=LONGEST_UNHASHED => reader.input.take_byte()?,
        _ => reader.input.take_array::<8>()?[0],
    };
    let message = "a type's name has an unknown encoding (did the writer have compatible mode on?)";
    let encoding = Encoding::ALL.get(usize::from(encoding));
    let encoding = *encoding.ok_or_else(|| Error::invalid_data(at, message))?;
    let start = reader.input.offset();
    reader.input.take_bytes(len)?;
    if reader.is_revisiting() {
        let found = (reader.state.names).binary_search_by_key(&start, |name| name.start);
        return found.map_err(|_| Error::invalid_data(at, "a reference points into a value"));
    }
    reader.state.names.push(Spelled {
        start,
        len,
        encoding,
        meaning: None,
    });
    Ok(count)
}

fn is_name_of<'de, I: Source<'de>>(
    reader: &mut Reader<'_, 'de, I, Fory>,
    pair: [Spelled; 2],
    def: DefId,
) -> Result<bool> {
    let plan = reader.plan;
    let Some(own) = plan
        .def(def)
        .and_then(|def| plan.dialect.meta(def).names.as_ref())
    else {
        return Ok(false);
    };
    for (own, name) in own.iter().zip(pair) {
        if !reader.with_earlier(name.start, name.len, |bytes| own.is(name.encoding, bytes))? {
            return Ok(false);
        }
    }
    Ok(true)
}

fn decode<'de, I: Source<'de>>(
    reader: &mut Reader<'_, 'de, I, Fory>,
    name: Spelled,
    alphabet: Alphabet,
) -> Result<String> {
    // One byte of input can have a long name unpacked again.
    const USUAL_NAME: usize = 64;
    reader.spend(name.len.saturating_sub(USUAL_NAME))?;
    let unpack = |bytes: &[u8]| alphabet.decode(name.encoding, bytes, name.start);
    reader.with_earlier(name.start, name.len, unpack)?
}
