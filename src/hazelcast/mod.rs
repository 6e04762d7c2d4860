//! Hazelcast Compact.
