//! The framing of a binlog file: a magic number, then events with a fixed header.

use std::io::{self, Read};

use polywire::mysql::{self, Gtid, GtidSet, TaggedGtidEvent};

const MAGIC: &[u8] = b"\xfebin";
const HEADER_LEN: usize = 19;
const CHECKSUM_LEN: usize = 4;

// Offsets in an event's header.
const TYPE: usize = 4;
const LENGTH: usize = 9;
const FLAGS: usize = 17;

/// The event that says whether the following ones end in a checksum.
const FORMAT_DESCRIPTION: u8 = 15;
const NO_CHECKSUM: u8 = 0;
const CRC32: u8 = 1;

/// The event that opens a transaction whose GTID has no tag. Its layout is fixed.
const UNTAGGED_GTID: u8 = 33;

/// The event that has the set of all GTIDs in earlier files.
const PREVIOUS_GTIDS: u8 = 35;

/// Set in the format description while the server has the file open. Its checksum leaves this out.
const IN_USE: u8 = 1;

pub struct Binlog<R> {
    reader: R,
    has_checksums: bool,
    /// The current event, and where it starts in the file.
    event: Vec<u8>,
    offset: u64,
    executed: GtidSet,
}

impl<R: Read> Binlog<R> {
    pub fn open(reader: R) -> io::Result<Self> {
        let mut binlog = Self {
            reader,
            has_checksums: false,
            event: Vec::new(),
            offset: 0,
            executed: GtidSet::new(),
        };
        binlog.read_up_to(MAGIC.len())?;
        if binlog.event != MAGIC {
            return Err(io::Error::other("not a binlog file, or an encrypted one"));
        }
        Ok(binlog)
    }

    /// The GTIDs of all earlier files, and those that have been read in this one.
    pub fn executed(&self) -> &GtidSet {
        &self.executed
    }

    pub fn next_tagged_gtid(&mut self) -> io::Result<Option<TaggedGtidEvent>> {
        while self.read_event()? {
            if self.event[TYPE] == FORMAT_DESCRIPTION {
                self.read_format_description()?;
            }
            let body = self.checked_body()?;
            match self.event[TYPE] {
                PREVIOUS_GTIDS => {
                    let previous = mysql::from_bytes(body).map_err(|e| self.damaged(e))?;
                    self.executed = self.executed.union(&previous);
                }
                UNTAGGED_GTID => {
                    let gtid = self.untagged_gtid(body)?;
                    self.executed.insert(gtid);
                }
                TaggedGtidEvent::EVENT_TYPE => {
                    let event: TaggedGtidEvent =
                        mysql::from_bytes(body).map_err(|e| self.damaged(e))?;
                    let gtid = event.gtid().map_err(|e| self.damaged(e))?;
                    self.executed.insert(gtid);
                    return Ok(Some(event));
                }
                _ => {}
            }
        }
        Ok(None)
    }

    /// The body starts with a byte of flags, the UUID and the number.
    fn untagged_gtid(&self, body: &[u8]) -> io::Result<Gtid> {
        let parts = || {
            let (uuid, rest) = body.get(1..)?.split_first_chunk()?;
            Some((*uuid, i64::from_le_bytes(*rest.first_chunk()?)))
        };
        let (uuid, gno) = parts().ok_or_else(|| self.damaged("it is too short for a GTID"))?;
        Gtid::new(uuid, "", gno).map_err(|e| self.damaged(e))
    }

    /// Reads the next event, or gives `false` at the end of the file.
    fn read_event(&mut self) -> io::Result<bool> {
        self.offset += self.event.len() as u64;
        self.event.clear();
        self.read_up_to(HEADER_LEN)?;
        if self.event.is_empty() {
            return Ok(false);
        }
        let length = self.event.get(LENGTH..).and_then(<[u8]>::first_chunk);
        let length = length.map_or(0, |bytes| u32::from_le_bytes(*bytes) as usize);
        self.read_up_to(length)?;
        if length < HEADER_LEN || self.event.len() < length {
            return Err(self.damaged("it is cut short"));
        }
        Ok(true)
    }

    /// Reads until `event` has `len` bytes or the file ends, so a false length allocates nothing.
    fn read_up_to(&mut self, len: usize) -> io::Result<usize> {
        let missing = len.saturating_sub(self.event.len()) as u64;
        (&mut self.reader)
            .take(missing)
            .read_to_end(&mut self.event)
    }

    /// This event always ends in the checksum algorithm and the room for a checksum.
    fn read_format_description(&mut self) -> io::Result<()> {
        self.event[FLAGS] &= !IN_USE;
        self.has_checksums = match self.event[self.event.len() - CHECKSUM_LEN - 1] {
            NO_CHECKSUM => false,
            CRC32 => true,
            _ => return Err(self.damaged("its checksum algorithm is unknown")),
        };
        Ok(())
    }

    fn checked_body(&self) -> io::Result<&[u8]> {
        if !self.has_checksums {
            return Ok(&self.event[HEADER_LEN..]);
        }
        let (covered, checksum) = self.event.split_at(self.event.len() - CHECKSUM_LEN);
        (covered.get(HEADER_LEN..))
            .filter(|_| crc32fast::hash(covered).to_le_bytes() == checksum)
            .ok_or_else(|| self.damaged("its checksum is wrong"))
    }

    fn damaged(&self, problem: impl std::fmt::Display) -> io::Error {
        io::Error::other(format!("event at offset {}: {problem}", self.offset))
    }
}
