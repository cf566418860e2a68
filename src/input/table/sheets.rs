//! Which sheets of a workbook hold which table, and the account of the sheets that are not read.

use std::hash::{DefaultHasher, Hash, Hasher};

use super::finder::Finder;
use super::layout::{Shape, lacks_a_quantity, refuse_a_possible_quantity};
use super::looks::names_a_product;
use super::role::{Column, Kind};
use super::rows::{Csv, ROWS_SAMPLED, Row};
use super::settings::{Place, Settings, to_ignore};
use crate::advice::{Advice, advice, flag_or_call};
use crate::error::{Diagnostic, Fault, Severity};
use crate::input::sheet::Sheet;
use crate::input::source::Source;
use crate::shop::names::folded;
use crate::text::{as_a_shell_word, listed, quoted};

const MOST_SHEETS_LISTED: usize = 20;

/// How well a sheet suits a kind of table.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Fit {
    NoTable,
    /// It has a table, whose header lacks a role.
    OtherTable,
    /// It has rows with numbers, and no header.
    Numbers,
    /// It has wants without quantities, or sellers without listings.
    Bare,
    Guessed,
    Sure,
}

fn fit<'a>(sheet: &'a Sheet, finder: &Finder<'a>) -> Fit {
    let (csv, finder) = (Csv::of_a_sheet(sheet), finder.on(sheet));
    let rows: Vec<Row> = finder.first_rows(csv).collect();
    let wide: Vec<&Row> =
        rows.iter().take(ROWS_SAMPLED).filter(|row| row.cells.len() > 1).collect();
    let has_numbers = wide.len() > 1 && wide.iter().any(|row| row.has_a_number());
    let needs_no_header = finder.kind.third_role().is_none();
    match finder.header(csv) {
        Some(found) => {
            let header = finder.as_a_header(&found.row).with_positions();
            let is_given = |role| header.has(role) || header.place(role).is_some();
            let has_its_roles = match Shape::of(&header) {
                Shape::Long => {
                    header.has(finder.kind.number())
                        && finder.kind.third_role().is_none_or(is_given)
                }
                Shape::Terms => return Fit::Bare,
                Shape::Breaks => is_given(Column::Seller),
                grid @ Shape::Grid(_) => !grid.is_joined(),
            };
            let below = Vec::from_iter(
                rows.iter().filter(|row| row.span.start > found.row.span.start).cloned(),
            );
            if lacks_a_quantity(&header) && refuse_a_possible_quantity(&header, &below).is_ok() {
                return Fit::Bare;
            }
            match (has_its_roles, found.roles.sure) {
                (true, 2) => Fit::Sure,
                (true, _) => Fit::Guessed,
                (false, _) if has_numbers => Fit::OtherTable,
                (false, _) => Fit::NoTable,
            }
        }
        None if needs_no_header
            && rows.iter().any(|row| row.has_a_number() && names_a_product(row, finder.knows)) =>
        {
            Fit::Sure
        }
        None if has_numbers => Fit::Numbers,
        None if finder.lone_heading(sheet).is_some() => Fit::Bare,
        None => Fit::NoTable,
    }
}

/// The same for two sources with the same sheets, whatever they are called.
pub(super) fn fingerprint(source: &Source) -> Option<u64> {
    let mut hasher = DefaultHasher::new();
    for sheet in source.sheets() {
        (sheet.name.as_ref()?, &sheet.text).hash(&mut hasher);
    }
    Some(hasher.finish())
}

#[derive(Debug, Clone)]
struct SheetAccount {
    name: String,
    read_as: Option<Kind>,
    /// Whether it holds a table that no note has named yet.
    is_to_be_noted: bool,
    /// Whether a basket or orders that are still to come may be on it.
    may_be_wanted: bool,
}

#[derive(Debug, Clone)]
struct Workbook {
    name: String,
    fingerprint: u64,
    sheets: Vec<SheetAccount>,
}

/// The account of each workbook so far.
#[derive(Debug, Clone, Default)]
pub(super) struct Workbooks(Vec<Workbook>);

