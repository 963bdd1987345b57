//! The literals of direct and order views.

use crate::encode::integers::linear::Affine;
use crate::encode::integers::range::{Small, small};
use crate::{Op, Sort, Term};

/// A formula with its negation, so that each is built once.
#[derive(Clone, Debug)]
pub(super) struct Literal {
    pub(super) holds: Term,
    pub(super) fails: Term,
}

impl Literal {
    pub(super) fn of(formula: Term) -> Self {
        Self { fails: formula.negated(), holds: formula }
    }

    pub(super) fn fresh() -> Self {
        Self::of(Term::helper(Sort::Bool))
    }

    pub(super) fn negated(&self) -> Self {
        Self { holds: self.fails.clone(), fails: self.holds.clone() }
    }
}

pub(super) fn clause<const N: usize>(literals: [&Term; N]) -> Term {
    Term::build(Op::Or, literals.into_iter().cloned())
}

/// A literal for each value, which says that the number is at least that.
#[derive(Clone, Debug)]
pub(super) struct Order {
    /// In ascending order.
    pub(super) values: Vec<Small>,
    /// The first is true, and a false one follows the last.
    steps: Vec<Literal>,
}

impl Order {
    /// `step` is asked for the literal at each position but the first.
    pub(super) fn new(values: Vec<Small>, step: impl FnMut(usize) -> Literal) -> Self {
        let truth = Literal::of(true.into());
        let steps = [truth.clone()].into_iter().chain((1..values.len()).map(step)).chain([truth.negated()]).collect();
        Self { values, steps }
    }

    pub(super) fn at_least(&self, bound: Small) -> &Literal {
        &self.steps[self.values.partition_point(|&value| value < bound)]
    }

    /// Each value with the literals that say that the number is at least that, and that it is greater.
    pub(super) fn entries(&self) -> impl Iterator<Item = (Small, &Literal, &Literal)> {
        self.values.iter().zip(self.steps.windows(2)).map(|(&value, pair)| (value, &pair[0], &pair[1]))
    }

    /// The formulas of the steps between the least value and the greatest.
    pub(super) fn inner_steps(&self) -> impl Iterator<Item = &Term> {
        self.steps[1..self.values.len()].iter().map(|step| &step.holds)
    }

    /// The clauses by which each step implies the one before.
    pub(super) fn chain(&self) -> impl Iterator<Item = Term> {
        self.entries().map(|(_, reaches, passes)| clause([&passes.fails, &reaches.holds]))
    }

    /// The view of `part`, whose number this is the view of.
    pub(super) fn seen_as(&self, part: &Affine) -> Self {
        let (values, is_reversed) = transformed(&self.values, part);
        let steps =
            if is_reversed { self.steps.iter().rev().map(Literal::negated).collect() } else { self.steps.clone() };
        Self { values, steps }
    }
}

/// A literal for each value, which says that the number is that.
#[derive(Clone, Debug)]
pub(super) struct Direct {
    /// In ascending order.
    pub(super) values: Vec<Small>,
    pub(super) literals: Vec<Literal>,
    never: Literal,
}

impl Direct {
    /// `literal` is asked for the one at each position.
    pub(super) fn new(values: Vec<Small>, literal: impl FnMut(usize) -> Literal) -> Self {
        Self { literals: (0..values.len()).map(literal).collect(), values, never: Literal::of(false.into()) }
    }

    pub(super) fn equals(&self, value: Small) -> &Literal {
        self.values.binary_search(&value).map_or(&self.never, |position| &self.literals[position])
    }

    pub(super) fn entries(&self) -> impl Iterator<Item = (Small, &Literal)> {
        self.values.iter().copied().zip(&self.literals)
    }

    pub(super) fn formulas(&self) -> impl Iterator<Item = Term> {
        self.literals.iter().map(|literal| literal.holds.clone())
    }

    /// The view of `part`, whose number this is the view of.
    pub(super) fn seen_as(&self, part: &Affine) -> Self {
        let (values, is_reversed) = transformed(&self.values, part);
        let mut literals = self.literals.clone();
        if is_reversed {
            literals.reverse();
        }
        Self { values, literals, never: self.never.clone() }
    }
}

/// The values of `part` in ascending order, and whether that is the reverse of the order of its number's `values`.
fn transformed(values: &[Small], part: &Affine) -> (Vec<Small>, bool) {
    let (factor, offset) = small(&part.factor).zip(small(&part.offset)).expect("its values can be listed");
    let mut values: Vec<Small> = values.iter().map(|value| factor * value + offset).collect();
    if factor < 0 {
        values.reverse();
    }
    (values, factor < 0)
}
