//! A set of GTIDs, and its text.

use alloc::collections::BTreeMap;
use alloc::string::{String, ToString};
use core::fmt::{self, Display};
use core::ops::{Range, RangeInclusive};
use core::str::FromStr;

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use super::id::{self, Gtid, Source};
use super::intervals::Intervals;
use crate::error::{Error, Result};
use crate::mysql::{markers, with};

/// A set of GTIDs, such as those that a server has executed.
///
/// It parses from MySQL's text and prints as it, on one line. `{:#}` breaks the line after each
/// comma, as servers do. In this format it is the binary set of `Previous_gtids` events and
/// `COM_BINLOG_DUMP_GTID`, and in every other format it is its text.
///
/// ```
/// use polywire::mysql::{self, GtidSet};
///
/// let mut set: GtidSet = "3E11FA47-71CA-11E1-9E33-C80AA9429562:1-5:admin:1".parse()?;
/// set.insert("3e11fa47-71ca-11e1-9e33-c80aa9429562:admin:2".parse()?);
/// assert_eq!(set.to_string(), "3e11fa47-71ca-11e1-9e33-c80aa9429562:1-5:admin:1-2");
/// assert_eq!(mysql::from_bytes::<GtidSet>(&mysql::to_bytes(&set)?)?, set);
/// # Ok::<(), polywire::Error>(())
/// ```
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct GtidSet {
    /// No entry is empty, so equal sets are equal maps.
    pub(super) sources: BTreeMap<Source, Intervals>,
}

impl GtidSet {
    /// The empty set.
    pub const fn new() -> Self {
        let sources = BTreeMap::new();
        Self { sources }
    }

    /// Whether the set has no GTID.
    pub fn is_empty(&self) -> bool {
        self.sources.is_empty()
    }

    /// Whether `gtid` is in the set.
    pub fn contains(&self, gtid: &Gtid) -> bool {
        self.covers(&gtid.source, gtid.gno..gtid.gno + 1)
    }

    /// Adds `gtid`, and tells whether it was new.
    pub fn insert(&mut self, gtid: Gtid) -> bool {
        let is_new = !self.contains(&gtid);
        self.add(gtid.source, gtid.gno..gtid.gno + 1);
        is_new
    }

    /// The GTIDs that are in either set.
    #[must_use]
    pub fn union(&self, other: &Self) -> Self {
        let mut union = self.clone();
        for (source, range) in other.ranges() {
            union.add(source.clone(), range);
        }
        union
    }

    /// The GTIDs that are in this set and not in `other`, as MySQL's `GTID_SUBTRACT` gives.
    #[must_use]
    pub fn difference(&self, other: &Self) -> Self {
        let mut sources = self.sources.clone();
        for (source, range) in other.ranges() {
            if let Some(intervals) = sources.get_mut(source) {
                intervals.remove(range);
            }
        }
        sources.retain(|_, intervals| !intervals.is_empty());
        Self { sources }
    }

    /// Whether every GTID of this set is in `other`, as MySQL's `GTID_SUBSET` tells.
    pub fn is_subset(&self, other: &Self) -> bool {
        (self.ranges()).all(|(source, range)| other.covers(source, range))
    }

    /// Each run of consecutive numbers with its UUID and tag, in the order of the text.
    pub fn intervals(&self) -> impl Iterator<Item = ([u8; 16], &str, RangeInclusive<i64>)> {
        (self.ranges())
            .map(|(source, range)| (source.uuid, &*source.tag, range.start..=range.end - 1))
    }

    fn ranges(&self) -> impl Iterator<Item = (&Source, Range<i64>)> {
        (self.sources.iter()).flat_map(|(source, all)| all.iter().map(move |range| (source, range)))
    }

    fn covers(&self, source: &Source, range: Range<i64>) -> bool {
        (self.sources.get(source)).is_some_and(|intervals| intervals.covers(range))
    }

    pub(super) fn add(&mut self, source: Source, range: Range<i64>) {
        self.sources.entry(source).or_default().add(range);
    }

    /// Adds what stands between two commas: a UUID, and then intervals and tags. A tag applies to
    /// the intervals after it.
    fn add_entry(&mut self, entry: &str) -> Result<()> {
        let mut parts = entry.split(':').map(str::trim);
        let mut source = Source::new(id::parse_uuid(parts.next().unwrap_or_default())?, "")?;
        let incomplete = || id::not_a("complete: a UUID or tag needs an interval after it", entry);
        let mut has_interval = false;
        for part in parts {
            let is_tag = part.starts_with(|c: char| !c.is_ascii_digit() && c != '-');
            if !is_tag {
                self.add(source.clone(), parse_interval(part)?);
            } else if has_interval || source.tag.is_empty() {
                source = Source::new(source.uuid, part)?;
            } else {
                return Err(incomplete());
            }
            has_interval = !is_tag;
        }
        has_interval.then_some(()).ok_or_else(incomplete)
    }
}

fn parse_interval(text: &str) -> Result<Range<i64>> {
    let (first, last) = text.split_once('-').unwrap_or((text, text));
    let is_number = |part: &str| !part.is_empty() && part.bytes().all(|b| b.is_ascii_digit());
    let (first, last) = (first.trim(), last.trim());
    if !is_number(first) || !is_number(last) {
        return Err(id::not_a(
            "an interval, such as `7` or `1-13`, or a tag",
            text,
        ));
    }
    match (id::parse_gno(first)?, id::parse_gno(last)?) {
        (first, last) if first <= last => Ok(first..last + 1),
        _ => Err(id::not_a(
            "an interval, since it ends before it starts",
            text,
        )),
    }
}

impl FromStr for GtidSet {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let mut set = Self::new();
        for entry in text.split(',') {
            // The client's batch mode prints the line break after a comma as `\n`, and mysqlbinlog
            // starts each line with `#`.
            let entry = entry
                .trim()
                .trim_start_matches("\\n")
                .trim_start_matches('#');
            if !entry.trim().is_empty() {
                set.add_entry(entry.trim())?;
            }
        }
        Ok(set)
    }
}

impl Display for GtidSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut previous = None;
        for (source, intervals) in &self.sources {
            if previous != Some(source.uuid) {
                if previous.is_some() {
                    f.write_str(if f.alternate() { ",\n" } else { "," })?;
                }
                id::write_uuid(f, &source.uuid)?;
            }
            previous = Some(source.uuid);
            if !source.tag.is_empty() {
                write!(f, ":{}", source.tag)?;
            }
            for Range { start, end } in intervals.iter() {
                match end - 1 {
                    last if last == start => write!(f, ":{start}")?,
                    last => write!(f, ":{start}-{last}")?,
                }
            }
        }
        Ok(())
    }
}

impl fmt::Debug for GtidSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "GtidSet({self})")
    }
}

impl Extend<Gtid> for GtidSet {
    fn extend<I: IntoIterator<Item = Gtid>>(&mut self, gtids: I) {
        for gtid in gtids {
            self.insert(gtid);
        }
    }
}

impl FromIterator<Gtid> for GtidSet {
    fn from_iter<I: IntoIterator<Item = Gtid>>(gtids: I) -> Self {
        let mut set = Self::new();
        set.extend(gtids);
        set
    }
}

impl Serialize for GtidSet {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_newtype_struct(markers::GTID_SET, &self.to_string())
    }
}

impl<'de> Deserialize<'de> for GtidSet {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let text: String = with::unwrap(markers::GTID_SET, deserializer)?;
        text.parse().map_err(de::Error::custom)
    }
}