impl Workbooks {
    /// The sheets that hold the finder's kind of table. The source is read as the `later` kinds too.
    pub fn choose(
        &mut self,
        source: &Source,
        finder: &Finder,
        later: &[Kind],
    ) -> Result<Vec<usize>, Diagnostic> {
        let Some(fingerprint) = fingerprint(source) else { return Ok(vec![0]) };
        let fits_of = |kind| {
            Vec::from_iter(
                source.sheets().iter().map(|sheet| fit(sheet, &Finder { kind, ..*finder })),
            )
        };
        let fits = fits_of(finder.kind);
        let at =
            self.0.iter().position(|known| known.fingerprint == fingerprint).unwrap_or_else(|| {
                let sheets = source.sheets().iter().zip(&fits).zip(fits_of(Kind::Basket));
                let account = |((sheet, &fit), as_a_basket): ((&Sheet, &Fit), Fit)| SheetAccount {
                    name: sheet.name.clone().unwrap_or_default(),
                    read_as: None,
                    is_to_be_noted: fit.max(as_a_basket) > Fit::NoTable,
                    may_be_wanted: as_a_basket >= Fit::Numbers,
                };
                self.0.push(Workbook {
                    name: source.name().into(),
                    fingerprint,
                    sheets: sheets.map(account).collect(),
                });
                self.0.len() - 1
            });
        let workbook = &mut self.0[at];
        let rivals = later.iter().map(|&kind| Rival { kind, fits: fits_of(kind) }).collect();
        let choice = Chooser { workbook, sheets: source.sheets(), finder, fits, rivals };
        let mut chosen = choice.make().map_err(|fault| source.locate(fault))?;
        let joined = choice.joined().filter(|sheet| !chosen.contains(sheet));
        chosen.extend(Vec::from_iter(joined));
        for &sheet in &chosen {
            workbook.sheets[sheet].read_as.get_or_insert(finder.kind);
        }
        Ok(chosen)
    }

    /// A note for each workbook on its tables that were not read. Until it `is_final`, that leaves
    /// out those that may still be.
    pub fn take_notes(&mut self, is_final: bool, settings: &Settings) -> Vec<Diagnostic> {
        let note = |workbook: &mut Workbook| {
            let unread = workbook
                .sheets
                .iter_mut()
                .filter(|sheet| sheet.read_as.is_none() && (is_final || !sheet.may_be_wanted));
            let unread = unread.filter_map(|sheet| {
                std::mem::take(&mut sheet.is_to_be_noted).then_some(&*sheet.name)
            });
            let names: Vec<&str> = unread.filter(|name| !settings.ignores(name)).collect();
            let (first, all) = (*names.first()?, listed(names.iter().copied(), MOST_SHEETS_LISTED));
            let cause = match names.len() {
                1 => format!("the sheet {all} holds a table, and is not read"),
                _ => format!("the sheets {all} hold tables, and are not read"),
            };
            let to_read = flag_or_call("--sheet NAME", "Reader::sheet");
            let to_ignore = to_ignore(first);
            let help = advice!(
                "name each sheet to read with `{to_read}`, or silence one as with `{to_ignore}`",
                to_read,
                to_ignore
            );
            Some(
                Fault::new(cause)
                    .help(help)
                    .locate(&workbook.name, "")
                    .into_remark(Severity::Note, 0),
            )
        };
        self.0.iter_mut().filter_map(note).collect()
    }

    /// Fails unless each sheet that was named has been read.
    pub fn check_named(&self, settings: &Settings) -> Result<(), Fault> {
        let all = || self.0.iter().flat_map(|workbook| &workbook.sheets);
        for given in &settings.sheets {
            let namesakes = || all().filter(|sheet| folded(&sheet.name) == folded(&given.name));
            let name = quoted(&given.name);
            if namesakes().next().is_none() {
                let mut fault = Fault::unknown(format!("no workbook has the sheet {name}"));
                let names = listed(all().map(|sheet| &*sheet.name), MOST_SHEETS_LISTED);
                fault.help = all().next().map(|_| format!("the sheets are {names}").into());
                return Err(fault);
            }
            if namesakes().all(|sheet| sheet.read_as.is_none()) {
                let fault = Fault::new(format!(
                    "the sheet {name} is named, but has none of the tables that are needed"
                ));
                return Err(fault.help(to_say_which(&given.name)));
            }
        }
        Ok(())
    }
}

fn to_say_which(sheet: &str) -> Advice {
    let example = format!("{}:{sheet}", Kind::Prices.key());
    let setting = flag_or_call(
        format!("--sheet {}", as_a_shell_word(&example)),
        format!("Reader::sheet({example:?})"),
    );
    advice!(
        "say what a sheet holds with `basket:`, `prices:` or `listings:` before its name, as in `{setting}`",
        setting
    )
}

/// A kind of table that is read from the same workbook later, and how each sheet suits it.
struct Rival {
    kind: Kind,
    fits: Vec<Fit>,
}

struct Chooser<'a> {
    workbook: &'a Workbook,
    sheets: &'a [Sheet],
    finder: &'a Finder<'a>,
    fits: Vec<Fit>,
    rivals: Vec<Rival>,
}

