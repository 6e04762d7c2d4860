//! Learns what serde's model does not say about a value, for formats that store more than it does.

use super::Tracer;
use super::question::{Request, Stop};
use super::sample::Sample;
use crate::shape::{Body, Definition, Field, Node, Variant, hint};

/// No enum has this variant.
const STRANGER: Sample = Sample::Str("\0");

/// How many collections, one inside the other, are searched for an inherited enum.
const DEEPEST_ENUM: usize = 3;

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

/// Gives the complaint about a value that comes twice, which for a good value is just that.
type Complaint<'a> = &'a dyn Fn(&Tracer, Sample) -> Option<Stop>;

/// The scalar whose visitor in serde has made this `complaint` about a map.
fn expected_scalar(complaint: &str) -> Option<Node> {
    Some(
        match complaint.strip_prefix("invalid type: map, expected ")? {
            "a boolean" => Node::Bool,
            "i8" => Node::I8,
            "i16" => Node::I16,
            "i32" => Node::I32,
            "i64" | "isize" => Node::I64,
            "u8" => Node::U8,
            "u16" => Node::U16,
            "u32" => Node::U32,
            "u64" | "usize" => Node::U64,
            "f32" => Node::F32,
            "f64" => Node::F64,
            "a character" => Node::Char,
            "a string" | "a borrowed string" => Node::String,
            _ => return None,
        },
    )
}

impl Tracer {
    /// The type of an inherited field, as far as its complaints show it.
    pub(super) fn hinted_inherited(
        &mut self,
        complaint: impl Fn(&Self, Sample) -> Option<Stop>,
    ) -> Node {
        if let Some(Stop::Other(text)) = complaint(self, Sample::Map([].into())) {
            if let Some(scalar) = expected_scalar(&text) {
                return self.optional_if_so(&complaint, scalar);
            }
        }
        if let Some(node) = self.holding_enums(&complaint, DEEPEST_ENUM) {
            return node;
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

    /// The type of an enum, or of up to `depth` collections around one. A message has only the
    /// numbers of variants, and serde's buffer needs their names.
    fn holding_enums(&mut self, complaint: Complaint<'_>, depth: usize) -> Option<Node> {
        if let Some(Stop::UnknownVariant(names)) = complaint(self, STRANGER) {
            let variants = names.iter().map(|name| Variant::new(name, Body::Unit));
            let node = self.add(hint::INHERITED_ENUM, Body::Enum(variants.collect()));
            return Some(self.optional_if_so(complaint, node));
        }
        let depth = depth.checked_sub(1)?;
        // A struct takes a sequence too, so only what refuses a map is tried as one.
        let collection = match complaint(self, Sample::Map([].into()))? {
            Stop::DuplicateField(_) => self.map_holding_enums(complaint, depth)?,
            Stop::MissingField(_) => return None,
            // A tuple's first member says nothing of the others.
            Stop::Other(text) if text.contains("tuple") => return None,
            _ => {
                let element = |tracer: &Self, item| complaint(tracer, Sample::repeat(&item, 1));
                Node::seq(self.holding_enums(&element, depth)?)
            }
        };
        Some(self.optional_if_so(complaint, Node::marked(hint::NO_BYTES, collection)))
    }

    fn map_holding_enums(&mut self, complaint: Complaint<'_>, depth: usize) -> Option<Node> {
        let entry =
            |tracer: &Self, key, value| complaint(tracer, Sample::Map([(key, value)].into()));
        let (key, samples) = match entry(self, STRANGER, Sample::Unit) {
            Some(Stop::UnknownVariant(names)) => (
                self.holding_enums(&|tracer, key| entry(tracer, key, Sample::Unit), 0),
                names.iter().take(1).copied().map(Sample::Str).collect(),
            ),
            // A struct would take a small number for the position of a field.
            _ => (None, vec![STRANGER, Sample::Number(Node::U8, 127)]),
        };
        let value = samples.iter().find_map(|key| {
            self.holding_enums(&|tracer, value| entry(tracer, key.clone(), value), depth)
        });
        (key.is_some() || value.is_some()).then(|| {
            let [key, value] = [key, value].map(|side| Box::new(side.unwrap_or(Node::Any)));
            Node::Map(key, value)
        })
    }

    fn optional_if_so(&self, complaint: Complaint<'_>, node: Node) -> Node {
        match complaint(self, Sample::Unit) {
            Some(Stop::DuplicateField(_)) => Node::option(node),
            _ => node,
        }
    }

    fn add(&mut self, name: &'static str, body: Body) -> Node {
        self.definitions.push(Definition::new(name, body));
        Node::Named(self.definitions.len() - 1)
    }
}
