//! Decimal numbers of any size.

use super::BigInt;

/// `unscaled` × 10<sup>-`scale`</sup>, as Java's `BigDecimal`. It does no arithmetic.
///
/// The scale is kept, so `1.50` is not equal to `1.5`. The text is Java's too: plain, but with an
/// exponent (`1.2E+5`) if the scale is negative or over five zeros would follow the point.
/// A value whose [`BigInt`] prints in hexadecimal prints like `0x1f…*10^-2`.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Decimal {
    unscaled: BigInt,
    scale: i32,
}

impl Decimal {
    /// The number with these digits, `scale` of them after the point.
    #[inline]
    pub fn new(unscaled: impl Into<BigInt>, scale: i32) -> Self {
        Self {
            unscaled: unscaled.into(),
            scale,
        }
    }

    /// The digits without the point.
    #[inline]
    pub const fn unscaled(&self) -> &BigInt {
        &self.unscaled
    }

    /// The count of digits after the point; if negative, of zeros to add before it.
    #[inline]
    pub const fn scale(&self) -> i32 {
        self.scale
    }

    /// The unscaled value and the scale.
    #[inline]
    pub fn into_parts(self) -> (BigInt, i32) {
        (self.unscaled, self.scale)
    }

    /// The value, if it is whole and it and its unscaled value fit an `i128`.
    pub fn to_i128(&self) -> Option<i128> {
        let unscaled = self.unscaled.to_i128()?;
        if unscaled == 0 {
            return Some(0);
        }
        let factor = 10i128.checked_pow(self.scale.unsigned_abs())?;
        match self.scale {
            ..=0 => unscaled.checked_mul(factor),
            _ => (unscaled % factor == 0).then(|| unscaled / factor),
        }
    }
}

impl From<BigInt> for Decimal {
    #[inline]
    fn from(whole: BigInt) -> Self {
        Self::new(whole, 0)
    }
}
