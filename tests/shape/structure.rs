//! Tracing: serde's data model and attributes.

use std::borrow::Cow;
use std::collections::{BTreeMap, HashSet};
use std::marker::PhantomData;

use polywire::ErrorKind;
use polywire::shape::Shape;
use serde::{Deserialize, Deserializer};
use serde_json::json;

use crate::{exported, root, types};

#[test]
fn unnamed_types() {
    assert_eq!(
        root::<((), bool, i8, i16, i32, i64, i128, char, String)>(),
        "((), bool, i8, i16, i32, i64, i128, char, String)"
    );
    assert_eq!(
        root::<(u8, u16, u32, u64, u128, usize, f32, f64, (u8,), [u8; 0])>(),
        "(u8, u16, u32, u64, u128, u64, f32, f64, (u8,), (,))"
    );
    assert_eq!(
        root::<Option<Vec<BTreeMap<String, HashSet<Option<Box<u8>>>>>>>(),
        "Option<Vec<Map<String, $polywire::Set(Vec<Option<u8>>)>>>"
    );
    assert_eq!(root::<[[[u8; 32]; 32]; 32]>(), "[[[u8; 32]; 32]; 32]");
    assert_eq!(root::<(serde_json::Value, u8)>(), "(Any, u8)");
}

#[test]
fn every_kind_of_struct_and_variant() {
    #[derive(Deserialize)]
    struct Nothing;
    #[derive(Deserialize)]
    struct Meters(f32);
    #[derive(Deserialize)]
    struct Pair(u8, Nothing);
    #[derive(Deserialize)]
    struct Empty {}
    #[derive(Deserialize)]
    enum Never {}
    #[derive(Deserialize)]
    enum All {
        Unit,
        #[serde(skip)]
        Skipped,
        Newtype(Meters),
        Tuple(Pair, Empty, u8),
        NoMembers(),
        Struct {
            never: Option<Never>,
        },
        #[serde(other)]
        Other,
    }
    assert_eq!(
        types::<All>(),
        json!({
            "All": {"enum": ["Unit", "Newtype(Meters)", "Tuple(Pair, Empty, u8)", "NoMembers(,)",
                             "Struct { never: Option<Never> }", "Other"]},
            "Meters": {"newtype": "f32"},
            "Pair": {"tuple": ["u8", "Nothing"]},
            "Empty": {"struct": []},
            "Never": {"enum": []},
            "Nothing": "unit",
        })
    );
}

#[test]
fn field_attributes_and_borrowed_fields() {
    fn from_text<'de, D: Deserializer<'de>>(deserializer: D) -> Result<u32, D::Error> {
        String::deserialize(deserializer)?
            .parse()
            .map_err(serde::de::Error::custom)
    }
    fn or_default<'de, D: Deserializer<'de>>(deserializer: D) -> Result<i16, D::Error> {
        Ok(i16::deserialize(deserializer).unwrap_or_default())
    }
    #[derive(Deserialize)]
    #[serde(transparent)]
    struct Id {
        value: u64,
    }
    #[derive(Deserialize)]
    #[serde(rename = "com.acme.Row", rename_all = "camelCase", deny_unknown_fields)]
    struct Row<'a> {
        row_id: Id,
        #[serde(skip)]
        cache: Vec<u8>,
        #[serde(default, rename = "the name")]
        name: &'a str,
        raw: &'a [u8],
        #[serde(borrow)]
        note: Cow<'a, str>,
        #[serde(with = "serde_bytes")]
        blob: Vec<u8>,
        #[serde(deserialize_with = "from_text")]
        count: u32,
        #[serde(deserialize_with = "or_default")]
        lenient: i16,
    }
    assert_eq!(
        types::<Row>(),
        json!({"com.acme.Row": {"struct": ["rowId: u64", "`the name`: String", "raw: Bytes",
            "note: String", "blob: Bytes", "count: String", "lenient: i16"]}})
    );
}

#[test]
fn aliases_are_not_fields() {
    #[derive(Deserialize)]
    struct Account {
        #[serde(alias = "account", alias = "uid")]
        id: uuid::Uuid,
        plain: u8,
        #[serde(alias = "a_note", default)]
        note: Option<String>,
        #[serde(rename = "z", alias = "kind")]
        kind: Option<Kind>,
        only: (Only, u8),
    }
    #[derive(Deserialize)]
    enum Kind {
        #[serde(alias = "admin", alias = "root")]
        Admin,
        Guest {
            #[serde(alias = "age")]
            days: u8,
        },
        #[serde(alias = "bot")]
        Bot(u8),
    }
    #[derive(Deserialize)]
    #[serde(deny_unknown_fields)]
    struct Only {
        #[serde(alias = "a")]
        b: bool,
    }
    assert_eq!(
        types::<Account>(),
        json!({
            "Account": {"struct": ["id | account | uid: Bytes", "plain: u8",
                "note | a_note: Option<String>", "z | kind: Option<Kind>", "only: (Only, u8)"]},
            "Kind": {"enum": ["Admin | admin | root", "Guest { days | age: u8 }", "Bot | bot(u8)"]},
            "Only": {"struct": ["b | a: bool"]},
        })
    );
}

