//! Writes values that several pointers share, and buffers that stay out of the message.
//!
//! Both count in wire order: the first use of a shared value has its bytes, and later ones refer to
//! it by its number. So the whole message is one region, and these are its patches.

use serde::Serialize;

use super::patches::{Part, Patch, SharedValue};
use super::value::Value;
use super::writer::{Plan, Writer};
use crate::error::{Error, Result};
use crate::xlang::body::write_sized;
use crate::xlang::kind::Kind;
use crate::xlang::prefix::Prefix;
use crate::xlang::shared::{Message, post};
use crate::xlang::ty::{DefId, Ty};

/// A shared value whose content is being written.
struct Open {
    index: usize,
    start: usize,
    outer_reach: usize,
}

impl Value<'_> {
    /// Writes the content of a [`Shared`](crate::xlang::shared::Shared).
    #[inline(never)]
    pub(super) fn shared<T: Serialize + ?Sized>(mut self, content: &T) -> Result<()> {
        let message = post(None);
        if !self.ty.shared || self.prefix.has(Prefix::IN_SHARED) {
            return content.serialize(self);
        }
        let Some(open) = self.begin_shared(message)? else {
            return Ok(());
        };
        let prefix = (Prefix::NOTE.with(Prefix::IN_SHARED, true))
            .with(Prefix::IN_SOME, self.prefix.has(Prefix::IN_SOME));
        content.serialize(Value::new(self.writer, self.plan, self.ty, prefix))?;
        self.end_shared(open)
    }

    /// Writes a later use of a value, or else begins its first.
    fn begin_shared(&mut self, message: Option<Message>) -> Result<Option<Open>> {
        let (start, shared) = (self.writer.out.len(), &mut self.writer.shared);
        let (index, args) = (shared.values.len(), &self.ty.args);
        let (mut first_form, mut pointer) = (index, None);
        if let Some(Message::Pointer(address, clone)) = message {
            // One allocation can be both a string and bytes.
            let key = (address, self.ty.kind as u8);
            (first_form, pointer) = (*shared.by_address.entry(key).or_insert(index), Some(clone));
        }
        let mut form = first_form;
        while let Some(known) = shared.values.get_mut(form) {
            let height = known.height.ok_or_else(cycle)?;
            if are_stored_alike(&known.args, args) {
                shared.reach.refer(self.writer.depth, height)?;
                return self.place_shared(form, start).map(|()| None);
            }
            form = *known.next_form.get_or_insert(index);
        }
        shared.values.push(SharedValue {
            _pointer: pointer,
            args: args.clone(),
            first_form,
            next_form: None,
            body: Part::Bytes(start..start),
            kind: Kind::Null,
            def: DefId::NONE,
            height: None,
            number: None,
        });
        let outer_reach = shared.reach.begin(self.writer.depth);
        self.writer.open_region(true);
        Ok(Some(Open {
            index,
            start,
            outer_reach,
        }))
    }

    fn end_shared(&mut self, open: Open) -> Result<()> {
        let writer = &mut *self.writer;
        let mut rewrite = writer.rewrite(self.plan, open.start, true)?;
        rewrite.keep(rewrite.old.clone());
        rewrite.finish();
        let note = writer.notes.pop().expect("every value notes its type");
        let value = &mut writer.shared.values[open.index];
        (value.kind, value.def) = (note.kind, note.def);
        value.height = Some(writer.shared.reach.end(writer.depth, open.outer_reach));
        // Rewriting has left one patch for all of the content, or none.
        let is_patched = writer.patches.any_from(open.start);
        value.body = match is_patched.then(|| writer.patches.pending.pop()).flatten() {
            Some(patch) => patch.part,
            None => Part::Bytes(open.start..writer.out.len()),
        };
        self.place_shared(open.index, open.start)
    }

    /// Lets the output from `start` on stand for a use of the shared value at `index`.
    fn place_shared(&mut self, index: usize, start: usize) -> Result<()> {
        let SharedValue { kind, def, .. } = self.writer.shared.values[index];
        if kind == Kind::Null {
            return self.reborrow().null();
        }
        let (writer, typed) = (&mut *self.writer, self.prefix.has(Prefix::TYPE));
        if typed {
            Writer::check_type(self.plan, kind, def)?;
        }
        if self.prefix.has(Prefix::NOTE) {
            writer.note(start, kind, def, Some(index));
        }
        writer.put(0);
        writer.patches.pending.push(Patch {
            range: start..writer.out.len(),
            part: Part::Shared { index, typed },
        });
        Ok(())
    }
}

fn are_stored_alike(one: &[Ty], other: &[Ty]) -> bool {
    let is_alike = |(a, b): (&Ty, &Ty)| {
        (a.kind, a.declared) == (b.kind, b.declared) && are_stored_alike(&a.args, &b.args)
    };
    one.len() == other.len() && one.iter().zip(other).all(is_alike)
}

#[cold]
fn cycle() -> Error {
    Error::unsupported("a shared value holds itself, and serde cannot read such a cycle back")
}

impl Writer {
    /// Writes binary data or a packed array, or sets it aside as a buffer.
    #[inline]
    pub(super) fn write_packed(&mut self, plan: &Plan, kind: Kind, bytes: &[u8]) {
        const IN_BAND: u8 = 1;
        if plan.has_buffers && plan.dialect.may_be_out_of_band(kind) {
            if bytes.len() >= self.buffers.shortest {
                self.postpone(Part::Buffer(self.buffers.waiting.len()));
                return self.buffers.waiting.push(bytes.to_vec());
            }
            self.put(IN_BAND);
        }
        write_sized(bytes, &mut self.out);
    }
}
