//! Structs that differ from the peer's class. A Rust type with chosen wrappers plays the peer.

use std::collections::{BTreeMap, BTreeSet};

use polywire::ErrorKind;
use polywire::fory::{Config, Registration};
use polywire::types::{Array, Bytes, Duration, Timestamp};
use serde::{Deserialize, Serialize};
use serde_json::{Value as Json, json};

use crate::cases::{Message, One, case, one};
use crate::{failure, round_trip};

/// Writes `v` for the class of a case, and gives the error.
fn refusal<T: Message>(name: &str, v: T) -> String {
    failure(one::<T>().adopt(&case(name)).unwrap().serialize(&One { v }))
}

#[test]
fn what_does_not_fit_names_the_field_and_both_types() {
    for (error, expected) in [
        (
            refusal("j.Li.i64", vec![1, i64::MAX]),
            "v[1]: cannot write i64 as a varint32, which the peer declares: 9223372036854775807",
        ),
        (
            refusal("j.LD.plain", String::from("soon")),
            "v: cannot write a string as a date",
        ),
        (
            refusal("j.Lg.value", vec![1i32]),
            "v: the peer declares a varint64, which cannot hold a list",
        ),
        (
            refusal("j.Inst.plain", 0.5),
            "v: the peer declares a timestamp, which cannot hold a float64; use a `with` module",
        ),
        (
            refusal("j.Dec.plain", None::<rust_decimal::Decimal>),
            "v: expected a decimal by the shape or the peer's declaration, found null",
        ),
        (
            refusal("j.Sub.a", json!({"name": "a"})),
            "v: expected a struct that is registered",
        ),
        (
            refusal("j.Lg.value", json!(0.5)),
            "v: cannot write f64 as a varint64",
        ),
    ] {
        assert!(error.starts_with(expected), "{error}");
    }
}

#[derive(Serialize, Deserialize, Debug, PartialEq)]
struct Theirs {
    count: i32,
    flag: i8,
    ids: BTreeSet<i64>,
    label: Option<String>,
    level: Option<i16>,
    spare: Option<Vec<i32>>,
    ttl: Duration,
    zip: String,
}

fn theirs() -> (Config, Theirs) {
    let theirs = Theirs {
        count: 3,
        flag: 1,
        ids: [4, 5].into(),
        label: Some("High".into()),
        level: None,
        spare: None,
        ttl: Duration::new(-2, 500_000_000).unwrap(),
        zip: "50667".into(),
    };
    (Config::new().register::<Theirs>(1).unwrap(), theirs)
}

#[derive(Serialize, Deserialize, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Low,
    High,
}

#[test]
fn each_value_is_converted_and_a_field_that_we_lack_is_null() {
    #[derive(Serialize, Deserialize, Debug, PartialEq)]
    struct Ours {
        zip: u32,
        ttl: chrono::TimeDelta,
        level: Option<u64>,
        label: Level,
        ids: [u8; 2],
        flag: bool,
        count: usize,
    }
    let (peer, theirs) = theirs();
    let bytes = peer.serialize(&theirs).unwrap();
    let ours = Ours {
        zip: 50667,
        ttl: chrono::TimeDelta::milliseconds(-1500),
        level: None,
        label: Level::High,
        ids: [4, 5],
        flag: true,
        count: 3,
    };
    // The order of the two calls does not matter.
    let config = Config::new().adopt(&bytes).unwrap();
    let config = config.register::<Ours>(1).unwrap();
    assert_eq!(round_trip(&config, &ours), bytes);
    let error = failure(config.compatible(false).serialize(&ours));
    assert!(error.contains("only in compatible mode"), "{error}");
}

#[test]
fn a_struct_with_other_fields_is_read_and_not_written() {
    #[derive(Serialize, Deserialize, Debug, PartialEq)]
    struct Part {
        count: u8,
    }
    let (peer, theirs) = theirs();
    let bytes = peer.serialize(&theirs).unwrap();
    let adopted = Config::new().adopt(&bytes).unwrap();

    let config = adopted.clone().register::<Part>(1).unwrap();
    assert_eq!(config.deserialize::<Part>(&bytes).unwrap().count, 3);
    let error = config.serialize(&Part { count: 3 }).unwrap_err();
    assert_eq!(
        (error.kind(), &*error.path()),
        (ErrorKind::MissingField, "flag")
    );

    let config = adopted
        .register::<One<Option<rust_decimal::Decimal>>>(1)
        .unwrap();
    let only_ours: One<Option<rust_decimal::Decimal>> = config.deserialize(&bytes).unwrap();
    let error = config.serialize(&only_ours).unwrap_err();
    assert_eq!(
        (error.kind(), &*error.path()),
        (ErrorKind::UnknownField, "v")
    );
}

