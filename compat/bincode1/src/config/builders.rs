//! The types that the builders of [`Options`] return, and the markers inside them.

use std::marker::PhantomData;

use self::sealed::{Endian, IntEncoding, Limit, Settings, Trailing};
use super::Options;

pub(crate) mod sealed {
    pub trait Settings {
        #[doc(hidden)]
        const VARINT: bool;
        #[doc(hidden)]
        const BIG_ENDIAN: bool;
        #[doc(hidden)]
        const REJECT_TRAILING: bool;

        /// What is left of the limit, if one is set.
        #[doc(hidden)]
        fn allowance(&mut self) -> Option<&mut u64>;
    }

    pub trait Limit {
        fn allowance(&mut self) -> Option<&mut u64>;
    }

    pub trait Endian {
        const IS_BIG: bool;
    }

    pub trait IntEncoding {
        const IS_VARINT: bool;
    }

    pub trait Trailing {
        const IS_REJECTED: bool;
    }
}

/// Varints, little-endian, no limit, and no trailing bytes.
#[derive(Clone, Copy, Default)]
pub struct DefaultOptions(());

impl DefaultOptions {
    /// The same as [`options`](crate::options).
    #[inline]
    pub fn new() -> Self {
        Self(())
    }
}

impl Settings for DefaultOptions {
    const VARINT: bool = true;
    const BIG_ENDIAN: bool = false;
    const REJECT_TRAILING: bool = true;

    #[inline(always)]
    fn allowance(&mut self) -> Option<&mut u64> {
        None
    }
}

/// A limit of this many bytes.
#[derive(Clone, Copy)]
pub struct Bounded(pub u64);

impl Limit for Bounded {
    #[inline(always)]
    fn allowance(&mut self) -> Option<&mut u64> {
        Some(&mut self.0)
    }
}

/// No limit.
#[derive(Clone, Copy)]
pub struct Infinite;

impl Limit for Infinite {
    #[inline(always)]
    fn allowance(&mut self) -> Option<&mut u64> {
        None
    }
}

macro_rules! markers {
    ($($(#[$doc:meta])* $name:ident: $setting:ident::$flag:ident = $value:expr;)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy)]
        pub struct $name;

        impl $setting for $name {
            const $flag: bool = $value;
        }
    )*};
}

markers! {
    /// The least significant byte first.
    LittleEndian: Endian::IS_BIG = false;
    /// The most significant byte first.
    BigEndian: Endian::IS_BIG = true;
    /// The machine's byte order.
    NativeEndian: Endian::IS_BIG = cfg!(target_endian = "big");
    /// Integers at full width.
    FixintEncoding: IntEncoding::IS_VARINT = false;
    /// Integers as varints.
    VarintEncoding: IntEncoding::IS_VARINT = true;
    /// Bytes after the value are ignored.
    AllowTrailing: Trailing::IS_REJECTED = false;
    /// Bytes after the value are an error.
    RejectTrailing: Trailing::IS_REJECTED = true;
}

/// The options `O` with the limit `L`.
#[derive(Clone, Copy)]
pub struct WithOtherLimit<O: Options, L: Limit> {
    _options: O,
    limit: L,
}

impl<O: Options, L: Limit> WithOtherLimit<O, L> {
    #[inline]
    pub(super) fn new(_options: O, limit: L) -> Self {
        Self { _options, limit }
    }
}

macro_rules! with_other_marker {
    ($($(#[$doc:meta])* $name:ident<$setting:ident>)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy)]
        pub struct $name<O: Options, M: $setting> {
            options: O,
            marker: PhantomData<M>,
        }

        impl<O: Options, M: $setting> $name<O, M> {
            #[inline]
            pub(super) fn new(options: O) -> Self {
                Self { options, marker: PhantomData }
            }
        }
    )*};
}

with_other_marker! {
    /// The options `O` with the byte order `M`.
    WithOtherEndian<Endian>
    /// The options `O` with the integer encoding `M`.
    WithOtherIntEncoding<IntEncoding>
    /// The options `O` with the rule `M` for trailing bytes.
    WithOtherTrailing<Trailing>
}

/// One row for each wrapper: where its varint, byte order, trailing and limit settings come from.
macro_rules! settings {
    ($([$($params:tt)*] $type:ty: $varint:expr, $big:expr, $reject:expr, |$this:ident| $limit:expr;)*) => {$(
        impl<O: Options, $($params)*> Settings for $type {
            const VARINT: bool = $varint;
            const BIG_ENDIAN: bool = $big;
            const REJECT_TRAILING: bool = $reject;

            #[inline(always)]
            fn allowance(&mut self) -> Option<&mut u64> {
                let $this = self;
                $limit.allowance()
            }
        }
    )*};
}

settings! {
    [] &mut O:
        O::VARINT, O::BIG_ENDIAN, O::REJECT_TRAILING, |this| (**this);
    [L: Limit] WithOtherLimit<O, L>:
        O::VARINT, O::BIG_ENDIAN, O::REJECT_TRAILING, |this| this.limit;
    [M: Endian] WithOtherEndian<O, M>:
        O::VARINT, M::IS_BIG, O::REJECT_TRAILING, |this| this.options;
    [M: IntEncoding] WithOtherIntEncoding<O, M>:
        M::IS_VARINT, O::BIG_ENDIAN, O::REJECT_TRAILING, |this| this.options;
    [M: Trailing] WithOtherTrailing<O, M>:
        O::VARINT, O::BIG_ENDIAN, M::IS_REJECTED, |this| this.options;
}
