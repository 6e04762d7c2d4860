//! Puts headers in front of values that were written before them.
//!
//! Values go straight to the output, and each header is set aside with a note of the gap that it
//! belongs in. One pass at the end moves each byte to its place, so the time does not grow with
//! the depth of nesting, and a value is serialized only once.

use std::ops::Range;

use crate::error::{Error, ErrorKind, Result};
use crate::spare::Spare;
use crate::wire::output::Output;

thread_local! {
    static SPARE: Spare<Box<Buffers>> = const { Spare::new() };
}

/// A place in the output where a header is missing.
struct Gap {
    /// The offset at which the header goes, and once it is there, the offset of its end.
    at: usize,
    /// The header's bytes in [`Buffers::closed`].
    header: Range<usize>,
    /// The length of the entries, with which the header ends.
    entries_len: usize,
}

/// A V0 pointer, which is known only when all headers before its value are.
pub struct Pointer {
    pub gap: u32,
    /// Its place among the entries of that gap's header.
    pub slot: u32,
    /// The value's distance from the end of that header.
    pub distance: u32,
}

#[derive(Default)]
pub struct Buffers {
    /// The header entries of the open documents and maps, outermost first. A projection has no
    /// header, and keeps its metadata here.
    pub open: Vec<u8>,
    /// The finished headers.
    pub closed: Vec<u8>,
    /// The gaps, in the order of the output.
    gaps: Vec<Gap>,
    pub pointers: Vec<Pointer>,
    /// The classes and keys of the open documents and maps.
    pub text: String,
    /// What must not repeat: the field names in `text`, and the items of a set in the output.
    pub names: Vec<Range<usize>>,
}

impl Buffers {
    #[inline]
    pub fn clear(&mut self) {
        self.open.clear();
        self.closed.clear();
        self.gaps.clear();
        self.pointers.clear();
        self.text.clear();
        self.names.clear();
    }

    #[inline]
    fn capacity(&self) -> usize {
        self.open.capacity()
            + self.closed.capacity()
            + self.gaps.capacity() * size_of::<Gap>()
            + self.pointers.capacity() * size_of::<Pointer>()
            + self.text.capacity()
            + self.names.capacity() * size_of::<Range<usize>>()
    }

    /// Notes that a header belongs at `at`, and gives the gap's number.
    #[inline]
    pub fn open_gap(&mut self, at: usize) -> usize {
        self.gaps.push(Gap {
            at,
            header: 0..0,
            entries_len: 0,
        });
        self.gaps.len() - 1
    }

    /// Finishes a header: what was put in `closed` from `start`, then the `open` entries from
    /// `first_entry`.
    #[inline]
    pub fn close_gap(&mut self, gap: usize, start: usize, first_entry: usize) {
        let entries = &self.open[first_entry..];
        self.closed.put_bytes(entries);
        let gap = &mut self.gaps[gap];
        (gap.header, gap.entries_len) = (start..self.closed.len(), entries.len());
        self.open.truncate(first_entry);
    }

    /// Gives the offset of a header that needs no more room than it has in the output.
    #[inline]
    fn drop_gap(&mut self, gap: usize) -> usize {
        let at = self.gaps[gap].at;
        if gap + 1 == self.gaps.len() {
            self.gaps.pop();
        }
        at
    }

    /// Finishes a header, put in `closed` from `start`, whose last `room` bytes have their place
    /// in `out` already.
    #[inline]
    pub fn fill_gap(&mut self, gap: usize, start: usize, room: usize, out: &mut [u8]) {
        let (at, end) = (self.gaps[gap].at, self.closed.len() - room);
        out[at..at + room].copy_from_slice(&self.closed[end..]);
        self.closed.truncate(end);
        self.gaps[gap].header = start..end;
        if start == end {
            self.drop_gap(gap);
        }
    }

    /// Moves the headers into the record that starts at `start` and ends `out`.
    pub fn insert_headers(&mut self, out: &mut Vec<u8>, start: usize) -> Result<()> {
        let (mut unmoved, mut shift) = (out.len(), self.closed.len());
        if !self.pointers.is_empty() && i32::try_from(unmoved + shift - start).is_err() {
            return Err(Error::new(
                ErrorKind::OutOfRange,
                "V0's pointers reach only 2 GiB",
            ));
        }
        out.put_zeros(shift);
        for gap in self
            .gaps
            .iter_mut()
            .rev()
            .filter(|gap| !gap.header.is_empty())
        {
            out.copy_within(gap.at..unmoved, gap.at + shift);
            (unmoved, gap.at) = (gap.at, gap.at + shift);
            shift -= gap.header.len();
            out[unmoved + shift..gap.at].copy_from_slice(&self.closed[gap.header.clone()]);
        }
        for pointer in &self.pointers {
            let gap = &self.gaps[pointer.gap as usize];
            let slot = gap.at - gap.entries_len + pointer.slot as usize;
            let target = (gap.at - start) as u32 + pointer.distance;
            out[slot..slot + 4].copy_from_slice(&target.to_be_bytes());
        }
        Ok(())
    }
}

/// Sorts `ranges`, and gives one whose bytes another has too.
pub fn find_repeat(ranges: &mut [Range<usize>], bytes: &[u8]) -> Option<Range<usize>> {
    let content = |range: &Range<usize>| (range.len(), &bytes[range.clone()]);
    ranges.sort_unstable_by_key(content);
    let is_repeat = |pair: &&[Range<usize>]| content(&pair[0]) == content(&pair[1]);
    ranges
        .windows(2)
        .find(is_repeat)
        .map(|pair| pair[0].clone())
}

/// The thread's buffers, on loan. They go back when this is dropped, and until then are `Some`.
pub struct Scratch(Option<Box<Buffers>>);

impl Scratch {
    #[inline]
    pub fn new() -> Self {
        Self(Some(Spare::take(&SPARE).unwrap_or_default()))
    }

    #[inline]
    pub fn get(&mut self) -> &mut Buffers {
        self.0.as_mut().expect("only dropping takes the buffers")
    }
}

impl Drop for Scratch {
    #[inline]
    fn drop(&mut self) {
        if let Some(buffers) = self.0.take() {
            let bytes = buffers.capacity();
            Spare::keep(&SPARE, buffers, bytes);
        }
    }
}
