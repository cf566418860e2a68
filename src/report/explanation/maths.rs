//! The model in pieces that the page sets as MathML. A large one is cut short.

use serde::Serialize;

use crate::model::{Model, Notation, Symbol, meaning};
use crate::shop::Relation;
use crate::text::printable;

const MOST_ROWS: usize = 60;
const MOST_TERMS: usize = 40;
const MOST_VARIABLES: usize = 80;
const LONGEST_MEANING: usize = 240;

#[derive(Serialize)]
pub(super) struct Maths {
    objective: Sum,
    rows: Vec<Constraint>,
    variables: Vec<Variable>,
    row_count: usize,
    variable_count: usize,
    is_cut_short: bool,
}

#[derive(Serialize)]
struct Sum {
    terms: Vec<Term>,
    left_out: usize,
}

#[derive(Serialize)]
struct Term {
    is_negative: bool,
    size: u64,
    symbol: Symbol,
}

#[derive(Serialize)]
struct Constraint {
    label: String,
    sum: Sum,
    relation: char,
    constant: String,
}

#[derive(Serialize)]
struct Variable {
    symbol: Symbol,
    upper: i64,
    meaning: String,
}

impl Maths {
    pub fn new(model: &Model) -> Self {
        let (notation, columns) =
            (Notation { model, can_show: |_| true }, &model.formulation.columns);
        let sum = |terms: &[(usize, i64)]| {
            let term = |&(column, size): &(usize, i64)| Term {
                is_negative: size < 0,
                size: size.unsigned_abs(),
                symbol: notation.symbol(column),
            };
            Sum {
                terms: terms.iter().take(MOST_TERMS).map(term).collect(),
                left_out: terms.len().saturating_sub(MOST_TERMS),
            }
        };
        let rows = model.formulation.rows.iter().take(MOST_ROWS).enumerate().map(|(index, row)| {
            Constraint {
                label: notation.label(index),
                sum: sum(&row.terms),
                relation: match row.relation {
                    Relation::AtMost => '≤',
                    Relation::AtLeast => '≥',
                    Relation::Equal => '=',
                },
                constant: row.constant.to_string().replace('-', "−"),
            }
        });
        let variables = columns.iter().take(MOST_VARIABLES).enumerate().map(|(index, column)| {
            let mut meaning = printable(&meaning(model.instance, column)).into_owned();
            if meaning.len() > LONGEST_MEANING {
                meaning.replace_range(meaning.floor_char_boundary(LONGEST_MEANING).., "…");
            }
            Variable { symbol: notation.symbol(index), upper: column.upper, meaning }
        });
        let costs: Vec<_> = model.formulation.objective().collect();
        let (objective, rows): (_, Vec<_>) = (sum(&costs), rows.collect());
        let (row_count, variable_count) = (model.formulation.rows.len(), columns.len());
        let has_a_cut_sum =
            rows.iter().map(|row| &row.sum).chain([&objective]).any(|sum| sum.left_out > 0);
        let is_cut_short =
            has_a_cut_sum || row_count > MOST_ROWS || variable_count > MOST_VARIABLES;
        Self {
            objective,
            rows,
            variables: variables.collect(),
            row_count,
            variable_count,
            is_cut_short,
        }
    }
}
