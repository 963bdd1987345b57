//! Variables that stand for the constants that only models hold, so that a solver can be told of them.

use crate::collections::IndexMap;
use crate::term::Flags;
use crate::{BigInt, BigRational, Expr, Op, Real, RealValue, Sort, Term, Value, sum};

/// The stand-ins so far, and what must be asserted for them to mean what they stand for.
#[derive(Debug, Default)]
pub(crate) struct StandIns {
    /// For irrational and rounded reals.
    reals: IndexMap<Term, Term>,
    /// For members of uninterpreted sorts.
    elements: IndexMap<Term, Term>,
    conditions: Vec<Term>,
}

impl StandIns {
    /// `term` with a stand-in for each constant that no solver takes.
    pub(crate) fn express(&mut self, term: &Term) -> Term {
        if !term.has(Flags::MODEL_ONLY) {
            return term.clone();
        }
        term.transform(|_, node| match (node.as_constant(), node.op()) {
            (Some(Value::Real(real)), _) if real.as_rational().is_none() => self.real(real),
            (Some(Value::Element(_)), _) => {
                self.elements.entry(node.clone()).or_insert_with(|| Term::helper(node.sort().clone())).clone()
            }
            (_, Some(Op::Lambda(lambda))) if lambda.body().has(Flags::MODEL_ONLY) => {
                lambda.changed(node.children(), |body| self.express(body))
            }
            _ => node,
        })
    }

    /// The conditions on the reals that got a stand-in since the last call.
    pub(crate) fn take_conditions(&mut self) -> Vec<Term> {
        std::mem::take(&mut self.conditions)
    }

    /// Each member of an uninterpreted sort, with its stand-in.
    pub(crate) fn elements(&self) -> impl Iterator<Item = (&Term, &Term)> {
        self.elements.iter()
    }

    /// The formula that the stand-ins of different members differ.
    pub(crate) fn elements_differ(&self) -> Term {
        let mut by_sort: IndexMap<&Sort, Vec<Term>> = IndexMap::default();
        for variable in self.elements.values() {
            by_sort.entry(variable.sort()).or_default().push(variable.clone());
        }
        Term::build(Op::And, by_sort.into_values().map(|variables| Term::build(Op::Distinct, variables)))
    }

    fn real(&mut self, number: &RealValue) -> Term {
        let constant = Term::from(number.clone());
        if let Some(variable) = self.reals.get(&constant) {
            return variable.clone();
        }
        let variable = Term::helper(Sort::Real);
        let Some(condition) = is_root(&variable, number).or_else(|| rounds_to(&variable, number)) else {
            // What is left is the opposite of a rounded number, which must share its stand-in.
            let opposite = self.express(&Term::unary(Op::Neg, constant));
            return Term::unary(Op::Neg, opposite);
        };
        self.conditions.push(condition);
        self.reals.insert(constant, variable.clone());
        variable
    }
}

/// The formula that `term` is `number`, if that is irrational.
pub(crate) fn is_root(term: &Term, number: &RealValue) -> Option<Term> {
    let (coefficients, low, high) = number.as_root()?;
    let x = Real::wrap(term.clone());
    let polynomial = sum((0..).zip(coefficients).map(|(power, factor)| x.pow(power) * factor));
    Some((polynomial.eq(0) & x.between(low, high)).into())
}

/// The formula that `term` is close to `number`, if that is rounded.
fn rounds_to(term: &Term, number: &RealValue) -> Option<Term> {
    let decimal = number.as_rounded()?;
    // Yices prints a double to six places.
    let million = BigRational::from(BigInt::from(1_000_000));
    let slack = (num_traits::Signed::abs(decimal) / &million + BigInt::from(1)) / million;
    Some(Real::wrap(term.clone()).between(decimal - &slack, decimal + &slack).into())
}
