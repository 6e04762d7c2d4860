//! Tells which formats read some bytes, by trying each.

use clap::ValueEnum;
use polywire::ErrorKind;

use crate::binlog;
use crate::codec::{Codec, Setup, Source};
use crate::dialect::{Dialect, Format};
use crate::messages::Sample;

/// What the formats make of one input.
#[derive(Default)]
pub struct Findings {
    /// Each format that reads it, in the dialect nearest to the flags.
    pub readers: Vec<Dialect>,
    /// Each format that knows it for one of its own but needs more flags, with the kind of lack.
    pub wanting: Vec<(Dialect, ErrorKind)>,
}

impl Findings {
    /// Tries the formats that `wanted` lets through.
    pub fn of(sample: Sample<'_>, setup: &Setup<'_>, wanted: impl Fn(Format) -> bool) -> Self {
        let mut findings = Self::default();
        for &format in Format::value_variants()
            .iter()
            .filter(|format| wanted(**format))
        {
            let setup = setup.for_formats(&[format]);
            if let Ok(codec) = Codec::new(&format.into(), &setup) {
                findings.try_dialects(codec, sample);
            }
        }
        // Hazelcast's mark is four exact bytes, while others' marks turn up by chance.
        if findings.is_surely_hazelcast() {
            (findings.wanting).retain(|(dialect, _)| dialect.format == Format::Hazelcast);
        }
        findings
    }

    pub fn is_surely_hazelcast(&self) -> bool {
        (self.wanting.iter()).any(|(_, lack)| matches!(lack, ErrorKind::UnknownSchema(_)))
    }

    fn try_dialects(&mut self, codec: Codec<'_>, sample: Sample<'_>) {
        let flags = codec.setup.settings.choices.all();
        let follows_flags = |other: &Codec<'_>| {
            (flags.iter()).all(|flag| other.dialect.has(*flag) || !other.format().offers(*flag))
        };
        let others: Vec<_> = codec.others().filter(follows_flags).collect();
        let mut wanting = None;
        for codec in [codec].into_iter().chain(others) {
            match read(&codec, sample) {
                Ok(()) => return self.readers.push(codec.dialect),
                Err(Some(
                    lack @ (ErrorKind::UnknownSchema(_)
                    | ErrorKind::UnknownProperty(_)
                    | ErrorKind::UnknownType),
                )) => wanting = wanting.or(Some((codec.dialect, lack))),
                Err(_) => {}
            }
        }
        self.wanting.extend(wanting);
    }
}

/// Reads the sample, and gives the kind of the library's error if that fails.
pub fn read(codec: &Codec<'_>, sample: Sample<'_>) -> Result<(), Option<ErrorKind>> {
    let mut bytes = sample.source.bytes;
    if codec.reads_gtid() && binlog::begins(bytes) {
        return Ok(());
    }
    if !sample.may_hold_many {
        return codec
            .read(sample.source)
            .map(drop)
            .map_err(|failure| failure.kind());
    }
    loop {
        let (is_first, allows_trailing) = (bytes.len() == sample.source.bytes.len(), true);
        match codec
            .read(Source {
                bytes,
                allows_trailing,
            })
            .map_err(|failure| failure.kind())
        {
            Ok((_, 0)) => return Err(None),
            Ok((_, len)) if len == bytes.len() => return Ok(()),
            Ok((_, len)) => bytes = &bytes[len..],
            Err(Some(ErrorKind::UnexpectedEnd)) if sample.is_cut && !is_first => return Ok(()),
            Err(kind) => return Err(kind.filter(|_| is_first)),
        }
    }
}
