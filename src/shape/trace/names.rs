//! Sorts out the lists of field and variant names, in which serde mixes names and aliases.

use std::collections::HashSet;

use super::Tracer;
use super::question::{Answer, Kind, Names, Question, Step, Stop};
use super::sample::Sample;
use crate::error::Result;
use crate::shape::{Keys, Node};

/// All the names of one field or variant.
pub(super) struct Group {
    pub names: Names,
    /// What selects the field or variant.
    pub identifier: Sample,
}

impl Group {
    fn new(names: Names) -> Self {
        let identifier = Sample::Str(names[0]);
        Self { names, identifier }
    }

    pub fn step_to_field(&self) -> Step {
        Step::Value(Some(self.identifier.clone()))
    }

    pub fn names_but(&self, name: &str) -> Vec<&'static str> {
        (self.names.iter().copied().filter(|&other| other != name)).collect()
    }
}

fn position(index: usize) -> Sample {
    Sample::Number(Node::U64, index as i64)
}

impl Tracer {
    /// A struct's fields, or `None` if it does not take each of them alone by name.
    pub(super) fn field_groups(&mut self, names: Names) -> Option<Vec<Group>> {
        let groups = self.within(Step::Key, |key| key.groups(names))?;
        let is_reached =
            |group: &Group| self.within(group.step_to_field(), |t| t.request().is_ok());
        groups.iter().all(is_reached).then_some(groups)
    }

    /// How the struct at the end of the path takes its fields.
    pub(super) fn keys(&mut self) -> Result<Keys> {
        let Kind::Struct(_, names) = self.request()?.kind else {
            return Ok(Keys::Name);
        };
        let Some(groups) = self.field_groups(names) else {
            return Ok(Keys::None);
        };
        let (by_index, by_name): (Vec<_>, HashSet<_>) = self.within(Step::Key, |key| {
            let both = groups.iter().enumerate().map(|(index, group)| {
                let by_name = key.selected(&group.identifier);
                (key.selected(&position(index)) == by_name, by_name)
            });
            both.unzip()
        });
        let takes_indexes = by_name.len() == groups.len() && !by_index.contains(&false);
        Ok(if takes_indexes {
            Keys::NameOrIndex
        } else {
            Keys::Name
        })
    }

    /// The discriminant of what an identifier makes of `identifier`.
    pub(super) fn selected(&self, identifier: &Sample) -> Option<u64> {
        match self.ask(Question::Accepts(identifier)) {
            Ok(Answer::Accepted(discriminant)) => Some(discriminant),
            _ => None,
        }
    }

    pub(super) fn variant_groups(&mut self, names: Names) -> Vec<Group> {
        let by_position = |(index, names)| {
            let identifier = position(index);
            Group { names, identifier }
        };
        (self.within(Step::Tag, |tag| tag.groups(names)))
            .unwrap_or_else(|| names.chunks(1).enumerate().map(by_position).collect())
    }

    /// A derived identifier is an enum with one variant for each field, whatever name selects it,
    /// and it takes positions too. Names are merged only if both signs agree, because the
    /// discriminant of a hand-written identifier may mean nothing.
    fn groups(&self, names: Names) -> Option<Vec<Group>> {
        let selected = |identifier: Sample| self.selected(&identifier);
        let by_name = names.iter().map(|name| selected(Sample::Str(name)));
        let by_name: Vec<u64> = by_name.collect::<Option<_>>()?;
        let runs: Vec<&[u64]> = by_name.chunk_by(u64::eq).collect();
        let has_aliases = runs.len() < names.len()
            && (runs.iter().enumerate()).all(|(i, run)| selected(position(i)) == Some(run[0]))
            && (runs.len() > 1 || selected(position(1)) != Some(by_name[0]));
        if !has_aliases {
            return Some(names.chunks(1).map(Group::new).collect());
        }
        let mut rest = names;
        let group = |run: &&[u64]| {
            let names;
            (names, rest) = rest.split_at(run.len());
            Group::new(names)
        };
        Some(runs.iter().map(group).collect())
    }

    /// The name that a field is written under. Only serde's complaints give it away: that the
    /// field came twice, or, after all the `earlier` ones, not at all.
    pub(super) fn real_name(&mut self, earlier: &[Group], group: &Group) -> Option<&'static str> {
        if let [name] = group.names {
            return Some(name);
        }
        let entries: Vec<_> = match self.field_entry(group) {
            Some(entry) => vec![entry; 2],
            None => earlier.iter().filter_map(|g| self.field_entry(g)).collect(),
        };
        match self.ask(Question::Accepts(&Sample::Map(entries.into()))) {
            Ok(Answer::Rejected(Stop::DuplicateField(name) | Stop::MissingField(name))) => {
                group.names.contains(&name).then_some(name)
            }
            _ => None,
        }
    }

    fn field_entry(&mut self, group: &Group) -> Option<(Sample, Sample)> {
        let value = self.within(group.step_to_field(), Self::sample)?;
        Some((group.identifier.clone(), value))
    }
}
