//! A shape, flattened into what lies in each fixed part.
//!
//! Records, tuples and static arrays are only their members in a row, so they leave no trace here.

use std::collections::{HashMap, HashSet};

use serde::Deserialize;

use super::ser::Signature;
use super::{Dialect, EMPTY_VARIANT};
use crate::error::Result;
use crate::shape::{Body, Node, Shape, TypeMap, refuse_any};
use crate::wire::number::NumberKind;

/// The bytes of an offset, and of a count.
pub(super) const WORD: usize = 4;

/// What one stretch of a fixed part holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Bool,
    U8,
    U16,
    U32,
    U64,
    U128,
    I8,
    I16,
    I32,
    I64,
    I128,
    F32,
    F64,
    Char,
    Text,
    /// An array of `u8`, which serde may show as a byte string or as a sequence.
    Bytes,
    Array,
    Optional,
    Variant,
    EmptyVariant,
}

impl Kind {
    pub const fn of_number(kind: NumberKind) -> Self {
        match kind {
            NumberKind::U8 => Self::U8,
            NumberKind::U16 => Self::U16,
            NumberKind::U32 => Self::U32,
            NumberKind::U64 => Self::U64,
            NumberKind::I8 => Self::I8,
            NumberKind::I16 => Self::I16,
            NumberKind::I32 => Self::I32,
            NumberKind::I64 => Self::I64,
            NumberKind::F32 => Self::F32,
            NumberKind::F64 => Self::F64,
        }
    }

    pub fn of_leaf(node: &Node) -> Option<Self> {
        Some(match node {
            Node::Bool => Self::Bool,
            Node::U8 => Self::U8,
            Node::U16 => Self::U16,
            Node::U32 => Self::U32,
            Node::U64 => Self::U64,
            Node::U128 => Self::U128,
            Node::I8 => Self::I8,
            Node::I16 => Self::I16,
            Node::I32 => Self::I32,
            Node::I64 => Self::I64,
            Node::I128 => Self::I128,
            Node::F32 => Self::F32,
            Node::F64 => Self::F64,
            Node::Char => Self::Char,
            _ => return None,
        })
    }

    pub const fn size(self, dialect: Dialect) -> usize {
        match self {
            Self::Bool | Self::U8 | Self::I8 => 1,
            Self::U16 | Self::I16 => 2,
            Self::U32 | Self::I32 | Self::F32 | Self::Char => 4,
            Self::U64 | Self::I64 | Self::F64 => 8,
            Self::U128 | Self::I128 => 16,
            Self::Text | Self::Bytes | Self::Array => 2 * WORD,
            Self::Optional => WORD,
            Self::Variant | Self::EmptyVariant => dialect.index_size() + WORD,
        }
    }

    /// Whether it holds an offset.
    pub const fn is_link(self) -> bool {
        matches!(
            self,
            Self::Text
                | Self::Bytes
                | Self::Array
                | Self::Optional
                | Self::Variant
                | Self::EmptyVariant
        )
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Cell {
    pub kind: Kind,
    /// For a link, the region of its payload; for a variant, its place in [`Plan::enums`].
    pub target: u32,
}

/// The fixed part of the root, of a payload, or of one element of an array.
#[derive(Debug, Default)]
pub(super) struct Region {
    pub cells: Vec<Cell>,
    pub size: usize,
    /// Whether it holds no links.
    pub is_flat: bool,
    /// Set if elements of this kind can take the writer's short way.
    pub signature: Option<Signature>,
}

#[derive(Debug)]
pub(super) struct Alternative {
    pub name: &'static str,
    pub aliases: Vec<&'static str>,
    pub region: u32,
}

/// How much of a region a type takes.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Extent {
    pub cells: usize,
    pub size: usize,
}

#[derive(Debug)]
pub(super) struct Plan {
    /// The root's comes first.
    regions: Vec<Region>,
    /// By definition; empty for structs.
    enums: Vec<Vec<Alternative>>,
    /// By definition.
    pub extents: Vec<Extent>,
}

impl Plan {
    #[inline]
    pub fn root(&self) -> &Region {
        self.region(0)
    }

