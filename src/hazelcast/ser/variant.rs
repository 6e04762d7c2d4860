//! Enums: the name of a variant alone, or a record of the name and the variant's data.

use std::mem;

use serde::Serialize;

use super::writer::{OpenRecord, Parent, Writer, Written, mismatch};
use crate::SHORTCUTS;
use crate::error::{Error, Result};
use crate::hazelcast::plan::{Node, Record, Type, Variant};

/// The variant called `name`.
///
/// Shortcut: that of a derived type is the one at `index`, and its name is a constant.
#[cfg_attr(not(debug_assertions), inline(always))]
fn find_variant<'p>(node: &'p Node, index: u32, name: &str) -> Result<&'p Variant> {
    match node.variants().get(index as usize) {
        Some(variant) if SHORTCUTS && variant.key.is(name) => Ok(variant),
        _ => search_variant(node, name),
    }
}

#[cold]
pub(super) fn search_variant<'p>(node: &'p Node, name: &str) -> Result<&'p Variant> {
    (node.variant(name)).ok_or_else(|| mismatch(&format_args!("the variant `{name}`"), node))
}

/// The record of an enum, once the variant's name is in it. A polymorphic enum has none.
#[derive(Clone, Copy)]
pub(super) struct OpenVariant<'p> {
    record: Option<&'p Record>,
    base: usize,
    /// Where the variant's data starts.
    data: usize,
}

/// The parent of the members of a struct variant or a tuple variant.
pub struct InVariant<'p, P> {
    pub(super) parent: P,
    pub(super) open: OpenVariant<'p>,
    pub(super) name: &'static str,
}

impl<'p, P: Parent<'p>> Parent<'p> for InVariant<'p, P> {
    type Ok = P::Ok;

    #[inline]
    fn writer(&mut self) -> &mut Writer<'p> {
        self.parent.writer()
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn finish(mut self, written: Written) -> Result<P::Ok> {
        let written = self.parent.writer().close_variant(self.open, written)?;
        self.parent.finish(written)
    }

    #[inline]
    fn blame(&self, error: Error) -> Error {
        self.parent.blame(error.in_field(self.name))
    }
}

impl<'p> Writer<'p> {
    /// Writes a variant with no data, of either kind of enum.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn unit_variant(&mut self, node: &Node, index: u32, name: &str) -> Result<Written> {
        let expected = node.variants().get(index as usize);
        let is_known = SHORTCUTS
            && matches!(expected, Some(Variant { key, content: None, .. }) if key.is(name));
        self.any_unit_variant(node, is_known, name)
    }

    #[inline(never)]
    pub(super) fn any_unit_variant(
        &mut self,
        node: &Node,
        is_known: bool,
        name: &str,
    ) -> Result<Written> {
        if node.converts && node.ty == Type::Str {
            return self.put_text(node, name);
        }
        if !is_known && search_variant(node, name)?.content.is_some() {
            return Err(mismatch(&"a variant with no data", node));
        }
        if node.ty == Type::Name {
            return self.put_str(name).map(|()| Written::APPENDED);
        }
        let open = self.put_variant_name(node, name)?;
        self.close_variant(open, Written::NULL)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn newtype_variant<T: Serialize + ?Sized>(
        &mut self,
        node: &'p Node,
        index: u32,
        name: &'static str,
        data: &T,
    ) -> Result<Written> {
        let (open, content) = self.open_variant(node, index, name)?;
        let written = self.value(content, data);
        self.close_variant(open, written.map_err(|error| error.in_field(name))?)
    }

    /// Starts a variant that has data, and gives the node of the data.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn open_variant(
        &mut self,
        node: &'p Node,
        index: u32,
        name: &'static str,
    ) -> Result<(OpenVariant<'p>, &'p Node)> {
        match &find_variant(node, index, name)?.content {
            Some(content) if !node.converts => Ok((self.put_variant_name(node, name)?, content)),
            _ => Err(mismatch(&"a variant with data", node).in_field(name)),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn put_variant_name(&mut self, node: &Node, name: &str) -> Result<OpenVariant<'p>> {
        self.depth.enter()?;
        let Some(record) = self.records.get(node.record) else {
            return Ok(OpenVariant {
                record: None,
                base: 0,
                data: 0,
            });
        };
        let base = self.put_head(record);
        self.put_str(name)?;
        let data = self.len();
        Ok(OpenVariant {
            record: Some(record),
            base,
            data,
        })
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn close_variant(&mut self, open: OpenVariant<'p>, written: Written) -> Result<Written> {
        self.depth.leave();
        let OpenVariant {
            record: Some(record),
            base,
            data,
        } = open
        else {
            return Ok(written);
        };
        if SHORTCUTS && self.try_close_short_variant(base, data, written) {
            return Ok(Written::APPENDED);
        }
        self.close_any_variant(record, base, data, written)
    }

    #[cold]
    fn close_any_variant(
        &mut self,
        record: &'p Record,
        base: usize,
        data: usize,
        written: Written,
    ) -> Result<Written> {
        let outer = mem::replace(&mut self.open, OpenRecord::new(record, base));
        self.note(&record.fields[0].node, base, Written::APPENDED);
        self.note(&record.fields[1].node, data, written);
        let outcome = self.put_length_and_table();
        self.open = outer;
        outcome.map(|()| Written::APPENDED)
    }
}
