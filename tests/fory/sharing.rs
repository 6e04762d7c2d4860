//! Pointers that keep their identity, and buffers that stay out of the message.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;
use std::sync::Arc;

use polywire::fory::{self, Config, Shared};
use polywire::types::{Array, Bytes};
use polywire::{ErrorKind, Limit};
use serde::{Deserialize, Serialize};

use crate::support::hex;
use crate::{Point, failure, pin, points, round_trip};

type Link = Shared<Rc<Node>>;

/// On the wire, the fields are in the reverse order.
#[derive(Serialize, Deserialize, Debug, PartialEq, Default)]
struct Node {
    text: String,
    #[serde(with = "fory::shared::option")]
    parent: Option<Rc<Node>>,
    named: BTreeMap<u8, Option<Link>>,
    listed: RefCell<Vec<Link>>,
}

fn nodes(compatible: bool) -> Config {
    let config = Config::new().compatible(compatible);
    config.register_name::<Node>("t.Node").unwrap()
}

/// Every pointer below `node` in turn, each as the index of its first occurrence.
fn identities(node: &Node, seen: &mut Vec<*const Node>, out: &mut Vec<usize>) {
    let listed = node.listed.borrow();
    let links = node.named.values().flatten().chain(&*listed);
    for pointer in node.parent.iter().chain(links.map(|link| &link.0)) {
        let first = seen.iter().position(|&other| other == Rc::as_ptr(pointer));
        out.push(first.unwrap_or(seen.len()));
        if first.is_none() {
            seen.push(Rc::as_ptr(pointer));
            identities(pointer, seen, out);
        }
    }
}

