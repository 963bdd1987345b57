//! Rewrites a formula into one that an engine can take as it is.

use num_traits::One;

use crate::collections::ScopedMap;
use crate::term::scopes::{OUTERMOST, Scopes};
use crate::term::twins::Twins;
use crate::term::{ById, Flags};
use crate::{BigInt, BitVecValue, Op, Term};

/// Solvers flatten nested sums, conjunctions and the like, which turns `t + t`, nested, from a
/// chain into a tree. A shared operand is cut out once flattening would add this many copies.
const MOST_COPIES: u32 = 2000;

#[derive(Clone, Debug)]
struct Lowered {
    term: Term,
    /// The operands that flattening gives.
    flat: u32,
    /// How many it would give at least if nothing were shared.
    unshared: u32,
}

impl Lowered {
    fn leaf(term: Term) -> Self {
        Self { term, flat: 1, unshared: 0 }
    }
}

#[derive(Debug, Default)]
pub(super) struct Lowering {
    done: ScopedMap<ById, Lowered>,
    /// The helper variables that stand for terms that were cut out.
    cuts: ScopedMap<ById, Term>,
}

/// Operators of one family are flattened together.
fn family(term: &Term) -> Option<&Op> {
    Some(match term.op()? {
        Op::Add | Op::Sub | Op::Neg => &Op::Add,
        Op::Mul if term.children().iter().filter(|factor| !factor.is_value()).count() == 1 => &Op::Add,
        Op::BvAdd | Op::BvSub | Op::BvNeg => &Op::BvAdd,
        op @ (Op::And | Op::Or | Op::Xor | Op::Mul | Op::BvMul | Op::BvAnd | Op::BvOr | Op::BvXor | Op::StrConcat) => {
            op
        }
        _ => return None,
    })
}

impl Lowering {
    pub(super) fn push(&mut self) {
        self.done.push();
        self.cuts.push();
    }

    pub(super) fn pop(&mut self) {
        self.done.pop();
        self.cuts.pop();
    }

    /// The formula to assert in place of `formula`, after the `equations` that it adds.
    pub(super) fn lower(&mut self, formula: &Term, keeps_conversions: bool, equations: &mut Vec<Term>) -> Term {
        let expands = !keeps_conversions && formula.has(Flags::CONVERSION);
        if !expands && !formula.has(Flags::BINDER) && formula.size() <= MOST_COPIES {
            return formula.clone();
        }
        let scopes = Scopes::new(formula, &[], |term| self.done.contains(&term.key()));
        let mut flattened_uses = vec![0_u32; scopes.occurrences.len()];
        for found in scopes.occurrences.iter().filter(|found| family(found.term).is_some()) {
            for &child in scopes
                .children(found)
                .iter()
                .filter(|&&child| family(scopes.occurrences[child].term) == family(found.term))
            {
                flattened_uses[child] += 1;
            }
        }
        let (mut uses, mut twins, mut operands) = (flattened_uses.into_iter(), Twins::default(), Vec::new());
        let root = scopes.fold(|found, children: &[Lowered]| {
            let is_shared = found.term.is_shared();
            let lowered = match self.done.get(&found.term.key()) {
                Some(earlier) if found.skipped => earlier.clone(),
                _ if found.term.is_variable() => Lowered::leaf(twins.of(found.term, found.scope)),
                _ => {
                    operands.clear();
                    operands.extend(children.iter().map(|child| child.term.clone()));
                    let term = found.term.rebuild(&operands);
                    measure(if expands { spell_conversion(term) } else { term }, children)
                }
            };
            if is_shared && found.scope == OUTERMOST && !found.term.children().is_empty() {
                self.done.insert(ById(found.term.clone()), lowered.clone());
            }
            let explodes =
                uses.next().is_some_and(|uses| uses > 1) && lowered.flat.saturating_sub(lowered.unshared) > MOST_COPIES;
            if explodes && found.scope == OUTERMOST {
                Lowered::leaf(self.cut(found.term, lowered.term, equations))
            } else {
                lowered
            }
        });
        root.term
    }

    fn cut(&mut self, original: &Term, lowered: Term, equations: &mut Vec<Term>) -> Term {
        self.cuts.get(&original.key()).cloned().unwrap_or_else(|| {
            let helper = Term::helper(lowered.sort().clone());
            equations.push(Term::binary(Op::Eq, helper.clone(), lowered));
            self.cuts.insert(ById(original.clone()), helper.clone());
            helper
        })
    }
}

fn measure(term: Term, children: &[Lowered]) -> Lowered {
    let own = family(&term);
    let nested = children.iter().filter(|child| own.is_some() && family(&child.term) == own);
    let flat =
        nested.clone().fold(children.len() as u32, |sum, child| sum.saturating_add(child.flat.saturating_sub(1)));
    let unshared = nested.map(|child| child.unshared).max().unwrap_or(0).saturating_add(children.len() as u32);
    Lowered { term, flat, unshared }
}

/// A conversion between an integer and a bit-vector, spelled bit by bit; any other term as it is.
pub(super) fn spell_conversion(term: Term) -> Term {
    let (one, zero) = (Term::from(BitVecValue::wrap(1_u8.into(), 1)), Term::from(BitVecValue::wrap(0_u8.into(), 1)));
    let weight = |position: u32| Term::from(BigInt::one() << position);
    match (term.op(), term.children()) {
        (Some(Op::UbvToInt), [bits]) => {
            let summands = (0..bits.sort().width().unwrap_or(0)).map(|position| {
                let is_set =
                    Term::binary(Op::Eq, Term::unary(Op::Extract(position, position), bits.clone()), one.clone());
                Term::build(Op::Ite, [is_set, weight(position), 0.into()])
            });
            Term::build(Op::Add, summands)
        }
        (Some(&Op::IntToBv(width)), [number]) => {
            let bits = (0..width).rev().map(|position| {
                let is_set =
                    Term::binary(Op::Ge, Term::binary(Op::Mod, number.clone(), weight(position + 1)), weight(position));
                Term::build(Op::Ite, [is_set, one.clone(), zero.clone()])
            });
            Term::build(Op::Concat, bits)
        }
        _ => term,
    }
}
