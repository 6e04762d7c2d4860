//! The methods of serde's `Serializer` and `Deserializer`, for types that pass them on or refuse them.
//!
//! Each macro takes a list of methods without their `serialize_` or `deserialize_`, as serde's
//! `forward_to_deserialize_any` does. In a list, `numbers` stands for every integer and float,
//! `scalars` for those with `bool`, `char`, `str` and `bytes`, and `all` for every method.

/// Passes methods of `Serializer` on to another serializer.
///
/// `to [root()]: bool str` calls `self.root().serialize_bool(value)`, and `within [whole]: bool str`
/// calls `self.whole(|inner| inner.serialize_bool(value))`. In an enum, `either [A B]: bool str`
/// calls the method of what the variant holds.
macro_rules! forward_serialize {
    ($how:ident $target:tt: $($method:tt)*) => {
        $crate::adapter::serialize_methods!(($how $target) $($method)*);
    };
}

/// Makes methods of `Serializer` fail with an error: `refuse_serialize!(not_a_key() => seq map)`.
macro_rules! refuse_serialize {
    ($error:expr => $($method:tt)*) => {
        $crate::adapter::serialize_methods!((refuse [$error]) $($method)*);
    };
}

/// Passes methods of `Deserializer<'de>` on, as [`forward_serialize`] does.
macro_rules! forward_deserialize {
    ($how:ident $target:tt: $($method:tt)*) => {
        $crate::adapter::deserialize_methods!(($how $target) $($method)*);
    };
}

macro_rules! serialize_methods {
    ($how:tt) => {};
    ($how:tt all) => {
        $crate::adapter::serialize_methods!(
            $how scalars none some unit unit_struct unit_variant newtype_struct newtype_variant
            seq tuple tuple_struct tuple_variant map struct struct_variant
        );
    };
    ($how:tt scalars) => {
        $crate::adapter::serialize_methods!($how numbers bool char str bytes);
    };
    ($how:tt numbers) => {
        $crate::adapter::serialize_methods!($how i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64);
    };
    ($how:tt $method:tt) => {
        $crate::adapter::serialize_signature!($method $how);
    };
    ($how:tt $($method:tt)*) => {
        $($crate::adapter::serialize_methods!($how $method);)*
    };
}

macro_rules! deserialize_methods {
    ($how:tt) => {};
    ($how:tt all) => {
        $crate::adapter::deserialize_methods!(
            $how any scalars string byte_buf option unit unit_struct newtype_struct
            seq tuple tuple_struct map struct enum identifier ignored_any
        );
    };
    ($how:tt scalars) => {
        $crate::adapter::deserialize_methods!($how numbers bool char str bytes);
    };
    ($how:tt numbers) => {
        $crate::adapter::deserialize_methods!($how i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64);
    };
    ($how:tt $method:tt) => {
        $crate::adapter::deserialize_signature!($method $how);
    };
    ($how:tt $($method:tt)*) => {
        $($crate::adapter::deserialize_methods!($how $method);)*
    };
}

/// Turns a table of signatures into a macro that writes the method of one row.
macro_rules! signatures {
    ($dollar:tt $table:ident: $($row:tt $signature:tt)*) => {
        macro_rules! $table {
            $(($row $dollar how:tt) => { $crate::adapter::method!($dollar how $signature); };)*
        }
    };
}

