//! The Rust value for each Java value of `interop/hazelcast/java/Builtins.java`. The tests compare
//! them with stored bytes, and the interop program with a real member.

use std::collections::{BTreeMap, BTreeSet, HashMap, VecDeque};
use std::fmt::Debug;

use polywire::hazelcast::{Config, Json};
use polywire::types::{Array, BigInt, Date, DateTime, Decimal, OffsetDateTime, Time, Timestamp};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::json;

pub trait Value: Serialize + DeserializeOwned + PartialEq + Debug {}
impl<T: Serialize + DeserializeOwned + PartialEq + Debug> Value for T {}

pub trait Check {
    /// Java's value `name` is read as `value`.
    fn reads<T: Value>(&mut self, name: &str, value: &T);

    /// `value` is written as Java's value `name`.
    fn writes<T: Value>(&mut self, name: &str, value: &T);

    fn both<T: Value>(&mut self, name: &str, value: T) {
        self.reads(name, &value);
        self.writes(name, &value);
    }
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename = "com.acme.Line")]
pub struct Line {
    pub sku: String,
    pub qty: i32,
}

pub fn line(sku: &str, qty: i32) -> Line {
    let sku = sku.into();
    Line { sku, qty }
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
pub enum Pet {
    Dog(Dog),
    Cat(Cat),
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename = "com.acme.Pet$Dog")]
pub struct Dog {
    name: String,
    tricks: i32,
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename = "com.acme.Pet$Cat")]
pub struct Cat {
    name: String,
    indoor: bool,
}

/// Adds the settings that writing the cases needs. Reading them needs none.
pub fn for_writing(config: &Config) -> Config {
    (config.clone().builtin_types(true).polymorphic::<Pet>()).unwrap()
}

pub const ID: uuid::Uuid = uuid::uuid!("123e4567-e89b-12d3-a456-426614174000");

pub fn run(check: &mut impl Check) {
    scalars(check);
    arrays(check);
    collections(check);
    only_read(check);
}

fn scalars(check: &mut impl Check) {
    fn parsed<T: std::str::FromStr<Err: Debug>>(text: &str) -> T {
        text.parse().unwrap()
    }
    check.both("Boolean", true);
    check.both("Byte", -2i8);
    check.both("Character", '€');
    check.both("Short", -300i16);
    check.both("Integer", 42i32);
    check.both("Long", 42i64);
    check.both("Float", 1.5f32);
    check.both("Double", -0.1f64);
    check.both("String", String::from("kéy 🦀"));
    check.both("empty String", String::new());
    check.both("UUID", ID);
    check.both("BigInteger", BigInt::from(-1i128 << 100));
    check.both("BigDecimal", Decimal::new(-1990, 2));
    check.both("Date", Timestamp::from_millis(-1_234_567));
    check.both::<Date>("LocalDate", parsed("2024-02-29"));
    check.both::<Time>("LocalTime", parsed("23:59:58.000000007"));
    check.both::<DateTime>("LocalDateTime", parsed("2024-02-29T12:30:01"));
    check.both::<OffsetDateTime>("OffsetDateTime", parsed("2024-02-29T12:30:01-03:30"));
    check.both("HazelcastJsonValue", Json(String::from(r#"{"a":1}"#)));
}

fn arrays(check: &mut impl Check) {
    check.both("byte[]", vec![1u8, 2, 255]);
    check.both("empty byte[]", Vec::<u8>::new());
    check.both("boolean[]", Array(vec![true, false, true]));
    check.both("char[]", Array(vec!['a', '€']));
    check.both("short[]", Array(vec![1i16, -300]));
    check.both("int[]", Array(vec![1i32, -70_000]));
    check.both("empty int[]", Array(Vec::<i32>::new()));
    check.both("long[]", Array(vec![1, i64::MIN]));
    check.both("float[]", Array(vec![1.5f32, -2.0]));
    check.both("double[]", Array(vec![0.1f64, -2.0]));
    let strings = vec![Some("a".into()), None, Some(String::new())];
    check.both("String[]", Array(strings));
    check.both("Object[]", Array(vec![line("tea", 2)]));
}

fn collections(check: &mut impl Check) {
    let tea = || line("tea", 2);
    check.both("ArrayList", vec![String::from("a"), "b".into()]);
    check.both("empty ArrayList", Vec::<String>::new());
    check.both("ArrayList with null", vec![Some(1), None]);
    check.both("ArrayList of UUID", vec![ID]);
    let lines = vec![Some(tea()), None, Some(line("rye", 1))];
    check.both("ArrayList of records", lines);
    let (name, indoor) = ("Tom".into(), true);
    let tom = Pet::Cat(Cat { name, indoor });
    let (name, tricks) = ("Rex".into(), 3);
    check.both(
        "ArrayList of an interface",
        vec![tom, Pet::Dog(Dog { name, tricks })],
    );
    let anything = json!(["a", 1, 0.5, true, null, [], {"k": 2}]);
    check.both("ArrayList of anything", anything);
    check.both("HashSet", BTreeSet::from([1, 2]));
    check.both("HashMap", HashMap::from([(String::from("a"), 1)]));
    check.both("HashMap of lists", BTreeMap::from([(7i64, vec![tea()])]));
    let tags = BTreeSet::from([String::from("x")]);
    check.both("HashMap by records", BTreeMap::from([(tea(), tags)]));
}

/// The types that no Rust type is written as.
fn only_read(check: &mut impl Check) {
    for name in [
        "LinkedList",
        "CopyOnWriteArrayList",
        "ArrayDeque",
        "LinkedBlockingQueue",
        "ArrayBlockingQueue",
        "PriorityQueue",
        "PriorityBlockingQueue",
        "LinkedTransferQueue",
    ] {
        check.reads(name, &VecDeque::from([1, 2]));
    }
    for name in ["DelayQueue", "SynchronousQueue"] {
        check.reads(name, &VecDeque::<i32>::new());
    }
    for name in [
        "TreeSet",
        "LinkedHashSet",
        "CopyOnWriteArraySet",
        "ConcurrentSkipListSet",
    ] {
        check.reads(name, &BTreeSet::from([1, 2]));
    }
    for name in [
        "LinkedHashMap",
        "TreeMap",
        "ConcurrentHashMap",
        "ConcurrentSkipListMap",
    ] {
        check.reads(name, &HashMap::from([(String::from("a"), 1)]));
    }
    for name in ["SimpleEntry", "SimpleImmutableEntry"] {
        check.reads(name, &(String::from("a"), 1));
    }
    check.reads("Optional", &Some(line("tea", 2)));
    check.reads("empty Optional", &None::<Line>);
    check.reads("Class", &String::from("java.lang.String"));
    check.reads("ByteBuffer", &vec![1u8, 2, 255]);
}
