//! The five commands.

use polywire::mysql::Gtid;

use crate::args::{self, Command, Convert, Decode, Describe, Encode, Inspect};
use crate::codec::hazelcast::keys;
use crate::codec::orientdb::own_json;
use crate::codec::{Codec, Content, Setup, Style, check_flags};
use crate::dialect::Format;
use crate::failure::{Context, Result};
use crate::notes::Notes;
use crate::output::Output;
use crate::reading::Reading;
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

fn decode(args: &Decode) -> Result<()> {
    let style = match (args.typed, args.plain) {
        (true, _) => Style::Typed,
        (_, true) => Style::Plain,
        _ => Style::Tagged,
    };
    let reading = Reading::new(&args.common, &args.message, "--format", args.all);
    let mut output = Output::new(args.common.output.as_deref());
    // One who only looks, or has asked for no types, is not going to encode it.
    let may_be_encoded = !output.is_terminal() && style != Style::Plain;
    reading.for_each(args.format.as_ref(), None, |codec, _, found| {
        let (content, message) = reading.read(codec, found.source)?;
        let json = codec.to_json(content, style, args.compact || found.is_one_of_many)?;
        output.text(&json)?;
        if may_be_encoded {
            reading
                .notes
                .add(|| loss::in_json(codec, message, &json, style));
        }
        Ok(())
    })?;
    output.finish()
}

fn encode(args: &Encode) -> Result<()> {
    let (common, formats) = (&args.common, [args.format.format]);
    check_flags(&common.settings, &formats)?;
    let setup = Setup::load(&common.settings)?.for_formats(&formats);
    let codec = Codec::new(&args.format, &setup)?;
    let (input, notes) = (common.input(), Notes::new(common.quiet));
    let mut output = Output::new(common.output.as_deref());
    let mut write = |content, json: &str| {
        let bytes =
            (codec.write(content)).map_err(|failure| advice::on_writing(failure, &codec))?;
        output.message(&bytes, args::notation(args.hex, args.base64), "--hex")?;
        notes.add(|| advice::assumption(&codec));
        notes.add(|| other_meaning(&codec, json, args.typed));
        Ok(())
    };
    let parse = |json: &str| (codec.parse_json(json, args.typed)).map_err(advice::on_parsing);
    if args.all {
        let mut lines = input.lines()?;
        while let Some((line, json)) = json::next_text(&mut lines).context(input)? {
            let written = parse(&json)
                .map_err(|failure| json::place_in_input(failure, line))
                .and_then(|content| write(content, &json));
            written.context(format_args!("the value at line {line}"))?;
        }
    } else {
        let json = input.text()?;
        write(parse(&json).context(input)?, &json)?;
    }
    output.finish()
}

/// Tells of JSON that may have been meant otherwise than it was encoded.
fn other_meaning(codec: &Codec<'_>, json: &str, is_typed: bool) -> Option<String> {
    if codec.reads_gtid() {
        let gtid: Gtid = serde_json::from_str::<String>(json).ok()?.parse().ok()?;
        return Some(format!(
            r#"this was written as a set; for an event, give {{"gtid": "{gtid}"}}"#
        ));
    }
    if codec.format() != Format::Orientdb || is_typed {
        return None;
    }
    let has_attributes = || {
        let parsed = json::parse_any(json, codec.setup.settings.max_nesting());
        parsed.is_ok_and(|parsed| own_json::is_in(&parsed))
    };
    if codec.takes_orientdb_json() && has_attributes() {
        return Some(own_json::NOTE.into());
    }
    match codec.parse_json(json, true).ok()? {
        Content::Document(document) if !document.is_empty() => {
            Some("this JSON was taken as it is; if `decode --typed` made it, add --typed".into())
        }
        _ => None,
    }
}

fn convert(args: &Convert) -> Result<()> {
    let reading = Reading::new(&args.common, &args.message, "--from", args.all);
    let mut output = Output::new(args.common.output.as_deref());
    let notation = args::notation(args.hex_output, args.base64_output);
    reading.for_each(args.from.as_ref(), Some(&args.to), |from, to, found| {
        let (content, message) = reading.read(from, found.source)?;
        let written = to
            .write(content)
            .map_err(|failure| advice::on_writing(failure, to));
        let written = written.context(format_args!("writing {}", to.format()))?;
        let written = keys::keep((from, message), to, written);
        output.message(&written, notation, "--hex-output")?;
        reading.notes.add(|| advice::assumption(to));
        reading
            .notes
            .add(|| loss::in_conversion((from, message), (to, &written)));
        reading
            .notes
            .add(|| keys::in_conversion((from, message), (to, &written)));
        Ok(())
    })?;
    output.finish()
}

fn inspect(args: &Inspect) -> Result<()> {
    let reading = Reading::new(&args.common, &args.message, "--format", args.all);
    let mut output = Output::new(args.common.output.as_deref());
    reading.for_each(args.format.as_ref(), None, |codec, _, found| {
        let dump = inspect::Dump::new(codec, found.source);
        let output = match dump.failure {
            Some(_) => &mut Output::new(None),
            None => &mut output,
        };
        let is_colored = inspect::is_colored(args.color, output);
        output.write(|out| dump.write(out, is_colored))?;
        reading.notes.add(|| dump.note.map(str::to_owned));
        (dump.failure).map_or(Ok(()), |failure| {
            Err(reading.advise(failure, codec, found.source))
        })
    })?;
    output.finish()
}

fn describe(args: &Describe) -> Result<()> {
    let settings = &args.common.settings;
    let formats = Vec::from_iter(args.format.iter().map(|dialect| dialect.format));
    let mut shape = None;
    if settings.shape.is_some() || settings.tagged_gtid || formats == [Format::Mysql] {
        if !formats.is_empty() {
            check_flags(settings, &formats)?;
        }
        shape = Setup::load(settings)?.for_formats(&formats).shape;
    } else {
        let reading = Reading::new(&args.common, &args.message, "--format", false);
        reading.for_each(args.format.as_ref(), None, |codec, _, found| {
            shape = Some(codec.shape_of_content(reading.read(codec, found.source)?.0)?);
            Ok(())
        })?;
    }
    let mut output = Output::new(args.common.output.as_deref());
    if let Some(shape) = shape {
        output.text(&json::print(&shape, false)?)?;
    }
    output.finish()
}
