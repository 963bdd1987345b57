//! Spells out `fp.to_bits`, for which SMT-LIB has only the inverse.

use crate::op::bits::{constant, of_condition};
use crate::term::Flags;
use crate::{BigInt, FloatFormat, FloatValue, Op, Sort, Term};

pub(crate) fn without_float_bits(term: &Term) -> Term {
    if !term.has(Flags::FLOAT_BITS) {
        return term.clone();
    }
    term.transform(|_, node| FloatBits::by(&node).map_or(node, |bits| bits.in_closed_form()))
}

/// The operand of an `fp.to_bits`.
pub(crate) struct FloatBits {
    float: Term,
    format: FloatFormat,
}

impl FloatBits {
    pub(crate) fn by(application: &Term) -> Option<Self> {
        let [float] = application.operands_of(&Op::FpToBits)? else { return None };
        let Sort::Float(format) = *float.sort() else { return None };
        Some(Self { float: float.clone(), format })
    }

    pub(crate) fn by_equation(&self, definitions: &mut Vec<Term>) -> Term {
        let bits = self.evident_bits().unwrap_or_else(|| {
            let variable = Term::helper(Sort::BitVec(self.format.width()));
            definitions.push(Term::binary(Op::Eq, self.decoded(variable.clone()), self.float.clone()));
            variable
        });
        self.unless_nan(bits)
    }

    /// This is far harder on a solver than an equation.
    pub(crate) fn in_closed_form(&self) -> Term {
        self.unless_nan(self.evident_bits().unwrap_or_else(|| self.searched_bits()))
    }

    fn evident_bits(&self) -> Option<Term> {
        match (self.float.op()?, self.float.children()) {
            (Op::FpFromBits(..), [bits]) => Some(bits.clone()),
            (Op::Fp, fields) => Some(Term::build(Op::Concat, fields.iter().cloned())),
            _ => None,
        }
    }

    /// Magnitudes are ordered as their encodings are, so a binary search finds one bit after another.
    fn searched_bits(&self) -> Term {
        let magnitude = Term::unary(Op::FpAbs, self.float.clone());
        let mut found = constant(0, 1);
        for remaining in (1..self.format.width()).rev() {
            let next_bit_alone = constant(BigInt::from(1) << (remaining - 1), remaining);
            let threshold = self.decoded(Term::binary(Op::Concat, found.clone(), next_bit_alone));
            found = Term::binary(Op::Concat, found, of_condition(Term::binary(Op::FpGe, magnitude.clone(), threshold)));
        }
        let unsigned = Term::unary(Op::Extract(self.format.width() - 2, 0), found);
        Term::binary(Op::Concat, of_condition(Term::unary(Op::FpIsNegative, self.float.clone())), unsigned)
    }

    fn unless_nan(&self, bits: Term) -> Term {
        let is_nan = Term::unary(Op::FpIsNan, self.float.clone());
        Term::build(Op::Ite, [is_nan, FloatValue::nan(self.format).to_bits().into(), bits])
    }

    fn decoded(&self, bits: Term) -> Term {
        Term::unary(Op::FpFromBits(self.format.exponent, self.format.significand), bits)
    }
}
