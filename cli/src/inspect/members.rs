//! Notes the members of a sequence, map, struct or enum in the outline.
//!
//! This is apart from the spy, whose code is compiled again for each format and each visitor.

use polywire::value::Value;

use super::outline::{Content, Spot, Step};
use super::rows::shown;

pub type Names = &'static [&'static str];

/// What came of asking a format for one more member.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Outcome {
    Found,
    Absent,
    Failed,
}

impl Outcome {
    pub fn of<T, E>(read: &Result<Option<T>, E>) -> Self {
        match read {
            Ok(Some(_)) => Self::Found,
            Ok(None) => Self::Absent,
            Err(_) => Self::Failed,
        }
    }
}

/// A part that may have members.
#[derive(Clone, Copy)]
pub struct Holder<'a> {
    pub spot: Spot<'a>,
    /// The fields or variants that were asked for, which a format may give only by index.
    pub names: Option<Names>,
}

impl<'a> Holder<'a> {
    pub fn new(spot: Spot<'a>) -> Self {
        Self { spot, names: None }
    }

    pub fn begin_elements(self) {
        self.spot
            .holds(self.names.map_or(Content::List, |_| Content::Struct));
    }

    pub fn open_element(self) -> Spot<'a> {
        let index = self.spot.part().len;
        (self.spot).child(self.name(index).map_or(Step::Index(index), Step::Field))
    }

    pub fn close_element(self, element: Spot<'_>, outcome: Outcome) {
        self.settle(element, outcome);
        // A field that is left out does not end its struct.
        if outcome == Outcome::Absent && self.names.is_some() {
            self.spot.part().len += 1;
        }
    }

    pub fn begin_entries(self) {
        self.spot
            .holds(self.names.map_or(Content::Map, |_| Content::Struct));
    }

    pub fn open_key(self) -> Spot<'a> {
        let index = self.spot.part().len;
        let key = self.spot.child(Step::Index(index));
        key.part().is_key = true;
        key
    }

    /// Gives the way to the value of `key`.
    pub fn close_key(self, key: Spot<'_>, outcome: Outcome) -> Step {
        let mut step = Step::Same;
        if outcome == Outcome::Found {
            let index = self.spot.part().len;
            step = match (self.name_at(key), &key.part().content) {
                (Some(name), _) => Step::Field(name),
                (None, Content::Leaf(value)) => Step::Key(shown(value)),
                (None, _) => Step::Index(index),
            };
            key.part().step = step.clone();
        }
        self.settle(key, outcome);
        step
    }

    /// Removes the `tag` of a variant, and gives the name that it stands for.
    pub fn close_tag(self, tag: Spot<'_>) -> String {
        let name = self.name_at(tag).unwrap_or_default();
        tag.discard();
        name
    }

    pub fn open_variant(self, name: String) -> Spot<'a> {
        self.spot.holds(Content::Variant(name.clone()));
        self.spot.child(Step::Field(name))
    }

    fn name(self, index: usize) -> Option<String> {
        Some((*self.names?.get(index)?).to_owned())
    }

    /// The name that the key or tag at `key` stands for.
    fn name_at(self, key: Spot<'_>) -> Option<String> {
        match key.part().content {
            Content::Leaf(Value::String(ref name)) => Some(name.clone()),
            Content::Leaf(Value::U8(index)) => self.name(index.into()),
            Content::Leaf(Value::U32(index)) => self.name(index.try_into().ok()?),
            Content::Leaf(Value::U64(index)) => self.name(index.try_into().ok()?),
            _ => None,
        }
    }

    /// Counts `member` if a value was there, and removes it if none was.
    fn settle(self, member: Spot<'_>, outcome: Outcome) {
        match outcome {
            Outcome::Found => self.spot.part().len += 1,
            Outcome::Absent => member.discard(),
            Outcome::Failed => {}
        }
    }
}
