//! Writes what surrounds the root, and hands the message to the caller's vector.

use std::mem;

use serde::ser::{self, Serialize};

use super::patches::SharedValues;
use super::value::Value;
use super::writer::{Compound, Plan, Writer};
use crate::error::{Error, Result};
use crate::limits::{Depth, Limits};
use crate::spare::Spare;
use crate::wire::output::Output;
use crate::xlang::prefix::Prefix;

thread_local! {
    static SPARE: Spare<Box<Writer>> = const { Spare::new() };
}

/// Appends one message to `out`.
#[inline]
pub fn encode<T: Serialize + ?Sized>(
    plan: &Plan,
    limits: &Limits,
    value: &T,
    out: &mut Vec<u8>,
) -> Result<()> {
    let mut spare = Spare::take(&SPARE).unwrap_or_else(Writer::new);
    mem::swap(&mut spare.out, out);
    let loan = Loan(&mut spare, out);
    value.serialize(loan.0.begin_message(plan, limits.depth())?)?;
    loan.0.end_message(plan)?;
    drop(loan);
    let size = spare.size();
    Spare::keep(&SPARE, spare, size);
    Ok(())
}

/// Gives one message, and the binary values of at least `shortest` bytes that it leaves out.
#[cfg(feature = "fory")]
pub fn encode_with_buffers<T: Serialize + ?Sized>(
    plan: &Plan,
    limits: &Limits,
    value: &T,
    shortest: usize,
) -> Result<(Vec<u8>, Vec<Vec<u8>>)> {
    let mut writer = Writer::new();
    writer.buffers.shortest = shortest;
    value.serialize(writer.begin_message(plan, limits.depth())?)?;
    writer.end_message(plan)?;
    Ok((writer.out, writer.buffers.in_wire_order))
}

/// Gives the caller's vector back, even if a `Serialize` impl panics.
struct Loan<'a>(&'a mut Writer, &'a mut Vec<u8>);

impl Drop for Loan<'_> {
    #[inline]
    fn drop(&mut self) {
        mem::swap(&mut self.0.out, self.1);
    }
}

impl Writer {
    /// Writes the header, and gives the writer of the root.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn begin_message<'w>(&'w mut self, plan: &'w Plan, depth: Depth) -> Result<Value<'w>> {
        self.reset(depth);
        let prefix = match &plan.preamble {
            Some(preamble) => {
                self.out.put_short(&preamble.bytes);
                self.types.restart(&preamble.types);
                self.names.restart(&preamble.names);
                Prefix::NONE
            }
            None => self.write_header(plan)?,
        };
        Ok(Value::new(self, plan, &plan.root, prefix))
    }

    #[inline]
    fn end_message(&mut self, plan: &Plan) -> Result<()> {
        if plan.numbers_at_end() {
            self.apply_all_patches(plan)?;
        }
        // A value that is still open has had a panic, which was caught.
        self.failed |= self.regions + self.slots.used > 0;
        self.check_intact()?;
        (plan.dialect).write_trailer(&plan.defs, self.types.order(), self.start, &mut self.out)
    }

    /// Closes the region that is the whole message, and lets go of its pointers.
    #[inline(never)]
    fn apply_all_patches(&mut self, plan: &Plan) -> Result<()> {
        self.failed |= self.regions != 1;
        let mut rewrite = self.rewrite(plan, self.start, true)?;
        rewrite.keep(rewrite.old.clone());
        rewrite.finish();
        self.shared = SharedValues::default();
        Ok(())
    }

    /// Ends the message in the writer's own vector, and appends it to `out`.
    fn deliver(&mut self, plan: &Plan, out: &mut Vec<u8>) -> Result<()> {
        self.end_message(plan)?;
        match out.is_empty() && out.capacity() < self.out.len() {
            true => mem::swap(out, &mut self.out),
            false => out.extend_from_slice(&self.out),
        }
        Ok(())
    }
}

/// The inside of a format's public `Serializer`.
pub struct Message<'a> {
    out: &'a mut Vec<u8>,
    writer: Box<Writer>,
    depth: Depth,
}

impl<'a> Message<'a> {
    pub fn new(out: &'a mut Vec<u8>, limits: &Limits) -> Self {
        Self {
            out,
            writer: Spare::take(&SPARE).unwrap_or_else(Writer::new),
            depth: limits.depth(),
        }
    }

    /// Writes a message whose root is written by one call.
    pub fn whole(&mut self, plan: &Plan, write: impl FnOnce(Value) -> Result<()>) -> Result<()> {
        self.writer.out.clear();
        write(self.writer.begin_message(plan, self.depth)?)?;
        self.writer.deliver(plan, self.out)
    }

    /// Begins a message whose root is written part by part.
    pub fn in_parts<'w, C>(
        &'w mut self,
        plan: &'w Plan,
        begin: impl FnOnce(Value<'w>) -> Result<C>,
    ) -> Result<Root<'w, C>> {
        self.writer.out.clear();
        Ok(Root {
            parts: begin(self.writer.begin_message(plan, self.depth)?)?,
            out: self.out,
        })
    }
}

/// The root's parts. Ending them ends the message.
pub struct Root<'w, C> {
    parts: C,
    out: &'w mut Vec<u8>,
}

macro_rules! forward_parts {
    ($($parts:ident { $($method:ident($($name:ident)?))* $(; $skip:ident)? })*) => {$(
        impl<C: Compound + ser::$parts<Error = Error>> ser::$parts for Root<'_, C> {
            type Ok = ();
            type Error = Error;

            $(fn $method<T: Serialize + ?Sized>(
                &mut self,
                $($name: &'static str,)?
                value: &T,
            ) -> Result<()> {
                self.parts.$method($($name,)? value)
            })*

            $(fn $skip(&mut self, name: &'static str) -> Result<()> {
                self.parts.$skip(name)
            })?

            fn end(mut self) -> Result<()> {
                self.parts.finish()?;
                let (writer, plan) = self.parts.context();
                writer.deliver(plan, self.out)
            }
        }
    )*};
}

forward_parts! {
    SerializeSeq { serialize_element() }
    SerializeTuple { serialize_element() }
    SerializeTupleStruct { serialize_field() }
    SerializeTupleVariant { serialize_field() }
    SerializeMap { serialize_key() serialize_value() }
    SerializeStruct { serialize_field(name); skip_field }
    SerializeStructVariant { serialize_field(name); skip_field }
}
