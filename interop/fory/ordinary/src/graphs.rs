//! Exchanges subclasses, unions, shared objects and out-of-band buffers, in each of Fory's modes.
//!
//! A request is as in [`peer`](crate::peer), with one more word for compatible mode. A message is
//! followed by its buffers.

use std::fmt::Debug;

use polywire::fory::Config;
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::program::Program;
use crate::{Result, zoo};

const SHORTEST_BUFFER: usize = 3;

#[derive(Clone, Copy, Debug)]
struct Mode {
    tracking: bool,
    compatible: bool,
    adopts: bool,
}

/// Tells whether every exchange agreed.
pub fn check_all(mut peer: Program, is_java: bool) -> Result<bool> {
    let mut outcomes = Vec::new();
    for (compatible, adopts) in [(true, false), (true, true), (false, false)] {
        for tracking in [false, true] {
            let mode = Mode {
                tracking,
                compatible,
                adopts,
            };
            let config = zoo::config()?.out_of_band_arrays(is_java);
            let config = &config.compatible(compatible).track_references(tracking);
            macro_rules! check {
                ($name:ident) => {{
                    let name = stringify!($name);
                    let outcome = exchange(&mut peer, config, mode, name, &zoo::$name());
                    outcomes
                        .push(outcome.map_err(|problem| println!("{name} ({mode:?}): {problem}")));
                }};
            }
            check!(pet);
            check!(home);
            check!(log);
            check!(scan);
            if tracking {
                check!(park);
            }
            // Otherwise the peer itself writes a subclass as the class that the field declares.
            if is_java && compatible {
                check!(aviary);
            }
            // Java takes null only in a field that is declared nullable.
            if !is_java || adopts {
                check!(ticket);
            }
        }
    }
    let agreed = outcomes.iter().flatten().count();
    let disagreed = outcomes.len() - agreed;
    println!("fory, object graphs: {agreed} exchanges agree, {disagreed} disagree");
    Ok(disagreed == 0)
}

fn exchange<T>(peer: &mut Program, config: &Config, mode: Mode, name: &str, ours: &T) -> Result<()>
where
    T: Serialize + DeserializeOwned + PartialEq + Debug,
{
    let request = format!("{name} {} {}", mode.tracking, mode.compatible);
    let reply = peer.ask(&request)?;
    let parts = reply
        .split(' ')
        .map(hex::decode)
        .collect::<std::result::Result<Vec<_>, _>>();
    let parts = parts.map_err(|_| reply)?;
    let buffers: Vec<&[u8]> = parts[1..].iter().map(Vec::as_slice).collect();
    let config = match mode.adopts && buffers.is_empty() {
        true => &config.clone().adopt(&parts[0])?,
        false => config,
    };
    let write = |value: &T| match buffers.is_empty() {
        true => config.serialize(value).map(|message| (message, Vec::new())),
        false => config.serialize_with_buffers(value, SHORTEST_BUFFER),
    };
    let (message, our_buffers) = write(ours)?;
    let words: Vec<_> = [&message]
        .into_iter()
        .chain(&our_buffers)
        .map(hex::encode)
        .collect();
    let verdict = peer.ask(&format!("{request} {}", words.join(" ")))?;
    let read: T = config.deserialize_with_buffers(&parts[0], &buffers)?;
    // Equal values give other bytes if they share other parts.
    match (
        verdict == "equal",
        read == *ours && write(&read)?.0 == message,
    ) {
        (true, true) => Ok(()),
        (_, is_same) => {
            Err(format!("of ours the peer says: {verdict}; theirs is the same: {is_same}").into())
        }
    }
}
