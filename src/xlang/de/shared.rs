//! Reads a tracked value once, and gives a pointer to it for each reference.

use std::any::{Any, TypeId};
use std::collections::HashMap;

use serde::de::Visitor;

use super::{ReadDialect, Reader, Source, ValueInfo};
use crate::error::Result;
use crate::xlang::shared::{Message, Reach, post};

/// The offset of a value, and the Rust type that it was read as.
type Key = (usize, TypeId);

#[derive(Default)]
pub struct SharedValues {
    /// Each pointer is kept with the height of its value.
    pointers: HashMap<Key, (Box<dyn Any>, usize)>,
    reach: Reach,
}

enum Sharing {
    /// The value is not tracked, so nothing else can point to it.
    Alone,
    /// The wrapper is asked for its pointer. The number is what [`Reach::end`] needs.
    First(Key, usize),
    /// The wrapper is lent the pointer to a value of this height.
    Again(Key, usize),
}

impl<'a, 'de, I: Source<'de>, D: ReadDialect> Reader<'a, 'de, I, D> {
    #[inline(never)]
    pub(super) fn visit_shared<V: Visitor<'de>>(
        &mut self,
        info: ValueInfo<'a>,
        visitor: V,
    ) -> Result<V::Value> {
        let sharing = self.begin_shared(info, typeid::of::<V::Value>())?;
        let value = match sharing {
            Sharing::Again(..) => visitor.visit_unit(),
            _ => visitor.visit_newtype_struct(self.value(info)),
        };
        self.end_shared(sharing);
        value
    }

    /// Takes the value if it has been read before, and otherwise takes nothing.
    fn begin_shared(&mut self, info: ValueInfo<'a>, rust_type: TypeId) -> Result<Sharing> {
        let Some(offset) = self.peek_tracked(&info)? else {
            post(None);
            return Ok(Sharing::Alone);
        };
        let (key, shared) = ((offset, rust_type), self.shared.get_or_insert_default());
        let Some((pointer, height)) = shared.pointers.remove(&key) else {
            post(Some(Message::WantsPointer));
            return Ok(Sharing::First(key, shared.reach.begin(self.depth)));
        };
        shared.reach.refer(self.depth, height)?;
        let start = self.input.offset();
        self.skip(info)?;
        self.pay_for_revisit(start)?;
        post(Some(Message::Pointer(0, pointer)));
        Ok(Sharing::Again(key, height))
    }

    /// A copy of an enclosing value may pass over the same bytes again and again.
    fn pay_for_revisit(&mut self, start: usize) -> Result<()> {
        match self.is_revisiting() {
            true => self.spend(self.input.offset() - start),
            false => Ok(()),
        }
    }

    fn end_shared(&mut self, sharing: Sharing) {
        let Some(shared) = &mut self.shared else {
            return;
        };
        let (key, height) = match sharing {
            Sharing::Alone => return,
            Sharing::First(key, outer) => (key, shared.reach.end(self.depth, outer)),
            Sharing::Again(key, height) => (key, height),
        };
        if let Some(Message::Pointer(_, pointer)) = post(None) {
            shared.pointers.insert(key, (pointer, height));
        }
    }
}
