//! What the commands that read messages share: their settings, their format and their hints.

use crate::advice::{self, Request};
use crate::args::{Common, Message};
use crate::codec::{Codec, Content, Setup, Source, check_flags};
use crate::detect::Findings;
use crate::dialect::{Dialect, Format};
use crate::failure::{Failure, Result};
use crate::messages::{Found, Messages, Sample};
use crate::notes::Notes;

pub struct Reading<'a> {
    common: &'a Common,
    request: Request<'a>,
    reads_all: bool,
    pub notes: Notes,
}

impl<'a> Reading<'a> {
    pub fn new(
        common: &'a Common,
        place: &'a Message,
        format_flag: &'static str,
        reads_all: bool,
    ) -> Self {
        Self {
            common,
            request: Request { place, format_flag },
            reads_all,
            notes: Notes::new(common.quiet),
        }
    }

    /// Gives `work` each message with the codecs of `from` and `to`. With no `from` the format is
    /// found, and with no `to` both codecs are one.
    pub fn for_each(
        &self,
        from: Option<&Dialect>,
        to: Option<&Dialect>,
        mut work: impl FnMut(&Codec<'_>, &Codec<'_>, Found<'_>) -> Result<()>,
    ) -> Result<()> {
        let settings = &self.common.settings;
        if let Some(from) = from {
            check_flags(settings, &formats(from.format, to))?;
        }
        let files = Setup::load(settings)?;
        let open = || Messages::open(self.common.input(), self.request.place, self.reads_all);
        // With a format, a mistake in the flags is told before any input is waited for.
        let (from, opened) = match from {
            Some(from) => (from.clone(), None),
            None => {
                let mut messages = open()?;
                (
                    self.find_format(messages.sample()?, &files, to)?,
                    Some(messages),
                )
            }
        };
        let setup = files.for_formats(&formats(from.format, to));
        let from = Codec::new(&from, &setup)?;
        let to = to.map(|to| Codec::new(to, &setup)).transpose()?;
        let to = to.as_ref().unwrap_or(&from);
        let note =
            (opened.map_or_else(open, Ok)?).for_each(&from, |found| work(&from, to, found))?;
        self.notes.add(|| note);
        Ok(())
    }

    /// Only the formats that all flags apply to are tried.
    fn find_format(
        &self,
        sample: Sample<'_>,
        files: &Setup<'_>,
        to: Option<&Dialect>,
    ) -> Result<Dialect> {
        let fits_flags = |format| check_flags(files.settings, &formats(format, to)).is_ok();
        let find = |sample| Findings::of(sample, files, fits_flags);
        let whole = Source::whole(sample.source.bytes);
        let mut findings = find(Sample {
            source: whole,
            ..sample
        });
        // Many bytes begin like some small message, so reading all of them counts first.
        if sample.source.allows_trailing
            && findings.readers.is_empty()
            && !findings.is_surely_hazelcast()
        {
            findings = find(sample);
        }
        let [only] = &findings.readers[..] else {
            return Err(advice::on_finding(&findings, sample, files, self.request));
        };
        self.notes.add(|| Some(format!("read as {only}")));
        Ok(only.clone())
    }

    /// Gives the content and the bytes of the message at the start of `source`.
    pub fn read<'s>(&self, codec: &Codec<'_>, source: Source<'s>) -> Result<(Content, &'s [u8])> {
        let (content, len) = codec
            .read(source)
            .map_err(|failure| self.advise(failure, codec, source))?;
        if len < source.bytes.len() && !self.reads_all {
            self.notes.add(|| {
                let other = advice::for_format(codec, source.bytes, self.request)?;
                Some(format!(
                    "only {len} of the input's {} bytes were read, and {other}",
                    source.bytes.len()
                ))
            });
        }
        Ok((content, &source.bytes[..len]))
    }

    pub fn advise(&self, failure: Failure, codec: &Codec<'_>, source: Source<'_>) -> Failure {
        advice::on_reading(failure, codec, source, self.request)
    }
}

/// The formats of a command, each once.
fn formats(from: Format, to: Option<&Dialect>) -> Vec<Format> {
    let other = to.map(|to| to.format).filter(|to| *to != from);
    [from].into_iter().chain(other).collect()
}
