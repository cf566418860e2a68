//! All of a certificate that comes before its steps.

use crate::model::Model;
use crate::shop::Relation;
use crate::solver::sparse_vector;

const NAMES_ON_A_LINE: usize = 8;

/// The constraints are numbered as `solver::prove` expects: each variable's lower and upper bound,
/// and then the rows. `optimum` is the best plan's values, if there is one.
pub(super) fn heading(model: &Model, optimum: Option<&[i64]>, steps: usize) -> String {
    let (names, formulation) = (model.names(), &model.formulation);
    let width = names.columns.len();
    let indices: Vec<String> = (0..width).map(|index| index.to_string()).collect();
    let lines = |words: &[String]| {
        words.chunks(NAMES_ON_A_LINE).map(|line| line.join(" ") + "\n").collect::<String>()
    };
    let mut text = format!(
        "VER 1.0\nVAR {width}\n{}INT {width}\n{}OBJ min\n{}\nCON {} {}\n",
        lines(&names.columns),
        lines(&indices),
        sparse_vector(formulation.objective()),
        2 * width + formulation.rows.len(),
        2 * width,
    );
    for (index, variable) in model.variables().enumerate() {
        text += &format!("lb{index} G 0 1 {index} 1\nub{index} L {} 1 {index} 1\n", variable.upper);
    }
    for (row, name) in formulation.rows.iter().zip(&names.rows) {
        let sense = match row.relation {
            Relation::AtMost => 'L',
            Relation::AtLeast => 'G',
            Relation::Equal => 'E',
        };
        text += &format!(
            "{name} {sense} {} {}\n",
            row.constant,
            sparse_vector(row.terms.iter().copied())
        );
    }
    text += &match optimum {
        Some(values) => {
            let least = formulation.problem().cost_of(values);
            format!(
                "RTP range {least} {least}\nSOL 1\nplan {}\n",
                sparse_vector(values.iter().copied().enumerate())
            )
        }
        None => "RTP infeas\nSOL 0\n".into(),
    };
    text + &format!("DER {steps}\n")
}
