//! A struct's fields give the bytes of a map of the same fields, which is put in order another way.

use std::panic::{AssertUnwindSafe, catch_unwind};

use fastrand::Rng;
use polywire::ErrorKind;
use polywire::fory::{Config, Fixed, Serializer, Tagged};
use polywire::shape::{Body, Definition, Field, Node, Shape};
use serde::ser::SerializeStruct;
use serde::{Deserialize, Serialize};

#[derive(Serialize, Clone)]
#[serde(untagged)]
enum Cell {
    Flag(bool),
    Byte(u8),
    Short(i16),
    Int(i32),
    Long(i64),
    Huge(u64),
    Float(f32),
    Double(f64),
    Text(String),
    Maybe(Option<i32>),
    List(Vec<u32>),
}

fn node_of<T: for<'de> Deserialize<'de>>() -> Node {
    Shape::of::<T>().unwrap().root().clone()
}

fn cell(rng: &mut Rng, kinds: std::ops::Range<u8>) -> (Node, Cell) {
    let bits = rng.i64(..) >> rng.u8(..64);
    let text = "x".repeat(
        rng.choice([0, 1, 7, 8, 31, 32, 60, 61, 62, 63, 128, 129, 1200])
            .unwrap(),
    );
    match rng.u8(kinds) {
        0 => (Node::Bool, Cell::Flag(bits < 0)),
        1 => (Node::U8, Cell::Byte(bits as u8)),
        2 => (Node::I16, Cell::Short(bits as i16)),
        3 => (Node::I32, Cell::Int(bits as i32)),
        4 => (Node::I64, Cell::Long(bits)),
        5 => (Node::U64, Cell::Huge(bits as u64)),
        6 => (Node::F32, Cell::Float(rng.f32())),
        7 => (Node::F64, Cell::Double(rng.f64())),
        8 => (node_of::<Fixed<i64>>(), Cell::Long(bits)),
        9 => (node_of::<Tagged<i64>>(), Cell::Long(bits)),
        // These two are converted on their way.
        10 => (Node::I32, Cell::Byte(bits as u8)),
        11 => (Node::F64, Cell::Short(bits as i16)),
        12 | 13 => (Node::String, Cell::Text(text)),
        14 => (
            Node::option(Node::I32),
            Cell::Maybe(rng.bool().then_some(bits as i32)),
        ),
        _ => (
            Node::seq(Node::U32),
            Cell::List(vec![bits as u32; rng.usize(..3)]),
        ),
    }
}

struct Record(Vec<(&'static str, Cell)>);

impl Serialize for Record {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut fields = serializer.serialize_struct("Record", self.0.len())?;
        for &(name, ref cell) in &self.0 {
            match cell {
                Cell::Flag(flag) => fields.serialize_field(name, flag),
                Cell::Byte(byte) => fields.serialize_field(name, byte),
                Cell::Int(int) => fields.serialize_field(name, int),
                Cell::Long(long) => fields.serialize_field(name, long),
                Cell::Float(float) => fields.serialize_field(name, float),
                Cell::Text(text) => fields.serialize_field(name, text),
                Cell::Maybe(None) => fields.skip_field(name),
                wrapped => fields.serialize_field(name, wrapped),
            }?;
        }
        fields.end()
    }
}

struct AsMap<'a>(&'a Record);

impl Serialize for AsMap<'_> {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.0.iter().cloned())
    }
}

fn shape_of(fields: Vec<Field>) -> (Shape, Config) {
    let record = Definition::new("Record", Body::Struct(fields));
    let shape = Shape::new(Node::Named(0), vec![record]).unwrap();
    let config = Config::new()
        .compatible(false)
        .register_shape(&shape, "Record", 1);
    (shape, config.unwrap())
}

#[test]
fn any_number_of_fields_of_any_kinds_in_any_order() {
    let rng = &mut Rng::with_seed(3);
    let counts = (1..200)
        .map(|round| round % 20 + 1)
        .chain([63, 64, 65, 66, 700]);
    for (count, kinds) in
        counts.flat_map(|count| [0..12, 0..16, 12..16].map(|kinds| (count, kinds)))
    {
        let (fields, cells): (Vec<_>, Vec<_>) = (0..count)
            .map(|index| {
                let name = format!("{}{}_{index}", rng.lowercase(), "n".repeat(rng.usize(..32)));
                let (name, (node, cell)) = (&*name.leak(), cell(rng, kinds.clone()));
                (Field::new(name, node), (name, cell))
            })
            .unzip();
        let ((shape, config), record) = (shape_of(fields), Record(cells));
        let expected = config
            .serialize_with_shape(&AsMap(&record), &shape)
            .unwrap();
        let mut out = Vec::new();
        record
            .serialize(&mut Serializer::with_shape(&mut out, &config, &shape).unwrap())
            .unwrap();
        assert!(out == expected, "{count} fields of {kinds:?}");
    }
}