#[test]
fn a_repeated_pointer_is_a_reference() {
    let point = Shared(Arc::new(Point { x: 1, y: -2 }));
    let list = vec![point.clone(), point.clone()];
    let config = points().compatible(false);
    let digits = "0100 16 02 09 1b64 00 68608b24 0203 fe01";
    pin(&config, list, digits);
    assert_eq!(Arc::strong_count(&point.0), 1);
    assert_eq!(serde_json::to_string(&point).unwrap(), r#"{"x":1,"y":-2}"#);
    let json = serde_json::from_str::<Shared<Arc<Point>>>(r#"{"x":1,"y":-2}"#);
    assert_eq!(json.unwrap(), point);

    let copies: Vec<Point> = config.deserialize(&hex(digits)).unwrap();
    assert_eq!(copies, [(*point).clone(), (*point).clone()]);
}

#[test]
#[cfg(all(feature = "bincode", feature = "mysql", feature = "serialisepp"))]
#[cfg(all(feature = "hazelcast", feature = "orientdb"))]
fn other_formats_see_through_the_wrapper() {
    #[derive(Serialize, Deserialize, Debug, PartialEq)]
    struct Pair<P> {
        one: P,
        other: Option<P>,
    }
    let point = Point { x: 1, y: -2 };
    let one = Shared(Rc::new(point.clone()));
    let (other, plain) = (Some(one.clone()), Some(point.clone()));
    let (shared, plain) = (
        Pair { one, other },
        Pair {
            one: point,
            other: plain,
        },
    );
    macro_rules! check {
        ($($format:ident)*) => {$(
            let bytes = polywire::$format::to_bytes(&shared).unwrap();
            assert_eq!(bytes, polywire::$format::to_bytes(&plain).unwrap());
            assert_eq!(shared, polywire::$format::from_bytes(&bytes).unwrap());
        )*};
    }
    check!(bincode mysql serialisepp hazelcast orientdb);
}

/// pyfory 1.7.7 reads a tracked list of one type as `["", "a"]` if that type is string.
#[test]
fn a_list_of_strings_is_never_tracked_as_one() {
    let text = Shared(Arc::<str>::from("a"));
    pin(&points(), vec![text; 2], "01ff 16 02 08 15 0661 0661");
    let any = Shared(Rc::new(serde_json::Value::from("a")));
    pin(&points(), vec![any; 2], "0100 16 02 01 00 15 0661 fe01");
}

#[test]
fn any_graph_without_a_cycle_keeps_its_identities() {
    for (seed, config) in (0..60).zip([nodes(true), nodes(false)].iter().cycle()) {
        let random = &mut fastrand::Rng::with_seed(seed);
        let mut made = vec![Rc::new(Node::default())];
        for _ in 0..seed {
            let text = "x".repeat(random.choice([0, 5, 1500]).unwrap());
            let mut pick = || random.choice(&made).filter(|_| random.u8(..4) > 0).cloned();
            let node = Node {
                text,
                parent: pick(),
                named: (0..2).map(|key| (key, pick().map(Shared))).collect(),
                listed: RefCell::new((0..3).filter_map(|_| pick().map(Shared)).collect()),
            };
            made.push(Rc::new(node));
        }
        let root = made.pop().unwrap();
        drop(made);
        let bytes = config.serialize(&*root).unwrap();
        let sliced: Node = config.deserialize(&bytes).unwrap();
        let streamed: Node = config.deserialize_from(&bytes[..]).unwrap();
        let [written, sliced_ids, streamed_ids] = [&*root, &sliced, &streamed].map(|node| {
            let mut out = Vec::new();
            identities(node, &mut Vec::new(), &mut out);
            out
        });
        assert!(written == sliced_ids && written == streamed_ids, "{seed}");
        assert!(config.serialize(&sliced).unwrap() == bytes, "{seed}");
    }
}

#[test]
fn a_shared_list_has_the_form_of_its_first_place_on_the_wire() {
    #[derive(Serialize, Deserialize, Debug, PartialEq)]
    struct Lists {
        declared: Shared<Rc<Vec<i8>>>,
        alone: (Shared<Rc<Vec<i8>>>,),
    }
    let declared = Shared(Rc::new(vec![7]));
    let alone = (declared.clone(),);
    let config = Config::new().register::<Lists>(1).unwrap();
    let bytes = round_trip(&config, &Lists { declared, alone });
    assert!(bytes.ends_with(&hex("01 01 00 16 01 08 02 07 fe01")));

    // Java takes the items of a declared list to be declared, whatever the header says.
    let (declared, alone) = (Shared(Rc::new(vec![7])), (Shared::default(),));
    let bytes = round_trip(&config.adopt(&bytes).unwrap(), &Lists { declared, alone });
    assert!(bytes.ends_with(&hex("00 01 0c 07")));
}

#[test]
fn a_cycle_is_an_error() {
    let node = Rc::new(Node::default());
    node.listed.borrow_mut().push(Shared(node.clone()));
    assert!(failure(nodes(true).serialize(&*node)).contains("a shared value holds itself"));
    node.listed.borrow_mut().clear();
}

#[test]
fn a_chain_of_references_counts_as_nesting() {
    let root = Node::default();
    for _ in 0..40 {
        let parent = root.listed.borrow().last().map(|link| link.0.clone());
        let node = Node {
            parent,
            ..Node::default()
        };
        root.listed.borrow_mut().push(Shared(Rc::new(node)));
    }
    let (bytes, shallow) = (round_trip(&nodes(true), &root), nodes(true).max_depth(20));
    let written = shallow.serialize(&root).unwrap_err();
    let read = shallow.deserialize::<Node>(&bytes).unwrap_err();
    assert_eq!(
        [written.kind(), read.kind()],
        [ErrorKind::Limit(Limit::Depth); 2]
    );
}

#[test]
fn a_reference_to_a_pointer_expands_nothing() {
    let large = Node {
        text: "x".repeat(10_000),
        ..Node::default()
    };
    let root = Node::default();
    root.listed.replace(vec![Shared(Rc::new(large)); 100]);
    assert!(round_trip(&nodes(true).max_expansion(0), &root).len() < 11_000);
}

#[test]
fn buffers_come_in_wire_order() {
    #[derive(Serialize, Deserialize, Debug, PartialEq)]
    struct Scan {
        thumbnail: Bytes,
        pixels: Bytes,
        hash: [u8; 3],
        depths: Array<Vec<i16>>,
        code: Bytes,
    }
    let scan = Scan {
        thumbnail: Bytes(vec![1; 3]),
        pixels: Bytes(vec![2; 2000]),
        hash: [3; 3],
        depths: Array(vec![0x404; 2]),
        code: Bytes(vec![5]),
    };
    for (arrays, end, first_bytes) in [
        (false, "010105 0404040404 000000", &[3, 2, 1][..]),
        (true, "010105 00 000000", &[4, 3, 2, 1]),
    ] {
        let config = Config::new().out_of_band_arrays(arrays);
        let config = config.register::<Scan>(1).unwrap();
        let (bytes, buffers) = config.serialize_with_buffers(&scan, 3).unwrap();
        assert!(bytes[0] == 3 && bytes.ends_with(&hex(end)));
        assert!(buffers.iter().map(|buffer| &buffer[0]).eq(first_bytes));
        let buffers: Vec<&[u8]> = buffers.iter().map(Vec::as_slice).collect();
        let read = config.deserialize_with_buffers::<Scan>(&bytes, &buffers);
        assert_eq!(read.unwrap(), scan);
        assert_eq!(config.serialize(&scan).unwrap()[0], 1);
    }
}
