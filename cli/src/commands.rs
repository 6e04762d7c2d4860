//! The five commands.

use crate::args::{Command, Common, Convert, Decode, Describe, Encode, Inspect, Message};
use crate::codec::hazelcast::keys;
use crate::codec::{Codec, Content, Setup, Source, Style};
use crate::dialect::Format;
use crate::failure::{Context, Failure, Result, note};
use crate::input::Input;
use crate::output::Output;
use crate::{advice, inspect, json, loss};

pub fn run(command: &Command) -> Result<()> {
    match command {
        Command::Decode(args) => decode(args),
        Command::Encode(args) => encode(args),
        Command::Convert(args) => convert(args),
        Command::Inspect(args) => inspect(args),
        Command::Shape(args) => describe(args),
    }
}

impl Common {
    fn input(&self) -> Input<'_> {
        Input::new(self.file.as_deref(), self.settings.limits.max_message_size)
    }

    fn output(&self) -> Output<'_> {
        Output::new(self.output.as_deref())
    }

    /// Takes a closure, because finding out what to say is work that `--quiet` saves.
    fn note(&self, find: impl FnOnce() -> Option<String>) {
        if !self.quiet {
            find().as_deref().map(note);
        }
    }
}

impl Message {
    fn source<'a>(&self, bytes: &'a [u8]) -> Source<'a> {
        Source {
            bytes,
            allows_trailing: self.ignore_trailing,
        }
    }
}

fn advise(failure: Failure, codec: &Codec<'_>, source: Source<'_>) -> Failure {
    advice::on_reading(failure, codec, source, |other| {
        other.flags_from(&codec.dialect)
    })
}

fn decode(args: &Decode) -> Result<()> {
    let common = &args.common;
    let setup = Setup::load(&common.settings, &[&args.format])?;
    let codec = Codec::new(&args.format, &setup)?;
    let bytes = common.input().message(&args.message)?;
    let source = args.message.source(&bytes);
    let (content, len) = (codec.read(source)).map_err(|failure| advise(failure, &codec, source))?;
    let style = match (args.typed, args.plain) {
        (true, _) => Style::Typed,
        (_, true) => Style::Plain,
        _ => Style::Tagged,
    };
    let json = codec.to_json(content, style, args.compact)?;
    common.output().text(&json)?;
    // One who only looks, or has asked for no types, is not going to encode it.
    if !common.output().is_terminal() && style != Style::Plain {
        common.note(|| loss::in_json(&codec, &bytes[..len], &json, style));
    }
    Ok(())
}

fn encode(args: &Encode) -> Result<()> {
    let common = &args.common;
    let setup = Setup::load(&common.settings, &[&args.format])?;
    let codec = Codec::new(&args.format, &setup)?;
    let json = common.input().text()?;
    let parsed = codec
        .parse_json(&json, args.typed)
        .map_err(advice::on_parsing);
    let content = parsed.context(common.input())?;
    let bytes = (codec.write(content)).map_err(|failure| advice::on_writing(failure, &codec))?;
    common.output().message(&bytes, args.hex, "--hex")?;
    common.note(|| advice::assumption(&codec));
    if codec.format() == Format::Orientdb && !args.typed {
        common.note(|| match codec.parse_json(&json, true).ok()? {
            Content::Document(document) if !document.is_empty() => Some(
                "this JSON was taken as it is; if `decode --typed` made it, add --typed".into(),
            ),
            _ => None,
        });
    }
    Ok(())
}

fn convert(args: &Convert) -> Result<()> {
    let common = &args.common;
    let setup = Setup::load(&common.settings, &[&args.from, &args.to])?;
    let (from, to) = (
        Codec::new(&args.from, &setup)?,
        Codec::new(&args.to, &setup)?,
    );
    let bytes = common.input().message(&args.message)?;
    let source = args.message.source(&bytes);
    let (content, len) = from.read(source).map_err(|failure| {
        advice::on_reading(failure, &from, source, |other| format!("--from {other}"))
    })?;
    let written = to
        .write(content)
        .map_err(|failure| advice::on_writing(failure, &to));
    let output = written.context(format!("writing {}", to.format()))?;
    let output = keys::keep((&from, &bytes[..len]), &to, output);
    (common.output()).message(&output, args.hex_output, "--hex-output")?;
    common.note(|| advice::assumption(&to));
    common.note(|| loss::in_conversion((&from, &bytes[..len]), (&to, &output)));
    common.note(|| keys::in_conversion((&from, &bytes[..len]), (&to, &output)));
    Ok(())
}

fn inspect(args: &Inspect) -> Result<()> {
    let common = &args.common;
    let setup = Setup::load(&common.settings, &[&args.format])?;
    let codec = Codec::new(&args.format, &setup)?;
    let bytes = common.input().message(&args.message)?;
    let source = args.message.source(&bytes);
    let dump = inspect::Dump::new(&codec, source);
    let output = match dump.failure {
        Some(_) => Output::STANDARD,
        None => common.output(),
    };
    let is_colored = inspect::is_colored(args.color, output);
    output.write(None, |out| dump.write(out, is_colored))?;
    (dump.failure).map_or(Ok(()), |failure| Err(advise(failure, &codec, source)))
}

fn describe(args: &Describe) -> Result<()> {
    let common = &args.common;
    let setup = Setup::load(&common.settings, &[&args.format])?;
    let codec = Codec::new(&args.format, &setup)?;
    let shape = match &setup.shape {
        Some(shape) => shape.clone(),
        None => {
            let bytes = common.input().message(&args.message)?;
            let source = args.message.source(&bytes);
            let read = codec
                .read(source)
                .map_err(|failure| advise(failure, &codec, source));
            codec.shape_of_content(read?.0)?
        }
    };
    common.output().text(&json::print(&shape, false)?)
}
