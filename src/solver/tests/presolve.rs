//! Restriction, dominance, components and the standard form.

use super::{optimum, program, programs, solutions};
use crate::solver::domain::Domain;
use crate::solver::presolve::{Refusal, Subproblem, components, dominance, standard_form};
use crate::solver::problem::{Column, Problem, Row, Sense};
use crate::solver::program::{Program, RowKind};
use crate::stop::Stop;

#[test]
fn restriction_keeps_an_optimum_and_its_cost() {
    for mut program in programs(600, 5, 3) {
        program.cost.iter_mut().for_each(|cost| *cost *= 5);
        let restricted = Subproblem::whole(program.clone()).presolved();
        let costs = restricted.iter().flat_map(|sub| {
            solutions(&sub.program).into_iter().map(|values| {
                let lifted = sub.embedding.lift(&values);
                assert!(program.accepts(&lifted));
                assert_eq!(
                    sub.embedding.total(sub.program.cost_of(&values)).0,
                    program.cost_of(&lifted)
                );
                program.cost_of(&lifted)
            })
        });
        assert_eq!(costs.min(), optimum(&program));
    }
}

/// A variable for 2 of each of two products, and one for 4 of each, with 8 in the basket.
fn pair_and_four(costs: [i64; 2], pair_limit: i64, kind: RowKind) -> Vec<usize> {
    let rows = [RowKind::Inequality, kind].map(|kind| (vec![(0, 2), (1, 4)], kind, 8));
    dominance::dominated(&program(costs.into(), vec![pair_limit, 2], rows), &Stop::default())
}

#[test]
fn a_variable_is_dominated_only_by_replacements_that_are_as_good_and_always_there() {
    assert_eq!(pair_and_four([-3, -6], 4, RowKind::Inequality), [1]);
    assert_eq!(pair_and_four([-3, -7], 4, RowKind::Inequality), [0; 0]);
    assert_eq!(pair_and_four([-3, -6], 3, RowKind::Inequality), [0; 0]);
    assert_eq!(pair_and_four([-3, -6], 4, RowKind::Equality), [0; 0]);
}

#[test]
fn dropping_dominated_variables_keeps_the_optimum() {
    let mut dropped = 0;
    for program in programs(1500, 6, 2) {
        let Ok(Subproblem { mut program, .. }) = Subproblem::whole(program).presolved() else {
            continue;
        };
        let before = optimum(&program);
        for column in dominance::dominated(&program, &Stop::default()) {
            program.upper[column] = 0;
            dropped += 1;
        }
        assert_eq!(optimum(&program), before);
    }
    assert!(dropped > 30, "only {dropped} dropped");
}

#[test]
fn components_share_no_row_and_their_optima_add_up() {
    let row = |terms: &[(usize, i64)], rhs| (terms.to_vec(), RowKind::Inequality, rhs);
    let rows = [row(&[(0, 2), (3, 3)], 7), row(&[(1, 1), (4, 2)], 3), row(&[(3, 1), (5, 1)], 2)];
    let whole = program(vec![-3, -2, -1, -5, -3, -1], vec![3; 6], rows);
    let (members, parts) = components::split(whole.clone());
    assert_eq!(members, [vec![0, 3, 5], vec![1, 4], vec![2]]);
    assert_eq!(parts.iter().map(|part| part.rows.len()).collect::<Vec<_>>(), [2, 1, 0]);
    assert_eq!(parts.iter().map(optimum).sum::<Option<i128>>(), optimum(&whole));
}

/// The contest's sample: two offers, and a slack for each of two products.
fn sample() -> Problem<'static> {
    let columns = [(5, 1), (10, 1), (2, 3), (5, 2)].map(|(cost, upper)| Column {
        cost,
        upper,
        is_implied_integer: false,
    });
    let row = |terms: &[(usize, i64)], rhs, slack| Row {
        terms: terms.to_vec().into(),
        sense: Sense::Equal,
        rhs,
        slack: Some(slack),
    };
    Problem {
        columns: columns.into(),
        rows: vec![row(&[(0, 3), (1, 1), (2, 1)], 3, 2), row(&[(1, 2), (3, 1)], 2, 3)],
    }
}

fn converted(
    terms: &[(usize, i64)],
    sense: Sense,
    rhs: i64,
) -> Result<(Program, Domain, i128), Refusal> {
    let mut problem = sample();
    problem.rows.push(Row { terms: terms.into(), sense, rhs, slack: None });
    let (program, domain, substitution) = standard_form::convert(&problem)?;
    Ok((program, domain, substitution.ceiling))
}

#[test]
fn hinted_columns_become_slack_and_come_back() {
    let problem = sample();
    let (program, _, substitution) = standard_form::convert(&problem).unwrap();
    assert_eq!((program.cost, program.upper), (vec![-1, -2, 0, 0], vec![1, 1, 0, 0]));
    assert_eq!(
        (substitution.offset, substitution.restore(vec![0, 1, 0, 0])),
        (16, vec![0, 1, 2, 0])
    );
}

#[test]
fn a_wrong_hint_is_not_followed() {
    let mut problem = sample();
    (problem.rows[0].slack, problem.rows[1].slack) = (Some(0), Some(2));
    problem.columns[2..].iter_mut().for_each(|column| column.upper = 1);
    assert_eq!(standard_form::convert(&problem).unwrap().0.cost, [5, 10, 2, 5]);
}

#[test]
fn a_variable_that_only_adds_up_a_cost_hands_it_to_the_others() {
    let column = |cost, upper| Column { cost, upper, is_implied_integer: false };
    let terms = vec![(0, 3), (1, 5), (2, -1)].into();
    let rows = vec![Row { terms, sense: Sense::Equal, rhs: 2, slack: None }];
    let problem = Problem { columns: vec![column(0, 4), column(1, 4), column(10, 20)], rows };
    let (program, _, substitution) = standard_form::convert(&problem).unwrap();
    assert_eq!((&program.cost[..], substitution.offset), (&[30, 51, 0][..], -20));
    let restored = solutions(&Program { upper: vec![4, 4, 0], ..program })
        .into_iter()
        .map(|it| substitution.restore(it));
    let all = (0..5).flat_map(|a| (0..5).map(move |b| vec![a, b, 3 * a + 5 * b - 2]));
    assert!(restored.eq(all.filter(|values| problem.accepts(values))));
}

#[test]
fn a_row_on_one_term_or_a_cap_on_cost_adds_no_row() {
    let twice_the_cost = [(0, 10), (1, 20), (2, 4), (3, 10)];
    let (program, domain, _) = converted(&[(0, 2)], Sense::AtLeast, 1).unwrap();
    assert_eq!((program.rows.len(), domain.lower[0]), (2, 1));
    let (program, _, ceiling) = converted(&twice_the_cost, Sense::AtMost, 31).unwrap();
    assert_eq!((program.rows.len(), ceiling), (2, 15));
    let (program, _, ceiling) = converted(&twice_the_cost, Sense::AtLeast, 30).unwrap();
    assert_eq!((program.rows.len(), program.has_equality(), ceiling), (3, true, i128::MAX));
    assert_eq!(converted(&[(0, 1)], Sense::AtLeast, 2).err(), Some(Refusal::Empty));
}

#[test]
fn sums_that_could_overflow_are_refused() {
    let mut problem = sample();
    for column in &mut problem.columns[..2] {
        (column.cost, column.upper) = (i64::MAX, i64::MAX);
    }
    assert_eq!(standard_form::convert(&problem).err(), Some(Refusal::TooLarge));
}
