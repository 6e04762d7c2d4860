//! An error tells the path and the offset, in the same words in every format.

use std::collections::BTreeMap;
use std::fmt::Debug;

use polywire::ErrorKind;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::formats::{Format, each, each_that};
use crate::order::{Order, SECOND_SKU, order, position};

#[test]
fn a_bad_byte_prints_its_path_and_offset() {
    each_that(Format::stores_utf8, |format| {
        let format = format.knowing::<Order>();
        let mut bytes = format.write(&order()).unwrap();
        let at = position(&bytes, SECOND_SKU) + 2;
        bytes[at] = 0xff;
        for read in [
            format.read::<Order>(&bytes),
            format.read_from(&mut &bytes[..]),
        ] {
            let error = read.unwrap_err();
            assert_eq!(
                error.to_string(),
                format!("lines[1].sku: invalid UTF-8 at byte {at}")
            );
            assert_eq!(error.kind(), ErrorKind::InvalidUtf8);
            assert_eq!(
                (error.path(), error.offset()),
                ("lines[1].sku".into(), Some(at))
            );
        }
    });
}

/// Text whose own impls refuse one word each.
#[derive(Debug)]
struct Picky(String);

impl Serialize for Picky {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match &*self.0 {
            "unwritable" => Err(serde::ser::Error::custom("refused")),
            text => serializer.serialize_str(text),
        }
    }
}

impl<'de> Deserialize<'de> for Picky {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        match String::deserialize(deserializer)? {
            text if text == "unreadable" => Err(serde::de::Error::custom("refused")),
            text => Ok(Self(text)),
        }
    }
}

#[derive(Debug, Serialize, Deserialize)]
struct Places {
    plain: Picky,
    optional: Option<Picky>,
    newtype: Newtype,
    list: Vec<Picky>,
    tuple: (i32, Picky),
    map: BTreeMap<String, Picky>,
}

#[derive(Debug, Serialize, Deserialize)]
struct Choices {
    all: Vec<Choice>,
}

#[derive(Debug, Serialize, Deserialize)]
struct Newtype(Picky);

#[derive(Debug, Serialize, Deserialize)]
enum Choice {
    Bare(Picky),
    Named { inner: Picky },
}

/// A type with several places for a [`Picky`].
trait Placed: Debug + Serialize + DeserializeOwned {
    /// What each place may print as.
    const PATHS: &[&[&str]];

    fn new(at: impl Fn(usize) -> Picky) -> Self;

    fn with(word: &str, place: usize) -> Self {
        Self::new(|at| Picky(if at == place { word } else { "fine" }.into()))
    }
}

impl Placed for Places {
    /// A map's entry goes by position or by key. A newtype that is registered with Fory is a
    /// struct of one field.
    const PATHS: &[&[&str]] = &[
        &["plain"],
        &["optional"],
        &["newtype", "newtype.0"],
        &["list[1]"],
        &["tuple[1]"],
        &["map[1]", "map.b"],
    ];

    fn new(at: impl Fn(usize) -> Picky) -> Self {
        Self {
            plain: at(0),
            optional: Some(at(1)),
            newtype: Newtype(at(2)),
            list: vec![at(9), at(3)],
            tuple: (1, at(4)),
            map: [("a".into(), at(9)), ("b".into(), at(5))].into(),
        }
    }
}

impl Placed for Choices {
    const PATHS: &[&[&str]] = &[&["all[0].Bare"], &["all[1].Named.inner"]];

    fn new(at: impl Fn(usize) -> Picky) -> Self {
        let all = vec![Choice::Bare(at(0)), Choice::Named { inner: at(1) }];
        Self { all }
    }
}

fn check_writing<T: Placed>(format: Format) {
    let format = format.knowing::<T>();
    for (place, paths) in T::PATHS.iter().enumerate() {
        let (value, mut out) = (T::with("unwritable", place), vec![1, 2, 3]);
        let error = format.append(&mut out, &value).unwrap_err();
        assert!(
            paths.contains(&&*error.path()),
            "{error} is not at {paths:?}"
        );
        assert_eq!(error.to_string(), format!("{}: refused", error.path()));
        assert_eq!((error.kind(), error.offset()), (ErrorKind::Custom, None));
        dispatch!(&format.config, config => config.serialize_into(&mut out, &value)).unwrap_err();
        assert_eq!(out, [1, 2, 3]);
    }
}

#[test]
#[cfg(exhaustive)]
fn a_failed_write_names_the_place_and_leaves_no_bytes() {
    each(check_writing::<Places>);
    each_that(Format::has_rich_types, check_writing::<Choices>);
}

fn check_reading<T: Placed>(format: Format) {
    let format = format.knowing::<T>();
    for (place, paths) in T::PATHS.iter().enumerate() {
        let bytes = format.write(&T::with("unreadable", place)).unwrap();
        let error = format.read::<T>(&bytes).unwrap_err();
        assert!(
            paths.contains(&&*error.path()),
            "{error} is not at {paths:?}"
        );
        assert_eq!(error.kind(), ErrorKind::Custom);
        let offset = error.offset().unwrap();
        assert_eq!(
            error.to_string(),
            format!("{}: refused at byte {offset}", error.path())
        );
        // Serialise++ points at the count and offset, which lie apart from the text.
        let near = offset.abs_diff(position(&bytes, "unreadable")) <= "unreadable".len();
        assert!(near || format.column() == "serialisepp", "{error}");
    }
}

#[test]
#[cfg(exhaustive)]
fn a_refused_value_is_named_with_an_offset_near_it() {
    each_that(Format::stores_utf8, check_reading::<Places>);
    each_that(Format::has_rich_types, check_reading::<Choices>);
}
