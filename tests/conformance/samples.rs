//! A case's values, with their type erased.
//!
//! The exhaustive build compiles each type for every format. The usual build compiles it for
//! bincode alone, and takes its values through the other formats by their shape.

use std::fmt::Debug;

use polywire::Result;
use polywire::shape::Shape;
#[cfg(not(exhaustive))]
use polywire::value::Value;
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::formats::Format;

/// Values are compared as they print, which tells the two zeros apart and lets NaN equal itself.
pub trait Samples {
    fn printed(&self) -> Vec<String>;
    fn shape(&self) -> Result<Shape>;
    fn append(&self, index: usize, format: &Format, out: &mut Vec<u8>) -> Result<()>;
    /// The value, and how many bytes follow it.
    fn read(&self, format: &Format, bytes: &[u8]) -> Result<(String, usize)>;
    #[cfg(exhaustive)]
    fn read_from(&self, format: &Format, reader: &mut dyn std::io::Read) -> Result<String>;

    fn write(&self, index: usize, format: &Format) -> Result<Vec<u8>> {
        let mut out = Vec::new();
        self.append(index, format, &mut out).map(|()| out)
    }
}

pub trait Data: Serialize + DeserializeOwned + Debug + 'static {}

impl<T: Serialize + DeserializeOwned + Debug + 'static> Data for T {}

#[cfg(exhaustive)]
pub fn erased<T: Data>(values: Vec<T>) -> Box<dyn Samples> {
    Box::new(values)
}

#[cfg(exhaustive)]
impl<T: Data> Samples for Vec<T> {
    fn printed(&self) -> Vec<String> {
        self.iter().map(|value| format!("{value:?}")).collect()
    }

    fn shape(&self) -> Result<Shape> {
        Shape::of::<T>()
    }

    fn append(&self, index: usize, format: &Format, out: &mut Vec<u8>) -> Result<()> {
        format.append(out, &self[index])
    }

    fn read(&self, format: &Format, bytes: &[u8]) -> Result<(String, usize)> {
        let (value, rest) = format.read_prefix::<T>(bytes)?;
        Ok((format!("{value:?}"), rest.len()))
    }

    fn read_from(&self, format: &Format, reader: &mut dyn std::io::Read) -> Result<String> {
        Ok(format!("{:?}", format.read_from::<T>(reader)?))
    }
}

/// It has no values unless the type has a shape, and bincode holds all of them.
#[cfg(not(exhaustive))]
pub fn erased<T: Data>(values: Vec<T>) -> Box<dyn Samples> {
    let mut messages = Vec::new();
    for value in &values {
        messages.push(polywire::bincode::to_bytes(value));
    }
    Box::new(Dynamic::new(Shape::of::<T>().ok(), messages).unwrap_or_else(Dynamic::empty))
}

#[cfg(not(exhaustive))]
struct Dynamic(Shape, Vec<Value>);

#[cfg(not(exhaustive))]
impl Dynamic {
    fn new(shape: Option<Shape>, messages: Vec<Result<Vec<u8>>>) -> Option<Self> {
        let (shape, bincode) = (shape?, Format::named("bincode"));
        let read = |message: Result<Vec<u8>>| bincode.read_value(&message.ok()?, &shape).ok();
        let values = messages.into_iter().map(read).collect::<Option<_>>()?;
        Some(Self(shape, values))
    }

    fn empty() -> Self {
        Self(Shape::of::<()>().unwrap(), Vec::new())
    }
}

#[cfg(not(exhaustive))]
impl Samples for Dynamic {
    fn printed(&self) -> Vec<String> {
        self.1.iter().map(|value| format!("{value:?}")).collect()
    }

    fn shape(&self) -> Result<Shape> {
        Ok(self.0.clone())
    }

    fn append(&self, index: usize, format: &Format, out: &mut Vec<u8>) -> Result<()> {
        format.append_value(out, &self.1[index], &self.0)
    }

    fn read(&self, format: &Format, bytes: &[u8]) -> Result<(String, usize)> {
        Ok((format!("{:?}", format.read_value(bytes, &self.0)?), 0))
    }
}
