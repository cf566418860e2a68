//! The command line: arguments, files, the terminal and exit codes.

pub mod args;
pub mod batch;
pub mod commands;
mod exit;
mod formats;
mod inputs;
mod interruptible;
mod output;
pub mod reference;
mod replace;
mod signals;
pub mod solve;
pub mod terminal;
