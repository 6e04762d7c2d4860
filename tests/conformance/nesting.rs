//! Every case inside every pair of containers.
//!
//! Rust types for all of those would take hours to compile, so shapes and dynamic values stand in
//! for them, after a check that they give the bytes that Rust types do.

use polywire::ErrorKind;
use polywire::shape::{Body, Definition, Field, Node, Shape, Variant};
use polywire::value::Value;

use crate::case::{Case, Message, assert_none};
use crate::cases;
use crate::formats::{self, Format};

/// A type under construction, and some values of it.
#[derive(Clone)]
struct Nest {
    node: Node,
    definitions: Vec<Definition>,
    values: Vec<Value>,
}

impl Nest {
    /// The case's shape and values, unless only `Serialize` knows what they are.
    fn of(case: &Case) -> Option<Self> {
        let shape = case.samples.shape().ok().filter(|_| case.is_plain())?;
        let bincode = Format::named("bincode");
        let messages = case.messages(&bincode).into_iter();
        let values = messages.map(|message| bincode.read_value(&message.bytes, &shape).unwrap());
        let nest = Self {
            node: shape.root().clone(),
            definitions: shape.definitions().to_vec(),
            values: values.collect(),
        };
        (nest.values.len() == case.samples.printed().len()).then_some(nest)
    }

    /// Takes the value out of its holder.
    fn field(self) -> Self {
        let Node::Named(holder) = self.node else {
            panic!("a holder has a name")
        };
        let Body::Struct(fields) = &self.definitions[holder].body else {
            panic!("a holder is a struct")
        };
        let node = fields[0].node.clone();
        let values = self
            .values
            .iter()
            .map(|held| held.get("value").unwrap().clone());
        Self {
            node,
            values: values.collect(),
            ..self
        }
    }

    fn shape(&self) -> Shape {
        Shape::new(self.node.clone(), self.definitions.clone()).unwrap()
    }

    fn define(&mut self, name: &'static str, body: Body) -> Node {
        self.definitions.push(Definition::new(name, body));
        Node::Named(self.definitions.len() - 1)
    }

    fn inside(mut self, container: Container, name: &'static str) -> Self {
        let (inner, values) = (self.node.clone(), std::mem::take(&mut self.values));
        let each = |wrap: &dyn Fn(Value) -> Value| Vec::from_iter(values.iter().cloned().map(wrap));
        let keys = || (0..).map(|i| Value::String(format!("k{i}")));
        (self.node, self.values) = match container {
            Container::Option => {
                let mut values = each(&|value| Value::Option(Some(value.into())));
                values.push(Value::Option(None));
                (Node::option(inner), values)
            }
            Container::Seq => (
                Node::seq(inner),
                vec![Value::Seq(values), Value::Seq(vec![])],
            ),
            Container::Array => {
                let values = each(&|value| Value::Tuple(vec![value; 2]));
                (Node::array(inner, 2), values)
            }
            Container::Tuple => {
                let values = each(&|value| Value::Tuple(vec![value, Value::I16(5)]));
                (Node::Tuple(vec![inner, Node::I16]), values)
            }
            Container::MapValue => {
                let map = Value::Map(keys().zip(values).collect());
                (Node::map(Node::String, inner), vec![map])
            }
            Container::MapKey => {
                let values = each(&|key| Value::Map(vec![(key, Value::I16(5))]));
                (Node::map(inner, Node::I16), values)
            }
            Container::Newtype => (self.define(name, Body::Newtype(inner)), values),
            Container::Struct => {
                let fields = vec![Field::new("inner", inner), Field::new("last", Node::I16)];
                let wrap = |value| Value::Struct(vec![("inner", value), ("last", Value::I16(5))]);
                (self.define(name, Body::Struct(fields)), each(&wrap))
            }
            Container::Variant => {
                let variants = vec![
                    Variant::new("Without", Body::Unit),
                    Variant::new("With", Body::Newtype(inner)),
                ];
                let mut values = each(&|value| Value::Variant("With", value.into()));
                values.push(Value::Variant("Without", Value::Unit.into()));
                (self.define(name, Body::Enum(variants)), values)
            }
        };
        self
    }

