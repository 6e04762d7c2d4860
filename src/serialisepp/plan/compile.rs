//! Works a plan out from a shape.

use std::collections::HashMap;

use super::Signature;
use super::{Alternative, Cell, Extent, Kind, Plan, Region};
use crate::error::{Error, Result};
use crate::serialisepp::{Dialect, EMPTY_VARIANT};
use crate::shape::{Body, Node, Shape, refuse_any};

pub(super) fn compile(shape: &Shape, dialect: Dialect) -> Result<Plan> {
    let definitions = shape.definitions().len();
    let mut compiler = Compiler {
        shape,
        dialect,
        indexes: HashMap::new(),
        wanted: Vec::new(),
        path: Vec::new(),
        cells: Vec::new(),
        size: 0,
        is_edge: false,
        enums: (0..definitions).map(|_| Vec::new()).collect(),
        extents: vec![Extent::default(); definitions],
    };
    compiler.target(vec![(None, shape.root())]);
    let mut regions = Vec::new();
    while let Some(wanted) = compiler.wanted.get_mut(regions.len()) {
        let members;
        (members, compiler.path) = std::mem::take(wanted);
        let region = compiler.region(members).map_err(|error| {
            (compiler.path.iter().rev()).fold(error, |error, name| error.in_field(*name))
        })?;
        regions.push(region);
    }
    let Compiler {
        cells,
        enums,
        extents,
        ..
    } = compiler;
    Ok(Plan {
        cells,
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
    cells: Vec<Cell>,
    /// The bytes of the current region so far.
    size: usize,
    is_edge: bool,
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

    fn region(&mut self, members: Members<'a>) -> Result<Region> {
        let start = self.cells.len();
        self.members(members)?;
        let cells = &self.cells[start..];
        let region = Region {
            start: start as u32,
            len: cells.len() as u32,
            size: std::mem::take(&mut self.size),
            is_flat: !cells.iter().any(|cell| cell.kind.is_link()),
            signature: Signature::of(cells, self.dialect),
        };
        self.is_edge = true;
        self.push(Kind::End, 0);
        if self.cells.len() > Plan::MAX_CELLS {
            return Err(Error::unsupported(
                "the shape's fixed parts have too many members",
            ));
        }
        Ok(region)
    }

    fn members(&mut self, members: Members<'a>) -> Result<()> {
        for (name, node) in members {
            let depth = self.path.len();
            self.path.extend(name);
            self.node(node)?;
            self.path.truncate(depth);
        }
        Ok(())
    }

    fn node(&mut self, node: &'a Node) -> Result<()> {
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
            Node::Marked(_, inner) => return self.node(inner),
            Node::Array(element, len) => {
                return self.tuple(std::iter::repeat_n(&**element, *len));
            }
            Node::Tuple(nodes) => return self.tuple(nodes.iter()),
            Node::Named(index) => return self.named(*index),
            leaf => (Kind::of_leaf(leaf).ok_or_else(refuse_any)?, 0),
        };
        self.push(kind, target);
        Ok(())
    }

    fn push(&mut self, kind: Kind, target: u32) {
        self.size += kind.size(self.dialect);
        let is_edge = std::mem::take(&mut self.is_edge);
        self.cells.push(Cell {
            kind,
            target,
            is_edge,
        });
    }

    fn tuple(&mut self, mut nodes: impl Iterator<Item = &'a Node>) -> Result<()> {
        nodes.try_for_each(|node| self.node(node))?;
        self.is_edge = true;
        Ok(())
    }

    fn named(&mut self, index: usize) -> Result<()> {
        let (cells, size) = (self.cells.len(), self.size);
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
                self.push(Kind::Variant, index as u32);
            }
            body => {
                self.members(members_of(body))?;
                self.is_edge = true;
            }
        }
        let (cells, size) = (self.cells.len() - cells, self.size - size);
        self.extents[index] = Extent { cells, size };
        Ok(())
    }
}
