//! Equations between arrays of which one has a lambda. The driver gives them as `forall` over the index.
//!
//! One that fails does so at a new index. One that holds is stated for the indices in the formulas, and then for
//! those at which a model breaks it. That need not end, so there is a limit.

use satisfiability_core::backend::native::Assignment;
use satisfiability_core::{Op, Quantifier, Result, Term, Value, View};

use super::candidate::Candidate;
use crate::circuit::Bit;
use crate::collections::HashSet;
use crate::encode::{Encoder, Word};
use crate::limits::give_up;

/// An instance can read at new indices, so the indices of the formulas are taken only this many times.
const MOST_SWEEPS: usize = 4;
const MOST_REPAIRS: usize = 50;

pub(crate) struct LambdaEquation {
    pub(crate) formula: Term,
    pub(crate) truth: Bit,
    swept: HashSet<Word>,
    repairs: usize,
}

/// A formula that is to hold for all values of some variables.
pub(crate) struct Universal {
    pub(crate) variables: Vec<Term>,
    pub(crate) body: Term,
}

impl Universal {
    pub(crate) fn of(formula: &Term) -> Self {
        let mut variables = Vec::new();
        let mut body = formula;
        while let View::Quantified(parts) = body.view()
            && parts.quantifier() == Quantifier::Forall
        {
            variables.extend_from_slice(parts.variables());
            body = parts.body();
        }
        Self { variables, body: body.clone() }
    }

    pub(crate) fn new_variables(&self) -> Vec<Term> {
        self.variables.iter().map(|variable| Term::fresh("i", variable.sort().clone())).collect()
    }

    pub(crate) fn at(&self, indices: &[Term]) -> Result<Term> {
        self.body.substitute(self.variables.iter().zip(indices))
    }

    /// The array variable and the lambda, if it says that they are equal.
    fn as_rule(&self) -> Option<Rule> {
        let ([index], View::Apply(Op::Eq, [left, right])) = (&self.variables[..], self.body.view()) else {
            return None;
        };
        [(left, right), (right, left)].into_iter().find_map(|(read, element)| match read.view() {
            View::Apply(Op::Select, [array, at]) if at == index && matches!(array.view(), View::Variable(_)) => {
                Some(Rule { array: array.clone(), lambda: Term::lambda(index, element).ok()? })
            }
            _ => None,
        })
    }
}

struct Rule {
    array: Term,
    lambda: Term,
}

pub(crate) const UNDECIDED_LAMBDA: &str = "an equation with a lambda was not settled by trying indices";

impl Encoder {
    pub(crate) fn universal(&mut self, formula: &Term) -> Result<Bit> {
        let universal = Universal::of(formula);
        if universal.variables.is_empty() {
            return Err(self.layouts.lack("quantifiers"));
        }
        let truth = self.circuit.input(false);
        let holds_at_witness = self.formula(&universal.at(&universal.new_variables())?)?;
        self.add_axiom(holds_at_witness, truth);
        self.add_axiom(truth, holds_at_witness);
        let equation = LambdaEquation { formula: formula.clone(), truth, swept: HashSet::default(), repairs: 0 };
        self.theories.lambda_equations.push(equation);
        Ok(truth)
    }

    /// States the equation at `position` for more indices, since it fails at those of `counterexample`.
    pub(crate) fn repair_lambda_equation(&mut self, position: usize, counterexample: Vec<Value>) -> Result<()> {
        let equation = &mut self.theories.lambda_equations[position];
        equation.repairs += 1;
        let (universal, repairs) = (Universal::of(&equation.formula), equation.repairs);
        if repairs > MOST_REPAIRS {
            return Err(give_up(UNDECIDED_LAMBDA));
        }
        if let [variable] = &universal.variables[..]
            && repairs <= MOST_SWEEPS
        {
            for index in self.indices_of_sort(variable.sort()) {
                if self.theories.lambda_equations[position].swept.insert(index) {
                    self.state_instance_at_index(position, index)?;
                }
            }
        }
        for variable in &universal.variables {
            if self.layouts.of(variable.sort())?.has_uninterpreted_part {
                return Ok(());
            }
        }
        self.state_instance_at_values(position, &counterexample.into_iter().map(Term::from).collect::<Vec<Term>>())
    }
}

impl Candidate<'_> {
    /// Gives each array variable that is to equal a lambda that rule, at the indices that nothing has read.
    pub(crate) fn follow_rules(&mut self, assignment: &mut Assignment) -> Result<()> {
        let equations = self.encoder.theories.lambda_equations.iter().filter(|equation| self.holds(equation.truth));
        let mut rules: Vec<Rule> =
            equations.filter_map(|equation| Universal::of(&equation.formula).as_rule()).collect();
        while !rules.is_empty() {
            self.encoder.circuit.proceed()?;
            let waiting: HashSet<&Term> = rules.iter().map(|rule| &rule.array).collect();
            let is_ready =
                |rule: &Rule| !rule.lambda.free_variables().iter().any(|variable| waiting.contains(variable));
            let position = rules.iter().position(is_ready).unwrap_or(0);
            let Rule { array, lambda } = rules.remove(position);
            if let Some(word) = self.encoder.word_of(&array)
                && let Some(Some(rule)) = assignment.values(&[lambda]).pop()
            {
                let root = self.encoder.array(word);
                let value = self.with_entries_of(root, rule.into(), self.encoder.theories.arrays.layout(root))?;
                assignment.assign([(array, value)]);
            }
        }
        Ok(())
    }
}
