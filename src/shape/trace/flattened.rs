//! Finds the fields of a struct with a `flatten` field, which lists none.
//!
//! Such a struct still names a field in two complaints: that it is missing, and that it came twice.
//! The first gives the required fields. The second gives any other whose name can be guessed, from
//! the names that a peer has declared.

use std::collections::VecDeque;

use super::question::{Answer, Kind, Question, Request, Step, Stop};
use super::sample::Sample;
use super::{Label, Tracer};
use crate::error::Result;
use crate::shape::{Field, Node, hint, intern};

/// How many required structs, one inside the other, are built to get past an inherited field.
const DEEPEST_BUILT: usize = 6;

type Entry = (Sample, Sample);

/// No struct has this field.
const STRANGER: Sample = Sample::Str("\0");

impl Tracer {
    pub(super) fn is_flattened(&mut self, request: &Request) -> bool {
        let takes_names = |key: &mut Self| key.request().is_ok_and(|r| r.kind == Kind::Identifier);
        request.kind == Kind::Map && self.within(Step::Key, takes_names)
    }

    /// The struct's own fields have their types. serde buffers inherited ones, so each is `Any`.
    pub(super) fn flattened_fields(&mut self, guesses: &[Sample]) -> Result<Vec<Field>> {
        let (mut required, mut fields) = (Vec::new(), Vec::<Field>::new());
        while let Some(Stop::MissingField(name)) = self.complaint(&map_of(&required, &[])) {
            if fields.iter().any(|field| field.name == name) {
                break;
            }
            let key = Sample::Str(name);
            fields.push(self.flattened_field(&required, name, &key)?);
            required.extend(
                self.value_of(&required, &key)
                    .map(|(_, value)| (key, value)),
            );
        }
        let reaction = |tracer: &Self, key: &Sample| {
            let twice = vec![(key.clone(), Sample::Unit); 2];
            (tracer.complaint(&map_of(&required, &twice))).map(|complaint| complaint.to_string())
        };
        let usual = reaction(self, &STRANGER);
        for key in guesses {
            let Sample::Guess(guess) = key else { continue };
            if fields.iter().any(|field| field.answers_to(guess)) || reaction(self, key) == usual {
                continue;
            }
            let Some((name, _)) = self.value_of(&required, key) else {
                continue;
            };
            if fields.iter().all(|field| field.name != name) {
                fields.push(self.flattened_field(&required, name, key)?);
            }
            let aliased = fields
                .iter_mut()
                .find(|field| field.name == name && name != &**guess);
            aliased
                .into_iter()
                .for_each(|field| field.aliases.push(intern::name(guess)));
        }
        Ok(fields)
    }

    /// A value of the struct, which has just its required fields.
    pub(super) fn flattened_sample(&mut self) -> Option<Sample> {
        let mut required = Vec::new();
        while let Some(Stop::MissingField(name)) = self.complaint(&map_of(&required, &[])) {
            let is_given = |(key, _): &Entry| matches!(key, Sample::Str(key) if *key == name);
            if required.iter().any(is_given) {
                return None;
            }
            let (_, value) = self.value_of(&required, &Sample::Str(name))?;
            required.push((Sample::Str(name), value));
        }
        Some(map_of(&required, &[]))
    }

    fn is_own(&mut self, key: &Sample) -> bool {
        self.within(Step::Key, |keys| {
            keys.selected(key) != keys.selected(&STRANGER)
        })
    }

    fn flattened_field(
        &mut self,
        earlier: &[Entry],
        name: &'static str,
        key: &Sample,
    ) -> Result<Field> {
        let step = Step::Value(Some(key.clone()));
        let node = match self.is_own(key) {
            true => self.labelled(Label::Name(name), |tracer| tracer.within(step, Self::node))?,
            false if self.gives_hints => self.hinted_inherited(|tracer, value| {
                tracer.complaint(&map_of(earlier, &vec![(key.clone(), value); 2]))
            }),
            // A null is the first value that is tried.
            false => match self.value_of(earlier, key) {
                Some((_, Sample::Unit)) | None => Node::Any,
                Some(_) => Node::marked(hint::NOT_NULL, Node::Any),
            },
        };
        Ok(Field::new(name, node))
    }

    fn complaint(&self, sample: &Sample) -> Option<Stop> {
        match self.ask(Question::Accepts(sample)) {
            Ok(Answer::Rejected(complaint)) => Some(complaint),
            _ => None,
        }
    }

    /// The name of the field that `key` selects, and a value that it takes after `earlier` entries.
    fn value_of(&mut self, earlier: &[Entry], key: &Sample) -> Option<(&'static str, Sample)> {
        let step = Step::Value(Some(key.clone()));
        let own = self.is_own(key).then(|| self.within(step, Self::sample));
        self.build(
            &|entries| map_of(earlier, entries),
            key,
            own.flatten(),
            DEEPEST_BUILT,
        )
    }

    /// Tries values for `key` until the only complaint is that it came twice. `whole` puts entries
    /// beside it in a value of the struct that is being traced.
    fn build(
        &self,
        whole: &dyn Fn(&[Entry]) -> Sample,
        key: &Sample,
        likeliest: Option<Sample>,
        depth: usize,
    ) -> Option<(&'static str, Sample)> {
        let twice = |value: &Sample| whole(&vec![(key.clone(), value.clone()); 2]);
        let mut queue: VecDeque<_> = likeliest
            .into_iter()
            .chain(Sample::for_leaf(&Node::Any))
            .collect();
        let mut knows_variants = false;
        while let Some(value) = queue.pop_front() {
            match (self.complaint(&twice(&value)), &value) {
                (Some(Stop::DuplicateField(name)), _) => return Some((name, value)),
                (Some(Stop::UnknownVariant(names)), _)
                    if !std::mem::replace(&mut knows_variants, true) =>
                {
                    queue.extend(names.iter().copied().map(Sample::Str));
                    // A variant with data is a map of one entry, whose value is found in the same way.
                    let around = |entries: &[Entry]| twice(&map_of(&entries[..1], &[]));
                    let tags = names.iter().copied().map(Sample::Str);
                    queue.extend(tags.filter(|_| depth > 0).find_map(|tag| {
                        let (_, content) = self.build(&around, &tag, None, depth - 1)?;
                        Some(map_of(&[(tag, content)], &[]))
                    }));
                }
                // The value is a struct, which gets the field that it misses in the same way.
                (Some(Stop::MissingField(name)), Sample::Map(given))
                    if depth > 0
                        && !given
                            .iter()
                            .any(|(key, _)| matches!(key, Sample::Str(key) if *key == name)) =>
                {
                    let (inner, around) = (Sample::Str(name), |more: &[Entry]| {
                        twice(&map_of(given, more))
                    });
                    if let Some((_, part)) = self.build(&around, &inner, None, depth - 1) {
                        queue.push_front(map_of(given, &[(inner, part)]));
                    }
                }
                _ => {}
            }
        }
        None
    }
}

fn map_of(entries: &[Entry], more: &[Entry]) -> Sample {
    Sample::Map([entries, more].concat().into())
}
