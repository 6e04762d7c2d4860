//! Maps, and the structs and enums that a transcoder gives as maps.

use std::mem;

use serde::ser::{Serialize, SerializeMap};

use super::array::Items;
use super::fields::UNORDERED;
use super::record::Frame;
use super::value::{Host, mismatch};
use super::variant::find_variant;
use super::writer::{Side, Writer, Written};
use crate::error::{Error, Result};
use crate::hazelcast::kind::FieldKind;
use crate::hazelcast::plan::{Field, Node, Type};

static FIELD_NAME: Node = Node::new(Type::Str, FieldKind::String);

impl<'p> Writer<'p> {
    /// The text of a map's key that stands for a field or a variant.
    pub(super) fn name_in<T: Serialize + ?Sized>(&mut self, key: &T) -> Result<String> {
        let start = self.len();
        self.value(&FIELD_NAME, key)?;
        let name = String::from_utf8_lossy(&self.out[start + 4..]).into_owned();
        self.out.truncate(start);
        Ok(name)
    }

    /// Putting the keys before the values moves the values once for each map around them. From
    /// some depth on, it is cheaper to hold the values back.
    pub(super) fn is_deep_in_maps(&self) -> bool {
        self.open_maps >= 4
    }

    pub(super) fn map_in_two_passes<K: Serialize, V: Serialize>(
        &mut self,
        node: &'p Node,
        entries: impl Iterator<Item = (K, V)>,
    ) -> Result<Written> {
        self.depth.enter()?;
        let (start, mut held) = (self.len(), Vec::new());
        let mut items = self.open_array(node.item(0), entries.size_hint().1);
        for (key, value) in entries {
            self.item(&mut items, &key)?;
            held.push(value);
        }
        self.close_array(&items)?;
        let keys_len = self.len() - start;
        items = self.open_array(node.item(1), Some(held.len()));
        for value in &held {
            self.item(&mut items, value)?;
        }
        self.close_array(&items)?;
        self.depth.leave();
        Ok(Written::pair(keys_len))
    }
}

/// The entries of a map.
pub struct Entries<'p, H> {
    host: H,
    node: &'p Node,
    target: Target<'p>,
    awaits_value: bool,
}

enum Target<'p> {
    /// Keys and values come in turns but are stored apart, so the keys go to the side.
    Arrays {
        side: Side,
        keys: Items<'p>,
        values: Items<'p>,
        start: usize,
    },
    Struct {
        frame: Frame<'p>,
        next: usize,
        field: Option<&'p Field>,
    },
    /// One entry, from the name of a variant to its data.
    Variant { name: String, is_written: bool },
}

#[cold]
pub(super) fn out_of_turn() -> Error {
    Error::unsupported("a map's keys and values must come in turns")
}

impl<'p, H: Host<'p>> Entries<'p, H> {
    pub(super) fn open(mut host: H, node: &'p Node, len: Option<usize>) -> Result<Self> {
        let writer = host.writer();
        let target = match node.ty {
            Type::Map => {
                writer.depth.enter()?;
                writer.open_maps += 1;
                let mut side = writer.take_side();
                Target::Arrays {
                    keys: writer.aside(&mut side, |writer| writer.open_array(node.item(0), len)),
                    side,
                    start: writer.len(),
                    values: writer.open_array(node.item(1), len),
                }
            }
            Type::Struct => {
                // No `Option` is announced on this way, so the record counts in its place.
                if node.optional {
                    writer.depth.enter()?;
                }
                Target::Struct {
                    frame: writer.open_record(node.record, len.unwrap_or(0)),
                    next: 0,
                    field: None,
                }
            }
            Type::Enum => Target::Variant {
                name: String::new(),
                is_written: false,
            },
            _ => return Err(mismatch("a map", node)),
        };
        Ok(Self {
            host,
            node,
            target,
            awaits_value: false,
        })
    }

    fn key<T: Serialize + ?Sized>(&mut self, key: &T) -> Result<()> {
        if mem::replace(&mut self.awaits_value, true) {
            return Err(out_of_turn());
        }
        let writer = self.host.writer();
        match &mut self.target {
            Target::Arrays { side, keys, .. } => {
                writer.aside(side, |writer| writer.item(keys, key))?
            }
            Target::Struct { frame, next, field } => {
                let name = writer.name_in(key)?;
                *field =
                    Some(writer.find_field(frame.record, mem::replace(next, UNORDERED), &name)?);
            }
            Target::Variant {
                is_written: true, ..
            } => {
                return Err(mismatch("a map of several entries", self.node));
            }
            Target::Variant { name, .. } => *name = writer.name_in(key)?,
        }
        Ok(())
    }

    fn value<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        if !mem::take(&mut self.awaits_value) {
            return Err(out_of_turn());
        }
        let writer = self.host.writer();
        match &mut self.target {
            Target::Arrays { values, .. } => writer.item(values, value),
            Target::Struct { frame, field, .. } => {
                writer.member(frame, field.take().ok_or_else(out_of_turn)?, value)
            }
            Target::Variant { name, is_written } => {
                *is_written = true;
                (writer.named_variant(self.node, name, value))
                    .map_err(|error| error.in_field(mem::take(name)))
            }
        }
    }
}

impl<'p> Writer<'p> {
    fn named_variant<T>(&mut self, node: &'p Node, name: &str, data: &T) -> Result<()>
    where
        T: Serialize + ?Sized,
    {
        let content = find_variant(node, name)?.content.as_ref();
        let content = content.ok_or_else(|| mismatch("a variant with data", node))?;
        let opened = self.open_variant(node, name)?;
        let written = self.value(content, data)?;
        self.close_variant(opened, written).map(drop)
    }

    fn close_entries(&mut self, node: &Node, target: Target<'_>) -> Result<Written> {
        match target {
            Target::Arrays {
                mut side,
                keys,
                values,
                start,
            } => {
                self.aside(&mut side, |writer| writer.close_array(&keys))?;
                self.close_array(&values)?;
                let (out, keys_len) = (&mut self.out, side.out.len());
                let end = out.len();
                out.extend_from_slice(&side.out);
                out.copy_within(start..end, start + keys_len);
                out[start..start + keys_len].copy_from_slice(&side.out);
                self.keep_side(side);
                self.open_maps -= 1;
                self.depth.leave();
                Ok(Written::pair(keys_len))
            }
            Target::Struct { frame, next, .. } => {
                self.skip_the_rest(frame.record, next)?;
                if node.optional {
                    self.depth.leave();
                }
                self.close_record(frame)
            }
            Target::Variant {
                is_written: true, ..
            } => Ok(Written::APPENDED),
            Target::Variant { .. } => Err(mismatch("an empty map", node)),
        }
    }
}

impl<'p, H: Host<'p>> SerializeMap for Entries<'p, H> {
    type Ok = H::Ok;
    type Error = Error;

    fn serialize_key<T: Serialize + ?Sized>(&mut self, key: &T) -> Result<()> {
        self.key(key).map_err(|error| self.host.fail(error))
    }

    fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        self.value(value).map_err(|error| self.host.fail(error))
    }

    fn end(mut self) -> Result<H::Ok> {
        if self.awaits_value {
            return Err(out_of_turn());
        }
        let written = self.host.writer().close_entries(self.node, self.target)?;
        self.host.finish(written)
    }
}
