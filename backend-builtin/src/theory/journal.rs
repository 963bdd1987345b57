//! The lemmas of a search as lists of numbers, which is how a certificate has them.

use satisfiability_core::{Op, Term, Value, View};

use crate::collections::Rows;

macro_rules! axioms {
    ($($name:ident = $code:literal,)*) => {
        /// What a lemma is an instance of. The numbers are those in a certificate's file, and never change.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(super) enum Axiom {
            $($name = $code,)*
        }

        impl Axiom {
            pub(super) fn from_code(code: u32) -> Option<Self> {
                [$(Self::$name),*].into_iter().find(|&axiom| axiom as u32 == code)
            }
        }
    };
}

axioms! {
    Congruence = 0,
    ReadCongruence = 1,
    Unfolding = 2,
    ListedRead = 3,
    Agreement = 4,
    AgreementBesideStores = 5,
    Extensionality = 6,
    ListedEquation = 7,
    InstanceAtIndex = 8,
    InstanceAtValues = 9,
    Difference = 10,
    Repetition = 11,
    WideOperation = 12,
    GuessedRead = 13,
    GuessedBits = 14,
    Withdrawal = 15,
}

/// For each lemma, the number of its axiom and then those of what it is about.
pub(crate) type Journal = Rows<u32>;

/// Adds the numbers for a `value` that has no uninterpreted part. It recurses on the sort.
pub(super) fn write_value(value: &Term, numbers: &mut Vec<usize>) {
    let mut stores = Vec::new();
    let mut bottom = value;
    while let View::Apply(Op::Store, [beneath, index, element]) = bottom.view() {
        stores.push([index, element]);
        bottom = beneath;
    }
    match bottom.view() {
        View::Constant(Value::Bool(truth)) => numbers.push(usize::from(*truth)),
        View::Constant(Value::BitVec(bits)) => {
            let digits = bits.unsigned().iter_u32_digits().chain(std::iter::repeat(0));
            numbers.extend(digits.take(bits.width().div_ceil(u32::BITS) as usize).map(|digit| digit as usize));
        }
        View::Apply(Op::Construct(constructor), _) => numbers.push(constructor.index()),
        _ => numbers.push(stores.len()),
    }
    for part in bottom.children().iter().chain(stores.into_iter().rev().flatten()) {
        write_value(part, numbers);
    }
}
