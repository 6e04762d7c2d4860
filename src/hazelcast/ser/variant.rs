//! Enums: the name of a variant alone, or a record of the name and the variant's data.

use super::record::Frame;
use super::value::{Host, mismatch};
use super::writer::{NULL, Writer, Written};
use crate::error::{Error, Result};
use crate::hazelcast::name::Key;
use crate::hazelcast::plan::{Node, Type, Variant};
use crate::hazelcast::stamp::{Block, Form, Stamp};
use crate::hazelcast::unlikely;
use crate::wire::output::Output;

/// A derived type's variant is the one at `index`.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn variant_at<'p>(
    node: &'p Node,
    index: u32,
    key: Key,
    name: &str,
) -> Result<&'p Variant> {
    match node.variants().get(index as usize) {
        Some(variant) if variant.key == key => Ok(variant),
        _ => find_variant(node, name),
    }
}

#[cold]
#[inline(never)]
pub(super) fn find_variant<'p>(node: &'p Node, name: &str) -> Result<&'p Variant> {
    (node.variant(name)).ok_or_else(|| mismatch(format_args!("the variant `{name}`"), node))
}

/// The record of an enum, once the variant's name is in it.
pub struct InVariant<H> {
    host: H,
    /// `None` if a stamp has laid the whole record.
    opened: Option<OpenVariant>,
    name: &'static str,
}

/// An enum's record has no fixed area and the name comes first, so its table needs no stack.
#[derive(Clone, Copy)]
pub(super) struct OpenVariant {
    record: usize,
    base: usize,
    data: usize,
}

impl<'p, H: Host<'p>> InVariant<H> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn open(mut host: H, node: &Node, name: &'static str) -> Result<Self> {
        let opened = Some(host.writer().open_variant(node, name)?);
        Ok(Self { host, opened, name })
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn stamped(host: H, name: &'static str) -> Self {
        let opened = None;
        Self { host, opened, name }
    }
}

impl<'p, H: Host<'p>> Host<'p> for InVariant<H> {
    type Ok = H::Ok;

    #[inline]
    fn writer(&mut self) -> &mut Writer<'p> {
        self.host.writer()
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn finish(mut self, written: Written) -> Result<H::Ok> {
        let written = match self.opened {
            Some(opened) => self.host.writer().close_variant(opened, written)?,
            None => Written::APPENDED,
        };
        self.host.finish(written)
    }

    #[inline]
    fn fail(&mut self, error: Error) -> Error {
        self.host.fail(error.in_field(self.name))
    }
}

impl<'p> Writer<'p> {
    /// Lays the whole record of a variant if it has a stamp, and gives the frame of its data.
    /// It has `longest` bytes at most, which is a constant for a derived type.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn stamp(
        &mut self,
        node: &Node,
        index: u32,
        key: u64,
        longest: usize,
    ) -> Option<Frame<'p>> {
        let record = self.records.get(node.record)?;
        let stamp = record.stamps.get(index as usize)?;
        let mut depth = self.depth;
        if stamp.key != key
            || stamp.len > longest
            || self.out.capacity() - self.len() < size_of::<Block>()
            || self.encoding.embeds
            || !depth.try_enter()
        {
            unlikely();
            return None;
        }
        let frame = Frame::new(&self.records[stamp.record], self.len() + stamp.base);
        match stamp.bytes.first_chunk::<64>() {
            Some(&bytes) if longest <= bytes.len() => self.out.put_prefix(bytes, stamp.len),
            _ => self.out.put_prefix(stamp.bytes, stamp.len),
        }
        Some(frame)
    }

    /// A variant with no data, of either kind of enum, which is likely to be the one at `index`.
    /// Its calls are the last thing that it does, so it saves no registers.
    #[inline(never)]
    pub(super) fn unit_variant(
        &mut self,
        node: &Node,
        index: u32,
        key: Key,
        name: &str,
    ) -> Result<()> {
        if node.ty == Type::Name {
            if (node.variants().get(index as usize)).is_some_and(|variant| variant.key == key) {
                return self.put_short_str(name);
            }
        } else if (self.stamp(node, index, Stamp::key(key, Form::Unit), 64)).is_some() {
            return Ok(());
        }
        self.any_unit_variant(node, index, key, name)
    }

    #[inline(never)]
    fn any_unit_variant(&mut self, node: &Node, index: u32, key: Key, name: &str) -> Result<()> {
        if variant_at(node, index, key, name)?.content.is_some() {
            return Err(mismatch("a variant with no data", node));
        }
        if node.ty == Type::Name {
            return self.put_short_str(name);
        }
        let opened = self.open_variant(node, name)?;
        self.close_variant(opened, Written::NULL).map(drop)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn open_variant(&mut self, node: &Node, name: &str) -> Result<OpenVariant> {
        self.depth.enter()?;
        let record = &self.records[node.record];
        // The schema id, room for the record's length, and the name's length.
        let mut head = [0; 16];
        head[..8].copy_from_slice(&record.stored_id);
        self.encoding.patch(name.len() as u32, &mut head, 12);
        if self.encoding.embeds || !self.out.try_put_headed(head, name.as_bytes()) {
            unlikely();
            self.put_head(record);
            self.put_str(name)?;
        }
        Ok(OpenVariant {
            record: node.record,
            base: self.len() - name.len() - 4,
            data: self.len(),
        })
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn close_variant(&mut self, opened: OpenVariant, data: Written) -> Result<Written> {
        let OpenVariant {
            record,
            base,
            data: start,
        } = opened;
        self.depth.leave();
        let len = self.len() - base;
        if len >= 0xff || self.encoding.is_draft() {
            unlikely();
            return self.close_long_variant(record, base, start, data);
        }
        let offset = match data {
            Written::NULL => NULL as u8,
            _ => (start - base) as u8,
        };
        (self.encoding).patch_short_length(len as u8, &mut self.out, base);
        // In name order, the data comes before the name.
        self.out.extend_from_slice(&[offset, 0]);
        Ok(Written::APPENDED)
    }

    #[inline(never)]
    fn close_long_variant(
        &mut self,
        record: usize,
        base: usize,
        start: usize,
        data: Written,
    ) -> Result<Written> {
        let record = &self.records[record];
        let mut frame = Frame::new(record, base);
        self.note(&mut frame, &record.fields[0].node, base, Written::APPENDED);
        self.note(&mut frame, &record.fields[1].node, start, data);
        self.close_record(frame)
    }
}
