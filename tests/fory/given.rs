//! Turns a vector's description of its types and its value into a shape and serde calls.

use polywire::fory::{Config, Registration};
use polywire::shape::{Body, Definition, Field, Node, Shape, Variant};
use polywire::types::{Bf16, BigInt, Date, Decimal, Duration, F16, Timestamp};
use serde::ser::{Serialize, SerializeStruct, Serializer};
use serde_json::Value as Json;

use crate::support::hex;

fn items(json: &Json) -> &[Json] {
    json.as_array().map_or(&[], Vec::as_slice)
}

fn text(json: &Json) -> &'static str {
    json.as_str().unwrap().to_owned().leak()
}

fn number<T: std::str::FromStr<Err: std::fmt::Debug>>(json: &Json) -> T {
    let digits = json.as_str().map_or_else(|| json.to_string(), String::from);
    digits.parse().unwrap()
}

fn case_name(id: &Json) -> &'static str {
    format!("Case{id}").leak()
}

/// One line of a vector file.
#[derive(Clone, Copy)]
pub struct Vector<'a>(pub &'a Json);

impl<'a> Vector<'a> {
    fn types(self) -> &'a [Json] {
        items(&self.0["types"])
    }

    pub fn value(self) -> Given<'a> {
        Given(self, &self.0["value"])
    }

    pub fn shape(self) -> Shape {
        let definitions = self.types().iter().map(|ty| self.definition(ty));
        Shape::new(self.value().node(), definitions.collect()).unwrap()
    }

    /// The vector's settings and registrations. Without `references`, nothing says which fields
    /// the writer tracked.
    pub fn config(self, shape: &Shape, references: bool) -> Config {
        let config = Config::new().compatible(self.0["config"]["compatible"] == true);
        self.types().iter().fold(config, |config, ty| {
            let registration = registration(ty, references);
            (config.register_shape(shape, text(&ty["name"]), registration)).unwrap()
        })
    }

    fn definition(self, ty: &Json) -> Definition {
        let node = |member: &Json| self.node(text(&member["type"]));
        let body = match text(&ty["kind"]) {
            "struct" => {
                let fields = items(&ty["fields"]).iter();
                Body::Struct(
                    fields
                        .map(|f| Field::new(text(&f["name"]), node(f)))
                        .collect(),
                )
            }
            "enum" => {
                let names = ty["variants"].as_object().unwrap().keys();
                Body::Enum(
                    names
                        .map(|name| Variant::new(name.clone().leak(), Body::Unit))
                        .collect(),
                )
            }
            _ => {
                let case = |case: &Json| match text(&case["type"]) {
                    "none" => Variant::new(case_name(&case["id"]), Body::Unit),
                    _ => Variant::new(case_name(&case["id"]), Body::Newtype(node(case))),
                };
                Body::Enum(items(&ty["cases"]).iter().map(case).collect())
            }
        };
        Definition::new(text(&ty["name"]), body)
    }

    fn node(self, name: &str) -> Node {
        fn of<'de, T: serde::Deserialize<'de>>() -> Node {
            Shape::of::<T>().unwrap().root().clone()
        }
        let fixed = |node| Node::marked("$polywire::fory::Fixed", node);
        let tagged = |node| Node::marked("$polywire::fory::Tagged", node);
        if let Some((outer, inner)) = name.strip_suffix('>').and_then(|name| name.split_once('<')) {
            return match outer {
                "list" => Node::seq(self.node(inner)),
                "set" => Node::marked("$polywire::Set", Node::seq(self.node(inner))),
                "optional" => Node::option(self.node(inner)),
                "ref" => self.node(inner),
                _ => {
                    let (key, value) = inner.split_once(',').unwrap();
                    Node::map(self.node(key), self.node(value))
                }
            };
        }
        if let Some(element) = name.strip_suffix("_array") {
            return Node::marked("$polywire::Array", Node::seq(self.node(element)));
        }
        match name {
            "any" => Node::Any,
            "bool" => Node::Bool,
            "int8" => Node::I8,
            "int16" => Node::I16,
            "int32" => fixed(Node::I32),
            "varint32" => Node::I32,
            "int64" => fixed(Node::I64),
            "varint64" => Node::I64,
            "tagged_int64" => tagged(Node::I64),
            "uint8" => Node::U8,
            "uint16" => Node::U16,
            "uint32" => fixed(Node::U32),
            "var_uint32" => Node::U32,
            "uint64" => fixed(Node::U64),
            "var_uint64" => Node::U64,
            "tagged_uint64" => tagged(Node::U64),
            "float16" => of::<F16>(),
            "bfloat16" => of::<Bf16>(),
            "float32" => Node::F32,
            "float64" => Node::F64,
            "string" => Node::String,
            "binary" => Node::Bytes,
            "date" => of::<Date>(),
            "timestamp" => of::<Timestamp>(),
            "duration" => of::<Duration>(),
            "decimal" => of::<Decimal>(),
            _ => Node::Named(
                self.types()
                    .iter()
                    .position(|ty| ty["name"] == name)
                    .unwrap(),
            ),
        }
    }
}

fn registration(ty: &Json, references: bool) -> Registration {
    let mut registration = match ty.get("id") {
        Some(id) => Registration::id(number(id)),
        None => Registration::name(text(&ty["register_name"])),
    };
    for field in items(&ty["fields"]) {
        if let Some(tag) = field.get("tag") {
            registration = registration.tag(text(&field["name"]), number(tag));
        }
        if references && field["ref"] == true {
            registration = registration.reference(text(&field["name"]));
        }
    }
    for (name, id) in ty["variants"].as_object().into_iter().flatten() {
        registration = registration.variant_id(name, number(id));
    }
    for case in items(&ty["cases"]) {
        registration = registration.variant_id(case_name(&case["id"]), number(&case["id"]));
    }
    registration.evolving(ty["evolving"] != false)
}

