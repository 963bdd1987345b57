use std::marker::PhantomData;

use crate::{ArraySort, ArrayValue, DynBitVec, Expr, Op, Operand, Sort, Sorted, Term};

/// An SMT array: a total map from `I` to `E`, such as a memory.
///
/// For sorts known only at run time, use [`Array::with_widths`], or [`Expr::from_term`] and [`Sort::array`].
///
/// ```
/// # use satisfiability_core::*;
/// let memory = Array::<BitVec<32>, BitVec<8>>::constant(0).store(0x1000, 7);
/// assert_eq!(memory.select(0x1000).to_string(), "#x07");
/// ```
#[must_use]
pub struct Array<I: Expr, E: Expr>(Term, PhantomData<fn(I) -> E>);

crate::__handle!(
    [I: Expr, E: Expr] Array<I, E>,
    ArrayValue,
    |sort| matches!(sort, Sort::Array(array) if I::admits(array.index()) && E::admits(array.element())),
    |term| Array(term, PhantomData)
);
crate::__handle!(@equality [I: Expr, E: Expr] Array<I, E>);

impl<I: Sorted, E: Sorted> Sorted for Array<I, E> {
    fn sort() -> Sort {
        Sort::array(I::sort(), E::sort())
    }
}

impl<I: Expr, E: Expr> Operand<Array<I, E>> for ArrayValue {
    fn into_term(self, _: &Sort) -> Term {
        self.into()
    }
}

/// The value must have these sorts, or the result is [invalid](Term#invalid-terms).
impl<I: Expr, E: Expr> From<ArrayValue> for Array<I, E> {
    fn from(value: ArrayValue) -> Self {
        Self::wrap(Term::or_invalid(Self::from_term(value.into())))
    }
}

impl Array<DynBitVec, DynBitVec> {
    /// The variable for a memory whose widths are known at run time.
    pub fn with_widths(name: impl AsRef<str>, index: u32, element: u32) -> Self {
        Self::wrap(Term::var(name.as_ref(), Sort::array(Sort::BitVec(index), Sort::BitVec(element))))
    }
}

impl<I: Sorted, E: Sorted> Array<I, E> {
    /// The array that holds `element` everywhere.
    #[doc(alias = "const")]
    pub fn constant(element: impl Operand<E>) -> Self {
        Self::wrap(Term::unary(Op::ConstArray(ArraySort::new(I::sort(), E::sort())), element.into_term(&E::sort())))
    }
}

impl<I: Sorted, E: Expr> Array<I, E> {
    /// The array that holds at each index what `element` gives for it: SMT-LIB's `lambda`.
    ///
    /// ```
    /// # use satisfiability_core::*;
    /// let memory = Array::<BitVec<32>, BitVec<8>>::var("memory");
    /// let cleared = Array::from_fn(|address: BitVec<32>| (&address - 0x1000).ult(64).ite(0, memory.select(&address)));
    /// assert_eq!(cleared.select(0x1010).to_string(), "#x00");
    /// assert_eq!(cleared.select(0x2000).to_string(), "(select memory #x00002000)");
    /// ```
    pub fn from_fn(element: impl FnOnce(I) -> E) -> Self {
        let index = I::wrap(Term::new_index("i", I::sort()));
        Self::lambda(&index, &element(index.clone()))
    }
}

impl<I: Expr, E: Expr> Array<I, E> {
    /// The array that holds `element` at each value of the variable `index`, whose width may be known only at run time.
    pub fn lambda(index: &I, element: &E) -> Self {
        Self::wrap(Term::or_invalid(Term::lambda(index.term(), element.term())))
    }

    /// The sort of the indices (0) or the elements (1), from which a literal takes its width.
    fn part(&self, position: usize) -> &Sort {
        self.0.sort().arguments().get(position).unwrap_or(&Sort::Bool)
    }

    /// The element at `index`.
    pub fn select(&self, index: impl Operand<I>) -> E {
        E::wrap(Term::binary(Op::Select, self.0.clone(), index.into_term(self.part(0))))
    }

    /// The array that has `element` at `index`, and is otherwise the same.
    pub fn store(&self, index: impl Operand<I>, element: impl Operand<E>) -> Self {
        Self::wrap(Term::build(
            Op::Store,
            [self.0.clone(), index.into_term(self.part(0)), element.into_term(self.part(1))],
        ))
    }
}
