//! The arguments, as clap reads them.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::{Args, CommandFactory, Parser, Subcommand, ValueEnum};
use shopilp::{BatchFormat, Column, DecimalMark, Format, Options, OracleMode};

pub const WITHOUT_A_COMMAND: &str = "\
With no command, shopilp is `shopilp solve`. With no input either, it is the contest program: it
reads INPUT.TXT and OFFER.TXT in this folder and writes OUTPUT.TXT, or else reads piped input.";

pub const EXIT_CODES: &str = "  \
  0  proven lowest price (check: a valid plan; export: written)
  1  bad input, or a file that can't be read or written (check: a certificate that fails)
  2  bad command line
  3  no plan meets the rules, or the sellers can't supply the basket (check: the plan breaks the model)
  4  stopped by the time limit or Ctrl-C: the best plan so far, unproven or uncertified
  5  the cross-check disagreed or could not run, or the solver failed";

/// The lowest price for a basket under bundle offers, with a proof
#[derive(Parser)]
#[command(name = "shopilp", version)]
#[command(after_help = format!("{WITHOUT_A_COMMAND}\n\nExit codes:\n{EXIT_CODES}"))]
pub struct Cli {
    #[command(subcommand)]
    command: Command,
}

impl Command {
    /// The command that was typed, or else `solve` with those arguments.
    pub fn as_typed() -> Self {
        let mut words: Vec<OsString> = std::env::args_os().collect();
        if !words.get(1..).is_some_and(names_a_command) {
            words.insert(words.len().min(1), "solve".into());
        }
        Cli::parse_from(words).command
    }
}

/// Whether the words ask for help, or have a command's name. A bare word that is no file's counts
/// too, and so does a name out of place, so that clap says what is wrong.
fn names_a_command(words: &[OsString]) -> bool {
    let Some(first) = words.first().map(|word| word.to_string_lossy()) else { return false };
    let cli = Cli::command();
    let is_a_name = |word: &OsString| cli.find_subcommand(word).is_some();
    let is_no_file = |word: &OsString| !Path::new(word).exists();
    ["help", "-h", "--help", "-V", "--version"].contains(&&*first)
        || is_a_name(&words[0])
        || (first.chars().all(char::is_alphabetic) && is_no_file(&words[0]))
        || words.iter().any(|word| is_a_name(word) && is_no_file(word))
}

#[derive(Subcommand)]
#[command(defer = true)]
pub enum Command {
    /// Find the lowest price
    Solve(SolveArgs),
    /// Show why the price is what it is, and what would change it
    Explain(ExplainArgs),
    /// Write the integer program as LP, MPS or LaTeX
    Export(ExportArgs),
    /// Verify a certificate, or a solution from GLPK, CBC, HiGHS, SCIP, Gurobi or `solve`
    Check(CheckArgs),
    /// Price many baskets against one shop
    Batch(BatchArgs),
    /// Print a completion script for a shell
    Completions {
        /// The shell to complete in
        shell: clap_complete::Shell,
    },
    /// Print the JSON Schema of a shop file, for editors
    Schema,
    /// Print the manual page, in roff
    Man,
}

#[derive(Args)]
pub struct SolveArgs {
    #[command(flatten)]
    pub input: InputArgs,
    #[command(flatten)]
    pub result: ResultArgs,
    /// Also write a proof in the VIPR format to FILE, for `check` or another checker
    #[arg(long, value_name = "FILE")]
    pub certificate: Option<PathBuf>,
    /// Solve every case in a contest file, and print one result a line
    #[arg(long, conflicts_with = "certificate")]
    pub all_cases: bool,
    /// Print the N best plans in order, one result a line
    #[arg(long, value_name = "N", conflicts_with_all = ["certificate", "all_cases", "solver"])]
    #[arg(value_parser = clap::value_parser!(u16).range(1..=1000))]
    pub plans: Option<u16>,
    /// Count two plans as different only if this term differs, as in `bought[*]`; may be repeated
    #[arg(long, value_name = "TERM", requires = "plans")]
    pub differ_in: Vec<String>,
    /// What solves the model
    #[arg(long, default_value = "exact")]
    pub solver: Solver,
    #[command(flatten)]
    pub search: SearchArgs,
}

#[derive(Args)]
pub struct ExplainArgs {
    #[command(flatten)]
    pub input: InputArgs,
    /// What to print [default: by the extension of -o, else text]
    #[arg(long)]
    pub format: Option<ExplanationFormat>,
    /// Write to FILE instead of standard output
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    #[command(flatten)]
    pub search: SearchArgs,
}

#[derive(Args)]
pub struct SearchArgs {
    #[command(flatten)]
    pub effort: EffortArgs,
    /// The most threads to use; 0 for one a core
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub threads: usize,
    /// For benchmarks: switch a technique of the solver off
    #[arg(long, hide = true, value_name = "TECHNIQUE")]
    #[arg(value_parser = clap::builder::PossibleValuesParser::new(Options::techniques()))]
    pub without: Vec<String>,
    /// Show what each phase did and took, on standard error
    #[arg(short, long)]
    pub verbose: bool,
}

