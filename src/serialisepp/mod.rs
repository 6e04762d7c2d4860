//! Serialise++.
