//! Messages that Java and Python wrote for their ordinary classes, and the obvious Rust types.

use std::collections::{BTreeMap, HashMap};
use std::fmt::Debug;
use std::io::Read;

use polywire::ErrorKind;
use polywire::fory::{self, Config, Registration};
use polywire::types::{self, Bytes};
use rust_decimal::Decimal;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::{Value as Json, json};

use crate::support::{hex, vectors};
use crate::{failure, round_trip};

pub fn case(name: &str) -> Vec<u8> {
    let cases = vectors("fory/cases.jsonl");
    let found = cases.iter().find(|case| case["name"] == name);
    hex(found.unwrap()["hex"].as_str().unwrap())
}

#[derive(Serialize, Deserialize, Debug, PartialEq)]
pub struct One<T> {
    pub v: T,
}

pub trait Message: Serialize + DeserializeOwned + PartialEq + Debug {}
impl<T: Serialize + DeserializeOwned + PartialEq + Debug> Message for T {}

pub fn one<T: Message>() -> Config {
    Config::new().register::<One<T>>(100).unwrap()
}

/// Checks that we write the peer's bytes, but for strings, which we write as UTF-8.
#[track_caller]
fn assert_same_message(ours: &[u8], theirs: &[u8]) {
    let theirs = hex(&hex::encode(theirs)
        .replace("104bf66c6e", "164bc3b66c6e")
        .replace("315a006f00eb0020007167ac4e", "2e5a6fc3ab20e69db1e4baac"));
    let is_same = |(&ours, &theirs): (&u8, &u8)| ours == theirs || ours == theirs | 2;
    assert!(
        ours.len() == theirs.len() && ours.iter().zip(&theirs).all(is_same),
        "{} is not {}",
        hex::encode(ours),
        hex::encode(&theirs)
    );
}

/// Checks that each case is read as `value`, and that `value` is written so once it is adopted.
#[track_caller]
fn check<T: Message>(config: &Config, names: &[&str], value: &T) {
    for bytes in names.iter().map(|name| case(name)) {
        assert_eq!(&config.deserialize::<T>(&bytes).unwrap(), value);
        let adopted = config.clone().adopt(&bytes).unwrap();
        assert_eq!(&adopted.deserialize::<T>(&bytes).unwrap(), value);
        assert_same_message(&round_trip(&adopted, value), &bytes);
    }
}

#[track_caller]
fn check_one<T: Message>(names: &[&str], v: T) {
    check(&one::<T>(), names, &One { v });
}

#[test]
fn a_plain_decimal_is_a_decimal() {
    let price = Decimal::new(1990, 2);
    check_one(&["j.Dec.plain", "p.dec.plain"], price);
    check_one(&["j.Dec.opt"], Some(price));
    let bytes = round_trip(&one::<Decimal>(), &One { v: price });
    assert_eq!(bytes, case("j.Dec.plain"));
}

#[test]
fn a_plain_decimal_that_was_written_as_text_still_loads() {
    let price = One {
        v: Decimal::new(1990, 2),
    };
    let as_text = One { v: json!("19.90") };
    for compatible in [true, false] {
        let old = one::<Json>().compatible(compatible).serialize(&as_text);
        let config = one::<Decimal>().compatible(compatible);
        assert_eq!(
            config.deserialize(&old.unwrap()).ok().as_ref(),
            Some(&price)
        );
    }
    let fixed = || Registration::id(100).evolving(false);
    let old = Config::new().register_with::<One<Json>>(fixed()).unwrap();
    let config = Config::new()
        .register_with::<One<Decimal>>(fixed())
        .unwrap();
    let read = config.deserialize(&old.serialize(&as_text).unwrap());
    assert_eq!(read.ok().as_ref(), Some(&price));
    assert!(failure(config.serialize(&price)).contains("types::rust_decimal"));
}

#[test]
fn a_json_value_takes_the_peers_type() {
    check_one(&["j.Lg.value"], json!(5));
    check_one(&["j.Str.value"], json!("x"));
}

