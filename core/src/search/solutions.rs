//! Enumerating models, by ruling out each one that was found.

use crate::collections::HashSet;
use crate::model::stand_ins::is_root;
use crate::solver::Scope;
use crate::term::Flags;
use crate::{
    Bool, Error, Expr, Failure, FailureKind, Model, Op, Result, Solver, SolverExt, Term, Undecided, Value, and,
};

/// The iterator of [`SolverExt::solutions`]. It ends after an error.
#[derive(Debug)]
#[must_use = "no solution is sought until the iterator is advanced"]
pub struct Solutions<'s, S: Solver + ?Sized> {
    /// `None` once there is nothing more to give.
    scope: Option<Result<Scope<'s, S>>>,
    terms: Vec<Term>,
    /// The values in the last solution, which is ruled out when the next is asked for.
    last: Option<Result<Vec<Value>>>,
    seen: HashSet<Vec<Value>>,
}

impl<'s, S: Solver + ?Sized> Solutions<'s, S> {
    pub(super) fn new(solver: &'s mut S, terms: Vec<Term>) -> Self {
        Self { scope: Some(Scope::open(solver)), terms, last: None, seen: HashSet::default() }
    }

    fn advance(&mut self, mut scope: Scope<'s, S>) -> Result<Option<Model>> {
        if let Some(values) = self.last.take() {
            scope.assert(!same_values(&self.terms, &values?)?)?;
        }
        if !scope.check()?.decided()? {
            return Ok(None);
        }
        let mut model = scope.model()?;
        let mut values = model.eval(&self.terms);
        if matches!(values, Err(Error::Undecided(_))) {
            values = scope.values(&self.terms);
            // The model now has the results that were settled on the way.
            model = scope.model()?;
        }
        if let Ok(values) = &values
            && !self.seen.insert(values.clone())
        {
            let values: Vec<String> = values.iter().map(Value::to_string).collect();
            let message = format!("it repeated a solution that had been ruled out: {}", values.join(", "));
            return Err(Failure::new(&scope.info().name, FailureKind::InvalidModel, message).into());
        }
        self.last = Some(values);
        self.scope = Some(Ok(scope));
        Ok(Some(model))
    }
}

impl<S: Solver + ?Sized> Iterator for Solutions<'_, S> {
    type Item = Result<Model>;

    fn next(&mut self) -> Option<Result<Model>> {
        self.scope.take()?.and_then(|scope| self.advance(scope)).transpose()
    }
}

impl<S: Solver + ?Sized> std::iter::FusedIterator for Solutions<'_, S> {}

/// The formula that `terms` have `values`, in terms that solvers take as input.
pub(crate) fn same_values(terms: &[Term], values: &[Value]) -> Result<Bool> {
    let mut conditions = Vec::new();
    let mut elements: Vec<(&Term, &Value)> = Vec::new();
    for (term, value) in terms.iter().zip(values) {
        let equals = |other: &Term| Bool::equation(term.clone(), other.clone());
        match (value, Term::from(value.clone())) {
            (Value::Element(_), _) => match elements.iter().find(|(_, earlier)| *earlier == value) {
                Some((first, _)) => conditions.push(equals(first)),
                None => {
                    conditions.extend(
                        elements
                            .iter()
                            .filter(|(other, _)| other.sort() == term.sort())
                            .map(|(other, _)| !equals(other)),
                    );
                    elements.push((term, value));
                }
            },
            (Value::Real(real), _) if let Some(condition) = is_root(term, real) => {
                conditions.push(Bool::wrap(condition))
            }
            (_, constant) if constant.has(Flags::INEXACT) => return Err(Undecided::Inexact.into()),
            (_, constant) if constant.has(Flags::MODEL_ONLY) => {
                return Err(Error::Invalid(format!(
                    "no formula can say that {term} is {value}; ask for its parts instead"
                )));
            }
            (_, constant) => conditions.push(Bool::wrap(Term::binary(Op::Eq, term.clone(), constant))),
        }
    }
    Ok(and(conditions))
}
