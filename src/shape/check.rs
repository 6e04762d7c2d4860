//! Checks that a shape describes a type, so that no format has to.

use std::collections::HashSet;
use std::fmt::Display;

use super::{Body, Definition, MARKER_PREFIX, Node};
use crate::error::{Error, ErrorKind, Result};

/// How deep one type expression may nest, and types may contain each other by value.
pub(super) const MAX_NESTING: usize = 128;

/// The members that one value may always have, which no input has to pay for.
const MAX_MEMBERS: usize = 1 << 24;

#[cold]
pub(super) fn invalid(message: impl Display) -> Error {
    Error::new(ErrorKind::InvalidConfig, message)
}

pub(super) fn too_deep() -> Error {
    invalid(format_args!("types nest more than {MAX_NESTING} deep"))
}

pub(super) fn check(root: &Node, definitions: &[Definition]) -> Result<()> {
    let mut checker = Checker {
        definitions,
        states: vec![State::Unseen; definitions.len()],
        indirect: vec![(root, 0, None)],
    };
    for (index, definition) in definitions.iter().enumerate() {
        (checker.named(index, 0)).map_err(|error| error.in_field(definition.name))?;
    }
    // What lies behind an option, sequence, map or variant may be any type, its owner included.
    while let Some((node, depth, owner)) = checker.indirect.pop() {
        checker
            .node(
                node,
                Place {
                    depth,
                    owner,
                    by_value: 0,
                },
            )
            .map_err(|error| match owner {
                Some(name) => error.in_field(name),
                None => error,
            })?;
    }
    Ok(())
}

/// What a type holds by value.
#[derive(Clone, Copy)]
struct Extent {
    members: usize,
    levels: usize,
}

#[derive(Clone, Copy)]
enum State {
    Unseen,
    Open,
    Done(Extent),
}

#[derive(Clone, Copy)]
struct Place {
    /// Within the type expression.
    depth: usize,
    /// Within values, across definitions.
    by_value: usize,
    owner: Option<&'static str>,
}

struct Checker<'a> {
    definitions: &'a [Definition],
    states: Vec<State>,
    /// Nodes still to check, with their depth and owner.
    indirect: Vec<(&'a Node, usize, Option<&'static str>)>,
}

impl<'a> Checker<'a> {
    fn node(&mut self, node: &'a Node, place: Place) -> Result<Extent> {
        if place.depth.max(place.by_value) > MAX_NESTING {
            return Err(too_deep());
        }
        match node {
            Node::Option(inner) | Node::Seq(inner) => self.later([&**inner], place),
            Node::Map(key, value) => self.later([&**key, value], place),
            Node::Array(element, len) => self.members([&**element], *len, place),
            Node::Tuple(members) => self.members(members, 1, place),
            Node::Marked(name, _) if !name.starts_with(MARKER_PREFIX) => Err(invalid(
                format_args!("the marker `{name}` does not start with `{MARKER_PREFIX}`"),
            )),
            Node::Marked(_, inner) => self.members([&**inner], 1, place),
            Node::Named(index) => self.named(*index, place.by_value),
            _ => self.later([], place),
        }
    }

    fn later(&mut self, nodes: impl IntoIterator<Item = &'a Node>, place: Place) -> Result<Extent> {
        (self.indirect).extend(
            nodes
                .into_iter()
                .map(|node| (node, place.depth + 1, place.owner)),
        );
        Ok(Extent {
            members: 1,
            levels: 0,
        })
    }

    fn members(
        &mut self,
        nodes: impl IntoIterator<Item = &'a Node>,
        repeats: usize,
        place: Place,
    ) -> Result<Extent> {
        let inside = Place {
            depth: place.depth + 1,
            by_value: place.by_value + 1,
            ..place
        };
        let mut total = Extent {
            members: 1,
            levels: 1,
        };
        for node in nodes {
            let extent = self.node(node, inside)?;
            total.members = total
                .members
                .saturating_add(extent.members.saturating_mul(repeats));
            total.levels = total.levels.max(extent.levels + 1);
        }
        if total.members > MAX_MEMBERS {
            return Err(invalid(format_args!(
                "one value has more than {MAX_MEMBERS} members"
            )));
        }
        if total.levels > MAX_NESTING {
            return Err(too_deep());
        }
        Ok(total)
    }

    fn named(&mut self, index: usize, by_value: usize) -> Result<Extent> {
        let Some(Definition { name, body, .. }) = self.definitions.get(index) else {
            return Err(invalid(format_args!("there is no definition {index}")));
        };
        match self.states[index] {
            State::Done(extent) => return Ok(extent),
            State::Open => {
                return Err(invalid(format_args!(
                    "`{name}` contains itself with no option, sequence, map or enum in between"
                )));
            }
            State::Unseen => self.states[index] = State::Open,
        }
        let place = Place {
            depth: 0,
            by_value,
            owner: Some(name),
        };
        let extent = match body {
            Body::Enum(variants) => {
                distinct(variants.iter().map(|v| (v.name, &v.aliases)))?;
                for variant in variants {
                    let nodes = nodes_of(&variant.body).map_err(|e| e.in_field(variant.name))?;
                    self.later(nodes, place)?;
                }
                self.later([], place)?
            }
            Body::Newtype(_) if name.starts_with(MARKER_PREFIX) => {
                return Err(invalid("a marker is a `Node::Marked`, not a definition"));
            }
            _ => self.members(nodes_of(body)?, 1, place)?,
        };
        self.states[index] = State::Done(extent);
        Ok(extent)
    }
}

fn nodes_of(body: &Body) -> Result<Vec<&Node>> {
    match body {
        Body::Enum(_) => return Err(invalid("a variant has no variants of its own")),
        Body::Struct(fields) => distinct(fields.iter().map(|f| (f.name, &f.aliases)))?,
        _ => {}
    }
    Ok(body.members().collect())
}

fn distinct<'a>(items: impl Iterator<Item = (&'static str, &'a Vec<&'static str>)>) -> Result<()> {
    let mut seen = HashSet::new();
    let mut names = items.flat_map(|(name, aliases)| aliases.iter().copied().chain([name]));
    match names.find(|name| !seen.insert(*name)) {
        Some(name) => Err(invalid(format_args!("the name `{name}` is used twice"))),
        None => Ok(()),
    }
}
