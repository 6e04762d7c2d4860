//! Learns what serde's model does not say about a value, for formats that store more than it does.

use super::Tracer;
use super::probe::{Request, Stop};
use super::sample::Sample;
use crate::shape::{Body, Definition, Node, Variant, hint};

/// No enum has this variant.
const STRANGER: Sample = Sample::Str("\0");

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
        if let Some(Stop::UnknownVariant(names)) = complaint(self, STRANGER) {
            return Node::option(self.inherited_enum(names));
        }
        if let Some(Stop::UnknownVariant(names)) = complaint(self, Sample::repeat(&STRANGER, 1)) {
            return Node::option(Node::seq(self.inherited_enum(names)));
        }
        match complaint(self, Sample::Bytes(&[])) {
            Some(Stop::DuplicateField(_)) => Node::Any,
            _ => Node::marked(hint::NO_BYTES, Node::Any),
        }
    }

    fn inherited_enum(&mut self, names: &[&'static str]) -> Node {
        let variants = names.iter().map(|name| Variant::new(name, Body::Unit));
        let definition = Definition::new(hint::INHERITED_ENUM, Body::Enum(variants.collect()));
        self.definitions.push(definition);
        Node::Named(self.definitions.len() - 1)
    }
}
