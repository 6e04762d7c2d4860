//! The short way through the usual field of a record in a slice.

use super::{Cursor, Entries, Entry, Name};
use crate::orientdb::Type;
use crate::orientdb::layout::{INLINE_NULL, Layout, short_len};
use crate::wire::input::Input;
use crate::wire::{SliceInput, text};

impl<'de, 'c> Cursor<'c, SliceInput<'de>> {
    /// As [`next`](Self::next), for the usual field of a document: one with a short ASCII name and
    /// nothing wrong. For anything else it takes nothing, or only a V0 header's end.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn next_plain(&mut self, entries: &mut Entries) -> Option<(&'de str, Entry<'c>)> {
        let at = match entries.layout {
            _ if entries.left == 0 => return None,
            Layout::V0Document => entries.header,
            Layout::V1Document if entries.header < entries.values => entries.header,
            Layout::V1Document => {
                entries.left = 0;
                return None;
            }
            Layout::Inline {
                key_type: false,
                links: false,
            } => self.input.offset(),
            _ => return None,
        };
        let (first, rest) = self.input.message().get(at..)?.split_first()?;
        let len = short_len(*first)?;
        if len == 0 {
            if entries.layout == Layout::V0Document {
                (entries.left, entries.header) = (0, at + 1);
            }
            return None;
        }
        let (name, rest) = rest.split_at_checked(len)?;
        let text = text::ascii(name)?;
        let plain_type = |id| Type::from_id(id).filter(|stored| *stored != Type::Transient);
        let header_type = |place, id| {
            if place == 0 {
                Some(Type::NULL)
            } else {
                plain_type(id)
            }
        };
        let (stored, place) = match (entries.layout, rest) {
            (Layout::V0Document, &[a @ ..0x80, b, c, d, id, ..]) => {
                let pointer = u32::from_be_bytes([a, b, c, d]) as usize;
                let stored = header_type(pointer, id)?;
                entries.header = at + len + 6;
                self.visited = self.visited.saturating_add(len + 6);
                (stored, pointer)
            }
            (Layout::V1Document, &[value_len, id, ..]) => {
                let value_len = short_len(value_len)?;
                let stored = header_type(value_len, id)?;
                entries.header = at + len + 3;
                (stored, value_len)
            }
            (Layout::Inline { .. }, &[id, ..]) => {
                let stored = if id == INLINE_NULL {
                    Type::NULL
                } else {
                    plain_type(id)?
                };
                entries.left -= 1;
                self.input.advance(len + 2);
                (stored, 0)
            }
            _ => return None,
        };
        Some((
            text,
            Entry {
                name: Name::Stored { start: at + 1, len },
                stored,
                place,
            },
        ))
    }
}