signatures! { $ serialize_signature:
    bool { serialize_bool(value: bool) -> Ok }
    i8 { serialize_i8(value: i8) -> Ok }
    i16 { serialize_i16(value: i16) -> Ok }
    i32 { serialize_i32(value: i32) -> Ok }
    i64 { serialize_i64(value: i64) -> Ok }
    i128 { serialize_i128(value: i128) -> Ok }
    u8 { serialize_u8(value: u8) -> Ok }
    u16 { serialize_u16(value: u16) -> Ok }
    u32 { serialize_u32(value: u32) -> Ok }
    u64 { serialize_u64(value: u64) -> Ok }
    u128 { serialize_u128(value: u128) -> Ok }
    f32 { serialize_f32(value: f32) -> Ok }
    f64 { serialize_f64(value: f64) -> Ok }
    char { serialize_char(value: char) -> Ok }
    str { serialize_str(value: &str) -> Ok }
    bytes { serialize_bytes(value: &[u8]) -> Ok }
    none { serialize_none() -> Ok }
    some { serialize_some<Content>(value: &Content) -> Ok }
    unit { serialize_unit() -> Ok }
    unit_struct { serialize_unit_struct(name: &'static str) -> Ok }
    unit_variant { serialize_unit_variant(name: &'static str, index: u32, variant: &'static str) -> Ok }
    newtype_struct { serialize_newtype_struct<Content>(name: &'static str, value: &Content) -> Ok }
    newtype_variant {
        serialize_newtype_variant<Content>(name: &'static str, index: u32, variant: &'static str, value: &Content) -> Ok
    }
    seq { serialize_seq(len: Option<usize>) -> SerializeSeq }
    tuple { serialize_tuple(len: usize) -> SerializeTuple }
    tuple_struct { serialize_tuple_struct(name: &'static str, len: usize) -> SerializeTupleStruct }
    tuple_variant {
        serialize_tuple_variant(name: &'static str, index: u32, variant: &'static str, len: usize) -> SerializeTupleVariant
    }
    map { serialize_map(len: Option<usize>) -> SerializeMap }
    struct { serialize_struct(name: &'static str, len: usize) -> SerializeStruct }
    struct_variant {
        serialize_struct_variant(name: &'static str, index: u32, variant: &'static str, len: usize) -> SerializeStructVariant
    }
}

signatures! { $ deserialize_signature:
    any { deserialize_any() }
    bool { deserialize_bool() }
    i8 { deserialize_i8() }
    i16 { deserialize_i16() }
    i32 { deserialize_i32() }
    i64 { deserialize_i64() }
    i128 { deserialize_i128() }
    u8 { deserialize_u8() }
    u16 { deserialize_u16() }
    u32 { deserialize_u32() }
    u64 { deserialize_u64() }
    u128 { deserialize_u128() }
    f32 { deserialize_f32() }
    f64 { deserialize_f64() }
    char { deserialize_char() }
    str { deserialize_str() }
    string { deserialize_string() }
    bytes { deserialize_bytes() }
    byte_buf { deserialize_byte_buf() }
    option { deserialize_option() }
    unit { deserialize_unit() }
    unit_struct { deserialize_unit_struct(name: &'static str) }
    newtype_struct { deserialize_newtype_struct(name: &'static str) }
    seq { deserialize_seq() }
    tuple { deserialize_tuple(len: usize) }
    tuple_struct { deserialize_tuple_struct(name: &'static str, len: usize) }
    map { deserialize_map() }
    struct { deserialize_struct(name: &'static str, fields: &'static [&'static str]) }
    enum { deserialize_enum(name: &'static str, variants: &'static [&'static str]) }
    identifier { deserialize_identifier() }
    ignored_any { deserialize_ignored_any() }
}

macro_rules! method {
    ($how:tt { $method:ident $(<$content:ident>)? ($($argument:ident: $type:ty),*) -> $output:ident }) => {
        #[inline]
        fn $method $(<$content: ::serde::Serialize + ?Sized>)? (
            self,
            $($argument: $type),*
        ) -> ::core::result::Result<Self::$output, Self::Error> {
            $crate::adapter::body!($how self $method($($argument),*))
        }
    };
    ($how:tt { $method:ident($($argument:ident: $type:ty),*) }) => {
        #[inline]
        fn $method<V: ::serde::de::Visitor<'de>>(
            self,
            $($argument: $type,)*
            visitor: V,
        ) -> ::core::result::Result<V::Value, Self::Error> {
            $crate::adapter::body!($how self $method($($argument,)* visitor))
        }
    };
}

macro_rules! body {
    ((to [$($target:tt)*]) $this:ident $method:ident $arguments:tt) => {
        $this.$($target)*.$method $arguments
    };
    ((within [$($target:tt)*]) $this:ident $method:ident $arguments:tt) => {
        $this.$($target)*(|inner| inner.$method $arguments)
    };
    ((either [$($variant:ident)*]) $this:ident $method:ident $arguments:tt) => {
        match $this {
            $(Self::$variant(inner) => inner.$method $arguments,)*
        }
    };
    ((refuse [$error:expr]) $this:ident $method:ident($($argument:ident),*)) => {{
        $(let _ = $argument;)*
        Err($error)
    }};
}

// clippy takes the two macros that `signatures!` defines for crates that need no import.
#[allow(clippy::single_component_path_imports)]
pub(crate) use {deserialize_signature, serialize_signature};

pub(crate) use {body, deserialize_methods, forward_deserialize, method};
pub(crate) use {forward_serialize, refuse_serialize, serialize_methods};