    #[inline]
    pub fn region(&self, index: u32) -> &Region {
        &self.regions[index as usize]
    }

    #[inline]
    pub fn alternatives(&self, variant: Cell) -> &[Alternative] {
        &self.enums[variant.target as usize]
    }

    /// Whether `cells` of this plan are laid out as the root of `other`, all the way down.
    pub fn agrees(&self, cells: &[Cell], other: &Self) -> bool {
        let (mut seen, mut waiting) = (HashSet::new(), Vec::new());
        let mut next = Some((cells, &other.root().cells[..]));
        while let Some((ours, theirs)) = next {
            let mut follow = |a: u32, b: u32| {
                let (ours, theirs) = (self.region(a), other.region(b));
                if ours.is_flat {
                    return ours
                        .cells
                        .iter()
                        .map(|c| c.kind)
                        .eq(theirs.cells.iter().map(|c| c.kind));
                }
                if seen.insert((a, b)) {
                    waiting.push((&ours.cells[..], &theirs.cells[..]));
                }
                true
            };
            let same = |(&a, &b): (&Cell, &Cell)| match (a.kind, b.kind) {
                (Kind::Text | Kind::Bytes, Kind::Text | Kind::Bytes) => true,
                (Kind::Array, Kind::Array) | (Kind::Optional, Kind::Optional) => {
                    follow(a.target, b.target)
                }
                (Kind::Variant, Kind::Variant) => {
                    let (a, b) = (self.alternatives(a), other.alternatives(b));
                    a.len() == b.len() && a.iter().zip(b).all(|(a, b)| follow(a.region, b.region))
                }
                (a, b) => a == b,
            };
            if ours.len() != theirs.len() || !ours.iter().zip(theirs).all(same) {
                return false;
            }
            next = waiting.pop();
        }
        true
    }
}

/// A shape with its plan for one dialect.
#[derive(Clone, Copy, Debug)]
pub(super) struct Layout<'a> {
    pub shape: &'a Shape,
    pub plan: &'a Plan,
}

impl<'a> Layout<'a> {
    #[inline]
    pub fn of<'de, T: Deserialize<'de>>(dialect: Dialect) -> Result<Self> {
        static LAYOUTS: [TypeMap<Layout<'static>>; 2] = [TypeMap::new(), TypeMap::new()];
        let make = || Layout::new(Shape::cached::<T>()?, dialect);
        LAYOUTS[dialect as usize]
            .get_or_try_insert::<T>(make)
            .copied()
    }

    pub fn new(shape: &'a Shape, dialect: Dialect) -> Result<Self> {
        let plans = shape.plan(|shape| {
            Ok([
                compile(shape, Dialect::Documented)?,
                compile(shape, Dialect::Latest)?,
            ])
        })?;
        let plan = &plans[dialect as usize];
        Ok(Self { shape, plan })
    }
}

fn compile(shape: &Shape, dialect: Dialect) -> Result<Plan> {
    let definitions = shape.definitions().len();
    let mut compiler = Compiler {
        shape,
        dialect,
        indexes: HashMap::new(),
        wanted: Vec::new(),
        path: Vec::new(),
        enums: (0..definitions).map(|_| Vec::new()).collect(),
        extents: vec![Extent::default(); definitions],
    };
    compiler.target(vec![(None, shape.root())]);
    let mut regions = Vec::new();
    while let Some(wanted) = compiler.wanted.get_mut(regions.len()) {
        let members;
        (members, compiler.path) = std::mem::take(wanted);
        let mut region = Region::default();
        compiler.members(members, &mut region).map_err(|error| {
            (compiler.path.iter().rev()).fold(error, |error, name| error.in_field(*name))
        })?;
        region.is_flat = !region.cells.iter().any(|cell| cell.kind.is_link());
        region.signature = Signature::of(&region, dialect);
        regions.push(region);
    }
    let Compiler { enums, extents, .. } = compiler;
    Ok(Plan {
        regions,
        enums,
        extents,
    })
}

/// Types in a row, with their names if they are fields.
type Members<'a> = Vec<(Option<&'static str>, &'a Node)>;

fn members_of(body: &Body) -> Members<'_> {
    match body {
        Body::Struct(fields) => fields.iter().map(|f| (Some(f.name), &f.node)).collect(),
        _ => body.members().map(|node| (None, node)).collect(),
    }
}

