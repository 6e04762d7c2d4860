//! What serde's data model lacks.
