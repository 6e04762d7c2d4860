//! Finds the end of an object on a stream, which has no length to say where that is.

use std::io::Read;

use crate::error::Result;
use crate::hazelcast::builtin::{Class, Layout};
use crate::hazelcast::de::foreign;
use crate::hazelcast::de::stream::Incoming;
use crate::limits::Depth;

/// Takes the bytes of the object after `type_id`, and no others.
pub(in crate::hazelcast::de) fn take_object(
    incoming: &mut Incoming<'_, impl Read>,
    mut type_id: i32,
    mut depth: Depth,
) -> Result<()> {
    while type_id == Class::Optional as i32 {
        type_id = match incoming.number::<u8>()? {
            0 => Class::Null as i32,
            _ => incoming.number()?,
        };
    }
    let Some(class) = Class::from_id(type_id) else {
        return match incoming.config.encoding.of_record(type_id) {
            Some(encoding) => incoming.take_record(encoding),
            None => Err(foreign::refuse(type_id, incoming.last(0))),
        };
    };
    match class.layout() {
        Layout::Fixed(size) => incoming.take(size),
        Layout::Counted(after) => incoming.take_counted(after),
        Layout::Packed(_) => take_array(incoming, class),
        layout => {
            depth
                .enter()
                .map_err(|error| error.at(incoming.message.len()))?;
            if class.has_comparator() {
                take_objects(incoming, 1, depth)?;
            }
            let count = match layout {
                Layout::Pair => 2,
                _ => incoming.length()? * class.objects_per_item(),
            };
            take_objects(incoming, count, depth)
        }
    }
}

fn take_objects(incoming: &mut Incoming<'_, impl Read>, count: usize, depth: Depth) -> Result<()> {
    (0..count).try_for_each(|_| {
        let type_id = incoming.number()?;
        take_object(incoming, type_id, depth)
    })
}

fn take_array(incoming: &mut Incoming<'_, impl Read>, class: Class) -> Result<()> {
    let count = incoming.length()?;
    match class.packed_size() {
        Some(size) => incoming.take(count.saturating_mul(size)),
        None => (0..count).try_for_each(|_| incoming.take_counted(0)),
    }
}
