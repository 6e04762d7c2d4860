//! Makes the calls on a tape again.

use std::cell::Cell;

use serde::ser::{Serialize, SerializeStruct, SerializeTuple, Serializer};

use super::Tape;
use crate::hazelcast::flat::Call;
use crate::hazelcast::name::first_word;
use crate::hazelcast::ser::Name;
use crate::wire::number::{Number, NumberKind};

/// Serializes as the next value on the tape.
pub(super) struct Playback<'a> {
    tape: &'a Tape,
    len: usize,
    next: Cell<usize>,
    row: Cell<&'a [u8]>,
}

impl<'a> Playback<'a> {
    pub fn new(tape: &'a Tape, len: usize, row: &'a [u8]) -> Self {
        let (next, row) = (Cell::new(0), Cell::new(row));
        Self {
            tape,
            len,
            next,
            row,
        }
    }

    /// Takes a call and its bits.
    fn advance(&self) -> (Call, u64) {
        let call = self.tape.calls[self.next.replace(self.next.get() + 1)];
        let (value, row) = self.row.get().split_at(call.size());
        self.row.set(row);
        (call, first_word(value))
    }

    /// The next member, or `None` after the last. A tape that is cut short has more calls than any
    /// flat item, so the writer refuses it however it ends.
    fn member(&self) -> Option<(Name, Call)> {
        let index = Some(self.next.get()).filter(|&index| index < self.len)?;
        let (name, call) = (self.tape.names[index].unwrap_or(""), self.tape.calls[index]);
        if matches!(call, Call::End | Call::Skip) {
            self.advance();
        }
        (call != Call::End).then_some((name, call))
    }
}

impl Serialize for Playback<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (call, bits) = self.advance();
        match call {
            Call::Bool => serializer.serialize_bool(bits == 1),
            Call::Number(NumberKind::F32) => serializer.serialize_f32(f32::from_bits64(bits)),
            Call::Number(NumberKind::F64) => serializer.serialize_f64(f64::from_bits64(bits)),
            // The writer takes any type of integer that holds the value.
            Call::Number(kind) if kind.is_signed() => {
                let spare = 64 - 8 * call.size();
                serializer.serialize_i64((bits << spare) as i64 >> spare)
            }
            Call::Number(_) => serializer.serialize_u64(bits),
            Call::Struct => {
                let mut fields = serializer.serialize_struct("", 0)?;
                while let Some((name, call)) = self.member() {
                    match call {
                        Call::Skip => fields.skip_field(name)?,
                        _ => fields.serialize_field(name, self)?,
                    }
                }
                fields.end()
            }
            Call::Tuple | Call::Skip | Call::End => {
                let mut elements = serializer.serialize_tuple(0)?;
                while self.member().is_some() {
                    elements.serialize_element(self)?;
                }
                elements.end()
            }
        }
    }
}
