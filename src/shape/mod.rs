//! A type's structure as data.
