//! Sets of GTIDs: their text, their bytes and their arithmetic.

use std::collections::BTreeSet;

use polywire::ErrorKind::{InvalidData, OutOfRange, UnexpectedEnd};
use polywire::mysql::{self, Gtid, GtidSet};

use crate::support::hex;
use crate::{pinned, reads};

const A: &str = "00112233-4455-6677-8899-aabbccddeeff";
const B: &str = "f0000000-0000-0000-0000-00000000000b";

/// `text` with the UUIDs in place of `<a>` and `<b>`.
fn spelled(text: &str) -> String {
    text.replace("<a>", A).replace("<b>", B)
}

fn set(text: &str) -> GtidSet {
    spelled(text).parse().unwrap()
}

/// Digits in which `<a>` and `<b>` are the UUIDs, and `#n` is the number n in 8 bytes.
fn digits(text: &str) -> String {
    let word = |word: &str| match word.strip_prefix('#') {
        Some(number) => hex::encode(number.parse::<i64>().unwrap().to_le_bytes()),
        None => spelled(word).replace('-', ""),
    };
    text.split_whitespace().map(word).collect()
}

#[test]
fn text_is_read_as_it_is_pasted_and_printed_as_servers_do() {
    for pasted in [
        "<a>:1-5:7:t_1:2:zz:1,<b>:3",
        "<a>:1-5:7:t_1:2:zz:1,\n<b>:3\n",
        "<a>:1-5:7:t_1:2:zz:1,\\n<b>:3",
        "# <a>:1-5:7:t_1:2:zz:1,\r\n# <b>:3",
        ",<b> : 3-3,, <a>:ZZ:1:T_1:2 ,<a>:7:4 - 5:1-2:2-3,",
        "00112233445566778899AABBCCDDEEFF:1-5:7:t_1:2:zz:1,<b>:3",
    ] {
        assert_eq!(
            set(pasted).to_string(),
            spelled("<a>:1-5:7:t_1:2:zz:1,<b>:3")
        );
    }
    assert_eq!(
        format!("{:#}", set("<a>:1,<b>:t:2")),
        spelled("<a>:1,\n<b>:t:2")
    );
    assert!(set(" \n").is_empty() && set("").to_string().is_empty());
}

#[test]
fn invalid_text_is_refused_with_the_part_at_fault() {
    let long_tag = format!("<a>:{}:1", "t".repeat(33));
    for (text, kind, words) in [
        ("<a>:My Tag!:1", InvalidData, "`My Tag!` is not a tag"),
        ("<a>:é:1", InvalidData, "is not a tag"),
        (&long_tag, InvalidData, "is not a tag"),
        ("<a>:1tag:1", InvalidData, "`1tag` is not an interval"),
        ("<a>:5-3", InvalidData, "ends before it starts"),
        ("<a>:1-", InvalidData, "`1-` is not an interval"),
        ("<a>:-1", InvalidData, "`-1` is not an interval"),
        ("<a>:1-2-3", InvalidData, "is not an interval"),
        ("<a>:1-+2", InvalidData, "is not an interval"),
        ("<a>::1", InvalidData, "is not an interval"),
        ("<a>:010", InvalidData, "leading zeros"),
        ("<a>:0-3", OutOfRange, "number 0 is not"),
        ("<a>:9223372036854775807", OutOfRange, "is not between"),
        ("<a>:1-99999999999999999999", OutOfRange, "is not between"),
        ("<a>", InvalidData, "needs an interval"),
        ("<a>:1:t", InvalidData, "needs an interval"),
        ("<a>:t:u:1", InvalidData, "needs an interval"),
        ("<a>0:1", InvalidData, "is not a UUID"),
        ("<a>:1\n<b>:2", InvalidData, "is not an interval"),
    ] {
        let error = spelled(text).parse::<GtidSet>().unwrap_err();
        assert!(
            error.kind() == kind && error.to_string().contains(words),
            "{text}: {error}"
        );
    }
}

#[test]
fn one_gtid_parses_from_its_text() {
    let parse = |text| spelled(text).parse::<Gtid>();
    let gtid = parse(" <a>:Tag:9223372036854775806\n").unwrap();
    assert_eq!(
        (gtid.uuid()[15], gtid.tag(), gtid.gno()),
        (0xff, "tag", i64::MAX - 1)
    );
    assert!(set("<a>:tag:1-9223372036854775806").contains(&gtid));
    assert_eq!(parse("<b>:7").unwrap().to_string(), spelled("<b>:7"));
    for text in [
        "",
        "<a>",
        "<a>:0",
        "<a>:1-2",
        "<a>::1",
        "<a>:1:2",
        "<a>:t:1:2",
        "<a>:t",
    ] {
        assert!(parse(text).is_err(), "{text}");
    }
}