#[derive(Args)]
pub struct ExportArgs {
    #[command(flatten)]
    pub input: InputArgs,
    /// The file format [default: by the extension of -o, else lp]
    #[arg(long)]
    pub format: Option<ModelFormat>,
    /// Write the stronger formulation that a solve uses; it has the same lowest price
    #[arg(long)]
    pub tight: bool,
    /// Write to FILE instead of standard output
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
}

#[derive(Args)]
pub struct CheckArgs {
    #[command(flatten)]
    pub input: InputArgs,
    /// The solution file; its kind is detected
    #[arg(long, value_name = "FILE", required_unless_present = "certificate")]
    pub solution: Option<PathBuf>,
    /// A proof in the VIPR format, as `solve --certificate` writes
    #[arg(long, value_name = "FILE", conflicts_with = "solution")]
    pub certificate: Option<PathBuf>,
    /// The solution is one of `export --tight`
    #[arg(long, conflicts_with = "certificate")]
    pub tight: bool,
    /// The solution is of an export with more rows or variables; the added variables are named
    #[arg(long, conflicts_with = "certificate")]
    pub extended: bool,
    #[command(flatten)]
    pub result: ResultArgs,
    #[command(flatten)]
    pub effort: EffortArgs,
}

#[derive(Args)]
#[command(allow_missing_positional = true)]
pub struct BatchArgs {
    /// A shop file in TOML or JSON; with --listings it may be left out
    #[arg(required_unless_present = "listings")]
    pub shop: Option<PathBuf>,
    /// A CSV or a workbook with an order, a product and a quantity on each row, or JSON Lines, each
    /// {"id": ..., "basket": {"cola": 3}}; - for standard input
    pub baskets: PathBuf,
    #[command(flatten)]
    pub reading: ReadingArgs,
    /// What to write for each basket
    #[arg(long, default_value = "json")]
    pub format: RowFormat,
    /// Write to FILE instead of standard output
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    #[command(flatten)]
    pub effort: EffortArgs,
    /// The most baskets to price at once; 0 for one a core
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub threads: usize,
    /// Show what was read of each table, and the totals, on standard error
    #[arg(short, long)]
    pub verbose: bool,
}

#[derive(Args)]
pub struct InputArgs {
    /// One file or - (a whole instance; with --listings, a basket), two files (an IOI basket and
    /// offers, or a shop and a basket as a table, a list or JSON), or a folder with INPUT.TXT and OFFER.TXT
    /// [default: this folder, or else piped input]
    #[arg(value_name = "INPUT", num_args = 0..=2)]
    pub paths: Vec<PathBuf>,
    #[command(flatten)]
    pub reading: ReadingArgs,
}

#[derive(Args)]
pub struct ReadingArgs {
    /// The input format [default: detected]
    #[arg(long, value_name = "FORMAT")]
    pub from: Option<InputFormat>,
    /// Add the products and prices of a price list, in CSV or a workbook, to the shop; repeatable
    #[arg(long, value_name = "FILE")]
    pub prices: Vec<PathBuf>,
    /// Add the sellers of a table with a seller, a product and a price on each row, or in a layout
    /// that --column names; repeatable
    #[arg(long, value_name = "FILE")]
    pub listings: Vec<PathBuf>,
    /// Name a table's column: ROLE is product, quantity, price, basket or group, and in listings
    /// a key of a seller, a step or a listing, such as stock. HEADING may be a position such as #3.
    /// Name a layout with seller=@heading, seller=@file, seller=@sheet, min=@heading or SHEET:stock=@cells; repeatable
    #[arg(long, value_name = "[FILE:]ROLE=HEADING", value_parser = column)]
    pub column: Vec<NamedColumn>,
    /// Buy only listings that agree with a want in this column, such as a colour; repeatable
    #[arg(long = "match", value_name = "HEADING")]
    pub matched: Vec<String>,
    /// The digits that an amount has after the point [default: as the shop file says, else 2]
    #[arg(long, value_name = "N")]
    pub decimals: Option<u32>,
    /// Say how a number such as 1.250 is read in tables: . or ,
    #[arg(long, value_name = "MARK", value_parser = decimal_mark)]
    pub decimal_mark: Option<DecimalMark>,
    /// Read this sheet of a workbook, and not just the first with a table. TABLE is basket, prices
    /// or listings; repeatable
    #[arg(long, value_name = "[TABLE:]NAME")]
    pub sheet: Vec<String>,
    /// Silence the note that this column or sheet is not read; '*' for all; repeatable
    #[arg(long, value_name = "HEADING", allow_hyphen_values = true)]
    pub ignore: Vec<String>,
    /// Enforce the contest's own limits, and make warnings errors
    #[arg(long)]
    pub strict: bool,
    /// Add a rule or a goal, such as "if used[2] then used[1]" or "minimize offer[*]"; repeatable
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    pub rule: Vec<String>,
    /// Add the rules in FILE; repeatable
    #[arg(long, value_name = "FILE")]
    pub rules: Vec<PathBuf>,
    /// Let a plan add up to COUNT of a product, to reach free shipping, a price break or a
    /// discount; '*' for every product in the basket; repeatable
    #[arg(long, value_name = "PRODUCT=COUNT", value_parser = filler)]
    pub filler: Vec<(String, u64)>,
    /// Let a plan use an offer that comes with unwanted items. It never buys an item only to reach
    /// a discount or free shipping: for that, give --filler
    #[arg(long)]
    pub allow_extra: bool,
    /// Buy as many of the wanted items as can be had, and list the rest
    #[arg(long)]
    pub partial: bool,
}

