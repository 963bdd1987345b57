//! Keeps shared operands from being copied without end.
//!
//! Solvers flatten nested sums, conjunctions and the like, which turns `t + t`, nested, from a
//! chain into a tree. They do not flatten through a variable, so one takes the operand's place.

use super::memo::Memo;
use super::pass::{Context, Pass};
use crate::collections::ScopeChange;
use crate::term::scopes::{OUTERMOST, Scopes};
use crate::{Error, Op, Result, Term};

/// A shared operand is cut out once flattening would add this many copies.
const MOST_COPIES: u32 = 2000;

#[derive(Debug, Default)]
pub(super) struct CutSharedOperands {
    done: Memo<Measured>,
    /// The variables that stand for the terms that were cut out.
    stand_ins: Memo<Term>,
}

/// A lowered term, and what flattening makes of it.
#[derive(Clone, Debug)]
struct Measured {
    term: Term,
    /// The operands that flattening gives.
    flat_operands: u32,
    /// How many it would give at least if nothing were shared.
    unshared_operands: u32,
}

impl Measured {
    fn variable(term: Term) -> Self {
        Self { term, flat_operands: 1, unshared_operands: 0 }
    }

    /// `original` over its lowered `children`.
    fn rebuild(original: &Term, children: &[Self]) -> Self {
        let operands: smallvec::SmallVec<[Term; 4]> = children.iter().map(|child| child.term.clone()).collect();
        let term = original.rebuild(&operands);
        let own_operands = children.len() as u32;
        let mut flat_operands = own_operands;
        let mut most_unshared_below = 0;
        if let Some(own_family) = family(&term) {
            for child in children.iter().filter(|child| family(&child.term) == Some(own_family)) {
                flat_operands = flat_operands.saturating_add(child.flat_operands.saturating_sub(1));
                most_unshared_below = most_unshared_below.max(child.unshared_operands);
            }
        }
        Self { term, flat_operands, unshared_operands: most_unshared_below.saturating_add(own_operands) }
    }

    fn copies(&self) -> u32 {
        self.flat_operands.saturating_sub(self.unshared_operands)
    }
}

impl Pass for CutSharedOperands {
    fn may_change(&self, formula: &Term) -> bool {
        formula.size() > MOST_COPIES
    }

    fn assertion(&mut self, formula: &Term, Context { definitions, budget, .. }: Context<'_>) -> Result<Term> {
        let scopes = Scopes::new(formula, &[], |term| self.done.contains(term));
        let flattened_uses = count_flattened_uses(&scopes);
        let mut position = 0;
        let root = scopes.try_fold::<_, Error>(|occurrence, children| {
            budget.proceed()?;
            let is_flattened_twice = flattened_uses[position] > 1;
            position += 1;
            let measured = self.done.get_or_lower(occurrence, || Measured::rebuild(occurrence.term, children));
            // An equation outside a quantifier cannot speak of its variables.
            if is_flattened_twice && measured.copies() > MOST_COPIES && occurrence.scope == OUTERMOST {
                Ok(Measured::variable(self.stand_in(occurrence.term, measured.term, definitions)))
            } else {
                Ok(measured)
            }
        })?;
        Ok(root.term)
    }

    fn follow(&mut self, change: ScopeChange) {
        self.done.follow(change);
        self.stand_ins.follow(change);
    }
}

impl CutSharedOperands {
    /// The variable that stands for `original`. A new one is defined to equal `lowered`.
    fn stand_in(&mut self, original: &Term, lowered: Term, definitions: &mut Vec<Term>) -> Term {
        if let Some(variable) = self.stand_ins.get(original) {
            return variable;
        }
        let variable = lowered.named_in(definitions);
        self.stand_ins.insert(original, variable.clone());
        variable
    }
}

/// For each occurrence, how many times it is an operand of its own family.
fn count_flattened_uses(scopes: &Scopes<'_>) -> Vec<u32> {
    let mut uses = vec![0; scopes.occurrences.len()];
    for parent in &scopes.occurrences {
        let Some(parent_family) = family(parent.term) else { continue };
        for &child in scopes.children(parent) {
            if family(scopes.occurrences[child].term) == Some(parent_family) {
                uses[child] += 1;
            }
        }
    }
    uses
}

/// Operators of one family are flattened together.
fn family(term: &Term) -> Option<&Op> {
    let op = term.op()?;
    match op {
        Op::Add | Op::Sub | Op::Neg => Some(&Op::Add),
        Op::Mul if is_multiple(term) => Some(&Op::Add),
        Op::BvAdd | Op::BvSub | Op::BvNeg => Some(&Op::BvAdd),
        Op::And | Op::Or | Op::Xor | Op::Mul | Op::StrConcat => Some(op),
        Op::BvMul | Op::BvAnd | Op::BvOr | Op::BvXor => Some(op),
        _ => None,
    }
}

/// Whether all factors of `product` but one are constants.
fn is_multiple(product: &Term) -> bool {
    product.children().iter().filter(|factor| !factor.is_value()).count() == 1
}
