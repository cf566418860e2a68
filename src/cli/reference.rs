//! The commands that describe shopilp to other tools: shells, editors and `man`.

use std::io;

use clap::{Command, CommandFactory};
use clap_mangen::Man;
use clap_mangen::roff::{Roff, roman};

use super::args::{Cli, EXIT_CODES, WITHOUT_A_COMMAND};
use super::exit::{Exit, Failure};
use super::output::Destination;

pub fn completions(shell: clap_complete::Shell) -> Result<Exit, Failure> {
    // The generator panics on a closed pipe, so it writes to memory.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "shopilp", &mut script);
    Destination::Stdout.write(|out| out.write_all(&script))?;
    Ok(Exit::Success)
}

pub fn schema() -> Result<Exit, Failure> {
    Destination::Stdout.write(|out| out.write_all(include_bytes!("shop.schema.json")))?;
    Ok(Exit::Success)
}

pub fn man() -> Result<Exit, Failure> {
    Destination::Stdout.write(|out| write_manual(out))?;
    Ok(Exit::Success)
}

/// One page for all commands. clap_mangen's own layout points to a page for each.
fn write_manual(out: &mut dyn io::Write) -> io::Result<()> {
    let mut cli = Cli::command().disable_help_subcommand(true);
    cli.build();
    let page = Man::new(cli.clone()).title("SHOPILP");
    page.render_title(out)?;
    page.render_name_section(out)?;
    page.render_synopsis_section(out)?;
    Roff::new().control("SH", ["DESCRIPTION"]).text([roman(WITHOUT_A_COMMAND)]).to_writer(out)?;
    page.render_options_section(out)?;
    cli.get_subcommands().try_for_each(|command| write_command(command, out))?;

    let mut exits = Roff::new();
    exits.control("SH", ["EXIT STATUS"]);
    for (code, meaning) in EXIT_CODES.lines().filter_map(|line| line.trim().split_once("  ")) {
        exits.control("TP", []).text([roman(code)]).text([roman(meaning)]);
    }
    exits.to_writer(out)
}

/// A section for one command, in which the parts of its own page are subsections.
fn write_command(command: &Command, out: &mut dyn io::Write) -> io::Result<()> {
    let (page, mut parts) = (Man::new(command.clone()), Vec::new());
    page.render_description_section(&mut parts)?;
    page.render_synopsis_section(&mut parts)?;
    page.render_options_section(&mut parts)?;
    let heading = format!(".SH \"SHOPILP {}\"", command.get_name().to_uppercase());
    let parts = String::from_utf8_lossy(&parts).replace(".SH ", ".SS ");
    out.write_all(parts.replace(".SS DESCRIPTION", &heading).as_bytes())
}
