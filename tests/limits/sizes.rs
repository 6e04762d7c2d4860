//! Measuring a message, writing it to a slice or stream, its vector's capacity, and its size limit.

use polywire::{ErrorKind, Limit, Result, bincode};
use serde::{Deserialize, Serialize};

use crate::allocator::measure;
use crate::formats::{Format, each};

#[derive(Debug, Default, PartialEq, Serialize, Deserialize)]
struct Parcel {
    id: i32,
    text: String,
    bytes: Vec<u8>,
    words: Vec<String>,
}

fn with_text(len: usize) -> Parcel {
    Parcel {
        text: "x".repeat(len),
        ..Parcel::default()
    }
}

fn size(format: &Format, parcel: &Parcel) -> usize {
    dispatch!(&format.config, config => config.serialized_size(parcel)).unwrap()
}

fn to_slice(format: &Format, out: &mut [u8], parcel: &Parcel) -> Result<usize> {
    dispatch!(&format.config, config => config.to_slice(out, parcel))
}

#[test]
fn the_size_and_the_slice_agree_with_the_vector_and_allocate_nothing_once_warm() {
    each(|format| {
        let format = format.knowing::<Parcel>();
        for parcel in [with_text(0), with_text(300_000)] {
            let bytes = format.write(&parcel).unwrap();
            let mut out = vec![7; bytes.len() + 20];
            let mut both = || (size(&format, &parcel), to_slice(&format, &mut out, &parcel));
            let (_, cold) = measure(&mut both);
            let ((size, written), warm) = measure(&mut both);
            assert_eq!((size, written.unwrap()), (bytes.len(), bytes.len()));
            assert_eq!(out, [&bytes[..], &[7; 20]].concat());
            assert_eq!(warm.calls, 0);
            assert!(cold.calls == 0 || format.column() != "bincode");
        }
    });
}

#[test]
fn a_short_slice_is_an_error_of_its_own_and_holds_at_most_a_part() {
    each(|format| {
        let (format, parcel) = (format.knowing::<Parcel>(), with_text(9));
        let bytes = format.write(&parcel).unwrap();
        for len in 0..bytes.len() {
            let mut out = vec![0xee; len];
            let error = to_slice(&format, &mut out, &parcel).unwrap_err();
            assert_eq!(error.kind(), ErrorKind::SliceTooShort, "{error}");
            let written = out.iter().take_while(|byte| **byte != 0xee).count();
            assert_eq!(out[..written], bytes[..written]);
            assert!(written == 0 || format.column() == "bincode");
        }
    });
}

#[test]
fn a_vector_has_at_most_twice_the_capacity_that_it_needs() {
    each(|format| {
        let format = format.knowing::<Parcel>();
        for len in [0, 100_000, 3, 2_000, 1_100, 14_000, 1_500, 40] {
            let bytes = dispatch!(&format.config, config => config.serialize(&with_text(len)));
            let bytes = bytes.unwrap();
            assert!(bytes.capacity() <= 2 * bytes.len(), "{len}");
        }
    });
    assert_eq!(bincode::to_bytes(&()).unwrap().capacity(), 0);
}

#[test]
fn a_slice_may_hold_a_message_of_the_size_limit_and_no_more() {
    each(|format| {
        let (format, parcel) = (format.knowing::<Parcel>(), with_text(9));
        let bytes = format.write(&parcel).unwrap();
        let two = bytes.repeat(2);
        let exact = format.clone().max_message_size(bytes.len());
        assert_eq!(exact.read::<Parcel>(&bytes).unwrap(), parcel);
        assert_eq!(exact.read_prefix::<Parcel>(&two).unwrap().1, bytes);
        for len in 0..bytes.len() {
            // A framing loop has to go on buffering a message that will fit.
            let error = exact.read_prefix::<Parcel>(&bytes[..len]).unwrap_err();
            assert_eq!(error.kind(), ErrorKind::UnexpectedEnd, "{error}");

            let tight = format.clone().max_message_size(len);
            let error = tight.read_prefix::<Parcel>(&two).unwrap_err();
            assert_eq!(
                error.kind(),
                ErrorKind::Limit(Limit::MessageSize),
                "{error}"
            );
            assert!(error.to_string().contains(&format!("limit of {len}")));
        }
    });
}

#[test]
fn the_start_of_a_message_that_claims_more_than_the_size_limit_is_refused() {
    let long_bytes = Parcel {
        bytes: vec![1; 5_000],
        ..Parcel::default()
    };
    let many_words = Parcel {
        words: vec!["a".into(); 5_000],
        ..Parcel::default()
    };
    let parcels = [with_text(5_000), long_bytes, many_words];
    each(|format| {
        let format = format.knowing::<Parcel>();
        for (index, parcel) in parcels.iter().enumerate() {
            let start = &format.write(parcel).unwrap()[..300];
            let kind = |format: &Format| format.read_prefix::<Parcel>(start).unwrap_err().kind();
            assert_eq!(kind(&format), ErrorKind::UnexpectedEnd);
            let limited = kind(&format.clone().max_message_size(1_024));
            assert_eq!(limited, ErrorKind::Limit(Limit::MessageSize), "{index}");
        }
    });
}

#[test]
fn bincode_streams_in_constant_memory() {
    let parcel = Parcel {
        id: 1,
        text: "x".repeat(1 << 20),
        bytes: vec![1; 1 << 20],
        words: vec!["word".into(); 100_000],
    };
    for config in [bincode::Config::new(), bincode::Config::new().varint()] {
        let mut out = Vec::with_capacity(4 << 20);
        let (streamed, usage) = measure(|| config.stream_to(&mut out, &parcel));
        streamed.unwrap();
        assert!(usage.peak <= 16 << 10, "{usage:?}");
        assert!(out == config.serialize(&parcel).unwrap());
    }
}
