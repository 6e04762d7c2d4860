//! Varints and bit packing.

#[path = "../support/mod.rs"]
mod support;

mod bits;
mod naive;
mod runs;
mod single;

/// Calls the generic function `$check` for each encoding.
macro_rules! for_each_encoding {
    ($check:ident) => {{
        use polywire::wire::varint::*;
        $check::<Leb128>();
        $check::<Pvl>();
        $check::<Prefix>();
        $check::<Sli>();
        $check::<Tagged>();
        $check::<Marker>();
        $check::<Marker<BigEndian>>();
    }};
}
pub(crate) use for_each_encoding;

/// The values on both sides of every change of length, in any encoding.
fn boundaries() -> impl Iterator<Item = u64> {
    let powers = (0..64).flat_map(|bit| [1u64 << bit, (1u64 << bit).wrapping_neg()]);
    (powers.chain([251, 254])).flat_map(|edge| [edge.wrapping_sub(1), edge, edge.wrapping_add(1)])
}
