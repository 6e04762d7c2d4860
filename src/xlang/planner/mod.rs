//! Compiles a shape and the registrations into a plan.

mod members;

use std::collections::HashMap;

use super::completion::complete;
use super::dialect::Dialect;
use super::kind::Kind;
use super::layout::{Declaration, Layout};
use super::plan::{Def, Plan};
use super::registry::{Registration, Registry};
use super::shared::SHARED;
use super::ty::{DefId, Form, Ty};
use super::wrappers::{FIXED, TAGGED};
use crate::error::{Error, ErrorKind, Result};
use crate::limits::Limit;
use crate::shape::{self, Body, Definition, Keys, Node, Shape, hint};
use crate::types::bridge::Marker;

/// Newtypes and tuple structs are spelled out at each use, so a small shape can stand for a type
/// that is larger than these.
const MOST_NODES: usize = 1 << 20;
const DEEPEST_NESTING: usize = 128;

/// The plan for `shape`, or for a root that may be anything.
pub fn compile<D: Dialect + Clone>(
    dialect: &D,
    registry: &Registry,
    declarations: &[Declaration],
    shape: Option<&Shape>,
) -> Result<Plan<D>> {
    let mut plan = Plan::empty(dialect.clone());
    fill(&mut plan, registry, shape)?;
    complete(&mut plan, declarations);
    Ok(plan)
}

fn fill(plan: &mut Plan<dyn Dialect>, registry: &Registry, shape: Option<&Shape>) -> Result<()> {
    let mut planner = Planner {
        dialect: &plan.dialect,
        registry,
        defs: Vec::new(),
        origins: Vec::new(),
        known: HashMap::new(),
        inlining: Vec::new(),
        nodes: 0,
        nesting: 0,
        is_dynamic: shape.is_none(),
        has_shared: false,
    };
    if let Some(shape) = shape {
        (plan.root, plan.shapeless) = (planner.ty(shape, shape.root())?, false);
        // No class declares the root, so no peer can take the text for something else.
        plan.root.undeclare_decimals();
    }
    let filled = planner.fill_from(0)?;
    // An ext type, and a struct that does not evolve, cannot even be skipped without a registration.
    let is_dynamic = planner.is_dynamic;
    let is_needed = |r: &Registration| is_dynamic || r.evolving == Some(false) || r.ext.is_some();
    for entry in (registry.entries().iter()).filter(|entry| is_needed(&entry.registration)) {
        planner.named(&entry.shape, entry.index)?;
    }
    for shape in registry.polymorphic().iter().filter(|_| is_dynamic) {
        planner.ty(shape, shape.root())?;
    }
    planner.fill_from(filled)?;
    (plan.has_shared, plan.defs) = (planner.has_shared, planner.defs);
    Ok(())
}

/// Where a type comes from.
#[derive(Clone, Copy)]
struct Origin<'a> {
    shape: &'a Shape,
    body: &'a Body,
    registration: Option<&'a Registration>,
}

struct Planner<'a> {
    dialect: &'a dyn Dialect,
    registry: &'a Registry,
    defs: Vec<Def>,
    origins: Vec<Origin<'a>>,
    /// By the address of the registration, or else of the definition.
    known: HashMap<*const (), DefId>,
    inlining: Vec<*const Definition>,
    nodes: usize,
    nesting: usize,
    /// Some value may be of any type, so the plan needs all that are registered.
    is_dynamic: bool,
    has_shared: bool,
}

