//! Writes what surrounds the root.

use std::marker::PhantomData;

use serde::ser::{self, Serialize};

use super::{Compound, Head, Scratch, Value, Writer};
use crate::error::{Error, Result};
use crate::limits::{Depth, Limits};
use crate::xlang::codec::HeldPlan;
use crate::xlang::dialect::Dialect;
use crate::xlang::plan::Plan;

impl<'o> Writer<'o> {
    #[inline]
    fn new(out: &'o mut Vec<u8>, depth: Depth) -> Self {
        Self {
            out,
            scratch: Scratch::take(),
            depth,
            start: 0,
            open: 0,
            unordered: 0,
            failed: false,
        }
    }

    /// Writes one message.
    #[inline]
    pub(crate) fn encode<D: Dialect, T: Serialize + ?Sized>(
        plan: &Plan<D>,
        limits: &Limits,
        value: &T,
        out: &'o mut Vec<u8>,
    ) -> Result<()> {
        let mut writer = Self::new(out, limits.depth());
        value.serialize(writer.root(plan)?)?;
        writer.end_message(plan)?;
        writer.scratch.give_back();
        Ok(())
    }

    /// Writes the header, and gives the writer of the root.
    #[inline]
    fn root<'w, D: Dialect>(&'w mut self, plan: &'w Plan<D>) -> Result<Value<'w, 'o, D>> {
        if let Some(refusal) = &plan.refusal {
            return Err(refusal.to_error());
        }
        self.scratch.clear();
        self.start = self.out.len();
        plan.dialect.write_header(self.out);
        let head = Head::new(plan.root.kind, true, true);
        Ok(Value::new(self, plan, &plan.root, head))
    }

    #[inline]
    fn end_message<D: Dialect>(&mut self, plan: &Plan<D>) -> Result<()> {
        self.check_intact()?;
        D::write_trailer(plan, &self.scratch.defs.order, self.start, self.out)
    }
}

/// The inside of a format's public `Serializer`.
pub struct Message<'a, D: Dialect> {
    writer: Writer<'a>,
    plan: HeldPlan<'a, D>,
    depth: Depth,
}

impl<'a, D: Dialect> Message<'a, D> {
    pub fn new(out: &'a mut Vec<u8>, plan: HeldPlan<'a, D>, limits: &Limits) -> Self {
        let depth = limits.depth();
        let writer = Writer::new(out, depth);
        Self {
            writer,
            plan,
            depth,
        }
    }

    fn begin(&mut self) -> Result<Value<'_, 'a, D>> {
        let writer = &mut self.writer;
        (writer.depth, writer.open, writer.unordered, writer.failed) = (self.depth, 0, 0, false);
        writer.root(self.plan.get()?)
    }

    /// A message whose root is written by one call.
    pub fn whole(&mut self, write: impl FnOnce(Value<'_, 'a, D>) -> Result<()>) -> Result<()> {
        write(self.begin()?)?;
        self.writer.end_message(self.plan.get()?)
    }

    /// A message whose root is written part by part.
    pub fn in_parts<'w, C>(
        &'w mut self,
        begin: impl FnOnce(Value<'w, 'a, D>) -> Result<C>,
    ) -> Result<Root<'a, D, C>> {
        Ok(Root(begin(self.begin()?)?, PhantomData))
    }
}

/// The root's parts. Ending them ends the message.
pub struct Root<'o, D, C>(C, PhantomData<(&'o (), D)>);

macro_rules! forward_parts {
    ($($parts:ident { $($method:ident($($name:ident)?))* })*) => {$(
        impl<'o, D, C> ser::$parts for Root<'o, D, C>
        where
            D: Dialect,
            C: Compound<'o, D> + ser::$parts<Error = Error>,
        {
            type Ok = ();
            type Error = Error;

            $(fn $method<T: Serialize + ?Sized>(
                &mut self,
                $($name: &'static str,)?
                value: &T,
            ) -> Result<()> {
                self.0.$method($($name,)? value)
            })*

            fn end(mut self) -> Result<()> {
                self.0.finish()?;
                let (writer, plan) = self.0.context();
                writer.end_message(plan)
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
    SerializeStruct { serialize_field(name) }
    SerializeStructVariant { serialize_field(name) }
}
