use super::horn::Horn;
use crate::{Bool, Expr, Function, Op, Operand, Sort, Sorted, Term, Terms};

/// States, those to start from, and the steps between them. See [`SolverExt::invariant`](crate::SolverExt::invariant).
#[derive(Clone, Debug)]
pub struct TransitionSystem {
    state: Vec<Term>,
    next: Vec<Term>,
    initial: Bool,
    transition: Bool,
}

impl TransitionSystem {
    /// The system whose `state` is these variables. A step leads to the values of `next` wherever `transition` holds.
    ///
    /// `next` may be variables that `transition` speaks of, or terms over the state. Any other variable is an
    /// input, with a new value at each use. So a parameter belongs in the state, with itself as its next value.
    pub fn new(
        state: &(impl Terms + ?Sized),
        next: &(impl Terms + ?Sized),
        initial: impl Operand<Bool>,
        transition: impl Operand<Bool>,
    ) -> Self {
        Self { state: state.terms(), next: next.terms(), initial: Bool::of(initial), transition: Bool::of(transition) }
    }

    pub(crate) fn clauses(&self, property: Bool) -> Horn {
        let invariant = Function::new("invariant", self.state.iter().map(|part| part.sort().clone()), Sort::Bool);
        let holds_in = |state: &[Term]| Bool::wrap(Term::build(Op::Call(invariant.clone()), state.iter().cloned()));
        let holds = holds_in(&self.state);
        let clauses = [
            self.initial.implies(&holds),
            (&holds & &self.transition).implies(holds_in(&self.next)),
            holds.implies(property),
        ];
        Horn { predicates: vec![holds.into()], clauses: clauses.map(Term::from).into() }
    }
}
