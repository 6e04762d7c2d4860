//! Exchanges objects of ordinary Java and Python classes with the obvious Rust types for them.
//!
//! The classes were written first and owe nothing to polywire. Run it as
//! `interop-fory-ordinary shop|zoo java|python PROGRAM...`.
//!
//! A request to the program is a line of words: a sample's name, whether references are tracked, and
//! perhaps hex digits. Without digits it answers with its bytes for the sample. With them it reads
//! the bytes, and answers `equal` if it got an object like the sample that it built itself.

mod graphs;
#[path = "../../src/program.rs"]
mod program;
mod shop;
mod zoo;

use std::error::Error;
use std::fmt::Debug;
use std::process::ExitCode;

use polywire::fory::{Config, Registration};
use serde::Serialize;
use serde::de::DeserializeOwned;

use program::Program;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

fn main() -> Result<ExitCode> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [classes, language, program, rest @ ..] = &arguments[..] else {
        return Err("usage: interop-fory-ordinary shop|zoo java|python PROGRAM...".into());
    };
    let is_java = language == "java";
    let peer = Program::start(program, rest)?;
    if classes == "zoo" {
        return Ok(ExitCode::from(u8::from(!graphs::check_all(peer, is_java)?)));
    }
    let mut session = Session {
        peer,
        config: config(is_java)?,
        agreed: 0,
        disagreed: 0,
    };
    session.check("line", &shop::line());
    session.check("customer", &shop::customer());
    session.check("order", &shop::order());
    session.check("survey", &shop::survey());
    session.check("shipment", &shop::shipment());
    if is_java {
        session.check("theme", &shop::theme());
    }
    let (agreed, disagreed) = (session.agreed, session.disagreed);
    println!("fory, ordinary {language} classes: {agreed} exchanges agree, {disagreed} disagree");
    Ok(ExitCode::from(u8::from(disagreed > 0)))
}

fn config(is_java: bool) -> polywire::Result<Config> {
    let status = Registration::name("shop.Status").variants_from(if is_java { 0 } else { 1 });
    let color = Registration::id(1).ext(|input| input.read_exact(&mut [0; 3]));
    Config::new()
        .register_with::<shop::Status>(status)?
        .register_with::<shop::Color>(color)?
        .polymorphic::<shop::Payment>()?
        .register_all::<shop::Order>("shop")?
        .register_all::<(shop::Survey, shop::Shipment, shop::Theme)>("shop")
}

struct Session {
    peer: Program,
    config: Config,
    agreed: usize,
    disagreed: usize,
}

impl Session {
    fn check<T: Serialize + DeserializeOwned + PartialEq + Debug>(&mut self, name: &str, ours: &T) {
        for tracking in [false, true] {
            match self.exchange(&format!("{name} {tracking}"), ours) {
                Ok(()) => self.agreed += 1,
                Err(problem) => {
                    println!("{name} (tracking: {tracking}): {problem}\n");
                    self.disagreed += 1;
                }
            }
        }
    }

    /// Each side compares what it reads with a value that it built itself.
    fn exchange<T>(&mut self, request: &str, ours: &T) -> Result<()>
    where
        T: Serialize + DeserializeOwned + PartialEq + Debug,
    {
        let reply = self.peer.ask(request)?;
        let theirs = hex::decode(&reply).map_err(|_| reply)?;
        let config = self.config.clone().adopt(&theirs)?;
        let read: T = config.deserialize(&theirs)?;
        if read != *ours {
            return Err(format!("we read {read:?}").into());
        }
        let digits = hex::encode(config.serialize(ours)?);
        match self.peer.ask(&format!("{request} {digits}"))? {
            reply if reply == "equal" => Ok(()),
            complaint => Err(complaint.into()),
        }
    }
}
