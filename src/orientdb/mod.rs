//! OrientDB records.
