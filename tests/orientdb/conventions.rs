//! The mappings that are our own choice, as exact bytes, and the conversions on reading.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Debug;

use polywire::orientdb::{
    self, BagTree, Config, Custom, Link, LinkBag, LinkList, LinkMap, LinkSet, to_bytes,
};
use polywire::types::{
    Array, BigInt, Bytes, Date, DateTime, Decimal, Duration, F16, Set, Timestamp,
};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::support::hex;
use crate::{One, assert_says, read_as, round_trips, v37};

#[derive(Debug, PartialEq, Serialize, Deserialize)]
enum Kind {
    A,
    B(i32),
    C(i32, bool),
    D { x: i32 },
}

/// `stored` is the type byte and the value, in V37.
#[track_caller]
fn is_stored_as<T: Serialize + DeserializeOwned + PartialEq + Debug>(v: T, stored: &str) {
    let record = One { v };
    assert_eq!(
        v37().serialize(&record).unwrap(),
        hex(&format!("00 02 0276 {stored}"))
    );
    round_trips(&record);
}

/// The same, for a type that also has to survive serde's buffer and other formats.
#[track_caller]
fn wraps_as<T: Serialize + DeserializeOwned + PartialEq + Debug + Clone>(v: T, stored: &str) {
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    #[serde(untagged)]
    enum Buffered<T> {
        Value(T),
    }

    is_stored_as(v.clone(), stored);
    is_stored_as(Buffered::Value(v.clone()), stored);
    assert_eq!(
        serde_json::from_str::<T>(&serde_json::to_string(&v).unwrap()).unwrap(),
        v
    );
    assert_eq!(
        bincode1::deserialize::<T>(&bincode1::serialize(&v).unwrap()).unwrap(),
        v
    );
}

#[test]
fn numbers() {
    is_stored_as(-1i8, "11 ff");
    is_stored_as(255u8, "02 fe03");
    is_stored_as(1u16, "01 02");
    is_stored_as(1u32, "03 02");
    is_stored_as(i64::MAX as u64, "03 feffffffffffffffff01");
    is_stored_as(-129i128, "15 00000000 00000002 ff7f");
    is_stored_as(
        u128::MAX,
        &format!("15 00000000 00000011 00{}", "ff".repeat(16)),
    );
    assert_says(
        to_bytes(&One {
            v: vec![0, u64::MAX],
        }),
        "v[1]: 18446744073709551615 does not fit in LONG",
    );
}

#[test]
fn enums() {
    is_stored_as(Kind::A, "07 0241");
    is_stored_as(Kind::B(1), "0c 02 0242 01 02");
    is_stored_as(Kind::C(1, true), "0c 02 0243 0a 04 0102 0001");
    is_stored_as(Kind::D { x: 1 }, "0c 02 0244 09 00 02 0278 01 02");
    assert_eq!(v37().serialize(&Kind::A).unwrap(), hex("00 02 0241 ff"));
    assert_eq!(
        v37().serialize(&Kind::B(1)).unwrap(),
        hex("00 02 0242 01 02")
    );
    [Kind::A, Kind::B(1), Kind::C(1, true), Kind::D { x: 1 }]
        .iter()
        .for_each(round_trips);
}

#[test]
fn the_rest_of_serdes_model() {
    is_stored_as((), "ff");
    is_stored_as(None::<i32>, "ff");
    is_stored_as('é', "07 04c3a9");
    is_stored_as((1, "a".to_owned()), "0a 04 0102 070261");
    is_stored_as(vec![1u8, 200], "0a 04 0202 029003");
    is_stored_as(BTreeMap::from([(-7, true)]), "0c 02 042d37 0001");
    round_trips(&One {
        v: BTreeMap::from([(Link::new(1, 2), BTreeMap::from([(Date::EPOCH, ())]))]),
    });
}

#[test]
fn the_usual_sets_are_sets() {
    is_stored_as(BTreeSet::from([1]), "0b 02 0102");
    is_stored_as(std::collections::HashSet::from([1]), "0b 02 0102");
}

#[test]
fn a_byte_slice_is_binary_so_that_it_can_be_borrowed_again() {
    let slice = &[7u8][..];
    let record = One {
        v: (
            slice,
            Some(slice),
            vec![slice],
            BTreeMap::from([("k", slice)]),
        ),
    };
    let bytes = v37().serialize(&record).unwrap();
    assert_eq!(
        bytes,
        hex("00 02 0276 0a 08 080207 080207 0a 02 080207 0c 02 026b 080207")
    );
    assert_eq!(record, v37().deserialize(&bytes).unwrap());
}

#[test]
fn a_unit_struct_is_an_empty_record() {
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    struct Unit;

    assert_eq!(to_bytes(&Unit).unwrap(), [0, 0, 0]);
    round_trips(&Unit);
    round_trips(&Some(Unit));
}

