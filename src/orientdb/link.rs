//! Links to records, and collections of them.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::layout::{RecordInput, put_varint};
use super::names;
use crate::error::{Error, ErrorKind, Result};
use crate::types::BigInt;
use crate::types::bridge::{self, Numbers, Part, Tupled, marked_wrapper};

/// A record id, printed and parsed as `#12:34`.
///
/// ```
/// use polywire::orientdb::Link;
///
/// assert_eq!("#12:34".parse::<Link>()?, Link::new(12, 34));
/// # Ok::<(), polywire::Error>(())
/// ```
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Link {
    /// The cluster's id. OrientDB takes -2 and above; negative ids are temporary.
    pub cluster: i16,
    /// The position in the cluster.
    pub position: i64,
}

impl Link {
    /// Stands for null in link lists, sets and maps.
    pub(super) const NULL: Self = Self::new(-2, -1);

    /// The link to this position in this cluster.
    pub const fn new(cluster: i16, position: i64) -> Self {
        Self { cluster, position }
    }

    #[inline]
    fn checked(cluster: i64, position: i64) -> Result<Self> {
        match i16::try_from(cluster) {
            Ok(cluster @ -2..) => Ok(Self { cluster, position }),
            _ => {
                let message = format!("cluster {cluster} is not between -2 and 32767");
                Err(Error::new(ErrorKind::OutOfRange, message))
            }
        }
    }

    /// Writes two varints, or the `fixed` widths that V0's bags have.
    #[inline]
    pub(super) fn put(self, out: &mut Vec<u8>, fixed: bool) -> Result<()> {
        Self::checked(self.cluster.into(), self.position)?;
        if fixed {
            out.extend(self.cluster.to_be_bytes());
            out.extend(self.position.to_be_bytes());
        } else {
            put_varint(out, self.cluster);
            put_varint(out, self.position);
        }
        Ok(())
    }

    #[inline]
    pub(super) fn take<'de>(input: &mut impl RecordInput<'de>, fixed: bool) -> Result<Self> {
        let start = input.offset();
        let (cluster, position) = match fixed {
            true => (
                i16::from_be_bytes(input.take_array()?).into(),
                input.fixed_i64()?,
            ),
            false => (input.varint()?, input.varint()?),
        };
        Self::checked(cluster, position).map_err(|error| error.at(start))
    }
}

impl fmt::Display for Link {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "#{}:{}", self.cluster, self.position)
    }
}

impl fmt::Debug for Link {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Link({self})")
    }
}

impl FromStr for Link {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let numbers = || {
            let (cluster, position) = text.strip_prefix('#')?.split_once(':')?;
            Some((cluster.parse().ok()?, position.parse().ok()?))
        };
        let (cluster, position) =
            numbers().ok_or_else(|| bridge::unparsable(text, "a link like #12:34"))?;
        Self::checked(cluster, position)
    }
}

impl Tupled for Link {
    const NAME: &'static str = names::LINK;
    const PARTS: &'static [Part] = &[Part::I32, Part::I64];

    #[inline]
    fn numbers(&self) -> Numbers {
        bridge::padded([self.cluster.into(), self.position])
    }

    #[inline]
    fn from_parts([cluster, position, ..]: Numbers, _: Option<BigInt>) -> Result<Self> {
        Self::checked(cluster, position)
    }
}

impl Serialize for Link {
    #[inline]
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Self::checked(self.cluster.into(), self.position).map_err(serde::ser::Error::custom)?;
        bridge::serialize_tupled(self, serializer)
    }
}

impl<'de> Deserialize<'de> for Link {
    #[inline]
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        bridge::deserialize_tupled(deserializer)
    }
}

marked_wrapper! {
    /// A sequence of `Link`, `Option<Link>` or their text, stored as a LINKLIST.
    LinkList, link_list, names::LINK_LIST
}

marked_wrapper! {
    /// A collection of `Link`, `Option<Link>` or their text, stored as a LINKSET.
    LinkSet, link_set, names::LINK_SET
}

marked_wrapper! {
    /// A map to `Link`, `Option<Link>` or their text, stored as a LINKMAP.
    LinkMap, link_map, names::LINK_MAP
}
