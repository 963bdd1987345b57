//! Spells out the conversions between integers and bit-vectors, bit by bit.

use super::memo::Memo;
use super::pass::Pass;
use crate::op::bits::{is_set, of_condition};
use crate::term::Flags;
use crate::term::scopes::Scopes;
use crate::{BigInt, Op, Term};

#[derive(Debug, Default)]
pub(super) struct SpellConversions {
    done: Memo<Term>,
}

impl Pass for SpellConversions {
    fn may_change(&self, formula: &Term) -> bool {
        formula.has(Flags::CONVERSION)
    }

    fn assertion(&mut self, formula: &Term, _: &mut Vec<Term>) -> Term {
        let scopes = Scopes::new(formula, &[], |term| !self.may_change(term) || self.done.contains(term));
        scopes.fold(|occurrence, children| {
            if !self.may_change(occurrence.term) {
                return occurrence.term.clone();
            }
            self.done.get_or_lower(occurrence, || spell(occurrence.term.rebuild(children)))
        })
    }

    fn query(&self, term: Term) -> Term {
        if self.may_change(&term) { term.transform(|_, node| spell(node)) } else { term }
    }

    fn push(&mut self) {
        self.done.push();
    }

    fn pop(&mut self) {
        self.done.pop();
    }
}

/// `term` spelled out if its top operator is a conversion, and else as it is.
fn spell(term: Term) -> Term {
    match (term.op(), term.children()) {
        (Some(Op::UbvToInt), [bits]) => integer_of(bits),
        (Some(&Op::IntToBv(width)), [number]) => bits_of(number, width),
        _ => term,
    }
}

/// The sum of the weights of the bits that are set.
fn integer_of(bits: &Term) -> Term {
    let summands = (0..bits.sort().width().unwrap_or(0))
        .map(|position| Term::build(Op::Ite, [is_set(bits, position), weight(position), 0.into()]));
    Term::build(Op::Add, summands)
}

/// A bit is set if its weight fits into the remainder by the next weight.
fn bits_of(number: &Term, width: u32) -> Term {
    let bits = (0..width).rev().map(|position| {
        let remainder = Term::binary(Op::Mod, number.clone(), weight(position + 1));
        of_condition(Term::binary(Op::Ge, remainder, weight(position)))
    });
    Term::build(Op::Concat, bits)
}

fn weight(position: u32) -> Term {
    (BigInt::from(1) << position).into()
}