#[test]
fn plain_dates_and_uuids() {
    let instant = "2023-11-14T22:13:20.123456789Z";
    let utc = |text: &str| text.parse::<chrono::DateTime<chrono::Utc>>().unwrap();
    check_one(&["j.Inst.plain"], utc(instant));
    check_one(&["j.Inst.plain"], utc(instant).naive_utc());
    check_one(&["p.dt.plain"], utc("2024-02-29T13:05:09.123456Z"));
    check_one(
        &["j.Inst.jiff"],
        instant.parse::<jiff::Timestamp>().unwrap(),
    );
    let leap_day = chrono::NaiveDate::from_ymd_opt(2024, 2, 29).unwrap();
    check_one(&["j.LD.plain", "p.date.plain"], leap_day);
    let id = uuid::uuid!("123e4567-e89b-12d3-a456-426614174000");
    check_one(&["j.UuS.plain", "p.uus.plain"], id);

    let lossy =
        one::<chrono::NaiveDate>().deserialize::<One<chrono::NaiveDate>>(&case("j.Inst.plain"));
    let error = failure(lossy);
    assert!(
        error.starts_with("v: 2023") && error.contains("`with` module"),
        "{error}"
    );
}

#[test]
fn sequences_take_the_peers_form() {
    check_one(&["j.By.vec", "p.by.vec"], vec![1u8, 2, 200]);
    check_one(&["j.Li.i64", "p.li.i32"], vec![1i64, 2]);
    check_one(&["j.Li.i64", "p.li.i32"], vec![1i32, 2]);
    check_one(&["p.tf.a"], (1.5, 2.5));
    check_one(&["p.np.vec"], vec![1.5, 2.0]);

    // Java repeats the type of the rows, which the field declares. It reads both forms.
    let (bytes, v) = (case("j.Ia2.a"), vec![vec![1, 2], vec![3]]);
    let (config, grid) = (one::<Vec<Vec<i32>>>().adopt(&bytes).unwrap(), One { v });
    assert_eq!(config.deserialize(&bytes).ok().as_ref(), Some(&grid));
    let declared = hex::encode(&bytes).replace("02082e", "020c");
    assert_eq!(round_trip(&config, &grid), hex(&declared));
}

#[test]
fn a_float_is_never_rounded() {
    check_one(&["p.float.f32"], 0.1);
    let error = failure(fory::from_bytes::<One<f32>>(&case("p.float.f32")));
    assert!(error.starts_with("v: 0.1 does not fit in f32"), "{error}");
}

#[derive(Serialize, Deserialize, Debug, PartialEq)]
enum Status {
    New,
    Paid,
    Shipped,
}

#[test]
fn enums_that_count_from_one() {
    let from_one = Registration::id(101).variants_from(1);
    let config = one::<Status>().register_with::<Status>(from_one).unwrap();
    let paid = One { v: Status::Paid };
    check(&config, &["p.en.a", "p.en.disc", "p.eni.a"], &paid);
    check(&config, &["p.ena.a"], &One { v: Status::New });
    check_one(&["p.en.a"], 2u8);
}

#[derive(Serialize, Deserialize, Debug, PartialEq, Default)]
enum Priority {
    #[default]
    Low,
    Mid,
    High,
}

/// As the IDL compiler registers a message whose fields count from 1.
fn tagged(id: u32) -> Registration {
    Registration::id(id).tags_from(1)
}

#[test]
fn messages_and_unions_of_the_idl() {
    #[derive(Serialize, Deserialize, Debug, PartialEq)]
    struct Ticket {
        prio: Priority,
        note: Option<String>,
    }
    #[derive(Serialize, Deserialize, Debug, PartialEq)]
    enum Amount {
        Cents(i64),
        Points(i64),
        Miles(i64),
    }
    let counted = |id| Registration::id(id).variants_from(1);
    let config = (Config::new().register_with::<Ticket>(tagged(3_003_972_087)))
        .and_then(|config| config.register_with::<One<Amount>>(tagged(2_661_974_824)))
        .and_then(|config| config.register_with::<Priority>(counted(1)))
        .and_then(|config| config.register_with::<Amount>(counted(2)))
        .unwrap();
    let ticket = Ticket {
        prio: Priority::Low,
        note: Some("urgent".into()),
    };
    check(&config, &["f.ticket.tags"], &ticket);
    let v = Amount::Cents(500);
    check(&config, &["f.wallet.tags"], &One { v });
}

