//! Finding and opening the files that the arguments name.

use std::collections::HashSet;
use std::fs::{self, File};
use std::io::{self, BufRead, IsTerminal, Read};
use std::path::{Path, PathBuf};

use shopilp::{Diagnostic, Instance, Options, Reader, Shop, Source};

use super::args::{InputArgs, NamedColumn, ReadingArgs};
use super::exit::{Exit, Failure, shown};
use super::terminal;

/// The library has the same limit, but has to read that far to find out.
const LARGEST_STREAM: u64 = 1 << 30;

/// Opens inputs and remembers them, so that no output replaces one.
#[derive(Default)]
pub struct Inputs {
    paths: Vec<PathBuf>,
    has_taken_stdin: bool,
    pub notices: Notices,
}

/// Prints a reader's warnings, notes and table summaries, each once.
#[derive(Default, Clone, Copy)]
pub struct Notices {
    is_verbose: bool,
    warnings_said: usize,
    notes_said: usize,
    summaries_said: usize,
}

impl Notices {
    pub fn say_new(&mut self, reader: &Reader) {
        let (warnings, summaries) = (reader.warnings(), reader.table_summaries());
        say_all(&warnings[self.warnings_said..]);
        say_all(&reader.notes()[self.notes_said..]);
        self.notes_said = reader.notes().len();
        if self.is_verbose || terminal::is_watched() {
            summaries[self.summaries_said..].iter().for_each(|summary| terminal::say(summary));
        }
        (self.warnings_said, self.summaries_said) = (warnings.len(), summaries.len());
    }
}

fn say_all<'a>(remarks: impl IntoIterator<Item = &'a Diagnostic>) {
    remarks.into_iter().for_each(|remark| terminal::say(&remark.clone().naming_flags().render()));
}

/// An instance's files, read but not yet parsed.
pub struct Loaded {
    first: Source,
    second: Option<Source>,
    rules: Vec<Source>,
    reader: Reader,
    notices: Notices,
    /// Whether it is the pair in this folder, which no argument named.
    pub is_contest_run: bool,
}

impl Inputs {
    pub fn new(is_verbose: bool) -> Self {
        Self { notices: Notices { is_verbose, ..Notices::default() }, ..Self::default() }
    }

    pub fn paths(&self) -> &[PathBuf] {
        &self.paths
    }

    /// Notes `path` as an input. True if it stands for standard input.
    pub fn claim(&mut self, path: &Path) -> Result<bool, Failure> {
        let is_stdin = path == Path::new("-");
        if is_stdin && std::mem::replace(&mut self.has_taken_stdin, true) {
            return Err(Failure::new(Exit::BadCommandLine, "only one input can be `-`"));
        }
        // Standard input may be redirected from the very file that is to be written.
        self.paths.push(if is_stdin { "/dev/stdin".into() } else { path.into() });
        Ok(is_stdin)
    }

    pub fn open(&mut self, path: &Path) -> Result<Source, Failure> {
        let is_stdin = self.claim(path)?;
        Ok(if is_stdin { Source::read("<stdin>", io::stdin().lock()) } else { Source::open(path) }?)
    }

    /// Opens a file that is too large to read whole, and gives its name for messages.
    pub fn stream(&mut self, path: &Path) -> Result<(String, Box<dyn Read>), Failure> {
        if self.claim(path)? {
            return Ok(("<stdin>".into(), Box::new(io::stdin())));
        }
        let file = File::open(path).map_err(|error| Failure::file("read", path, error))?;
        if file.metadata().is_ok_and(|metadata| metadata.len() > LARGEST_STREAM) {
            return Err(Failure::file("read", path, "it is beyond the limit of 1 GiB"));
        }
        Ok((path.display().to_string(), Box::new(file)))
    }

