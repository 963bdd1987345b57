//! Keeps a solver's assertions out of a query.

use super::verify::verify;
use super::{answer, oracle_for_query};
use crate::search::own_methods::Portable;
use crate::solver::query::{Kind, Symbols};
use crate::term::Flags;
use crate::{Bool, Error, Expr, Feature, Query, Result, Solver, Term, Verification};

/// Does `work` while the assertions and scopes are out of `solver`. It fails if that cannot list them.
pub(crate) fn without_assertions<S: Solver + ?Sized, T>(
    solver: &mut S,
    work: impl FnOnce(&mut S) -> Result<T>,
) -> Result<T> {
    let (assertions, depth) = (solver.assertions()?.to_vec(), solver.depth());
    // A reset costs a restart.
    if !assertions.is_empty() {
        solver.reset()?;
    }
    let outcome = work(solver);
    for assertion in &assertions {
        (solver.depth()..assertion.depth).try_for_each(|_| solver.push())?;
        // One that was refused is refused again, and stays in force.
        let _ = assertion.repeat_in(solver);
    }
    (solver.depth()..depth).try_for_each(|_| solver.push())?;
    outcome
}

impl Query {
    /// The default of [`Solver::infer`], by checks alone.
    pub(crate) fn answer_portably(&self, solver: &mut dyn Solver) -> Result<Option<Vec<Bool>>> {
        self.validate()?;
        if solver.assertions().is_ok() {
            return without_assertions(solver, |solver| answer(&mut Portable(solver), self));
        }
        let renaming = Renaming::beside(solver, self, &[])?;
        let query = self.with_formulas(renaming.forth(&self.formulas()));
        let Some(formulas) = answer(&mut Portable(solver), &query)? else { return Ok(None) };
        formulas.iter().map(|formula| formula.substitute(renaming.back())).collect::<Result<_>>().map(Some)
    }
}

pub(crate) fn verify_apart(solver: &mut dyn Solver, query: &Query, formulas: &[Bool]) -> Result<Verification> {
    query.validate()?;
    let formulas: Vec<Term> = formulas.iter().map(|formula| formula.term().clone().checked()).collect::<Result<_>>()?;
    if solver.assertions().is_ok() {
        return without_assertions(solver, |solver| {
            verify(&mut oracle_for_query(&mut Portable(solver))?, query, &formulas)
        });
    }
    let renaming = Renaming::beside(solver, query, &formulas)?;
    let query = query.with_formulas(renaming.forth(&query.formulas()));
    verify(&mut oracle_for_query(&mut Portable(solver))?, &query, &renaming.forth(&formulas))
}

/// Each variable with a new one. Assertions that cannot be set aside say nothing about those.
struct Renaming(Vec<(Term, Term)>);

impl Renaming {
    /// Fails if the assertions of `solver` may still bear on `query` and `formulas`.
    fn beside(solver: &mut dyn Solver, query: &Query, formulas: &[Term]) -> Result<Self> {
        let all = [&query.formulas(), formulas].concat();
        let predicates = match &query.0.kind {
            Kind::Horn(problem) => problem.functions(),
            _ => Default::default(),
        };
        let mut variables = Symbols::default().variables;
        for formula in &all {
            let has_open_sort = formula
                .fold(|node, below| node.sort().features().contains(Feature::Uninterpreted) || below.contains(&true));
            if has_open_sort || formula.has(Flags::PARTIAL) || !formula.callees().is_subset(&predicates) {
                return Err(Self::refusal(solver));
            }
            variables.extend(formula.free_variables());
        }
        if !solver.check_assuming(&[])?.decided()? {
            return Err(Self::refusal(solver));
        }
        let renamed = |variable: Term| {
            let new = Term::fresh(variable.variable_name().unwrap_or_default(), variable.sort().clone());
            (variable, new)
        };
        Ok(Self(variables.into_iter().map(renamed).collect()))
    }

    fn refusal(solver: &dyn Solver) -> Error {
        let feature = "a query that its assertions may bear on, unless it is put in a `backend::Bookkeeper`";
        Error::unsupported(&solver.info().name, feature)
    }

    fn forth(&self, formulas: &[Term]) -> Vec<Term> {
        let pairs = || self.0.iter().map(|(old, new)| (old, new));
        formulas.iter().map(|formula| Term::or_invalid(formula.substitute(pairs()))).collect()
    }

    fn back(&self) -> impl Iterator<Item = (&Term, &Term)> {
        self.0.iter().map(|(old, new)| (new, old))
    }
}