#[test]
fn tagged_fields_need_their_tags() {
    #[derive(Serialize, Deserialize, Debug, PartialEq)]
    struct Line {
        sku: String,
        qty: u32,
    }
    #[derive(Serialize, Deserialize, Debug, PartialEq)]
    enum Pay {
        Card(One<String>),
        Bank(Line),
    }
    #[derive(Serialize, Deserialize, Debug, PartialEq)]
    struct Order {
        id: u64,
        buyer: String,
        note: Option<String>,
        lines: Vec<Line>,
        counts: BTreeMap<String, u32>,
        status: Status,
        pay: Pay,
        at: types::Timestamp,
        blob: Vec<u8>,
        nums: Vec<i32>,
        prio: Priority,
    }
    #[derive(Serialize, Deserialize, Debug, Default)]
    #[serde(default)]
    struct Lenient {
        id: u64,
        note: Option<String>,
    }
    const ORDER: u32 = 840_692_113;

    let bytes = case("f.order.dflt");
    let untagged = Config::new().register::<Lenient>(ORDER).unwrap();
    let adopted = untagged.clone().adopt(&bytes).unwrap();
    let errors = [
        failure(fory::from_bytes::<Order>(&case("f.order.ids"))),
        failure(untagged.deserialize::<Lenient>(&bytes)),
        failure(adopted.deserialize::<Lenient>(&bytes)),
        failure(adopted.serialize(&Lenient::default())),
        failure(Lenient::deserialize(&mut fory::Deserializer::from_slice(
            &bytes,
            &Config::new(),
        ))),
    ];
    for error in errors {
        assert!(error.contains("`Registration::tag`"), "{error}");
    }

    let counted = |id| Registration::id(id).variants_from(1);
    let config = (Config::new().register_with::<Order>(tagged(ORDER)))
        .and_then(|config| config.register_with::<Line>(tagged(1_228_565_322)))
        .and_then(|config| config.register_with::<One<String>>(tagged(3_584_913_376)))
        .and_then(|config| config.register_with::<Priority>(counted(1)))
        .and_then(|config| config.register_with::<Pay>(counted(2)))
        .unwrap();
    let order = Order {
        id: 7,
        buyer: "b".into(),
        note: Some("n".into()),
        lines: vec![Line {
            sku: "tea".into(),
            qty: 2,
        }],
        counts: [("a".into(), 1)].into(),
        status: Status::Paid,
        pay: Pay::Card(One { v: "4".into() }),
        at: "2024-02-29T00:00:00Z".parse().unwrap(),
        blob: vec![1],
        nums: vec![1, 2],
        prio: Priority::Low,
    };
    check(&config, &["f.order.tags"], &order);
}

#[test]
fn a_list_of_fixed_integers() {
    #[derive(Serialize, Deserialize, Debug, PartialEq)]
    struct Inner {
        some_string: String,
        some_ints: Vec<i32>,
    }
    let config = (Config::new().register_with::<One<Vec<Inner>>>(tagged(102)))
        .and_then(|config| config.register_with::<Inner>(tagged(101)))
        .unwrap();
    let inner = |text: &str, some_ints| Inner {
        some_string: text.into(),
        some_ints,
    };
    let v = vec![inner("a", vec![1, 2, 3]), inner("b", vec![])];
    check(&config, &["f.i3506.a"], &One { v });
}

#[test]
fn names_match_whatever_their_case_and_underscores() {
    #[derive(Serialize, Deserialize, Debug, PartialEq)]
    struct Names {
        user_id: Option<String>,
        #[serde(rename = "httpURLPath")]
        path: String,
        line_1: u32,
        sha256sum: Option<u32>,
        x_coord: i32,
    }
    let names = Names {
        user_id: Some("u".into()),
        path: "p".into(),
        line_1: 1,
        sha256sum: Some(2),
        x_coord: 3,
    };
    let config = Config::new().register::<Names>(100).unwrap();
    check(
        &config,
        &["j.Names.a", "j.Names.opt", "j.Names.camel"],
        &names,
    );
}

#[derive(Serialize, Deserialize, Debug, PartialEq)]
struct Address {
    city: String,
    zip: u32,
}

fn cologne() -> Address {
    Address {
        city: "Köln".into(),
        zip: 50667,
    }
}

#[test]
fn flatten_stands_for_a_base_class() {
    #[derive(Serialize, Deserialize, Debug, PartialEq)]
    struct Base {
        id: u64,
        created_by: String,
    }
    #[derive(Serialize, Deserialize, Debug, PartialEq)]
    struct Pojo {
        #[serde(flatten)]
        base: Base,
        user_name: String,
        age: Option<u32>,
        count: i32,
        tags: Vec<String>,
        status: Status,
        address: Address,
        is_active: bool,
        score: f64,
    }
    let pojo = Pojo {
        base: Base {
            id: 7,
            created_by: "ann".into(),
        },
        user_name: "Zoë 東京".into(),
        age: Some(41),
        count: -3,
        tags: vec!["a".into(), "b".into()],
        status: Status::Paid,
        address: cologne(),
        is_active: true,
        score: 1.5,
    };
    let config = Config::new().register::<Pojo>(100).unwrap();
    let config = config.register::<Address>(102).unwrap();
    check(&config, &["j.Pojo.flat", "j.ref_Pojo.default"], &pojo);
    assert!(failure(config.serialize(&pojo)).contains("`Config::adopt`"));
}

