//! Sums and products of many numbers or bit-vectors.

use crate::{Bits, Error, Expr, Int, Numeric, Op, Operand, Real, Sort, Term, Width};
use sealed::Operation;

/// What [`sum`] and [`product`] take: a [`Numeric`], a bit-vector, or a reference to one.
#[diagnostic::on_unimplemented(message = "`{Self}` is not a Bool, Int, Real, bit-vector or number")]
pub trait Summand {
    /// The type of a sum or product of such.
    type Total: Expr;

    #[doc(hidden)]
    fn combine(summands: impl Iterator<Item = Self>, operation: Operation) -> Self::Total;
}

mod sealed {
    #[derive(Clone, Copy, Debug)]
    pub enum Operation {
        Sum,
        Product,
    }
}

impl Operation {
    fn identity(self) -> i32 {
        match self {
            Self::Sum => 0,
            Self::Product => 1,
        }
    }
}

#[diagnostic::do_not_recommend]
impl<N: Numeric> Summand for N {
    type Total = N::Sum;

    fn combine(numbers: impl Iterator<Item = Self>, operation: Operation) -> N::Sum {
        let op = match operation {
            Operation::Sum => Op::Add,
            Operation::Product => Op::Mul,
        };
        let mut numbers = numbers.map(Numeric::into_number).peekable();
        if numbers.peek().is_none() { operation.identity().into() } else { Expr::wrap(Term::build(op, numbers)) }
    }
}

impl<W: Width> Summand for Bits<W> {
    type Total = Self;

    fn combine(words: impl Iterator<Item = Self>, operation: Operation) -> Self {
        let total = words.reduce(|total, word| match operation {
            Operation::Sum => total + word,
            Operation::Product => total * word,
        });
        total.unwrap_or_else(|| Self::wrap(identity_of::<W>(operation)))
    }
}

fn identity_of<W: Width>(operation: Operation) -> Term {
    match W::BITS {
        Some(width) => Operand::<Bits<W>>::into_term(operation.identity(), &Sort::BitVec(width)),
        None => Term::invalid(Error::Invalid("a sum or product of no `DynBitVec` has no width".into())),
    }
}

impl<W: Width> Summand for &Bits<W> {
    type Total = Bits<W>;

    fn combine(words: impl Iterator<Item = Self>, operation: Operation) -> Bits<W> {
        Bits::combine(words.cloned(), operation)
    }
}

/// The sum of `numbers`; 0 if there are none. A Bool counts as 1 or 0, and bit-vectors wrap around.
pub fn sum<N: Summand>(numbers: impl IntoIterator<Item = N>) -> N::Total {
    N::combine(numbers.into_iter(), Operation::Sum)
}

/// The product of `numbers`; 1 if there are none.
pub fn product<N: Summand>(numbers: impl IntoIterator<Item = N>) -> N::Total {
    N::combine(numbers.into_iter(), Operation::Product)
}

macro_rules! iterator_totals {
    ($([$($generic:tt)*] $type:ty;)*) => {$(
        impl<$($generic)*> std::iter::Sum<N> for $type {
            fn sum<I: Iterator<Item = N>>(numbers: I) -> Self {
                sum(numbers)
            }
        }

        impl<$($generic)*> std::iter::Product<N> for $type {
            fn product<I: Iterator<Item = N>>(numbers: I) -> Self {
                product(numbers)
            }
        }
    )*};
}

iterator_totals! {
    [N: Numeric<Sum = Int>] Int;
    [N: Numeric<Sum = Real>] Real;
    [N: Summand<Total = Bits<W>>, W: Width] Bits<W>;
}
