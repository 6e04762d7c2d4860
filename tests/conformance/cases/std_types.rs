//! Types with `Serialize` impls of their own, in the standard library and in common crates.

use std::borrow::Cow;
use std::cell::{Cell, RefCell};
use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap, HashMap, HashSet, LinkedList, VecDeque};
use std::ffi::CString;
use std::marker::PhantomData;
use std::net::{IpAddr, SocketAddr};
use std::num::{NonZeroI64, NonZeroU16, Wrapping};
use std::ops::{Bound, Range, RangeInclusive};
use std::path::PathBuf;
use std::rc::Rc;
use std::sync::Arc;
use std::time::{Duration, UNIX_EPOCH};

use serde::{Deserialize, Serialize};
use serde_json::json;

use crate::case::Case;

#[derive(Debug, Serialize, Deserialize)]
struct Pointers {
    boxed: Box<str>,
    slice: Box<[i32]>,
    counted: Rc<i32>,
    shared: Arc<str>,
    cow: Cow<'static, str>,
    cell: Cell<i16>,
    checked: RefCell<String>,
}

/// The unordered ones get one element, so that their bytes do not vary.
#[derive(Debug, Default, Serialize, Deserialize)]
struct Collections {
    queue: VecDeque<i32>,
    list: LinkedList<String>,
    heap: BinaryHeap<i16>,
    sorted: BTreeSet<u8>,
    set: HashSet<i64>,
    map: HashMap<String, f64>,
}

#[derive(Debug, Serialize, Deserialize)]
struct Numbers {
    port: NonZeroU16,
    id: NonZeroI64,
    wrapping: Wrapping<i32>,
    reverse: Reverse<i8>,
    size: usize,
    offset: isize,
}

#[derive(Debug, Serialize, Deserialize)]
struct Ranges {
    open: Range<i32>,
    closed: RangeInclusive<i64>,
}

#[derive(Debug, Serialize, Deserialize)]
struct Names {
    path: PathBuf,
    c: CString,
}

#[derive(Debug, Serialize, Deserialize)]
struct Chrono {
    day: chrono::NaiveDate,
    at: chrono::DateTime<chrono::Utc>,
}

const ENUM: &[&str] = &["enum"];

#[rustfmt::skip]
pub fn cases() -> Vec<Case> {
    let a = || "a".to_owned();
    let at = chrono::DateTime::from_timestamp(1_700_000_000, 5).unwrap();
    let mut wrapped_queue = VecDeque::from([2, 3]);
    wrapped_queue.push_front(1);
    vec![
        Case::field("pointers", "`Box`, `Rc`, `Arc`, `Cow`, cells", [Pointers {
            boxed: "a".into(),
            slice: [1, 2].into(),
            counted: Rc::new(3),
            shared: "b".into(),
            cow: "c".into(),
            cell: Cell::new(4),
            checked: RefCell::new("d".into()),
        }]),
        Case::field("collections", "sets, queues, `HashMap`", [Collections::default(), Collections {
            queue: wrapped_queue,
            list: [a()].into(),
            heap: [4].into(),
            sorted: [5, 200].into(),
            set: [6].into(),
            map: [(a(), 0.5)].into(),
        }]),
        Case::field("numbers", "`NonZero`, `Wrapping`, `usize`", [Numbers {
            port: NonZeroU16::MAX,
            id: NonZeroI64::MIN,
            wrapping: Wrapping(1),
            reverse: Reverse(2),
            size: 3,
            offset: -4,
        }]),
        Case::field("phantom", "`PhantomData`", [PhantomData::<String>]),
        Case::field("result", "`Result`", [Ok(1), Err(a())]).or_fails_naming(ENUM),
        Case::field("ranges", "ranges", [Ranges { open: 1..2, closed: 3..=4 }]),
        Case::field("bound", "`Bound`", [Bound::Unbounded, Bound::Included(1), Bound::Excluded(2)])
            .or_fails_naming(ENUM),
        Case::field("names", "`PathBuf`, `CString`", [Names { path: "a/b".into(), c: c"c".into() }]),
        Case::field("duration", "`std::time::Duration`", [Duration::ZERO, Duration::new(90, 123_456_789)]),
        Case::field("system-time", "`SystemTime`", [UNIX_EPOCH, UNIX_EPOCH + Duration::new(1_700_000_000, 123_456_700)]),
        Case::field("ip", "`IpAddr`", ["192.0.2.200", "2001:db8::1"].map(|ip| ip.parse::<IpAddr>().unwrap()))
            .or_fails_naming(ENUM),
        Case::field("socket", "`SocketAddr`",
            ["192.0.2.1:80", "[2001:db8::1]:65535"].map(|at| at.parse::<SocketAddr>().unwrap()))
            .or_fails_naming(ENUM),
        Case::field("uuid", "`uuid::Uuid`", [uuid::Uuid::from_u128(0x0123_4567_89ab_cdef_fedc_ba98_7654_3210)]),
        Case::field("chrono", "chrono's own impls", [Chrono { day: at.date_naive(), at }]),
        Case::field("json", "`serde_json::Value`",
            [json!(null), json!(-1), json!({"a": [1, "b", null, 0.5, true], "c": {}})])
            .or_fails_naming(&["deserialize_any"]),
    ]
}
