//! Apache Fory xlang.
