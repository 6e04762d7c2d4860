//! Shortcut: other crates' dates and decimals write themselves as text, which would be parsed again
//! where the plan has a date or a decimal. Their `with` modules give the same bytes at once.

use serde::Serialize;

use crate::error::Result;
use crate::xlang::ser::value::Value;

/// For each row whose type is that of `value`, returns if its module has written it as the plan's
/// kind. A module fails before it writes, and the plain path then words the error.
macro_rules! try_modules {
    ($place:ident, $value:ident; $($feature:literal $module:ident: $type:ty => $kind:ident,)*) => {$(
        #[cfg(feature = $feature)]
        if let Some(value) = crate::wire::identity::referent::<$type, T>($value) {
            if $place.ty.kind == crate::xlang::kind::Kind::$kind
                && crate::types::$module::serialize(value, $place.reborrow()).is_ok()
            {
                return Ok(());
            }
        }
    )*};
}

impl Value<'_> {
    /// Does what `value.serialize(self)` does.
    #[inline(always)]
    #[allow(unused_mut, reason = "without those crates there is no row")]
    pub(in crate::xlang::ser) fn write<T: Serialize + ?Sized>(self, value: &T) -> Result<()> {
        let mut place = self;
        if const { crate::SHORTCUTS && !std::mem::needs_drop::<T>() } {
            try_modules! { place, value;
                "chrono" chrono: chrono::DateTime<chrono::Utc> => Timestamp,
                "chrono" chrono: chrono::NaiveDateTime => Timestamp,
                "chrono" chrono: chrono::NaiveDate => Date,
                "jiff" jiff: jiff::Timestamp => Timestamp,
                "jiff" jiff: jiff::civil::DateTime => Timestamp,
                "jiff" jiff: jiff::civil::Date => Date,
                "jiff" jiff: jiff::SignedDuration => Duration,
                "rust_decimal" rust_decimal: rust_decimal::Decimal => Decimal,
            }
        }
        value.serialize(place)
    }
}
