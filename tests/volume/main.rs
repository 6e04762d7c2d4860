//! The tests of the limits that are too slow without optimization: large honest data, and every
//! way to damage a message. They stand apart so that only they have to be optimized.

#![cfg(feature = "default")]

#[macro_use]
#[path = "../conformance/formats.rs"]
mod formats;

#[path = "../limits/allocator.rs"]
mod allocator;
#[path = "../limits/damage.rs"]
mod damage;
#[allow(dead_code)]
#[path = "../limits/samples.rs"]
mod samples;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use allocator::measure;
use damage::{read_huge_counts, with_each_message};
use formats::{Format, each_that};
use samples::{Root, Row, costs, row};

#[test]
fn each_byte_may_become_any_other() {
    with_each_message(|readers| readers.change_each_byte(|_| 0..=u8::MAX));
}

#[test]
fn every_huge_count_at_every_place_allocates_little() {
    read_huge_counts(1);
}

/// The order of bytes and the way in which types are named hardly change what a message costs, so
/// the settings that differ only in these run when ignored tests are asked for.
fn has_costs_of_its_own(format: &Format) -> bool {
    let is_named_fory = matches!(format.name, "fory+named" | "fory+consistent+named");
    !is_named_fory && !format.name.ends_with("-endian")
}

#[test]
fn a_message_of_100_megabytes_passes_on_the_defaults() {
    each_that(has_costs_of_its_own, check_100_megabytes);
}

#[test]
fn ten_million_elements_pass_on_the_defaults() {
    each_that(has_costs_of_its_own, check_ten_million_elements);
}

#[test]
#[ignore = "these settings cost nearly the same as others, and would lengthen each run"]
fn large_messages_pass_under_the_other_settings_too() {
    let is_other = |format: &Format| !has_costs_of_its_own(format);
    each_that(is_other, check_100_megabytes);
    each_that(is_other, check_ten_million_elements);
}

/// Passes on the defaults, and takes memory in step with the message and the value.
fn assert_passes<T: PartialEq + Serialize + DeserializeOwned>(
    format: &Format,
    make: impl FnOnce() -> T,
) -> usize {
    let (value, making) = measure(make);
    let (len, usages) = costs(&format.clone().knowing::<Root<T>>(), value);
    for usage in usages {
        assert!(
            usage.peak <= 32 * len + 8 * making.peak + (64 << 10),
            "{usage:?} for {len} bytes"
        );
        assert!(
            usage.kept.max(0) as usize <= 2 * (len + making.peak) + (64 << 20),
            "{usage:?} for {len} bytes"
        );
    }
    len
}

fn check_100_megabytes(format: Format) {
    let blob = || polywire::types::Bytes(vec![0xa5; 100_000_000]);
    assert!(assert_passes(&format, blob) >= 100_000_000);
    let rows = || {
        vec![
            Row {
                name: "x".repeat(200),
                ..row(1)
            };
            500_000
        ]
    };
    assert!(assert_passes(&format, rows) >= 100_000_000);
}

fn check_ten_million_elements(format: Format) {
    #[derive(Clone, PartialEq, Serialize, Deserialize)]
    struct Tiny {
        flag: bool,
    }

    const COUNT: usize = 10_000_000;
    assert_passes(&format, || Vec::from_iter(0..COUNT as i32));
    assert_passes(&format, || vec![true; COUNT]);
    assert_passes(&format, || vec![Tiny { flag: true }; COUNT]);
    assert_passes(&format, || vec![String::new(); COUNT]);
    assert_passes(&format, || vec![(); COUNT]);
    if format.column() != "hazelcast-draft" {
        assert_passes(&format, || vec![None::<String>; COUNT]);
    }
}
