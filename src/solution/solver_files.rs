//! The solution files of GLPK, CBC, HiGHS and SCIP, and the plain lists of Gurobi and MIPLIB.

use std::ops::Range;
use std::str::FromStr;

use crate::error::Fault;
use crate::text::quoted;

/// CBC prints 8 digits.
const CBC_EXACT_BELOW: f64 = 1e8;

type Located<T> = (T, Range<usize>);

pub(super) enum Key<'a> {
    Name(&'a str),
    /// From 1, in the order of the export.
    Number(usize),
}

pub(super) struct Entry<'a> {
    pub key: Key<'a>,
    pub value: f64,
    pub span: Range<usize>,
}

/// What a solver wrote. A variable left out is 0, unless the file gives their number.
pub(super) struct Listing<'a> {
    pub entries: Vec<Entry<'a>>,
    pub objective: Option<Located<f64>>,
    pub columns: Option<Located<usize>>,
    pub rows: Option<Located<usize>>,
    /// The number of entries, where a sparse file gives it.
    pub listed: Option<Located<usize>>,
    pub may_count_objective: bool,
    /// Whole values below this are printed in full.
    pub exact_below: f64,
}

/// A line that is not blank.
struct Line<'a> {
    text: &'a str,
    span: Range<usize>,
}

impl<'a> Line<'a> {
    fn words(&self) -> Vec<&'a str> {
        self.text.split_whitespace().collect()
    }

    fn fault(&self, message: String) -> Fault {
        Fault::new(message).at(self.span.clone())
    }

    fn number<T: FromStr>(&self, word: &str) -> Result<Located<T>, Fault> {
        let number = word.parse().map(|number| (number, self.span.clone()));
        number.map_err(|_| self.fault(format!("expected a number, found {}", quoted(word))))
    }

    fn entry(&self, key: Key<'a>, value: &str) -> Result<Entry<'a>, Fault> {
        self.number(value).map(|(value, span)| Entry { key, value, span })
    }

    fn named_entry(&self, words: &[&'a str]) -> Result<Entry<'a>, Fault> {
        match words {
            [name, value, ..] => self.entry(Key::Name(name), value),
            _ => Err(self.fault("expected a variable's name and its value".into())),
        }
    }

    fn no_solution(&self, solver: &str) -> Fault {
        self.fault(format!("{solver} reports no solution in this file"))
    }
}

pub(super) fn read(text: &str) -> Result<Listing<'_>, Fault> {
    let mut start = 0;
    let lines = text.split('\n').filter_map(|raw| {
        let (text, from) = (raw.trim(), start + raw.len() - raw.trim_start().len());
        start += raw.len() + 1;
        (!text.is_empty()).then_some(Line { text, span: from..from + text.len() })
    });
    let lines: Vec<Line> = lines.collect();
    let mut listing = Listing {
        entries: vec![],
        objective: None,
        columns: None,
        rows: None,
        listed: None,
        may_count_objective: false,
        exact_below: f64::MAX,
    };
    let first = lines.first().map_or("", |line| line.text);
    let starts = |prefixes: &[&str]| prefixes.iter().any(|prefix| first.starts_with(prefix));
    if starts(&["c ", "s "]) {
        glpk(&lines, &mut listing)?;
    } else if starts(&["Model status", "# Columns", "# Primal"]) {
        highs(&lines, &mut listing)?;
    } else if starts(&["solution status:", "objective value:", "no solution available"]) {
        scip(&lines, &mut listing)?;
    } else if first.contains("- objective value") {
        cbc(&lines, &mut listing)?;
    } else if is_plain(&lines) {
        plain(&lines, &mut listing)?;
    } else {
        let help = if starts(&["Problem:"]) {
            "this is a report for people: use `glpsol -w`, or HiGHS's style 0"
        } else if starts(&["Columns"]) {
            "this is HiGHS's report for people: use its style 0"
        } else {
            "expected a solution of GLPK (`-w`), CBC, HiGHS or SCIP, a name and a value on each line, or shopilp's JSON result"
        };
        let span = lines.first().map_or(0..0, |line| line.span.clone());
        return Err(Fault::syntax("unknown kind of solution file").at(span).help(help));
    }
    Ok(listing)
}

fn glpk<'a>(lines: &[Line<'a>], listing: &mut Listing<'a>) -> Result<(), Fault> {
    let mut activities = Vec::new();
    for line in lines {
        match line.words()[..] {
            ["s", "mip", rows, columns, "o" | "f", objective] => {
                listing.rows = Some(line.number(rows)?);
                listing.columns = Some(line.number(columns)?);
                listing.objective = Some(line.number(objective)?);
            }
            // `--nomip` gives the relaxation, whose values are judged like any others.
            ["s", "bas", _, columns, "f", _, _] => listing.columns = Some(line.number(columns)?),
            ["s", ..] => return Err(line.no_solution("GLPK")),
            ["j", number, value] | ["j", number, _, value, _] => {
                listing.entries.push(line.entry(Key::Number(line.number(number)?.0), value)?);
            }
            ["i", _, value] => activities.extend(value.parse::<f64>()),
            ["c" | "i" | "e", ..] => {}
            _ => return Err(line.fault("expected a line of a GLPK solution".into())),
        }
    }
    // HiGHS also writes this layout, with the objective as a first row for MPS and a last for LP.
    let is_objective = |row: &f64| {
        listing
            .objective
            .as_ref()
            .is_some_and(|objective| (row - objective.0).abs() <= 1e-6 * row.abs().max(1.0))
    };
    listing.may_count_objective =
        activities.first().into_iter().chain(activities.last()).any(is_objective);
    let has_status = listing.columns.is_some();
    if has_status { Ok(()) } else { Err(lines[0].no_solution("GLPK")) }
}

