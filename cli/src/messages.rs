//! Finds the messages in the input: one, all that follow one another, or those of a binlog.

use polywire::ErrorKind;
use polywire::mysql::TaggedGtidEvent;

use crate::args::Message;
use crate::binlog::{self, Events};
use crate::codec::{Codec, Source};
use crate::failure::{Context, Failure, Result};
use crate::input::pasted::Notation;
use crate::input::{Input, Lines, Window};

/// How much of a stream is looked at to find its format.
const SAMPLE_LEN: usize = 1 << 20;

/// A stream's next message is tried once this much has arrived, or whatever less reads as one.
const SHORTEST_TELLING_START: usize = 16;

/// The input, from where its first message starts.
pub struct Messages<'a> {
    place: &'a Message,
    reads_all: bool,
    /// All of the bytes, or with `lines` those of the current line.
    window: Window,
    /// The rest of a text in which each line holds whole messages.
    lines: Option<(Lines, Notation)>,
}

/// A message for a command to work on. If it cannot be read, it runs to the end of what is in view.
pub struct Found<'a> {
    pub source: Source<'a>,
    /// Whether the input may have more messages, so that each result is to take one line.
    pub is_one_of_many: bool,
}

/// The start of the input, by which its format is found.
#[derive(Clone, Copy)]
pub struct Sample<'a> {
    pub source: Source<'a>,
    pub may_hold_many: bool,
    /// Whether more input follows, so that the last message here may be cut short.
    pub is_cut: bool,
}

impl<'a> Sample<'a> {
    /// A sample that is all there is, and is to be one message.
    pub fn of(source: Source<'a>) -> Self {
        Self {
            source,
            may_hold_many: false,
            is_cut: false,
        }
    }
}

impl<'a> Messages<'a> {
    pub fn open(input: Input<'_>, place: &'a Message, reads_all: bool) -> Result<Self> {
        let (window, lines) = match place.notation() {
            None => (input.open()?, None),
            Some(notation) if reads_all => first_line(input.lines()?, notation).context(input)?,
            Some(notation) => {
                let bytes = notation.parse(&input.text()?).context(input)?;
                (Window::of(bytes), None)
            }
        };
        let mut messages = Self {
            place,
            reads_all,
            window,
            lines,
        };
        if messages.lines.is_none() || !messages.window.bytes().is_empty() {
            messages.skip_offset().context(input)?;
        }
        let is_file_of_events = messages
            .window
            .fill(binlog::MAGIC.len())?
            .starts_with(binlog::MAGIC);
        if !reads_all && !is_file_of_events {
            messages.window.fill_to_end()?;
        }
        Ok(messages)
    }

    fn skip_offset(&mut self) -> Result<()> {
        match self.window.skip(self.place.offset)? {
            true => Ok(()),
            false => Err(Failure::new(format!(
                "it has {} bytes, fewer than --offset",
                self.window.position()
            ))),
        }
    }