#[test]
fn wrappers() {
    let link = Link::new(12, 34);
    wraps_as(link, "0d 1844");
    wraps_as(LinkList(vec![Some(link), None]), "0e 04 1844 0301");
    wraps_as(LinkSet(BTreeSet::from(["#12:34".to_owned()])), "0f 02 1844");
    wraps_as(
        LinkMap(BTreeMap::from([("a".to_owned(), link)])),
        "10 02 07 0261 1844",
    );
    let no_uuid = "ff".repeat(16);
    wraps_as(
        LinkBag::from(vec![link]),
        &format!("16 {no_uuid} 01 02 1844"),
    );
    wraps_as(
        LinkBag::from(BagTree::new(7, 2, 1)),
        &format!("16 {no_uuid} 02 0e 04 02 01 00"),
    );
    wraps_as(
        Custom {
            class: "a".into(),
            payload: vec![9],
        },
        "14 0261 0209",
    );
    wraps_as(Set(BTreeSet::from([1])), "0b 02 0102");
    wraps_as(Array(vec![1]), "0a 02 0102");
    wraps_as(Bytes(vec![1]), "08 0201");
    wraps_as(Date::from_days(-1).unwrap(), "13 01");
    wraps_as(Timestamp::from_millis(1), "06 02");
    wraps_as(Decimal::new(150, 2), "15 00000002 00000002 0096");
    wraps_as(BigInt::from(1), "15 00000000 00000001 01");
    wraps_as(F16::from_f32(1.5), "04 3fc00000");
    wraps_as(Duration::default(), "07 08 50543053");
    wraps_as(
        DateTime::default(),
        &format!("07 26 {}", hex::encode("1970-01-01T00:00:00")),
    );
}

#[test]
fn runs_of_numbers_have_the_bytes_of_single_ones() {
    fn check<N: Serialize + DeserializeOwned + PartialEq + Debug + Copy>(numbers: &[N]) {
        let singly: Vec<_> = numbers.iter().copied().map(Some).collect();
        assert_eq!(
            to_bytes(&One {
                v: numbers.to_vec()
            })
            .unwrap(),
            to_bytes(&One { v: singly }).unwrap()
        );
        round_trips(&One {
            v: numbers.to_vec(),
        });
    }

    check(&(0..=255u8).collect::<Vec<_>>());
    check(&[i8::MIN, -1, i8::MAX]);
    check(&[i16::MIN, 64, i16::MAX]);
    check(&[0, u16::MAX]);
    check(&[i32::MIN, i32::MAX]);
    check(&[0, u32::MAX]);
    check(&[i64::MIN, -1, i64::MAX]);
    check(&[0, i64::MAX as u64]);
    check(&[-1.5, f32::MAX]);
    check(&[-1.5, f64::MIN_POSITIVE]);
    assert_says(read_as::<Vec<u64>>([1, -1]), "v[1]: -1 does not fit");
}

#[test]
fn reading_converts_only_exactly() {
    assert_eq!(read_as::<u8>(200i64).unwrap(), 200);
    assert_eq!(read_as::<i16>(Decimal::new(1200, 2)).unwrap(), 12);
    assert_eq!(read_as::<f32>(1.5f64).unwrap(), 1.5);
    assert_eq!(read_as::<f64>(3).unwrap(), 3.0);
    assert_eq!(read_as::<Decimal>(3).unwrap(), Decimal::new(3, 0));
    assert!(read_as::<bool>(1).unwrap());
    assert_eq!(read_as::<i64>(Timestamp::from_millis(5)).unwrap(), 5);
    assert_eq!(
        read_as::<Date>(Timestamp::from_millis(86_400_000))
            .unwrap()
            .days(),
        1
    );
    assert_eq!(read_as::<String>(Link::new(1, 2)).unwrap(), "#1:2");
    assert_eq!(read_as::<Vec<u8>>(Bytes([1, 200])).unwrap(), [1, 200]);
    assert_eq!(read_as::<[u8; 2]>(Bytes([1, 200])).unwrap(), [1, 200]);
    assert_eq!(
        read_as::<serde_json::Value>(Bytes([1, 200])).unwrap(),
        serde_json::json!([1, 200])
    );
    assert_says(read_as::<i8>(200), "does not fit");
    assert_says(read_as::<i32>(Decimal::new(15, 1)), "does not fit");
    assert_says(read_as::<f32>(0.1f64), "does not fit");
    assert_says(read_as::<f64>(i64::MAX), "does not fit");
    assert_says(read_as::<bool>(2), "does not fit");
    assert_says(read_as::<Date>(Timestamp::from_millis(1)), "not midnight");
    assert_says(
        read_as::<Timestamp>(Date::EPOCH),
        "expected an instant, found a date",
    );
    assert_says(read_as::<(i32,)>([1, 2]), "invalid length 2");
}

