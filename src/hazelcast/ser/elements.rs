//! The elements of a sequence or a tuple.

use serde::ser::{self, Serialize};

use super::array::Items;
use super::record::Frame;
use super::value::{Host, mismatch};
use super::writer::{Writer, Written};
use crate::error::{Error, Result};
use crate::hazelcast::plan::{Node, Type};
use crate::hazelcast::unlikely;

/// A long sequence's size is forecast from this share of its items.
pub(super) const SAMPLE_SHARE: usize = 16;

/// What the elements go into.
enum Target<'p> {
    Array(Items<'p>),
    /// An array whose items have a record around them, with the start of the latest and its frame.
    Wrappers(Items<'p>, Option<(usize, Frame<'p>)>),
    /// With the position of the next member.
    Tuple(Frame<'p>, usize),
}

impl<'p> Writer<'p> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn open_elements(&mut self, node: &'p Node, len: Option<usize>) -> Result<Target<'p>> {
        match node.ty {
            Type::Seq => {
                if node.len.is_none() {
                    self.depth.enter()?;
                }
                let items = self.open_array(node.item(0), len);
                Ok(match items.item.ty {
                    Type::Wrapped => Target::Wrappers(items, None),
                    _ => Target::Array(items),
                })
            }
            Type::Tuple => Ok(Target::Tuple(self.open_record(node.record, 3), 0)),
            _ => Err(mismatch("a sequence or tuple", node)),
        }
    }

    /// With one call of `serialize`, a type that is written nowhere else is inlined here.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn element<T>(&mut self, node: &Node, target: &mut Target<'p>, value: &T) -> Result<()>
    where
        T: Serialize + ?Sized,
    {
        let node = match target {
            Target::Array(items) => items.item,
            _ => self.begin_field(node, target)?,
        };
        let start = self.len();
        match (self.field(node, value), &mut *target) {
            (Ok(written), Target::Array(items)) => self.note_item(items, start, written),
            (outcome, _) => self.end_field(target, node, start, outcome),
        }
    }

    /// Gives the node of an element that is a field, of a wrapper or of the tuple.
    #[inline(never)]
    fn begin_field(&mut self, node: &Node, target: &mut Target<'p>) -> Result<&'p Node> {
        let (frame, position) = match target {
            Target::Array(items) => return Ok(items.item),
            Target::Wrappers(items, wrapper) => {
                let opened = (self.len(), self.open_record(items.item.record, 1));
                (&mut wrapper.insert(opened).1, 0)
            }
            Target::Tuple(frame, next) => (frame, *next),
        };
        self.base = frame.base;
        let field = frame.record.fields.get(position);
        Ok(&field.ok_or_else(|| mismatch("a longer tuple", node))?.node)
    }

    #[inline(never)]
    fn end_field(
        &mut self,
        target: &mut Target<'p>,
        node: &Node,
        start: usize,
        outcome: Result<Written>,
    ) -> Result<()> {
        match target {
            Target::Wrappers(items, Some((wrapper_start, frame))) => {
                let closed = outcome.and_then(|written| {
                    self.note(frame, node, start, written);
                    self.close_record(*frame)
                });
                let written = closed.map_err(|error| error.in_element(items.count))?;
                self.note_item(items, *wrapper_start, written)
            }
            Target::Array(items) | Target::Wrappers(items, None) => outcome
                .map(drop)
                .map_err(|error| error.in_element(items.count)),
            Target::Tuple(frame, next) => {
                *next += 1;
                let written = outcome.map_err(|error| error.in_element(*next - 1))?;
                self.note(frame, node, start, written);
                Ok(())
            }
        }
    }

    #[inline]
    fn close_elements(&mut self, node: &Node, target: &Target<'_>) -> Result<Written> {
        match *target {
            Target::Array(ref items) | Target::Wrappers(ref items, _) => {
                match node.len {
                    None => self.depth.leave(),
                    Some(len) if len == items.count => {}
                    Some(_) => return Err(mismatch("an array of another length", node)),
                }
                self.close_array(items)
            }
            Target::Tuple(frame, next) => {
                if next != frame.record.fields.len() {
                    self.skip_the_rest(frame.record, next)?;
                }
                self.close_record(frame)
            }
        }
    }

    /// Forecasts the size of `count` items from those so far, or else gives how many more to wait
    /// for.
    #[inline(never)]
    fn extrapolate(&mut self, items: &Items<'_>, count: usize) -> usize {
        if !self.has_grown() {
            return items.count;
        }
        let each = (self.len() - items.first).div_ceil(items.count);
        self.forecast(each.saturating_mul(count.saturating_sub(items.count)));
        0
    }
}

/// A trait, because rustc compiles a method in the same unit as its `Self` type's other impls,
/// where the element's `serialize` can be inlined into the loop.
pub(super) trait Element: Serialize + Sized {
    fn write_all<'p>(
        writer: &mut Writer<'p>,
        node: &'p Node,
        values: impl Iterator<Item = Self>,
    ) -> Result<Written>;
}

