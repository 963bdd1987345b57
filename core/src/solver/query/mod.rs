//! A request for formulas, and what a check of its answer can find.

mod horn;
mod symbols;
mod system;
mod verification;

pub(crate) use horn::{Horn, function_of};
pub(crate) use symbols::Symbols;
pub use system::TransitionSystem;
pub use verification::{Flaw, Verification};

use crate::collections::HashSet;
use crate::logic::HORN;
use crate::smtlib::{Command, Script};
use crate::term::Flags;
use crate::{Bool, Error, Expr, Op, Operand, Result, Sort, Term, Terms, exists};

/// A request for formulas, which one solver can [answer](crate::Solver::infer) and any other can
/// [verify](crate::SolverExt::verify). The assertions of neither play a part.
///
/// ```
/// # use satisfiability_core::*;
/// let (x, y) = (Int::var("x"), Int::var("y"));
/// let query = Query::elimination(exists(&y, x.eq(2 * &y)));
/// assert!(query.script().to_string().ends_with("(get-qe (exists ((y Int)) (= x (* 2 y))))\n"));
/// ```
#[derive(Clone, Debug)]
pub struct Query(pub(crate) Request);

// A struct of its own, since the released API has `Query` as a tuple of one field.
#[derive(Clone, Debug)]
pub(crate) struct Request {
    pub(crate) kind: Kind,
    pub(crate) must_be_verified: bool,
}

#[derive(Clone, Debug)]
pub(crate) enum Kind {
    Elimination(Term),
    Interpolation(Vec<Term>),
    Horn(Horn),
}

fn terms_of(formulas: impl IntoIterator<Item = impl Operand<Bool>>) -> Vec<Term> {
    formulas.into_iter().map(|formula| formula.into_term(&Sort::Bool)).collect()
}

impl Query {
    pub(crate) fn new(kind: Kind) -> Self {
        Self(Request { must_be_verified: matches!(kind, Kind::Interpolation(_)), kind })
    }

    /// Asks for one formula that is equivalent to `formula`, and has no quantifier.
    pub fn elimination(formula: impl Operand<Bool>) -> Self {
        Self::new(Kind::Elimination(formula.into_term(&Sort::Bool)))
    }

    /// Asks for one formula that holds for just those values of the variables `onto` for which `formula` can.
    pub fn projection(formula: impl Operand<Bool>, onto: &(impl Terms + ?Sized)) -> Self {
        let formula = Bool::wrap(formula.into_term(&Sort::Bool));
        let kept = onto.terms();
        if let Some(other) = kept.iter().find(|term| !term.is_variable()) {
            let error = Error::Invalid(format!("a formula can be projected only onto variables, not {other}"));
            return Self::new(Kind::Elimination(Term::invalid(error)));
        }
        let kept: HashSet<Term> = kept.into_iter().collect();
        let mut hidden = Symbols::in_definitions_of(formula.term()).variables.into_iter();
        if let Some(other) = hidden.find(|variable| !kept.contains(variable)) {
            let error =
                Error::Invalid(format!("`{other}` cannot be projected away, since a recursive function refers to it"));
            return Self::new(Kind::Elimination(Term::invalid(error)));
        }
        let mut others = formula.term().free_variables();
        others.retain(|variable| !kept.contains(variable));
        Self::elimination(exists(others, formula))
    }

    /// Asks for an interpolant between each two neighbours of `parts`. There are none if the parts can all hold.
    ///
    /// Each follows from the part before it and the interpolant before that, and the last contradicts the last
    /// part. Each has only symbols that occur both before and after it, and a quantifier only if none is found without.
    pub fn interpolation(parts: impl IntoIterator<Item = impl Operand<Bool>>) -> Self {
        let with_bounds =
            |part: Term| match part.has(Flags::RANGED).then(|| Term::declared_bounds(&part.free_variables())) {
                Some(Some(bounds)) => Term::binary(Op::And, bounds, part),
                _ => part,
            };
        Self::new(Kind::Interpolation(terms_of(parts).into_iter().map(with_bounds).collect()))
    }

