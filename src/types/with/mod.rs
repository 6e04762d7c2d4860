//! The `#[serde(with)]` modules that store another type as one of ours.

use std::marker::PhantomData;

use serde::de::{self, Deserialize, DeserializeOwned, Deserializer};
use serde::ser::{self, Serialize, Serializer};

use crate::error::Result;

/// A type that the `with` module `M` can store. The trait is sealed.
#[diagnostic::on_unimplemented(
    message = "this `with` module cannot store `{Self}`",
    note = "its documentation lists the types that it takes; `Option` and `Vec` of them work too"
)]
pub trait Storable<M>: Sized {
    fn write<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error>;

    fn read<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error>;
}

struct Via<M, T>(T, PhantomData<M>);

impl<M, T: Storable<M>> Serialize for Via<M, &T> {
    #[inline]
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0.write(serializer)
    }
}

impl<'de, M, T: Storable<M>> Deserialize<'de> for Via<M, T> {
    #[inline]
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        T::read(deserializer).map(|value| Self(value, PhantomData))
    }
}

impl<M, T: Storable<M>> Storable<M> for Option<T> {
    fn write<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        (self.as_ref().map(|value| Via(value, PhantomData::<M>))).serialize(serializer)
    }

    fn read<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Ok(Option::<Via<M, T>>::deserialize(deserializer)?.map(|via| via.0))
    }
}

impl<M, T: Storable<M>> Storable<M> for Vec<T> {
    fn write<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.iter().map(|value| Via(value, PhantomData::<M>)))
    }

    fn read<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let values = Vec::<Via<M, T>>::deserialize(deserializer)?;
        Ok(values.into_iter().map(|via| via.0).collect())
    }
}

#[inline]
fn write_converted<S: Serializer>(ours: Result<impl Serialize>, to: S) -> Result<S::Ok, S::Error> {
    ours.map_err(ser::Error::custom)?.serialize(to)
}

#[inline]
fn read_converted<'de, Ours: DeserializeOwned + std::fmt::Display, T, D: Deserializer<'de>>(
    from: D,
    convert: impl FnOnce(&Ours) -> Option<T>,
) -> Result<T, D::Error> {
    let ours = Ours::deserialize(from)?;
    convert(&ours).ok_or_else(|| {
        let theirs = std::any::type_name::<T>();
        de::Error::custom(format_args!("{ours} does not fit `{theirs}`"))
    })
}

/// Defines a module's functions, and for each of its types the conversions to and from ours.
macro_rules! with_module {
    ($($theirs:ty as $ours:ty { $store:expr, $load:expr $(,)? })*) => {
        use $crate::types::with::Storable;

        mod tag {
            pub enum Tag {}
        }

        /// Writes the field.
        ///
        /// # Errors
        /// If the value cannot be stored exactly, and those of the serializer.
        #[inline]
        pub fn serialize<T: Storable<tag::Tag>, S: serde::Serializer>(
            value: &T,
            serializer: S,
        ) -> Result<S::Ok, S::Error> {
            value.write(serializer)
        }

        /// Reads the field.
        ///
        /// # Errors
        /// If the field's type cannot hold the stored value, and those of the deserializer.
        #[inline]
        pub fn deserialize<'de, T: Storable<tag::Tag>, D: serde::Deserializer<'de>>(
            deserializer: D,
        ) -> Result<T, D::Error> {
            T::read(deserializer)
        }

        $(impl Storable<tag::Tag> for $theirs {
            #[inline]
            fn write<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                let store: fn(&Self) -> $crate::Result<$ours> = $store;
                $crate::types::with::write_converted(store(self), serializer)
            }

            #[inline]
            fn read<'de, D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                $crate::types::with::read_converted::<$ours, Self, D>(deserializer, $load)
            }
        })*
    };
}

#[cfg(feature = "chrono")]
pub mod chrono;
#[cfg(feature = "jiff")]
pub mod jiff;
#[cfg(feature = "rust_decimal")]
pub mod rust_decimal;
pub mod std_time;
#[cfg(feature = "time")]
pub mod time;
#[cfg(feature = "uuid")]
pub mod uuid;

/// For `#[serde(with)]`: stores an `f32` as an [`F16`](crate::types::F16), if that is exact.
pub mod f16 {
    use crate::types::F16;

    with_module! {
        f32 as F16 { |value| F16::try_from(*value), |half| Some(half.to_f32()) }
    }
}

/// For `#[serde(with)]`: stores an `f32` as a [`Bf16`](crate::types::Bf16), if that is exact.
pub mod bf16 {
    use crate::types::Bf16;

    with_module! {
        f32 as Bf16 { |value| Bf16::try_from(*value), |half| Some(half.to_f32()) }
    }
}
