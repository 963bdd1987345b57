//! Comparisons over `ndarray` arrays of expressions. Arithmetic comes from `ndarray` itself.

use ndarray::{Array, ArrayBase, Data, Dimension};

use crate::{Bits, Bool, Error, Expr, Int, Op, Operand, Real, Term, Width};

/// The other side of an element-wise comparison: one operand for all elements, or a reference to
/// an array of operands that broadcasts to the shape. `Kind` only tells the two apart.
pub trait Broadcast<E, Kind> {
    #[doc(hidden)]
    fn spread<D: Dimension>(self, over: ndarray::ArrayView<'_, E, D>) -> Array<Term, D>;
}

impl<E: Expr, T: Operand<E> + Clone> Broadcast<E, ()> for T {
    fn spread<D: Dimension>(self, over: ndarray::ArrayView<'_, E, D>) -> Array<Term, D> {
        over.map(|element| self.clone().into_term(element.term().sort()))
    }
}

impl<E: Expr, T: Operand<E> + Clone, S: Data<Elem = T>, F: Dimension> Broadcast<E, Vec<T>> for &ArrayBase<S, F> {
    fn spread<D: Dimension>(self, over: ndarray::ArrayView<'_, E, D>) -> Array<Term, D> {
        match self.broadcast(over.raw_dim()) {
            Some(others) => ndarray::Zip::from(over)
                .and(others)
                .map_collect(|element, other| other.clone().into_term(element.term().sort())),
            None => {
                let error =
                    Error::Invalid(format!("the shape {:?} does not broadcast to {:?}", self.shape(), over.shape()));
                Array::from_elem(over.raw_dim(), Term::invalid(error))
            }
        }
    }
}

mod sealed {
    pub trait Ordered {}
    pub trait Binary {}
}

impl sealed::Ordered for Int {}
impl sealed::Ordered for Real {}
impl<W: Width> sealed::Binary for Bits<W> {}

macro_rules! comparisons {
    ($($name:ident $op:ident $text:literal $($bound:ident)?,)*) => {$(
        #[doc = concat!("For each element, whether it is ", $text, " its counterpart.")]
        fn $name<Kind>(&self, other: impl Broadcast<E, Kind>) -> Array<Bool, D> $(where E: sealed::$bound)? {
            let others = other.spread(self.elements());
            let pairs = ndarray::Zip::from(self.elements()).and(&others);
            pairs.map_collect(|element, other| Bool::wrap(Term::binary(Op::$op, element.term().clone(), other.clone())))
        }
    )*};
}

/// Element-wise comparisons, which give an array of formulas in the same shape.
///
/// ```
/// # use satisfiability_core::*;
/// let m = Int::matrix("m", 2, 2);
/// let rising = and(m.row(0).each_lt(&m.row(1)));
/// assert_eq!(rising.to_string(), "(and (< m_0_0 m_1_0) (< m_0_1 m_1_1))");
/// assert_eq!((&m + &m.t()).each_ge(0).shape(), [2, 2]);
/// ```
pub trait Elementwise<E: Expr, D: Dimension> {
    #[doc(hidden)]
    fn elements(&self) -> ndarray::ArrayView<'_, E, D>;

    comparisons! {
        each_eq Eq "equal to",
        each_ne Distinct "different from",
        each_lt Lt "less than" Ordered,
        each_le Le "at most" Ordered,
        each_gt Gt "greater than" Ordered,
        each_ge Ge "at least" Ordered,
        each_ult BvUlt "unsigned less than" Binary,
        each_ule BvUle "unsigned at most" Binary,
        each_ugt BvUgt "unsigned greater than" Binary,
        each_uge BvUge "unsigned at least" Binary,
        each_slt BvSlt "signed less than" Binary,
        each_sle BvSle "signed at most" Binary,
        each_sgt BvSgt "signed greater than" Binary,
        each_sge BvSge "signed at least" Binary,
    }
}

impl<E: Expr, S: Data<Elem = E>, D: Dimension> Elementwise<E, D> for ArrayBase<S, D> {
    fn elements(&self) -> ndarray::ArrayView<'_, E, D> {
        self.view()
    }
}