    /// Asks for a formula for each of `predicates`, with which the Horn `clauses` hold for all values of their
    /// variables. A predicate is a call of an uninterpreted function on distinct variables, and its formula is over those.
    pub fn horn(
        predicates: impl IntoIterator<Item = impl Operand<Bool>>,
        clauses: impl IntoIterator<Item = impl Operand<Bool>>,
    ) -> Self {
        Self::new(Kind::Horn(Horn { predicates: terms_of(predicates), clauses: terms_of(clauses) }))
    }

    /// Asks for one formula over the state of `system` that holds at the start, is kept by each step, and implies
    /// `property`. There is none if a state can be reached in which that fails.
    pub fn invariant(system: &TransitionSystem, property: impl Operand<Bool>) -> Self {
        Self::new(Kind::Horn(system.clauses(Bool::wrap(property.into_term(&Sort::Bool)))))
    }

    /// Takes a formula from a solver's own method only once it has been verified, however long that takes. If the
    /// timeout comes first or the solver cannot tell, the query is [`Error::Inconclusive`].
    ///
    /// That always holds for interpolants. Without it, an elimination or an invariant stands if a second of
    /// verification finds no flaw in it.
    #[must_use]
    pub fn verified(self) -> Self {
        Self(Request { must_be_verified: true, ..self.0 })
    }

    /// The same as a script. For a sequence, that asks for each interpolant by itself.
    pub fn script(&self) -> Script {
        let mut commands = Vec::new();
        match &self.0.kind {
            Kind::Elimination(formula) => commands.push(Command::GetQe(formula.clone())),
            Kind::Interpolation(parts) => {
                for cut in 1..parts.len() {
                    commands.push(Command::assert(Bool::wrap(parts[cut - 1].clone())));
                    let goal = Term::unary(Op::Not, Term::build(Op::And, parts[cut..].iter().cloned()));
                    commands.push(Command::GetInterpolant(format!("I{cut}"), goal));
                }
            }
            Kind::Horn(problem) => {
                commands.push(Command::SetLogic(HORN.into()));
                commands.extend(problem.closed_clauses().into_iter().map(Bool::wrap).map(Command::assert));
                commands.push(Command::Check(Vec::new()));
            }
        }
        commands.into_iter().collect()
    }

    pub(crate) fn validate(&self) -> Result<()> {
        self.formulas().iter().try_for_each(|formula| Bool::from_term(formula.clone()).map(drop))?;
        match &self.0.kind {
            Kind::Elimination(_) => Ok(()),
            Kind::Interpolation(parts) if parts.len() < 2 => {
                Err(Error::Invalid(format!("interpolation takes two or more parts, but was given {}", parts.len())))
            }
            Kind::Interpolation(_) => Ok(()),
            Kind::Horn(problem) => problem.validate(),
        }
    }

    pub(crate) fn formulas(&self) -> Vec<Term> {
        match &self.0.kind {
            Kind::Elimination(formula) => vec![formula.clone()],
            Kind::Interpolation(parts) => parts.clone(),
            Kind::Horn(problem) => [&problem.predicates[..], &problem.clauses].concat(),
        }
    }

    /// The same kind of query about other [formulas](Query::formulas).
    pub(crate) fn with_formulas(&self, mut formulas: Vec<Term>) -> Self {
        let kind = match &self.0.kind {
            Kind::Elimination(_) => Kind::Elimination(formulas.remove(0)),
            Kind::Interpolation(_) => Kind::Interpolation(formulas),
            Kind::Horn(problem) => {
                let clauses = formulas.split_off(problem.predicates.len());
                Kind::Horn(Horn { predicates: formulas, clauses })
            }
        };
        Self(Request { kind, must_be_verified: self.0.must_be_verified })
    }
}
