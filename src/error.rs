//! What is wrong with an input, and where.

use std::ops::Range;
use std::panic::AssertUnwindSafe;
use std::sync::Arc;
use std::{fmt, io};

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};

use crate::advice::{Advice, advice};
use crate::text::{is_unprintable, nearest, printable, quoted};

/// Characters shown on each side of the caret.
const CONTEXT: usize = 50;

/// What sort of trouble a [`Diagnostic`] reports.
///
/// ```
/// use shopilp::{DiagnosticKind, Instance, Shop};
///
/// let error = Instance::new(Shop::new(), [("cola", 1)]).unwrap_err();
/// assert_eq!(error.kind(), DiagnosticKind::UnknownName);
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum DiagnosticKind {
    /// A file or a stream can't be read. The error's `source` is the [`io::Error`].
    Io,
    /// The text doesn't have the form of its format, as when a number is misspelt.
    Syntax,
    /// No product, offer, key, heading or the like has this name.
    UnknownName,
    /// The input could mean two things.
    Ambiguous,
    /// A number or a size is beyond a limit.
    Limit,
    /// Any other mistake, such as a repeated name, a missing key, or two keys that exclude each
    /// other. A later release may give some of these a kind of their own.
    Invalid,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Severity {
    Error,
    Warning,
    Note,
}

/// A mistake in some text, before it is tied to a file.
#[derive(Debug, Clone)]
pub(crate) struct Fault {
    pub kind: DiagnosticKind,
    pub message: String,
    pub span: Option<Range<usize>>,
    pub help: Option<Advice>,
}

impl Fault {
    pub fn of_kind(kind: DiagnosticKind, message: impl Into<String>) -> Self {
        Self { kind, message: message.into(), span: None, help: None }
    }

    pub fn new(message: impl Into<String>) -> Self {
        Self::of_kind(DiagnosticKind::Invalid, message)
    }

    pub fn syntax(message: impl Into<String>) -> Self {
        Self::of_kind(DiagnosticKind::Syntax, message)
    }

    pub fn unknown(message: impl Into<String>) -> Self {
        Self::of_kind(DiagnosticKind::UnknownName, message)
    }

    pub fn ambiguous(message: impl Into<String>) -> Self {
        Self::of_kind(DiagnosticKind::Ambiguous, message)
    }

    pub fn limit(message: impl Into<String>) -> Self {
        Self::of_kind(DiagnosticKind::Limit, message)
    }

    pub fn at(mut self, span: Range<usize>) -> Self {
        self.span = Some(span);
        self
    }

    pub fn help(mut self, help: impl Into<Advice>) -> Self {
        self.help = Some(help.into());
        self
    }

    /// Starts the help with the candidate that is nearest to `name`, if any is near.
    pub fn with_nearest<'a>(
        self,
        name: &str,
        candidates: impl IntoIterator<Item = &'a str>,
    ) -> Self {
        let Some(other) = nearest(name, candidates) else { return self };
        self.with_a_first_hint(format!("the nearest is {}", quoted(other)))
    }

    /// Puts the hint before any help so far.
    pub fn with_a_first_hint(mut self, hint: impl Into<Advice>) -> Self {
        let hint: Advice = hint.into();
        match self.help.take() {
            Some(rest) => self.help(advice!("{hint}; {rest}", hint, rest)),
            None => self.help(hint),
        }
    }

    /// Ties the fault to the text that its span points into.
    pub fn locate(self, file: &str, text: &str) -> Diagnostic {
        let mut diagnostic = Diagnostic::from(Self { span: None, ..self });
        diagnostic.0.file = Some(file.to_owned());
        diagnostic.0.excerpt = self.span.map(|span| Excerpt::new(text, span));
        diagnostic
    }
}

/// The part of one line around a fault.
#[derive(Debug, Clone, PartialEq, Eq)]
struct Excerpt {
    line: usize,
    column: usize,
    text: String,
    caret: Range<usize>,
    is_cut: bool,
}