impl<'a> Planner<'a> {
    fn ty(&mut self, shape: &'a Shape, node: &'a Node) -> Result<Ty> {
        self.nodes += 1;
        self.nesting += 1;
        if self.nodes > MOST_NODES || self.nesting > DEEPEST_NESTING {
            let kind = ErrorKind::Limit(Limit::Schema);
            return Err(Error::new(kind, "the shape is too large once spelled out"));
        }
        let ty = match node {
            Node::Option(inner) => Ty {
                nullable: true,
                ..self.ty(shape, inner)?
            },
            Node::Seq(element) => self.container(Kind::List, shape, [&**element])?,
            Node::Map(key, value) => self.container(Kind::Map, shape, [&**key, &**value])?,
            Node::Tuple(members) => self.tuple(shape, members)?,
            Node::Array(element, len) => {
                let list = self.container(Kind::List, shape, [&**element])?;
                let mut ty = match **element {
                    Node::U8 => self.packed(Kind::Binary),
                    _ => self.as_array(&list, element).unwrap_or(list),
                };
                if ty.form == Form::Plain {
                    ty.form = Form::Array(*len);
                }
                ty
            }
            Node::Named(index) => self.named(shape, *index)?,
            Node::Marked(name, inner) => self.marked(shape, name, inner)?,
            Node::Bytes => self.packed(Kind::Binary),
            Node::I128 | Node::U128 => match self.dialect.lower(Kind::Decimal) {
                Ok(kind) => Ty::new(kind),
                Err(_) => refused("a 128-bit integer is a decimal; set `decimals_as_text`"),
            },
            leaf => self.leaf(leaf_kind(leaf)),
        };
        self.nesting -= 1;
        Ok(ty)
    }

    fn leaf(&mut self, kind: Kind) -> Ty {
        self.is_dynamic |= kind == Kind::Any;
        self.dialect.lower(kind).map_or_else(refused, Ty::new)
    }

    fn container(
        &mut self,
        kind: Kind,
        shape: &'a Shape,
        args: impl IntoIterator<Item = &'a Node>,
    ) -> Result<Ty> {
        let args = args.into_iter().map(|node| self.ty(shape, node));
        let args = args.collect::<Result<_>>()?;
        Ok(Ty {
            args,
            ..Ty::new(kind)
        })
    }

    fn tuple(&mut self, shape: &'a Shape, members: &'a [Node]) -> Result<Ty> {
        Ok(Ty {
            form: Form::Tuple,
            ..self.container(Kind::List, shape, members)?
        })
    }

    fn packed(&mut self, kind: Kind) -> Ty {
        let mut ty = self.leaf(kind);
        ty.args.extend(ty.kind.packed_element().map(Ty::new));
        ty
    }

    /// The packed array of the elements of `list`, if they are plain numbers.
    fn as_array(&mut self, list: &Ty, element: &Node) -> Option<Ty> {
        // The dialect may have widened the element, and has its own say about the array.
        let kind = leaf_kind(element).array().or(list.arg(0).kind.array())?;
        (!list.arg(0).nullable).then(|| self.packed(kind))
    }

    fn marked(&mut self, shape: &'a Shape, name: &str, inner: &'a Node) -> Result<Ty> {
        let kind = match Marker::from_name(name) {
            Some(Marker::Date) => Kind::Date,
            Some(Marker::Timestamp | Marker::DateTime) => Kind::Timestamp,
            Some(Marker::Duration) => Kind::Duration,
            Some(Marker::Decimal | Marker::BigInt) => Kind::Decimal,
            Some(Marker::Time | Marker::OffsetDateTime) => Kind::String,
            Some(Marker::F16) => Kind::F16,
            Some(Marker::Bf16) => Kind::Bf16,
            Some(Marker::Array) => return self.marked_array(shape, inner),
            marker => {
                let mut ty = self.ty(shape, inner)?;
                match (marker, name) {
                    (Some(Marker::Set), _) if ty.kind == Kind::List => ty.kind = Kind::Set,
                    (_, hint::DECIMAL)
                        if self.dialect.lower(Kind::Decimal) == Ok(Kind::Decimal) =>
                    {
                        ty = Ty::with_form(Kind::Decimal, Form::Decimal);
                    }
                    (_, hint::UUID) => ty.form = Form::Uuid,
                    (_, hint::NO_ZONE) => ty.form = Form::Local,
                    (_, hint::NO_BYTES) => ty.form = Form::Listed,
                    (_, FIXED) => recode(&mut ty, Kind::fixed),
                    (_, TAGGED) => recode(&mut ty, tagged),
                    (_, SHARED) if ty.kind.has_identity() => {
                        (ty.shared, self.has_shared) = (true, true)
                    }
                    _ => {}
                }
                return Ok(ty);
            }
        };
        Ok(self.leaf(kind))
    }

