//! Learns a type's shape from its `Deserialize` impl.
//!
//! The impl is run once for each question, along one path, and is left by an error, so types that
//! check their input never see any. Only two things cannot be learned that way: what follows a
//! tuple's first member, and which of a field's names is not an alias. For those, [`search`] looks
//! for a value that the type takes. Such a value opens the way and never shows in the shape.

mod flattened;
mod hints;
mod names;
mod probe;
mod question;
mod sample;
mod search;

use std::cell::OnceCell;
use std::collections::{BTreeSet, HashMap, VecDeque};
use std::marker::PhantomData;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::rc::Rc;

use serde::Deserialize;

use super::{Body, Definition, Field, Keys, MARKER_PREFIX, Node, Shape, Variant, untraceable};
use crate::error::{Error, Result};
use crate::name::snake_case;
use crate::types::bridge::Marker;
use names::Group;
use probe::Probe;
use question::{Answer, Inquiry, Key, Kind, Names, Question, Request, Step, Stop};
use sample::Sample;
use search::Candidates;

/// Bounds the stack that one run takes.
const LONGEST_PATH: usize = 512;

/// What a type is called that contains itself and never tells serde its name.
const NAMELESS: &str = "Recursive";

const SET: &str = Marker::Set.name();

/// With `peer_names`, a struct with a `flatten` field is traced too, and is asked for those fields.
pub(super) fn trace<'de, T: Deserialize<'de>>(
    peer_names: Option<&[&str]>,
    gives_hints: bool,
) -> Result<Shape> {
    Tracer::new(
        |probe| probe.enter(PhantomData::<T>).map(drop),
        peer_names,
        gives_hints,
    )
    .finish()
}

