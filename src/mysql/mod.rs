//! MySQL's serialization library.
