//! The command line: arguments, files, the terminal and exit codes.

pub mod args;
pub mod commands;
mod exit;
mod inputs;
mod interrupt;
mod output;
pub mod terminal;
