//! The types that several tests measure.

use std::cell::Cell;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::allocator::{Usage, measure};
use crate::formats::Format;

/// Every format takes a struct at the root.
#[derive(PartialEq, Serialize, Deserialize)]
pub struct Root<T> {
    pub id: i32,
    pub value: T,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Row {
    pub id: i64,
    pub name: String,
    pub readings: Vec<f32>,
}

pub fn row(id: usize) -> Row {
    Row {
        id: id as i64,
        name: format!("row {id:08}"),
        readings: vec![0.5; 4],
    }
}

/// The length of the message, and what writing it, reading a slice and reading a stream allocate.
pub fn costs<T: PartialEq + Serialize + DeserializeOwned>(
    format: &Format,
    value: T,
) -> (usize, [Usage; 3]) {
    let value = Root { id: 1, value };
    let (bytes, writing) = measure(|| format.write(&value).unwrap());
    let (read, reading) = measure(|| format.read::<Root<T>>(&bytes).unwrap());
    assert!(read == value);
    drop(read);
    let (read, streaming) = measure(|| format.read_from::<Root<T>>(&mut &bytes[..]).unwrap());
    assert!(read == value);
    (bytes.len(), [writing, reading, streaming])
}

thread_local! {
    static CALLS: Cell<usize> = const { Cell::new(0) };
}

/// Counts the calls of its impls.
pub struct Counted<T>(pub T);

/// How many times `work` ran an impl of [`Counted`].
pub fn calls(work: impl FnOnce()) -> usize {
    CALLS.set(0);
    work();
    CALLS.get()
}

impl<T: Serialize> Serialize for Counted<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        CALLS.set(CALLS.get() + 1);
        self.0.serialize(serializer)
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Counted<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        CALLS.set(CALLS.get() + 1);
        T::deserialize(deserializer).map(Self)
    }
}
