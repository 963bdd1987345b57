//! Models of a solver that makes no difference between a Boolean and a bit-vector of one bit.

use crate::op::bits;
use crate::{Function, Interpretation, Op, Sort, Term};

/// Whether a solver tells Booleans from bit-vectors of one bit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Booleans {
    /// It does, as SMT-LIB demands.
    Distinct,
    /// It may write either for the other.
    SameAsBits,
}

impl Booleans {
    /// `term` as one of `sort`, if the solver may have meant that.
    pub(crate) fn convert(self, term: Term, sort: &Sort) -> Option<Term> {
        match (term.sort(), sort) {
            (found, wanted) if found == wanted => Some(term),
            _ if self == Self::Distinct => None,
            (Sort::Bool, Sort::BitVec(1)) => Some(bits::of_condition(term)),
            (Sort::BitVec(1), Sort::Bool) => Some(Term::binary(Op::Eq, term, bits::constant(1, 1))),
            _ => None,
        }
    }

    /// The solver's `body` over its `parameters`, with the signature of `function`.
    pub(crate) fn fit(self, parameters: &[Term], body: &Term, function: &Function) -> Option<Interpretation> {
        let has_its_parameters = parameters.iter().map(Term::sort).eq(function.parameters());
        if self == Self::Distinct || (has_its_parameters && body.sort() == function.result()) {
            return Some(Interpretation::new(parameters.to_vec(), body.clone()));
        }
        let ours = Interpretation::parameters_for(function);
        let arguments: Option<Vec<Term>> =
            ours.iter().zip(parameters).map(|(own, theirs)| self.convert(own.clone(), theirs.sort())).collect();
        let body = body.substitute(parameters.iter().zip(arguments?)).ok()?;
        Some(Interpretation::new(ours, self.convert(body, function.result())?))
    }
}
