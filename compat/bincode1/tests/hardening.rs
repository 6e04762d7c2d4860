//! The input on which the real bincode aborts, overflows its stack or spins.

#[path = "../../../tests/support/deep_list.rs"]
mod deep_list;

use std::collections::BTreeSet;

use deep_list::{Node, on_stack};
use polywire_bincode1::{ErrorKind, deserialize, deserialize_from, serialize};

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
fn a_list_may_be_nine_tenths_as_long_as_bincode_could_read() {
    thread_local!(static DEEPEST: std::cell::Cell<usize> = const { std::cell::Cell::new(0) });
    /// Notes how far down the stack it is read.
    struct Gauge;
    impl<'de> serde::Deserialize<'de> for Gauge {
        #[inline(never)]
        fn deserialize<D: serde::Deserializer<'de>>(_: D) -> Result<Self, D::Error> {
            DEEPEST.set(std::ptr::from_ref(std::hint::black_box(&String::new())).addr());
            Ok(Self)
        }
    }
    #[derive(serde::Deserialize)]
    #[allow(dead_code)]
    struct Link {
        gauge: Gauge,
        next: Option<Box<Link>>,
    }

    // bincode would abort the test at its true limit, so that is worked out from its frames.
    let [short, long] = [100, 200].map(|links| {
        bincode::deserialize::<Link>(&Node::bytes(links)).unwrap();
        DEEPEST.get()
    });
    let links = (2 << 20) / ((short - long) / 100) * 9 / 10;
    let bytes = Node::bytes(links);
    on_stack(2 << 20, || drop(deserialize::<Link>(&bytes).unwrap()));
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