/// One step of the path that an error prints.
#[derive(Clone, Copy)]
enum Label {
    Name(&'static str),
    Index(usize),
}

/// A definition whose body is still unknown, and the way to it.
struct Pending {
    index: usize,
    path: Vec<Step>,
    labels: Vec<Label>,
}

struct Tracer {
    run: fn(Probe<'_>) -> Result<(), Stop>,
    path: Vec<Step>,
    labels: Vec<Label>,
    /// The unnamed types that the path has entered since its last definition.
    unnamed: Vec<Key>,
    indexes: HashMap<Key, usize>,
    definitions: Vec<Definition>,
    /// Breadth first keeps the paths short.
    pending: VecDeque<Pending>,
    candidates: Candidates,
    /// The names to try on a struct with a `flatten` field, unless such a struct is an error.
    guesses: Option<Rc<[Sample]>>,
    gives_hints: bool,
}

impl Tracer {
    fn new(
        run: fn(Probe<'_>) -> Result<(), Stop>,
        peer_names: Option<&[&str]>,
        gives_hints: bool,
    ) -> Self {
        let guesses = peer_names.map(|names| {
            let spellings = names
                .iter()
                .flat_map(|&name| [name.to_owned(), snake_case(name)]);
            let distinct: BTreeSet<_> = spellings.collect();
            distinct
                .into_iter()
                .map(|name| Sample::Guess(name.into()))
                .collect()
        });
        Self {
            guesses,
            gives_hints,
            run,
            path: Vec::new(),
            labels: Vec::new(),
            unnamed: Vec::new(),
            indexes: HashMap::new(),
            definitions: Vec::new(),
            pending: VecDeque::new(),
            candidates: Candidates::default(),
        }
    }

    fn finish(mut self) -> Result<Shape> {
        let root = self.node()?;
        while let Some(Pending {
            index,
            path,
            labels,
        }) = self.pending.pop_front()
        {
            (self.path, self.labels) = (path, labels);
            let request = self.request()?;
            let (body, keys) = match self.guesses.clone() {
                Some(guesses) if self.is_flattened(&request) => (
                    Body::Struct(self.flattened_fields(&guesses)?),
                    Keys::Flattened,
                ),
                _ => (self.body()?, self.keys()?),
            };
            (self.definitions[index].body, self.definitions[index].keys) = (body, keys);
        }
        Shape::new(root, self.definitions).map_err(untraceable)
    }

    /// Runs the impl once. The error is why it ended without an answer.
    fn ask(&self, question: Question<'_>) -> Result<Answer, Stop> {
        if self.path.len() > LONGEST_PATH {
            return Err(Stop::Other("it is nested too deeply".into()));
        }
        let answer = OnceCell::new();
        let inquiry = Inquiry { question, answer };
        let probe = Probe::Path(&self.path, &inquiry);
        // An impl that unwraps has only refused what was made up for it.
        let outcome = catch_unwind(AssertUnwindSafe(|| (self.run)(probe)));
        inquiry.answer.into_inner().ok_or_else(|| match outcome {
            Ok(result) => result.err().unwrap_or(Stop::Done),
            Err(_) => Stop::Other("its `Deserialize` impl panicked".into()),
        })
    }

    fn request(&self) -> Result<Request> {
        match self.ask(Question::Request) {
            Ok(Answer::Request(request)) => Ok(request),
            Ok(_) => Err(self.failure(Stop::Done)),
            Err(stop) => Err(self.failure(stop)),
        }
    }

    fn failure(&self, cause: impl std::fmt::Display) -> Error {
        (self.labels.iter().rev()).fold(untraceable(cause), |error, label| match *label {
            Label::Name(name) => error.in_field(name),
            Label::Index(index) => error.in_element(index),
        })
    }

    fn within<T>(&mut self, step: Step, work: impl FnOnce(&mut Self) -> T) -> T {
        self.path.push(step);
        let result = work(self);
        self.path.pop();
        result
    }

    fn labelled<T>(&mut self, label: Label, work: impl FnOnce(&mut Self) -> T) -> T {
        self.labels.push(label);
        let result = work(self);
        self.labels.pop();
        result
    }

    fn node(&mut self) -> Result<Node> {
        let request = self.request()?;
        match request.kind {
            Kind::Newtype(name) if name.starts_with(MARKER_PREFIX) => {
                let inner = match self.within(Step::Newtype, Self::node)? {
                    // What the user says of a collection overrides what its type suggests.
                    Node::Marked(SET, inner) if Marker::from_name(name).is_some() => *inner,
                    inner => inner,
                };
                Ok(Node::marked(name, inner))
            }
            Kind::UnitStruct(name)
            | Kind::Newtype(name)
            | Kind::TupleStruct(name, _)
            | Kind::Struct(name, _)
            | Kind::Enum(name, _) => Ok(self.define(name, &request)),
            _ if self.guesses.is_some() && self.is_flattened(&request) => {
                Ok(self.define(request.identifier(), &request))
            }
            _ if self.unnamed.contains(&request.key()) => Ok(self.define(NAMELESS, &request)),
            _ => self.unnamed_node(&request),
        }
    }

    fn define(&mut self, name: &'static str, request: &Request) -> Node {
        let next = self.definitions.len();
        let index = *self.indexes.entry(request.key()).or_insert(next);
        if index == next {
            self.definitions.push(Definition {
                type_id: Some(request.value),
                ..Definition::new(name, Body::Unit)
            });
            let (path, labels) = (self.path.clone(), self.labels.clone());
            self.pending.push_back(Pending {
                index,
                path,
                labels,
            });
        }
        Node::Named(index)
    }

    fn unnamed_node(&mut self, request: &Request) -> Result<Node> {
        self.unnamed.push(request.key());
        let node = match request.kind {
            Kind::Leaf(ref node) if self.gives_hints => hints::hinted_leaf(request, node),
            Kind::Leaf(ref node) => node.clone(),
            Kind::Option => Node::option(self.within(Step::Some, Self::node)?),
            Kind::Seq if request.is_set() => {
                let element = self.within(Step::first_element(), Self::node)?;
                Node::marked(SET, Node::seq(element))
            }
            Kind::Seq => Node::seq(self.within(Step::first_element(), Self::node)?),
            Kind::Tuple(len @ 1..) if request.is_array() => {
                Node::array(self.within(Step::first_element(), Self::node)?, len)
            }
            Kind::Tuple(len) => Node::Tuple(self.members((0..len).map(Label::Index))?),
            Kind::Map => self.map()?,
            _ => Node::String,
        };
        self.unnamed.pop();
        Ok(node)
    }

    fn map(&mut self) -> Result<Node> {
        if self.within(Step::Key, |key| key.request())?.kind == Kind::Identifier {
            return Err(self.failure("a struct with a `flatten` field does not list its fields"));
        }
        let key = self.within(Step::Key, Self::node)?;
        let step = self.step_to_map_value().ok_or_else(|| {
            self.failure("the map shows its values only after a key, and took none of those tried")
        })?;
        Ok(Node::map(key, self.within(step, Self::node)?))
    }

    fn step_to_map_value(&mut self) -> Option<Step> {
        if self.within(Step::Value(None), |value| value.request().is_ok()) {
            return Some(Step::Value(None));
        }
        Some(Step::Value(Some(self.within(Step::Key, Self::sample)?)))
    }

    /// The body of a definition or a variant.
    fn body(&mut self) -> Result<Body> {
        let request = self.request()?;
        Ok(match request.kind {
            Kind::UnitStruct(_) => Body::Unit,
            Kind::Newtype(_) => Body::Newtype(self.within(Step::Newtype, Self::node)?),
            Kind::TupleStruct(_, len) => Body::Tuple(self.members((0..len).map(Label::Index))?),
            Kind::Struct(_, names) => Body::Struct(self.fields(names)?),
            Kind::Enum(_, names) => Body::Enum(self.variants(names)?),
            _ => Body::Newtype(self.unnamed_node(&request)?),
        })
    }

    /// The members of anything that is read by position.
    fn members(&mut self, labels: impl ExactSizeIterator<Item = Label>) -> Result<Vec<Node>> {
        let len = labels.len();
        let (mut nodes, mut earlier) = (Vec::new(), Vec::new());
        for label in labels {
            let step = Step::Element(earlier[..].into());
            self.labelled(label, |tracer| {
                nodes.push(tracer.within(step.clone(), Self::node)?);
                if nodes.len() < len {
                    earlier.push(tracer.within(step, Self::sample).ok_or_else(|| {
                        tracer.failure(
                            "the members after this one show only once it is built, and it took \
                             none of the values tried (named fields need no values)",
                        )
                    })?);
                }
                Ok::<_, Error>(())
            })?;
        }
        Ok(nodes)
    }

    fn fields(&mut self, names: Names) -> Result<Vec<Field>> {
        let Some(groups) = self.field_groups(names) else {
            let nodes = self.members(names.iter().copied().map(Label::Name))?;
            let fields = names.iter().zip(nodes);
            return Ok(fields.map(|(name, node)| Field::new(name, node)).collect());
        };
        let field = |(index, group): (usize, &Group)| {
            let name = self.real_name(&groups[..index], group).ok_or_else(|| {
                self.labelled(Label::Name(group.names[0]), |tracer| {
                    tracer.failure(
                        "serde tells a field's name from its aliases only once the field is \
                         built, and it took none of the values tried",
                    )
                })
            })?;
            let node = self.labelled(Label::Name(name), |tracer| {
                tracer.within(group.step_to_field(), Self::node)
            })?;
            let aliases = group.names_but(name);
            Ok(Field {
                name,
                aliases,
                node,
            })
        };
        groups.iter().enumerate().map(field).collect()
    }

    fn variants(&mut self, names: Names) -> Result<Vec<Variant>> {
        let groups = self.variant_groups(names);
        let variant = |group: Group| {
            let (name, aliases) = (group.names[0], group.names[1..].to_vec());
            let body = self.labelled(Label::Name(name), |tracer| {
                tracer.within(Step::Variant(group.identifier), Self::body)
            })?;
            Ok(Variant {
                name,
                aliases,
                body,
            })
        };
        groups.into_iter().map(variant).collect()
    }
}
