//! The `shopilp` command.

mod cli;

use std::process::ExitCode;

use cli::args::Command;
use cli::{commands, reference, terminal};

fn main() -> ExitCode {
    shopilp::hide_recovered_panics();
    let ended = match Command::as_typed() {
        Command::Solve(args) => cli::solve::run(&args),
        Command::Explain(args) => commands::explain(&args),
        Command::Export(args) => commands::export(&args),
        Command::Check(args) => commands::check(&args),
        Command::Batch(args) => cli::batch::run(&args),
        Command::Completions { shell } => reference::completions(shell),
        Command::Schema => reference::schema(),
        Command::Man => reference::man(),
    };
    let exit = ended.unwrap_or_else(|failure| {
        terminal::say(&failure.message);
        failure.exit
    });
    ExitCode::from(exit as u8)
}
