//! A model that an engine makes by itself.

use crate::collections::HashMap;
use crate::model::eval::Evaluator;
use crate::model::restate::Restater;
use crate::op::{Equality, compare};
use crate::time::Budget;
use crate::{Bool, Expr, Function, Interpretation, Model, Op, Result, Term, Value, View};

/// Values for symbols, for an engine that finds them by itself and leaves evaluation to this crate.
///
/// Values are given as terms, and must be of the right sorts. Unlike a [`Model`], it settles every result that SMT-LIB
/// leaves open: one that it was not given is the default of its sort.
///
/// ```
/// # use satisfiability_core::{backend::native::Assignment, *};
/// let (x, f) = (Term::var("x", Sort::Int), Function::new("f", [Sort::Int], Sort::Int));
/// let mut assignment = Assignment::default();
/// assignment.assign([(x.clone(), 3.into())]);
/// assignment.interpret(&Op::Call(f.clone()), [(vec![3.into()], 7.into())]);
/// assignment.interpret(&Op::IntDiv, [(vec![3.into(), 0.into()], 9.into())]);
///
/// let terms = [f.apply([x.clone()])?, f.apply([4.into()])?, Term::apply(Op::IntDiv, [x, 0.into()])?];
/// assert_eq!(assignment.values(&terms), [7, 0, 9].map(|value| Some(value.into())));
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Assignment {
    model: Model,
    /// Open results for operands that can be written in several ways, as arrays can.
    open_results: HashMap<Op, Vec<(Vec<Term>, Term)>>,
}

impl Assignment {
    /// Gives each variable its value.
    pub fn assign(&mut self, values: impl IntoIterator<Item = (Term, Term)>) {
        self.model.assign(values.into_iter().map(|(variable, value)| (variable, Some(value))));
    }

    /// Gives the results of `op` for lists of arguments. It is the [call](Op::Call) of an uninterpreted function, or an
    /// operator whose result SMT-LIB leaves open for some operands.
    pub fn interpret(&mut self, op: &Op, results: impl IntoIterator<Item = (Vec<Term>, Term)>) {
        if let Op::Call(function) = op {
            return self.model.interpret(function.clone(), Interpretation::of_entries(function, results));
        }
        for (operands, result) in results {
            if operands.iter().all(Term::is_plain_value) {
                self.model.record_result(Term::build(op.clone(), operands), result);
            } else {
                self.open_results.entry(op.clone()).or_default().push((operands, result));
            }
        }
    }

    /// What it makes of an uninterpreted function.
    pub fn interpretation(&self, function: &Function) -> Interpretation {
        self.model.interpretation(function)
    }

    /// The value of each of `terms`. `None` for one that evaluation does not settle, as with a quantifier.
    pub fn values(&self, terms: &[Term]) -> Vec<Option<Value>> {
        let mut evaluator = Evaluator::new(&self.model);
        terms.iter().map(|term| evaluator.reduce(term, &mut |_, stuck| self.open_result(stuck)).to_value()).collect()
    }

    /// [`Assignment::values`] that asks `decide` whether a quantified formula holds, and stops when `budget` ends.
    pub fn values_deciding(
        &self,
        terms: &[Term],
        budget: &Budget,
        mut decide: impl FnMut(&Term) -> Result<bool>,
    ) -> Result<Vec<Option<Value>>> {
        let mut evaluator = Evaluator::new(&self.model);
        let mut values = Vec::with_capacity(terms.len());
        for term in terms {
            budget.proceed()?;
            let mut outcome = Ok(());
            let residue = evaluator.reduce(term, &mut |_, stuck| match stuck.view() {
                View::Quantified(_) if outcome.is_ok() => {
                    decide(stuck).map(Term::from).map_err(|error| outcome = Err(error)).ok()
                }
                _ => self.open_result(stuck),
            });
            outcome?;
            values.push(residue.to_value());
        }
        Ok(values)
    }

    /// `term` with these values in it, under quantifiers too. Each element of an uninterpreted sort becomes a variable,
    /// and the formula that comes with it says that those differ.
    pub fn restate(&self, term: &Term) -> (Term, Bool) {
        let mut restater = Restater::default();
        (restater.restate(term, &self.model), Bool::wrap(restater.stand_ins.elements_differ()))
    }

    fn open_result(&self, application: &Term) -> Option<Term> {
        let op = application.op().filter(|op| op.is_unspecified(application.children()))?;
        let is_same = |operands: &[Term]| {
            operands.iter().zip(application.children()).all(|(given, asked)| compare(given, asked) == Equality::Equal)
        };
        match self.open_results.get(op).into_iter().flatten().find(|(operands, _)| is_same(operands)) {
            Some((_, result)) => Some(result.clone()),
            None => application.sort().default_value(),
        }
    }
}