#[test]
fn adopting_follows_a_peer_that_tracks_references() {
    let bytes = case("j.ref_i2014.default");
    let map: HashMap<String, f64> = fory::from_bytes(&bytes).unwrap();
    assert_eq!(map, [("key".into(), 1.0), ("key2".into(), 2.0)].into());
    let written = Config::new().adopt(&bytes).unwrap().serialize(&map);
    assert_eq!(written.unwrap()[..3], bytes[..3]);
}

#[test]
fn ext_types_are_read_written_and_skipped() {
    #[derive(Serialize, Deserialize, Debug, PartialEq)]
    struct Varint(Bytes);
    #[derive(Serialize, Deserialize, Debug, PartialEq)]
    struct Wrap {
        color: Status,
        my_ext: Varint,
        my_struct: Address,
    }
    #[derive(Deserialize, Debug, PartialEq)]
    struct Part {
        my_struct: Address,
    }
    fn read_varint(input: &mut dyn Read) -> std::io::Result<()> {
        let mut byte = [0x80];
        while byte[0] >= 0x80 {
            input.read_exact(&mut byte)?;
        }
        Ok(())
    }
    let with_ext = |registration: Registration| {
        (Config::new().register_with::<Varint>(registration.ext(read_varint)))
            .and_then(|config| config.register::<Wrap>(100)?.register::<Address>(102))
            .unwrap()
    };
    let wrap = |bytes: &[u8]| Wrap {
        color: Status::Paid,
        my_ext: Varint(Bytes(bytes.into())),
        my_struct: cologne(),
    };
    let (config, bytes) = (with_ext(109.into()), case("j.i2718.a"));
    check(&config, &["j.i2718.a"], &wrap(&[18]));
    assert_eq!(
        config.deserialize::<Part>(&bytes).unwrap().my_struct,
        cologne()
    );
    assert!(failure(fory::from_bytes::<Part>(&bytes)).contains("`Registration::ext`"));
    let cut = config.deserialize::<Part>(&bytes[..37]).unwrap_err();
    assert_eq!(cut.kind(), ErrorKind::UnexpectedEnd);

    for config in [with_ext("a.Varint".into()), config] {
        round_trip(&config, &wrap(&[0x81, 1]));
        round_trip(&config.clone().compatible(false), &wrap(&[0x81, 1]));
        assert!(failure(config.serialize(&wrap(&[1, 1]))).contains("leaves 1 of its bytes"));
        assert!(failure(config.serialize(&wrap(&[0x81]))).starts_with("my_ext: "));
    }
    let no_bytes = Config::new().register_with::<Part>(Registration::id(1).ext(read_varint));
    assert!(failure(no_bytes).contains("a newtype struct around"));
}

#[test]
fn a_struct_may_have_no_hash() {
    #[derive(Serialize, Deserialize, Debug, PartialEq)]
    struct Small {
        a: i32,
        b: i32,
        text: String,
    }
    let (a, b, text) = (1, 2, "hello".into());
    let config = Config::new().compatible(false).struct_hash(false);
    let bytes = round_trip(&config.register::<Small>(1).unwrap(), &Small { a, b, text });
    assert_eq!(bytes, case("no-struct-hash"));
}

#[test]
fn meta_of_an_earlier_message_is_named() {
    let error = failure(fory::from_bytes::<Json>(&case(
        "meta-shared-across-messages",
    )));
    assert!(error.contains("was sent in an earlier message") && !error.contains("compatible"));
}

#[derive(Serialize, Deserialize, Debug, PartialEq)]
struct Dog {
    name: String,
}

#[derive(Serialize, Deserialize, Debug, PartialEq)]
struct Cat {
    name: String,
}

#[derive(Serialize, Deserialize, Debug, PartialEq)]
enum Pet {
    Dog(Dog),
    Cat(Cat),
}