struct Compiler<'a> {
    shape: &'a Shape,
    dialect: Dialect,
    indexes: HashMap<Members<'a>, u32>,
    /// What each region holds, and the path by which it was first met.
    wanted: Vec<(Members<'a>, Vec<&'static str>)>,
    /// Left as it is on a failure.
    path: Vec<&'static str>,
    enums: Vec<Vec<Alternative>>,
    extents: Vec<Extent>,
}

impl<'a> Compiler<'a> {
    /// The index of the region of `members`, which is compiled later.
    fn target(&mut self, members: Members<'a>) -> u32 {
        *self.indexes.entry(members).or_insert_with_key(|members| {
            self.wanted.push((members.clone(), self.path.clone()));
            self.wanted.len() as u32 - 1
        })
    }

    fn members(&mut self, members: Members<'a>, region: &mut Region) -> Result<()> {
        for (name, node) in members {
            let depth = self.path.len();
            self.path.extend(name);
            self.node(node, region)?;
            self.path.truncate(depth);
        }
        Ok(())
    }

    fn node(&mut self, node: &'a Node, region: &mut Region) -> Result<()> {
        let mut link = |kind, nodes: &[&'a Node]| {
            (
                kind,
                self.target(nodes.iter().map(|&node| (None, node)).collect()),
            )
        };
        let (kind, target) = match node {
            Node::Unit => return Ok(()),
            Node::String => link(Kind::Text, &[&Node::U8]),
            Node::Bytes => link(Kind::Bytes, &[&Node::U8]),
            Node::Seq(element) => {
                let is_byte = *self.shape.resolve(element) == Node::U8;
                let kind = if is_byte { Kind::Bytes } else { Kind::Array };
                (kind, self.target(vec![(None, element)]))
            }
            Node::Map(key, value) => link(Kind::Array, &[key, value]),
            Node::Option(inner) => link(Kind::Optional, &[inner]),
            Node::Marked(EMPTY_VARIANT, _) => link(Kind::EmptyVariant, &[]),
            Node::Marked(_, inner) => return self.node(inner, region),
            Node::Array(element, len) => {
                return (0..*len).try_for_each(|_| self.node(element, region));
            }
            Node::Tuple(nodes) => return nodes.iter().try_for_each(|node| self.node(node, region)),
            Node::Named(index) => return self.named(*index, region),
            leaf => (Kind::of_leaf(leaf).ok_or_else(refuse_any)?, 0),
        };
        self.push(Cell { kind, target }, region);
        Ok(())
    }

    fn push(&self, cell: Cell, region: &mut Region) {
        region.size += cell.kind.size(self.dialect);
        region.cells.push(cell);
    }

    fn named(&mut self, index: usize, region: &mut Region) -> Result<()> {
        let (cells, size) = (region.cells.len(), region.size);
        match &self.shape.definitions()[index].body {
            Body::Enum(variants) => {
                for variant in &variants[self.enums[index].len()..] {
                    let (name, aliases) = (variant.name, variant.aliases.clone());
                    self.path.push(name);
                    let region = self.target(members_of(&variant.body));
                    self.path.pop();
                    self.enums[index].push(Alternative {
                        name,
                        aliases,
                        region,
                    });
                }
                let (kind, target) = (Kind::Variant, index as u32);
                self.push(Cell { kind, target }, region);
            }
            body => self.members(members_of(body), region)?,
        }
        let (cells, size) = (region.cells.len() - cells, region.size - size);
        self.extents[index] = Extent { cells, size };
        Ok(())
    }
}
