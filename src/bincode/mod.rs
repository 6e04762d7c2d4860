//! The bincode wire format.
