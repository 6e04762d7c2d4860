//! One GTID, and the rules for its three parts.

use alloc::string::String;
use core::fmt::{self, Display};
use core::str::FromStr;

use crate::error::{Error, ErrorKind, Result};
use crate::uuid_text;

/// The most bytes that a tag may have.
pub(super) const LONGEST_TAG: usize = 32;

/// MySQL stores the number after an interval's last, and that has to fit in 63 bits.
const LARGEST_GNO: i64 = i64::MAX - 1;

/// The identifier of one transaction: a server's UUID, an optional tag, and a number.
///
/// Its text is `uuid:number` or `uuid:tag:number`. A tag is a letter or `_` and then letters,
/// digits or `_`, at most 32 in all, and is kept in lower case. Numbers run from 1 to 2⁶³ − 2.
///
/// ```
/// use polywire::mysql::Gtid;
///
/// let gtid: Gtid = "3E11FA47-71CA-11E1-9E33-C80AA9429562:Admin:23".parse()?;
/// assert_eq!((gtid.tag(), gtid.gno()), ("admin", 23));
/// assert_eq!(gtid.to_string(), "3e11fa47-71ca-11e1-9e33-c80aa9429562:admin:23");
/// assert!(Gtid::new(gtid.uuid(), "no spaces", 1).is_err());
/// # Ok::<(), polywire::Error>(())
/// ```
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Gtid {
    pub(super) source: Source,
    pub(super) gno: i64,
}

/// A UUID and a tag, under which transactions are numbered. It sorts as MySQL lists it.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Source {
    pub uuid: [u8; 16],
    pub tag: String,
}

impl Gtid {
    /// The GTID with these parts. An empty `tag` means none.
    ///
    /// # Errors
    /// If the tag or the number is invalid.
    pub fn new(uuid: [u8; 16], tag: &str, gno: i64) -> Result<Self> {
        let source = Source::new(uuid, tag)?;
        match gno {
            1..=LARGEST_GNO => Ok(Self { source, gno }),
            _ => Err(out_of_range(gno)),
        }
    }

    /// The server where the transaction began.
    pub fn uuid(&self) -> [u8; 16] {
        self.source.uuid
    }

    /// The tag, which is empty if there is none.
    pub fn tag(&self) -> &str {
        &self.source.tag
    }

    /// The transaction's number under its UUID and tag.
    pub fn gno(&self) -> i64 {
        self.gno
    }
}

impl Source {
    pub fn new(uuid: [u8; 16], tag: &str) -> Result<Self> {
        let is_valid = tag.len() <= LONGEST_TAG
            && !tag.starts_with(|c: char| c.is_ascii_digit())
            && tag.bytes().all(|b| b.is_ascii_alphanumeric() || b == b'_');
        if !is_valid {
            let expected =
                "a tag, which is a letter or `_` and then up to 31 letters, digits or `_`";
            return Err(not_a(expected, tag));
        }
        let tag = tag.to_ascii_lowercase();
        Ok(Self { uuid, tag })
    }
}

impl FromStr for Gtid {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let mut parts = text.split(':').map(str::trim);
        let (uuid, tag, gno) = match [(); 4].map(|()| parts.next()) {
            [Some(uuid), Some(gno), None, _] => (uuid, "", gno),
            [Some(uuid), Some(tag), Some(gno), None] if !tag.is_empty() => (uuid, tag, gno),
            _ => {
                return Err(not_a(
                    "one GTID, which is `uuid:number` or `uuid:tag:number`",
                    text,
                ));
            }
        };
        Self::new(parse_uuid(uuid)?, tag, parse_gno(gno)?)
    }
}

impl Display for Gtid {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_gtid(f, &self.source.uuid, self.tag(), self.gno)
    }
}

impl fmt::Debug for Gtid {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Gtid({self})")
    }
}

pub(super) fn write_gtid(
    f: &mut fmt::Formatter<'_>,
    uuid: &[u8; 16],
    tag: &str,
    gno: i64,
) -> fmt::Result {
    write_uuid(f, uuid)?;
    match tag {
        "" => write!(f, ":{gno}"),
        _ => write!(f, ":{tag}:{gno}"),
    }
}

pub(super) fn write_uuid(f: &mut fmt::Formatter<'_>, uuid: &[u8; 16]) -> fmt::Result {
    uuid_text::with_text(uuid, |text| f.write_str(text))
}

/// Takes 32 hexadecimal digits, in the usual five groups or in one.
pub(super) fn parse_uuid(text: &str) -> Result<[u8; 16]> {
    let is_one_group = text.len() == 32 && text.bytes().all(|byte| byte.is_ascii_hexdigit());
    let number = match is_one_group {
        true => u128::from_str_radix(text, 16).ok(),
        false => uuid_text::parse(text),
    };
    (number.map(u128::to_be_bytes)).ok_or_else(|| not_a("a UUID", text))
}

pub(super) fn parse_gno(text: &str) -> Result<i64> {
    if text.is_empty() || !text.bytes().all(|byte| byte.is_ascii_digit()) {
        return Err(not_a("a transaction number", text));
    }
    match text.parse() {
        // MySQL reads such a number as octal, which its writer can hardly have meant.
        Ok(1..) if text.starts_with('0') => Err(not_a("a number without leading zeros", text)),
        Ok(gno @ 1..=LARGEST_GNO) => Ok(gno),
        _ => Err(out_of_range(format_args!("{text:.80}"))),
    }
}

pub(super) fn not_a(expected: &str, found: &str) -> Error {
    Error::new(
        ErrorKind::InvalidData,
        format_args!("`{found:.80}` is not {expected}"),
    )
}

fn out_of_range(gno: impl Display) -> Error {
    let message = alloc::format!("the transaction number {gno} is not between 1 and {LARGEST_GNO}");
    Error::new(ErrorKind::OutOfRange, message)
}
