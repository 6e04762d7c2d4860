//! Packing of 1, 5 and 6 bits.

use polywire::ErrorKind;
use polywire::wire::bits::{pack_bools, pack_codes, unpack_bools, unpack_codes};

use crate::support;

#[test]
fn bools_fill_each_byte_from_its_lowest_bit() {
    support::for_arbitrary(200, |bools: Vec<bool>| {
        let byte = |bits: &[bool]| bits.iter().rfold(0, |byte, &bit| byte << 1 | u8::from(bit));
        let mut bytes = Vec::new();
        pack_bools(bools.iter().copied(), &mut bytes);
        assert_eq!(bytes, bools.chunks(8).map(byte).collect::<Vec<_>>());
        assert!(unpack_bools(&bytes, bools.len()).unwrap().eq(bools));
        assert!(unpack_bools(&bytes, 8 * bytes.len() + 1).is_err());
    });
}

#[test]
fn codes_follow_the_flag_from_the_highest_bit() {
    fn check<const BITS: usize>(codes: &[u8]) {
        let codes = codes.iter().map(|code| code % (1 << BITS));
        let digits: String = codes
            .clone()
            .map(|code| format!("{code:0BITS$b}"))
            .collect();
        let padding = 7 - digits.len() % 8;
        let expected = format!(
            "{}{digits}{}",
            u8::from(padding >= BITS),
            "0".repeat(padding)
        );

        let mut bytes = Vec::new();
        pack_codes::<BITS>(codes.clone(), &mut bytes).unwrap();
        let packed: String = bytes.iter().map(|byte| format!("{byte:08b}")).collect();
        assert_eq!(packed, if digits.is_empty() { "" } else { &expected });
        assert!(unpack_codes::<BITS>(&bytes).eq(codes));
    }

    support::for_arbitrary(200, |codes: Vec<u8>| {
        check::<5>(&codes);
        check::<6>(&codes);
    });
}

#[test]
fn a_code_that_is_too_large_leaves_the_output_as_it_was() {
    let mut bytes = vec![9];
    let error = pack_codes::<5>([1, 2, 3, 32], &mut bytes).unwrap_err();
    assert_eq!(
        (error.kind(), &*error.path()),
        (ErrorKind::OutOfRange, "[3]")
    );
    assert_eq!(bytes, [9]);
}