impl<T: Serialize> Element for T {
    #[inline(never)]
    fn write_all<'p>(
        writer: &mut Writer<'p>,
        node: &'p Node,
        mut values: impl Iterator<Item = T>,
    ) -> Result<Written> {
        let (count, most) = values.size_hint();
        let mut target = writer.open_elements(node, most)?;
        // Batches start after the first item, which shows best what is wrong with a whole type.
        let mut flat = writer.flat_layout(node.item(0), count);
        let mut until_pause = match flat {
            Some(_) => 1,
            None if count < 4 * SAMPLE_SHARE => 0,
            None => count / SAMPLE_SHARE,
        };
        while let Some(value) = values.next() {
            writer.element(node, &mut target, &value)?;
            drop(value);
            until_pause = until_pause.wrapping_sub(1);
            if until_pause != 0 {
                continue;
            }
            unlikely();
            if let Target::Array(items) | Target::Wrappers(items, _) = &mut target {
                match flat.take() {
                    None => until_pause = writer.extrapolate(items, count),
                    Some(flat) => match writer.flat_items(items, flat, values)? {
                        Some(rest) => values = rest,
                        None => break,
                    },
                }
            }
        }
        writer.close_elements(node, &target)
    }
}

/// The elements of a sequence or a tuple, which come one at a time.
pub struct Elements<'p, H> {
    host: H,
    node: &'p Node,
    target: Target<'p>,
}

impl<'p, H: Host<'p>> Elements<'p, H> {
    #[inline]
    pub(super) fn open(mut host: H, node: &'p Node, len: Option<usize>) -> Result<Self> {
        let target = host.writer().open_elements(node, len)?;
        Ok(Self { host, node, target })
    }

    #[inline]
    fn put<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        let outcome = self
            .host
            .writer()
            .element(self.node, &mut self.target, value);
        outcome.map_err(|error| self.host.fail(error))
    }

    #[inline]
    fn close(mut self) -> Result<H::Ok> {
        let outcome = self.host.writer().close_elements(self.node, &self.target);
        let written = outcome.map_err(|error| self.host.fail(error))?;
        self.host.finish(written)
    }
}

macro_rules! element_traits {
    ($($access:ident::$method:ident)*) => {$(
        impl<'p, H: Host<'p>> ser::$access for Elements<'p, H> {
            type Ok = H::Ok;
            type Error = Error;

            #[inline]
            fn $method<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
                self.put(value)
            }

            #[inline]
            fn end(self) -> Result<H::Ok> {
                self.close()
            }
        }
    )*};
}
element_traits! {
    SerializeSeq::serialize_element
    SerializeTuple::serialize_element
    SerializeTupleStruct::serialize_field
    SerializeTupleVariant::serialize_field
}
