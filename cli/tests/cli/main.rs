//! Runs the built command as its users do.

mod convert;
mod hazelcast;
mod hints;
mod input;
mod inspect;
mod output;
mod round_trips;
mod sample;
mod shell;
