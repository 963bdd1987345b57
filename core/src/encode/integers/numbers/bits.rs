//! Numbers as bit-vectors. The word of a number is its distance from its least value.
//!
//! A result fits its word, so it can be computed modulo the size of that, whatever the signs of the operands.

use num_traits::{One, Signed, Zero};

use super::views::{Source, View};
use super::{NumberId, Numbers, Operation, Operator, Origin};
use crate::encode::integers::Stop;
use crate::encode::integers::linear::Affine;
use crate::op::bits::{constant, of_condition};
use crate::{BigInt, Op, Sort, Term};

/// The width of a word for the numbers up to `most`.
pub(super) fn width_for(most: &BigInt) -> u32 {
    u32::try_from(most.bits()).unwrap_or(u32::MAX).max(1)
}

fn resized(word: Term, width: u32, extension: fn(u32) -> Op) -> Term {
    match word.sort().width().unwrap_or(width) {
        own if own < width => Term::unary(extension(width - own), word),
        own if own > width => Term::unary(Op::Extract(width - 1, 0), word),
        _ => word,
    }
}

fn plus(word: Term, addend: &BigInt) -> Term {
    let width = word.sort().width().unwrap_or(1);
    if addend.is_zero() { word } else { Term::binary(Op::BvAdd, word, constant(addend.clone(), width)) }
}

fn choose(condition: &Term, then: Term, otherwise: Term) -> Term {
    Term::build(Op::Ite, [condition.clone(), then, otherwise])
}

impl Numbers {
    /// The lowest `width` bits of `part`, in two's complement.
    pub(crate) fn word(&mut self, part: &Affine, width: u32) -> Result<Term, Stop> {
        self.prepare(part.number, View::Bits)?;
        self.ready_bits(part, width)
    }

    fn ready_bits(&mut self, part: &Affine, width: u32) -> Result<Term, Stop> {
        self.charge_gates(width as usize * part.factor.magnitude().count_ones() as usize)?;
        let mut word = resized(self.ready_word(part.number), width, Op::ZeroExtend);
        if !part.factor.magnitude().is_one() {
            word = Term::binary(Op::BvMul, word, constant(part.factor.abs(), width));
        }
        let start = part.at(self.bounds(part.number).0);
        Ok(if part.factor.is_negative() {
            Term::binary(Op::BvSub, constant(start, width), word)
        } else {
            plus(word, &start)
        })
    }

    pub(super) fn make_word(&mut self, number: NumberId, source: Source) -> Result<Term, Stop> {
        let (low, high) = self.bounds(number);
        let (low, span) = (low.clone(), high - low);
        let width = width_for(&span);
        self.charge_gates(width as usize)?;
        if span.is_zero() {
            return Ok(constant(0, width));
        }
        if source == Source::Own(View::Direct) {
            let word = Term::helper(Sort::BitVec(width));
            self.link_to_word(&self.ready_direct(&Affine::of(number)), &word)?;
            return Ok(word);
        }
        match &*self.get(number).origin.clone() {
            Origin::Free => Ok(self.free_word(&low, &span)),
            Origin::Truth(formula) => Ok(of_condition(formula.clone())),
            Origin::Unsigned(word) => Ok(word.clone()),
            Origin::Operation(operation) => self.result_of(operation, &low, width),
            Origin::Choice(choice) => {
                let mut chosen = None;
                for (condition, case) in choice.cases.iter().rev() {
                    let word = self.ready_bits(&case.clone().plus(-&low), width)?;
                    chosen = Some(chosen.map_or(word.clone(), |otherwise| choose(condition, word, otherwise)));
                }
                Ok(chosen.unwrap_or_else(|| constant(0, width)))
            }
        }
    }

    fn free_word(&mut self, low: &BigInt, span: &BigInt) -> Term {
        let width = width_for(span);
        let variable = Term::helper(Sort::BitVec(width));
        self.mention(&variable);
        if span.magnitude().count_ones() < u64::from(width) {
            self.define([Term::binary(Op::BvUle, variable.clone(), constant(span.clone(), width))]);
        } else if *low == -(BigInt::one() << (width - 1)) {
            // Solvers try zeros first, which are then the value 0 and not the least one.
            return Term::binary(Op::BvXor, variable, constant(low.clone(), width));
        }
        variable
    }

