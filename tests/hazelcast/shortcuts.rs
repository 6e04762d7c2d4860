//! The short ways for a derived type's fields and variants agree with the ways for any value.

use fastrand::Rng;
use polywire::hazelcast::{Config, Serializer};
use polywire::shape::Shape;
use polywire::{ErrorKind, Limit};
use serde::{Deserialize, Serialize};

use crate::sample::configs;
use crate::script::Script;
use crate::{Data, One, round_trip};

/// From JSON, structs and variants come as maps, and numbers in other types.
#[track_caller]
fn check<T: Data>(config: &Config, value: &T) {
    let (mut bytes, json) = (Vec::new(), serde_json::to_value(value).unwrap());
    let shape = Shape::of::<T>().unwrap();
    let mut serializer = Serializer::with_shape(&mut bytes, config, &shape).unwrap();
    json.serialize(&mut serializer).unwrap();
    assert_eq!(round_trip(config, value), bytes);

    // Into just enough room, no block may be stored whole.
    let mut exact = Vec::with_capacity(bytes.len());
    config.append_to(&mut exact, value).unwrap();
    assert_eq!((exact.capacity(), exact), (bytes.len(), bytes));
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
enum Event {
    A,
    Joined,
    Scored(u32),
    Flipped(bool),
    Moved {
        dx: i16,
        dy: i8,
        on: bool,
    },
    Mover {
        dx: i16,
        dy: i8,
        on: bool,
    },
    Empty {},
    Said(String),
    #[serde(rename = "A name that is too long for the words in which short names are kept")]
    Long(i32),
    #[serde(rename = "A name that is too long for the words in which short names are held")]
    Longer(i32),
}

fn events() -> Vec<Event> {
    let (dx, dy, on) = (-300, 7, true);
    vec![
        Event::A,
        Event::Joined,
        Event::Scored(u32::MAX),
        Event::Flipped(true),
        Event::Moved { dx, dy, on },
        Event::Mover { dx, dy, on },
        Event::Empty {},
        Event::Said("x".repeat(250)),
        Event::Long(-1),
        Event::Longer(-1),
    ]
}

#[test]
fn variants_of_fixed_size() {
    for config in configs() {
        check(&config, &[events(), events()].concat());
        events().iter().for_each(|event| check(&config, event));
    }
    for event in events() {
        let too_deep = Config::new().max_depth(0).serialize(&event).unwrap_err();
        assert_eq!(too_deep.kind(), ErrorKind::Limit(Limit::Depth));
    }
}

#[test]
fn a_changed_variant_reads_alike_wherever_the_input_ends() {
    for config in [Config::new(), Config::new().little_endian()] {
        let read = |bytes: &[u8]| {
            let outcome = config.deserialize_prefix::<One<Event>>(bytes);
            outcome.map(|(value, _)| value).map_err(|e| e.to_string())
        };
        for v in events().into_iter().take(7) {
            let intact = config.serialize(&One { v }).unwrap();
            for (at, bits) in (20..intact.len()).flat_map(|at| [(at, 1), (at, 0x80)]) {
                let mut bytes = intact.clone();
                bytes[at] ^= bits;
                assert_eq!(read(&[&bytes[..], &[0; 100]].concat()), read(&bytes));
            }
        }
    }
}

#[test]
fn strings_and_records_on_both_sides_of_each_length_that_matters() {
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    struct Line {
        text: String,
        id: u64,
        absent: Option<String>,
        after: String,
    }
    for config in configs() {
        for len in (0..70).chain(230..260).chain(65_515..65_530) {
            let text = (b'a'..=b'z').cycle().take(len).map(char::from).collect();
            let (id, absent, after) = (7, None, "z".into());
            check(
                &config,
                &Line {
                    text,
                    id,
                    absent,
                    after,
                },
            );
        }
    }
}

#[test]
fn more_fields_than_the_short_ways_have_room_for() {
    macro_rules! wide {
        ($($number:ident)*; $($text:ident)*) => {{
            #[derive(Debug, PartialEq, Serialize, Deserialize)]
            struct Wide {
                $($text: Option<String>,)*
                $($number: i64,)*
            }
            let mut rng = Rng::with_seed(1);
            Wide {
                $($text: rng.bool().then(|| rng.u8(..).to_string()),)*
                $($number: rng.i64(..),)*
            }
        }};
    }
    for config in configs() {
        check(&config, &wide!(a; t8 t7 t6 t5 t4 t3 t2 t1));
        check(
            &config,
            &wide!(a b c d e f g h i j k l m n o p q r s t u v w x y z; t9 t8 t7 t6 t5 t4 t3 t2 t1),
        );
    }
}

#[test]
fn a_type_that_only_looks_like_a_number_or_a_string_is_asked() {
    #[derive(Deserialize)]
    #[allow(dead_code)]
    struct Posing<T>(T);

    impl<T: Default + Serialize> Serialize for Posing<T> {
        fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            T::default().serialize(serializer)
        }
    }

    fn check<T: Data + Default>(hidden: T) {
        let (config, v) = (Config::new(), Posing(hidden));
        let expected = config.serialize(&One { v: T::default() }).unwrap();
        assert_eq!(config.serialize(&One { v }).unwrap(), expected);
    }
    check(7u64);
    check("hidden".to_owned());
}

