//! The `polywire` command.

mod advice;
mod args;
mod binlog;
mod codec;
mod commands;
mod detect;
mod dialect;
mod escape;
mod failure;
mod infer;
mod input;
mod inspect;
mod json;
mod kinds;
mod loss;
mod messages;
mod notes;
mod output;
mod reading;
mod span;

use std::process::ExitCode;
use std::thread;

use clap::Parser;

use args::Cli;
use failure::{Context, Result};

/// Values are read, written and dropped by recursion, so the stack follows `--max-depth`.
const STACK_PER_LEVEL: usize = 32 << 10;
const BASE_STACK: usize = 64 << 20;

fn main() -> ExitCode {
    match run(&Cli::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => failure.report(),
    }
}

fn run(cli: &Cli) -> Result<()> {
    let levels = cli.command.common().settings.max_depth();
    let stack = BASE_STACK.saturating_add(levels.saturating_mul(STACK_PER_LEVEL));
    thread::scope(|scope| {
        let worker = (thread::Builder::new().stack_size(stack))
            .spawn_scoped(scope, || commands::run(&cli.command))
            .context("no memory for a stack as deep as --max-depth")?;
        (worker.join()).unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}