    fn marked_array(&mut self, shape: &'a Shape, inner: &'a Node) -> Result<Ty> {
        let ty = self.ty(shape, inner)?;
        let content = match shape.resolve(inner) {
            Node::Option(content) => shape.resolve(content),
            content => content,
        };
        let array = match content {
            Node::Seq(element) | Node::Array(element, _) => self.as_array(&ty, element),
            Node::Bytes => Some(self.packed(Kind::U8Array)),
            _ => None,
        };
        let problem = "`Array` must hold a sequence of numbers or booleans";
        Ok(Ty {
            nullable: ty.nullable,
            ..array.unwrap_or_else(|| refused(problem))
        })
    }

    fn named(&mut self, shape: &'a Shape, index: usize) -> Result<Ty> {
        let definition = &shape.definitions()[index];
        if let (hint::INHERITED_ENUM, Body::Enum(variants)) = (definition.name, &definition.body) {
            self.is_dynamic = true;
            return match self.registry.enum_with(variants)? {
                Some((shape, index)) => self.named(shape, index),
                None => Ok(Ty::with_form(Kind::Any, Form::Indexed)),
            };
        }
        let entry = self.registry.find(definition)?;
        let registration = entry.map(|entry| &self.registry.entries()[entry].registration);
        let (kind, form) = match (&definition.body, registration) {
            (Body::Unit, None) => return Ok(self.leaf(Kind::Unit)),
            (Body::Newtype(_) | Body::Tuple(_), None) => return self.inlined(shape, definition),
            (Body::Enum(variants), _) if variants.iter().all(|v| v.body == Body::Unit) => {
                (Kind::Enum, Form::Plain)
            }
            (Body::Enum(_), _) => (Kind::Union, Form::Plain),
            (Body::Newtype(_), Some(Registration { ext: Some(_), .. })) => (Kind::Ext, Form::Plain),
            (Body::Newtype(_), _) => (Kind::Struct, Form::Newtype),
            (Body::Tuple(_), _) => (Kind::Struct, Form::Positional),
            (Body::Struct(fields), None) => (struct_kind(definition.name, fields), Form::Plain),
            _ => (Kind::Struct, Form::Plain),
        };
        let (lowered, holds_only_structs) = (
            self.dialect.lower(kind),
            holds_only_structs(shape, definition),
        );
        // In a format with no unions, an enum of structs can mean nothing else.
        let is_polymorphic = kind == Kind::Union
            && (self.registry.is_polymorphic(definition) || lowered.is_err() && holds_only_structs);
        if let (Err(cause), false) = (lowered, is_polymorphic) {
            return Ok(refused(cause));
        }
        let address = match registration {
            Some(registration) => std::ptr::from_ref(registration).cast(),
            None => std::ptr::from_ref(definition).cast(),
        };
        let next = DefId(self.defs.len() as u32);
        let ty = Ty {
            def: *self.known.entry(address).or_insert(next),
            ..Ty::with_form(kind, form)
        };
        if ty.def == next {
            let origin = Origin {
                shape,
                body: &definition.body,
                registration,
            };
            self.defs.push(Def {
                indexed_type: (definition.type_id).filter(|_| definition.keys == Keys::NameOrIndex),
                is_sequential: definition.keys == Keys::None,
                is_flattened: definition.keys == Keys::Flattened,
                is_polymorphic,
                holds_only_structs,
                ..empty_def(definition.name, registration, ty.clone())
            });
            self.origins.push(origin);
            self.is_dynamic |= definition.keys == Keys::Flattened;
        }
        Ok(match is_polymorphic {
            true => Ty::with_form(Kind::Any, Form::Polymorphic(ty.def)),
            false => ty,
        })
    }

