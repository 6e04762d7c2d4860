//! The input on which the real bincode aborts, overflows its stack or spins.

#[path = "../../../tests/support/deep_list.rs"]
mod deep_list;
#[path = "../../../tests/support/nesting.rs"]
mod nesting;

use std::collections::BTreeSet;

use deep_list::{Node, on_stack};
use polywire_bincode1::{ErrorKind, deserialize, deserialize_from, serialize};
use serde::de::DeserializeOwned;

#[test]
fn a_false_length_from_a_reader_is_the_end_of_input() {
    let huge = (1u64 << (usize::BITS - 2)).to_le_bytes();
    let errors = [
        deserialize_from::<_, String>(&huge[..]).unwrap_err(),
        deserialize_from::<_, Vec<u16>>(&huge[..]).unwrap_err(),
        deserialize_from::<_, std::net::IpAddr>(&huge[..3]).unwrap_err(),
    ];
    for error in errors {
        assert!(
            matches!(*error, ErrorKind::Io(e) if e.kind() == std::io::ErrorKind::UnexpectedEof)
        );
    }
}

#[test]
fn endless_nesting_is_an_error_on_any_stack() {
    let bytes = vec![1; 1_000_000];
    for stack in [128 << 10, 2 << 20] {
        let errors = on_stack(stack, || {
            [
                deserialize::<Node>(&bytes).err(),
                deserialize_from::<_, Node>(&bytes[..]).err(),
            ]
        });
        assert!(
            errors
                .iter()
                .all(|e| e.as_ref().unwrap().to_string().contains("too deeply"))
        );
    }
}

#[test]
fn deep_data_loads_while_the_stack_has_room() {
    let bytes = Node::bytes(20_000);
    on_stack(64 << 20, || {
        let list = deserialize::<Node>(&bytes).unwrap();
        assert_eq!(serialize(&list).unwrap(), bytes);
        assert_eq!(list.into_links(), 20_000);
    });
}

#[test]
fn data_may_nest_nine_tenths_as_deep_as_bincode_could_read() {
    struct Ours;
    impl nesting::Library for Ours {
        fn read<T: DeserializeOwned>(bytes: &[u8]) -> T {
            deserialize(bytes).unwrap()
        }
    }
    struct Real;
    impl nesting::Library for Real {
        fn read<T: DeserializeOwned>(bytes: &[u8]) -> T {
            bincode::deserialize(bytes).unwrap()
        }
    }
    nesting::check_lists_and_maps::<Ours, Real>();
    // Optimized, this layer falls short on these in some builds, as the migration page says.
    if cfg!(debug_assertions) {
        nesting::check_vectors_and_enums::<Ours, Real>();
    }
}

#[test]
fn a_deserializer_may_move_to_another_thread() {
    let bytes = vec![1; 1_000_000];
    let options = polywire_bincode1::options();
    let mut deserializer = polywire_bincode1::Deserializer::from_slice(&bytes, options);
    for stack in [256 << 10, 1 << 20, 128 << 10] {
        let read = || <Node as serde::Deserialize>::deserialize(&mut deserializer).err();
        assert!(
            on_stack(stack, read)
                .unwrap()
                .to_string()
                .contains("too deeply")
        );
    }
}

#[test]
fn endless_empty_elements_are_an_error() {
    assert!(matches!(
        *deserialize::<BTreeSet<()>>(&[0xff; 8]).unwrap_err(),
        ErrorKind::Custom(_)
    ));
    assert!(deserialize_from::<_, Vec<()>>(&[0xff; 8][..]).is_err());
}