#[derive(Args)]
pub struct ResultArgs {
    /// What to print; `csv` is the order sheet, with the rows to buy
    #[arg(long, default_value = "price")]
    pub format: ResultFormat,
    /// Write to FILE instead of standard output
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
}

#[derive(Args)]
pub struct EffortArgs {
    /// Stop after this long (for each basket of a batch, and each of --all-cases); 0 for no limit
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = seconds)]
    pub time_limit: Duration,
    /// When to cross-check by dynamic programming
    #[arg(long, default_value = "auto")]
    pub oracle: Oracle,
}

impl EffortArgs {
    /// The options, once this much of the time limit is spent.
    pub fn options(&self, spent: Duration) -> Options {
        let limit = (!self.time_limit.is_zero()).then(|| self.time_limit.saturating_sub(spent));
        Options::new().time_limit(limit).oracle(self.oracle.into())
    }
}

#[derive(Clone)]
pub struct NamedColumn {
    pub file: Option<String>,
    pub role: Column,
    pub heading: String,
}

fn column(text: &str) -> Result<NamedColumn, String> {
    // A file's name and a heading may both hold `=` or `:`.
    let splits = text.match_indices('=').map(|(at, _)| (&text[..at], &text[at + 1..]));
    let mut splits = splits.filter(|(_, heading)| !heading.trim().is_empty()).peekable();
    splits.peek().ok_or("expected ROLE=HEADING, such as quantity=Units")?;
    let named = splits.find_map(|(start, heading)| {
        let (file, name) = start
            .rsplit_once(':')
            .map_or((None, start), |halves| (Some(halves.0.into()), halves.1));
        let name = name.trim().replace('-', "_");
        let role =
            *Column::ALL.iter().find(|column| column.to_string().eq_ignore_ascii_case(&name))?;
        Some(NamedColumn { file, role, heading: heading.into() })
    });
    let roles = || Vec::from_iter(Column::ALL.iter().map(Column::to_string)).join(", ");
    named.ok_or_else(|| format!("the roles are {}", roles()))
}

fn filler(text: &str) -> Result<(String, u64), &'static str> {
    let parts = text.rsplit_once('=');
    let filler = parts.and_then(|(name, count)| Some((name.into(), count.trim().parse().ok()?)));
    filler.ok_or("expected PRODUCT=COUNT, such as washer=5")
}

fn decimal_mark(text: &str) -> Result<DecimalMark, &'static str> {
    match text {
        "." => Ok(DecimalMark::Point),
        "," => Ok(DecimalMark::Comma),
        _ => Err("expected . or ,"),
    }
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    match text.parse::<f64>() {
        Ok(0.0) => Ok(Duration::ZERO),
        Ok(seconds) if seconds > 0.0 && seconds.is_finite() => {
            let limit = Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX);
            Ok(limit.max(Duration::from_nanos(1)))
        }
        _ => Err("expected a number of seconds, 0 or more"),
    }
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum ResultFormat {
    Price,
    Receipt,
    Json,
    Csv,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum RowFormat {
    #[value(alias = "jsonl", alias = "ndjson")]
    Json,
    Csv,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum ModelFormat {
    Lp,
    Mps,
    #[value(alias = "tex")]
    Latex,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum ExplanationFormat {
    Text,
    Json,
    #[value(alias = "htm")]
    Html,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum InputFormat {
    Ioi,
    Usaco,
    Poj,
    Leetcode,
    Toml,
    Json,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Solver {
    /// A branch and cut that proves the price in integers
    Exact,
    /// microlp alone, on the model as exported; the price is proven only if the oracle agrees
    Microlp,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Oracle {
    Auto,
    Require,
    Off,
}

impl From<InputFormat> for Format {
    fn from(format: InputFormat) -> Self {
        match format {
            InputFormat::Ioi => Self::Ioi,
            InputFormat::Usaco => Self::Usaco,
            InputFormat::Poj => Self::Poj,
            InputFormat::Leetcode => Self::Leetcode,
            InputFormat::Toml => Self::Toml,
            InputFormat::Json => Self::Json,
        }
    }
}

impl From<RowFormat> for BatchFormat {
    fn from(format: RowFormat) -> Self {
        match format {
            RowFormat::Json => Self::Json,
            RowFormat::Csv => Self::Csv,
        }
    }
}

impl From<Oracle> for OracleMode {
    fn from(oracle: Oracle) -> Self {
        match oracle {
            Oracle::Auto => Self::Auto,
            Oracle::Require => Self::Require,
            Oracle::Off => Self::Off,
        }
    }
}
