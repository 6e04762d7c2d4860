//! The types that a value can have on the wire.

use std::fmt;

use crate::wire::number::{Number, NumberKind};

macro_rules! kinds {
    ($($kind:ident = $number:literal, $name:literal;)*) => {
        /// A wire type. The numbers are the type ids of Fory 1.x, whose set is the larger one.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[repr(u8)]
        pub enum Kind {
            $($kind = $number,)*
        }

        impl Kind {
            #[inline]
            pub const fn from_number(number: u8) -> Option<Self> {
                match number {
                    $($number => Some(Self::$kind),)*
                    _ => None,
                }
            }
        }

        impl fmt::Display for Kind {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str(match self {
                    $(Self::$kind => $name,)*
                })
            }
        }
    };
}

kinds! {
    Any = 0, "any value";
    Bool = 1, "a bool";
    I8 = 2, "an int8";
    I16 = 3, "an int16";
    I32 = 4, "an int32";
    VarI32 = 5, "a varint32";
    I64 = 6, "an int64";
    VarI64 = 7, "a varint64";
    TaggedI64 = 8, "a tagged int64";
    U8 = 9, "a uint8";
    U16 = 10, "a uint16";
    U32 = 11, "a uint32";
    VarU32 = 12, "a var_uint32";
    U64 = 13, "a uint64";
    VarU64 = 14, "a var_uint64";
    TaggedU64 = 15, "a tagged uint64";
    F16 = 17, "a float16";
    Bf16 = 18, "a bfloat16";
    F32 = 19, "a float32";
    F64 = 20, "a float64";
    String = 21, "a string";
    List = 22, "a list";
    Set = 23, "a set";
    Map = 24, "a map";
    Enum = 25, "an enum";
    Struct = 27, "a struct";
    Ext = 31, "an ext type";
    Union = 33, "a union";
    Unit = 36, "none";
    Duration = 37, "a duration";
    Timestamp = 38, "a timestamp";
    Date = 39, "a date";
    Decimal = 40, "a decimal";
    Binary = 41, "binary data";
    BoolArray = 43, "a bool array";
    I8Array = 44, "an int8 array";
    I16Array = 45, "an int16 array";
    I32Array = 46, "an int32 array";
    I64Array = 47, "an int64 array";
    U8Array = 48, "a uint8 array";
    U16Array = 49, "a uint16 array";
    U32Array = 50, "a uint32 array";
    U64Array = 51, "a uint64 array";
    F16Array = 53, "a float16 array";
    Bf16Array = 54, "a bfloat16 array";
    F32Array = 55, "a float32 array";
    F64Array = 56, "a float64 array";
    // No type has this id: it is what a null flag says.
    Null = 255, "null";
}

/// Each packed array, and the kind of its elements.
const ARRAYS: [(Kind, Kind); 13] = [
    (Kind::BoolArray, Kind::Bool),
    (Kind::I8Array, Kind::I8),
    (Kind::I16Array, Kind::I16),
    (Kind::I32Array, Kind::I32),
    (Kind::I64Array, Kind::I64),
    (Kind::U8Array, Kind::U8),
    (Kind::U16Array, Kind::U16),
    (Kind::U32Array, Kind::U32),
    (Kind::U64Array, Kind::U64),
    (Kind::F16Array, Kind::F16),
    (Kind::Bf16Array, Kind::Bf16),
    (Kind::F32Array, Kind::F32),
    (Kind::F64Array, Kind::F64),
];

impl Kind {
    /// Whether it is a bool or a number.
    #[inline]
    pub const fn is_primitive(self) -> bool {
        Self::Bool as u8 <= self as u8 && self as u8 <= Self::F64 as u8
    }

    #[inline]
    pub const fn is_integer(self) -> bool {
        Self::I8 as u8 <= self as u8 && self as u8 <= Self::TaggedU64 as u8
    }

    /// Whether it is a primitive, a string, a decimal or a time.
    pub const fn is_scalar(self) -> bool {
        let is_time = matches!(self, Self::Duration | Self::Timestamp | Self::Date);
        self.is_primitive() || is_time || matches!(self, Self::String | Self::Decimal)
    }

    /// Whether it is a list, a set, a packed array or binary data.
    #[inline]
    pub fn is_sequence(self) -> bool {
        matches!(self, Self::List | Self::Set) || self.packed_element().is_some()
    }

    /// Whether peers can share a value of this kind. pyfory misreads a list of tracked strings.
    pub fn has_identity(self) -> bool {
        !self.is_primitive() && !matches!(self, Self::String | Self::Enum | Self::Unit)
    }

    /// The bytes that a primitive takes at full width.
    #[inline]
    pub const fn width(self) -> usize {
        match self {
            Self::I16 | Self::U16 | Self::F16 | Self::Bf16 => 2,
            Self::I32 | Self::VarI32 | Self::U32 | Self::VarU32 | Self::F32 => 4,
            Self::I64 | Self::VarI64 | Self::TaggedI64 | Self::F64 => 8,
            Self::U64 | Self::VarU64 | Self::TaggedU64 => 8,
            _ => 1,
        }
    }

    /// The same number type at full width.
    #[inline]
    pub const fn fixed(self) -> Self {
        match self {
            Self::VarI32 => Self::I32,
            Self::VarI64 | Self::TaggedI64 => Self::I64,
            Self::VarU32 => Self::U32,
            Self::VarU64 | Self::TaggedU64 => Self::U64,
            other => other,
        }
    }

    /// The packed array of this primitive.
    pub const fn array(self) -> Option<Self> {
        let mut i = 0;
        while i < ARRAYS.len() {
            if ARRAYS[i].1 as u8 == self.fixed() as u8 {
                return Some(ARRAYS[i].0);
            }
            i += 1;
        }
        None
    }

    /// The packed array of `N`.
    #[inline(always)]
    pub const fn array_of<N: Number>() -> Self {
        const { Self::of::<N>().array().expect("every number has an array") }
    }

    /// The elements of a packed array or of binary data.
    #[inline]
    pub fn packed_element(self) -> Option<Self> {
        const BY_NUMBER: [Option<Kind>; 64] = {
            let (mut table, mut i) = ([None; 64], 0);
            while i < ARRAYS.len() {
                table[ARRAYS[i].0 as usize] = Some(ARRAYS[i].1);
                i += 1;
            }
            table[Kind::Binary as usize] = Some(Kind::U8);
            table
        };
        *BY_NUMBER.get(self as usize)?
    }

    /// How an `N` is stored unless a wrapper says otherwise.
    #[inline]
    pub const fn of<N: Number>() -> Self {
        Self::of_number(N::KIND)
    }

    #[inline(always)]
    pub const fn of_number(number: NumberKind) -> Self {
        match number {
            NumberKind::I8 => Self::I8,
            NumberKind::I16 => Self::I16,
            NumberKind::I32 => Self::VarI32,
            NumberKind::I64 => Self::VarI64,
            NumberKind::U8 => Self::U8,
            NumberKind::U16 => Self::U16,
            NumberKind::U32 => Self::VarU32,
            NumberKind::U64 => Self::VarU64,
            NumberKind::F32 => Self::F32,
            NumberKind::F64 => Self::F64,
        }
    }
}
