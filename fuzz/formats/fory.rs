//! Fory in both modes, with adopted classes, polymorphic enums and shared objects.

use polywire_fuzz::model::{Common, ForyExtra, Numbers, Older, Order, Owner, Pet, Record};
use polywire_fuzz::{Check, Trace, vectors};

use super::build::checks::{adopted, both_ways, dynamic, messages, note_value, reading};
use super::build::format::{dialects, pick};
use super::build::library::fory::{Config, Registration};
use super::build::library::value::Value;
use super::build::xlang::{Graph, adopting, peer_orders};

pub fn checks() -> Vec<Check> {
    let real = vectors::messages(&vectors::lines("fory"));
    let modes = [
        Config::new(),
        Config::new().track_references(true),
        Config::new().compatible(false),
        Config::new()
            .compatible(false)
            .struct_hash(false)
            .track_references(true),
    ];
    // `Record` has an id and tags in two modes, and all other types have names.
    let all = dialects((0..).zip(modes.clone()).map(|(mode, config)| {
        let config = match mode % 2 {
            0 => config.register::<Record>(1),
            _ => config.register_with::<Record>(Registration::id(1).tags_from(1)),
        };
        let config = config
            .unwrap()
            .register_all::<(Numbers, Record, Common, ForyExtra)>("org.example");
        config
            .unwrap()
            .polymorphic::<Pet>()
            .unwrap()
            .register_all::<(Owner, Graph)>("pets")
            .unwrap()
    }));
    let older = dialects([modes[0].clone().register::<Older>(1).unwrap()]);
    let order = &dialects([Config::new().register::<Order>(100).unwrap()])[0];
    let orders = dialects(peer_orders().map(|(shape, object)| {
        let peer = Config::new().register_shape(&shape, "Order", 100).unwrap();
        order
            .clone()
            .adopt(&peer.serialize_with_shape(&object, &shape).unwrap())
            .unwrap()
    }));
    let real_seeds = move || Vec::from_iter(real.iter().map(|message| (0, message.clone())));
    let with_buffers = move |setting, bytes: &[u8], trace: &mut Trace| {
        note_value(
            trace,
            pick(all, setting).deserialize_with_buffers::<Value>(bytes, &[b"side", b""]),
        )
        .is_some()
    };

    let mut checks = Vec::new();
    let mut add =
        |[reading, writing]: [Check; 2]| checks.extend([reading.mending(mend_hashes), writing]);
    add(both_ways::<_, Numbers>(all, &[]));
    add(both_ways::<_, Record>(all, &[]));
    add(both_ways::<_, Common>(all, &[]));
    add(both_ways::<_, ForyExtra>(all, &[]));
    add(both_ways::<_, Owner>(all, &[]));
    add(both_ways::<_, Graph>(all, &[]));
    add(adopted(orders));
    let own = move || {
        [
            messages::<_, Record>(all),
            messages::<_, Graph>(all),
            messages::<_, ForyExtra>(all),
        ]
        .concat()
    };
    let peers = move || {
        messages::<_, Order>(orders)
            .into_iter()
            .step_by(8)
            .chain(real_seeds())
            .collect()
    };
    let readers = [
        reading::<_, Older>(older, move || messages::<_, Record>(&all[..1])),
        dynamic(all, move || [own(), real_seeds()].concat()),
        Check::new(with_buffers, real_seeds),
        adopting(|peer| order.clone().adopt(peer), peers),
    ];
    checks.extend(readers.map(|check| check.mending(mend_hashes)));
    checks
}

/// Gives each short type definition its hash, so that a changed one is parsed and not refused.
///
/// A definition follows the type id of a struct or of a named type, and twice its own number. Its
/// header is 8 bytes: the size of its body, four flags and the hash.
fn mend_hashes(message: &mut [u8]) {
    let (mut rest, mut number) = (message, 0_u8);
    while let Some(at) =
        (rest.windows(2)).position(|pair| matches!(pair[0], 26 | 28 | 30 | 35) && pair[1] == number)
    {
        let Some((header, after)) = rest[at + 2..].split_first_chunk_mut::<8>() else {
            return;
        };
        let size = header[0];
        let Some((body, after)) = after
            .split_at_mut_checked(size.into())
            .filter(|_| size < 255)
        else {
            return;
        };
        let hash = murmur3::murmur3_x64_128(&mut &[body, &[size, 0][..]].concat()[..], 47).unwrap();
        *header = (((hash as i64) << 12).unsigned_abs() | u64::from(size)).to_le_bytes();
        (rest, number) = (after, number.wrapping_add(2));
    }
}
