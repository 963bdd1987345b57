//! Integer variables that carry their range.

use std::ops::{Range, RangeInclusive};

use ndarray::{Array1, Array2};

use crate::{BigInt, Expr, Int, IntLiteral, Term};

/// A range of Rust integers, such as `1..=9` or `0..n`.
pub trait IntRange {
    #[doc(hidden)]
    fn into_range(self) -> RangeInclusive<BigInt>;
}

impl<T: IntLiteral> IntRange for RangeInclusive<T> {
    fn into_range(self) -> RangeInclusive<BigInt> {
        let (low, high) = self.into_inner();
        low.into_integer()..=high.into_integer()
    }
}

impl<T: IntLiteral> IntRange for Range<T> {
    fn into_range(self) -> RangeInclusive<BigInt> {
        self.start.into_integer()..=self.end.into_integer() - 1
    }
}

impl Int {
    /// The variable called `name`, which has only the values of `range`.
    ///
    /// The range goes with it into every solver, scope, quantifier, model and printed script, and is in no core. The
    /// same name with another range, or with none, is another variable. It is [invalid](Term#invalid-terms) if the range is empty.
    ///
    /// ```
    /// use satisfiability::prelude::*;
    ///
    /// let digit = Int::var_in("digit", 1..=9);
    /// assert!(prove((&digit * &digit).lt(100))?.is_proved());
    /// assert_eq!(Backend::auto()?.start()?.solutions(&digit).count(), 9);
    /// # Ok::<(), satisfiability::Error>(())
    /// ```
    #[doc(alias("new_int_var", "domain"))]
    pub fn var_in(name: impl AsRef<str>, range: impl IntRange) -> Self {
        Self::wrap(Term::var_in(name.as_ref(), range.into_range()))
    }

    /// The variables `name_0`, `name_1` and so on, each [with `range`](Int::var_in).
    pub fn vector_in(name: impl AsRef<str>, length: usize, range: impl IntRange) -> Array1<Self> {
        let (name, range) = (name.as_ref(), range.into_range());
        Array1::from_shape_fn(length, |position| Self::var_in(format!("{name}_{position}"), range.clone()))
    }

    /// The variables `name_row_column`, each [with `range`](Int::var_in).
    pub fn matrix_in(name: impl AsRef<str>, rows: usize, columns: usize, range: impl IntRange) -> Array2<Self> {
        let (name, range) = (name.as_ref(), range.into_range());
        Array2::from_shape_fn((rows, columns), |(row, column)| {
            Self::var_in(format!("{name}_{row}_{column}"), range.clone())
        })
    }
}