    /// The result of `operation`, less `low`.
    fn result_of(
        &mut self,
        Operation { operator, operands }: &Operation,
        low: &BigInt,
        width: u32,
    ) -> Result<Term, Stop> {
        let [left, right] = operands;
        let result = match operator {
            Operator::Add => {
                let least = self.ends(right).0;
                let left = self.ready_bits(&left.clone().plus(&least - low), width)?;
                return Ok(Term::binary(Op::BvAdd, left, self.ready_bits(&right.clone().plus(-least), width)?));
            }
            Operator::Multiply => {
                self.charge_gates((width as usize).pow(2))?;
                Term::binary(Op::BvMul, self.extended(left, width)?, self.extended(right, width)?)
            }
            Operator::Quotient | Operator::Remainder => {
                resized(self.division(*operator, left, right)?, width, Op::SignExtend)
            }
        };
        Ok(plus(result, &-low))
    }

    /// The width that `part` takes in two's complement.
    pub(crate) fn signed_width(&self, part: &Affine) -> u32 {
        let (low, high) = self.ends(part);
        width_for(&low.abs().max(high.abs())).saturating_add(1)
    }

    /// [`Numbers::ready_bits`] that shows the engine which of the high bits are zero, or copies of the sign.
    fn extended(&mut self, part: &Affine, width: u32) -> Result<Term, Stop> {
        let is_signed = self.ends(part).0.is_negative();
        let own_width = self.signed_width(part) - u32::from(!is_signed);
        let word = self.ready_bits(part, own_width.min(width))?;
        Ok(resized(word, width, if is_signed { Op::SignExtend } else { Op::ZeroExtend }))
    }

    /// `div` or `mod`, with a sign. The complement of a negative dividend is not negative, and its quotient is the
    /// complement of the one that rounds down.
    fn division(&mut self, operator: Operator, dividend: &Affine, divisor: &Affine) -> Result<Term, Stop> {
        let width = self.signed_width(dividend).max(self.signed_width(divisor));
        self.charge_gates(4 * width as usize * self.signed_width(divisor) as usize)?;
        let words = [self.extended(dividend, width)?, self.extended(divisor, width)?];
        let [is_below_zero, is_negative_divisor] = [(dividend, &words[0]), (divisor, &words[1])].map(|(part, word)| {
            let may_be = self.ends(part).0.is_negative();
            if may_be { Term::binary(Op::BvSlt, word.clone(), constant(0, width)) } else { false.into() }
        });
        let complement_if_below = |word: Term| choose(&is_below_zero, Term::unary(Op::BvNot, word.clone()), word);
        let negated_if_negative = |word: Term| choose(&is_negative_divisor, Term::unary(Op::BvNeg, word.clone()), word);
        let [dividend, divisor] = words;
        let (dividend, divisor) = (complement_if_below(dividend), negated_if_negative(divisor));
        if operator == Operator::Quotient {
            return Ok(negated_if_negative(complement_if_below(Term::binary(Op::BvUdiv, dividend, divisor))));
        }
        let remainder = Term::binary(Op::BvUrem, dividend, divisor.clone());
        let from_above = Term::binary(Op::BvAdd, divisor, Term::unary(Op::BvNot, remainder.clone()));
        Ok(choose(&is_below_zero, from_above, remainder))
    }

    /// `left op right`, for an operator that compares words without signs.
    pub(super) fn compare_words(&mut self, op: Op, left: &Affine, right: &Affine) -> Result<Term, Stop> {
        let words = self.aligned_words(&[left.clone(), right.clone()])?;
        Ok(Term::build(op, words))
    }

    /// Words of one width, which differ as `parts` do.
    pub(super) fn aligned_words(&mut self, parts: &[Affine]) -> Result<Vec<Term>, Stop> {
        let (lows, highs): (Vec<BigInt>, Vec<BigInt>) = parts.iter().map(|part| self.ends(part)).unzip();
        let low = lows.into_iter().min().unwrap_or_default();
        let width = width_for(&(highs.into_iter().max().unwrap_or_default() - &low));
        parts.iter().map(|part| self.word(&part.clone().plus(-&low), width)).collect()
    }
}