/// A vector's value, or a part of it. In JSON it is what reading with no Rust type should give.
#[derive(Clone, Copy)]
pub struct Given<'a>(Vector<'a>, &'a Json);

fn anchored<'a>(json: &'a Json, anchor: &Json) -> Option<&'a Json> {
    match json {
        Json::Object(_) if json["anchor"] == *anchor => Some(json),
        Json::Object(members) => members.values().find_map(|member| anchored(member, anchor)),
        _ => items(json).iter().find_map(|item| anchored(item, anchor)),
    }
}

impl<'a> Given<'a> {
    fn part(self, json: &'a Json) -> Self {
        let target = json
            .get("ref")
            .and_then(|anchor| anchored(&self.0.0["value"], anchor));
        Self(self.0, target.unwrap_or(json))
    }

    fn type_and_content(self) -> Option<(&'a str, &'a Json)> {
        let (name, content) = self.1.as_object()?.iter().next()?;
        Some((name, content))
    }

    /// The type that a Rust program would have for it.
    fn node(self) -> Node {
        let Some((name, content)) = self.type_and_content() else {
            return Node::Any;
        };
        let side = |index: usize| self.common(items(content).iter().map(move |pair| &pair[index]));
        match name {
            "list" => Node::seq(self.common(items(content).iter())),
            "set" => Node::marked(
                "$polywire::Set",
                Node::seq(self.common(items(content).iter())),
            ),
            "map" => Node::map(side(0), side(1)),
            "struct" | "enum" | "union" => self.0.node(text(content)),
            _ => self.0.node(name),
        }
    }

    fn common(self, values: impl Iterator<Item = &'a Json> + Clone) -> Node {
        // A cycle has no type, and the only values that refer to others may be part of one.
        let present = values
            .clone()
            .filter(|v| !v.is_null() && v.get("ref").is_none());
        let nodes: Vec<_> = present.map(|value| self.part(value).node()).collect();
        match nodes
            .first()
            .filter(|&first| nodes.iter().all(|node| node == first))
        {
            Some(node) if values.into_iter().any(Json::is_null) => Node::option(node.clone()),
            Some(node) if !values_refer(self.1) => node.clone(),
            _ => Node::Any,
        }
    }
}

fn values_refer(json: &Json) -> bool {
    json.to_string().contains(r#"{"ref":"#)
}

/// A value of the type that has this name.
struct Leaf<'a>(&'a str, &'a Json);

impl Serialize for Leaf<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self(name, content) = *self;
        if let Some(element) = name.strip_suffix("_array") {
            return serializer.collect_seq(items(content).iter().map(|item| Leaf(element, item)));
        }
        let (seconds, nanos) = (|| number(&content["seconds"]), || number(&content["nanos"]));
        match name {
            "bool" | "string" => content.serialize(serializer),
            "binary" => serializer.serialize_bytes(&hex(text(content))),
            "float64" => serializer.serialize_f64(number(content)),
            "float32" | "float16" | "bfloat16" => serializer.serialize_f32(number(content)),
            "date" => Date::from_days(number(content))
                .unwrap()
                .serialize(serializer),
            "timestamp" => Timestamp::new(seconds(), nanos())
                .unwrap()
                .serialize(serializer),
            "duration" => Duration::new(seconds(), nanos())
                .unwrap()
                .serialize(serializer),
            "decimal" => {
                let unscaled: BigInt = number(&content["unscaled"]);
                Decimal::new(unscaled, number(&content["scale"])).serialize(serializer)
            }
            _ if name.contains("uint") => serializer.serialize_u64(number(content)),
            _ => serializer.serialize_i64(number(content)),
        }
    }
}

impl Serialize for Given<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Some((name, content)) = self.type_and_content() else {
            return serializer.serialize_none();
        };
        let is_json = serializer.is_human_readable();
        match name {
            "list" => serializer.collect_seq(items(content).iter().map(|item| self.part(item))),
            "set" => match self.1.get("wire_order") {
                Some(order) => {
                    let item = |index| self.part(&content[number::<usize>(index)]);
                    serializer.collect_seq(items(order).iter().map(item))
                }
                None => serializer.collect_seq(items(content).iter().map(|item| self.part(item))),
            },
            "map" => {
                let pairs = items(content).iter();
                let pairs = pairs.map(|pair| (self.part(&pair[0]), self.part(&pair[1])));
                if !is_json {
                    return serializer.collect_map(pairs);
                }
                serializer.collect_map(pairs.map(|(key, value)| {
                    let key = serde_json::to_value(key).unwrap();
                    (
                        key.as_str().map_or_else(|| key.to_string(), String::from),
                        value,
                    )
                }))
            }
            "struct" => {
                let given = self.1["fields"].as_object().unwrap();
                let mut fields = serializer.serialize_struct(text(content), given.len())?;
                for (name, value) in given {
                    fields.serialize_field(name.clone().leak(), &self.part(value))?;
                }
                fields.end()
            }
            "enum" => serializer.serialize_unit_variant(text(content), 0, text(&self.1["variant"])),
            "union" => {
                let (case, value) = (case_name(&self.1["case"]), self.part(&self.1["value"]));
                match value.1.is_null() && !is_json {
                    true => serializer.serialize_unit_variant(text(content), 0, case),
                    false => serializer.serialize_newtype_variant(text(content), 0, case, &value),
                }
            }
            _ => Leaf(name, content).serialize(serializer),
        }
    }
}