impl Chooser<'_> {
    /// At least one sheet. If none suits, reading it says why.
    fn make(&self) -> Result<Vec<usize>, Fault> {
        let own = self.named(Some(self.finder.kind.key()));
        if !own.is_empty() {
            return Ok(own);
        }
        let named = self.named(None);
        let chosen = self.among(&named, true)?;
        if !chosen.is_empty() {
            return Ok(chosen);
        }
        let has_a_use = |&sheet: &usize| {
            self.is_taken(sheet)
                || self.rivals.iter().any(|rival| rival.fits[sheet] >= Fit::Numbers)
        };
        if let Some(&unsuited) = named.iter().find(|sheet| !has_a_use(sheet)) {
            return Ok(vec![unsuited]);
        }
        let is_for_another = |sheet| {
            [Kind::Basket, Kind::Prices, Kind::Listings]
                .iter()
                .any(|kind| self.named(Some(kind.key())).contains(&sheet))
        };
        let open: Vec<usize> = (0..self.sheets.len())
            .filter(|&sheet| !self.sheets[sheet].is_hidden && !is_for_another(sheet))
            .collect();
        let suited = self.among(&open, false)?;
        let is_a_seller = |&sheet: &usize| {
            let site = self.finder.on(&self.sheets[sheet]).site;
            self.finder.settings.place(site, Column::Seller) == Some(Place::Sheet)
                && self.fits[sheet] >= Fit::Bare
        };
        if self.finder.kind == Kind::Listings && suited.iter().any(is_a_seller) {
            return Ok(suited.into_iter().filter(is_a_seller).collect());
        }
        let best = if suited.is_empty() { open } else { suited };
        // A guess on an earlier sheet is as good as a sure table on a later one.
        let best = best.into_iter().rev().max_by_key(|&sheet| self.fits[sheet].min(Fit::Guessed));
        Ok(vec![best.unwrap_or(0)])
    }

    /// The sheets that `@cells` names.
    fn joined(&self) -> impl Iterator<Item = usize> {
        let Finder { settings, kind, .. } = *self.finder;
        (0..self.sheets.len()).filter(move |&sheet| {
            let site = self.finder.on(&self.sheets[sheet]).site;
            let mut given =
                settings.columns.iter().filter(|given| given.place == Some(Place::Cells));
            kind == Kind::Listings
                && given.any(|given| given.applies_to(site) && !given.applies_to(self.finder.site))
        })
    }

    /// The sheets that were named for this kind or, with `None`, for no kind.
    fn named(&self, kind: Option<&str>) -> Vec<usize> {
        let given = self.finder.settings.sheets.iter().filter(|given| given.kind == kind);
        let position = |name: &str| {
            self.workbook.sheets.iter().position(|sheet| folded(&sheet.name) == folded(name))
        };
        let mut sheets = Vec::new();
        for sheet in given.filter_map(|given| position(&given.name)) {
            sheets.extend((!sheets.contains(&sheet)).then_some(sheet));
        }
        sheets
    }

    fn is_taken(&self, sheet: usize) -> bool {
        self.workbook.sheets[sheet].read_as.is_some_and(|kind| kind.key() != self.finder.kind.key())
    }

    /// Those of the pool that suit this kind, less those that another kind has or needs.
    fn among(&self, pool: &[usize], is_named: bool) -> Result<Vec<usize>, Fault> {
        let mut suited: Vec<usize> =
            pool.iter().copied().filter(|&sheet| self.fits[sheet] >= Fit::Numbers).collect();
        if suited
            .iter()
            .any(|&sheet| !self.is_taken(sheet) && (is_named || self.fits[sheet] > Fit::Numbers))
        {
            suited.retain(|&sheet| !self.is_taken(sheet));
        }
        for rival in &self.rivals {
            suited.retain(|&sheet| self.fits[sheet] >= rival.fits[sheet]);
            let (tied, mut only_ours): (Vec<usize>, Vec<usize>) =
                suited.iter().partition(|&&sheet| self.fits[sheet] == rival.fits[sheet]);
            let Some(&first_tied) = tied.first() else { continue };
            only_ours.retain(|&sheet| is_named || self.fits[sheet] > Fit::Numbers);
            let needs_a_tied_one = !self.has_its_own(rival, pool);
            let is_ambiguous = if only_ours.is_empty() {
                // Both need one of these, and nothing says which.
                needs_a_tied_one && tied.len() > 1
            } else {
                suited = only_ours;
                // The user named a sheet that neither needs, so it may be meant for either.
                is_named && !needs_a_tied_one
            };
            if is_ambiguous {
                let name = &self.workbook.sheets[first_tied].name;
                let (sheet, own, other) = (quoted(name), self.finder.kind.key(), rival.kind.key());
                let cause =
                    format!("ambiguous: the sheet {sheet} could hold the {own} or the {other}");
                return Err(Fault::ambiguous(cause).help(to_say_which(name)));
            }
        }
        Ok(suited)
    }

    /// Whether a sheet was named for the rival, or one of the pool suits it better than us.
    fn has_its_own(&self, rival: &Rival, pool: &[usize]) -> bool {
        let is_theirs = |&sheet: &usize| rival.fits[sheet] > self.fits[sheet].max(Fit::OtherTable);
        !self.named(Some(rival.kind.key())).is_empty() || pool.iter().any(is_theirs)
    }
}
