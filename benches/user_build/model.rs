//! A document model of 54 recursive structs and enums, which `user_build.py` writes and reads.
//!
//! Each variant holds one value at most, so that Fory can write it.

use std::collections::{BTreeMap, HashMap};

use serde::{Deserialize, Serialize};

mod sample;

pub use sample::sample;

#[derive(PartialEq, Serialize, Deserialize)]
pub struct Document {
    id: Id,
    title: String,
    metadata: Metadata,
    sections: Vec<Section>,
    styles: BTreeMap<String, Style>,
    notes: BTreeMap<u32, Note>,
    sources: HashMap<String, Source>,
    history: Vec<Revision>,
    page: Option<Page>,
    version: u32,
}

#[derive(PartialEq, Serialize, Deserialize)]
pub struct Id(u32);

#[derive(PartialEq, Serialize, Deserialize)]
pub struct Metadata {
    authors: Vec<Person>,
    created: Moment,
    changed: Option<Moment>,
    language: Option<String>,
    keywords: Vec<String>,
    status: Status,
    properties: BTreeMap<String, Property>,
}

#[derive(PartialEq, Serialize, Deserialize)]
pub struct Person {
    name: String,
    email: Option<String>,
    role: Role,
    address: Option<Address>,
}

#[derive(PartialEq, Serialize, Deserialize)]
pub struct Address {
    street: String,
    city: String,
    postcode: Option<String>,
    country: String,
}

#[derive(PartialEq, Serialize, Deserialize)]
pub enum Role {
    Author,
    Editor,
    Reviewer,
    Other(String),
}

#[derive(PartialEq, Serialize, Deserialize)]
pub enum Status {
    Draft,
    InReview,
    Published,
    Withdrawn,
}

#[derive(PartialEq, Serialize, Deserialize)]
pub struct Moment {
    seconds: i64,
    offset_minutes: i16,
}

#[derive(PartialEq, Serialize, Deserialize)]
pub enum Property {
    Empty,
    Flag(bool),
    Integer(i64),
    Real(f64),
    Text(String),
    Time(Moment),
    List(Vec<Property>),
    Group(BTreeMap<String, Property>),
}

#[derive(PartialEq, Serialize, Deserialize)]
pub struct Section {
    id: Id,
    heading: Option<Heading>,
    blocks: Vec<Block>,
    children: Vec<Section>,
    attributes: Attributes,
}

#[derive(PartialEq, Serialize, Deserialize)]
pub struct Heading {
    level: u8,
    text: Vec<Inline>,
    numbering: Option<Numbering>,
}

#[derive(PartialEq, Serialize, Deserialize)]
pub struct Attributes {
    anchor: Option<String>,
    classes: Vec<String>,
    data: BTreeMap<String, String>,
}

#[derive(PartialEq, Serialize, Deserialize)]
pub enum Block {
    Rule,
    Paragraph(Paragraph),
    Quote(Quote),
    List(List),
    Table(Box<Table>),
    Figure(Box<Figure>),
    Code(Code),
    Equation(Formula),
    Chart(Box<Chart>),
    Form(Form),
    Columns(Vec<Section>),
}

#[derive(PartialEq, Serialize, Deserialize)]
pub struct Paragraph {
    text: Vec<Inline>,
    style: Option<String>,
    alignment: Alignment,
}

#[derive(PartialEq, Serialize, Deserialize)]
pub enum Alignment {
    Left,
    Centre,
    Right,
    Justified,
}

#[derive(PartialEq, Serialize, Deserialize)]
pub struct Quote {
    blocks: Vec<Block>,
    source: Option<Citation>,
}

#[derive(PartialEq, Serialize, Deserialize)]
pub struct List {
    numbering: Option<Numbering>,
    items: Vec<ListItem>,
    is_tight: bool,
}

#[derive(PartialEq, Serialize, Deserialize)]
pub struct ListItem {
    blocks: Vec<Block>,
    is_done: Option<bool>,
}

#[derive(PartialEq, Serialize, Deserialize)]
pub struct Numbering {
    start: u32,
    digits: Digits,
    suffix: Option<String>,
}

#[derive(PartialEq, Serialize, Deserialize)]
pub enum Digits {
    Arabic,
    Roman,
    Letters,
    Custom(Vec<String>),
}

#[derive(PartialEq, Serialize, Deserialize)]
pub struct Table {
    columns: Vec<Column>,
    header: Option<Row>,
    rows: Vec<Row>,
    caption: Vec<Inline>,
    border: Option<Border>,
}

#[derive(PartialEq, Serialize, Deserialize)]
pub struct Column {
    width: Length,
    alignment: Alignment,
}

#[derive(PartialEq, Serialize, Deserialize)]
pub struct Row {
    cells: Vec<Cell>,
    fill: Option<Colour>,
}

#[derive(PartialEq, Serialize, Deserialize)]
pub struct Cell {
    blocks: Vec<Block>,
    columns: u16,
    rows: u16,
    formula: Option<Formula>,
}

#[derive(PartialEq, Serialize, Deserialize)]
pub struct Figure {
    image: Image,
    caption: Vec<Block>,
    attributes: Attributes,
}