impl Excerpt {
    fn new(text: &str, span: Range<usize>) -> Self {
        let start = text.floor_char_boundary(span.start);
        let line_start = text[..start].rfind('\n').map_or(0, |at| at + 1);
        let line_end = text[start..].find('\n').map_or(text.len(), |at| start + at);
        let end = text.floor_char_boundary(span.end.clamp(start, line_end.min(start + CONTEXT)));
        let from = text.floor_char_boundary(start.saturating_sub(CONTEXT).max(line_start));
        let to = text.floor_char_boundary((end + CONTEXT).min(line_end));
        let shown = |part: &str| -> String {
            let visible = |c| if c != '\t' && is_unprintable(c) { '\u{fffd}' } else { c };
            part.chars().map(visible).collect()
        };
        let dots = |is_cut| if is_cut { "..." } else { "" };
        let before = format!("{}{}", dots(from > line_start), shown(&text[from..start]));
        let marked = shown(&text[start..end]);
        Self {
            line: text[..line_start].bytes().filter(|&byte| byte == b'\n').count() + 1,
            column: text[line_start..start].chars().count() + 1,
            caret: before.len()..before.len() + marked.len(),
            text: format!("{before}{marked}{}{}", shown(&text[end..to]), dots(to < line_end)),
            is_cut: from > line_start,
        }
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
struct Details {
    kind: DiagnosticKind,
    message: String,
    file: Option<String>,
    excerpt: Option<Excerpt>,
    help: Option<Advice>,
    names_flags: bool,
    severity: Severity,
    /// How many more warnings or notes of its kind the input has.
    repeats: usize,
    source: Option<IoError>,
}

/// An [`io::Error`] that can be cloned and compared. Nothing ever changes it.
#[derive(Debug, Clone)]
struct IoError(Arc<AssertUnwindSafe<io::Error>>);

impl PartialEq for IoError {
    fn eq(&self, other: &Self) -> bool {
        self.0.kind() == other.0.kind()
    }
}

impl Eq for IoError {}

/// An error, a warning or a note about input: its cause and, where there is one, its place.
///
/// `Display` gives one line; [`Diagnostic::render`] adds the source line with a caret.
///
/// ```
/// let error = shopilp::Instance::parse("2\n7 3 2\n8 two 5\n0\n").unwrap_err();
/// assert_eq!(error.line(), Some(3));
/// assert!(error.render().contains("^^^"));
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Diagnostic(Box<Details>);

impl Diagnostic {
    /// What sort of trouble it is. Match on this, since the wording may change.
    pub fn kind(&self) -> DiagnosticKind {
        self.0.kind
    }

    /// The cause, without its place.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The name of the input.
    pub fn file(&self) -> Option<&str> {
        self.0.file.as_deref()
    }

    /// The line, from 1.
    pub fn line(&self) -> Option<usize> {
        self.0.excerpt.as_ref().map(|excerpt| excerpt.line)
    }

    /// The column in characters, from 1.
    pub fn column(&self) -> Option<usize> {
        self.0.excerpt.as_ref().map(|excerpt| excerpt.column)
    }

    /// A suggested fix.
    pub fn help(&self) -> Option<&str> {
        let Advice { with_flags, with_calls } = self.0.help.as_ref()?;
        Some(if self.0.names_flags { with_flags } else { with_calls })
    }

    /// For the `shopilp` command, and no part of the API: its help names flags, and not functions.
    #[doc(hidden)]
    pub fn naming_flags(mut self) -> Self {
        self.0.names_flags = true;
        self
    }

    /// Several lines for a terminal: the cause, the file, the line with a caret, and the fix. A note
    /// is one line.
    pub fn render(&self) -> String {
        let details = &self.0;
        let level = match details.severity {
            Severity::Error => Level::ERROR,
            Severity::Warning => Level::WARNING,
            Severity::Note => return format!("note: {self}"),
        };
        let mut group = Group::with_title(level.primary_title(self.title()));
        let file = self.file().map(printable);
        match (file, &details.excerpt) {
            (Some(file), Some(excerpt)) => {
                let snippet = Snippet::source(&excerpt.text)
                    .line_start(excerpt.line)
                    .annotation(AnnotationKind::Primary.span(excerpt.caret.clone()));
                group = if excerpt.is_cut {
                    // The snippet would count the column from the cut.
                    let origin = Origin::path(file).line(excerpt.line).char_column(excerpt.column);
                    group.element(origin).element(snippet)
                } else {
                    group.element(snippet.path(file))
                };
            }
            (Some(file), None) => group = group.element(Origin::path(file)),
            (None, _) => {}
        }
        if let Some(help) = self.help() {
            group = group.element(Level::HELP.message(printable(help)));
        }
        Renderer::plain().term_width(8 * CONTEXT).render(&[group])
    }

    /// One line for a result, whose readers know flags better than functions.
    pub(crate) fn as_a_remark(&self) -> String {
        let start = if self.0.severity == Severity::Warning { "warning: " } else { "" };
        format!("{start}{}", self.clone().naming_flags())
    }

    fn title(&self) -> String {
        let message = printable(self.message());
        match self.0.repeats {
            0 => message.into_owned(),
            more => format!("{message} (and {more} more like this)"),
        }
    }

    /// For a stream, of which only the token at this line and column is still known.
    pub(crate) fn at_token(
        message: String,
        file: &str,
        place: (usize, usize),
        token: &str,
    ) -> Self {
        let mut diagnostic = Fault::new(message).at(0..token.len()).locate(file, token);
        if let Some(excerpt) = &mut diagnostic.0.excerpt {
            (excerpt.line, excerpt.column, excerpt.is_cut) = (place.0, place.1, true);
        }
        diagnostic
    }

    /// For a text that starts on this line of its file.
    pub(crate) fn counting_lines_from(mut self, first: usize) -> Self {
        self.0.excerpt.iter_mut().for_each(|excerpt| excerpt.line += first - 1);
        self
    }

    pub(crate) fn caused_by(mut self, error: io::Error) -> Self {
        self.0.source = Some(IoError(Arc::new(AssertUnwindSafe(error))));
        self
    }

    pub(crate) fn into_remark(mut self, severity: Severity, repeats: usize) -> Self {
        (self.0.severity, self.0.repeats) = (severity, repeats);
        self
    }
}

impl From<Fault> for Diagnostic {
    fn from(fault: Fault) -> Self {
        let Fault { kind, message, help, .. } = fault;
        Self(Box::new(Details {
            kind,
            message,
            help,
            names_flags: false,
            file: None,
            excerpt: None,
            severity: Severity::Error,
            repeats: 0,
            source: None,
        }))
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.file().map(printable), &self.0.excerpt) {
            (Some(file), Some(at)) => write!(f, "{file}:{}:{}: ", at.line, at.column)?,
            (Some(file), None) => write!(f, "{file}: ")?,
            (None, _) => {}
        }
        f.write_str(&self.title())?;
        self.help().map_or(Ok(()), |help| write!(f, " ({})", printable(help)))
    }
}

impl std::error::Error for Diagnostic {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        self.0.source.as_ref().map(|error| &error.0.0 as _)
    }
}
