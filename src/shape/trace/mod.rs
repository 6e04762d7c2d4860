//! Learns a type's shape from its `Deserialize` impl.

mod probe;
mod sample;

use std::any::TypeId;
use std::cell::OnceCell;
use std::collections::HashMap;
use std::marker::PhantomData;

use serde::Deserialize;

use super::{Body, Definition, Field, MARKER_PREFIX, Node, Shape, Variant, untraceable};
use crate::error::Result;
use probe::{Answer, Kind, Probe, Question, Request, Step, Stop};
use sample::Sample;

pub(super) fn trace<'de, T: Deserialize<'de>>() -> Result<Shape> {
    let mut tracer = Tracer {
        run: |probe| probe.enter(PhantomData::<T>).map(drop),
        path: Vec::new(),
        known: HashMap::new(),
        definitions: Vec::new(),
    };
    let root = tracer.node()?;
    Shape::new(root, tracer.definitions)
}

struct Tracer {
    run: fn(Probe<'_>) -> Result<(), Stop>,
    path: Vec<Step>,
    known: HashMap<(TypeId, Kind), usize>,
    definitions: Vec<Definition>,
}

impl Tracer {
    fn request(&self) -> Result<Request> {
        let answer = OnceCell::new();
        let _ = (self.run)(Probe {
            path: &self.path,
            question: Question::Request,
            answer: &answer,
        });
        match answer.into_inner() {
            Some(Answer::Request(request)) if self.path.len() < 500 => Ok(request),
            _ => Err(untraceable(
                "its `Deserialize` impl does not read that part",
            )),
        }
    }

    fn within<T>(&mut self, step: Step, work: impl FnOnce(&mut Self) -> T) -> T {
        self.path.push(step);
        let result = work(self);
        self.path.pop();
        result
    }

    fn node(&mut self) -> Result<Node> {
        let request = self.request()?;
        Ok(match request.kind {
            Kind::Leaf(node) => node,
            Kind::Identifier => Node::String,
            Kind::Option => Node::option(self.within(Step::Some, Self::node)?),
            Kind::Seq => Node::seq(self.within(Step::Element([].into()), Self::node)?),
            Kind::Tuple(len) if len > 0 && request.value_name.starts_with('[') => {
                Node::array(self.within(Step::Element([].into()), Self::node)?, len)
            }
            Kind::Tuple(len) => Node::Tuple(self.members(len)?),
            Kind::Map => Node::map(
                self.within(Step::Key, Self::node)?,
                self.within(Step::Value(None), Self::node)?,
            ),
            Kind::Newtype(name) if name.starts_with(MARKER_PREFIX) => {
                Node::marked(name, self.within(Step::Newtype, Self::node)?)
            }
            Kind::UnitStruct(name)
            | Kind::Newtype(name)
            | Kind::TupleStruct(name, _)
            | Kind::Struct(name, _)
            | Kind::Enum(name, _) => {
                let next = self.definitions.len();
                let index = *self
                    .known
                    .entry((request.visitor, request.kind.clone()))
                    .or_insert(next);
                if index == next {
                    self.definitions.push(Definition {
                        name,
                        body: Body::Unit,
                        type_id: Some(request.value),
                    });
                    self.definitions[index].body = self.body()?;
                }
                Node::Named(index)
            }
        })
    }

    fn body(&mut self) -> Result<Body> {
        Ok(match self.request()?.kind {
            Kind::Newtype(_) => Body::Newtype(self.within(Step::Newtype, Self::node)?),
            Kind::TupleStruct(_, len) => Body::Tuple(self.members(len)?),
            Kind::Struct(_, names) => Body::Struct(
                names
                    .iter()
                    .map(|&name| {
                        let node = self.within(Step::Value(Some(Sample::Str(name))), Self::node);
                        Ok(Field::new(name, node.map_err(|e| e.in_field(name))?))
                    })
                    .collect::<Result<_>>()?,
            ),
            Kind::Enum(_, names) => Body::Enum(
                names
                    .iter()
                    .map(|&name| {
                        let body = self.within(Step::Variant(Sample::Str(name)), Self::body);
                        Ok(Variant::new(name, body.map_err(|e| e.in_field(name))?))
                    })
                    .collect::<Result<_>>()?,
            ),
            _ => Body::Unit,
        })
    }

    fn members(&mut self, len: usize) -> Result<Vec<Node>> {
        let (mut nodes, mut earlier) = (Vec::new(), Vec::new());
        for _ in 0..len {
            let node = self.within(Step::Element(earlier[..].into()), Self::node)?;
            earlier.push(match node {
                Node::Bool => Sample::Bool(false),
                Node::String | Node::Char => Sample::Str("a"),
                Node::Option(_) => Sample::None,
                Node::Seq(_) | Node::Bytes => Sample::Seq([].into()),
                _ => Sample::Unsigned(1),
            });
            nodes.push(node);
        }
        Ok(nodes)
    }
}
