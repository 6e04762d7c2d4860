//! `polywire::fory` beside the fory crate, and adopted structs beside ones with wrappers.

#[path = "fory/adopted.rs"]
mod adopted;
mod common;
#[path = "fory/shapes.rs"]
mod shapes;

use std::fmt::Debug;
use std::hint::black_box;

use fastrand::Rng;
use fory::Fory;
use polywire::fory::Config;
use serde::Serialize;
use serde::de::DeserializeOwned;

use common::Suite;
use shapes::{Random, named, ordinary, tagged};

macro_rules! table {
    ($title:literal, $shapes:ident, compatible: $compatible:literal) => {{
        let (suite, both) = (&mut Suite::new($title), &$shapes::contenders($compatible));
        rows::<$shapes::Numbers>(suite, both, "numbers");
        rows::<$shapes::Sample>(suite, both, "sample");
        rows::<$shapes::MediaContent>(suite, both, "media");
        rows::<$shapes::NumbersList>(suite, both, "numbers list");
        rows::<$shapes::SampleList>(suite, both, "sample list");
        rows::<$shapes::MediaContentList>(suite, both, "media list");
    }};
}

fn main() {
    table!("fory, as published", tagged, compatible: true);
    table!("fory, fields by name", named, compatible: true);
    table!("fory, schema-consistent", tagged, compatible: false);
    ordinary_table();
    adopted_table();
}

fn ordinary_table() {
    let suite = &mut Suite::new("fory, ordinary types by name");
    let both = &ordinary::contenders(true);
    rows::<ordinary::User>(suite, both, "options");
    rows::<ordinary::Series>(suite, both, "lists and a map");
    rows::<ordinary::Order>(suite, both, "nested");
    rows::<ordinary::Users>(suite, both, "options list");
    rows::<ordinary::Orders>(suite, both, "nested list");
    rows::<ordinary::Track>(suite, both, "points");
}

/// The ratio is the time of the adopted struct over that of the struct with wrappers.
fn adopted_table() {
    let mut suite = Suite::new("fory, adopted");
    for (name, wrapped, adopted) in adopted::writers() {
        (suite.row(&format!("{name}, write")))
            .with("with wrappers", wrapped)
            .with("adopted", adopted)
            .run();
    }
}

fn rows<T>(suite: &mut Suite, (ours, theirs): &(Config, Fory), name: &str)
where
    T: Random + Serialize + DeserializeOwned + fory::Serializer<Target = T> + PartialEq + Debug,
{
    let value = T::random(&mut Rng::with_seed(7));
    let bytes = theirs.serialize(&value).unwrap();
    assert_eq!(ours.serialize(&value).unwrap(), bytes, "{name}");
    assert_eq!(ours.deserialize::<T>(&bytes).unwrap(), value);
    assert_eq!(theirs.deserialize::<T>(&bytes).unwrap(), value);

    (suite.row(&format!("{name}, write")))
        .with("polywire", || ours.serialize(black_box(&value)).unwrap())
        .with("fory", || theirs.serialize(black_box(&value)).unwrap())
        .run();
    (suite.row(&format!("{name}, read")))
        .with("polywire", || {
            ours.deserialize::<T>(black_box(&bytes)).unwrap()
        })
        .with("fory", || {
            theirs.deserialize::<T>(black_box(&bytes)).unwrap()
        })
        .run();
}
