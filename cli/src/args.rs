//! The command line.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, ColorChoice, Parser, Subcommand, ValueEnum};

use crate::dialect::{Choice, Dialect};
use crate::input::Input;
use crate::input::pasted::Notation;

const FORMATS: &str = "bincode, mysql, serialisepp, hazelcast, fory, fury or orientdb";
const FORMATS_TO_READ: &str = "bincode, mysql, serialisepp, hazelcast, fory, fury or orientdb [default: the one that reads it]";
const DEFAULT_DEPTH: u16 = 256;

/// Looks inside, writes and converts the binary formats of other systems.
#[derive(Parser)]
#[command(name = "polywire", version)]
#[command(after_help = "\
Formats: bincode, mysql, serialisepp, hazelcast, fory, fury, orientdb

Examples:
  polywire decode message.bin
  polywire decode --format orientdb --base64 --all records.txt
  echo '01 ff 07 54' | polywire inspect --format fory --hex
  polywire encode --format bincode --shape order.shape.json order.json -o order.bin
  polywire convert --from orientdb:v0 --to orientdb:v37 record.bin -o record.v37")]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Print a message as JSON
    Decode(Decode),
    /// Write JSON as a message
    Encode(Encode),
    /// Write a message in another format or dialect
    Convert(Convert),
    /// Print a message as an annotated hex dump, even a damaged one
    Inspect(Inspect),
    /// Print a shape that fits a message, as a starting point for --shape
    Shape(Describe),
}

impl Command {
    pub fn common(&self) -> &Common {
        match self {
            Self::Decode(Decode { common, .. })
            | Self::Encode(Encode { common, .. })
            | Self::Convert(Convert { common, .. })
            | Self::Inspect(Inspect { common, .. })
            | Self::Shape(Describe { common, .. }) => common,
        }
    }
}

#[derive(Args)]
pub struct Decode {
    #[arg(short, long, help = FORMATS_TO_READ)]
    pub format: Option<Dialect>,
    #[command(flatten)]
    pub message: Message,
    /// Read all messages: one after another, or if pasted, one a line
    #[arg(long)]
    pub all: bool,
    /// With no shape, show the type of every value, so that encoding keeps it
    #[arg(long, conflicts_with_all = ["plain", "shape"])]
    pub typed: bool,
    /// With no shape, show dates, decimals and the like as bare text
    #[arg(long)]
    pub plain: bool,
    /// Print the JSON on one line
    #[arg(short, long)]
    pub compact: bool,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Args)]
pub struct Encode {
    #[arg(short, long, help = FORMATS)]
    pub format: Dialect,
    /// Write hexadecimal text, not bytes
    #[arg(short = 'x', long, alias = "hex-output")]
    pub hex: bool,
    /// Write base64, not bytes
    #[arg(long, alias = "base64-output", conflicts_with = "hex")]
    pub base64: bool,
    /// Write a message for each JSON value, as in JSON Lines
    #[arg(long)]
    pub all: bool,
    /// The JSON is as `decode --typed` prints it
    #[arg(long, conflicts_with = "shape")]
    pub typed: bool,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Args)]
pub struct Convert {
    #[arg(long, value_name = "FORMAT", help = FORMATS_TO_READ)]
    pub from: Option<Dialect>,
    /// Likewise. Either may name a dialect for its own side, as in bincode:varint,big-endian
    #[arg(long, value_name = "FORMAT")]
    pub to: Dialect,
    #[command(flatten)]
    pub message: Message,
    /// Read all messages: one after another, or if pasted, one a line
    #[arg(long)]
    pub all: bool,
    /// Write hexadecimal text, not bytes
    #[arg(long)]
    pub hex_output: bool,
    /// Write base64, not bytes
    #[arg(long, conflicts_with = "hex_output")]
    pub base64_output: bool,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Args)]
pub struct Inspect {
    #[arg(short, long, help = FORMATS_TO_READ)]
    pub format: Option<Dialect>,
    #[command(flatten)]
    pub message: Message,
    /// Read all messages: one after another, or if pasted, one a line
    #[arg(long)]
    pub all: bool,
    /// When to use colour
    #[arg(long, alias = "colour", value_name = "WHEN", default_value = "auto")]
    pub color: ColorChoice,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Args)]
pub struct Describe {
    #[arg(short, long, help = FORMATS_TO_READ)]
    pub format: Option<Dialect>,
    #[command(flatten)]
    pub message: Message,
    #[command(flatten)]
    pub common: Common,
}

/// Where the message is in the input.
#[derive(Args)]
pub struct Message {
    /// The input is pasted: hexadecimal digits, a hex dump, a bytes literal or a list of bytes
    #[arg(short = 'x', long, group = "notation")]
    hex: bool,
    /// The input is a list of decimal bytes, signed or not
    #[arg(long, group = "notation")]
    decimal: bool,
    /// The input is base64
    #[arg(long, group = "notation")]
    base64: bool,
    /// Skip this many bytes before the message
    #[arg(long, value_name = "BYTES", default_value = "0", value_parser = size)]
    pub offset: usize,
    /// Allow bytes after the message
    #[arg(long)]
    pub ignore_trailing: bool,
}

