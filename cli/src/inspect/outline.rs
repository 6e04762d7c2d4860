//! The parts of a message that have been read so far, and where each lies.

use std::cell::{RefCell, RefMut};
use std::ops::Range;

use polywire::value::Value;

use crate::kinds::Scalar;
use crate::span::Span;

/// The way from a part to one inside it.
#[derive(Clone)]
pub enum Step {
    /// Into a `Some`, or to the root.
    Same,
    Field(String),
    Index(usize),
    /// To the entry of a map whose key is not text. This is the key as it is shown.
    Key(String),
}

#[derive(Default)]
pub enum Content {
    #[default]
    Unread,
    Leaf(Value),
    Some,
    List,
    Struct,
    Map,
    Variant(String),
}

pub struct Part {
    pub parent: Option<usize>,
    pub step: Step,
    pub is_key: bool,
    /// Where the format says that it is. It may give only the start.
    pub range: Option<Range<usize>>,
    /// Where the text or bytes that it lent are, which an offset may have put elsewhere.
    pub lent: Option<Range<usize>>,
    pub marker: Option<String>,
    pub content: Content,
    /// The number of its elements or entries.
    pub len: usize,
    pub is_complete: bool,
}

/// Each part comes before those inside it.
pub struct Outline<'m> {
    message: &'m [u8],
    parts: RefCell<Vec<Part>>,
}

impl<'m> Outline<'m> {
    pub fn new(message: &'m [u8]) -> Self {
        let parts = RefCell::default();
        Self { message, parts }
    }

    pub fn root(&self) -> Spot<'_> {
        self.open(None, Step::Same)
    }

    pub fn into_parts(self) -> Vec<Part> {
        self.parts.into_inner()
    }

    fn open(&self, parent: Option<usize>, step: Step) -> Spot<'_> {
        let mut parts = self.parts.borrow_mut();
        parts.push(Part {
            parent,
            step,
            is_key: false,
            range: None,
            lent: None,
            marker: None,
            content: Content::Unread,
            len: 0,
            is_complete: false,
        });
        Spot {
            outline: self,
            index: parts.len() - 1,
        }
    }
}

/// One part of an outline, while it is read.
#[derive(Clone, Copy)]
pub struct Spot<'a> {
    outline: &'a Outline<'a>,
    index: usize,
}

impl<'a> Spot<'a> {
    pub fn part(self) -> RefMut<'a, Part> {
        RefMut::map(self.outline.parts.borrow_mut(), |parts| {
            &mut parts[self.index]
        })
    }

    pub fn child(self, step: Step) -> Self {
        self.outline.open(Some(self.index), step)
    }

    pub fn holds(self, content: Content) {
        self.part().content = content;
    }

    pub fn lends(self, bytes: &[u8]) {
        let message = self.outline.message;
        let start = bytes.as_ptr().addr().wrapping_sub(message.as_ptr().addr());
        if start < message.len() && !bytes.is_empty() {
            self.part().lent = Some(start..start + bytes.len());
        }
    }

    /// Removes this part, which must be the last one open.
    pub fn discard(self) {
        self.outline.parts.borrow_mut().truncate(self.index);
    }

    pub fn close(self, span: Span, is_complete: bool) {
        let mut parts = self.outline.parts.borrow_mut();
        let (part, inner) = parts[self.index..]
            .split_first_mut()
            .expect("the part is open");
        (part.range, part.is_complete) = (span.range, is_complete);
        part.marker = part.marker.take().or(span.marker);
        if is_complete && part.absorb(self.index, inner) {
            parts.truncate(self.index + 1);
        }
    }
}

impl Part {
    /// Becomes one leaf if its elements are not worth a row each: the fields of a date, a run of
    /// bytes, or values that have no place of their own.
    fn absorb(&mut self, index: usize, inner: &[Part]) -> bool {
        if !matches!(self.content, Content::List) || inner.is_empty() {
            return false;
        }
        let leaves = inner.iter().map(|part| match &part.content {
            Content::Leaf(value) if part.parent == Some(index) => Some(value),
            _ => None,
        });
        let Some(leaves) = leaves.collect::<Option<Vec<_>>>() else {
            return false;
        };
        let is_scalar = self.marker.as_deref().and_then(Scalar::marked).is_some();
        let is_placeless = inner.iter().all(|part| part.range.is_none());
        let is_bytes = leaves
            .iter()
            .all(|leaf| matches!(leaf, Value::U8(_) | Value::I8(_)));
        let run = run_of(inner).filter(|_| is_bytes);
        if !(is_scalar || is_placeless || run.is_some()) {
            return false;
        }
        self.lent = run.or_else(|| inner.iter().find_map(|part| part.lent.clone()));
        self.content = Content::Leaf(Value::Tuple(leaves.into_iter().cloned().collect()));
        true
    }
}

/// The range of parts that follow each other with nothing between.
fn run_of(parts: &[Part]) -> Option<Range<usize>> {
    let (first, rest) = parts.split_first()?;
    rest.iter().try_fold(first.range.clone()?, |run, part| {
        let next = part.range.as_ref().filter(|next| next.start == run.end)?;
        Some(run.start..next.end)
    })
}
