//! Each encoding as a plain loop over bytes, to test the library against.

use polywire::ErrorKind::{self, InvalidData, UnexpectedEnd};
use polywire::wire::varint::{BigEndian, Leb128, Marker, Prefix, Pvl, Sli, Tagged, Varint};

pub type Decoded = Result<(u64, usize), ErrorKind>;

pub trait Naive: Varint {
    const ZIGZAGS: bool = true;

    fn write(value: u64) -> Vec<u8>;
    fn parse_naively(bytes: &[u8]) -> Decoded;
}

fn little_endian(bytes: &[u8], from: usize, len: usize) -> Result<u64, ErrorKind> {
    let bytes = bytes.get(from..from + len).ok_or(UnexpectedEnd)?;
    Ok(bytes
        .iter()
        .rfold(0, |value, &byte| value << 8 | u64::from(byte)))
}

fn write_septets(mut value: u64, most: usize) -> Vec<u8> {
    let mut bytes = Vec::new();
    while value >= 0x80 && bytes.len() + 1 < most {
        bytes.push(value as u8 | 0x80);
        value >>= 7;
    }
    bytes.push(value as u8);
    bytes
}

fn parse_septets(bytes: &[u8], most: usize) -> Decoded {
    let mut value = 0u128;
    for (index, &byte) in bytes.iter().enumerate() {
        if byte < 0x80 || index + 1 == most {
            let value = u64::try_from(value | u128::from(byte) << (7 * index));
            return Ok((value.or(Err(InvalidData))?, index + 1));
        }
        value |= u128::from(byte & 0x7f) << (7 * index);
    }
    Err(UnexpectedEnd)
}

impl Naive for Leb128 {
    fn write(value: u64) -> Vec<u8> {
        write_septets(value, 10)
    }

    fn parse_naively(bytes: &[u8]) -> Decoded {
        parse_septets(bytes, 10)
    }
}

impl Naive for Pvl {
    fn write(value: u64) -> Vec<u8> {
        write_septets(value, 9)
    }

    fn parse_naively(bytes: &[u8]) -> Decoded {
        parse_septets(bytes, 9)
    }
}

fn marked(marker: u8, payload: &[u8]) -> Vec<u8> {
    [&[marker], payload].concat()
}

impl Naive for Prefix {
    fn write(value: u64) -> Vec<u8> {
        match (1..=8).find(|len| value >> (7 * len) == 0) {
            Some(len) => (value << len | ((1 << (len - 1)) - 1)).to_le_bytes()[..len].to_vec(),
            None => marked(0xff, &value.to_le_bytes()),
        }
    }

    fn parse_naively(bytes: &[u8]) -> Decoded {
        match little_endian(bytes, 0, 1)?.trailing_ones() as usize + 1 {
            9 => Ok((little_endian(bytes, 1, 8)?, 9)),
            len => Ok((little_endian(bytes, 0, len)? >> len, len)),
        }
    }
}

impl Naive for Tagged {
    fn write(value: u64) -> Vec<u8> {
        match u32::try_from(u128::from(value) * 2) {
            Ok(doubled) => doubled.to_le_bytes().to_vec(),
            Err(_) => marked(1, &value.to_le_bytes()),
        }
    }

    fn parse_naively(bytes: &[u8]) -> Decoded {
        match little_endian(bytes, 0, 1)? % 2 {
            0 => Ok((little_endian(bytes, 0, 4)? / 2, 4)),
            _ => Ok((little_endian(bytes, 1, 8)?, 9)),
        }
    }
}

impl Naive for Sli {
    const ZIGZAGS: bool = false;

    fn write(value: u64) -> Vec<u8> {
        match i32::try_from(i128::from(value as i64) * 2) {
            Ok(doubled) => doubled.to_le_bytes().to_vec(),
            Err(_) => marked(1, &value.to_le_bytes()),
        }
    }

    fn parse_naively(bytes: &[u8]) -> Decoded {
        match Tagged::parse_naively(bytes)? {
            (value, 4) if value >= 1 << 30 => Ok((value.wrapping_sub(1 << 31), 4)),
            decoded => Ok(decoded),
        }
    }
}

impl Naive for Marker {
    fn write(value: u64) -> Vec<u8> {
        match value {
            ..=250 => vec![value as u8],
            251..=0xffff => marked(251, &value.to_le_bytes()[..2]),
            0x1_0000..=0xffff_ffff => marked(252, &value.to_le_bytes()[..4]),
            _ => marked(253, &value.to_le_bytes()),
        }
    }

    fn parse_naively(bytes: &[u8]) -> Decoded {
        let width = match little_endian(bytes, 0, 1)? {
            value @ ..=250 => return Ok((value, 1)),
            251 => 2,
            252 => 4,
            253 => 8,
            _ => return Err(InvalidData),
        };
        Ok((little_endian(bytes, 1, width)?, 1 + width))
    }
}

impl Naive for Marker<BigEndian> {
    fn write(value: u64) -> Vec<u8> {
        let mut bytes = <Marker>::write(value);
        bytes[1..].reverse();
        bytes
    }

    fn parse_naively(bytes: &[u8]) -> Decoded {
        let mut bytes = bytes[..<Marker>::parse_naively(bytes)?.1].to_vec();
        bytes[1..].reverse();
        <Marker>::parse_naively(&bytes)
    }
}
