//! Reaches one part of a message without reading the rest.

use std::fmt;

use serde::Deserialize;
use serde::de::DeserializeSeed;

use super::de::{Reader, no_alternative};
use super::plan::{Cell, Extent, Kind, Layout, Region};
use super::{Config, EMPTY_VARIANT};
use crate::error::{Error, ErrorKind, Result};
use crate::shape::{Body, Node};

/// One value within a message, not read yet.
///
/// Each step costs the same however large the message is, and allocates nothing. Only the bytes
/// that a step touches are checked. Newtype structs and wrappers are looked through.
///
/// ```
/// use polywire::serialisepp;
///
/// #[derive(serde::Serialize, serde::Deserialize)]
/// struct Index {
///     version: u8,
///     words: Vec<String>,
/// }
///
/// let words = (0..10_000).map(|n| format!("word {n}")).collect();
/// let bytes = serialisepp::to_bytes(&Index { version: 1, words })?;
///
/// let words = serialisepp::view::<Index>(&bytes)?.field("words")?;
/// assert_eq!(words.len()?, 10_000);
/// assert_eq!(words.element(9_876)?.read::<&str>()?, "word 9876");
/// # Ok::<(), polywire::Error>(())
/// ```
#[derive(Clone)]
pub struct View<'a> {
    message: &'a [u8],
    config: Config,
    layout: Layout<'a>,
    position: usize,
    cells: &'a [Cell],
    content: Content<'a>,
}