#[test]
fn integers_of_another_type_are_written_up_to_the_peers_limits() {
    /// `theirs` holds the same numbers as `fits`, and cannot hold `exceeds`.
    #[track_caller]
    fn check<T: Message, Ours: Message>(theirs: T, fits: Ours, exceeds: Ours) {
        let bytes = one::<T>().serialize(&One { v: theirs }).unwrap();
        let config = one::<Ours>().adopt(&bytes).unwrap();
        assert_eq!(round_trip(&config, &One { v: fits }), bytes);
        let error = config.serialize(&One { v: exceeds }).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::OutOfRange, "{error}");
    }
    let (int, long) = (i32::MAX as u32, i64::MAX as u64);
    check(i32::MAX, int, int + 1);
    check(Some(i64::MAX), Some(long), Some(long + 1));
    for len in [2, 100] {
        check(vec![i32::MAX; len], vec![int; len], vec![1, int + 1]);
        check(Array(vec![i32::MAX; len]), vec![int; len], vec![int + 1]);
        let wide = vec![u64::from(u32::MAX); len];
        check(vec![i64::from(u32::MAX); len], wide, vec![long + 1]);
        let least = i64::from(i32::MIN);
        check(vec![i32::MIN; len], vec![least; len], vec![least - 1]);
        check(Array(vec![i32::MIN; len]), vec![least; len], vec![-least]);
    }
    let bytes = one::<Vec<i64>>().serialize(&One {
        v: vec![1i64 << 31],
    });
    let config = one::<Vec<u32>>().adopt(bytes.as_ref().unwrap()).unwrap();
    assert_eq!(
        round_trip(&config, &One { v: vec![int + 1] }),
        bytes.unwrap()
    );
}

#[test]
fn a_damaged_message_is_not_adopted() {
    let bytes = case("j.Pojo.flat");
    for len in 0..bytes.len() {
        assert!(Config::new().adopt(&bytes[..len]).is_err());
    }
    let longer = Config::new().adopt(&[&bytes[..], &[0]].concat());
    assert_eq!(longer.unwrap_err().kind(), ErrorKind::TrailingBytes);
}

#[test]
fn inherited_fields_of_every_kind() {
    #[derive(Serialize, Deserialize)]
    struct Class {
        children: Vec<Class>,
        etag: Bytes,
        level: Level,
        name: String,
        owner_i_d: Option<String>,
        place: One<i32>,
        seen_at: Timestamp,
        local: Timestamp,
        ttl: Option<Duration>,
        levels: Vec<Level>,
        pet: Json,
        site_u_r_l: Option<String>,
    }
    #[derive(Serialize, Deserialize, Debug, PartialEq)]
    enum Pet {
        Place(One<i64>),
        Number(i64),
    }
    #[derive(Serialize, Deserialize, Debug, PartialEq)]
    struct Root {
        owner_id: Option<String>,
        etag: Vec<u8>,
    }
    #[derive(Serialize, Deserialize, Debug, PartialEq)]
    #[serde(rename_all = "camelCase")]
    struct Base {
        #[serde(flatten)]
        root: Root,
        level: Level,
        seen_at: chrono::DateTime<chrono::Utc>,
        place: One<i64>,
        local: chrono::NaiveDateTime,
        ttl: Option<std::time::Duration>,
        levels: Vec<Level>,
        pet: Pet,
    }
    #[derive(Serialize, Deserialize, Debug, PartialEq)]
    struct Derived {
        name: String,
        #[serde(flatten)]
        base: Base,
        site_url: Option<String>,
        children: Vec<Derived>,
    }
    let class = |children| Class {
        children,
        etag: Bytes(vec![200]),
        level: Level::High,
        name: "n".into(),
        owner_i_d: Some("o".into()),
        place: One { v: 9 },
        seen_at: Timestamp::default(),
        local: Timestamp::default(),
        ttl: Duration::new(5, 6).ok(),
        levels: vec![Level::Low],
        pet: json!(4),
        site_u_r_l: Some("s".into()),
    };
    let derived = |children| Derived {
        name: "n".into(),
        base: Base {
            root: Root {
                owner_id: Some("o".into()),
                etag: vec![200],
            },
            level: Level::High,
            seen_at: chrono::DateTime::UNIX_EPOCH,
            local: chrono::DateTime::UNIX_EPOCH.naive_utc(),
            ttl: Some(std::time::Duration::new(5, 6)),
            levels: vec![Level::Low],
            pet: Pet::Number(4),
            place: One { v: 9 },
        },
        site_url: Some("s".into()),
        children,
    };
    for first_id in [0, 1] {
        let level = || Registration::id(3).variants_from(first_id);
        let peer = (Config::new().register_with::<Level>(level()))
            .and_then(|config| config.register::<Class>(1)?.register::<One<i32>>(2))
            .unwrap();
        let bytes = peer.serialize(&class(vec![class(vec![])])).unwrap();
        let mut config = (Config::new().register::<Derived>(1))
            .and_then(|config| {
                config
                    .register::<One<i64>>(2)?
                    .polymorphic::<Pet>()?
                    .adopt(&bytes)
            })
            .unwrap();
        if first_id > 0 {
            config = config.register_with::<Level>(level()).unwrap();
        }
        assert_eq!(round_trip(&config, &derived(vec![derived(vec![])])), bytes);
    }
}

