//! CPLEX LP, in the subset that GLPK, CBC, HiGHS and SCIP read alike.

use std::fmt::{self, Write as _};
use std::io::{self, BufWriter, Write};

use super::comments::write_preamble;
use crate::model::Model;

const LINE_WIDTH: usize = 96;

impl Model<'_> {
    /// Writes the model as CPLEX LP. The output is deterministic, and is buffered here.
    ///
    /// ```
    /// let instance = shopilp::Instance::parse("2\n7 3 2\n8 2 5\n1\n1 7 3 5\n")?;
    /// let mut text = Vec::new();
    /// instance.model().write_lp(&mut text)?;
    /// assert!(String::from_utf8(text)?.contains("product_7: 3 offer_1 + single_7 = 3"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn write_lp(&self, out: impl Write) -> io::Result<()> {
        let mut out = BufWriter::new(out);
        let names = self.names();
        write_preamble(&mut out, '\\', self)?;

        // Every variable is listed, in order: GLPK numbers them by first appearance.
        writeln!(out, "Minimize")?;
        let costs = self.variables().map(|variable| (variable.name, variable.cost));
        Wrapped::sum(&mut out, "cost", costs)?.finish()?;

        writeln!(out, "Subject To")?;
        for (row, name) in self.formulation.rows.iter().zip(&names.rows) {
            // GLPK refuses a row without a variable.
            let terms = if row.terms.is_empty() { &[(0, 0)] } else { &row.terms[..] };
            let terms = terms.iter().map(|&(column, size)| (&*names.columns[column], size));
            let mut line = Wrapped::sum(&mut out, name, terms)?;
            line.push(format_args!("{} {}", row.relation.symbol(), row.constant))?;
            line.finish()?;
        }

        writeln!(out, "Bounds")?;
        for variable in self.variables() {
            writeln!(out, " 0 <= {} <= {}", variable.name, variable.upper)?;
        }
        writeln!(out, "Generals")?;
        let mut line = Wrapped::new(&mut out);
        names.columns.iter().try_for_each(|name| line.push(format_args!("{name}")))?;
        line.finish()?;
        writeln!(out, "End")?;
        out.flush()
    }
}

/// Pieces of text on indented lines of bounded width.
struct Wrapped<'a, W> {
    out: &'a mut W,
    width: usize,
    piece: String,
}

impl<'a, W: Write> Wrapped<'a, W> {
    fn new(out: &'a mut W) -> Self {
        Self { out, width: 0, piece: String::new() }
    }

    fn sum<'n>(
        out: &'a mut W,
        label: &str,
        terms: impl Iterator<Item = (&'n str, i64)>,
    ) -> io::Result<Self> {
        let mut line = Self::new(out);
        line.push(format_args!("{label}:"))?;
        for (index, (name, coefficient)) in terms.enumerate() {
            let sign = match (index, coefficient) {
                (_, ..0) => "- ",
                (0, _) => "",
                _ => "+ ",
            };
            match coefficient.unsigned_abs() {
                1 => line.push(format_args!("{sign}{name}"))?,
                size => line.push(format_args!("{sign}{size} {name}"))?,
            }
        }
        Ok(line)
    }

    fn push(&mut self, piece: fmt::Arguments) -> io::Result<()> {
        self.piece.clear();
        write!(self.piece, " {piece}").map_err(io::Error::other)?;
        if self.width > 0 && self.width + self.piece.len() > LINE_WIDTH {
            self.out.write_all(b"\n  ")?;
            self.width = 2;
        }
        self.width += self.piece.len();
        self.out.write_all(self.piece.as_bytes())
    }

    fn finish(self) -> io::Result<()> {
        writeln!(self.out)
    }
}
