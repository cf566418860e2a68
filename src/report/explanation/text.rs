//! An explanation as wrapped sentences and aligned tables.

use std::io::{self, BufWriter, Write};

use unicode_width::UnicodeWidthStr;

use super::section::Section;
use crate::explain::Explanation;

const LINE_WIDTH: usize = 88;
/// A wider cell is wrapped.
const WIDEST_CELL: usize = 40;

impl Explanation {
    /// Writes it in sentences and tables. The wording is for people, and may change.
    pub fn write_text(&self, out: impl Write) -> io::Result<()> {
        let mut out = BufWriter::new(out);
        writeln!(out, "{}.", self.headline())?;
        for section in self.sections() {
            writeln!(out, "\n{}\n{}", section.title, "-".repeat(section.title.len()))?;
            let paragraphs = section
                .paragraphs
                .iter()
                .map(|paragraph| wrapped(paragraph, LINE_WIDTH).join("\n"));
            writeln!(out, "{}", paragraphs.collect::<Vec<_>>().join("\n\n"))?;
            if !section.rows.is_empty() {
                writeln!(out)?;
                write_table(&mut out, &section)?;
            }
        }
        out.flush()
    }
}

fn wrapped(text: &str, width: usize) -> Vec<String> {
    let (mut lines, mut line) = (Vec::new(), String::new());
    for word in text.split(' ') {
        if !line.is_empty() && line.width() + 1 + word.width() > width {
            lines.push(std::mem::take(&mut line));
        }
        line.extend([if line.is_empty() { "" } else { " " }, word]);
    }
    lines.push(line);
    lines
}

fn write_table(out: &mut impl Write, Section { headings, rows, .. }: &Section) -> io::Result<()> {
    let most = if headings.len() == 1 { LINE_WIDTH } else { WIDEST_CELL };
    let titles = headings.iter().map(|heading| vec![heading.text.to_owned()]).collect();
    let cells = rows.iter().map(|row| {
        row.iter().map(|cell| cell.lines().flat_map(|line| wrapped(line, most)).collect()).collect()
    });
    let rows: Vec<Vec<Vec<String>>> = [titles].into_iter().chain(cells).collect();
    let width = |column: usize| {
        rows.iter().flat_map(|row| &row[column]).map(|line| line.width().min(most)).max()
    };
    let widths: Vec<usize> = (0..headings.len()).filter_map(width).collect();
    for row in &rows {
        for depth in 0..row.iter().map(Vec::len).max().unwrap_or(0) {
            let mut line = String::new();
            for ((cell, heading), width) in row.iter().zip(headings).zip(&widths) {
                let text = cell.get(depth).map_or("", String::as_str);
                let gap = " ".repeat(width.saturating_sub(text.width()));
                line.extend(if heading.is_number {
                    ["  ", &gap, text]
                } else {
                    ["  ", text, &gap]
                });
            }
            writeln!(out, "{}", line.trim_end())?;
        }
    }
    Ok(())
}
