//! What one build of the library made of an input.

use std::fmt::{self, Debug, Display};

/// The outcomes of a check's calls, in their order.
#[derive(Default)]
pub struct Trace(Vec<(&'static str, Outcome)>);

enum Outcome {
    /// A message, or the fingerprint of a value.
    Bytes(Vec<u8>),
    /// The two builds need to agree only on the kind.
    Error { kind: String, text: String },
}

impl Trace {
    pub fn bytes(&mut self, call: &'static str, bytes: &[u8]) {
        self.0.push((call, Outcome::Bytes(bytes.to_vec())));
    }

    pub fn error(&mut self, call: &'static str, kind: &dyn Debug, error: &dyn Display) {
        let (kind, text) = (format!("{kind:?}"), error.to_string());
        self.0.push((call, Outcome::Error { kind, text }));
    }

    pub(crate) fn assert_agrees_with(&self, plain: &Self) {
        assert!(
            self.0 == plain.0,
            "the builds differ\nfast:  {:?}\nplain: {:?}",
            self.0,
            plain.0
        );
    }
}

impl PartialEq for Outcome {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Bytes(left), Self::Bytes(right)) => left == right,
            (Self::Error { kind: left, .. }, Self::Error { kind: right, .. }) => left == right,
            _ => false,
        }
    }
}

impl Debug for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Bytes(bytes) => f.write_str(&hex::encode(bytes)),
            Self::Error { kind, text } => write!(f, "{kind}: {text}"),
        }
    }
}
