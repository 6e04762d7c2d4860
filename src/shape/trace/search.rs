//! Finds a value that a type takes, however it checks its input.
//!
//! Each part is tried alone and whole values are put together from parts that passed, so the work
//! grows with the number of parts and not with their combinations.

use std::collections::{BTreeSet, HashMap};
use std::rc::Rc;

use super::Tracer;
use super::question::{Answer, Key, Kind, Names, Question, Request, Step};
use super::sample::Sample;
use crate::shape::Node;

/// The values that are tried for one type.
const MOST_CANDIDATES: usize = 512;

/// The numbers that are followed up from a type's complaints.
const MOST_HINTS: usize = 16;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Effort {
    /// The smallest value, which most types take.
    First,
    /// Many values, for a type that checks them, or is part of one that does.
    Many,
}

/// The candidates for each type; `None` while they are being worked out.
pub(super) type Candidates = HashMap<(Key, Effort), Option<Rc<[Sample]>>>;

impl Tracer {
    /// A value that the type at the end of the path takes.
    pub(super) fn sample(&mut self) -> Option<Sample> {
        self.accepted(Effort::First).pop()
    }

    fn accepted(&mut self, effort: Effort) -> Vec<Sample> {
        if effort == Effort::Many {
            return self.sift(Effort::Many, MOST_CANDIDATES);
        }
        let first = self.sift(Effort::First, 1);
        if first.is_empty() {
            self.sift(Effort::Many, 1)
        } else {
            first
        }
    }

    /// Up to `wanted` candidates that pass. A complaint such as "must be at least 18" or "expected
    /// 33 bytes" suggests more.
    fn sift(&mut self, effort: Effort, wanted: usize) -> Vec<Sample> {
        let mut queue = self.candidates(effort).to_vec();
        let (mut passed, mut hints, mut next) = (Vec::new(), BTreeSet::new(), 0);
        while next < queue.len() && passed.len() < wanted {
            let candidate = queue[next].clone();
            next += 1;
            match self.ask(Question::Accepts(&candidate)) {
                Ok(Answer::Accepted(_)) => passed.push(candidate),
                Ok(Answer::Rejected(complaint)) if passed.is_empty() => {
                    for hint in numbers_in(&complaint.to_string()) {
                        let like = [hint, hint.saturating_add(1)].map(|n| candidate.resized(n));
                        if !like[0].is_empty() && hints.len() < MOST_HINTS && hints.insert(hint) {
                            queue.extend(like.concat());
                        }
                    }
                }
                _ => {}
            }
        }
        passed
    }

    /// Values of the right structure, whose parts have passed their own checks.
    fn candidates(&mut self, effort: Effort) -> Rc<[Sample]> {
        let Ok(request) = self.request() else {
            return [].into();
        };
        let key = (request.key(), effort);
        if let Some(known) = self.candidates.get(&key) {
            // A type that is being worked out cannot be a part of its own smallest value.
            return known.clone().unwrap_or_default();
        }
        self.candidates.insert(key.clone(), None);
        let mut found = self.compose(&request, effort);
        found.truncate(MOST_CANDIDATES);
        if !found.is_empty() {
            // Types that failed for want of this one get another chance.
            (self.candidates).retain(|_, known| known.as_ref().is_none_or(|list| !list.is_empty()));
        }
        let found: Rc<[Sample]> = found.into();
        self.candidates.insert(key, Some(found.clone()));
        found
    }

    fn compose(&mut self, request: &Request, effort: Effort) -> Vec<Sample> {
        let many = effort == Effort::Many;
        if self.guesses.is_some() && self.is_flattened(request) {
            return self.flattened_sample().into_iter().collect();
        }
        match request.kind {
            Kind::Leaf(ref node) => Sample::for_leaf(node),
            Kind::Identifier => Sample::for_leaf(&Node::String),
            Kind::UnitStruct(_) => vec![Sample::Unit],
            Kind::Option if many => {
                let inner = self.within(Step::Some, |inner| inner.candidates(inner.part_effort()));
                let filled = inner.iter().cloned().map(Rc::new).map(Sample::Some);
                [Sample::None].into_iter().chain(filled).collect()
            }
            Kind::Option => vec![Sample::None],
            Kind::Seq if many => self.sequences(),
            Kind::Seq => vec![Sample::Seq([].into())],
            Kind::Map if many => [Sample::Map([].into())]
                .into_iter()
                .chain(self.map_of_one())
                .collect(),
            Kind::Map => vec![Sample::Map([].into())],
            Kind::Newtype(_) => {
                let inner = self.within(Step::Newtype, |inner| inner.candidates(effort));
                (inner.iter().cloned().map(Rc::new).map(Sample::Newtype)).collect()
            }
            Kind::Tuple(len @ 1..) if request.is_array() => {
                let elements = self.within(Step::first_element(), |e| e.accepted(effort));
                elements.iter().map(|e| Sample::repeat(e, len)).collect()
            }
            Kind::Tuple(len) | Kind::TupleStruct(_, len) => self.tuples(len, effort),
            Kind::Struct(_, names) => self.structs(names, effort),
            Kind::Enum(_, names) => self.enums(names, effort),
        }
    }

