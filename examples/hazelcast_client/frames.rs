//! The framing of Hazelcast's client protocol, and the requests that the client makes.
//!
//! Framing is little-endian whatever the byte order of the cluster's data.

use std::collections::HashSet;
use std::io::{self, Read};

use polywire::hazelcast::{Dialect, FieldKind, Schema};

const UNFRAGMENTED: u16 = 0xc000;
const LAST: u16 = 0x2000;
const BEGIN: u16 = 0x1000;
const END: u16 = 0x0800;
const NULL: u16 = 0x0400;
const EVENT: u16 = 0x0200;

/// The type of the event that lists the members.
const MEMBERS_VIEW: i32 = 0x00_03_02;

const FRAME_HEADER_LEN: usize = 6;
const NO_PARTITION: i32 = -1;
/// Locks belong to threads, so map requests name one. This client takes no locks.
const THREAD: i64 = 1;

/// The UUID of a member as the protocol has it: a flag for null, and 16 bytes.
pub type MemberId = [u8; 17];

struct Frame {
    flags: u16,
    content: Vec<u8>,
}

/// A request or a response.
pub struct Message(Vec<Frame>);

pub fn malformed(what: &str) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, format!("malformed {what}"))
}

impl Message {
    pub fn authenticate(cluster: &str, uuid: u128, [kind, version, name]: [&str; 3]) -> Self {
        let (high, low) = ((uuid >> 64) as u64, uuid as u64);
        let (not_null, serialization_version) = ([0], [1]);
        let fixed = [
            &not_null[..],
            &high.to_le_bytes(),
            &low.to_le_bytes(),
            &serialization_version,
        ];
        let request = Self::request(0x00_01_00, NO_PARTITION, &fixed.concat()).with(cluster);
        let without_password = request.mark(NULL).mark(NULL);
        let without_labels = without_password.with(kind).with(version).with(name);
        without_labels.mark(BEGIN).mark(END)
    }

    /// Asks for the list of members, which comes as an event, now and whenever it changes.
    pub fn watch_cluster() -> Self {
        Self::request(0x00_03_00, NO_PARTITION, &[])
    }

    pub fn send_schema(schema: &Schema) -> Self {
        let request = Self::request(0x00_13_00, NO_PARTITION, &[]);
        let mut request = request.mark(BEGIN).with(schema.type_name()).mark(BEGIN);
        for (name, kind) in schema.fields() {
            let id = kind.id(Dialect::Shipped).expect("a shipped schema");
            request = (request.mark(BEGIN).with(id.to_le_bytes()).with(name)).mark(END);
        }
        request.mark(END).mark(END)
    }

    pub fn fetch_schema(id: i64) -> Self {
        Self::request(0x00_14_00, NO_PARTITION, &id.to_le_bytes())
    }

    pub fn put(map: &str, partition: i32, key: &[u8], value: &[u8]) -> Self {
        let default_time_to_live = -1i64;
        let fixed = [THREAD.to_le_bytes(), default_time_to_live.to_le_bytes()];
        let request = Self::request(0x01_01_00, partition, &fixed.concat());
        request.with(map).with(key).with(value)
    }

    pub fn get(map: &str, partition: i32, key: &[u8]) -> Self {
        let request = Self::request(0x01_02_00, partition, &THREAD.to_le_bytes());
        request.with(map).with(key)
    }

    fn request(kind: i32, partition: i32, fixed: &[u8]) -> Self {
        let content = [
            &kind.to_le_bytes()[..],
            &[0; 8],
            &partition.to_le_bytes(),
            fixed,
        ]
        .concat();
        let flags = UNFRAGMENTED;
        Self(vec![Frame { flags, content }])
    }

    fn with(mut self, content: impl AsRef<[u8]>) -> Self {
        let content = content.as_ref().to_vec();
        self.0.push(Frame { flags: 0, content });
        self
    }

    fn mark(mut self, flags: u16) -> Self {
        let content = Vec::new();
        self.0.push(Frame { flags, content });
        self
    }

    /// The request as it is sent. Its response will repeat `correlation`.
    pub fn encode(mut self, correlation: i64) -> Vec<u8> {
        self.0[0].content[4..12].copy_from_slice(&correlation.to_le_bytes());
        let last = self.0.len() - 1;
        self.0[last].flags |= LAST;
        let mut bytes = Vec::new();
        for Frame { flags, content } in self.0 {
            bytes.extend(((FRAME_HEADER_LEN + content.len()) as u32).to_le_bytes());
            bytes.extend(flags.to_le_bytes());
            bytes.extend(content);
        }
        bytes
    }

