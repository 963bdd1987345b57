use std::marker::PhantomData;

use crate::{Bool, Expr, Int, Op, Operand, SeqSort, SeqValue, Sort, Sorted, Term};

/// A finite sequence of `E`, whose length may be unknown. `+` concatenates, and its value is a `Vec`.
///
/// ```
/// # use satisfiability_core::*;
/// let queue = Seq::<Int>::from_elements([4, 5]) + Seq::unit(6);
/// assert_eq!(queue.len().to_string(), "3");
/// assert_eq!(Model::new().eval_as::<Vec<i32>>(&queue.subsequence(1, 2))?, [5, 6]);
/// # Ok::<(), Error>(())
/// ```
#[must_use]
pub struct Seq<E: Expr>(Term, PhantomData<fn() -> E>);

crate::__handle!(
    [E: Expr] Seq<E>,
    Vec<E::Value>,
    |sort| matches!(sort, Sort::Seq(sequence) if E::admits(sequence.element())),
    |term| Seq(term, PhantomData),
    |value| SeqValue::try_from(value)?.elements().map(E::unwrap_value).collect()
);
crate::__handle!(@equality [E: Expr] Seq<E>);
binary_operators!([E: Expr] Seq<E>: Add add, AddAssign add_assign = Op::SeqConcat;);

impl<E: Sorted> Sorted for Seq<E> {
    fn sort() -> Sort {
        Sort::seq(E::sort())
    }
}

impl<E: Expr> Operand<Seq<E>> for SeqValue {
    fn into_term(self, _: &Sort) -> Term {
        self.into()
    }
}

impl<E: Sorted> Seq<E> {
    /// The sequence with no elements.
    #[doc(alias = "seq.empty")]
    pub fn empty() -> Self {
        Self::wrap(Term::build(Op::SeqEmpty(SeqSort::new(E::sort())), []))
    }

    /// The sequence of just `element`.
    #[doc(alias = "seq.unit")]
    pub fn unit(element: impl Operand<E>) -> Self {
        Self::wrap(Term::unary(Op::SeqUnit, element.into_term(&E::sort())))
    }

    /// The sequence of `elements`, in their order.
    pub fn from_elements(elements: impl IntoIterator<Item = impl Operand<E>>) -> Self {
        let units = elements.into_iter().map(|element| Self::unit(element).0);
        Self::wrap(Term::build(Op::SeqConcat, std::iter::once(Self::empty().0).chain(units)))
    }
}

impl<E: Expr> Seq<E> {
    methods! {
        /// The number of elements.
        #[doc(alias("seq.len", "length"))]
        len() -> Int = SeqLen;
        /// The element at `position`, counted from 0. Out of range it is unspecified.
        #[doc(alias = "seq.nth")]
        nth(position: Int) -> E = SeqNth;
        /// The sequence of the element at `position`, or the empty one if there is none.
        #[doc(alias = "seq.at")]
        at(position: Int) -> Self = SeqAt;
        /// Up to `length` elements from `start`; empty if `start` is out of range.
        #[doc(alias = "seq.extract")]
        subsequence(start: Int, length: Int) -> Self = SeqExtract;
        /// Overwrites the elements from `start` with as many of `part` as fit. Out of range it changes nothing.
        #[doc(alias = "seq.update")]
        update(start: Int, part: Self) -> Self = SeqUpdate;
        /// Whether `part` occurs in it, in one piece.
        #[doc(alias = "seq.contains")]
        contains(part: Self) -> Bool = SeqContains;
        /// Where `part` first occurs at or after `start`, or -1.
        #[doc(alias = "seq.indexof")]
        index_of(part: Self, start: Int) -> Int = SeqIndexOf;
        /// Replaces the first occurrence of `part`.
        #[doc(alias = "seq.replace")]
        replace_first(part: Self, replacement: Self) -> Self = SeqReplace;
        /// Replaces every occurrence of a non-empty `part`.
        #[doc(alias = "seq.replace_all")]
        replace_all(part: Self, replacement: Self) -> Self = SeqReplaceAll;
    }

    /// Whether it has no elements.
    pub fn is_empty(&self) -> Bool {
        self.len().eq(0)
    }

    /// Whether it begins with `prefix`.
    #[doc(alias = "seq.prefixof")]
    pub fn starts_with(&self, prefix: impl Operand<Self>) -> Bool {
        Bool::wrap(Term::binary(Op::SeqPrefixOf, prefix.into_term(self.0.sort()), self.0.clone()))
    }

    /// Whether it ends with `suffix`.
    #[doc(alias = "seq.suffixof")]
    pub fn ends_with(&self, suffix: impl Operand<Self>) -> Bool {
        Bool::wrap(Term::binary(Op::SeqSuffixOf, suffix.into_term(self.0.sort()), self.0.clone()))
    }
}
