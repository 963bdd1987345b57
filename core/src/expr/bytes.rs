//! Bit-vectors as rows of bytes, for memories.

use crate::{BitVec, Bits, Error, Expr, Op, Operand, Sorted, Term, Width};

impl<W: Width> Bits<W> {
    /// Its bytes, from the least significant. The last is [invalid](Term#invalid-terms) if the width is no multiple of 8.
    ///
    /// ```
    /// # use satisfiability_core::*;
    /// let swapped = BitVec::<16>::from_be_bytes(BitVec::<16>::from(0x1234).to_le_bytes());
    /// assert_eq!(swapped.to_string(), "#x3412");
    /// ```
    pub fn to_le_bytes(&self) -> Vec<BitVec<8>> {
        // An invalid term may have no width, and its error must not be lost.
        let count = self.width().div_ceil(8).max(1);
        (0..count).map(|position| self.extract(8 * position + 7, 8 * position).fixed()).collect()
    }

    /// [`Bits::to_le_bytes`], from the most significant.
    pub fn to_be_bytes(&self) -> Vec<BitVec<8>> {
        self.to_le_bytes().into_iter().rev().collect()
    }

    /// The bits of `bytes`, from the least significant. They must fill the width, or the result is
    /// [invalid](Term#invalid-terms).
    pub fn from_le_bytes(bytes: impl IntoIterator<Item = impl Operand<BitVec<8>>>) -> Self {
        let bytes: Vec<_> = bytes.into_iter().collect();
        Self::from_be_bytes(bytes.into_iter().rev())
    }

    /// [`Bits::from_le_bytes`], from the most significant.
    pub fn from_be_bytes(bytes: impl IntoIterator<Item = impl Operand<BitVec<8>>>) -> Self {
        let bytes = bytes.into_iter().map(|byte| Term::from(BitVec::<8>::of(byte)));
        let joined = bytes.reduce(|high, low| Term::binary(Op::Concat, high, low));
        let joined = joined.ok_or_else(|| Error::Invalid("a bit-vector needs at least one byte".into()));
        Self::wrap(Term::or_invalid(joined.and_then(Self::from_term)))
    }
}
