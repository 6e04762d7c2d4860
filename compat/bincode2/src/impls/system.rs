//! Paths, C strings, locks, times and network addresses.

use std::any::type_name;
use std::ffi::{CStr, CString};
use std::net::{IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr, SocketAddrV4, SocketAddrV6};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, RwLock};
use std::time::{SystemTime, UNIX_EPOCH};

use super::{
    BorrowDecode, BorrowDecoder, Decode, DecodeError, Decoder, Encode, EncodeError, Encoder,
};
use crate::de::numbers::no_such_variant;
use crate::de::read::Reader;

encodable! {
    [] &CStr => |text, encoder| text.to_bytes().encode(encoder);
    [] CString => |text, encoder| text.to_bytes().encode(encoder);
    [] &Path => |path, encoder| match path.to_str() {
        Some(text) => text.encode(encoder),
        None => Err(EncodeError::InvalidPathCharacters),
    };
    [] PathBuf => |path, encoder| path.as_path().encode(encoder);
    [T: Encode] Mutex<T> => |lock, encoder| match lock.lock() {
        Ok(value) => T::encode(&value, encoder),
        Err(_) => Err(EncodeError::LockFailed { type_name: type_name::<Self>() }),
    };
    [T: Encode] RwLock<T> => |lock, encoder| match lock.read() {
        Ok(value) => T::encode(&value, encoder),
        Err(_) => Err(EncodeError::LockFailed { type_name: type_name::<Self>() }),
    };
    [] SystemTime => |time, encoder| match time.duration_since(UNIX_EPOCH) {
        Ok(duration) => duration.encode(encoder),
        Err(inner) => Err(EncodeError::InvalidSystemTime { inner, time: Box::new(*time) }),
    };
    [] Ipv4Addr => |ip, encoder| ip.octets().encode(encoder);
    [] Ipv6Addr => |ip, encoder| ip.octets().encode(encoder);
    [] SocketAddrV4 => |socket, encoder| (socket.ip(), socket.port()).encode(encoder);
    [] SocketAddrV6 => |socket, encoder| (socket.ip(), socket.port()).encode(encoder);
}

/// Reads the bytes of an address, which bincode does not count against the limit.
#[inline]
fn octets<const N: usize>(decoder: &mut impl Decoder) -> Result<[u8; N], DecodeError> {
    let mut octets = [0; N];
    decoder.reader().read(&mut octets)?;
    Ok(octets)
}

decodable! {
    [] CString => |decoder, read| Self::new(read::<Vec<u8>, D>(decoder)?)
        .map_err(|error| DecodeError::CStringNulError { position: error.nul_position() });
    [] PathBuf => |decoder, read| read::<String, D>(decoder).map(Self::from);
    [T] Mutex<T> => |decoder, read| read(decoder).map(Self::new);
    [T] RwLock<T> => |decoder, read| read(decoder).map(Self::new);
    [] SystemTime => |decoder, read| {
        let duration = read(decoder)?;
        UNIX_EPOCH.checked_add(duration).ok_or(DecodeError::InvalidSystemTime { duration })
    };
    [] Ipv4Addr => |decoder| octets::<4>(decoder).map(Self::from);
    [] Ipv6Addr => |decoder| octets::<16>(decoder).map(Self::from);
    [] SocketAddrV4 => |decoder, read| Ok(Self::new(read(decoder)?, read(decoder)?));
    [] SocketAddrV6 => |decoder, read| Ok(Self::new(read(decoder)?, read(decoder)?, 0, 0));
}

macro_rules! of_either_version {
    ($($Address:ident)*) => {$(
        encodable! {
            [] $Address => |address, encoder| match address {
                Self::V4(address) => (0u32, address).encode(encoder),
                Self::V6(address) => (1u32, address).encode(encoder),
            };
        }
        decodable! {
            [] $Address => |decoder, read| match read(decoder)? {
                0 => read(decoder).map(Self::V4),
                1 => read(decoder).map(Self::V6),
                found => Err(no_such_variant::<1>(type_name::<Self>(), found)),
            };
        }
    )*};
}
of_either_version!(IpAddr SocketAddr);

impl<'de, Context> BorrowDecode<'de, Context> for &'de Path {
    #[inline]
    fn borrow_decode<D: BorrowDecoder<'de, Context = Context>>(
        decoder: &mut D,
    ) -> Result<Self, DecodeError> {
        <&str>::borrow_decode(decoder).map(Path::new)
    }
}