    pub fn load(&mut self, args: &InputArgs) -> Result<Loaded, Failure> {
        let piped = if args.paths.is_empty() { self.piped_instance()? } else { None };
        let is_contest_run = args.paths.is_empty() && piped.is_none();
        let (first, second) = match piped {
            Some(source) => (source, None),
            None => {
                let paths = paths(&args.paths)?;
                (self.open(&paths[0])?, paths.get(1).map(|path| self.open(path)).transpose()?)
            }
        };
        let rules = self.rules(&args.reading)?;
        let reader = self.reader(&args.reading, &rules)?;
        Ok(Loaded { first, second, rules, reader, notices: self.notices, is_contest_run })
    }

    /// What is piped in, as on an online judge, unless this folder has the contest's basket.
    fn piped_instance(&mut self) -> Result<Option<Source>, Failure> {
        if io::stdin().is_terminal() || find(Path::new(""), "INPUT.TXT")?.is_some() {
            return Ok(None);
        }
        let mut stdin = io::stdin().lock();
        let is_empty = stdin.fill_buf().map_or(true, <[u8]>::is_empty);
        drop(stdin);
        (!is_empty).then(|| self.open(Path::new("-"))).transpose()
    }

    /// Says so if the contest's pair is read in place of a file on standard input.
    pub fn note_unread_stdin(&self, loaded: &Loaded) {
        let has_data = || {
            let metadata = same_file::Handle::stdin().and_then(|stdin| stdin.as_file().metadata());
            metadata.is_ok_and(|file| file.is_file() && file.len() > 0)
        };
        if loaded.is_contest_run && !self.has_taken_stdin && has_data() {
            terminal::say(
                "note: standard input is not read, since this folder has INPUT.TXT; give `-` to read it",
            );
        }
    }

    /// The shop with its rules, and the reader to go on with.
    pub fn shop(
        &mut self,
        path: Option<&Path>,
        args: &ReadingArgs,
    ) -> Result<(Shop, Reader), Failure> {
        let source = path.map(|path| self.open(path)).transpose()?;
        let rules = self.rules(args)?;
        let mut reader = self.reader(args, &rules)?;
        let shop = reader.shop(&source.unwrap_or_else(|| Source::new("<no shop file>", "")));
        self.notices.say_new(&reader);
        let mut shop = shop?;
        shop.add_rule_sources(&rules)?;
        say_all(shop.rule_notes());
        add_fillers(args, |product, most| shop.set_filler(product, most))?;
        Ok((shop, reader))
    }

    fn reader(&mut self, args: &ReadingArgs, rules: &[Source]) -> Result<Reader, Failure> {
        let mut reader = rules.iter().fold(Reader::new().strict(args.strict), Reader::keep_for);
        if let Some(format) = args.from {
            reader = reader.format(format.into());
        }
        for path in &args.prices {
            reader = reader.prices(self.open(path)?);
        }
        for path in &args.listings {
            reader = reader.listings(self.open(path)?);
        }
        if let Some(decimals) = args.decimals {
            reader = reader.decimals(decimals);
        }
        if let Some(mark) = args.decimal_mark {
            reader = reader.decimal_mark(mark);
        }
        for NamedColumn { file, role, heading } in &args.column {
            reader = match file {
                Some(file) => reader.column_in(file, *role, heading),
                None => reader.column(*role, heading),
            };
        }
        let reader = args.matched.iter().fold(reader, Reader::matching);
        let reader = args.ignore.iter().fold(reader, Reader::ignore);
        Ok(args.sheet.iter().fold(reader, Reader::sheet))
    }

    fn rules(&mut self, args: &ReadingArgs) -> Result<Vec<Source>, Failure> {
        let files = args.rules.iter().map(|path| self.open(path));
        let name = |index: usize| format!("--rule #{}", index + 1);
        let given =
            args.rule.iter().enumerate().map(|(index, text)| Ok(Source::new(name(index), text)));
        files.chain(given).collect()
    }
}

