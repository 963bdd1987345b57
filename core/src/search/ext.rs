use std::ops::ControlFlow;

use super::infer::verify_apart;
use super::minimal_core::minimize_core;
use super::{Objective, Optimizer, Optimum, Quantity, Solutions};
use crate::smtlib::Script;
use crate::solver::{Query, Scope, TransitionSystem, UncheckedProof, Verification, script_of};
use crate::{Bool, Error, Evaluate, EvaluateAs, Model, Operand, Result, Solver, Sorted, Terms, UnsatCore, Verdict};

/// The outcome of [`SolverExt::prove`].
#[derive(Clone, Debug)]
#[must_use]
pub enum Proof {
    /// The claim holds in every model of the assertions.
    Proved,
    /// It is false in this one.
    Counterexample(Model),
}

impl Proof {
    /// Whether the claim holds.
    pub fn is_proved(&self) -> bool {
        matches!(self, Self::Proved)
    }

    /// The model in which it does not.
    pub fn counterexample(self) -> Option<Model> {
        match self {
            Self::Proved => None,
            Self::Counterexample(model) => Some(model),
        }
    }
}

/// What every [`Solver`] can do. Where these methods need a definite answer, unknown is
/// [`Error::Inconclusive`].
///
/// ```
/// use satisfiability::prelude::*;
///
/// let x = Int::var("x");
/// let mut solver = Backend::auto()?.start()?;
/// solver.assert(x.between(1, 4))?;
///
/// assert!(solver.check()?.is_sat());
/// assert!(solver.eval_as::<u8>(&x)? <= 4);
///
/// // None of these leaves anything asserted.
/// assert!(solver.solve(x.gt(9))?.is_none());
/// assert!(solver.prove(x.lt(5))?.is_proved());
/// assert_eq!(solver.solutions(&x).count(), 4);
/// let best = solver.maximize(&x)?.optimal().expect("there is a bound");
/// assert_eq!(best.eval_as::<u8>(&x)?, 4);
/// # Ok::<(), satisfiability::Error>(())
/// ```
pub trait SolverExt: Solver {
    /// Asserts a [`Bool`], given by value or by reference.
    fn assert(&mut self, formula: impl Operand<Bool>) -> Result<()> {
        self.assert_formula(&Bool::of(formula))
    }

    /// Asserts `formula` under `label`; see [`Solver::assert_labelled_formula`] and [`Solver::core_labels`].
    #[doc(alias("assert_and_track", "assert_named"))]
    fn assert_labelled(&mut self, label: impl AsRef<str>, formula: impl Operand<Bool>) -> Result<()> {
        self.assert_labelled_formula(label.as_ref(), &Bool::of(formula))
    }

    /// The script that asserts what is asserted now, with its labels and no scopes, and checks it.
    #[doc(alias = "to_smt2")]
    fn script(&self) -> Result<Script> {
        self.assertions().map(script_of)
    }

    /// Gives `other` these assertions, labels and scopes, on top of its own.
    fn copy_into(&self, other: &mut (impl Solver + ?Sized)) -> Result<()> {
        let mut depth = 0;
        for assertion in self.assertions()? {
            (depth..assertion.depth).try_for_each(|_| other.push())?;
            depth = assertion.depth;
            assertion.repeat_in(other)?;
        }
        (depth..self.depth()).try_for_each(|_| other.push())
    }

    /// Asserts each of `formulas`, and returns the first error.
    fn assert_all(&mut self, formulas: impl IntoIterator<Item = impl Operand<Bool>>) -> Result<()> {
        formulas.into_iter().map(|formula| self.assert(formula)).fold(Ok(()), Result::and)
    }

    /// Whether the assertions can all hold.
    fn check(&mut self) -> Result<Verdict> {
        self.check_assuming(&[])
    }

    /// [`Solver::values`] for an expression, or a tuple, slice or `ndarray` of them.
    fn eval<E: Evaluate + ?Sized>(&mut self, expressions: &E) -> Result<E::Values> {
        let mut values = self.values(&expressions.terms())?.into_iter();
        expressions.evaluate(&mut |_| values.next().ok_or_else(too_few_values))
    }

    /// [`SolverExt::eval`] into Rust types of your choice, as [`Model::eval_as`] reads them.
    fn eval_as<T>(&mut self, expressions: &(impl EvaluateAs<T> + ?Sized)) -> Result<T> {
        let mut values = self.values(&expressions.asked_terms())?.into_iter();
        expressions.evaluate_as(&mut |_| values.next().ok_or_else(too_few_values))
    }

