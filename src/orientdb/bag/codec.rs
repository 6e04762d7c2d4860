//! The bytes of a bag. V0 has numbers of fixed width where the others have varints.

use serde::Deserialize;
use serde::de::SeqAccess;
use serde::de::value::SeqAccessDeserializer;

use super::{BLANK_UUID, BagChange, BagTree, Content, LinkBag};
use crate::error::{Error, Result};
use crate::orientdb::layout::{RecordInput, Version, put_fixed_len, put_len, put_varint};
use crate::orientdb::link::Link;
use crate::orientdb::names;
use crate::orientdb::opaque::Opaque;

const EMBEDDED: u8 = 1;
const HAS_UUID: u8 = 2;
const V37_TREE: u8 = 2;

const NO_BAGS: &str = "a projection cannot hold a LINKBAG; a LINKLIST holds the same links";

pub fn has_fixed_links(version: Version) -> bool {
    version == Version::V0
}

fn usual_size(version: Version) -> i32 {
    if version == Version::V1 { 0 } else { -1 }
}

fn take_count<'de>(input: &mut impl RecordInput<'de>, fixed: bool) -> Result<usize> {
    if fixed {
        input.fixed_len()
    } else {
        input.len()
    }
}

fn take_i32<'de>(input: &mut impl RecordInput<'de>, fixed: bool) -> Result<i32> {
    if fixed {
        input.fixed_i32()
    } else {
        input.varint()
    }
}

fn take_i64<'de>(input: &mut impl RecordInput<'de>, fixed: bool) -> Result<i64> {
    if fixed {
        input.fixed_i64()
    } else {
        input.varint()
    }
}

fn put_count(out: &mut Vec<u8>, count: usize, fixed: bool) -> Result<()> {
    if fixed {
        return put_fixed_len(out, count);
    }
    put_len(out, count);
    Ok(())
}

/// Writes `value` as a varint, or its last `WIDTH` bytes.
fn put_number<const WIDTH: usize>(out: &mut Vec<u8>, value: i64, fixed: bool) {
    match fixed {
        true => out.extend(&value.to_be_bytes()[8 - WIDTH..]),
        false => put_varint(out, value),
    }
}

/// What precedes a bag's links or its tree.
pub struct BagHeader {
    uuid: Option<[u8; 16]>,
    /// How many links follow, or `None` for a tree.
    pub links: Option<usize>,
}

impl BagHeader {
    pub fn take<'de>(input: &mut impl RecordInput<'de>, version: Version) -> Result<Self> {
        if version == Version::Projection {
            return Err(Error::invalid_data(input.offset(), NO_BAGS));
        }
        let (uuid, kind) = if version == Version::V37 {
            let uuid = Some(input.take_array()?).filter(|uuid| *uuid != BLANK_UUID);
            match input.take_byte()? {
                kind @ (EMBEDDED | V37_TREE) => (uuid, kind),
                kind => return Err(input.bad_byte(kind, "a kind of bag")),
            }
        } else {
            match input.take_byte()? {
                flags @ 4.. => return Err(input.bad_byte(flags, "a kind of bag")),
                flags if flags & HAS_UUID == 0 => (None, flags),
                flags if version == Version::V1 => (Some(BLANK_UUID), flags),
                flags => (Some(input.take_array()?), flags),
            }
        };
        let count = (kind & EMBEDDED != 0).then(|| take_count(input, has_fixed_links(version)));
        Ok(Self {
            uuid,
            links: count.transpose()?,
        })
    }
}

