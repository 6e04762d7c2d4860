//! Learns what serde's model does not say about a value, for formats that store more than it does.

use super::Tracer;
use super::probe::{Request, Stop};
use super::sample::Sample;
use crate::shape::{Body, Definition, Field, Node, Variant, hint};

/// No enum has this variant.
const STRANGER: Sample = Sample::Str("\0");

/// The names of `std::time`'s structs, and of their fields.
const STD_TIMES: [(&str, &str, &str); 2] = [
    ("Duration", "secs", "nanos"),
    ("SystemTime", "secs_since_epoch", "nanos_since_epoch"),
];

/// Marks the types of other crates that serde shows as `leaf`. Only their names tell them.
pub(super) fn hinted_leaf(request: &Request, leaf: &Node) -> Node {
    match (request.public_name(), leaf) {
        (("rust_decimal", "Decimal"), Node::Any) => Node::marked(hint::DECIMAL, Node::Any),
        (("uuid", "Uuid"), Node::Bytes) => Node::marked(hint::UUID, Node::Bytes),
        _ => leaf.clone(),
    }
}

impl Tracer {
    /// The type of an inherited field, as far as its complaints show it. `complaint` gives the one
    /// about a value that comes twice, which for a good value is just that. Any such field may be an
    /// `Option`.
    pub(super) fn hinted_inherited(
        &mut self,
        complaint: impl Fn(&Self, Sample) -> Option<Stop>,
    ) -> Node {
        let variants = |names: &[&'static str]| {
            Body::Enum(
                names
                    .iter()
                    .map(|name| Variant::new(name, Body::Unit))
                    .collect(),
            )
        };
        if let Some(Stop::UnknownVariant(names)) = complaint(self, STRANGER) {
            return Node::option(self.add(hint::INHERITED_ENUM, variants(names)));
        }
        if let Some(Stop::UnknownVariant(names)) = complaint(self, Sample::repeat(&STRANGER, 1)) {
            return Node::option(Node::seq(self.add(hint::INHERITED_ENUM, variants(names))));
        }
        if let Some(Stop::MissingField(missing)) = complaint(self, Sample::Map([].into())) {
            if let Some(&(name, seconds, nanos)) = STD_TIMES.iter().find(|row| row.1 == missing) {
                let fields = vec![Field::new(seconds, Node::U64), Field::new(nanos, Node::U32)];
                let time = self.add(name, Body::Struct(fields));
                return Node::option(Node::marked(hint::NO_BYTES, time));
            }
        }
        let takes = |value| matches!(complaint(self, value), Some(Stop::DuplicateField(_)));
        if takes(Sample::Str("2000-01-01T01:01:01")) && !takes(Sample::Str("2000-01-01T01:01:01Z"))
        {
            return Node::marked(hint::NO_ZONE, Node::Any);
        }
        match takes(Sample::Bytes(&[])) {
            true => Node::Any,
            false => Node::marked(hint::NO_BYTES, Node::Any),
        }
    }

    fn add(&mut self, name: &'static str, body: Body) -> Node {
        self.definitions.push(Definition::new(name, body));
        Node::Named(self.definitions.len() - 1)
    }
}