#[test]
fn recursive_types() {
    #[derive(Deserialize)]
    enum Expr {
        Add(Box<Expr>, Box<Expr>),
        Run(Block, u8),
        Number(i32),
    }
    #[derive(Deserialize)]
    struct Block {
        first: Box<Expr>,
        rest: Vec<Block>,
    }
    let expr = json!({"enum": ["Add(Expr, Expr)", "Run(Block, u8)", "Number(i32)"]});
    let block = json!({"struct": ["first: Expr", "rest: Vec<Block>"]});
    assert_eq!(types::<Expr>(), json!({"Expr": expr, "Block": block}));
    assert_eq!(
        types::<(Block, u8)>(),
        json!({"Expr": expr, "Block": block})
    );

    #[derive(Deserialize)]
    #[serde(transparent)]
    struct Trie(BTreeMap<char, Trie>);
    assert_eq!(
        exported::<Trie>(),
        json!({"root": "Map<char, Recursive>",
               "types": {"Recursive": {"newtype": "Map<char, Recursive>"}}})
    );
}

#[test]
fn generic_and_same_named_types_stay_apart() {
    #[derive(Deserialize)]
    struct Page<T> {
        items: Vec<T>,
    }
    mod other {
        #[derive(serde::Deserialize)]
        pub struct Page {
            items: bool,
        }
    }
    assert_eq!(
        exported::<(Page<Page<u8>>, other::Page, Page<u8>)>(),
        json!({"root": "(Page, Page#2, Page#3)", "types": {
            "Page": {"struct": ["items: Vec<Page#3>"]},
            "Page#2": {"struct": ["items: bool"]},
            "Page#3": {"struct": ["items: Vec<u8>"]},
        }})
    );
}

#[test]
fn hand_written_impls_of_the_standard_library() {
    use std::{net, ops, time};
    type All = (
        time::Duration,
        time::SystemTime,
        ops::Range<u8>,
        ops::Bound<u8>,
        Result<u8, String>,
        net::SocketAddr,
        PhantomData<u8>,
    );
    assert_eq!(
        types::<All>(),
        json!({
            "Duration": {"struct": ["secs: u64", "nanos: u32"]},
            "SystemTime": {"struct": ["secs_since_epoch: u64", "nanos_since_epoch: u32"]},
            "Range": {"struct": ["start: u8", "end: u8"]},
            "Bound": {"enum": ["Unbounded", "Included(u8)", "Excluded(u8)"]},
            "Result": {"enum": ["Ok(u8)", "Err(String)"]},
            "SocketAddr": {"enum": ["V4(([u8; 4], u16))", "V6(([u8; 16], u16))"]},
            "PhantomData": "unit",
        })
    );
}

#[test]
fn markers_are_nodes() {
    assert_eq!(
        root::<(polywire::types::Set<HashSet<u8>>, polywire::types::Date, u8)>(),
        "($polywire::Set(Vec<u8>), $polywire::Date((i32, u8, u8)), u8)"
    );

    #[derive(Deserialize)]
    #[serde(rename = "$polywire::test::Wide<4>")]
    struct Wide<T>(T);
    assert_eq!(
        exported::<(Wide<Vec<u8>>, u8)>(),
        json!({"root": "($polywire::test::Wide<4>(Vec<u8>), u8)", "types": {}})
    );
}

#[test]
#[cfg(exhaustive)]
fn shared_types_are_traced_once() {
    #[derive(Deserialize)]
    enum Fork<T> {
        Both(Box<T>, Box<T>),
        Named { left: Option<Box<T>>, right: Vec<T> },
    }
    #[derive(Deserialize)]
    struct Twice<T> {
        left: Option<Box<T>>,
        right: Vec<(T, T)>,
    }
    type Four<T> = Twice<Fork<Twice<Twice<T>>>>;
    type Twenty = Four<Four<Four<Four<Four<u8>>>>>;
    assert_eq!(Shape::of::<Twenty>().unwrap().definitions().len(), 20);
}

#[test]
fn flatten_fails_with_the_path_and_the_way_out() {
    #[derive(Deserialize)]
    struct Flat {
        #[serde(flatten)]
        rest: BTreeMap<String, u8>,
    }
    #[derive(Deserialize)]
    enum Item {
        Extra { pair: (u8, Flat) },
    }
    #[derive(Deserialize)]
    struct Order {
        items: Vec<Item>,
    }
    let error = Shape::of::<Order>().unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Untraceable);
    assert_eq!(error.path(), "items.Extra.pair[1]");
    let text = error.to_string();
    assert!(
        text.contains("`flatten`") && text.contains("supply a `Shape`"),
        "{text}"
    );
}

#[test]
fn a_type_of_infinite_size_is_refused() {
    #[derive(Deserialize)]
    struct Endless(Box<Endless>);
    let error = Shape::of::<Endless>().unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Untraceable);
    assert!(error.to_string().contains("contains itself"), "{error}");
}

#[test]
fn threads_that_race_share_one_shape() {
    #[derive(Deserialize)]
    struct Raced(u8);
    let threads = [(); 4].map(|()| std::thread::spawn(|| Shape::of::<Raced>().unwrap()));
    let shapes = threads.map(|thread| thread.join().unwrap());
    assert!(
        shapes
            .iter()
            .all(|shape| std::ptr::eq(shape.root(), shapes[0].root()))
    );
}