#[derive(Serialize, Deserialize, Debug, PartialEq)]
struct Heir<T> {
    #[serde(flatten)]
    base: T,
}

#[test]
fn inherited_enums_inside_collections_and_structs() {
    #[derive(Serialize, Deserialize, Debug, PartialEq)]
    struct Base {
        by_name: BTreeMap<String, Level>,
        by_number: BTreeMap<i64, Vec<Level>>,
        counts: BTreeMap<Level, i64>,
        holes: Vec<Option<Level>>,
        inner: One<Level>,
        pair: (Level, i64),
    }
    let base = Base {
        by_name: [("a".into(), Level::Low)].into(),
        by_number: [(7, vec![Level::High])].into(),
        counts: [(Level::High, 2)].into(),
        holes: vec![None, Some(Level::Low)],
        inner: One { v: Level::High },
        pair: (Level::Low, 5),
    };
    let level = Registration::id(3).variants_from(1);
    let common = Config::new().register_with::<Level>(level).unwrap();
    let peer = common.clone().register::<Base>(1).unwrap();
    let bytes = (peer.register::<One<Level>>(2).unwrap().serialize(&base)).unwrap();

    let config = common.register::<Heir<Base>>(1).unwrap();
    let (config, heir) = (config.adopt(&bytes).unwrap(), Heir { base });
    let error = failure(config.serialize(&heir));
    assert!(
        error.starts_with("inner: ") && error.contains("`One`; register it"),
        "{error}"
    );
    let config = config.register::<One<Level>>(2).unwrap();
    assert_eq!(round_trip(&config, &heir), bytes);
}

#[test]
fn inherited_scalars_are_written_without_adopt() {
    #[derive(Serialize, Deserialize, Debug, PartialEq)]
    struct Base {
        id: u64,
        is_open: bool,
        level: Level,
        name: String,
        ratio: f32,
        x: i32,
    }
    let base = Base {
        id: 1,
        is_open: true,
        level: Level::High,
        name: "n".into(),
        ratio: 0.5,
        x: -2,
    };
    let heir = Heir { base };
    for compatible in [true, false] {
        let common = Config::new()
            .compatible(compatible)
            .register::<Level>(3)
            .unwrap();
        let peer = common.clone().register::<Base>(1).unwrap();
        let config = common.register::<Heir<Base>>(1).unwrap();
        assert_eq!(
            round_trip(&config, &heir),
            peer.serialize(&heir.base).unwrap()
        );
    }

    fn refusal<T: Message>(v: T) -> String {
        let config = Config::new().register::<Heir<One<T>>>(1).unwrap();
        failure(config.serialize(&Heir { base: One { v } }))
    }
    for error in [refusal(Some(1i16)), refusal(vec![1i64])] {
        assert!(
            error.starts_with("v: ") && error.contains("`Config::adopt`"),
            "{error}"
        );
    }
}

#[test]
fn inherited_fields_come_in_any_order_and_are_known_by_their_whole_names() {
    #[derive(Serialize, Deserialize, Default)]
    struct Base {
        a: i32,
        abc: i32,
        abcde: i32,
        abcdefghi: i32,
        the_start_1_and_the_end: i32,
        the_start_2_and_the_end: i32,
        spare: Option<i32>,
    }

    /// Gives these entries as `flatten` does, and has the shape of a struct with it.
    struct Given(Vec<(String, u32)>);

    impl Serialize for Given {
        fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            use serde::ser::SerializeMap;
            let mut map = serializer.serialize_map(None)?;
            (self.0.iter()).try_for_each(|(name, value)| map.serialize_entry(&**name, value))?;
            map.end()
        }
    }

    impl<'de> Deserialize<'de> for Given {
        fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
            Heir::<Base>::deserialize(deserializer).map(|_| Self(Vec::new()))
        }
    }

    let names = "a abc abcde abcdefghi the_start_1_and_the_end the_start_2_and_the_end";
    let mut entries: Vec<_> = names.split(' ').map(String::from).zip(1..).collect();
    let object = Json::from_iter(entries.iter().cloned());
    let peer = Config::new().register::<Base>(1).unwrap();
    let bytes = (peer.serialize(&Base::deserialize(object).unwrap())).unwrap();
    let config = Config::new().adopt(&bytes).unwrap();
    let config = config.register::<Given>(1).unwrap();

    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..20 {
        random.shuffle(&mut entries);
        assert_eq!(config.serialize(&Given(entries.clone())).unwrap(), bytes);
        let twice = Given([&entries[..], &entries[..1]].concat());
        assert!(failure(config.serialize(&twice)).contains("twice"));
        assert!(config.serialize(&Given(entries[1..].to_vec())).is_err());
        for at in 0..entries[0].0.len() {
            let mut misspelled = entries.clone();
            misspelled[0].0.replace_range(at..=at, "z");
            let error = config.serialize(&Given(misspelled)).unwrap_err();
            assert_eq!(error.kind(), ErrorKind::UnknownField);
        }
    }
}

