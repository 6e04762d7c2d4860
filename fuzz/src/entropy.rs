//! Makes values from an input's bytes, where `Arbitrary` alone would give invalid or dull ones.

use arbitrary::{Arbitrary, Error, Result, Unstructured};
use fastrand::Rng;
use polywire::orientdb::{Link, LinkList};
use polywire::types::{BigInt, Date, Decimal, Duration, Time, Timestamp};

/// Bytes for a seed. They are mostly small, which makes short strings and leaves some for the last
/// fields.
pub fn bytes(rng: &mut Rng) -> Vec<u8> {
    (0..200).map(|_| rng.u8(..) >> rng.u8(..8)).collect()
}

/// A few elements, or those repeated until they are enough for the paths that take long runs.
pub fn run<'a, T: Arbitrary<'a> + Clone>(u: &mut Unstructured<'a>) -> Result<Vec<T>> {
    let pattern: Vec<T> = u.arbitrary()?;
    let len = match u.arbitrary::<u8>()? {
        0xfe => 300,
        long @ 0xe0..0xfe => 2 * usize::from(long - 0xdf),
        _ => return Ok(pattern),
    };
    Ok(pattern.into_iter().cycle().take(len).collect())
}

/// A text that is at times long enough to widen the lengths and offsets around it.
pub fn text(u: &mut Unstructured<'_>) -> Result<String> {
    let start: String = u.arbitrary()?;
    let padding = match u.arbitrary::<[u8; 2]>()? {
        [0xf0, less] => (16 << 10) - usize::from(less),
        [0xf1, less] => (64 << 10) - usize::from(less),
        [0xe0..0xf0, len] => len.into(),
        _ => 0,
    };
    Ok(start + &"x".repeat(padding))
}

/// An integer of any length, so that narrower types hold it often.
pub fn integer<T: TryFrom<i64> + Default>(u: &mut Unstructured<'_>) -> Result<T> {
    let number = u.arbitrary::<i64>()? >> (63 - u.int_in_range(0..=63)?);
    Ok(T::try_from(number).unwrap_or_default())
}

pub fn integers(u: &mut Unstructured<'_>) -> Result<Vec<i64>> {
    (0..u.int_in_range(0..=3)?).map(|_| integer(u)).collect()
}

/// A float that narrower types hold often.
pub fn float(u: &mut Unstructured<'_>) -> Result<f64> {
    Ok(integer::<i64>(u)? as f64 / f64::from(1 << u.int_in_range(0..=3)?))
}

fn valid<T, E>(made: std::result::Result<T, E>) -> Result<T> {
    made.map_err(|_| Error::IncorrectFormat)
}

fn millis(u: &mut Unstructured<'_>) -> Result<u32> {
    Ok(u.int_in_range(0..=999)? * 1_000_000)
}

pub fn timestamp(u: &mut Unstructured<'_>) -> Result<Timestamp> {
    valid(Timestamp::new(u.arbitrary::<i32>()?.into(), millis(u)?))
}

pub fn duration(u: &mut Unstructured<'_>) -> Result<Duration> {
    valid(Duration::new(u.arbitrary()?, millis(u)?))
}

pub fn date(u: &mut Unstructured<'_>) -> Result<Date> {
    let year = u.int_in_range(1753..=9999)?;
    valid(Date::new(
        year,
        u.int_in_range(1..=12)?,
        u.int_in_range(1..=28)?,
    ))
}

pub fn time(u: &mut Unstructured<'_>) -> Result<Time> {
    valid(Time::new(u.int_in_range(0..=23)?, 0, 59, millis(u)?))
}

pub fn decimal(u: &mut Unstructured<'_>) -> Result<Decimal> {
    let unscaled = u.arbitrary::<i128>()? >> u.int_in_range(0..=127)?;
    Ok(Decimal::new(BigInt::from(unscaled), integer(u)?))
}

pub fn chrono_date(u: &mut Unstructured<'_>) -> Result<chrono::NaiveDate> {
    chrono::NaiveDate::from_num_days_from_ce_opt(integer(u)?).ok_or(Error::IncorrectFormat)
}

pub fn jiff_timestamp(u: &mut Unstructured<'_>) -> Result<jiff::Timestamp> {
    valid(jiff::Timestamp::new(
        integer::<i32>(u)?.into(),
        millis(u)? as i32,
    ))
}

pub fn rust_decimal(u: &mut Unstructured<'_>) -> Result<rust_decimal::Decimal> {
    Ok(rust_decimal::Decimal::new(
        integer(u)?,
        u.int_in_range(0..=28)?,
    ))
}

pub fn links(u: &mut Unstructured<'_>) -> Result<LinkList<Vec<Option<Link>>>> {
    let ids: Vec<Option<(u8, u32)>> = u.arbitrary()?;
    let link = |(cluster, position): (u8, u32)| Link::new(cluster.into(), position.into());
    Ok(LinkList(ids.into_iter().map(|id| id.map(link)).collect()))
}
