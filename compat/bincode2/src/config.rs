//! Settings, as types. Start from [`standard`] or [`legacy`].

use core::marker::PhantomData;

use self::sealed::{ByteOrder, Integers, SizeLimit};

/// A byte order `E`, an integer encoding `I` and a limit `L`.
#[derive(Clone, Copy, Debug)]
pub struct Configuration<E = LittleEndian, I = Varint, L = NoLimit>(PhantomData<(E, I, L)>);

/// Little-endian, varints, no limit.
pub const fn standard() -> Configuration {
    Configuration(PhantomData)
}

/// The settings of bincode 1's free functions: little-endian, full-width integers, no limit.
pub const fn legacy() -> Configuration<LittleEndian, Fixint, NoLimit> {
    Configuration(PhantomData)
}

impl<E, I, L> Default for Configuration<E, I, L> {
    fn default() -> Self {
        Self(PhantomData)
    }
}

impl<E, I, L> Configuration<E, I, L> {
    /// Puts the most significant byte first.
    pub const fn with_big_endian(self) -> Configuration<BigEndian, I, L> {
        Configuration(PhantomData)
    }

    /// Puts the least significant byte first.
    pub const fn with_little_endian(self) -> Configuration<LittleEndian, I, L> {
        Configuration(PhantomData)
    }

    /// Writes integers, lengths and variant indexes as varints.
    pub const fn with_variable_int_encoding(self) -> Configuration<E, Varint, L> {
        Configuration(PhantomData)
    }

    /// Writes integers at full width, lengths as `u64` and variant indexes as `u32`.
    pub const fn with_fixed_int_encoding(self) -> Configuration<E, Fixint, L> {
        Configuration(PhantomData)
    }

    /// Limits reading to `N` bytes, where an integer or length counts its width in memory.
    pub const fn with_limit<const N: usize>(self) -> Configuration<E, I, Limit<N>> {
        Configuration(PhantomData)
    }

    /// Removes the limit.
    pub const fn with_no_limit(self) -> Configuration<E, I, NoLimit> {
        Configuration(PhantomData)
    }
}

/// Any [`Configuration`]. The trait is sealed.
pub trait Config: ByteOrder + Integers + SizeLimit + Copy {
    /// The byte order.
    fn endianness(&self) -> Endianness {
        Self::ENDIAN
    }

    /// The integer encoding.
    fn int_encoding(&self) -> IntEncoding {
        Self::INT_ENCODING
    }

    /// The limit on reading.
    fn limit(&self) -> Option<usize> {
        Self::LIMIT
    }
}

impl<C: ByteOrder + Integers + SizeLimit + Copy> Config for C {}

/// A byte order.
#[derive(PartialEq, Eq)]
#[non_exhaustive]
pub enum Endianness {
    /// The least significant byte first.
    Little,
    /// The most significant byte first.
    Big,
}

/// An integer encoding.
#[derive(PartialEq, Eq)]
#[non_exhaustive]
pub enum IntEncoding {
    /// Full width.
    Fixed,
    /// Varints.
    Variable,
}

/// The most significant byte first.
#[derive(Clone, Copy)]
pub struct BigEndian {}

/// The least significant byte first.
#[derive(Clone, Copy)]
pub struct LittleEndian {}

/// Integers at full width.
#[derive(Clone, Copy)]
pub struct Fixint {}

/// Integers as varints.
#[derive(Clone, Copy)]
pub struct Varint {}

/// No limit.
#[derive(Clone, Copy)]
pub struct NoLimit {}

/// A limit of `N` bytes.
#[derive(Clone, Copy)]
pub struct Limit<const N: usize> {}

/// Code that is generic over a `Config` can reach `ENDIAN`, `INT_ENCODING` and `LIMIT`, so these
/// have bincode's names.
pub(crate) mod sealed {
    use super::{
        BigEndian, Configuration, Endianness, Fixint, IntEncoding, Limit, LittleEndian, NoLimit,
        Varint,
    };

    pub trait ByteOrder {
        const IS_BIG_ENDIAN: bool;
        const ENDIAN: Endianness = match Self::IS_BIG_ENDIAN {
            true => Endianness::Big,
            false => Endianness::Little,
        };
    }

    impl<I, L> ByteOrder for Configuration<BigEndian, I, L> {
        const IS_BIG_ENDIAN: bool = true;
    }

    impl<I, L> ByteOrder for Configuration<LittleEndian, I, L> {
        const IS_BIG_ENDIAN: bool = false;
    }

    pub trait Integers {
        const IS_VARINT: bool;
        const INT_ENCODING: IntEncoding = match Self::IS_VARINT {
            true => IntEncoding::Variable,
            false => IntEncoding::Fixed,
        };
    }

    impl<E, L> Integers for Configuration<E, Varint, L> {
        const IS_VARINT: bool = true;
    }

    impl<E, L> Integers for Configuration<E, Fixint, L> {
        const IS_VARINT: bool = false;
    }

    pub trait SizeLimit {
        const LIMIT: Option<usize>;
    }

    impl<E, I> SizeLimit for Configuration<E, I, NoLimit> {
        const LIMIT: Option<usize> = None;
    }

    impl<E, I, const N: usize> SizeLimit for Configuration<E, I, Limit<N>> {
        const LIMIT: Option<usize> = Some(N);
    }
}
