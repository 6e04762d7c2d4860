//! Turns a shape into a plan. Every convention for what Compact lacks is decided in this folder.

mod adopt;
mod records;
mod values;

use std::any::TypeId;
use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use super::encoding::Encoding;
use super::kind::FieldKind;
use super::plan::{Node, Plan, Type, Variant};
use super::schema::Schema;
use crate::error::{Error, ErrorKind, Result};
use crate::shape::{self, Body, Definition, Shape};

/// What a config says about types, beyond their shapes.
#[derive(Clone, Debug)]
pub(super) struct Declarations {
    /// Each pair is serde's name for a type, and its type name.
    pub renames: Vec<(String, String)>,
    /// The schemas that structs are written by, under their type names.
    pub adopted: BTreeMap<String, Schema>,
    /// The enums that are stored as the structs in their variants.
    pub polymorphic: Vec<(Option<TypeId>, &'static str)>,
}

impl Declarations {
    pub const NONE: Self = Self {
        renames: Vec::new(),
        adopted: BTreeMap::new(),
        polymorphic: Vec::new(),
    };

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.renames.is_empty() && self.adopted.is_empty() && self.polymorphic.is_empty()
    }
}

/// What a plan has to serve for. Reading needs no kinds, since the message has them.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Purpose {
    Writing,
    Reading,
}

pub(super) fn compile(
    shape: &Shape,
    encoding: Encoding,
    declared: &Declarations,
    purpose: Purpose,
) -> Result<Plan> {
    let mut compiler = Compiler {
        shape,
        encoding,
        declared,
        purpose,
        is_writable: true,
        unseen: None,
        queue: Vec::new(),
        indexes: HashMap::new(),
        enums: HashMap::new(),
        here: None,
    };
    let root = compiler.as_record(shape.root(), Style::default())?;
    // A queue and not recursion, because types may refer to each other at any length.
    let mut records = Vec::new();
    while let Some(&(source, _)) = compiler.queue.get(records.len()) {
        let record = compiler.record(records.len(), source);
        records.push(record.map_err(|error| compiler.with_path(error))?);
    }
    compiler.check_polymorphic(&records)?;
    Ok(Plan {
        root,
        records: records.into(),
        is_writable: compiler.is_writable,
    })
}

/// What the wrappers around a value ask for.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct Style {
    boxed: bool,
    utf16: bool,
}

/// What a record stands for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Source<'s> {
    Unit,
    Definition(usize),
    Tuple(&'s [shape::Node]),
    Variant(&'s Body),
    Wrapper(&'s shape::Node, Style),
    /// A struct inside a value of unknown type, by the type name of its adopted schema.
    Unseen(&'s str),
}

/// The index of a record, and the field of it, if that is a step of an error's path.
type Origin = Option<(usize, Option<&'static str>)>;

struct Compiler<'s> {
    shape: &'s Shape,
    encoding: Encoding,
    declared: &'s Declarations,
    purpose: Purpose,
    is_writable: bool,
    /// Each record, and where it was first met.
    queue: Vec<(Source<'s>, Origin)>,
    indexes: HashMap<Source<'s>, usize>,
    enums: HashMap<usize, Arc<[Variant]>>,
    /// The structs that a value of unknown type may be, once there is such a value.
    unseen: Option<Arc<[Variant]>>,
    here: Origin,
}

impl<'s> Compiler<'s> {
    fn with_path(&self, mut error: Error) -> Error {
        let mut origin = self.here;
        while let Some((record, field)) = origin {
            if let Some(name) = field {
                error = error.in_field(name);
            }
            origin = self.queue[record].1;
        }
        error
    }

    /// Notes that the type cannot be written, because no kind is known for `what`.
    fn refuse(&mut self, what: &str) -> Result<()> {
        self.is_writable = false;
        let message = format!(
            "cannot trace the shape: {what}; or supply a `Shape` to `serialize_with_shape` and \
             `deserialize_with_shape`"
        );
        match self.purpose {
            Purpose::Writing => Err(Error::new(ErrorKind::Untraceable, message)),
            Purpose::Reading => Ok(()),
        }
    }

    fn is_draft(&self) -> bool {
        self.encoding.is_draft()
    }

    /// A value that is the record for `source`.
    fn refer(&mut self, ty: Type, source: Source<'s>) -> Node {
        let record = *self.indexes.entry(source).or_insert_with(|| {
            self.queue.push((source, self.here));
            self.queue.len() - 1
        });
        let node = Node::new(ty, FieldKind::Compact);
        Node { record, ..node }
    }
}

/// Whether `definition` is an enum whose variants each wrap one struct.
pub(super) fn holds_only_structs(shape: &Shape, definition: &Definition) -> bool {
    let is_struct = |node| {
        matches!(shape.resolve(node), shape::Node::Named(index)
            if matches!(shape.definitions()[*index].body, Body::Struct(_)))
    };
    matches!(&definition.body, Body::Enum(variants) if !variants.is_empty()
        && variants.iter().all(|variant| matches!(&variant.body, Body::Newtype(node) if is_struct(node))))
}
