//! A `no_std` library with no allocator. rustc refuses to link it if any crate names `alloc`.

#![no_std]

use bincode::config::standard;

#[derive(PartialEq, bincode::Encode, bincode::BorrowDecode)]
struct Packet<'a> {
    sender: &'a str,
    samples: [i16; 3],
    #[bincode(with_serde)]
    unit: Unit,
}

#[derive(PartialEq, serde::Serialize, serde::Deserialize)]
enum Unit {
    Volts(u8),
}

/// Whether a packet is the same after it was written and read, natively and through serde.
#[unsafe(no_mangle)]
pub extern "C" fn round_trip(sample: i16) -> bool {
    let (sender, samples, unit) = ("probe", [sample; 3], Unit::Volts(5));
    let (packet, mut buffer) = (
        Packet {
            sender,
            samples,
            unit,
        },
        [0; 32],
    );
    let Ok(len) = bincode::encode_into_slice(&packet, &mut buffer, standard()) else {
        return false;
    };
    let parts = bincode::serde::borrow_decode_from_slice(&buffer, standard());
    parts.is_ok_and(|read| read == ((sender, samples, Unit::Volts(5)), len))
        && bincode::borrow_decode_from_slice(&buffer, standard())
            .is_ok_and(|read| read == (packet, len))
}

#[panic_handler]
fn halt(_: &core::panic::PanicInfo<'_>) -> ! {
    loop {}
}