#[test]
fn a_name_that_differs_in_any_one_place_is_another_field() {
    for len in 1..40 {
        let name: &str = "a".repeat(len).leak();
        let (shape, config) = shape_of(vec![Field::new(name, Node::I32)]);
        let changed = (0..len).map(|at| format!("{}b{}", &name[..at], &name[at + 1..]));
        for other in changed.chain([name[1..].into(), format!("{name}a"), format!("{name}\0")]) {
            let other: &str = other.leak();
            for cell in [Cell::Int(1), Cell::Short(1)] {
                let refused = config.serialize_with_shape(&Record(vec![(other, cell)]), &shape);
                assert_eq!(
                    refused.unwrap_err().kind(),
                    ErrorKind::UnknownField,
                    "{other:?}"
                );
            }
        }
    }
}

#[derive(Serialize, Deserialize)]
struct Entry<T> {
    title: String,
    inner: T,
    weight: f32,
    id: u64,
}

fn entry<T>(inner: T) -> Entry<T> {
    Entry {
        title: "title".into(),
        inner,
        weight: 0.5,
        id: 300,
    }
}

#[test]
fn a_vector_with_any_room_gets_the_same_bytes_and_does_not_grow() {
    let config = Config::new().register::<Entry<u8>>(1).unwrap();
    let config = config.register::<Entry<Entry<u8>>>(2).unwrap();
    let expected = config.serialize(&entry(entry(7u8))).unwrap();
    for spare in 0..200 {
        let mut out = Vec::with_capacity(1 + expected.len() + spare);
        out.push(9);
        config.append_to(&mut out, &entry(entry(7u8))).unwrap();
        assert_eq!((out[0], &out[1..]), (9, &expected[..]));
        assert_eq!(out.capacity(), 1 + expected.len() + spare);
    }
}

#[test]
fn an_impl_that_goes_on_after_a_field_failed_or_panicked_gets_an_error() {
    #[derive(Deserialize)]
    #[serde(transparent)]
    struct Bomb(bool);

    impl Serialize for Bomb {
        fn serialize<S: serde::Serializer>(&self, _: S) -> Result<S::Ok, S::Error> {
            assert!(!self.0, "as planned");
            Err(serde::ser::Error::custom("as planned"))
        }
    }

    #[derive(Deserialize)]
    #[serde(transparent)]
    struct Careless<T>(Entry<T>);

    impl<T: Serialize> Serialize for Careless<T> {
        fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            let mut fields = serializer.serialize_struct("Entry", 4)?;
            fields.serialize_field("title", &self.0.title)?;
            let inner = || fields.serialize_field("inner", &self.0.inner).is_ok();
            assert!(!catch_unwind(AssertUnwindSafe(inner)).unwrap_or(false));
            fields.serialize_field("weight", &self.0.weight)?;
            fields.serialize_field("id", &self.0.id)?;
            fields.end()
        }
    }

    for (panics, compatible) in [(false, false), (false, true), (true, false), (true, true)] {
        let config = Config::new().compatible(compatible);
        let config = config.register::<Entry<Bomb>>(1).unwrap();
        let config = config.register::<Entry<Entry<Bomb>>>(2).unwrap();
        let config = config.register::<Entry<Entry<Entry<Bomb>>>>(3).unwrap();
        for title in ["", &"x".repeat(2000)] {
            let inner = || Entry {
                title: title.into(),
                ..entry(Bomb(panics))
            };
            for written in [
                config.serialize(&Careless(inner())),
                config.serialize(&Careless(entry(inner()))),
                config.serialize(&Careless(entry(entry(inner())))),
            ] {
                let error = written.unwrap_err();
                assert!(error.to_string().contains("went on after"), "{error}");
            }
        }
    }
}

#[test]
fn an_impl_that_goes_on_after_an_element_panicked_between_its_fields_gets_an_error() {
    #[derive(Deserialize)]
    #[serde(transparent)]
    struct Unfinished(Entry<u8>);

    impl Serialize for Unfinished {
        fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            let mut fields = serializer.serialize_struct("Entry", 4)?;
            fields.serialize_field("title", &self.0.title)?;
            std::panic::resume_unwind(Box::new(()))
        }
    }

    #[derive(Deserialize)]
    #[serde(transparent)]
    struct Careless(Vec<Unfinished>);

    impl Serialize for Careless {
        fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            use serde::ser::SerializeSeq;
            let mut elements = serializer.serialize_seq(Some(1))?;
            let first = || elements.serialize_element(&self.0[0]).is_ok();
            assert!(catch_unwind(AssertUnwindSafe(first)).is_err());
            elements.end()
        }
    }

    let config = Config::new().register::<Entry<u8>>(1).unwrap();
    let config = config.register::<Entry<Careless>>(2).unwrap();
    let error = config.serialize(&entry(Careless(vec![Unfinished(entry(7))])));
    assert!(error.unwrap_err().to_string().contains("went on after"));
}
