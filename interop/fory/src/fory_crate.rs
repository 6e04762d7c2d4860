//! The fory crate as a peer, with stand-ins for the types that it cannot derive.

use std::collections::{BTreeMap, HashMap};
use std::fmt::Debug;

use fory::{Fory, ForyStruct, Serializer, StructSerializer};
use serde::de::{DeserializeOwned, Error as _};
use serde::{Deserialize, Deserializer};

use crate::model::{
    Address, Collections, Encodings, Identities, Identity, Line, Method, Order,
    PackedArraysOfAllPrimitives, Payment, Scalars, Status, Tree,
};
use crate::peer::{Mode, Peer, Reply, Request};

#[derive(Debug, PartialEq, Deserialize, ForyStruct)]
struct Event {
    #[fory(bytes)]
    id: Vec<u8>,
    #[serde(deserialize_with = "timestamp")]
    at: fory::Timestamp,
    #[serde(deserialize_with = "date")]
    day: fory::Date,
    #[serde(deserialize_with = "duration")]
    took: fory::Duration,
    logged: String,
    #[serde(deserialize_with = "decimal")]
    cost: fory::Decimal,
}

fn timestamp<'de, D: Deserializer<'de>>(json: D) -> Result<fory::Timestamp, D::Error> {
    let (seconds, nanos) = Deserialize::deserialize(json)?;
    fory::Timestamp::new(seconds, nanos).map_err(D::Error::custom)
}

fn date<'de, D: Deserializer<'de>>(json: D) -> Result<fory::Date, D::Error> {
    Deserialize::deserialize(json).map(fory::Date::from_epoch_days)
}

fn duration<'de, D: Deserializer<'de>>(json: D) -> Result<fory::Duration, D::Error> {
    let (seconds, nanos) = Deserialize::deserialize(json)?;
    fory::Duration::from_normalized(seconds, nanos).map_err(D::Error::custom)
}

fn decimal<'de, D: Deserializer<'de>>(json: D) -> Result<fory::Decimal, D::Error> {
    let text = String::deserialize(json)?;
    let parse = || {
        let (unscaled, exponent) = text.split_once('E')?;
        let scale = -exponent.parse::<i32>().ok()?;
        Some(fory::Decimal::new(unscaled.parse().ok()?, scale))
    };
    parse().ok_or_else(|| D::Error::custom("not a decimal"))
}

#[derive(Debug, PartialEq, Deserialize, ForyStruct)]
struct VersionedLine {
    version: u32,
    value: Line,
}

#[derive(Debug, PartialEq, Deserialize, ForyStruct)]
struct VersionedText {
    version: u32,
    value: String,
}

#[derive(Debug, PartialEq, Deserialize, ForyStruct)]
struct Batch {
    lines: Vec<VersionedLine>,
    notes: Vec<VersionedText>,
}

/// A later version than polywire's, with fields added, removed and moved.
#[derive(Debug, PartialEq, Deserialize, ForyStruct)]
struct Profile {
    name: String,
    home: Address,
    id: i64,
    abroad: Option<Address>,
    email: Option<String>,
    basket: Option<Vec<Line>>,
    #[serde(default)]
    visits: i32,
}

#[derive(Default)]
pub struct ForyCrate {
    instances: HashMap<Mode, Fory>,
}

impl Peer for ForyCrate {
    fn ask(&mut self, request: Request<'_>) -> Reply {
        let fory = (self.instances.entry(request.mode))
            .or_insert_with_key(|&mode| instance(mode).expect("the model can be registered"));
        let answer = match request.root {
            "Scalars" => answer::<Scalars>,
            "Encodings" => answer::<Encodings>,
            "Collections" => answer::<Collections>,
            "PackedArraysOfAllPrimitives" => answer::<PackedArraysOfAllPrimitives>,
            "Status" => answer::<Status>,
            "Order" => answer::<Order>,
            "Tree" => answer::<Tree>,
            "Method" => answer::<Method>,
            "Payment" => answer::<Payment>,
            "Event" => answer::<Event>,
            "Batch" => answer::<Batch>,
            "Profile" => answer::<Profile>,
            "long" => answer::<i64>,
            "string" => answer::<String>,
            "list of strings" => answer::<Vec<String>>,
            "list of lines" => answer::<Vec<Line>>,
            "list of wrappers" => answer::<Vec<VersionedLine>>,
            "map of longs" => answer::<BTreeMap<String, i64>>,
            "map of lines" => answer::<BTreeMap<String, Line>>,
            other => return Err(format!("no type is called {other}")),
        };
        answer(fory, request).map_err(|error| error.to_string())
    }
}

fn answer<T>(fory: &Fory, request: Request<'_>) -> Result<String, Box<dyn std::error::Error>>
where
    T: DeserializeOwned + Serializer<Target = T> + PartialEq + Debug,
{
    let value: T = serde_json::from_value(request.value)?;
    let Some(digits) = request.hex else {
        return Ok(hex::encode(fory.serialize(&value)?));
    };
    match fory.deserialize::<T>(&hex::decode(digits)?)? {
        read if read == value => Ok(String::new()),
        read => Err(format!("read {read:?}").into()),
    }
}

fn instance(mode: Mode) -> Result<Fory, fory::Error> {
    fn register<T: StructSerializer>(fory: &mut Fory, as_: Identity) -> Result<(), fory::Error> {
        match as_ {
            Identity::Id(id) => fory.register::<T>(id),
            Identity::Name(name) => fory.register_by_name::<T>(&name),
        }
    }

    let mut fory = Fory::builder()
        .xlang(true)
        .compatible(mode.compatible)
        .track_ref(mode.track_references)
        .build();
    let mut identities = Identities::new(mode);
    register::<Scalars>(&mut fory, identities.next("Scalars"))?;
    register::<Encodings>(&mut fory, identities.next("Encodings"))?;
    register::<Collections>(&mut fory, identities.next("Collections"))?;
    register::<PackedArraysOfAllPrimitives>(
        &mut fory,
        identities.next("PackedArraysOfAllPrimitives"),
    )?;
    register::<Status>(&mut fory, identities.next("Status"))?;
    register::<Line>(&mut fory, identities.next("Line"))?;
    register::<Address>(&mut fory, identities.next("Address"))?;
    register::<Order>(&mut fory, identities.next("Order"))?;
    register::<Tree>(&mut fory, identities.next("Tree"))?;
    match identities.next("Method") {
        Identity::Id(id) => fory.register_union::<Method>(id)?,
        Identity::Name(name) => fory.register_union_by_name::<Method>(&name)?,
    }
    register::<Payment>(&mut fory, identities.next("Payment"))?;
    register::<Event>(&mut fory, identities.next("Event"))?;
    register::<VersionedLine>(&mut fory, identities.next("VersionedLine"))?;
    register::<VersionedText>(&mut fory, identities.next("VersionedText"))?;
    register::<Batch>(&mut fory, identities.next("Batch"))?;
    register::<Profile>(&mut fory, identities.next("Profile"))?;
    Ok(fory)
}