#[test]
fn a_datetime_reads_into_local_times_where_that_is_exact() {
    let (midnight, noon) = (
        Timestamp::from_millis(0),
        Timestamp::from_millis(43_200_000),
    );
    assert_eq!(
        read_as::<chrono::NaiveDateTime>(noon).unwrap().to_string(),
        "1970-01-01 12:00:00"
    );
    assert_eq!(
        read_as::<chrono::NaiveDate>(midnight).unwrap().to_string(),
        "1970-01-01"
    );
    assert_says(read_as::<jiff::civil::Date>(noon), "not midnight in UTC");
    // OrientDB stored this for a `java.util.Date` in a field that no class declares.
    let bytes = hex("0116026b1a0708626f726e0c06186461746574696d652d64617980e6cde0b525");
    let born = Config::new()
        .view(&bytes)
        .unwrap()
        .get::<chrono::NaiveDate>("born");
    assert_says(
        born,
        "born: 1990-05-16T15:00:00Z does not fit in chrono's `NaiveDate`; a DATETIME that is not midnight",
    );
}

#[test]
fn a_java_uuid_reads_as_a_uuid_or_as_its_text() {
    // OrientDB stored this for a `java.util.UUID`.
    let bytes = hex(
        "0112026b0a070275e202140875756964ba01636f6d2e6f7269656e746563686e6f6c6f676965732e6f7269656e742e63\
         6f72652e73657269616c697a6174696f6e2e73657269616c697a65722e7265636f72642e62696e6172792e4f53657269\
         616c697a61626c6557726170706572a001aced00057372000e6a6176612e7574696c2e55554944bc9903f7986d852f02\
         00024a000c6c65617374536967426974734a000b6d6f7374536967426974737870a456426614174000123e4567e89b12d3",
    );
    let (config, text) = (Config::new(), "123e4567-e89b-12d3-a456-426614174000");
    let view = config.view(&bytes).unwrap();
    assert_eq!(view.get::<uuid::Uuid>("u").unwrap(), text.parse().ok());
    assert_eq!(view.get::<String>("u").unwrap().unwrap(), text);
    assert_eq!(
        view.get::<Custom>("u").unwrap().unwrap(),
        text.parse().unwrap()
    );
}

#[test]
fn a_link_to_no_record_is_written_since_orientdb_reads_it() {
    is_stored_as(Link::new(-1, -1), "0d 0101");
}

#[test]
fn a_tree_bag_never_passes_for_a_list() {
    let links = vec![Link::new(1, 2), Link::new(3, 4)];
    assert_eq!(
        read_as::<Vec<Link>>(LinkBag::from(links.clone())).unwrap(),
        links
    );
    let tree = LinkBag::from(BagTree::new(143, -1, 0));
    assert_says(
        read_as::<Vec<Link>>(&tree),
        "v: the bag's links are in a tree",
    );
    assert_says(read_as::<Option<Vec<String>>>(&tree), "in a tree");
    assert_eq!(
        read_as::<serde_json::Value>(&tree).unwrap(),
        "tree:143:-1:0"
    );
}

#[test]
fn what_could_not_be_read_back_is_refused() {
    assert_says(to_bytes(&vec![1]), "a record must be a struct");
    assert_says(
        to_bytes(&One {
            v: Some(None::<i32>),
        }),
        "v: `Some` of a null",
    );
    assert_says(to_bytes(&BTreeMap::from([("", 1)])), "name cannot be empty");
    assert_says(
        to_bytes(&One {
            v: BTreeMap::from([(None::<i32>, 1)]),
        }),
        "v[0]: a map's key cannot be null",
    );
    assert_says(
        to_bytes(&One {
            v: BTreeMap::from([((1, 2), 1)]),
        }),
        "lists of pairs",
    );
    assert_says(
        to_bytes(&One {
            v: Timestamp::new(0, 1).unwrap(),
        }),
        "whole milliseconds",
    );
    assert_says(
        to_bytes(&One {
            v: LinkList([Link::new(-2, -1)]),
        }),
        "read back as null",
    );
    assert_says(
        to_bytes(&One { v: LinkList([1]) }),
        "v[0]: INTEGER cannot be stored where LINK",
    );
    assert_says(
        to_bytes(&One {
            v: Link::new(-3, 0),
        }),
        "cluster -3",
    );
    let mut out = vec![7];
    assert!(orientdb::append_to(&mut out, &One { v: (1, Some(())) }).is_err());
    assert_eq!(out, [7]);
}
