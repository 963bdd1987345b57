//! Turns the user's sums of Booleans into counting constraints, before anything else looks at them.

use super::memo::Memo;
use crate::collections::{HashMap, ScopeChange};
use crate::op::as_count;
use crate::term::{ById, Flags};
use crate::time::Budget;
use crate::{Bool, Expr, Op, Term};

/// Which comparisons of sums become counting constraints.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Recognition {
    Off,
    Unweighted,
    All,
}

#[derive(Debug)]
pub(crate) struct CountRecognizer {
    recognition: Recognition,
    done: Memo<Term>,
    /// What became of the last check's assumptions, which the next often has too.
    last_assumptions: HashMap<ById, Bool>,
}

impl CountRecognizer {
    pub(crate) fn new(recognition: Recognition) -> Self {
        Self { recognition, done: Memo::default(), last_assumptions: HashMap::default() }
    }

    pub(crate) fn follow(&mut self, change: ScopeChange) {
        self.done.follow(change);
    }

    pub(crate) fn reset(&mut self) {
        *self = Self::new(self.recognition);
    }

    pub(crate) fn may_change(&self, formula: &Bool) -> bool {
        self.recognition != Recognition::Off && formula.term().has(Flags::COMPARED_TALLY)
    }

    pub(crate) fn assertion(&mut self, formula: &Bool) -> Bool {
        // Under a quantifier, a solver does best with arithmetic.
        let recognise = |term, is_closed| if is_closed { self.recognition.apply(term) } else { term };
        // This is part of asserting, which has no time limit.
        let outcome = self.done.rewrite(formula.term(), Flags::COMPARED_TALLY, &Budget::new(None), recognise);
        Bool::wrap(Term::or_invalid(outcome))
    }

    /// One formula for each of `assumptions`.
    pub(crate) fn assumptions(&mut self, assumptions: &[Bool]) -> Vec<Bool> {
        let earlier = std::mem::take(&mut self.last_assumptions);
        let mut formulas = Vec::with_capacity(assumptions.len());
        // They last for one check, so what is remembered of their parts must not pile up.
        self.follow(ScopeChange::Push);
        for assumption in assumptions {
            if !self.may_change(assumption) {
                formulas.push(assumption.clone());
                continue;
            }
            let key = ById(assumption.term().clone());
            let formula = earlier.get(&key).cloned().unwrap_or_else(|| self.assertion(assumption));
            self.last_assumptions.insert(key, formula.clone());
            formulas.push(formula);
        }
        self.follow(ScopeChange::Pop);
        formulas
    }
}

impl Recognition {
    fn apply(self, term: Term) -> Term {
        match as_count(&term) {
            Some(count) if self == Self::All || !is_weighted(&count) => count,
            _ => term,
        }
    }
}

fn is_weighted(formula: &Term) -> bool {
    matches!(formula.unnegated().op(), Some(Op::Weighted(_)))
}
