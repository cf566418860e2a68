//! Free MPS, in the subset that GLPK, CBC, HiGHS and SCIP read alike.

use std::io::{self, BufWriter, Write};

use super::comments::write_preamble;
use crate::model::Model;
use crate::shop::Relation;

impl Model<'_> {
    /// Writes the model as free MPS. The output is deterministic, and is buffered here.
    ///
    /// ```
    /// let instance = shopilp::Instance::parse("2\n7 3 2\n8 2 5\n1\n1 7 3 5\n")?;
    /// let mut text = Vec::new();
    /// instance.model().write_mps(&mut text)?;
    /// assert!(String::from_utf8(text)?.contains("offer_1 product_7 3"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn write_mps(&self, out: impl Write) -> io::Result<()> {
        let mut out = BufWriter::new(out);
        let rows = || self.formulation.rows.iter().zip(&self.names().rows);
        write_preamble(&mut out, '*', self)?;

        // CBC reads fixed columns unless this line ends in FREE.
        writeln!(out, "NAME shopilp FREE\nROWS\n N cost")?;
        let mut entries: Vec<Vec<(&str, i64)>> = vec![Vec::new(); self.formulation.columns.len()];
        for (row, name) in rows() {
            let kind = match row.relation {
                Relation::AtMost => 'L',
                Relation::AtLeast => 'G',
                Relation::Equal => 'E',
            };
            writeln!(out, " {kind} {name}")?;
            row.terms.iter().for_each(|&(column, size)| entries[column].push((name, size)));
        }

        writeln!(out, "COLUMNS\n    MARKER 'MARKER' 'INTORG'")?;
        for (variable, entries) in self.variables().zip(entries) {
            for (row, size) in [("cost", variable.cost)].into_iter().chain(entries) {
                writeln!(out, "    {} {row} {size}", variable.name)?;
            }
        }
        writeln!(out, "    MARKER 'MARKER' 'INTEND'\nRHS")?;
        for (row, name) in rows() {
            writeln!(out, "    RHS {name} {}", row.constant)?;
        }

        // An integer column without a bound would be read as 0 or 1.
        writeln!(out, "BOUNDS")?;
        for variable in self.variables() {
            let kind = if variable.upper == 0 { "FX" } else { "UP" };
            writeln!(out, " {kind} BOUND {} {}", variable.name, variable.upper)?;
        }
        writeln!(out, "ENDATA")?;
        out.flush()
    }
}
