//! The public API that Fory and Fury both have, written once.

/// Gives a format module its `Config`, `Serializer`, `Deserializer` and entry points.
///
/// `$dialect` needs a constant `DEFAULT`, and the fields `max_type_fields` and `max_type_bytes`.
/// The module adds its own settings to `Config`, through `self.set(..)`.
macro_rules! format_api {
    ($dialect:ty) => {
        use $crate::xlang::codec::{Codec, HeldPlan};
        pub use $crate::xlang::registry::Registration;

        static DEFAULT: Config = Config::new();

        $crate::entry::entry_points!(shaped, default: DEFAULT);

        /// Settings, and the types that are registered.
        ///
        /// It keeps what it works out about each type, so make one and use it for every message.
        #[derive(Clone, Debug)]
        pub struct Config {
            limits: $crate::limits::Limits,
            codec: Codec<$dialect>,
        }

        impl Config {
            /// The default settings, with no type registered.
            pub const fn new() -> Self {
                Self {
                    limits: $crate::limits::Limits::DEFAULT,
                    codec: Codec::new(<$dialect>::DEFAULT),
                }
            }

            /// Registers a struct or enum under the id that the peer, the program on the other
            /// side, gives it. Each instance of a generic type is a type of its own.
            ///
            /// # Errors
            /// As [`register_with`](Self::register_with).
            pub fn register<'de, T: ::serde::Deserialize<'de>>(self, id: u32) -> $crate::Result<Self> {
                self.register_with::<T>(Registration::id(id))
            }

            /// Registers a struct or enum, with tags or other details.
            ///
            /// # Errors
            /// If `T` cannot be traced, is neither a struct nor an enum, or is registered already;
            /// if another type has that id or name; or if `registration` names a member that `T`
            /// lacks or gives two members one number.
            pub fn register_with<'de, T: ::serde::Deserialize<'de>>(
                self,
                registration: Registration,
            ) -> $crate::Result<Self> {
                let codec = self.codec.register::<T>(registration)?;
                Ok(Self { codec, ..self })
            }

            /// Registers the struct or enum of `shape` that serde calls `name`, for programs that
            /// have no Rust type for it. It applies to every type of that name.
            ///
            /// # Errors
            /// As [`register_with`](Self::register_with), and unless `shape` has exactly one type
            /// of that name.
            pub fn register_shape(
                self,
                shape: &$crate::shape::Shape,
                name: &str,
                registration: impl Into<Registration>,
            ) -> $crate::Result<Self> {
                let codec = self.codec.register_shape(shape, name, registration.into())?;
                Ok(Self { codec, ..self })
            }

            /// Registers a struct or enum under the name that peers know it by, such as `"shop.Order"`.
            ///
            /// # Errors
            /// As [`register_with`](Self::register_with), and if the name is empty.
            pub fn register_name<'de, T: ::serde::Deserialize<'de>>(self, name: &str) -> $crate::Result<Self> {
                self.register_with::<T>(Registration::name(name))
            }

            /// Registers `T`, and every enum or struct with named fields inside it, under the name
            /// `namespace.Name`. Types that are registered already stay as they are.
            ///
            /// # Errors
            /// If `T` cannot be traced, or if two structs have one name, as the instances of a
            /// generic struct do. Register all but one of those first.
            pub fn register_all<'de, T: ::serde::Deserialize<'de>>(self, namespace: &str) -> $crate::Result<Self> {
                let codec = self.codec.register_all($crate::shape::Shape::trace_hinted::<T>, namespace)?;
                Ok(Self { codec, ..self })
            }

            /// Learns how the peer declares its classes from `peer`, a message that it wrote in
            /// compatible mode. A struct that is registered under the id or name of one of them,
            /// before or after this call, is from then on written with the peer's field names,
            /// types and nullability, and each value is converted exactly.
            ///
            /// This turns compatible mode on, and reference tracking if the peer has it on. Call it
            /// again with other messages to add more classes. The names of their fields stay in
            /// memory for good, so adopt messages that you chose, and not each one that arrives.
            ///
            /// # Errors
            /// If the message cannot be read. A struct that does not fit its class fails when it is
            /// written, with the field and both types.
            pub fn adopt(self, peer: &[u8]) -> $crate::Result<Self> {
                let codec = self.codec.adopt(&self.limits, peer)?;
                Ok(Self { codec, ..self })
            }

            /// Stores the enum `E` as the bare content of its variant, as Java stores a field of an
            /// interface or a base class, and Python one of a `Union`.
            ///
            /// Each variant holds a struct, which is known by its own id or name, or a value of
            /// some other type that no other variant has. Reading chooses the variant by that type,
            /// with or without this call.
            ///
            /// # Errors
            /// If `E` cannot be traced or is no enum, if a variant holds nothing or an `Option`, or
            /// if two hold the same type.
            pub fn polymorphic<'de, E: ::serde::Deserialize<'de>>(self) -> $crate::Result<Self> {
                let shape = self.codec.shape_of::<E>()?;
                let codec = self.codec.polymorphic(&shape, ::std::any::type_name::<E>())?;
                Ok(Self { codec, ..self })
            }

            /// Sets how many fields one type definition may have. The default is 512.
            #[must_use]
            pub fn max_type_fields(self, fields: usize) -> Self {
                self.set(|dialect| dialect.max_type_fields = fields)
            }

            /// Sets how many bytes one type definition or name may have. The default is 4096.
            #[must_use]
            pub fn max_type_bytes(self, bytes: usize) -> Self {
                self.set(|dialect| dialect.max_type_bytes = bytes)
            }

            fn set(self, change: impl FnOnce(&mut $dialect)) -> Self {
                let codec = self.codec.set(change);
                Self { codec, ..self }
            }

            #[inline]
            fn encode<'de, T: ::serde::Serialize + ::serde::Deserialize<'de>>(
                &self,
                value: &T,
                out: &mut Vec<u8>,
            ) -> $crate::Result<()> {
                self.codec.encode(&self.limits, value, out)
            }

            #[inline]
            fn decode<'de, T: ::serde::Deserialize<'de>>(
                &self,
                bytes: &'de [u8],
            ) -> $crate::Result<(T, usize)> {
                self.codec.decode(&self.limits, $crate::wire::SliceInput::new(bytes), &[])
            }

            fn decode_from<T: ::serde::de::DeserializeOwned>(
                &self,
                input: $crate::wire::ReaderInput<impl ::std::io::Read>,
            ) -> $crate::Result<T> {
                let input = $crate::wire::reader::RecordingInput::new(input);
                Ok(self.codec.decode(&self.limits, input, &[])?.0)
            }
        }

        /// Writes one whole message for each value that it is given.
        pub struct Serializer<'a>($crate::xlang::ser::Message<'a>, HeldPlan<'a, $dialect>);

        impl<'a> Serializer<'a> {
            /// A serializer that appends to `out`, and takes each value's type from the value
            /// itself. A struct or enum is written as the registered type with its serde name.
            pub fn new(out: &'a mut Vec<u8>, config: &'a Config) -> Self {
                let plan = HeldPlan::Shapeless(&config.codec);
                Self($crate::xlang::ser::Message::new(out, &config.limits), plan)
            }

            /// A serializer that appends values of this shape to `out`.
            ///
            /// # Errors
            /// If the shape is too large, or one of its names fits several registered types.
            pub fn with_shape(
                out: &'a mut Vec<u8>,
                config: &'a Config,
                shape: &$crate::shape::Shape,
            ) -> $crate::Result<Self> {
                let plan = config.codec.supplied(shape)?;
                Ok(Self($crate::xlang::ser::Message::new(out, &config.limits), plan))
            }
        }

        impl Serializer<'_> {
            fn whole(
                &mut self,
                write: impl FnOnce($crate::xlang::ser::Value) -> $crate::Result<()>,
            ) -> $crate::Result<()> {
                self.0.whole(self.1.get()?, write)
            }

            fn in_parts<'w, C>(
                &'w mut self,
                begin: impl FnOnce($crate::xlang::ser::Value<'w>) -> $crate::Result<C>,
            ) -> $crate::Result<$crate::xlang::ser::Root<'w, C>> {
                self.0.in_parts(self.1.get()?, begin)
            }
        }

        impl<'w> ::serde::Serializer for &'w mut Serializer<'_> {
            type Ok = ();
            type Error = $crate::Error;

            $crate::xlang::api::root_types! {
                'w: SerializeSeq SerializeMap SerializeTuple SerializeStruct SerializeTupleStruct
                SerializeTupleVariant SerializeStructVariant
            }

            $crate::adapter::forward_serialize! {
                within [whole]: scalars none some unit unit_struct unit_variant newtype_struct
                newtype_variant
            }

            $crate::adapter::forward_serialize! {
                within [in_parts]: seq map tuple struct tuple_struct tuple_variant struct_variant
            }

            fn is_human_readable(&self) -> bool {
                false
            }
        }

        /// Reads one whole message for each value that it is asked for.
        pub struct Deserializer<'a, 'de>($crate::xlang::de::Message<'a, 'de>, HeldPlan<'a, $dialect>);

        impl<'a, 'de> Deserializer<'a, 'de> {
            /// A deserializer that knows no shape. It reads what the message describes, and the
            /// types that are registered.
            pub fn from_slice(bytes: &'de [u8], config: &'a Config) -> Self {
                let plan = HeldPlan::Shapeless(&config.codec);
                Self($crate::xlang::de::Message::new(bytes, config.limits), plan)
            }

            /// A deserializer for values of this shape.
            ///
            /// # Errors
            /// If the shape is too large, or one of its names fits several registered types.
            pub fn with_shape(
                bytes: &'de [u8],
                config: &'a Config,
                shape: &$crate::shape::Shape,
            ) -> $crate::Result<Self> {
                let plan = config.codec.supplied(shape)?;
                Ok(Self($crate::xlang::de::Message::new(bytes, config.limits), plan))
            }

            /// Checks that the input is used up.
            ///
            /// # Errors
            /// If bytes are left.
            pub fn end(&self) -> $crate::Result<()> {
                self.0.end()
            }

            fn read<T>(
                &mut self,
                read: impl FnOnce(
                    $crate::xlang::de::ValueReader<'_, '_, 'de, $crate::wire::SliceInput<'de>, $dialect>,
                ) -> $crate::Result<T>,
            ) -> $crate::Result<T> {
                self.0.read(self.1.get()?, read)
            }
        }

        impl<'de> ::serde::Deserializer<'de> for &mut Deserializer<'_, 'de> {
            type Error = $crate::Error;

            $crate::adapter::forward_deserialize!(within [read]: all);

            fn is_human_readable(&self) -> bool {
                false
            }
        }

        impl ::std::fmt::Debug for Serializer<'_> {
            fn fmt(&self, f: &mut ::std::fmt::Formatter<'_>) -> ::std::fmt::Result {
                f.debug_struct("Serializer").finish_non_exhaustive()
            }
        }

        impl ::std::fmt::Debug for Deserializer<'_, '_> {
            fn fmt(&self, f: &mut ::std::fmt::Formatter<'_>) -> ::std::fmt::Result {
                f.debug_struct("Deserializer").finish_non_exhaustive()
            }
        }
    };
}

macro_rules! root_types {
    ($w:lifetime: $($parts:ident)*) => {$(
        type $parts = $crate::xlang::ser::Root<
            $w,
            <$crate::xlang::ser::Value<$w> as ::serde::Serializer>::$parts,
        >;
    )*};
}

pub(crate) use {format_api, root_types};
