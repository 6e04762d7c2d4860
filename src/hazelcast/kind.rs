//! The kinds of field, and how each dialect numbers and sizes them.

use core::fmt;

use serde::{Deserialize, Serialize};

/// Which of the two Compact formats is meant.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Dialect {
    /// What Hazelcast has written since 5.2: type id -55, or -56 with embedded schemas.
    #[default]
    Shipped,
    /// The design draft of 2020, with type id -60. No release of Hazelcast reads or writes it.
    Draft,
}

/// Each row is a kind, its name, its array kind, and its ids in the shipped format and the draft.
/// In both, the array kind has the next id.
macro_rules! field_kinds {
    ($($kind:ident $name:literal, $array:ident $array_name:literal, $shipped:expr, $draft:expr;)*) => {
        /// The kind of a field in a [`Schema`](super::Schema). It prints and serializes as Java's
        /// `FieldKind` does.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
        #[non_exhaustive]
        pub enum FieldKind {
            $(
                #[doc = concat!("`", $name, "`.")]
                #[serde(rename = $name)]
                $kind,
                #[doc = concat!("`", $array_name, "`.")]
                #[serde(rename = $array_name)]
                $array,
            )*
        }

        impl FieldKind {
            const ALL: &[Self] = &[$(Self::$kind, Self::$array,)*];

            const fn name(self) -> &'static str {
                match self {
                    $(Self::$kind => $name, Self::$array => $array_name,)*
                }
            }

            /// The kind's number in `dialect`, unless the dialect lacks it.
            pub fn id(self, dialect: Dialect) -> Option<i32> {
                let (shipped, draft): (Option<i32>, Option<i32>) = match self {
                    $(Self::$kind | Self::$array => ($shipped, $draft),)*
                };
                let id = match dialect {
                    Dialect::Shipped => shipped,
                    Dialect::Draft => draft,
                };
                Some(id? + i32::from(self.item().is_some()))
            }

            /// The kind of the items, if this is an array.
            #[inline]
            pub const fn item(self) -> Option<Self> {
                match self {
                    $(Self::$array => Some(Self::$kind),)*
                    _ => None,
                }
            }

            /// The array of this kind. There are no arrays of arrays.
            pub(super) const fn array(self) -> Option<Self> {
                match self {
                    $(Self::$kind => Some(Self::$array),)*
                    _ => None,
                }
            }
        }
    };
}

field_kinds! {
    Boolean "BOOLEAN", ArrayOfBoolean "ARRAY_OF_BOOLEAN", Some(1), Some(0);
    Int8 "INT8", ArrayOfInt8 "ARRAY_OF_INT8", Some(3), Some(2);
    Int16 "INT16", ArrayOfInt16 "ARRAY_OF_INT16", Some(7), Some(4);
    Int32 "INT32", ArrayOfInt32 "ARRAY_OF_INT32", Some(9), Some(6);
    Int64 "INT64", ArrayOfInt64 "ARRAY_OF_INT64", Some(11), Some(8);
    Float32 "FLOAT32", ArrayOfFloat32 "ARRAY_OF_FLOAT32", Some(13), Some(10);
    Float64 "FLOAT64", ArrayOfFloat64 "ARRAY_OF_FLOAT64", Some(15), Some(12);
    String "STRING", ArrayOfString "ARRAY_OF_STRING", Some(17), Some(14);
    Decimal "DECIMAL", ArrayOfDecimal "ARRAY_OF_DECIMAL", Some(19), Some(20);
    Time "TIME", ArrayOfTime "ARRAY_OF_TIME", Some(21), Some(24);
    Date "DATE", ArrayOfDate "ARRAY_OF_DATE", Some(23), Some(22);
    Timestamp "TIMESTAMP", ArrayOfTimestamp "ARRAY_OF_TIMESTAMP", Some(25), Some(26);
    TimestampWithTimezone "TIMESTAMP_WITH_TIMEZONE",
        ArrayOfTimestampWithTimezone "ARRAY_OF_TIMESTAMP_WITH_TIMEZONE", Some(27), Some(28);
    Compact "COMPACT", ArrayOfCompact "ARRAY_OF_COMPACT", Some(29), Some(30);
    NullableBoolean "NULLABLE_BOOLEAN",
        ArrayOfNullableBoolean "ARRAY_OF_NULLABLE_BOOLEAN", Some(33), None;
    NullableInt8 "NULLABLE_INT8", ArrayOfNullableInt8 "ARRAY_OF_NULLABLE_INT8", Some(35), None;
    NullableInt16 "NULLABLE_INT16", ArrayOfNullableInt16 "ARRAY_OF_NULLABLE_INT16", Some(37), None;
    NullableInt32 "NULLABLE_INT32", ArrayOfNullableInt32 "ARRAY_OF_NULLABLE_INT32", Some(39), None;
    NullableInt64 "NULLABLE_INT64", ArrayOfNullableInt64 "ARRAY_OF_NULLABLE_INT64", Some(41), None;
    NullableFloat32 "NULLABLE_FLOAT32",
        ArrayOfNullableFloat32 "ARRAY_OF_NULLABLE_FLOAT32", Some(43), None;
    NullableFloat64 "NULLABLE_FLOAT64",
        ArrayOfNullableFloat64 "ARRAY_OF_NULLABLE_FLOAT64", Some(45), None;
    Utf16 "UTF16", ArrayOfUtf16 "ARRAY_OF_UTF16", None, Some(16);
    BigInteger "BIG_INTEGER", ArrayOfBigInteger "ARRAY_OF_BIG_INTEGER", None, Some(18);
}

