//! For `#[serde(with)]`: stores `rust_decimal::Decimal` as a [`Decimal`].
//!
//! Reading never rounds. It changes the scale only where rust_decimal cannot hold it: `1E+3`
//! becomes `1000`, and zeros at the end of too long a fraction are dropped.

use crate::types::Decimal;

fn load(decimal: &Decimal) -> Option<rust_decimal::Decimal> {
    let (mut unscaled, mut scale) = match u32::try_from(decimal.scale()) {
        Ok(scale) => (decimal.unscaled().to_i128()?, scale),
        Err(_) => (decimal.to_i128()?, 0),
    };
    if unscaled == 0 {
        scale = scale.min(28);
    }
    loop {
        match rust_decimal::Decimal::try_from_i128_with_scale(unscaled, scale) {
            Err(_) if scale > 0 && unscaled % 10 == 0 => {
                (unscaled, scale) = (unscaled / 10, scale - 1)
            }
            loaded => return loaded.ok(),
        }
    }
}

with_module! {
    rust_decimal::Decimal as Decimal {
        |decimal| Ok(Decimal::new(decimal.mantissa(), decimal.scale() as i32)),
        load,
    }
}
