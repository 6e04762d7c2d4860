//! The messages to exchange, and how each is described to a peer.

use std::collections::BTreeMap;
use std::fmt::Debug;

use fastrand::Rng;
use jiff::SignedDuration;
use polywire::fory::Config;
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use crate::model::*;
use crate::peer::{Mode, Peer, Request};
use crate::random::{Random, any};

/// One peer in one mode.
pub struct Session<'a> {
    pub peer: &'a mut dyn Peer,
    pub config: &'a Config,
    pub mode: Mode,
    pub root: &'a str,
    pub direction: Direction,
    pub rng: Rng,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    ToPeer,
    FromPeer,
}

/// Sends one random message, and describes the disagreement if there is one.
pub type Case = fn(&mut Session<'_>) -> Result<(), String>;

/// Each with the name that the peers know its root type by.
pub const CASES: &[(&str, Case)] = &[
    ("Scalars", plain::<Scalars>),
    ("Encodings", plain::<Encodings>),
    ("Collections", plain::<Collections>),
    (
        "PackedArraysOfAllPrimitives",
        plain::<PackedArraysOfAllPrimitives>,
    ),
    ("Status", plain::<Status>),
    ("Order", plain::<Order>),
    ("Tree", plain::<Tree>),
    ("Method", plain::<Method>),
    ("Payment", plain::<Payment>),
    ("Event", third_party_fields),
    ("Batch", plain::<Batch>),
    ("Profile", evolution),
    ("long", plain::<i64>),
    ("string", plain::<String>),
    ("list of strings", plain::<Vec<String>>),
    ("list of lines", repeated_elements),
    ("list of wrappers", plain::<Vec<Versioned<Line>>>),
    ("map of longs", plain::<BTreeMap<String, i64>>),
    ("map of lines", plain::<BTreeMap<String, Line>>),
];

trait Message: Serialize + DeserializeOwned + PartialEq + Debug {}
impl<T: Serialize + DeserializeOwned + PartialEq + Debug> Message for T {}

impl Session<'_> {
    /// Checks that what is `ours` here is `theirs` to the peer.
    fn exchange<T: Message>(&mut self, ours: &T, theirs: Value) -> Result<(), String> {
        let mut request = Request {
            mode: self.mode,
            root: self.root,
            value: theirs,
            hex: None,
        };
        let report = |problem, digits: &str| format!("{problem}\nvalue: {ours:?}\nbytes: {digits}");
        if self.direction == Direction::ToPeer {
            let digits = hex::encode(self.config.serialize(ours).map_err(|e| e.to_string())?);
            request.hex = Some(digits.clone());
            return (self.peer.ask(request).map(drop)).map_err(|problem| report(problem, &digits));
        }
        let digits = self.peer.ask(request)?;
        let bytes = hex::decode(&digits).map_err(|error| error.to_string())?;
        match self.config.deserialize::<T>(&bytes) {
            Ok(read) if read == *ours => Ok(()),
            Ok(read) => Err(report(format!("read {read:?}"), &digits)),
            Err(error) => Err(report(error.to_string(), &digits)),
        }
    }
}

fn plain<T: Message + Random>(session: &mut Session<'_>) -> Result<(), String> {
    let value: T = any(&mut session.rng);
    session.exchange(&value, json!(value))
}

/// A peer that tracks references writes the repeats as references.
fn repeated_elements(session: &mut Session<'_>) -> Result<(), String> {
    let mut lines: Vec<Line> = any(&mut session.rng);
    lines.extend_from_within(..lines.len() / 2);
    session.rng.shuffle(&mut lines);
    session.exchange(&lines, json!(lines))
}

fn third_party_fields(session: &mut Session<'_>) -> Result<(), String> {
    let seconds_and_nanos = |duration: SignedDuration| {
        let nanos = duration.as_nanos();
        [
            nanos.div_euclid(1_000_000_000),
            nanos.rem_euclid(1_000_000_000),
        ]
    };
    let event: Event = any(&mut session.rng);
    let since_epoch = event.day.duration_since(jiff::civil::date(1970, 1, 1));
    let theirs = json!({
        "id": event.id.as_bytes(),
        "at": seconds_and_nanos(event.at.as_duration()),
        "day": since_epoch.as_hours() / 24,
        "took": seconds_and_nanos(event.took),
        "logged": event.logged.to_string(),
        "cost": format!("{}E{}", event.cost.unscaled(), -event.cost.scale()),
    });
    session.exchange(&event, theirs)
}

/// The writer fills the fields that only it has, and the reader gets defaults for its own.
fn evolution(session: &mut Session<'_>) -> Result<(), String> {
    let rng = &mut session.rng;
    let mut ours: Profile = any(rng);
    let mut theirs = json!({ "id": ours.id, "home": ours.home, "name": ours.name });
    if session.direction == Direction::FromPeer {
        (ours.archive, ours.score) = (Vec::new(), None);
        theirs["abroad"] = json!(any::<Option<Address>>(rng));
        theirs["email"] = json!(any::<Option<String>>(rng));
        theirs["basket"] = json!(any::<Option<Vec<Line>>>(rng));
        theirs["visits"] = json!(any::<i32>(rng));
    }
    session.exchange(&ours, theirs)
}
