//! Shapes that are built in code or loaded.

use polywire::ErrorKind;
use polywire::shape::{Body, Definition, Field, Node, Shape, Variant};
use serde::Deserialize;
use serde_json::json;

#[test]
fn a_built_shape_equals_the_traced_one() {
    #[derive(Deserialize)]
    struct List {
        next: Option<Box<List>>,
    }
    let fields = vec![Field::new("next", Node::option(Node::Named(0)))];
    let built = Shape::new(
        Node::Named(0),
        vec![Definition::new("List", Body::Struct(fields))],
    );
    assert_eq!(built.unwrap(), Shape::of::<List>().unwrap());
}

#[test]
fn any_name_survives_json_and_bincode() {
    let names = [
        "",
        "u8",
        "Vec",
        "a b",
        "`",
        "a``b",
        "x#1",
        "x",
        "x",
        "é|(",
        "$polywire::x",
    ];
    let definitions = names.iter().enumerate().map(|(index, &name)| {
        let marked = Node::marked("$polywire::odd(name) ", Node::Named(index));
        let body = Body::Struct(vec![Field::new(name, marked)]);
        Definition::new(name, Body::Enum(vec![Variant::new(name, body)]))
    });
    let shape = Shape::new(Node::Named(0), definitions.collect()).unwrap();
    let json = serde_json::to_string(&shape).unwrap();
    assert_eq!(serde_json::from_str::<Shape>(&json).unwrap(), shape);
    let bytes = bincode1::serialize(&shape).unwrap();
    assert_eq!(bincode1::deserialize::<Shape>(&bytes).unwrap(), shape);
}

#[test]
fn spacing_is_free_and_types_may_be_left_out() {
    let shape = Shape::deserialize(json!({"root": " Map < String,[ (u8 ,f32, ) ;2 ] > "}));
    let traced = Shape::of::<std::collections::HashMap<String, [(u8, f32); 2]>>();
    assert_eq!(shape.unwrap(), traced.unwrap());
}

#[test]
fn mistakes_in_a_document_are_named() {
    let deep = "Vec<".repeat(100_000);
    let cases = [
        (
            json!({"root": "Ordr"}),
            "root: `Ordr` is neither built in nor in `types`",
        ),
        (
            json!({"root": "Vec<u8"}),
            "root: expected `>`, found the end",
        ),
        (
            json!({"root": "u8 u8"}),
            "root: expected the end, found `u8`",
        ),
        (json!({"root": "[u8; x]"}), "root: `x` is not a length"),
        (
            json!({"root": "`a"}),
            "root: expected a closing backtick, found ``a`",
        ),
        (json!({"root": deep}), "root: types nest more than 128 deep"),
        (
            json!({"root": "[[(); 99999]; 99999]"}),
            "one value has more than 16777216 members",
        ),
        (
            json!({"root": "A", "types": {"A": {"struct": ["a: u8", "b u8"]}}}),
            "A[1]: expected `:`, found `u8`",
        ),
        (
            json!({"root": "A", "types": {"A": {"struct": ["a: u8", "b | a: u8"]}}}),
            "A: the name `a` is used twice",
        ),
        (
            json!({"root": "A", "types": {"A": {"newtype": "B"}, "B": {"tuple": ["u8", "[A; 1]"]}}}),
            "A: `A` contains itself with no option, sequence, map or enum in between",
        ),
    ];
    for (document, message) in cases {
        assert_eq!(
            Shape::deserialize(document).unwrap_err().to_string(),
            message
        );
    }
}

#[test]
fn mistakes_in_code_are_refused() {
    let nested = Body::Enum(vec![Variant::new("V", Body::Enum(Vec::new()))]);
    let link = |next| Definition::new("Link", Body::Newtype(Node::Named(next)));
    let end = || Definition::new("End", Body::Unit);
    let cases = [
        (Node::seq(Node::Named(0)), Vec::new()),
        (Node::marked("Date", Node::I32), Vec::new()),
        (Node::Named(0), vec![Definition::new("E", nested)]),
        (
            Node::Named(0),
            (1..50_000).map(link).chain([end()]).collect(),
        ),
        (
            Node::Named(0),
            [end()].into_iter().chain((0..50_000).map(link)).collect(),
        ),
    ];
    for (root, definitions) in cases {
        assert_eq!(
            Shape::new(root, definitions).unwrap_err().kind(),
            ErrorKind::InvalidConfig
        );
    }
}