impl Loaded {
    /// `limits` gives the options whose time limit and cancel flag hold for expanding the rules.
    pub fn parse(
        mut self,
        args: &ReadingArgs,
        limits: impl Fn() -> Options,
    ) -> Result<Instance, Failure> {
        let instance = match &self.second {
            Some(second) => self.reader.pair(&self.first, second),
            None => self.reader.instance(&self.first),
        };
        self.notices.say_new(&self.reader);
        let mut instance = instance?;
        if self.complete(&mut instance, args, &limits())? {
            say_all(instance.rule_notes());
        }
        Ok(instance)
    }

    pub fn parse_all_cases(
        mut self,
        args: &ReadingArgs,
        limits: impl Fn() -> Options,
    ) -> Result<Vec<Instance>, Failure> {
        let cases = self.reader.cases(&self.first, self.second.as_ref());
        self.notices.say_new(&self.reader);
        let mut cases = cases?;
        let mut said = HashSet::new();
        for (instance, number) in cases.iter_mut().zip(1..) {
            if self
                .complete(instance, args, &limits())
                .map_err(|failure| failure.in_case(number))?
            {
                say_all(instance.rule_notes().filter(|note| said.insert(note.render())));
            }
        }
        Ok(cases)
    }

    /// False if expanding the rules was stopped.
    fn complete(
        &self,
        instance: &mut Instance,
        args: &ReadingArgs,
        limits: &Options,
    ) -> Result<bool, Failure> {
        instance.set_allow_extra(args.allow_extra);
        instance.set_allow_partial(args.partial);
        add_fillers(args, |product, most| instance.set_filler(product, most))?;
        instance.add_rule_sources(&self.rules)?;
        Ok(instance.expand_rules(limits)?)
    }
}

fn add_fillers(
    args: &ReadingArgs,
    mut set: impl FnMut(&str, u64) -> Result<(), Diagnostic>,
) -> Result<(), Failure> {
    let set_all = args.filler.iter().try_for_each(|(product, most)| set(product, *most));
    set_all.map_err(|error| {
        Failure::new(Exit::BadInput, format!("--filler: {}", error.naming_flags()))
    })
}

/// The one or two files that the arguments stand for.
fn paths(given: &[PathBuf]) -> Result<Vec<PathBuf>, Failure> {
    match given {
        [] => contest_pair(Path::new("")),
        [folder] if folder != Path::new("-") && folder.is_dir() => contest_pair(folder),
        [_] | [_, _] => Ok(given.to_vec()),
        _ => Err(Failure::new(Exit::BadCommandLine, "expected at most two inputs")),
    }
}

fn contest_pair(folder: &Path) -> Result<Vec<PathBuf>, Failure> {
    let place = if folder.as_os_str().is_empty() { "this folder".into() } else { shown(folder) };
    let cause = match (find(folder, "INPUT.TXT")?, find(folder, "OFFER.TXT")?) {
        (Some(basket), Some(offers)) => return Ok(vec![basket, offers]),
        (Some(_), None) => {
            format!("the second file is missing: {place} has INPUT.TXT but no OFFER.TXT")
        }
        (None, Some(_)) => format!("the basket is missing: {place} has OFFER.TXT but no INPUT.TXT"),
        (None, None) => format!("{place} has no INPUT.TXT and no OFFER.TXT; see `shopilp --help`"),
    };
    Err(Failure::new(Exit::BadInput, cause))
}

/// The file with this name, or else the only one with it in another letter case.
fn find(folder: &Path, name: &str) -> Result<Option<PathBuf>, Failure> {
    if folder.join(name).exists() {
        return Ok(Some(folder.join(name)));
    }
    let entries =
        fs::read_dir(folder.join(".")).map_err(|error| Failure::file("read", folder, error))?;
    let names = entries.flatten().map(|entry| entry.file_name());
    let mut found: Vec<PathBuf> = names
        .filter(|other| other.eq_ignore_ascii_case(name))
        .map(|found| folder.join(found))
        .collect();
    found.sort();
    if let [first, second, ..] = &found[..] {
        let cause =
            format!("{name} is ambiguous: it could be {} or {}", shown(first), shown(second));
        return Err(Failure::new(Exit::BadInput, cause));
    }
    Ok(found.pop())
}