    /// How many values round-trip. Any other must be refused by the writer.
    fn check(&self, format: &Format) -> Result<usize, String> {
        use ErrorKind::{OutOfRange, Unsupported};
        let shape = self.shape();
        let format = format.clone().knowing_shape(&shape);
        let check = |value: &Value| match format.write_value(value, &shape) {
            Err(error) if matches!(error.kind(), Unsupported | OutOfRange) => Ok(0),
            Err(error) => Err(format!("writing {value:?}: {error:?}")),
            Ok(bytes) => match format.read_value(&bytes, &shape) {
                Ok(read) if read == *value || format!("{read:?}") == format!("{value:?}") => Ok(1),
                read => Err(format!("wrote {value:?}, read {read:?}")),
            },
        };
        self.values.iter().map(check).sum()
    }
}

#[derive(Clone, Copy, Debug)]
enum Container {
    Option,
    Seq,
    Array,
    Tuple,
    MapValue,
    MapKey,
    Newtype,
    Struct,
    Variant,
}

const CONTAINERS: [Container; 9] = {
    use Container::*;
    [
        Option, Seq, Array, Tuple, MapValue, MapKey, Newtype, Struct, Variant,
    ]
};

#[test]
fn a_shape_and_a_dynamic_value_give_the_bytes_of_the_rust_type() {
    let mut problems = Vec::new();
    for case in cases::all().iter().filter(|case| !case.has_aliases()) {
        let Some(nest) = Nest::of(case) else { continue };
        let exported = serde_json::to_string(&nest.shape()).unwrap();
        let shape: Shape = serde_json::from_str(&exported).unwrap();
        for format in formats::all() {
            let typed = case.messages(&case.prepare(&format));
            let format = format.knowing_shape(&shape);
            for Message { index, bytes, .. } in typed {
                let value = &nest.values[index];
                let written = format.write_value(value, &shape).map(hex::encode);
                let read = format.read_value(&bytes, &shape);
                let bytes = hex::encode(bytes);
                if written.as_ref().ok() != Some(&bytes)
                    || format!("{read:?}") != format!("Ok({value:?})")
                {
                    let (id, name) = (case.id, format.name);
                    problems.push(format!(
                        "{id}, {name}: {bytes} as {written:?}; {value:?} as {read:?}"
                    ));
                }
            }
        }
    }
    assert_none(&problems);
}

fn check_nested(paths: &[Vec<Container>]) {
    let mut problems = Vec::new();
    let mut round_trips = 0;
    let formats = formats::all();
    for case in cases::all().iter().filter(|case| case.is_field) {
        let Some(nest) = Nest::of(case).map(Nest::field) else {
            continue;
        };
        for path in paths {
            let steps = path.iter().zip(["First", "Second", "Third"]);
            let nest = steps.fold(nest.clone(), |nest, (step, name)| nest.inside(*step, name));
            for format in &formats {
                match nest.check(format) {
                    Ok(count) => round_trips += count,
                    Err(problem) => problems.push(format!(
                        "{} in {path:?}, {}: {problem}",
                        case.id, format.name
                    )),
                }
            }
        }
    }
    assert_none(&problems);
    assert!(
        round_trips > 50 * paths.len() * formats.len(),
        "{round_trips}"
    );
}

#[test]
fn every_case_at_the_root_and_in_every_container() {
    let at_root = CONTAINERS.map(|container| vec![container]);
    let in_field = CONTAINERS.map(|container| vec![container, Container::Struct]);
    // An array of `None`s names its element type without holding a value of it.
    let nulls = vec![Container::Option, Container::Array, Container::Struct];
    check_nested(&[&[vec![], nulls], &at_root[..], &in_field].concat());
}

#[test]
#[ignore = "takes a minute in a debug build"]
fn every_case_in_every_pair_of_containers() {
    let pairs =
        CONTAINERS.map(|inner| CONTAINERS.map(|outer| vec![inner, outer, Container::Struct]));
    check_nested(pairs.as_flattened());
}
