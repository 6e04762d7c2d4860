//! The one message that MySQL servers write in this format.

use alloc::string::String;
use core::fmt;

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::id::{self, Gtid, LONGEST_TAG};
use crate::mysql::wrappers::Bounded;

/// The body of a `Gtid_tagged_log_event`, which opens a transaction with a tagged GTID in a binlog.
///
/// The body lies between the event's 19-byte header and its checksum, if the binlog has checksums.
/// It prints as the GTID: `uuid:tag:number`, or `uuid:number` if the tag is empty. As in MySQL,
/// reading and writing check neither the tag's characters nor the number's range;
/// [`gtid`](Self::gtid) does.
///
/// ```
/// use polywire::mysql::{self, TaggedGtidEvent};
///
/// let event = TaggedGtidEvent {
///     uuid: 0x3e11fa47_71ca_11e1_9e33_c80aa9429562_u128.to_be_bytes(),
///     tag: "admin".into(),
///     gno: 23,
///     ..TaggedGtidEvent::default()
/// };
/// let read: TaggedGtidEvent = mysql::from_bytes(&mysql::to_bytes(&event)?)?;
/// assert_eq!(read.to_string(), "3e11fa47-71ca-11e1-9e33-c80aa9429562:admin:23");
/// # Ok::<(), polywire::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct TaggedGtidEvent {
    /// Bit 0 is set if the transaction may hold statement-based changes. The default is 1.
    pub gtid_flags: u8,
    /// The server where the transaction began.
    pub uuid: [u8; 16],
    /// The transaction's number under that UUID and tag.
    pub gno: i64,
    /// The tag, of at most 32 bytes.
    pub tag: String,
    /// The `sequence_number` of the latest transaction that this one depends on.
    pub last_committed: i64,
    /// The transaction's logical time within its binlog file.
    pub sequence_number: i64,
    /// When the server that wrote this binlog committed it, in microseconds since 1970.
    pub immediate_commit_timestamp: u64,
    /// When the first server committed it. Left out of the bytes if equal to the immediate one.
    pub original_commit_timestamp: u64,
    /// The bytes of the whole transaction, including this event with its header and checksum.
    pub transaction_length: u64,
    /// The version of the server that wrote this binlog: 90200 is 9.2.0.
    pub immediate_server_version: u32,
    /// The version of the first server. Left out of the bytes if equal to the immediate one.
    pub original_server_version: u32,
    /// The binlog commit group that the transaction belongs to. Left out of the bytes if 0.
    pub commit_group_ticket: u64,
}

impl TaggedGtidEvent {
    /// The type code in the header of a binlog event that has this body.
    pub const EVENT_TYPE: u8 = 42;

    /// The transaction's GTID, as a [`GtidSet`](super::GtidSet) takes it.
    ///
    /// # Errors
    /// If the tag or the number is invalid.
    pub fn gtid(&self) -> crate::Result<Gtid> {
        Gtid::new(self.uuid, &self.tag, self.gno)
    }
}

/// The fields as they are written. serde's defaults cannot depend on other fields, so those that
/// do are options here.
#[derive(Serialize, Deserialize)]
#[serde(rename = "TaggedGtidEvent")]
#[serde(bound(deserialize = "Tag: Deserialize<'de> + Default"))]
struct Body<Tag> {
    #[serde(default = "may_hold_statements")]
    gtid_flags: u8,
    #[serde(default)]
    uuid: [u8; 16],
    #[serde(default)]
    gno: i64,
    #[serde(default)]
    tag: Bounded<LONGEST_TAG, Tag>,
    #[serde(default)]
    last_committed: i64,
    #[serde(default)]
    sequence_number: i64,
    #[serde(default)]
    immediate_commit_timestamp: u64,
    original_commit_timestamp: Option<u64>,
    #[serde(default)]
    transaction_length: u64,
    #[serde(default)]
    immediate_server_version: u32,
    original_server_version: Option<u32>,
    commit_group_ticket: Option<u64>,
}

const fn may_hold_statements() -> u8 {
    1
}

#[inline]
fn unless_equal<T: PartialEq>(value: T, default: T) -> Option<T> {
    (value != default).then_some(value)
}

impl Serialize for TaggedGtidEvent {
    #[inline]
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (timestamp, version) = (
            self.immediate_commit_timestamp,
            self.immediate_server_version,
        );
        let body = Body {
            gtid_flags: self.gtid_flags,
            uuid: self.uuid,
            gno: self.gno,
            tag: Bounded(self.tag.as_str()),
            last_committed: self.last_committed,
            sequence_number: self.sequence_number,
            immediate_commit_timestamp: timestamp,
            original_commit_timestamp: unless_equal(self.original_commit_timestamp, timestamp),
            transaction_length: self.transaction_length,
            immediate_server_version: version,
            original_server_version: unless_equal(self.original_server_version, version),
            commit_group_ticket: unless_equal(self.commit_group_ticket, 0),
        };
        body.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for TaggedGtidEvent {
    #[inline]
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let body = Body::<String>::deserialize(deserializer)?;
        let (timestamp, version) = (
            body.immediate_commit_timestamp,
            body.immediate_server_version,
        );
        Ok(Self {
            gtid_flags: body.gtid_flags,
            uuid: body.uuid,
            gno: body.gno,
            tag: body.tag.0,
            last_committed: body.last_committed,
            sequence_number: body.sequence_number,
            immediate_commit_timestamp: timestamp,
            original_commit_timestamp: body.original_commit_timestamp.unwrap_or(timestamp),
            transaction_length: body.transaction_length,
            immediate_server_version: version,
            original_server_version: body.original_server_version.unwrap_or(version),
            commit_group_ticket: body.commit_group_ticket.unwrap_or(0),
        })
    }
}

/// The event that a message with no fields stands for.
impl Default for TaggedGtidEvent {
    fn default() -> Self {
        Self {
            gtid_flags: may_hold_statements(),
            uuid: [0; 16],
            gno: 0,
            tag: String::new(),
            last_committed: 0,
            sequence_number: 0,
            immediate_commit_timestamp: 0,
            original_commit_timestamp: 0,
            transaction_length: 0,
            immediate_server_version: 0,
            original_server_version: 0,
            commit_group_ticket: 0,
        }
    }
}

impl fmt::Display for TaggedGtidEvent {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        id::write_gtid(f, &self.uuid, &self.tag, self.gno)
    }
}
