//! Other systems' binary formats, byte for byte, from plain serde types.
//!
//! ```
//! use polywire::{bincode, hazelcast};
//!
//! #[derive(Debug, PartialEq, serde::Serialize, serde::Deserialize)]
//! struct Order {
//!     id: i64,
//!     sku: String,
//! }
//!
//! let order = Order { id: 7, sku: "tea".into() };
//! let bytes = hazelcast::to_bytes(&order)?;
//! assert_eq!(hazelcast::from_bytes::<Order>(&bytes)?, order);
//!
//! let config = bincode::Config::new().varint();
//! let error = config.deserialize::<Order>(b"\x0e\x03t\xffa").unwrap_err();
//! assert_eq!(error.to_string(), "sku: invalid UTF-8 at byte 3");
//! # Ok::<(), polywire::Error>(())
//! ```
//!
//! # One API for every format
//!
//! Each format is a module. Its page starts with an example, and then gives its type mapping,
//! settings and limits. The bytes of one value are called a *message*. Every format has these
//! functions, and a `Config` that has them as methods:
//!
//! | task | with the default settings | on a `Config` |
//! |---|---|---|
//! | write to a new vector | `to_bytes` | `serialize` |
//! | write to the end of a vector | `append_to` | `append_to` |
//! | write into a slice | `to_slice` | `to_slice` |
//! | write to an `io::Write` | `to_writer` | `serialize_into` |
//! | count the bytes that would be written | `serialized_size` | `serialized_size` |
//! | read a slice that holds exactly one message | `from_bytes` | `deserialize` |
//! | read the first message of a slice, and get the rest | `take_from_bytes` | `deserialize_prefix` |
//! | read one message from an `io::Read` | `from_reader` | `deserialize_from` |
//!
//! Every format also has a `Serializer` and a `Deserializer`, for use with serde's own traits, as
//! with `DeserializeSeed` or the crate serde-transcode.
//!
//! Every failure is an [`Error`], which names the field and the byte. The page [`safety`] has the
//! limits that protect you from untrusted input, and [`support`] lists what each format can hold.
//!
//! # Cargo features
//!
//! | feature | default | gives |
//! |---|---|---|
//! | `bincode`, `mysql` | on | that format; it works without `std`, and needs only `alloc` |
//! | `serialisepp`, `hazelcast`, `fory`, `fury`, `orientdb` | on | that format; it needs `std` |
//! | `std` | on | `io::Read` and `io::Write`, the check against stack overflow, and detection of the processor's vector instructions |
//! | `types` | on, through the formats | the module `types` |
//! | `shape` | on, through the formats | the modules `shape` and `value` |
//! | `chrono`, `jiff`, `time`, `rust_decimal`, `uuid` | off | a module in `types` for `#[serde(with)]` on that crate's types |
//! | `forbid-unsafe` | off | a slower build under `forbid(unsafe_code)`, with the same bytes, values and error kinds |

#![cfg_attr(not(any(feature = "std", test)), no_std)]
#![cfg_attr(feature = "forbid-unsafe", forbid(unsafe_code))]
// Each shared helper serves some of the formats or their shortcuts, so only the full build can tell
// what is unused.
#![cfg_attr(
    any(not(feature = "default"), feature = "forbid-unsafe"),
    allow(dead_code, unused_imports, unused_macros)
)]

extern crate alloc;

mod adapter;
mod collection;
mod entry;
mod error;
#[cfg(any(feature = "bincode", feature = "mysql"))]
mod flatten;
mod limits;
#[cfg(feature = "types")]
mod name;
#[cfg(feature = "std")]
mod spare;
mod stack;
mod uuid_text;
pub mod wire;

#[cfg(feature = "shape")]
pub mod shape;
#[cfg(feature = "types")]
pub mod types;
#[cfg(feature = "shape")]
pub mod value;
#[cfg(any(feature = "fory", feature = "fury"))]
mod xlang;

#[cfg(feature = "bincode")]
pub mod bincode;
#[cfg(feature = "fory")]
pub mod fory;
#[cfg(feature = "fury")]
pub mod fury;
#[cfg(feature = "hazelcast")]
pub mod hazelcast;
#[cfg(feature = "mysql")]
pub mod mysql;
#[cfg(feature = "orientdb")]
pub mod orientdb;
#[cfg(feature = "serialisepp")]
pub mod serialisepp;

// The pages in `docs/` link to each other's files. Rustdoc takes the first definition of a link, so
// each module that includes a page first points that page's links at modules.

/// The guarantees, limits and errors of all formats. This module holds only documentation.
///
/// [support]: crate::support
///
#[doc = include_str!("../docs/safety.md")]
#[cfg(doc)]
pub mod safety {}

/// The types and attributes that each format can hold. This module holds only documentation.
///
#[doc = include_str!("../docs/support.md")]
#[cfg(doc)]
pub mod support {}

pub use error::{Error, ErrorKind, Result};
pub use limits::Limit;

/// Whether the formats may leave their plain paths. Every shortcut stands behind this.
const SHORTCUTS: bool = !cfg!(feature = "forbid-unsafe");

#[cfg(all(doctest, feature = "default"))]
#[doc = include_str!("../README.md")]
struct ReadmeExamples;