impl Message {
    /// How the input is written, if it is text.
    pub fn notation(&self) -> Option<Notation> {
        notation(self.hex, self.base64).or(self.decimal.then_some(Notation::Decimal))
    }
}

/// The notation that a pair of flags asks for.
pub fn notation(hex: bool, base64: bool) -> Option<Notation> {
    (hex.then_some(Notation::Hex)).or(base64.then_some(Notation::Base64))
}

#[derive(Args)]
pub struct Common {
    /// The input; standard input if it is absent or -
    pub file: Option<PathBuf>,
    /// Write to this file, which a failed run leaves as it was
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// Print no notes on what was lost or assumed
    #[arg(short, long)]
    pub quiet: bool,
    #[command(flatten)]
    pub settings: Settings,
}

impl Common {
    pub fn input(&self) -> Input<'_> {
        Input::new(self.file.as_deref(), self.settings.limits.max_message_size)
    }
}

#[derive(Args)]
pub struct Settings {
    /// The structure of the message: the JSON of a polywire::shape::Shape
    #[arg(short, long, value_name = "FILE")]
    pub shape: Option<PathBuf>,
    /// Use the shape of MySQL's tagged GTID event, as mysql does by default
    #[arg(long, conflicts_with = "shape")]
    pub tagged_gtid: bool,
    /// The name of the root: picks among Hazelcast schemas, and names an inferred shape
    #[arg(long, value_name = "NAME")]
    pub type_name: Option<String>,
    #[command(flatten)]
    pub choices: Choices,
    #[command(flatten)]
    pub hazelcast: Hazelcast,
    #[command(flatten)]
    pub registrations: Registrations,
    #[command(flatten)]
    pub fory: Fory,
    #[command(flatten)]
    pub orientdb: Orientdb,
    #[command(flatten)]
    pub limits: Limits,
}

impl Settings {
    pub fn max_depth(&self) -> usize {
        self.limits.max_depth.into()
    }

    /// A bound on all nesting, since formats do not count structs and tuples as levels.
    pub fn max_nesting(&self) -> usize {
        4 * self.max_depth().max(DEFAULT_DEPTH.into())
    }
}

#[derive(Args)]
#[command(next_help_heading = "Dialects")]
pub struct Choices {
    /// serialisepp: documented or latest. hazelcast: shipped or draft. orientdb: v0, v1, v37 or projection
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    #[arg(ignore_case = true, hide_possible_values = true)]
    dialect: Vec<Choice>,
    /// bincode: variable-length integers, as in bincode 2's standard()
    #[arg(long)]
    varint: bool,
    /// bincode: big-endian numbers
    #[arg(long, conflicts_with = "little_endian")]
    big_endian: bool,
    /// hazelcast: little-endian numbers
    #[arg(long)]
    little_endian: bool,
    /// hazelcast: write each record with its schema
    #[arg(long)]
    embed_schemas: bool,
    /// hazelcast: write Java's own types, and an object that no schema fits as a HashMap
    #[arg(long)]
    builtin_types: bool,
    /// fury: messages list the fields of their structs, as fory's do by default
    #[arg(long, conflicts_with = "schema_consistent")]
    compatible: bool,
    /// fory: messages do not list the fields of their structs
    #[arg(long, alias = "no-compatible")]
    schema_consistent: bool,
    /// fury: how 64-bit integers are stored
    #[arg(long, value_name = "NAME", value_parser = one_of(&["sli", "pvl"]))]
    long_encoding: Option<Choice>,
    /// fury: how strings are written
    #[arg(long, value_name = "NAME", value_parser = one_of(&["utf8", "latin1", "utf16"]))]
    string_encoding: Option<Choice>,
}

impl Choices {
    pub fn all(&self) -> Vec<Choice> {
        let flags = [
            self.varint.then_some(Choice::Varint),
            self.big_endian.then_some(Choice::BigEndian),
            self.little_endian.then_some(Choice::LittleEndian),
            self.embed_schemas.then_some(Choice::EmbedSchemas),
            self.builtin_types.then_some(Choice::BuiltinTypes),
            self.compatible.then_some(Choice::Compatible),
            self.schema_consistent.then_some(Choice::SchemaConsistent),
            self.long_encoding,
            self.string_encoding,
        ];
        let named = self.dialect.iter().copied();
        flags.into_iter().flatten().chain(named).collect()
    }
}

#[derive(Args)]
#[command(next_help_heading = "Hazelcast")]
pub struct Hazelcast {
    /// JSON with one schema or a list of them
    #[arg(long, alias = "schema", value_name = "FILE")]
    pub schemas: Vec<PathBuf>,
    /// Give a type of the shape another type name, such as its Java class
    #[arg(long, value_name = "TYPE=NAME", value_parser = assignment)]
    pub rename: Vec<(String, String)>,
    /// Write this partition hash, which sends a key to the partition of another
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    pub partition_hash: Option<i32>,
}