#[derive(Clone, Copy, Debug)]
enum Content<'a> {
    /// Never a name, nor a marker that adds nothing.
    Node(&'a Node),
    /// Never a newtype.
    Body(&'a Body),
    Entry(&'a Node, &'a Node),
}

impl<'a> Content<'a> {
    fn of_node(node: &'a Node, layout: Layout<'a>) -> Self {
        match node {
            Node::Named(index) => Self::of_body(&layout.shape.definitions()[*index].body, layout),
            Node::Marked(name, inner) if *name != EMPTY_VARIANT => Self::of_node(inner, layout),
            _ => Self::Node(node),
        }
    }

    fn of_body(body: &'a Body, layout: Layout<'a>) -> Self {
        match body {
            Body::Newtype(inner) => Self::of_node(inner, layout),
            _ => Self::Body(body),
        }
    }
}

impl<'a> View<'a> {
    pub(super) fn root(message: &'a [u8], config: &Config, layout: Layout<'a>) -> Result<Self> {
        let root = layout.plan.root();
        if message.len() < root.size {
            return Err(Error::unexpected_end(message.len()));
        }
        Ok(Self {
            message,
            config: config.clone(),
            layout,
            position: 0,
            cells: layout.plan.cells(root),
            content: Content::of_node(layout.shape.root(), layout),
        })
    }

    /// Where the value's fixed part starts in the message.
    pub fn offset(&self) -> usize {
        self.position
    }

    /// A struct's field, by its name or an alias.
    ///
    /// # Errors
    /// If this is not a struct, or it has no such field.
    pub fn field(&self, name: &str) -> Result<Self> {
        let Content::Body(body @ Body::Struct(fields)) = self.content else {
            return Err(self.is_not("a struct"));
        };
        let index = fields.iter().position(|field| field.answers_to(name));
        index
            .and_then(|index| self.member(body.members(), index))
            .ok_or_else(|| {
                Error::new(
                    ErrorKind::UnknownField,
                    format_args!("there is no field `{name}`"),
                )
                .at(self.position)
            })
    }

    /// The count of a sequence's or map's elements, of a string's bytes, or of a tuple's, array's
    /// or struct's members.
    ///
    /// # Errors
    /// If this is none of those, or its elements do not lie within the message.
    pub fn len(&self) -> Result<usize> {
        Ok(match self.content {
            Content::Node(Node::Tuple(nodes)) => nodes.len(),
            Content::Node(Node::Array(_, len)) => *len,
            Content::Body(body @ (Body::Tuple(_) | Body::Struct(_))) => body.members().count(),
            Content::Entry(..) => 2,
            _ => self.array()?.0,
        })
    }

    /// Whether [`len`](Self::len) is zero.
    ///
    /// # Errors
    /// As `len`.
    pub fn is_empty(&self) -> Result<bool> {
        self.len().map(|len| len == 0)
    }

    /// The element or member at `index`. A map's element is the pair of a key and a value.
    ///
    /// # Errors
    /// As [`len`](Self::len), and if `index` is not below it.
    pub fn element(&self, index: usize) -> Result<Self> {
        let found = match self.content {
            Content::Node(Node::Tuple(nodes)) => self.member(nodes.iter(), index),
            Content::Node(Node::Array(node, len)) => (index < *len).then(|| {
                let Extent { cells, size } = self.extent(node);
                self.part(cells * index, size * index, node)
            }),
            Content::Body(body @ (Body::Tuple(_) | Body::Struct(_))) => {
                self.member(body.members(), index)
            }
            Content::Entry(key, value) => self.member([key, value].into_iter(), index),
            _ => {
                let (count, start, region, content) = self.array()?;
                (index < count).then(|| self.payload(start + index * region.size, region, content))
            }
        };
        found.ok_or_else(|| {
            Error::new(
                ErrorKind::OutOfRange,
                format_args!("there is no element {index}"),
            )
            .at(self.position)
        })
    }

    /// An option's content.
    ///
    /// # Errors
    /// If this is not an option, or its content does not lie within the message.
    pub fn option(&self) -> Result<Option<Self>> {
        let (Content::Node(Node::Option(inner)), [cell]) = (self.content, self.cells) else {
            return Err(self.is_not("an option"));
        };
        let mut reader = self.reader()?;
        let Some(offset) = reader.word()?.checked_sub(1) else {
            return Ok(None);
        };
        let region = self.layout.plan.region(cell.target);
        let content = Content::of_node(inner, self.layout);
        Ok(Some(self.payload(
            reader.locate(offset, region.size)?,
            region,
            content,
        )))
    }

    /// The name and the content of an enum's variant.
    ///
    /// # Errors
    /// If this is not an enum, it has no such variant, or the content does not lie within the
    /// message.
    pub fn variant(&self) -> Result<(&'static str, Self)> {
        let (Content::Body(Body::Enum(variants)), &[cell]) = (self.content, self.cells) else {
            return Err(self.is_not("an enum"));
        };
        let mut reader = self.reader()?;
        let (index, offset) = (reader.variant_index()?, reader.word()?);
        let variant = variants
            .get(index as usize)
            .ok_or_else(|| no_alternative(index, self.position))?;
        let plan = self.layout.plan;
        let region = plan.region(plan.alternatives(cell)[index as usize].region);
        let content = Content::of_body(&variant.body, self.layout);
        Ok((
            variant.name,
            self.payload(reader.locate(offset, region.size)?, region, content),
        ))
    }

    /// Reads this value, and all that it holds, as a `T`, which may borrow from the message.
    ///
    /// `T` need not be the declared type, but must be laid out like it: a `String` can be read as
    /// `&str` or `&[u8]`, and a struct variant's content as a tuple.
    ///
    /// # Errors
    /// If `T` is laid out otherwise, or the bytes are damaged or past a limit.
    pub fn read<T: Deserialize<'a>>(&self) -> Result<T> {
        if !self
            .layout
            .plan
            .agrees(self.cells, Layout::of::<T>(self.config.dialect)?.plan)
        {
            return Err(self.is_not(format_args!("laid out as `{}`", std::any::type_name::<T>())));
        }
        self.read_seed(std::marker::PhantomData)
    }

    /// Reads this value with `seed`, which is trusted to ask for the right type.
    ///
    /// # Errors
    /// If the bytes are damaged or past a limit.
    pub fn read_seed<S: DeserializeSeed<'a>>(&self, seed: S) -> Result<S::Value> {
        let mut reader = self.reader()?;
        seed.deserialize(&mut reader)
            .map_err(|error| error.at(reader.position()))
    }

    fn reader(&self) -> Result<Reader<'a, 'a>> {
        let mut reader = Reader::new(self.message, &self.config, Some(self.layout));
        reader.seek(self.position).map(|()| reader)
    }

    /// The count, position, region and type of the elements of a dynamic array.
    fn array(&self) -> Result<(usize, usize, &'a Region, Content<'a>)> {
        let content = match self.content {
            Content::Node(Node::Seq(element)) => Content::of_node(element, self.layout),
            Content::Node(Node::Map(key, value)) => Content::Entry(key, value),
            Content::Node(Node::String | Node::Bytes) => Content::Node(&Node::U8),
            _ => return Err(self.is_not("a sequence, map, string, tuple or struct")),
        };
        let region = self.layout.plan.region(self.cells[0].target);
        let mut reader = self.reader()?;
        let (count, offset) = (reader.word()?, reader.word()?);
        let start = match count {
            0 => 0,
            _ => reader.locate(offset, region.size.saturating_mul(count))?,
        };
        Ok((count, start, region, content))
    }

    fn payload(&self, position: usize, region: &'a Region, content: Content<'a>) -> Self {
        Self {
            position,
            cells: self.layout.plan.cells(region),
            content,
            ..self.clone()
        }
    }

    fn member(&self, mut nodes: impl Iterator<Item = &'a Node>, index: usize) -> Option<Self> {
        let before = self.total(nodes.by_ref().take(index));
        Some(self.part(before.cells, before.size, nodes.next()?))
    }

    /// The `node` that lies `cells` cells and `size` bytes into this value.
    fn part(&self, cells: usize, size: usize, node: &'a Node) -> Self {
        Self {
            position: self.position + size,
            cells: &self.cells[cells..][..self.extent(node).cells],
            content: Content::of_node(node, self.layout),
            ..self.clone()
        }
    }

    fn total(&self, nodes: impl Iterator<Item = &'a Node>) -> Extent {
        nodes
            .map(|node| self.extent(node))
            .fold(Extent::default(), |a, b| Extent {
                cells: a.cells + b.cells,
                size: a.size + b.size,
            })
    }

    fn extent(&self, node: &'a Node) -> Extent {
        let kind = match node {
            Node::Unit | Node::Array(_, 0) => return Extent::default(),
            Node::Named(index) => return self.layout.plan.extents[*index],
            Node::Tuple(nodes) => return self.total(nodes.iter()),
            Node::Array(element, len) => {
                let Extent { cells, size } = self.extent(element);
                return Extent {
                    cells: cells * len,
                    size: size * len,
                };
            }
            Node::Marked(EMPTY_VARIANT, _) => Kind::EmptyVariant,
            Node::Marked(_, inner) => return self.extent(inner),
            Node::Option(_) => Kind::Optional,
            leaf => Kind::of_leaf(leaf).unwrap_or(Kind::Array),
        };
        Extent {
            cells: 1,
            size: kind.size(self.config.dialect),
        }
    }

    #[cold]
    fn is_not(&self, what: impl fmt::Display) -> Error {
        Error::new(
            ErrorKind::TypeMismatch,
            format_args!("the viewed value is not {what}"),
        )
        .at(self.position)
    }
}

impl fmt::Debug for View<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("View")
            .field("offset", &self.position)
            .field("content", &self.content)
            .finish_non_exhaustive()
    }
}