impl BagTree {
    pub(in crate::orientdb) fn take<'de>(
        input: &mut impl RecordInput<'de>,
        version: Version,
    ) -> Result<Self> {
        let fixed = has_fixed_links(version);
        let (file_id, page_index) = (take_i64(input, fixed)?, take_i64(input, fixed)?);
        let mut tree = Self::new(file_id, page_index, take_i32(input, fixed)?);
        tree.cached_size =
            Some(take_i32(input, fixed)?).filter(|size| *size != usual_size(version));
        let (start, count) = (input.offset(), take_count(input, fixed)?);
        if version == Version::V1 && count != 0 {
            return Err(Error::invalid_data(
                start,
                "a V1 bag has no pending changes",
            ));
        }
        for _ in 0..count {
            let link = Link::take(input, fixed)?;
            let change = match input.take_byte()? {
                0 => BagChange::Difference,
                1 => BagChange::Absolute,
                kind => return Err(input.bad_byte(kind, "a kind of change to a bag")),
            };
            tree.changes.push((link, change(take_i32(input, fixed)?)));
        }
        Ok(tree)
    }

    fn put(&self, out: &mut Vec<u8>, version: Version) -> Result<()> {
        if version == Version::V1 && !self.changes.is_empty() {
            return Err(Error::unsupported(
                "V1 would lose the bag's pending changes; use V0 or V37",
            ));
        }
        let fixed = has_fixed_links(version);
        put_number::<8>(out, self.file_id, fixed);
        put_number::<8>(out, self.page_index, fixed);
        put_number::<4>(out, self.page_offset.into(), fixed);
        put_number::<4>(
            out,
            self.cached_size.unwrap_or(usual_size(version)).into(),
            fixed,
        );
        put_count(out, self.changes.len(), fixed)?;
        for (link, change) in &self.changes {
            let (BagChange::Difference(amount) | BagChange::Absolute(amount)) = *change;
            link.put(out, fixed)?;
            out.push(matches!(change, BagChange::Absolute(_)).into());
            put_number::<4>(out, amount.into(), fixed);
        }
        Ok(())
    }
}

impl Opaque for LinkBag {
    const NAME: &'static str = names::BAG;
    const EXPECTING: &'static str = "a link bag like [#10:1 #11:300]";

    fn put(&self, out: &mut Vec<u8>, version: Version) -> Result<()> {
        let is_embedded = self.links().is_some();
        let flags = (u8::from(is_embedded) * EMBEDDED) | (u8::from(self.uuid.is_some()) * HAS_UUID);
        match version {
            Version::V0 => out.extend([flags].iter().chain(self.uuid.iter().flatten())),
            Version::V1 if self.uuid().is_some() => {
                return Err(Error::unsupported(
                    "V1 would lose the bag's UUID; remove it with `LinkBag::set_uuid`",
                ));
            }
            Version::V1 => out.push(flags),
            Version::Projection => return Err(Error::unsupported(NO_BAGS)),
            Version::V37 => {
                out.extend(self.uuid.unwrap_or(BLANK_UUID));
                out.push(if is_embedded { EMBEDDED } else { V37_TREE });
            }
        }
        match &self.content {
            Content::Tree(tree) => tree.put(out, version),
            Content::Embedded(links) => {
                let fixed = has_fixed_links(version);
                put_count(out, links.len(), fixed)?;
                links.iter().try_for_each(|link| link.put(out, fixed))
            }
        }
    }

    fn take<'de>(input: &mut impl RecordInput<'de>, version: Version) -> Result<Self> {
        let BagHeader { uuid, links } = BagHeader::take(input, version)?;
        let Some(count) = links else {
            return Ok(Self {
                uuid,
                ..BagTree::take(input, version)?.into()
            });
        };
        let mut links = Vec::with_capacity(input.size_hint(count).unwrap_or(0));
        for index in 0..count {
            let link = Link::take(input, has_fixed_links(version));
            links.push(link.map_err(|error| error.in_element(index).lacking(count - index - 1))?);
        }
        Ok(Self {
            uuid,
            content: Content::Embedded(links),
        })
    }

    fn from_seq<'de, A: SeqAccess<'de>>(links: A) -> Result<Self, A::Error> {
        Vec::deserialize(SeqAccessDeserializer::new(links)).map(Self::from)
    }
}
