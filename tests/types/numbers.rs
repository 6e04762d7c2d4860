use polywire::types::{Bf16, BigInt, Decimal, F16};

use crate::parsed;

#[test]
fn bytes_are_the_shortest_of_each_form() {
    let cases: [(i32, &[u8], &[u8]); 8] = [
        (0, &[0], &[]),
        (127, &[0x7f], &[0x7f]),
        (128, &[0, 0x80], &[0x80]),
        (-1, &[0xff], &[1]),
        (-128, &[0x80], &[0x80]),
        (-129, &[0xff, 0x7f], &[0x81]),
        (-256, &[0xff, 0], &[0, 1]),
        (-257, &[0xfe, 0xff], &[1, 1]),
    ];
    for (value, signed, magnitude) in cases {
        let big = BigInt::from(value);
        assert_eq!(big.as_signed_bytes_be(), signed);
        assert_eq!(big.magnitude_le().collect::<Vec<_>>(), magnitude);
        assert_eq!(BigInt::from_magnitude_le(value < 0, magnitude), big);
        let padding = [if value < 0 { 0xff } else { 0 }; 30];
        assert_eq!(
            BigInt::from_signed_bytes_be(&[&padding, signed].concat()),
            big
        );
    }
    assert_eq!(BigInt::from_signed_bytes_be(&[]), 0.into());
    assert_eq!(BigInt::from_magnitude_le(true, &[0]), 0.into());
}

#[test]
fn small_values_agree_with_i128() {
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..2000 {
        let [a, b] = [(); 2].map(|()| rng.i128(..) >> rng.u32(..128));
        let big: BigInt = parsed(&a.to_string());
        assert_eq!(big, a.into());
        assert_eq!((big.to_i128(), big.to_u128()), (Some(a), a.try_into().ok()));
        assert_eq!(i64::try_from(&big).ok(), a.try_into().ok());
        assert_eq!(big.cmp(&b.into()), a.cmp(&b));
    }
    let top = BigInt::from(u128::MAX);
    assert_eq!((top.to_i128(), top.to_u128()), (None, Some(u128::MAX)));
}

#[test]
fn large_values_convert_to_and_from_digits() {
    let power: BigInt = parsed("-1606938044258990275541962092341162602522202993782792835301376");
    assert_eq!(power.as_signed_bytes_be(), [&[0xff][..], &[0; 25]].concat());
    let mut rng = fastrand::Rng::with_seed(2);
    for len in (1..80).chain([4096, 4097, 4098]) {
        let bytes: Vec<u8> = (0..len).map(|_| rng.u8(..)).collect();
        let big = BigInt::from_signed_bytes_be(&bytes);
        assert_eq!(parsed::<BigInt>(&big.to_string()), big);
        let decimal = Decimal::new(big, rng.i32(-50..200));
        assert_eq!(parsed::<Decimal>(&decimal.to_string()), decimal);
    }
}

#[test]
fn huge_values_stay_in_hexadecimal() {
    let huge = Decimal::new(BigInt::from_signed_bytes_be(&vec![0x5a; 1 << 20]), i32::MIN);
    let text = huge.to_string();
    assert!(text.starts_with("0x5a5a") && text.ends_with("5a*10^2147483648"));
    assert!(text.parse::<Decimal>().unwrap() == huge);
    let error = "9".repeat(1 << 20).parse::<BigInt>().unwrap_err();
    assert!(error.to_string().contains("hexadecimal"));
}

#[test]
fn decimal_text_keeps_the_scale() {
    for (text, unscaled, scale) in [
        ("0", 0, 0),
        ("0.00", 0, 2),
        ("1.50", 150, 2),
        ("-0.000001", -1, 6),
        ("1E-7", 1, 7),
        ("1.2E+5", 12, -4),
        ("0E+3", 0, -3),
        ("1.23E+2147483650", 123, i32::MIN),
        ("-1E-2147483647", -1, i32::MAX),
    ] {
        assert_eq!(parsed::<Decimal>(text), Decimal::new(unscaled, scale));
    }
    assert_eq!("+.5e1".parse::<Decimal>().unwrap(), Decimal::new(5, 0));
    for text in [
        "",
        ".",
        "-",
        "1e",
        "1.2.3",
        "--1",
        "1e-2147483648",
        "1 ",
        "0x",
        "NaN",
    ] {
        assert!(text.parse::<Decimal>().is_err(), "{text}");
    }
}

#[test]
fn only_whole_decimals_are_integers() {
    let whole = |text: &str| text.parse::<Decimal>().unwrap().to_i128();
    assert_eq!(
        ["12.00", "1.2E+3", "0E+999", "1.5", "1E+999"].map(whole),
        [Some(12), Some(1200), Some(0), None, None]
    );
}

#[test]
fn every_half_float_converts_exactly_and_ties_round_to_even() {
    assert_eq!(
        [1.0, -2.0, 65_504.0, 65_520.0, 5.960_464_5e-8].map(|v| F16::from_f32(v).to_bits()),
        [0x3c00, 0xc000, 0x7bff, 0x7c00, 1]
    );
    for bits in 0..0x7bff {
        let [low, high] = [bits, bits + 1].map(|bits| F16::from_bits(bits).to_f32());
        let tie = (low + high) / 2.0;
        let [below, above] = [tie.to_bits() - 1, tie.to_bits() + 1].map(f32::from_bits);
        let rounded = [low, below, tie, above].map(|value| F16::from_f32(value).to_bits());
        assert_eq!(rounded, [bits, bits, bits + bits % 2, bits + 1]);
    }
    let ties = [0x3f80_8000, 0x3f81_8000, 0x7f7f_ffff].map(f32::from_bits);
    assert_eq!(
        ties.map(|v| Bf16::from_f32(v).to_bits()),
        [0x3f80, 0x3f82, 0x7f80]
    );
    let faint_nan = f32::from_bits(0x7f80_0001);
    assert!(
        F16::from_f32(faint_nan).to_f32().is_nan() && Bf16::from_f32(faint_nan).to_f32().is_nan()
    );
}
