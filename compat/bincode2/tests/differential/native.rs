//! `Encode`, `Decode` and `BorrowDecode`.

use std::cell::RefCell;
use std::sync::Mutex;
use std::time::{Duration, SystemTime};

use fastrand::Rng;

use crate::everything::{Trickle, variations};
use crate::twins::{assert_twins, ours, real};

#[test]
fn random_messages_whole_cut_and_damaged() {
    let seeds = if cfg!(exhaustive) { 24 } else { 6 };
    for (case, seed) in
        (0..real::calls::CASES).flat_map(|case| (0..seeds).map(move |seed| (case, seed)))
    {
        let rng = &mut Rng::with_seed(seed);
        let bytes = real::calls::message(case, rng);
        assert_eq!(ours::calls::message(case, &mut Rng::with_seed(seed)), bytes);
        for input in variations(&bytes, rng) {
            let room = rng.usize(..3 * bytes.len());
            assert_twins(
                &ours::calls::observe(case, &input, room),
                &real::calls::observe(case, &input, room),
            );
        }
    }
}

#[test]
fn every_limit_every_end_of_input_and_every_size_of_output() {
    for case in 0..real::calls::CASES {
        let bytes = real::calls::message(case, &mut Rng::with_seed(2));
        let rooms = (0..3 * bytes.len()).map(|room| (&bytes[..], room));
        for (input, room) in rooms.chain((0..bytes.len()).map(|len| (&bytes[..len], 0))) {
            assert_twins(
                &ours::calls::observe(case, input, room),
                &real::calls::observe(case, input, room),
            );
        }
    }
}

#[test]
fn every_varint_marker_for_every_integer() {
    macro_rules! check {
        ($input:ident: $($ty:ty),*) => {$(
            same!(bincode::decode_from_slice::<$ty, _>(&$input, bincode::config::standard()));
        )*};
    }
    for (marker, zeros) in (249..=255).flat_map(|marker| [(marker, 0), (marker, 7), (marker, 30)]) {
        let input = [vec![marker, 5], vec![0; zeros]].concat();
        check!(input: u16, i16, u32, i32, u64, i64, u128, i128, usize, isize, String);
        let input = [&[40; 20], &input[..], &[1; 40]].concat();
        check!(input: Vec<u16>, Vec<i32>, Vec<u64>, Vec<u128>);
    }
}

#[test]
fn long_runs_from_a_reader_arrive_whole_or_fail_in_the_same_number() {
    let numbers: Vec<u32> = (0..50_000).collect();
    let bytes = bincode::encode_to_vec(&numbers, bincode::config::legacy()).unwrap();
    for len in [bytes.len(), 150_001, 9] {
        same!(bincode::decode_from_std_read::<Vec<u32>, _, _>(
            &mut Trickle(&bytes[..len]),
            bincode::config::legacy()
        ));
    }
}

#[test]
fn values_that_cannot_be_written_or_read() {
    let (cell, lock) = (RefCell::new(1u8), Mutex::new(1u8));
    let _borrowed = cell.borrow_mut();
    let poison = || {
        let _held = lock.lock();
        std::panic::resume_unwind(Box::new(()))
    };
    let _ = std::panic::catch_unwind::<_, ()>(poison);
    assert!(lock.is_poisoned());
    let early = SystemTime::UNIX_EPOCH - Duration::from_secs(1);
    same!(bincode::encode_to_vec(&cell, bincode::config::standard()));
    same!(bincode::encode_to_vec(&lock, bincode::config::standard()));
    same!(bincode::encode_to_vec(early, bincode::config::standard()));
    #[cfg(unix)]
    same!({
        let name: &std::ffi::OsStr = std::os::unix::ffi::OsStrExt::from_bytes(b"\xff");
        bincode::encode_to_vec(std::path::Path::new(name), bincode::config::standard())
    });
    for nanos in [0u32, 999_999_999, 1_000_000_000, u32::MAX] {
        let input =
            bincode::encode_to_vec((u64::MAX - 1, nanos), bincode::config::standard()).unwrap();
        same!(bincode::decode_from_slice::<Duration, _>(
            &input,
            bincode::config::standard()
        ));
        same!(bincode::decode_from_slice::<SystemTime, _>(
            &input,
            bincode::config::standard()
        ));
    }
}