    /// Opens a scope that is popped when the returned guard, which is a solver too, is dropped.
    fn scope(&mut self) -> Result<Scope<'_, Self>> {
        Scope::open(self)
    }

    /// A model of the assertions and `formula`, or `None` if there is none. Nothing stays asserted.
    fn solve(&mut self, formula: impl Operand<Bool>) -> Result<Option<Model>> {
        let mut scope = self.scope()?;
        scope.assert(formula)?;
        scope.check()?.decided()?.then(|| scope.model()).transpose()
    }

    /// Whether `claim` follows from the assertions. Nothing stays asserted.
    fn prove(&mut self, claim: impl Operand<Bool>) -> Result<Proof> {
        Ok(self.solve(!Bool::of(claim))?.map_or(Proof::Proved, Proof::Counterexample))
    }

    /// After a check that gave unsat, or a [`prove`](SolverExt::prove) that succeeded, the solver's
    /// [own proof](Solver::own_proof) of that. For finite problems there are certificates, which are checked.
    #[doc(alias = "get_proof")]
    fn unchecked_proof(&mut self) -> Result<UncheckedProof> {
        self.own_proof(&self.refuted_formulas()?)
    }

    /// Models that differ in the values of `expressions`, found one at a time as they are asked for.
    /// Nothing stays asserted once the iterator is dropped.
    ///
    /// Members of an uninterpreted sort differ only in which of them are equal. A solver that
    /// repeats a solution is at fault, and that is an error.
    fn solutions(&mut self, expressions: &(impl Terms + ?Sized)) -> Solutions<'_, Self> {
        Solutions::new(self, expressions.terms())
    }

    /// A subset of `assumptions` that is unsat with the assertions, and is sat without any one
    /// member. `None` if all of them can hold.
    ///
    /// It takes up to one check for each assumption and one more, each under the timeout. An interrupt ends it.
    fn minimal_core(&mut self, assumptions: &[Bool]) -> Result<Option<UnsatCore>> {
        let budget = self.interrupt_handle().budget(None);
        let mut core_of = |assumptions: &[Bool]| {
            if self.check_within(assumptions, &budget)?.decided()? { Ok(None) } else { self.unsat_core().map(Some) }
        };
        let Some(core) = core_of(assumptions)? else { return Ok(None) };
        let core = minimize_core(core.to_vec(), |others| core_of(others).map(ControlFlow::Continue))?;
        Ok(Some(core.into_iter().collect()))
    }

    /// A formula that is equivalent to `formula` and has no quantifier. See [`Solver::infer`] for what holds of
    /// this and the other queries.
    #[doc(alias("qe", "qelim", "get_qe"))]
    fn eliminate_quantifiers(&mut self, formula: impl Operand<Bool>) -> Result<Bool> {
        only_formula(self.infer(&Query::elimination(formula))?)?.ok_or_else(wrong_number_of_formulas)
    }

    /// A formula with no quantifier that holds for just those values of the variables `onto` for which `formula` can.
    fn project(&mut self, formula: impl Operand<Bool>, onto: &(impl Terms + ?Sized)) -> Result<Bool> {
        only_formula(self.infer(&Query::projection(formula, onto))?)?.ok_or_else(wrong_number_of_formulas)
    }

    /// A formula that follows from `first`, contradicts `second`, and has only symbols that they share. `None` if
    /// both can hold.
    #[doc(alias("get_interpolant", "binary_interpolant"))]
    fn interpolant(&mut self, first: impl Operand<Bool>, second: impl Operand<Bool>) -> Result<Option<Bool>> {
        only_formula(self.interpolants([Bool::of(first), Bool::of(second)])?)
    }

    /// An interpolant between each two neighbours of `parts`, as [`Query::interpolation`] describes them. `None` if
    /// the parts can all hold.
    #[doc(alias = "sequence_interpolant")]
    fn interpolants(&mut self, parts: impl IntoIterator<Item = impl Operand<Bool>>) -> Result<Option<Vec<Bool>>> {
        self.infer(&Query::interpolation(parts))
    }

    /// An inductive invariant of `system` that implies `property`. `None` if there is none, since a state can be
    /// reached in which that fails. Only Z3 finds one.
    fn invariant(&mut self, system: &TransitionSystem, property: impl Operand<Bool>) -> Result<Option<Bool>> {
        only_formula(self.infer(&Query::invariant(system, property))?)
    }

    /// A formula for each of `predicates` with which the `clauses` hold, as [`Query::horn`] describes them. `None` if
    /// there are none. Only Z3 finds them.
    #[doc(alias("chc", "fixedpoint"))]
    fn solve_horn(
        &mut self,
        predicates: impl IntoIterator<Item = impl Operand<Bool>>,
        clauses: impl IntoIterator<Item = impl Operand<Bool>>,
    ) -> Result<Option<Vec<Bool>>> {
        self.infer(&Query::horn(predicates, clauses))
    }

    /// Whether `formulas` are what `query` asks for, by their symbols and by checks alone. So any solver that has
    /// their theories can tell, even one that has no quantifiers. The rest is as for [`Solver::infer`].
    fn verify(&mut self, query: &Query, formulas: &[Bool]) -> Result<Verification> {
        verify_apart(&mut &mut *self, query, formulas)
    }

    /// A model of the assertions with the least value of an integer, a real or a float. See
    /// [`SolverExt::optimize`].
    fn minimize(&mut self, objective: impl Quantity) -> Result<Optimum> {
        self.optimize(&[Objective::minimize(objective)])
    }

    /// A model of the assertions with the greatest value of an integer, a real or a float. See
    /// [`SolverExt::optimize`].
    fn maximize(&mut self, objective: impl Quantity) -> Result<Optimum> {
        self.optimize(&[Objective::maximize(objective)])
    }

    /// Optimises the first of `objectives`, then the second among those optima, and so on.
    ///
    /// The solver's timeout limits the whole search, and an interrupt ends it. Nothing stays asserted.
    fn optimize(&mut self, objectives: &[Objective]) -> Result<Optimum> {
        Ok(self.optimizer(objectives).in_order()?.optimum)
    }

    /// [`SolverExt::optimize`] with more to choose: progress reports, proved bounds, assumptions,
    /// separate optima and the Pareto front.
    fn optimizer(&mut self, objectives: &[Objective]) -> Optimizer<'_, Self> {
        Optimizer::new(self, objectives)
    }
}

impl<S: Solver + ?Sized> SolverExt for S {}

fn too_few_values() -> Error {
    Error::Invalid("the solver gave too few values".into())
}

fn only_formula(answer: Option<Vec<Bool>>) -> Result<Option<Bool>> {
    match answer.as_deref() {
        None => Ok(None),
        Some([formula]) => Ok(Some(formula.clone())),
        Some(_) => Err(wrong_number_of_formulas()),
    }
}

fn wrong_number_of_formulas() -> Error {
    Error::Invalid("the solver gave the wrong number of formulas".into())
}