impl FieldKind {
    /// The kind that has this number in `dialect`.
    pub fn from_id(id: i32, dialect: Dialect) -> Option<Self> {
        (Self::ALL.iter().copied()).find(|kind| kind.id(dialect) == Some(id))
    }

    /// The nullable twin of a primitive; any other kind as it is.
    #[inline]
    pub(super) const fn nullable(self) -> Self {
        match self {
            Self::Boolean => Self::NullableBoolean,
            Self::Int8 => Self::NullableInt8,
            Self::Int16 => Self::NullableInt16,
            Self::Int32 => Self::NullableInt32,
            Self::Int64 => Self::NullableInt64,
            Self::Float32 => Self::NullableFloat32,
            Self::Float64 => Self::NullableFloat64,
            other => other,
        }
    }

    /// The primitive of a nullable twin; any other kind as it is.
    #[inline]
    pub(super) const fn plain(self) -> Self {
        match self {
            Self::NullableBoolean => Self::Boolean,
            Self::NullableInt8 => Self::Int8,
            Self::NullableInt16 => Self::Int16,
            Self::NullableInt32 => Self::Int32,
            Self::NullableInt64 => Self::Int64,
            Self::NullableFloat32 => Self::Float32,
            Self::NullableFloat64 => Self::Float64,
            other => other,
        }
    }

    pub(super) const fn is_number(self) -> bool {
        use FieldKind::{BigInteger, Decimal, Float32, Float64, Int8, Int16, Int32, Int64};
        matches!(
            self,
            Int8 | Int16 | Int32 | Int64 | Float32 | Float64 | Decimal | BigInteger
        )
    }

    pub(super) const fn is_temporal(self) -> bool {
        use FieldKind::{Date, Time, Timestamp, TimestampWithTimezone};
        matches!(self, Date | Time | Timestamp | TimestampWithTimezone)
    }

    /// Whether serde has no type for the kind, so that other crates write its values as text.
    pub(super) const fn has_text(self) -> bool {
        self.is_temporal() || matches!(self, Self::Decimal | Self::BigInteger)
    }

    /// The bytes that a value takes, if the kind is a fixed one. Booleans are packed, and count 0.
    #[inline]
    pub(super) const fn fixed_size(self, dialect: Dialect) -> Option<usize> {
        Some(match (self, dialect) {
            (Self::Boolean, _) => 0,
            (Self::Int8, _) => 1,
            (Self::Int16, _) => 2,
            (Self::Int32 | Self::Float32, _) | (Self::Date, Dialect::Draft) => 4,
            (Self::Int64 | Self::Float64, _) => 8,
            (Self::Time, Dialect::Draft) => 7,
            (Self::Timestamp, Dialect::Draft) => 11,
            (Self::TimestampWithTimezone, Dialect::Draft) => 15,
            _ => return None,
        })
    }
}

impl fmt::Display for FieldKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}