#[derive(Args)]
#[command(next_help_heading = "Fory and Fury")]
pub struct Registrations {
    /// The id or name that peers know a type of the shape by: Order=100 or Order=shop.Order
    #[arg(long, value_name = "TYPE=ID", value_parser = assignment)]
    pub register: Vec<(String, String)>,
    /// Identify a field by a number, not by its name
    #[arg(long, value_name = "TYPE.FIELD=N", value_parser = numbered_member)]
    pub tag: Vec<(Member, u32)>,
    /// Store a variant as this number, not as its position
    #[arg(long, value_name = "TYPE.VARIANT=N", value_parser = numbered_member)]
    pub variant_id: Vec<(Member, u32)>,
    /// Peers track references to this field's value
    #[arg(long, value_name = "TYPE.FIELD", value_parser = member)]
    pub reference: Vec<Member>,
    /// Write this struct without its field list
    #[arg(long, value_name = "TYPE")]
    pub not_evolving: Vec<String>,
}

#[derive(Args)]
#[command(next_help_heading = "Fory")]
pub struct Fory {
    /// A buffer that the writer kept out of the message; give each in its order
    #[arg(long, value_name = "FILE")]
    pub buffer: Vec<PathBuf>,
    /// Match a peer that has reference tracking on
    #[arg(long)]
    pub track_references: bool,
    /// Packed arrays may be among the buffers, as Java writes them
    #[arg(long)]
    pub out_of_band_arrays: bool,
}

#[derive(Args)]
#[command(next_help_heading = "OrientDB")]
pub struct Orientdb {
    /// The class of a record that names none
    #[arg(long, value_name = "NAME")]
    pub class: Option<String>,
    /// The database's raw schema record (#0:1), or JSON with its global properties: a list of {"id", "name", "type"}
    #[arg(long, value_name = "FILE")]
    pub properties: Vec<PathBuf>,
    /// Write these properties of a class by id, as a database does
    #[arg(long, value_name = "CLASS=ID,...", value_parser = class_ids)]
    pub class_properties: Vec<(String, Vec<u32>)>,
}

#[derive(Args)]
#[command(next_help_heading = "Limits")]
pub struct Limits {
    /// How deep values may nest
    #[arg(long, value_name = "LEVELS", default_value_t = DEFAULT_DEPTH)]
    max_depth: u16,
    /// How much a message may expand through shared or empty values
    #[arg(long, value_name = "BYTES", default_value = "16M", value_parser = size)]
    pub max_expansion: usize,
    /// How large one message may be
    #[arg(long, value_name = "BYTES", default_value = "1G", value_parser = size)]
    pub max_message_size: usize,
    /// fory, fury: the most fields in one type definition [default: 512]
    #[arg(long, value_name = "N")]
    pub max_type_fields: Option<usize>,
    /// fory, fury: the most bytes in one type definition or name [default: 4K]
    #[arg(long, value_name = "BYTES", value_parser = size)]
    pub max_type_bytes: Option<usize>,
}

/// A field or variant of a type.
#[derive(Clone)]
pub struct Member {
    pub owner: String,
    pub name: String,
}

fn one_of(names: &'static [&'static str]) -> impl TypedValueParser<Value = Choice> {
    PossibleValuesParser::new(names).try_map(|name| Choice::from_str(&name, false))
}

fn size(text: &str) -> Result<usize, &'static str> {
    let count = || {
        if let Some(digits) = text.strip_prefix("0x") {
            return usize::from_str_radix(digits, 16).ok();
        }
        let digits = text.trim_end_matches(char::is_alphabetic);
        let shift = match &*text[digits.len()..].to_lowercase() {
            "" => 0,
            "k" | "kib" => 10,
            "m" | "mib" => 20,
            "g" | "gib" => 30,
            _ => return None,
        };
        digits.parse::<usize>().ok()?.checked_mul(1 << shift)
    };
    count().ok_or("expected a count of bytes, such as 4096, 0x1000, 4K, 16M or 1G")
}

fn assignment(text: &str) -> Result<(String, String), &'static str> {
    let (name, value) = text.split_once('=').ok_or("there is no `=`")?;
    Ok((name.into(), value.into()))
}

fn member(text: &str) -> Result<Member, &'static str> {
    let (owner, name) = text.rsplit_once('.').ok_or("there is no `.`")?;
    let (owner, name) = (owner.into(), name.into());
    Ok(Member { owner, name })
}

fn id(text: &str) -> Result<u32, &'static str> {
    (text.trim().parse()).map_err(|_| "expected a number of at most 32 bits")
}

fn numbered_member(text: &str) -> Result<(Member, u32), &'static str> {
    let (name, number) = assignment(text)?;
    Ok((member(&name)?, id(&number)?))
}

fn class_ids(text: &str) -> Result<(String, Vec<u32>), &'static str> {
    let (class, ids) = assignment(text)?;
    Ok((class, ids.split(',').map(id).collect::<Result<_, _>>()?))
}
