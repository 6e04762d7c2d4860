//! Runs the built command as its users do.

mod convert;
mod detect;
mod hazelcast;
mod hints;
mod input;
mod inspect;
mod many;
mod orientdb;
mod output;
mod pasted;
mod round_trips;
mod sample;
mod shell;