#[test]
fn an_interface_is_a_polymorphic_enum() {
    let pets = |config: Config| {
        (config.register::<Dog>(105))
            .and_then(|config| config.register::<Cat>(106)?.polymorphic::<Pet>())
            .unwrap()
    };
    let tom = || Pet::Cat(Cat { name: "tom".into() });
    let names = ["j.Pet.enum", "j.Pet.untagged", "p.any.a", "p.pet.a"];
    check(&pets(one::<Pet>()), &names, &One { v: tom() });
    check(&pets(Config::new()), &["j.rootCat.untagged"], &tom());
    let v = vec![Pet::Dog(Dog { name: "rex".into() }), tom()];
    check(&pets(one::<Vec<Pet>>()), &["j.Pets.untagged"], &One { v });
}

#[test]
fn a_subclass_keeps_its_fields() {
    #[derive(Serialize, Deserialize, Debug, PartialEq)]
    struct Bird {
        #[serde(flatten)]
        base: Dog,
        wings: u32,
    }
    #[derive(Serialize, Deserialize, Debug, PartialEq)]
    enum Animal {
        Plain(Dog),
        Bird(Bird),
    }
    let config = (one::<Animal>().register::<Dog>(107))
        .and_then(|config| config.register::<Bird>(108)?.polymorphic::<Animal>())
        .unwrap();
    let base = Dog { name: "a".into() };
    let v = Animal::Bird(Bird { base, wings: 2 });
    check(&config, &["j.Sub.a", "j.Sub.untagged"], &One { v });
}

/// `serde_json::Value` has no room for the types in a Java `Object` or a Python `dict`. This has.
#[derive(Serialize, Deserialize, Debug, PartialEq)]
enum Object {
    Flag(bool),
    Int(i32),
    Long(i64),
    Float(f32),
    Text(String),
    Binary(Bytes),
    Decimal(types::Decimal),
    Instant(types::Timestamp),
    Status(Status),
    Address(Address),
    List(Vec<Object>),
    Set(types::Set<Vec<Object>>),
    Map(Objects),
}

type Objects = BTreeMap<String, Option<Object>>;

#[test]
fn values_of_any_type_keep_their_types() {
    use Object as O;
    let config = (one::<Objects>().register::<Status>(101))
        .and_then(|config| config.register::<Address>(102)?.polymorphic::<Object>())
        .unwrap();
    let text = |text: &str| O::Text(text.into());
    let map = |entries: Vec<(&str, Option<Object>)>| -> Objects {
        (entries.into_iter().map(|(key, value)| (key.into(), value))).collect()
    };
    // The peers' maps have another order than ours, so the bytes cannot be compared.
    let check_map = |name, entries| {
        let (bytes, value) = (case(name), One { v: map(entries) });
        let config = config.clone().adopt(&bytes).unwrap();
        assert_eq!(config.deserialize(&bytes).ok().as_ref(), Some(&value));
        round_trip(&config, &value);
    };
    let numbers = vec![
        ("f", Some(O::Float(0.1))),
        ("i", Some(O::Int(1))),
        ("l", Some(O::Long(5))),
        ("li", Some(O::List(vec![O::Int(1), O::Int(2)]))),
        ("n", None),
        ("s", Some(text("x"))),
    ];
    check_map("j.MapObj.a", numbers);
    let rich = vec![
        ("a", Some(O::Address(cologne()))),
        ("d", Some(O::Decimal("19.90".parse().unwrap()))),
        ("e", Some(O::Status(Status::Paid))),
        (
            "t",
            Some(O::Instant("2023-11-14T22:13:20Z".parse().unwrap())),
        ),
    ];
    check_map("j.MapRich.a", rich);
    check_map(
        "j.MapBin.a",
        vec![("b", Some(O::Binary(Bytes(vec![1, 2]))))],
    );

    let dict = map(vec![
        ("bar", Some(O::Long(123))),
        ("binary", Some(O::Binary(Bytes(vec![1, 2, 3])))),
        ("foo", Some(text("123"))),
        (
            "list",
            Some(O::List(vec![text("123"), O::Long(123), O::Flag(true)])),
        ),
        ("map", Some(O::Map(map(vec![("hello", Some(O::Long(1)))])))),
        ("set", Some(O::Set(types::Set(vec![O::Long(1)])))),
    ]);
    assert_eq!(
        config.deserialize(&case("p.i1025.a")).ok().as_ref(),
        Some(&dict)
    );
    round_trip(&config, &dict);

    let config = one::<Object>().polymorphic::<Object>().unwrap();
    let config = config.register::<Address>(102).unwrap();
    check(&config, &["p.un.a"], &One { v: text("x") });
}