fn cbc<'a>(lines: &[Line<'a>], listing: &mut Listing<'a>) -> Result<(), Fault> {
    // CBC lists values even when they mean nothing.
    let status = &lines[0];
    let is_stopped = status.text.starts_with("Stopped") && !status.text.contains("no integer");
    if !status.text.starts_with("Optimal") && !is_stopped {
        return Err(status.no_solution("CBC"));
    }
    listing.objective = Some(status.number(status.words().last().unwrap_or(&""))?);
    listing.exact_below = CBC_EXACT_BELOW;
    for line in &lines[1..] {
        let words = line.words();
        let words = words.strip_prefix(&["**"]).unwrap_or(&words);
        // With `printingOptions all` the rows come first, and the numbering then starts again.
        if words.first() == Some(&"0") {
            listing.entries.clear();
        }
        listing.entries.push(line.named_entry(words.get(1..).unwrap_or_default())?);
    }
    Ok(())
}

fn highs<'a>(lines: &[Line<'a>], listing: &mut Listing<'a>) -> Result<(), Fault> {
    let mut is_in_columns = false;
    for line in lines {
        match line.words()[..] {
            ["Infeasible" | "None" | "Unbounded"] => return Err(line.no_solution("HiGHS")),
            ["#", "Columns", count, ref rest @ ..] => {
                // The sparse style negates the number of entries, and leaves zeros out.
                if count.starts_with('-') || rest == ["sparse"] {
                    listing.listed = Some(line.number(count.trim_start_matches('-'))?);
                } else {
                    listing.columns = Some(line.number(count)?);
                }
                is_in_columns = true;
            }
            ["#", "Rows", count] if is_in_columns => {
                listing.rows = Some(line.number(count)?);
                break;
            }
            ["#", ..] if is_in_columns => break,
            ref words if is_in_columns => listing.entries.push(line.named_entry(words)?),
            ["Objective", objective] => listing.objective = Some(line.number(objective)?),
            _ => {}
        }
    }
    if is_in_columns { Ok(()) } else { Err(lines[0].no_solution("HiGHS")) }
}

fn scip<'a>(lines: &[Line<'a>], listing: &mut Listing<'a>) -> Result<(), Fault> {
    for line in lines {
        match line.words()[..] {
            ["no", "solution", ..] | ["solution", "status:", "infeasible"] => {
                return Err(line.no_solution("SCIP"));
            }
            ["solution", "status:", ..] => {}
            ["objective", "value:", value] => listing.objective = Some(line.number(value)?),
            ref words => listing.entries.push(line.named_entry(words)?),
        }
    }
    // SCIP's infinity is 1e20.
    let is_finite = listing.objective.as_ref().is_some_and(|objective| objective.0.abs() < 1e20);
    if is_finite { Ok(()) } else { Err(lines[0].no_solution("SCIP")) }
}

/// Whether the first line that is no comment is a name and a number, or a word of MIPLIB's.
fn is_plain(lines: &[Line]) -> bool {
    match lines.iter().find(|line| !line.text.starts_with('#')).map(Line::words).as_deref() {
        Some(["=infeas="]) => true,
        Some([_, value]) => value.parse::<f64>().is_ok(),
        Some(_) => false,
        None => lines.iter().any(|line| line.text.starts_with("# Objective value")),
    }
}

fn plain<'a>(lines: &[Line<'a>], listing: &mut Listing<'a>) -> Result<(), Fault> {
    for line in lines {
        match line.words()[..] {
            ["=infeas="] => return Err(line.no_solution("the solver")),
            ["#", "Objective", "value", "=", value] | ["=obj=", value] => {
                listing.objective = Some(line.number(value)?);
            }
            _ if line.text.starts_with('#') => {}
            ref words => listing.entries.push(line.named_entry(words)?),
        }
    }
    Ok(())
}
