//! Long conjunctions of clauses over variables, as encoded integers are. They need no rewriting and no gates.

use satisfiability_core::backend::native::Assignment;
use satisfiability_core::{Op, Result, Term, Value, View};

use crate::circuit::{Bit, Circuit};
use crate::collections::IndexSet;
use crate::limits::Limits;

/// A shorter conjunction may gain from the simplifier, and costs it little.
const FEWEST_CLAUSES: usize = 3;

const BYTES_PER_LITERAL: u64 = 16;

#[derive(Clone, Copy)]
struct Literal {
    variable: u32,
    is_negated: bool,
}

#[derive(Default)]
pub(crate) struct PlainClauses {
    variables: IndexSet<Term>,
    /// For as many of the variables as are encoded.
    bits: Vec<Bit>,
    /// The clauses one after the other, and where each ends.
    literals: Vec<Literal>,
    ends: Vec<usize>,
}

/// The variable of `formula`, if it is a literal, and whether it is negated.
fn as_literal(formula: &Term) -> Option<(&Term, bool)> {
    match formula.view() {
        View::Variable(_) => Some((formula, false)),
        View::Apply(Op::Not, [operand]) if matches!(operand.view(), View::Variable(_)) => Some((operand, true)),
        _ => None,
    }
}

fn is_clause(formula: &Term) -> bool {
    matches!(formula.view(), View::Apply(Op::Or, operands) if operands.iter().all(|operand| as_literal(operand).is_some()))
}

impl PlainClauses {
    /// Takes the clauses out of `formula` if it has many, and adds what is left to `others`.
    pub(crate) fn take_from(&mut self, formula: &Term, others: &mut Vec<Term>) {
        let conjuncts = match formula.view() {
            View::Apply(Op::And, all)
                if all.iter().filter(|each| is_clause(each)).nth(FEWEST_CLAUSES - 1).is_some() =>
            {
                all
            }
            _ => return others.push(formula.clone()),
        };
        for conjunct in conjuncts {
            if !is_clause(conjunct) {
                others.push(conjunct.clone());
                continue;
            }
            for (variable, is_negated) in conjunct.children().iter().filter_map(as_literal) {
                let position = self
                    .variables
                    .get_index_of(variable)
                    .unwrap_or_else(|| self.variables.insert_full(variable.clone()).0);
                self.literals.push(Literal { variable: position as u32, is_negated });
            }
            self.ends.push(self.literals.len());
        }
    }

    pub(crate) fn bytes(&self) -> u64 {
        self.literals.len() as u64 * BYTES_PER_LITERAL
    }

    pub(crate) fn len(&self) -> usize {
        self.ends.len()
    }

    /// Those that have yet to be [given bits](PlainClauses::add_bits).
    pub(crate) fn new_variables(&self) -> Vec<Term> {
        self.variables[self.bits.len()..].iter().cloned().collect()
    }

    pub(crate) fn add_bits(&mut self, bits: Vec<Bit>) {
        self.bits.extend(bits);
    }

    fn literals_of(&self, clause: usize) -> &[Literal] {
        let start = clause.checked_sub(1).map_or(0, |earlier| self.ends[earlier]);
        &self.literals[start..self.ends[clause]]
    }

    pub(crate) fn bits_of(&self, clause: usize) -> impl Iterator<Item = Bit> {
        self.literals_of(clause)
            .iter()
            .map(|literal| self.bits[literal.variable as usize].negated_if(literal.is_negated))
    }

    /// The last are the likeliest to fail.
    pub(crate) fn hold_in(&self, circuit: &Circuit) -> bool {
        (0..self.len()).rev().all(|clause| self.bits_of(clause).any(|bit| circuit.value(bit)))
    }

    /// A clause that is false in `model`.
    pub(crate) fn failure_in(&self, model: &Assignment, limits: &Limits) -> Result<Option<Term>> {
        limits.budget.proceed()?;
        let variables: Vec<Term> = self.variables.iter().cloned().collect();
        let values = model.values(&variables);
        let fails = |literal: &Literal| values[literal.variable as usize] == Some(Value::Bool(literal.is_negated));
        let Some(clause) =
            (0..self.len()).map(|clause| self.literals_of(clause)).find(|clause| clause.iter().all(fails))
        else {
            return Ok(None);
        };
        let formula = |literal: &Literal| {
            let variable = variables[literal.variable as usize].clone();
            if literal.is_negated { Term::apply(Op::Not, [variable]) } else { Ok(variable) }
        };
        Term::apply(Op::Or, clause.iter().map(formula).collect::<Result<Vec<Term>>>()?).map(Some)
    }
}
