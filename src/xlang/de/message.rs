//! The inside of a format's public `Deserializer`.

use super::{ReadDialect, Reader, Value};
use crate::entry::expect_end;
use crate::error::Result;
use crate::limits::Limits;
use crate::wire::SliceInput;
use crate::xlang::codec::HeldPlan;
use crate::xlang::layout::LayoutArena;

pub struct Message<'a, 'de, D: ReadDialect> {
    bytes: &'de [u8],
    used: usize,
    plan: HeldPlan<'a, D>,
    limits: Limits,
    pub buffers: &'a [&'de [u8]],
}

impl<'a, 'de, D: ReadDialect> Message<'a, 'de, D> {
    pub fn new(bytes: &'de [u8], plan: HeldPlan<'a, D>, limits: Limits) -> Self {
        Self {
            bytes,
            used: 0,
            plan,
            limits,
            buffers: &[],
        }
    }

    /// Reads the next message, whose root `read` takes.
    pub fn read<T>(
        &mut self,
        read: impl FnOnce(Value<'_, '_, 'de, SliceInput<'de>, D>) -> Result<T>,
    ) -> Result<T> {
        let input = SliceInput::new(&self.bytes[self.used..]);
        let arena = LayoutArena::default();
        let mut reader = Reader::new(input, self.plan.get()?, &self.limits, self.buffers, &arena);
        reader.gives_positions = false;
        let (value, used) = reader.message(read)?;
        self.used += used;
        Ok(value)
    }

    pub fn end(&self) -> Result<()> {
        expect_end(self.used, self.bytes.len())
    }
}
