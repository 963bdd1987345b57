//! The commands by which solvers eliminate quantifiers and give interpolants. SMT-LIB has none for either.

use satisfiability_core::smtlib::dialogue::{Decoder, SExpr};
use satisfiability_core::{Op, Term};

#[derive(Clone, Copy, Debug)]
pub(crate) enum Elimination {
    /// `(apply …)` on the assertions.
    ByTactics,
    /// `(get-qe formula)`.
    ByCommand,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Interpolation {
    /// `(get-interpolant first second)`, which says `sat` to any bit-vectors.
    OfPair,
    /// `(get-interpolant name goal)` after the assertions, under `:produce-interpolants`.
    OfAssertions,
}

/// `qe` goes before `qe2`, since the portable method is much like the latter. It is wrong about squares that
/// cancel, unless `simplify` has multiplied them out.
pub(crate) const APPLY_TACTICS: &str = "(apply (then (using-params simplify :som true) qe-light \
    (using-params qe :qe-nonlinear true) (when has-quantifiers qe2)))";

/// The formula in a reply such as `(goals (goal p q :precision precise :depth 2))`.
pub(crate) fn formula_of_goals(reply: SExpr<'_>, decoder: &mut Decoder) -> Option<Term> {
    let mut cases = Vec::new();
    for goal in reply.after("goals")? {
        let conjuncts = goal.after("goal")?.take_while(|item| !item.is(":precision"));
        let conjuncts: Vec<Term> = conjuncts.map(|conjunct| decoder.formula(conjunct)).collect::<Option<_>>()?;
        cases.push(Term::apply(Op::And, conjuncts).ok()?);
    }
    Term::apply(Op::Or, cases).ok()
}

/// The body in a reply such as `(define-fun I () Bool p)`.
pub(crate) fn formula_of_definition(reply: SExpr<'_>, decoder: &mut Decoder) -> Option<Term> {
    decoder.formula(reply.after("define-fun")?.nth(3)?)
}
