//! `polywire::fory` beside the fory crate, on the shapes that it publishes figures for.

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
use shapes::{Random, named, tagged};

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