#[test]
fn bytes_have_tags_only_if_the_set_does() {
    pinned(set(""), &digits("#0"));
    pinned(
        set("<b>:3,<a>:1-5:7"),
        &digits("#2 <a> #2 #1 #6 #7 #8 <b> #1 #3 #4"),
    );
    let tagged = "0102000000000001 <a> 00 #1 #1 #14 <a> 046162 #1 #1 #3";
    pinned(set("<a>:1-13:ab:1-2"), &digits(tagged));
    pinned((7u8, Some(set(""))), &digits("0e 02 #0"));

    // A server that has seen a tag keeps to that layout, and unites entries that repeat.
    reads(&hex("0100000000000001"), &set(""));
    let repeated = "0103000000000001 <a> 0254 #1 #2 #3 <b> 00 #0 <a> 0274 #1 #1 #2";
    reads(&hex(&digits(repeated)), &set("<a>:t:1-2"));
}

#[test]
fn invalid_bytes_are_refused_with_their_offset() {
    for (bytes, kind, offset) in [
        ("0200000000000002", InvalidData, 7),
        ("0000000000000001", InvalidData, 0),
        ("#1 <a> #1 #0 #2", InvalidData, 32),
        ("#1 <a> #1 #2 #2", InvalidData, 32),
        ("#1 <a> #1 #1 #-1", InvalidData, 32),
        ("#1 <a> #2 #1 #3 #3 #4", InvalidData, 48),
        ("0101000000000001 <a> 0231 #0", InvalidData, 25),
        ("0101000000000001 <a> 42", InvalidData, 24),
        ("ffffffffffffff00", UnexpectedEnd, 8),
        ("#1 <a> #-1", UnexpectedEnd, 32),
    ] {
        let error = mysql::from_bytes::<GtidSet>(&hex(&digits(bytes))).unwrap_err();
        assert_eq!(
            (error.kind(), error.offset()),
            (kind, Some(offset)),
            "{bytes}"
        );
    }
}

#[test]
fn other_formats_store_the_text() {
    let json = serde_json::to_string(&set("<a>:t:1-2")).unwrap();
    assert_eq!(json, spelled(r#""<a>:t:1-2""#));
    assert_eq!(
        serde_json::from_str::<GtidSet>(&json).unwrap(),
        set("<a>:t:1-2")
    );
}

#[cfg(feature = "default")]
#[test]
fn formats_with_schemas_store_a_string() {
    use polywire::{fory, hazelcast, orientdb};

    #[derive(Debug, PartialEq, serde::Serialize, serde::Deserialize)]
    struct Checkpoint<T> {
        executed: T,
    }

    let value = Checkpoint {
        executed: set("<a>:t:1-2"),
    };
    let text = Checkpoint {
        executed: spelled("<a>:t:1-2"),
    };
    let bytes = hazelcast::to_bytes(&text).unwrap();
    assert_eq!(hazelcast::to_bytes(&value).unwrap(), bytes);
    assert_eq!(
        hazelcast::from_bytes::<Checkpoint<GtidSet>>(&bytes).unwrap(),
        value
    );
    assert_eq!(
        orientdb::to_bytes(&value).unwrap(),
        orientdb::to_bytes(&text).unwrap()
    );
    let bytes = fory::to_bytes(&text.executed).unwrap();
    assert_eq!(fory::from_bytes::<GtidSet>(&bytes).unwrap(), value.executed);
}

#[test]
fn arithmetic_agrees_with_a_set_of_single_gtids() {
    fn random(rng: &mut fastrand::Rng) -> (GtidSet, BTreeSet<Gtid>) {
        let (mut set, mut model) = (GtidSet::new(), BTreeSet::new());
        for _ in 0..rng.u8(..40) {
            let gtid =
                Gtid::new([rng.u8(..2); 16], ["", "t"][rng.usize(..2)], rng.i64(1..12)).unwrap();
            assert_eq!(set.contains(&gtid), model.contains(&gtid));
            assert_eq!(set.insert(gtid.clone()), model.insert(gtid));
        }
        (set, model)
    }

    fn members(set: &GtidSet) -> BTreeSet<Gtid> {
        let each = |(uuid, tag, numbers): (_, &str, std::ops::RangeInclusive<i64>)| {
            Vec::from_iter(numbers.map(|gno| Gtid::new(uuid, tag, gno).unwrap()))
        };
        assert_eq!(&set.to_string().parse::<GtidSet>().unwrap(), set);
        assert_eq!(
            &mysql::from_bytes::<GtidSet>(&mysql::to_bytes(set).unwrap()).unwrap(),
            set
        );
        set.intervals().flat_map(each).collect()
    }

    let mut rng = fastrand::Rng::with_seed(5);
    for _ in 0..200 {
        let ((a, a_model), (b, b_model)) = (random(&mut rng), random(&mut rng));
        assert_eq!(members(&a.union(&b)), &a_model | &b_model);
        assert_eq!(members(&a.difference(&b)), &a_model - &b_model);
        assert_eq!(a.is_subset(&b), a_model.is_subset(&b_model));
        assert!(a.is_subset(&a.union(&b)) && a.difference(&a).is_empty());
    }
}