    /// Optional parts stay small unless they are leaves, or values would grow at every level.
    fn part_effort(&self) -> Effort {
        match self.request().map(|request| request.kind) {
            Ok(Kind::Leaf(_)) => Effort::Many,
            _ => Effort::First,
        }
    }

    fn sequences(&mut self) -> Vec<Sample> {
        let elements = self.within(Step::first_element(), |e| e.accepted(e.part_effort()));
        let mut found = vec![Sample::Seq([].into())];
        found.extend(elements.iter().map(|element| Sample::repeat(element, 1)));
        for len in [2, 3, 4, 8, 16, 32] {
            found.extend(elements.first().map(|element| Sample::repeat(element, len)));
            found.extend(elements.get(..len).map(|all| Sample::Seq(all.into())));
        }
        found
    }

    fn map_of_one(&mut self) -> Option<Sample> {
        let key = self.within(Step::Key, Self::sample)?;
        let value = self.within(Step::Value(Some(key.clone())), Self::sample)?;
        Some(Sample::Map([(key, value)].into()))
    }

    fn tuples(&mut self, len: usize, effort: Effort) -> Vec<Sample> {
        let mut parts: Vec<Vec<Sample>> = Vec::new();
        for _ in 0..len {
            let earlier = parts.iter().map(|part| part[0].clone()).collect();
            match self.within(Step::Element(earlier), |member| member.accepted(effort)) {
                part if part.is_empty() => return Vec::new(),
                part => parts.push(part),
            }
        }
        (combinations(&parts).map(|members| Sample::Seq(members.into()))).collect()
    }

    fn structs(&mut self, names: Names, effort: Effort) -> Vec<Sample> {
        let Some(groups) = self.field_groups(names) else {
            return self.tuples(names.len(), effort);
        };
        let mut parts: Vec<Vec<(Sample, Sample)>> = Vec::new();
        for group in groups {
            let values = self.within(group.step_to_field(), |field| field.accepted(effort));
            let entries = values.into_iter().map(|v| (group.identifier.clone(), v));
            parts.push(entries.collect());
        }
        // A field that cannot be built is left out, in case it has a default.
        let is_whole = parts.iter().all(|part| !part.is_empty());
        parts.retain(|part| !part.is_empty());
        let mut found: Vec<_> = combinations(&parts)
            .map(|all| Sample::Map(all.into()))
            .collect();
        if !is_whole {
            found.retain(|sample| {
                let answer = self.ask(Question::Accepts(sample));
                matches!(answer, Ok(Answer::Accepted(_)))
            });
        }
        found
    }

    fn enums(&mut self, names: Names, effort: Effort) -> Vec<Sample> {
        let mut found = Vec::new();
        for group in self.variant_groups(names) {
            let contents =
                self.within(
                    Step::Variant(group.identifier.clone()),
                    |variant| match variant.request() {
                        Ok(Request {
                            kind: Kind::Newtype(_),
                            ..
                        }) => variant
                            .within(Step::Newtype, Self::sample)
                            .into_iter()
                            .collect(),
                        Ok(request) => variant.compose(&request, Effort::First),
                        Err(_) => Vec::new(),
                    },
                );
            let variant = |content| Sample::Variant(Rc::new((group.identifier.clone(), content)));
            found.extend(contents.into_iter().map(variant));
            if effort == Effort::First && !found.is_empty() {
                break;
            }
        }
        found
    }
}

/// A bounded choice of one item from each part: all parts in step, then rising and falling across
/// the parts (for checks such as `start < end`), then one part changed at a time.
fn combinations<T: Clone>(parts: &[Vec<T>]) -> impl Iterator<Item = Vec<T>> {
    let pick = move |choice: &dyn Fn(usize) -> usize| {
        let picked = parts
            .iter()
            .enumerate()
            .map(|(at, part)| &part[choice(at) % part.len()]);
        picked.cloned().collect()
    };
    let longest = parts.iter().map(Vec::len).max().unwrap_or(1);
    let in_step = (0..longest).map(move |n| pick(&|_| n));
    let slopes = (0..(longest - 1).min(8))
        .flat_map(move |n| [pick(&|at| n + at), pick(&|at| n + parts.len() - 1 - at)]);
    let one_changed = (1..longest).flat_map(move |n| {
        let changeable = (0..parts.len()).filter(move |&at| n < parts[at].len());
        changeable.map(move |changed| pick(&|at| if at == changed { n } else { 0 }))
    });
    in_step
        .chain(slopes)
        .chain(one_changed)
        .take(MOST_CANDIDATES)
}

fn numbers_in(text: &str) -> impl Iterator<Item = usize> {
    (text.split(|c: char| !c.is_ascii_digit())).filter_map(|digits| digits.parse().ok())
}
