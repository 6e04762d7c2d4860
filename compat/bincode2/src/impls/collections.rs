//! Vectors, sets and maps: a count, and then the members.

use alloc::collections::{BTreeMap, BTreeSet, BinaryHeap, VecDeque};
use alloc::vec::Vec;
#[cfg(feature = "std")]
use core::hash::{BuildHasher, Hash};
#[cfg(feature = "std")]
use std::collections::{HashMap, HashSet};

use super::{
    BorrowDecode, BorrowDecoder, Decode, DecodeError, Decoder, Encode, EncodeError, Encoder,
};
use crate::de::members::collect;
use crate::enc::encode_each;
use crate::enc::numbers::length;

#[inline]
fn encode_members<E: Encoder>(
    members: impl ExactSizeIterator<Item: Encode>,
    encoder: &mut E,
) -> Result<(), EncodeError> {
    length::<E::C>(encoder.writer(), members.len())?;
    encode_each(members, encoder)
}

encodable! {
    [T: Encode] Vec<T> => |vec, encoder| vec.as_slice().encode(encoder);
    [T: Encode] VecDeque<T> => |deque, encoder| {
        let (front, back) = deque.as_slices();
        length::<E::C>(encoder.writer(), deque.len())?;
        T::__encode_slice(front, encoder)?;
        T::__encode_slice(back, encoder)
    };
    [T: Encode] BinaryHeap<T> => |heap, encoder| encode_members(heap.iter(), encoder);
    [T: Encode] BTreeSet<T> => |set, encoder| encode_members(set.iter(), encoder);
    [K: Encode, V: Encode] BTreeMap<K, V> => |map, encoder| encode_members(map.iter(), encoder);
}

macro_rules! decode_vec {
    ($Decode:path, $decode:ident, $Decoder:path $(, $de:lifetime)?;) => {
        impl<$($de,)? Context, T: $Decode> $Decode for Vec<T> {
            #[inline(always)]
            fn $decode<D: $Decoder>(decoder: &mut D) -> Result<Self, DecodeError> {
                T::__decode_vec(decoder)
            }
        }
    };
}
for_both_traits!(decode_vec);

decodable! {
    [T] VecDeque<T> => |decoder, read| read::<Vec<T>, D>(decoder).map(Self::from);
    [T] BinaryHeap<T> where [T: Ord] => |decoder, read| read::<Vec<T>, D>(decoder).map(Self::from);
    [T] BTreeSet<T> where [T: Ord] => |decoder, read| {
        collect::<T, _, D>(decoder, |_| Self::new(), |decoder, set| {
            read(decoder).map(|member| _ = set.insert(member))
        })
    };
    [K, V] BTreeMap<K, V> where [K: Ord] => |decoder, read| {
        collect::<(K, V), _, D>(decoder, |_| Self::new(), |decoder, map| {
            let key = read(decoder)?;
            read(decoder).map(|value| _ = map.insert(key, value))
        })
    };
}

#[cfg(feature = "std")]
encodable! {
    [T: Encode, S] HashSet<T, S> => |set, encoder| encode_members(set.iter(), encoder);
    [K: Encode, V: Encode, S] HashMap<K, V, S> => |map, encoder| {
        encode_members(map.iter(), encoder)
    };
}

#[cfg(feature = "std")]
decodable! {
    [T; S] HashSet<T, S> where [T: Eq + Hash, S: BuildHasher + Default] => |decoder, read| {
        let new = |room| Self::with_capacity_and_hasher(room, S::default());
        collect::<T, _, D>(decoder, new, |decoder, set| {
            read(decoder).map(|member| _ = set.insert(member))
        })
    };
    [K, V; S] HashMap<K, V, S> where [K: Eq + Hash, S: BuildHasher + Default] => |decoder, read| {
        let new = |room| Self::with_capacity_and_hasher(room, S::default());
        collect::<(K, V), _, D>(decoder, new, |decoder, map| {
            let key = read(decoder)?;
            read(decoder).map(|value| _ = map.insert(key, value))
        })
    };
}
