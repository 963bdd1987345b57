//! Lets a solver rule out a value as soon as no row of a table has it.

use super::shapes::{Junction, as_equation_with_constant, parts_of};
use crate::collections::IndexMap;
use crate::{BigInt, Feature, Op, Term};

/// A solver finds its way through fewer rows by itself.
const FEWEST_ROWS: usize = 8;

/// An equation that some rows have, and those rows.
struct Entry<'t> {
    equation: &'t Term,
    rows: Vec<&'t Term>,
}

/// What follows from each disjunction in `formula` whose cases all give a value to the same integers.
pub(crate) fn supports_of_tables(formula: &Term) -> Vec<Term> {
    let parts = parts_of(formula, true, Junction::All).into_iter();
    let disjunctions = parts.filter_map(|(part, truth)| part.operands_of(&Op::Or).filter(|_| truth));
    let is_table = |rows: &&[Term]| {
        rows.len() >= FEWEST_ROWS
            && rows.iter().all(|row| row.op() == Some(&Op::And) && row.features().contains(Feature::Ints))
    };
    disjunctions.filter(is_table).flat_map(supports).collect()
}

fn supports(rows: &[Term]) -> Vec<Term> {
    let mut columns: IndexMap<&Term, IndexMap<&BigInt, Entry<'_>>> = IndexMap::default();
    for row in rows {
        // A second value for the same integer would count its row twice.
        let entries: IndexMap<&Term, (&BigInt, &Term)> = (row.children().iter())
            .filter_map(|equation| {
                as_equation_with_constant(equation).map(|(column, value)| (column, (value, equation)))
            })
            .collect();
        for (column, (value, equation)) in entries {
            columns
                .entry(column)
                .or_default()
                .entry(value)
                .or_insert(Entry { equation, rows: Vec::new() })
                .rows
                .push(row);
        }
    }
    let mut formulas = Vec::new();
    for entries in columns.values() {
        if entries.values().map(|entry| entry.rows.len()).sum::<usize>() == rows.len() {
            formulas.push(Term::build(Op::Or, entries.values().map(|entry| entry.equation.clone())));
            let support = |entry: &Entry<'_>| {
                Term::build(Op::Or, entry.rows.iter().copied().cloned().chain([entry.equation.negated()]))
            };
            formulas.extend(entries.values().map(support));
        }
    }
    formulas
}
