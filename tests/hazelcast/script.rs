//! A `Serialize` impl that makes whatever calls it is given.

use std::cell::Cell;

use fastrand::Rng;
use serde::ser::{Error, SerializeMap, SerializeSeq, SerializeStruct};
use serde::{Serialize, Serializer};

type Name = &'static str;

#[derive(Clone, Debug)]
pub enum Script {
    Bool(bool),
    U8(u8),
    I16(i16),
    U64(u64),
    I128(i128),
    F32(f32),
    Text(String),
    None,
    Seq(Vec<Script>),
    Struct(Vec<(Name, Script)>),
    Map(Vec<(Name, Script)>),
    /// A struct that goes on whatever its fields give.
    Heedless(Vec<(Name, Script)>),
    /// A struct whose field `a` is such a struct again, for ever.
    Endless,
    Skipped,
    Fail,
    /// Fails if it is run again.
    Once(Box<Script>, Cell<bool>),
}

impl Serialize for Script {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Bool(value) => value.serialize(serializer),
            Self::U8(value) => value.serialize(serializer),
            Self::I16(value) => value.serialize(serializer),
            Self::U64(value) => value.serialize(serializer),
            Self::I128(value) => value.serialize(serializer),
            Self::F32(value) => value.serialize(serializer),
            Self::Text(value) => value.serialize(serializer),
            Self::None => serializer.serialize_none(),
            Self::Seq(items) => {
                let mut seq = serializer.serialize_seq(None)?;
                (items.iter()).try_for_each(|item| seq.serialize_element(item))?;
                seq.end()
            }
            Self::Struct(fields) | Self::Heedless(fields) => {
                let mut record = serializer.serialize_struct("", fields.len())?;
                for (name, value) in fields {
                    // A number or string as itself takes another way than one behind a `Script`.
                    let outcome = match value {
                        Self::Skipped => record.skip_field(name),
                        Self::U8(number) => record.serialize_field(name, number),
                        Self::I16(number) => record.serialize_field(name, number),
                        Self::U64(number) => record.serialize_field(name, number),
                        Self::Text(text) if text.len() % 2 == 0 => {
                            record.serialize_field(name, text)
                        }
                        Self::Text(text) => record.serialize_field(name, &text.as_str()),
                        _ => record.serialize_field(name, value),
                    };
                    if matches!(self, Self::Struct(_)) {
                        outcome?;
                    }
                }
                record.end()
            }
            Self::Map(fields) => {
                let mut map = serializer.serialize_map(None)?;
                (fields.iter()).try_for_each(|(name, value)| map.serialize_entry(name, value))?;
                map.end()
            }
            Self::Endless => {
                let mut record = serializer.serialize_struct("", 1)?;
                record.serialize_field("a", self)?;
                record.end()
            }
            Self::Once(script, has_run) if !has_run.replace(true) => script.serialize(serializer),
            Self::Skipped | Self::Fail | Self::Once(..) => Err(S::Error::custom("refused")),
        }
    }
}

impl Script {
    /// Makes one change, somewhere inside.
    pub fn spoil(&mut self, rng: &mut Rng) {
        match (&mut *self, rng.u8(..14)) {
            (Self::Struct(fields), 0) => rng.shuffle(fields),
            (Self::Struct(fields), 1) => drop(fields.remove(rng.usize(..fields.len()))),
            (Self::Struct(fields), 2) => fields.push(fields[0].clone()),
            (Self::Struct(fields), 3) => fields[0].0 = ["old", "other"][rng.usize(..2)],
            (Self::Struct(fields), 4) => *self = Self::Map(fields.clone()),
            (Self::Struct(fields), 5) => {
                let index = rng.usize(..fields.len());
                fields[index].1 = [Self::Skipped, Self::Fail][rng.usize(..2)].clone();
                *self = Self::Heedless(fields.clone());
            }
            (Self::Struct(fields), 7..) => {
                let index = rng.usize(..fields.len());
                fields[index].1.spoil(rng);
            }
            (Self::Seq(items), 0..2) => items.resize(rng.usize(..300), items[0].clone()),
            (Self::Seq(items), 4..) => items[0].spoil(rng),
            _ => {
                let others = [
                    Self::Bool(true),
                    Self::U8(7),
                    Self::I16(-7),
                    Self::U64(7),
                    Self::U64(u64::MAX),
                    Self::I128(7),
                    Self::F32(7.0),
                    Self::Text("7".into()),
                    Self::None,
                    Self::Skipped,
                    Self::Fail,
                ];
                *self = rng.choice(others).unwrap();
            }
        }
    }
}
