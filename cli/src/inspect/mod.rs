//! The annotated hex dump.

mod cut_short;
mod members;
mod outline;
mod print;
mod rows;
mod spy;
mod unknown_ids;

use std::marker::PhantomData;

use clap::ColorChoice;
use polywire::mysql::{GtidSet, TaggedGtidEvent};
use polywire::value::Value;

use crate::codec::{Codec, Source};
use crate::failure::{Failure, Result};
use crate::output::Output;
use outline::{Outline, Part};
use rows::Row;
use spy::Located;

pub struct Dump<'a> {
    bytes: &'a [u8],
    parts: Vec<Part>,
    rows: Vec<Row>,
    /// Why not all of the message was understood.
    pub failure: Option<Failure>,
    /// What the dump could show with more flags.
    pub note: Option<&'static str>,
}

impl<'a> Dump<'a> {
    pub fn new(codec: &Codec<'_>, source: Source<'a>) -> Self {
        let bytes = source.bytes;
        let (mut parts, mut read) = outline(codec, source);
        let mut note = None;
        if let Some(further) = unknown_ids::read_past(codec, source, &read, outline) {
            ((parts, read), note) = (further, Some(unknown_ids::NOTE));
        }
        let (reached, failure) = match read {
            Ok(len) => (len, None),
            Err(failure) => (failing_byte(&failure).unwrap_or(0), Some(failure)),
        };
        if failure
            .as_ref()
            .is_some_and(|failure| cut_short::applies(codec, bytes, failure, &parts))
        {
            parts = cut_short::outline(codec, bytes);
        }
        Self {
            bytes,
            rows: rows::lay_out(&parts, bytes.len(), reached.min(bytes.len())),
            parts,
            failure,
            note,
        }
    }
}

fn failing_byte(failure: &Failure) -> Option<usize> {
    failure.cause.as_ref()?.offset()
}

/// The parts that were read, and the length of the message or the reason that there is none.
fn outline(codec: &Codec<'_>, source: Source<'_>) -> (Vec<Part>, Result<usize>) {
    let outline = Outline::new(source.bytes);
    macro_rules! read {
        ($read:ident, $seed:expr) => {
            (codec.$read(source, Located($seed, outline.root()))).map(|(_, len)| len)
        };
    }
    let read = match &codec.setup.shape {
        Some(_) if codec.reads_gtid_set(source) => read!(read_gtid, PhantomData::<GtidSet>),
        Some(_) if codec.reads_gtid() => read!(read_gtid, PhantomData::<TaggedGtidEvent>),
        Some(shape) => read!(read_with, codec.seed(shape)),
        None => read!(read_with, PhantomData::<Value>),
    };
    (outline.into_parts(), read)
}

/// Besides the flag, this follows `NO_COLOR`, `CLICOLOR_FORCE` and `TERM`.
pub fn is_colored(when: ColorChoice, output: &Output<'_>) -> bool {
    match when {
        ColorChoice::Always => true,
        ColorChoice::Never => false,
        ColorChoice::Auto => {
            let choice = anstream::AutoStream::choice(&std::io::stdout());
            output.is_standard() && choice != anstream::ColorChoice::Never
        }
    }
}