    pub fn sample(&mut self) -> Result<Sample<'_>> {
        if !binlog::begins(self.window.bytes()) {
            self.window.fill(SAMPLE_LEN)?;
        }
        Ok(Sample {
            source: self.source(),
            may_hold_many: self.reads_all && !self.place.ignore_trailing,
            is_cut: !self.window.is_at_end(),
        })
    }

    fn source(&self) -> Source<'_> {
        Source {
            bytes: self.window.bytes(),
            allows_trailing: self.place.ignore_trailing,
        }
    }

    /// Gives `work` each message, until it fails. Gives a note if there was none to give.
    pub fn for_each(
        mut self,
        codec: &Codec<'_>,
        mut work: impl FnMut(Found<'_>) -> Result<()>,
    ) -> Result<Option<String>> {
        let Some((mut lines, notation)) = self.lines.take() else {
            return self.in_window(codec, &mut work);
        };
        loop {
            let line = format!("line {}", lines.number);
            if self.place.ignore_trailing {
                let (source, is_one_of_many) = (self.source(), true);
                if !source.bytes.is_empty() {
                    work(Found {
                        source,
                        is_one_of_many,
                    })
                    .context(line)?;
                }
            } else {
                self.in_window(codec, &mut work).context(line)?;
            }
            let Some(text) = lines.next()? else {
                return Ok(None);
            };
            let line = format!("line {}", lines.number);
            self.window = Window::of(notation.parse(&text).map_err(without_line).context(&line)?);
            self.skip_offset().context(line)?;
        }
    }

    fn in_window(
        &mut self,
        codec: &Codec<'_>,
        work: &mut impl FnMut(Found<'_>) -> Result<()>,
    ) -> Result<Option<String>> {
        // One who gives an offset has one message in mind.
        let may_list = codec.reads_gtid() && (self.reads_all || self.place.offset == 0);
        if may_list && binlog::begins(self.window.bytes()) {
            return self.tagged_events(work);
        }
        if !self.reads_all {
            self.window.fill_to_end()?;
            let (source, is_one_of_many) = (self.source(), false);
            work(Found {
                source,
                is_one_of_many,
            })?;
        } else if self.place.ignore_trailing {
            return Err(
                Failure::new("--all reads what --ignore-trailing would leave").hint(
                    "give one of the two; they go together only for one pasted message a line",
                ),
            );
        } else {
            self.one_after_another(codec, work)?;
        }
        Ok(None)
    }

    fn one_after_another(
        &mut self,
        codec: &Codec<'_>,
        work: &mut impl FnMut(Found<'_>) -> Result<()>,
    ) -> Result<()> {
        let mut count = 0u64;
        while !self.window.fill(1)?.is_empty() {
            count += 1;
            let at = self.window.position();
            let label = || format!("message {count}, from byte {at}");
            let len = self
                .next_len(codec)
                .map_err(|failure| failure.during(label()))?;
            let source = Source::whole(&self.window.bytes()[..len]);
            work(Found {
                source,
                is_one_of_many: true,
            })
            .map_err(|failure| match count {
                1 => failure,
                _ => failure.during(label()),
            })?;
            self.window.consume(len);
        }
        Ok(())
    }

    /// Brings the next message into view and gives its length, or that of the view if it is bad.
    fn next_len(&mut self, codec: &Codec<'_>) -> Result<usize> {
        loop {
            let (bytes, allows_trailing) = (self.window.bytes(), true);
            match codec.read(Source {
                bytes,
                allows_trailing,
            }) {
                Ok((_, 0)) => return Err(Failure::new("a message of this shape takes no bytes")),
                Ok((_, len)) => return self.window.check_size(len).map(|()| len),
                Err(failure) => {
                    let may_be_cut = failure.kind() == Some(ErrorKind::UnexpectedEnd)
                        || bytes.len() < SHORTEST_TELLING_START;
                    if !may_be_cut || self.window.is_at_end() {
                        return Ok(bytes.len());
                    }
                }
            }
            self.window.grow()?;
        }
    }

    fn tagged_events(
        &mut self,
        work: &mut impl FnMut(Found<'_>) -> Result<()>,
    ) -> Result<Option<String>> {
        if self.window.bytes().starts_with(binlog::MAGIC) {
            self.window.consume(binlog::MAGIC.len());
        }
        let mut events = Events::default();
        let (mut has_tagged, mut set_offset) = (false, None);
        loop {
            let at = self.window.position();
            let in_event = |failure: Failure| failure.during(format!("the event at byte {at}"));
            let Some(event) = events.next(&mut self.window).map_err(in_event)? else {
                break;
            };
            if event.kind == TaggedGtidEvent::EVENT_TYPE {
                let source = Source::whole(&self.window.bytes()[event.body]);
                work(Found {
                    source,
                    is_one_of_many: true,
                })
                .map_err(in_event)?;
                has_tagged = true;
            } else if event.kind == binlog::PREVIOUS_GTIDS {
                set_offset.get_or_insert(at + event.body.start as u64);
            }
            self.window.consume(event.len);
        }
        let set = set_offset
            .map(|at| format!("; --offset {at} --ignore-trailing reads the set of earlier GTIDs"));
        Ok((!has_tagged).then(|| format!("no event has a tagged GTID{}", set.unwrap_or_default())))
    }
}

/// The bytes of the first line and the lines after it, or all the bytes if the text is one dump.
fn first_line(mut lines: Lines, notation: Notation) -> Result<(Window, Option<(Lines, Notation)>)> {
    let mut text = lines.next()?.unwrap_or_default();
    if !notation.begins_dump(&text) {
        let parsed = notation.parse(&text).map_err(without_line);
        let bytes = parsed.context(format!("line {}", lines.number))?;
        return Ok((Window::of(bytes), Some((lines, notation))));
    }
    while let Some(line) = lines.next()? {
        text.extend(["\n", &line]);
        lines.check_size(text.len())?;
    }
    Ok((Window::of(notation.parse(&text)?), None))
}

/// A line that is parsed alone takes itself for the first.
fn without_line(mut failure: Failure) -> Failure {
    failure.message = failure.message.trim_start_matches("line 1: ").into();
    failure
}