    /// An unregistered newtype is its content, and an unregistered tuple struct is a tuple.
    fn inlined(&mut self, shape: &'a Shape, definition: &'a Definition) -> Result<Ty> {
        if self.inlining.contains(&std::ptr::from_ref(definition)) {
            // The wire has no name for a type that contains itself without a struct between.
            return Ok(self.leaf(Kind::Any));
        }
        self.inlining.push(definition);
        let ty = match &definition.body {
            Body::Tuple(members) => self.tuple(shape, members),
            Body::Newtype(inner) => self.ty(shape, inner),
            _ => Ok(self.leaf(Kind::Unit)),
        };
        self.inlining.pop();
        ty
    }
}

/// Whether `definition` is an enum whose variants each wrap one struct.
fn holds_only_structs(shape: &Shape, definition: &Definition) -> bool {
    let wraps_struct = |variant: &shape::Variant| match variant.body {
        Body::Newtype(Node::Named(index)) => {
            matches!(shape.definitions()[index].body, Body::Struct(_))
        }
        _ => false,
    };
    matches!(&definition.body, Body::Enum(variants) if variants.iter().all(wraps_struct))
}

fn refused(cause: &'static str) -> Ty {
    Ty::with_form(Kind::Ext, Form::Refused(cause))
}

fn leaf_kind(node: &Node) -> Kind {
    match node {
        Node::Unit => Kind::Unit,
        Node::Bool => Kind::Bool,
        Node::I8 => Kind::I8,
        Node::I16 => Kind::I16,
        Node::I32 => Kind::VarI32,
        Node::I64 => Kind::VarI64,
        Node::U8 => Kind::U8,
        Node::U16 => Kind::U16,
        Node::U32 => Kind::VarU32,
        Node::U64 => Kind::VarU64,
        Node::F32 => Kind::F32,
        Node::F64 => Kind::F64,
        Node::Char | Node::String => Kind::String,
        _ => Kind::Any,
    }
}

fn tagged(kind: Kind) -> Kind {
    match kind {
        Kind::VarI64 => Kind::TaggedI64,
        Kind::VarU64 => Kind::TaggedU64,
        other => other,
    }
}

fn recode(ty: &mut Ty, change: fn(Kind) -> Kind) {
    ty.kind = change(ty.kind);
    ty.args.iter_mut().for_each(|arg| recode(arg, change));
}

/// Knows `std::time`'s types by their fields, so that a supplied shape gives the same bytes.
pub fn struct_kind(name: &str, fields: &[shape::Field]) -> Kind {
    match fields {
        [a, b] if a.node == Node::U64 && b.node == Node::U32 => match (name, a.name, b.name) {
            ("Duration", "secs", "nanos") => Kind::Duration,
            ("SystemTime", "secs_since_epoch", "nanos_since_epoch") => Kind::Timestamp,
            _ => Kind::Struct,
        },
        _ => Kind::Struct,
    }
}

fn empty_def(name: &'static str, registration: Option<&Registration>, ty: Ty) -> Def {
    let evolving = registration.and_then(|r| r.evolving);
    Def {
        name,
        ty,
        identity: registration.map(|r| r.identity.clone()),
        has_implied_name: false,
        evolving: evolving.unwrap_or(true),
        asks_to_evolve: evolving == Some(true) || registration.is_some_and(|r| !r.tags.is_empty()),
        is_polymorphic: false,
        holds_only_structs: false,
        indexed_type: None,
        is_sequential: false,
        is_flattened: false,
        is_adopted: false,
        ext: registration.and_then(|r| r.ext),
        refusal: None,
        fields: Vec::new(),
        variants: Vec::new(),
        order: Vec::new(),
        version: None,
        definition: Vec::new(),
        numbered: false,
        repeated_as: None,
        has_no_header: false,
        runs: Vec::new(),
        moves_types: false,
        slot_count: 0,
        slotted_fields: Vec::new(),
        field_index: None,
        layout: Layout::EMPTY,
    }
}
