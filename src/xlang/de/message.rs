//! The inside of a format's public `Deserializer`.

use super::{ReadDialect, Reader, ValueReader};
use crate::entry::expect_end;
use crate::error::Result;
use crate::limits::Limits;
use crate::wire::SliceInput;
use crate::xlang::layout::LayoutArena;
use crate::xlang::plan::Plan;

pub struct Message<'a, 'de> {
    bytes: &'de [u8],
    used: usize,
    limits: Limits,
    pub buffers: &'a [&'de [u8]],
}

impl<'de> Message<'_, 'de> {
    pub fn new(bytes: &'de [u8], limits: Limits) -> Self {
        Self {
            bytes,
            used: 0,
            limits,
            buffers: &[],
        }
    }

    /// Reads the next message, whose root `read` takes.
    pub fn read<D: ReadDialect, T>(
        &mut self,
        plan: &Plan<D>,
        read: impl FnOnce(ValueReader<'_, '_, 'de, SliceInput<'de>, D>) -> Result<T>,
    ) -> Result<T> {
        let input = SliceInput::new(&self.bytes[self.used..]);
        let arena = LayoutArena::default();
        let mut reader = Reader::new(input, plan, &self.limits, self.buffers, &arena);
        reader.gives_positions = false;
        let (value, used) = reader.message(read)?;
        self.used += used;
        Ok(value)
    }

    pub fn end(&self) -> Result<()> {
        expect_end(self.used, self.bytes.len())
    }
}
