//! Writes what surrounds the root, and hands the message to the caller's vector.

use std::cell::Cell;
use std::marker::PhantomData;
use std::mem;

use serde::ser::{self, Serialize};

use super::{Compound, Head, Scratch, Value, Writer};
use crate::error::{Error, Result};
use crate::limits::{Depth, Limits};
use crate::wire::output::Output;
use crate::xlang::codec::HeldPlan;
use crate::xlang::dialect::Dialect;
use crate::xlang::plan::Plan;

/// A thread keeps its writer while that holds no more than this.
const LARGEST_KEPT: usize = 16 << 20;

thread_local! {
    static SPARE: Cell<Option<Box<Writer>>> = const { Cell::new(None) };
}

/// What precedes the root's body in every message, and the things that it numbers.
pub struct Preamble {
    bytes: Vec<u8>,
    defs: Vec<u32>,
    names: Vec<u32>,
}

impl Preamble {
    /// There is none if the root's value decides its flag or its type, or if it is refused.
    pub fn of<D: Dialect>(plan: &Plan<D>) -> Option<Self> {
        let root = Some(&plan.root).filter(|root| !root.admits_null())?;
        let mut writer = *Writer::new();
        let head = writer.write_header(plan).ok()?;
        writer.begin(plan, head, root.kind, root.def).ok()?;
        Some(Self {
            bytes: writer.out,
            defs: writer.scratch.defs.order,
            names: writer.scratch.names.order,
        })
    }
}

/// Gives the caller's vector back, even if a `Serialize` impl panics.
struct Loan<'a> {
    writer: &'a mut Writer,
    lender: &'a mut Vec<u8>,
}

impl Drop for Loan<'_> {
    #[inline]
    fn drop(&mut self) {
        mem::swap(&mut self.writer.out, self.lender);
    }
}

impl Writer {
    #[inline]
    fn take() -> Box<Self> {
        let spare = SPARE.try_with(Cell::take).ok().flatten();
        spare.unwrap_or_else(Self::new)
    }

    #[cold]
    fn new() -> Box<Self> {
        Box::new(Self {
            out: Vec::new(),
            scratch: Scratch::default(),
            depth: Limits::DEFAULT.depth(),
            start: 0,
            open: 0,
            unordered: 0,
            failed: false,
        })
    }

    #[inline]
    fn give_back(self: Box<Self>) {
        if self.scratch.size() <= LARGEST_KEPT {
            // While the thread shuts down there is nowhere to keep it, which is fine.
            let _ = SPARE.try_with(|spare| spare.set(Some(self)));
        }
    }

    /// Appends one message to `out`.
    #[inline]
    pub(crate) fn encode<D: Dialect, T: Serialize + ?Sized>(
        plan: &Plan<D>,
        limits: &Limits,
        value: &T,
        out: &mut Vec<u8>,
    ) -> Result<()> {
        let mut writer = Self::take();
        mem::swap(&mut writer.out, out);
        let loan = Loan {
            writer: &mut writer,
            lender: out,
        };
        value.serialize(loan.writer.root(plan, limits.depth())?)?;
        loan.writer.end_message(plan)?;
        drop(loan);
        writer.give_back();
        Ok(())
    }

    /// Writes the header, and gives the writer of the root.
    #[inline(always)]
    fn root<'w, D: Dialect>(&'w mut self, plan: &'w Plan<D>, depth: Depth) -> Result<Value<'w, D>> {
        self.scratch.clear();
        (self.depth, self.open, self.unordered, self.failed) = (depth, 0, 0, false);
        self.start = self.out.len();
        let head = match &plan.preamble {
            Some(Preamble { bytes, defs, names }) => {
                self.out.put_short(bytes);
                self.scratch.defs.number_all(defs);
                self.scratch.names.number_all(names);
                Head::bare(plan.root.kind)
            }
            None => self.write_header(plan)?,
        };
        Ok(Value::new(self, plan, &plan.root, head))
    }

    /// Gives the head of the root.
    #[inline(never)]
    fn write_header<D: Dialect>(&mut self, plan: &Plan<D>) -> Result<Head> {
        if let Some(refusal) = &plan.refusal {
            return Err(refusal.to_error());
        }
        plan.dialect.write_header(&mut self.out);
        Ok(Head::new(plan.root.kind, true, true).tracked_if(plan.dialect.tracks_references()))
    }

    #[inline]
    fn end_message<D: Dialect>(&mut self, plan: &Plan<D>) -> Result<()> {
        // A value that is still open has had a panic, which was caught.
        self.failed |= self.open > 0;
        self.check_intact()?;
        D::write_trailer(plan, &self.scratch.defs.order, self.start, &mut self.out)
    }

    /// Appends what the writer's own vector holds to `out`.
    #[inline]
    fn deliver(&mut self, out: &mut Vec<u8>) {
        match out.is_empty() && out.capacity() < self.out.len() {
            true => mem::swap(out, &mut self.out),
            false => out.extend_from_slice(&self.out),
        }
    }
}

/// The inside of a format's public `Serializer`.
pub struct Message<'a, D: Dialect> {
    out: &'a mut Vec<u8>,
    writer: Box<Writer>,
    plan: HeldPlan<'a, D>,
    depth: Depth,
}

impl<'a, D: Dialect> Message<'a, D> {
    pub fn new(out: &'a mut Vec<u8>, plan: HeldPlan<'a, D>, limits: &Limits) -> Self {
        Self {
            out,
            writer: Writer::take(),
            plan,
            depth: limits.depth(),
        }
    }

    /// A message whose root is written by one call.
    pub fn whole(&mut self, write: impl FnOnce(Value<'_, D>) -> Result<()>) -> Result<()> {
        let plan = self.plan.get()?;
        self.writer.out.clear();
        write(self.writer.root(plan, self.depth)?)?;
        self.writer.end_message(plan)?;
        self.writer.deliver(self.out);
        Ok(())
    }

    /// A message whose root is written part by part.
    pub fn in_parts<'w, C>(
        &'w mut self,
        begin: impl FnOnce(Value<'w, D>) -> Result<C>,
    ) -> Result<Root<'w, D, C>> {
        self.writer.out.clear();
        Ok(Root {
            parts: begin(self.writer.root(self.plan.get()?, self.depth)?)?,
            out: self.out,
            dialect: PhantomData,
        })
    }
}

/// The root's parts. Ending them ends the message.
pub struct Root<'w, D, C> {
    parts: C,
    out: &'w mut Vec<u8>,
    dialect: PhantomData<D>,
}

macro_rules! forward_parts {
    ($($parts:ident { $($method:ident($($name:ident)?))* })*) => {$(
        impl<D, C> ser::$parts for Root<'_, D, C>
        where
            D: Dialect,
            C: Compound<D> + ser::$parts<Error = Error>,
        {
            type Ok = ();
            type Error = Error;

            $(fn $method<T: Serialize + ?Sized>(
                &mut self,
                $($name: &'static str,)?
                value: &T,
            ) -> Result<()> {
                self.parts.$method($($name,)? value)
            })*

            fn end(mut self) -> Result<()> {
                self.parts.finish()?;
                let (writer, plan) = self.parts.context();
                writer.end_message(plan)?;
                writer.deliver(self.out);
                Ok(())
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
