//! The model as a LaTeX document, for pdflatex with only its standard packages.

use std::io::{self, BufWriter, Write};

use super::comments::{remarks, title};
use super::latex_text::{can_show, escaped};
use crate::model::{Model, Notation, Symbol, meaning};
use crate::shop::Relation;

/// About how many characters fit beside a label.
const LINE_WIDTH: usize = 72;
const LONGEST_LABEL: usize = 30;
const LONGEST_MEANING: usize = 400;
/// TeX holds a whole `align` in its memory, so a longer one is split.
const LINES_IN_A_BLOCK: usize = 200;

const PREAMBLE: &str = r"\documentclass{article}
\usepackage{amsmath}
\usepackage[margin=2cm]{geometry}
\allowdisplaybreaks
\begin{document}
\raggedright";

/// Some maths, and about how many characters wide it is set.
struct Piece(String, usize);

impl Model<'_> {
    /// Writes the model as a LaTeX document that pdflatex compiles as it is.
    ///
    /// ```
    /// let instance = shopilp::Instance::parse("2\n7 3 2\n8 2 5\n1\n1 7 3 5\n")?;
    /// let mut text = Vec::new();
    /// instance.model().write_latex(&mut text)?;
    /// assert!(String::from_utf8(text)?.contains(r"3\,x_{\text{1}} + s_{\text{7}} = 3"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn write_latex(&self, out: impl Write) -> io::Result<()> {
        let (mut out, notation) = (BufWriter::new(out), Notation { model: self, can_show });
        let columns = &self.formulation.columns;
        let symbols: Vec<Piece> =
            (0..columns.len()).map(|at| symbol(&notation.symbol(at))).collect();
        writeln!(out, "{PREAMBLE}\n\\section*{{The {}}}", title(self))?;
        remarks(self)
            .try_for_each(|remark| writeln!(out, "{}", escaped(&remark, LONGEST_MEANING)))?;

        let mut lines = broken(r"\textbf{minimise}", sum(self.formulation.objective(), &symbols));
        lines.push(r"\textbf{subject to}\quad &".into());
        for (index, row) in self.formulation.rows.iter().enumerate() {
            let relation = match row.relation {
                Relation::AtMost => r"\le",
                Relation::AtLeast => r"\ge",
                Relation::Equal => "=",
            };
            let (mut pieces, constant) =
                (sum(row.terms.iter().copied(), &symbols), row.constant.to_string());
            pieces.push(Piece(format!("{relation} {constant}"), constant.len() + 3));
            let label = escaped(&notation.label(index), LONGEST_LABEL);
            lines.extend(broken(&format!(r"\text{{{label}:}}"), pieces));
        }
        for block in lines.chunks(LINES_IN_A_BLOCK) {
            writeln!(out, "\\begin{{align*}}\n{}\n\\end{{align*}}", block.join(" \\\\\n"))?;
        }

        writeln!(out, "\\subsection*{{Variables}}\nEach is a whole number.\\medskip\n")?;
        for (column, Piece(symbol, _)) in columns.iter().zip(&symbols) {
            let meaning = escaped(&meaning(self.instance, column), LONGEST_MEANING);
            writeln!(out, r"\hangindent=2em $0 \le {symbol} \le {}$: {meaning}\par", column.upper)?;
        }
        if !self.rules.is_empty() {
            writeln!(out, r"\subsection*{{Rules}}")?;
        }
        for (index, row) in self.formulation.rows.iter().enumerate() {
            if let Some(rule) = row.begins_rule() {
                let text = format!("{}: {}", notation.label(index), self.rules[rule].wording.text);
                writeln!(out, r"\hangindent=2em {}\par", escaped(&text, LONGEST_MEANING))?;
            }
        }
        writeln!(out, r"\end{{document}}")?;
        out.flush()
    }
}

fn symbol(Symbol { stem, index }: &Symbol) -> Piece {
    let mut text = if stem.len() == 1 { stem.clone() } else { format!(r"\mathit{{{stem}}}") };
    if !index.is_empty() {
        text += &format!(r"_{{\text{{{}}}}}", escaped(index, usize::MAX));
    }
    Piece(text, stem.len() + index.chars().count())
}

fn sum(terms: impl Iterator<Item = (usize, i64)>, symbols: &[Piece]) -> Vec<Piece> {
    let mut pieces = Vec::new();
    for (column, size) in terms {
        let sign = match (size, pieces.is_empty()) {
            (..0, _) => "- ",
            (_, true) => "",
            (_, false) => "+ ",
        };
        let factor = if size.abs() == 1 { String::new() } else { format!(r"{}\,", size.abs()) };
        let Piece(symbol, width) = &symbols[column];
        pieces.push(Piece(format!("{sign}{factor}{symbol}"), width + factor.len() + 3));
    }
    if pieces.is_empty() { vec![Piece("0".into(), 1)] } else { pieces }
}

/// The pieces on as many lines of an `align` as they need.
fn broken(label: &str, pieces: Vec<Piece>) -> Vec<String> {
    let (mut lines, mut line, mut filled) = (Vec::new(), format!(r"{label}\quad &"), 0);
    for Piece(text, width) in pieces {
        if filled > 0 && filled + width > LINE_WIDTH {
            lines.push(std::mem::replace(&mut line, r"& \quad {}".into()));
            filled = 2;
        }
        line.extend([" ", &text]);
        filled += width;
    }
    lines.push(line);
    lines
}
