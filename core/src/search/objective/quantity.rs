//! What may be given to `minimize` and `maximize`.

use crate::{Float, Int, Operand, Real, Sort, Term};

/// What has one order, and so can be minimised: an [`Int`], a [`Real`], a [`Float`], or a reference to one.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not an Int, a Real or a Float",
    note = "for a bit-vector, use `Objective::minimize_unsigned`, `minimize_signed` or their `maximize_` forms",
    note = "for formulas that should hold, use `Objective::soft`"
)]
pub trait Quantity {
    #[doc(hidden)]
    fn into_goal(self) -> Term;
}

#[diagnostic::do_not_recommend]
impl<T: Operand<Int>> Quantity for T {
    fn into_goal(self) -> Term {
        self.into_term(&Sort::Int)
    }
}

macro_rules! quantities {
    ($([$($generics:tt)*] $type:ty;)*) => {$(
        impl<$($generics)*> Quantity for $type {
            fn into_goal(self) -> Term {
                self.into()
            }
        }

        impl<$($generics)*> Quantity for &$type {
            fn into_goal(self) -> Term {
                self.clone().into()
            }
        }
    )*};
}

quantities! {
    [] Real;
    [const E: u32, const S: u32] Float<E, S>;
}