#[test]
fn a_field_of_a_subclass_that_the_peer_lacks_is_an_error_once_it_is_given() {
    #[derive(Serialize, Deserialize)]
    struct Subclass {
        #[serde(skip_serializing_if = "Vec::is_empty")]
        extra: Vec<i32>,
        #[serde(flatten)]
        base: One<i32>,
    }
    let bytes = one::<i32>().serialize(&One { v: 7 }).unwrap();
    let config = Config::new().adopt(&bytes).unwrap();
    let config = config.register::<Subclass>(100).unwrap();
    let write = |extra| {
        config.serialize(&Subclass {
            extra,
            base: One { v: 7 },
        })
    };
    assert_eq!(write(vec![]).unwrap(), bytes);
    let error = write(vec![1]).unwrap_err();
    assert_eq!(
        (error.kind(), &*error.path()),
        (ErrorKind::UnknownField, "extra")
    );
}

#[test]
fn an_error_in_an_inherited_field_names_the_way_out() {
    #[derive(Deserialize, Debug)]
    struct Derived {
        #[serde(flatten)]
        _base: One<chrono::NaiveDate>,
    }
    let error = failure(Config::new().deserialize::<Derived>(&case("j.Inst.plain")));
    assert!(error.contains("`Derived` has through `flatten`") && error.contains("`with` module"));
}

#[test]
fn register_all_reaches_private_types() {
    mod library {
        use serde::{Deserialize, Serialize};

        #[derive(Serialize, Deserialize, Debug, PartialEq, Default)]
        pub struct Outer {
            inner: Vec<Inner>,
            id: Id,
            age: std::time::Duration,
            outcomes: Vec<(Result<u8, u8>, Outer)>,
            other: Option<Result<u8, i8>>,
        }
        #[derive(Serialize, Deserialize, Debug, PartialEq)]
        struct Inner {
            level: super::Level,
        }
        #[derive(Serialize, Deserialize, Debug, PartialEq, Default)]
        struct Id(u64);
    }
    let config = Config::new().register::<Level>(7).unwrap();
    let config = config.register_all::<library::Outer>("lib").unwrap();
    round_trip(&config, &library::Outer::default());
    let registered = "[Level as id 7, Outer as name `lib.Outer`, Inner as name `lib.Inner`, \
                      Result as name `lib.Result`]";
    assert!(format!("{config:?}").contains(registered), "{config:?}");

    let twins = Config::new().register_all::<(One<Json>, One<f64>)>("a");
    assert!(failure(twins).contains("`One` has the name `a.One`"));
}

#[test]
fn items_that_are_converted_on_writing_are_converted_back() {
    let texts = BTreeMap::from([("7".to_owned(), vec!["-12".to_owned()])]);
    let numbers = BTreeMap::from([(7u8, vec![-12i64])]);
    let (texts, numbers) = (One { v: texts }, One { v: numbers });
    let for_texts = one::<BTreeMap<String, Vec<String>>>();
    let for_numbers = one::<BTreeMap<u8, Vec<i64>>>();
    let as_texts = for_texts.serialize(&texts).unwrap();
    let as_numbers = for_numbers.serialize(&numbers).unwrap();
    assert_eq!(
        round_trip(&for_numbers.adopt(&as_texts).unwrap(), &numbers),
        as_texts
    );
    assert_eq!(
        round_trip(&for_texts.adopt(&as_numbers).unwrap(), &texts),
        as_numbers
    );
}

#[test]
fn a_decimal_that_is_written_as_a_boolean_is_read_back() {
    let peer = one::<bool>().serialize(&One { v: true }).unwrap();
    let config = one::<rust_decimal::Decimal>().adopt(&peer).unwrap();
    let v = rust_decimal::Decimal::ONE;
    assert_eq!(round_trip(&config, &One { v }), peer);
}
