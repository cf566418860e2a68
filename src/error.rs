//! What is wrong with an input, and where.

use std::fmt;
use std::ops::Range;

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};

use crate::text::{is_unprintable, printable};

/// Characters shown on each side of the caret.
const CONTEXT: usize = 50;

/// A mistake in some text, before it is tied to a file.
#[derive(Debug, Clone)]
pub(crate) struct Fault {
    pub message: String,
    pub span: Option<Range<usize>>,
    pub help: Option<String>,
}

impl Fault {
    pub fn new(message: impl Into<String>) -> Self {
        Self { message: message.into(), span: None, help: None }
    }

    pub fn at(mut self, span: Range<usize>) -> Self {
        self.span = Some(span);
        self
    }

    pub fn help(mut self, help: impl Into<String>) -> Self {
        self.help = Some(help.into());
        self
    }

    /// Ties the fault to the text that its span points into.
    pub fn locate(self, file: &str, text: &str) -> Diagnostic {
        Diagnostic(Box::new(Details {
            excerpt: self.span.map(|span| Excerpt::new(text, span)),
            file: Some(file.to_owned()),
            message: self.message,
            help: self.help,
            is_warning: false,
        }))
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
    message: String,
    file: Option<String>,
    excerpt: Option<Excerpt>,
    help: Option<String>,
    is_warning: bool,
}

/// An error or warning about input: its cause and, where there is one, its place.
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
        self.0.help.as_deref()
    }

    /// Several lines for a terminal: the cause, the file, the line with a caret, and the fix.
    pub fn render(&self) -> String {
        let details = &self.0;
        let level = if details.is_warning { Level::WARNING } else { Level::ERROR };
        let mut group = Group::with_title(level.primary_title(printable(&details.message)));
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
        if let Some(help) = &details.help {
            group = group.element(Level::HELP.message(printable(help)));
        }
        Renderer::plain().term_width(8 * CONTEXT).render(&[group])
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

    pub(crate) fn into_warning(mut self) -> Self {
        self.0.is_warning = true;
        self
    }
}

impl From<Fault> for Diagnostic {
    fn from(fault: Fault) -> Self {
        let Fault { message, help, .. } = fault;
        Self(Box::new(Details { message, file: None, excerpt: None, help, is_warning: false }))
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.file().map(printable), &self.0.excerpt) {
            (Some(file), Some(at)) => write!(f, "{file}:{}:{}: ", at.line, at.column)?,
            (Some(file), None) => write!(f, "{file}: ")?,
            (None, _) => {}
        }
        f.write_str(&printable(self.message()))?;
        self.help().map_or(Ok(()), |help| write!(f, " ({})", printable(help)))
    }
}

impl std::error::Error for Diagnostic {}
