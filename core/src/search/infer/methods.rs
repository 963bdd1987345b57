//! How the methods for one query share its time.

use std::mem;
use std::ops::ControlFlow;
use std::time::Duration;

use crate::encode::Abilities;
use crate::search::minimize_core;
use crate::search::oracle::{Oracle, giving_up};
use crate::time::{TurnEnd, take_turns};
use crate::{Bool, Error, Expr, Result, Term, UnknownReason};

const FIRST_TURN: Duration = Duration::from_millis(250);
const GROWTH: u32 = 2;

/// The limit on work that only tidies an answer or looks for a flaw in it.
const BRIEF: Duration = Duration::from_secs(1);

impl Oracle<'_> {
    /// The result of the first of `methods` for which `attempt` gives one. A method that fails gets no more
    /// turns, and if all do, the error is that of the first of `methods`.
    pub(super) fn in_turns<M: Copy, T>(
        &mut self,
        methods: &[M],
        mut attempt: impl FnMut(&mut Self, M) -> Result<T>,
    ) -> Result<T> {
        let mut first_error = giving_up("there is no method for this query");
        let result = take_turns(0..methods.len(), GROWTH, &self.budget.clone(), |position, turn| {
            let limit = (!turn.is_alone).then(|| turn.length(FIRST_TURN));
            match self.within(limit, |oracle| attempt(oracle, methods[position])) {
                Err(error) if ends_only_its_method(&error) => {
                    if position == 0 {
                        first_error = error;
                    }
                    Ok(TurnEnd::GaveUp)
                }
                outcome => outcome.map(TurnEnd::from),
            }
        });
        result?.ok_or(first_error)
    }

    /// `None` if `work` takes longer than `limit`. That does not apply to a solver that is to be repeatable.
    pub(super) fn within<T>(
        &mut self,
        limit: Option<Duration>,
        work: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<Option<T>> {
        let whole = self.budget.clone();
        let outcome = whole.try_within(limit.filter(|_| !self.info().is_repeatable), |slice| {
            self.budget = slice.clone();
            work(self)
        });
        self.budget = whole;
        outcome
    }

    /// The result of `work` that can be done without, if that comes soon.
    pub(super) fn briefly<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<Option<T>> {
        match self.within(Some(BRIEF), work) {
            Err(error) if ends_only_its_method(&error) => self.budget.proceed().map(|()| None),
            outcome => outcome,
        }
    }

    /// Does `work` without the engine's own methods.
    pub(super) fn portably<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let abilities = mem::replace(&mut self.abilities, Abilities::NONE);
        let outcome = work(self);
        self.abilities = abilities;
        outcome
    }

    /// Does `work`, whose result is verified as a whole, so that its parts need not be.
    pub(super) fn provisionally<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let was_required = mem::take(&mut self.requires_verification);
        let outcome = work(self);
        self.requires_verification = was_required;
        outcome
    }

    /// Those of `literals` that it takes to contradict the assertions and `premise`. `None` if all of them do not.
    pub(super) fn needed_literals(&mut self, literals: &[Term], premise: &Term) -> Result<Option<Vec<Term>>> {
        let mut core_of = |literals: &[Bool]| self.core_of(&[literals, &[Bool::wrap(premise.clone())]].concat());
        let mut literals: Vec<Bool> = literals.iter().cloned().map(Bool::wrap).collect();
        let Some(core) = core_of(&literals)? else { return Ok(None) };
        literals.retain(|literal| core.contains(literal));
        let needed = minimize_core(literals, |others| core_of(others).map(ControlFlow::Continue))?;
        Ok(Some(needed.into_iter().map(Term::from).collect()))
    }
}

/// Whether another method may still succeed after `error`.
pub(super) fn ends_only_its_method(error: &Error) -> bool {
    match error {
        Error::Inconclusive(reason) => !matches!(reason, UnknownReason::Timeout | UnknownReason::Interrupted),
        Error::Unsupported { .. } | Error::Solver(_) | Error::Undecided(_) => true,
        _ => false,
    }
}
