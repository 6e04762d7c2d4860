//! Sends seeded random values both ways between polywire and another implementation of Fory.
//!
//! `interop-fory rust` uses the fory crate; `interop-fory NAME PROGRAM...` starts a peer.

mod cases;
mod fory_crate;
mod known;
mod model;
mod peer;
mod program;
mod random;

use std::collections::BTreeMap;
use std::error::Error;
use std::process::ExitCode;

use fastrand::Rng;

use cases::{CASES, Direction, Session};
use fory_crate::ForyCrate;
use peer::{Mode, Peer};
use program::Program;

/// Values for each case, mode and direction.
const ROUNDS: usize = 50;
const SEED: u64 = 0x666f_7279;

fn main() -> Result<ExitCode, Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let agreed = match arguments.as_slice() {
        [name] if name == "rust" => compare(name, &mut ForyCrate::default())?,
        [name, program, rest @ ..] => compare(name, &mut Program::start(program, rest)?)?,
        _ => return Err("usage: interop-fory rust | interop-fory NAME PROGRAM...".into()),
    };
    Ok(ExitCode::from(u8::from(!agreed)))
}

fn compare(name: &str, peer: &mut dyn Peer) -> polywire::Result<bool> {
    let mut seeds = Rng::with_seed(SEED);
    let (mut agreed, mut disagreed) = (0, 0);
    let mut excused = BTreeMap::<&str, usize>::new();
    for mode in Mode::all() {
        let config = model::config(mode)?;
        // Without definitions on the wire, the two sides must have the same fields.
        let cases = CASES
            .iter()
            .filter(|case| mode.compatible || case.0 != "Profile");
        for &(root, case) in cases {
            for direction in [Direction::ToPeer, Direction::FromPeer] {
                let mut session = Session {
                    peer,
                    config: &config,
                    mode,
                    root,
                    direction,
                    rng: seeds.fork(),
                };
                let mut problems = Vec::new();
                for _ in 0..ROUNDS {
                    match case(&mut session) {
                        Ok(()) => agreed += 1,
                        Err(problem) => match known::fault(name, mode, root, &problem) {
                            Some(reason) => *excused.entry(reason).or_default() += 1,
                            None => problems.push(problem),
                        },
                    }
                }
                disagreed += problems.len();
                if let Some(shortest) = problems.iter().min_by_key(|problem| problem.len()) {
                    println!("{name}: {root} ({mode}, {direction:?}): {shortest}\n");
                }
            }
        }
    }
    println!("fory, {name}: {agreed} messages agree, {disagreed} disagree");
    for (reason, count) in excused {
        println!("  {count} more fail because {reason}");
    }
    Ok(disagreed == 0)
}
