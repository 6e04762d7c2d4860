//! A shape, flattened into what lies in each fixed part.
//!
//! Records, tuples and static arrays are only their members in a row, so they leave no trace here.

mod compile;
mod signature;

use std::collections::HashSet;

use serde::Deserialize;

use compile::compile;
pub(super) use signature::Signature;

use super::Dialect;
use crate::error::{Error, ErrorKind, Result};
use crate::shape::{Node, Shape, TypeMap};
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
    /// Follows the last cell of each region.
    End,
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
            Self::End => 0,
            Self::Variant | Self::EmptyVariant => dialect.index_size() + WORD,
        }
    }

    /// Whether a cell of this kind can be written as a `written`.
    #[inline(always)]
    pub fn takes(self, written: Self) -> bool {
        self == written || (self, written) == (Self::Bytes, Self::Array)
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
    /// Whether a tuple or struct ends just before this cell.
    pub is_edge: bool,
}

/// The fixed part of the root, of a payload, or of one element of an array.
#[derive(Debug)]
pub(super) struct Region {
    /// The index of its first cell, and the count of its cells.
    pub start: u32,
    pub len: u32,
    pub size: usize,
    /// Whether it holds no links.
    pub is_flat: bool,
    /// Set if elements of this kind can take the writer's shortcut.
    pub signature: Option<Signature>,
}

impl Region {
    /// What stands in for a region when there is no plan.
    pub const UNKNOWN: Self = Self {
        start: 0,
        len: 0,
        size: 0,
        is_flat: false,
        signature: None,
    };
}

#[derive(Debug)]
pub(super) struct Alternative {
    name: &'static str,
    aliases: Vec<&'static str>,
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
    cells: Vec<Cell>,
    /// The root's comes first.
    regions: Vec<Region>,
    /// By definition; empty for structs.
    enums: Vec<Vec<Alternative>>,
    /// By definition.
    pub extents: Vec<Extent>,
}

impl Plan {
    pub const MAX_CELLS: usize = 1 << 25;

    #[inline]
    pub fn all_cells(&self) -> &[Cell] {
        &self.cells
    }

    #[inline]
    pub fn cells(&self, region: &Region) -> &[Cell] {
        &self.cells[region.start as usize..][..region.len as usize]
    }

    /// The index and region of the variant that serde calls `name` and counts as `index`.
    #[inline(always)]
    pub fn alternative(
        &self,
        target: u32,
        index: usize,
        name: &'static str,
    ) -> Result<(usize, &Region)> {
        let alternatives = &self.enums[target as usize];
        let index = match alternatives.get(index) {
            Some(found) if std::ptr::eq(found.name, name) => index,
            _ => position_of(alternatives, index, name)?,
        };
        Ok((index, self.region(alternatives[index].region)))
    }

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
        let mut next = Some((cells, other.cells(other.root())));
        while let Some((ours, theirs)) = next {
            let mut follow = |a: u32, b: u32| {
                let (ours, theirs) = (self.cells(self.region(a)), other.cells(other.region(b)));
                if self.region(a).is_flat {
                    return ours
                        .iter()
                        .map(|c| c.kind)
                        .eq(theirs.iter().map(|c| c.kind));
                }
                if seen.insert((a, b)) {
                    waiting.push((ours, theirs));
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

/// serde counts variants that are skipped, and the shape does not.
#[cold]
#[inline(never)]
fn position_of(alternatives: &[Alternative], hint: usize, name: &'static str) -> Result<usize> {
    let is_it = |found: &Alternative| found.name == name || found.aliases.contains(&name);
    match alternatives.get(hint) {
        Some(found) if is_it(found) => Ok(hint),
        _ => alternatives.iter().position(is_it).ok_or_else(|| {
            let message =
                format!("the shape has no variant `{name}`, so it could not be read back");
            Error::new(ErrorKind::TypeMismatch, message)
        }),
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