    pub fn read(stream: &mut impl Read) -> io::Result<Self> {
        let mut frames = Vec::new();
        loop {
            let mut header = [0; FRAME_HEADER_LEN];
            stream.read_exact(&mut header)?;
            let [len @ .., low, high] = header;
            let flags = u16::from_le_bytes([low, high]);
            let len = u64::from(u32::from_le_bytes(len)).saturating_sub(FRAME_HEADER_LEN as u64);
            let mut content = Vec::new();
            if stream.take(len).read_to_end(&mut content)? as u64 != len {
                return Err(io::ErrorKind::UnexpectedEof.into());
            }
            frames.push(Frame { flags, content });
            if flags & LAST != 0 {
                return Ok(Self(frames));
            }
        }
    }

    /// `N` bytes of the first frame.
    pub fn fixed<const N: usize>(&self, at: usize) -> io::Result<[u8; N]> {
        let bytes = self.0[0].content.get(at..).and_then(<[u8]>::first_chunk);
        bytes.copied().ok_or_else(|| malformed("response"))
    }

    pub fn answers(&self, correlation: i64) -> io::Result<bool> {
        Ok(self.0[0].flags & EVENT == 0 && self.fixed(4)? == correlation.to_le_bytes())
    }

    /// The frames after the first, but for those that only give structure.
    fn contents(&self) -> impl Iterator<Item = &[u8]> {
        let frames = self.0[1..].iter();
        let filled = frames.filter(|frame| frame.flags & (BEGIN | END | NULL) == 0);
        filled.map(|frame| frame.content.as_slice())
    }

    /// Turns an error response into an error with the exception's class and text.
    pub fn checked(self) -> io::Result<Self> {
        if self.fixed(0)? != [0; 4] {
            return Ok(self);
        }
        let texts = self.contents().skip(1).take(2).map(String::from_utf8_lossy);
        Err(io::Error::other(texts.collect::<Vec<_>>().join(": ")))
    }

    /// The serialized value in the response to a put or a get.
    pub fn data(&self) -> Option<&[u8]> {
        self.contents().next()
    }

    /// The members that have the schema, in the response to its sending.
    pub fn schema_holders(&self) -> HashSet<MemberId> {
        let ids = self.data().unwrap_or_default();
        let ids = ids.chunks_exact(size_of::<MemberId>());
        ids.filter_map(|id| id.try_into().ok()).collect()
    }

    /// The members of the cluster, if this is the event that lists them.
    pub fn members(&self) -> io::Result<Option<HashSet<MemberId>>> {
        if self.0[0].flags & EVENT == 0 || self.fixed(0)? != MEMBERS_VIEW.to_le_bytes() {
            return Ok(None);
        }
        let (mut members, mut depth) = (HashSet::new(), 0);
        for (frame, next) in self.0.iter().zip(&self.0[1..]) {
            depth += i32::from(frame.flags & BEGIN != 0) - i32::from(frame.flags & END != 0);
            // Each member is a structure inside the list, and its first frame starts with its id.
            if frame.flags & BEGIN != 0 && depth == 2 {
                let id = next.content.first_chunk();
                members.insert(*id.ok_or_else(|| malformed("member"))?);
            }
        }
        Ok(Some(members))
    }

    /// The schema in the response to a fetch.
    pub fn schema(&self) -> io::Result<Option<Schema>> {
        let text = |bytes: &[u8]| String::from_utf8(bytes.to_vec()).map_err(io::Error::other);
        let mut contents = self.contents();
        let Some(type_name) = contents.next() else {
            return Ok(None);
        };
        let mut fields = Vec::new();
        while let (Some(id), Some(name)) = (contents.next(), contents.next()) {
            let id = id.first_chunk().copied().map(i32::from_le_bytes);
            let kind = id.and_then(|id| FieldKind::from_id(id, Dialect::Shipped));
            fields.push((text(name)?, kind.ok_or_else(|| malformed("field kind"))?));
        }
        Ok(Some(Schema::new(text(type_name)?, fields)?))
    }
}