#[test]
fn fields_in_any_order_read_back() {
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    struct Mixed {
        a: i16,
        text: String,
        b: i16,
        big: u64,
        inner: Option<Box<Mixed>>,
    }
    fn shuffled(value: &Mixed, rng: &mut Rng) -> Script {
        let inner = (value.inner.as_ref()).map_or(Script::Skipped, |inner| shuffled(inner, rng));
        let mut fields = vec![
            ("a", Script::I16(value.a)),
            ("text", Script::Text(value.text.clone())),
            ("b", Script::I16(value.b)),
            ("big", Script::U64(value.big)),
            ("inner", inner),
        ];
        let kept = rng.usize(..5);
        rng.shuffle(&mut fields[kept..]);
        Script::Struct(fields)
    }
    let (mut rng, shape) = (Rng::with_seed(2), Shape::of::<Mixed>().unwrap());
    for config in configs() {
        for _ in 0..50 {
            let mut mixed = |inner: Option<Mixed>| Mixed {
                a: rng.i16(..),
                text: "t".repeat(rng.usize(..200)),
                b: rng.i16(..),
                big: rng.u64(..) >> 1,
                inner: inner.map(Box::new),
            };
            let value = (0..3).fold(None, |inner, _| Some(mixed(inner))).unwrap();
            let bytes = config.serialize_with_shape(&shuffled(&value, &mut rng), &shape);
            assert_eq!(config.deserialize::<Mixed>(&bytes.unwrap()).unwrap(), value);
        }
    }
}

#[test]
fn a_text_is_a_variant_only_if_it_is_its_very_name() {
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    enum Outcome {
        Failed(String),
        Done,
    }
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    enum Level {
        Low,
        High,
    }

    /// Sixteen letters to which a hash of `name` by multiplying and shifting gives that name's value.
    fn collision(name: &str) -> String {
        let mix = |hash: u64, word: u64| {
            let product = (hash ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15);
            product ^ (product >> 29)
        };
        let unmix =
            |hash: u64| (hash ^ hash >> 29 ^ hash >> 58).wrapping_mul(0xf1de_83e1_9937_733d);
        let word = (name.bytes().rev()).fold(0, |word, byte| word << 8 | u64::from(byte));
        let before_last = unmix(mix(0, name.len() as u64) ^ word);
        let mut rng = Rng::with_seed(1);
        std::iter::repeat_with(|| {
            let first = [(); 8].map(|()| rng.lowercase() as u8);
            let second = before_last ^ mix(mix(0, 16), u64::from_le_bytes(first));
            [first, second.to_le_bytes()].concat()
        })
        .find(|bytes| bytes.is_ascii())
        .map(|bytes| String::from_utf8(bytes).unwrap())
        .unwrap()
    }

    let shapes = [Shape::of::<Vec<Outcome>>(), Shape::of::<Vec<Level>>()];
    for (shape, known) in shapes.map(Result::unwrap).iter().zip(["Done", "Low"]) {
        for text in [String::new(), collision(known)] {
            let error = Config::new()
                .serialize_with_shape(&[&text, known], shape)
                .unwrap_err();
            assert_eq!(
                (error.kind(), &*error.path()),
                (ErrorKind::TypeMismatch, "[0]")
            );
        }
    }
}

#[test]
fn a_field_with_an_empty_name_keeps_to_its_own_place() {
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    struct Nameless {
        first: i64,
        #[serde(rename = "")]
        second: Option<u8>,
        #[serde(rename = "\0")]
        third: u8,
    }
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    struct Boxed {
        first: i64,
        #[serde(rename = "", with = "polywire::hazelcast::boxed")]
        second: u8,
    }
    for config in &configs()[..4] {
        check(
            config,
            &Nameless {
                first: -1,
                second: Some(2),
                third: 3,
            },
        );
        check(
            config,
            &Boxed {
                first: -1,
                second: 2,
            },
        );
    }
    // Here a bare number comes for a field that is stored apart from the fixed area.
    let fields = vec![("first", Script::I16(-1)), ("", Script::U8(2))];
    let bytes =
        Config::new().serialize_with_shape(&Script::Struct(fields), &Shape::of::<Boxed>().unwrap());
    assert_eq!(
        bytes.unwrap(),
        round_trip(
            &Config::new(),
            &Boxed {
                first: -1,
                second: 2
            }
        )
    );
}
