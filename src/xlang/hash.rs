//! The hash of names and type definitions.
