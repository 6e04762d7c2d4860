//! Maps, and the structs and enums that come as maps, from a transcoder or through `flatten`.

use std::mem;

use serde::ser::{Serialize, SerializeMap};

use super::array::OpenArray;
use super::record::Enclosing;
use super::variant::search_variant;
use super::writer::{KeyBuffer, Parent, Writer, Written, mismatch};
use crate::error::{Error, Result};
use crate::hazelcast::kind::FieldKind;
use crate::hazelcast::plan::{Field, Node, Type};

static NAME: Node = Node::new(Type::Str, FieldKind::String);

/// What the entries of a map go into.
enum Target<'p> {
    /// Keys and values come in turns but are stored apart, so the keys wait in a buffer.
    Arrays {
        buffer: KeyBuffer,
        keys: OpenArray<'p>,
        values: OpenArray<'p>,
        start: usize,
    },
    Struct {
        enclosing: Enclosing<'p>,
        count: usize,
        field: Option<&'p Field>,
    },
    /// The one entry leads from the name of a variant to its data.
    Variant(Option<&'static str>),
}

impl<'p> Writer<'p> {
    fn open_entries(&mut self, node: &'p Node, len: Option<usize>) -> Result<Target<'p>> {
        Ok(match node.ty {
            Type::Map => {
                self.depth.enter()?;
                self.open_maps += 1;
                let mut buffer = self.take_key_buffer();
                Target::Arrays {
                    keys: self.aside(&mut buffer, |writer| writer.open_array(node.item(0), len)),
                    buffer,
                    start: self.len(),
                    values: self.open_array(node.item(1), len),
                }
            }
            Type::Struct => {
                // No `Option` is announced on this way, so the record counts in its place.
                if node.optional {
                    self.depth.enter()?;
                }
                Target::Struct {
                    enclosing: self.open_record(node.record),
                    count: 0,
                    field: None,
                }
            }
            Type::Enum | Type::Polymorphic => Target::Variant(None),
            _ => return Err(mismatch(&"a map", node)),
        })
    }

    /// Takes the string that was written at `start` for the name of a field or a variant.
    fn take_name(&mut self, node: &'p Node, target: &mut Target<'p>, start: usize) -> Result<()> {
        let name = &self.out[start + 4..];
        match target {
            Target::Struct { count, field, .. } => {
                let position = self.position_of(*count, name);
                *field = Some(self.take_field(*count, position)?);
                *count += 1;
            }
            Target::Variant(variant @ None) => {
                let name = &*String::from_utf8_lossy(name);
                let known = search_variant(node, name).map_err(|e| e.in_field(name.to_owned()))?;
                let mut names = known.aliases.iter().copied();
                *variant = Some(names.find(|&alias| alias == name).unwrap_or(known.name));
            }
            _ => return Err(mismatch(&"a map of several entries", node)),
        }
        self.out.truncate(start);
        Ok(())
    }

    fn close_entries(&mut self, node: &Node, target: Target<'p>) -> Result<Written> {
        match target {
            Target::Arrays {
                mut buffer,
                keys,
                values,
                start,
            } => {
                self.aside(&mut buffer, |writer| writer.close_array(&keys))?;
                self.close_array(&values)?;
                let (out, keys_len) = (&mut self.out, buffer.out.len());
                let end = out.len();
                out.extend_from_slice(&buffer.out);
                out.copy_within(start..end, start + keys_len);
                out[start..start + keys_len].copy_from_slice(&buffer.out);
                self.keep_key_buffer(buffer);
                self.open_maps -= 1;
                self.depth.leave();
                Ok(Written::pair(keys_len))
            }
            Target::Struct {
                enclosing, count, ..
            } => {
                if node.optional {
                    self.depth.leave();
                }
                self.close_fields(&enclosing, count)
            }
            Target::Variant(Some(_)) => Ok(Written::APPENDED),
            Target::Variant(None) => Err(mismatch(&"an empty map", node)),
        }
    }

    /// Putting the keys before the values moves the values once for each map around them. From
    /// some depth on the values are held back instead, so that time stays linear in the depth.
    #[inline]
    pub(super) fn is_deep_in_maps(&self) -> bool {
        self.open_maps >= 4
    }

    #[inline(never)]
    pub(super) fn map_in_two_passes<K: Serialize, V: Serialize>(
        &mut self,
        node: &'p Node,
        entries: impl Iterator<Item = (K, V)>,
    ) -> Result<Written> {
        self.depth.enter()?;
        let (start, mut held) = (self.len(), Vec::new());
        let mut array = self.open_array(node.item(0), entries.size_hint().1);
        for (key, value) in entries {
            self.item(&mut array, &key)?;
            held.push(value);
        }
        self.close_array(&array)?;
        let keys_len = self.len() - start;
        array = self.open_array(node.item(1), Some(held.len()));
        for value in &held {
            self.item(&mut array, value)?;
        }
        self.close_array(&array)?;
        self.depth.leave();
        Ok(Written::pair(keys_len))
    }
}

#[cold]
fn out_of_turn() -> Error {
    Error::unsupported("a map's keys and values must come in turns")
}

/// Takes the entries of a map.
pub struct MapWriter<'p, P> {
    parent: P,
    node: &'p Node,
    target: Target<'p>,
    awaits_value: bool,
}

impl<'p, P: Parent<'p>> MapWriter<'p, P> {
    pub(super) fn open(mut parent: P, node: &'p Node, len: Option<usize>) -> Result<Self> {
        Ok(Self {
            target: parent.writer().open_entries(node, len)?,
            parent,
            node,
            awaits_value: false,
        })
    }
}

impl<'p, P: Parent<'p>> SerializeMap for MapWriter<'p, P> {
    type Ok = P::Ok;
    type Error = Error;

    fn serialize_key<T: Serialize + ?Sized>(&mut self, key: &T) -> Result<()> {
        let writer = self.parent.writer();
        let outcome = match &mut self.target {
            _ if mem::replace(&mut self.awaits_value, true) => Err(out_of_turn()),
            Target::Arrays { buffer, keys, .. } => {
                writer.aside(buffer, |writer| writer.item(keys, key))
            }
            target => {
                let start = writer.len();
                (writer.bare(&NAME, key)).and_then(|_| writer.take_name(self.node, target, start))
            }
        };
        outcome.map_err(|error| writer.fail(error))
    }

    fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        let writer = self.parent.writer();
        let outcome = match (mem::take(&mut self.awaits_value), &mut self.target) {
            (true, Target::Arrays { values, .. }) => writer.item(values, value),
            (
                true,
                &mut Target::Struct {
                    field: Some(field), ..
                },
            ) => writer.field(field, value),
            (true, &mut Target::Variant(Some(name))) => {
                writer.newtype_variant(self.node, 0, name, value).map(drop)
            }
            _ => Err(out_of_turn()),
        };
        outcome.map_err(|error| writer.fail(error))
    }

    fn end(mut self) -> Result<P::Ok> {
        if self.awaits_value {
            return Err(out_of_turn());
        }
        let written = self.parent.writer().close_entries(self.node, self.target)?;
        self.parent.finish(written)
    }
}