#[derive(PartialEq, Serialize, Deserialize)]
pub struct Image {
    target: Target,
    description: String,
    width: Option<Length>,
    height: Option<Length>,
}

#[derive(PartialEq, Serialize, Deserialize)]
pub struct Code {
    language: Option<String>,
    text: String,
    highlighted: Vec<Span>,
}

#[derive(PartialEq, Serialize, Deserialize)]
pub struct Span {
    start: u32,
    end: u32,
}

#[derive(PartialEq, Serialize, Deserialize)]
pub enum Formula {
    Number(f64),
    Symbol(String),
    Negated(Box<Formula>),
    Binary(Box<Binary>),
    Call(Call),
}

#[derive(PartialEq, Serialize, Deserialize)]
pub struct Binary {
    operator: Operator,
    left: Formula,
    right: Formula,
}

#[derive(PartialEq, Serialize, Deserialize)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
}

#[derive(PartialEq, Serialize, Deserialize)]
pub struct Call {
    function: String,
    arguments: Vec<Formula>,
}

#[derive(PartialEq, Serialize, Deserialize)]
pub struct Chart {
    title: Vec<Inline>,
    series: Vec<Series>,
    x_axis: Axis,
    y_axis: Option<Axis>,
}

#[derive(PartialEq, Serialize, Deserialize)]
pub struct Series {
    name: String,
    values: Vec<f64>,
    colour: Option<Colour>,
}

#[derive(PartialEq, Serialize, Deserialize)]
pub struct Axis {
    label: String,
    lowest: Option<f64>,
    highest: Option<f64>,
    ticks: Vec<String>,
}

#[derive(PartialEq, Serialize, Deserialize)]
pub struct Form {
    action: Target,
    controls: Vec<Control>,
}

#[derive(PartialEq, Serialize, Deserialize)]
pub struct Control {
    name: String,
    label: Vec<Inline>,
    input: Input,
    is_required: bool,
}

#[derive(PartialEq, Serialize, Deserialize)]
pub enum Input {
    Checkbox(bool),
    Text(String),
    Choice(Vec<String>),
    Slider(Span),
    Group(Vec<Control>),
}

#[derive(PartialEq, Serialize, Deserialize)]
pub enum Inline {
    Break,
    Text(String),
    Code(String),
    Styled(Styled),
    Link(Link),
    Image(Box<Image>),
    Note(Id),
    Citation(Citation),
    Formula(Formula),
    Comment(Box<Comment>),
}

#[derive(PartialEq, Serialize, Deserialize)]
pub struct Styled {
    style: String,
    text: Vec<Inline>,
}

#[derive(PartialEq, Serialize, Deserialize)]
pub struct Link {
    target: Target,
    title: Option<String>,
    text: Vec<Inline>,
}

#[derive(PartialEq, Serialize, Deserialize)]
pub enum Target {
    Url(String),
    Section(Id),
    File(Vec<String>),
}

#[derive(PartialEq, Serialize, Deserialize)]
pub struct Citation {
    key: String,
    pages: Option<Span>,
    prefix: Vec<Inline>,
}

#[derive(PartialEq, Serialize, Deserialize)]
pub struct Source {
    title: String,
    authors: Vec<Person>,
    year: Option<i32>,
    target: Option<Target>,
    part_of: Option<Box<Source>>,
}

#[derive(PartialEq, Serialize, Deserialize)]
pub struct Note {
    blocks: Vec<Block>,
    mark: Option<String>,
}

#[derive(PartialEq, Serialize, Deserialize)]
pub struct Comment {
    author: Person,
    written: Moment,
    blocks: Vec<Block>,
    replies: Vec<Comment>,
    is_resolved: bool,
}

#[derive(PartialEq, Serialize, Deserialize)]
pub struct Style {
    parent: Option<String>,
    font: Option<Font>,
    colour: Option<Colour>,
    border: Option<Border>,
    indent: Option<Length>,
}

#[derive(PartialEq, Serialize, Deserialize)]
pub struct Font {
    families: Vec<String>,
    size: Length,
    weight: u16,
    is_italic: bool,
}

#[derive(PartialEq, Serialize, Deserialize)]
pub struct Colour {
    red: u8,
    green: u8,
    blue: u8,
    opacity: f32,
}

#[derive(PartialEq, Serialize, Deserialize)]
pub struct Border {
    width: Length,
    colour: Colour,
}

#[derive(PartialEq, Serialize, Deserialize)]
pub enum Length {
    Automatic,
    Points(f32),
    Percent(f32),
}

#[derive(PartialEq, Serialize, Deserialize)]
pub struct Page {
    width: Length,
    height: Length,
    header: Vec<Block>,
    footer: Vec<Block>,
}

#[derive(PartialEq, Serialize, Deserialize)]
pub struct Revision {
    author: Person,
    saved: Moment,
    summary: String,
    edits: Vec<Edit>,
}

#[derive(PartialEq, Serialize, Deserialize)]
pub enum Edit {
    Inserted(Section),
    Removed(Id),
    Moved(Span),
    Renamed(String),
}
