//! Packing of 1-, 5- and 6-bit values.
