//! How far from zero a model must be sought. Linear formulas that have a model have a small one.
//!
//! Take any model, and keep its Booleans and the integers that have finite ranges. The other integers then satisfy some
//! linear inequalities: one or two for each comparison, `abs` and division, and those that say which of the integers in
//! arrays, calls and datatypes are equal. Any solution of these gives a model, since such integers can be renamed.
//!
//! With n unknowns, some solution is within (n + 1)·Δ of zero, where Δ bounds the subdeterminants of the inequalities with
//! their constants (Schrijver, Theory of Linear and Integer Programming, theorem 17.1). Rows that are differences of two
//! unknowns add nothing to Δ, and each other row adds at most a factor of its 1-norm (Seshia and Bryant, 2005).

use num_traits::{One, Signed, Zero};

use super::range::MOST_BITS;
use super::ranges::Ranges;
use super::shapes::{integer_in, is_integer};
use crate::collections::HashMap;
use crate::term::Flags;
use crate::term::traverse::Pass;
use crate::time::Budget;
use crate::{BigInt, Error, Feature, Op, Result, Term};

/// What formulas tell of the size of their models, in bits.
#[derive(Clone, Copy, Debug)]
pub(super) struct Scale {
    /// Enough for a sum with the largest constant for each unknown.
    pub(super) likely_bits: u64,
    /// If there is a model, there is one whose unbounded integers are all below two to this power. `None` if two
    /// unbounded integers are multiplied or divided, and where there are quantifiers.
    pub(super) sufficient_bits: Option<u64>,
}

/// Bounds on a term as a linear form in the unknowns, whichever way its choices go.
#[derive(Clone, Debug, Default)]
struct Form {
    /// The sums of the positive factors, and of the magnitudes of the negative ones.
    positive: BigInt,
    negative: BigInt,
    constant: BigInt,
}

impl Form {
    fn constant(magnitude: BigInt) -> Self {
        Self { constant: magnitude, ..Self::default() }
    }

    fn norm(&self) -> BigInt {
        &self.positive + &self.negative
    }

    fn is_constant(&self) -> bool {
        self.positive.is_zero() && self.negative.is_zero()
    }

    fn plus(&self, other: &Self) -> Self {
        Self {
            positive: &self.positive + &other.positive,
            negative: &self.negative + &other.negative,
            constant: &self.constant + &other.constant,
        }
    }

    fn negated(&self) -> Self {
        Self { positive: self.negative.clone(), negative: self.positive.clone(), constant: self.constant.clone() }
    }

    fn either(&self, other: &Self) -> Self {
        Self {
            positive: (&self.positive).max(&other.positive).clone(),
            negative: (&self.negative).max(&other.negative).clone(),
            constant: (&self.constant).max(&other.constant).clone(),
        }
    }

    /// Times any number up to `magnitude`, of either sign.
    fn scaled(&self, magnitude: &BigInt) -> Self {
        let either = self.either(&self.negated());
        Self {
            positive: either.positive * magnitude,
            negative: either.negative * magnitude,
            constant: either.constant * magnitude,
        }
    }
}

struct Survey<'a> {
    ranges: &'a Ranges,
    budget: &'a Budget,
    forms: HashMap<Term, Form>,
    unknowns: usize,
    largest_constant: BigInt,
    /// The bits of the norms of the rows that are no differences.
    row_bits: Vec<u64>,
    /// The integers of which it matters only which are equal.
    compared: Vec<Form>,
    has_no_bound: bool,
}

/// `terms` are the formulas, and any other integers that the encoding has.
pub(super) fn scale_of<'t>(terms: impl Iterator<Item = &'t Term>, ranges: &Ranges, budget: &Budget) -> Result<Scale> {
    let mut survey = Survey {
        ranges,
        budget,
        forms: HashMap::default(),
        unknowns: 0,
        largest_constant: BigInt::zero(),
        row_bits: Vec::new(),
        compared: Vec::new(),
        has_no_bound: false,
    };
    for term in terms {
        survey.run(term)?;
    }
    let widest = std::mem::take(&mut survey.compared).into_iter().reduce(|all, form| all.either(&form));
    // Any subdeterminant has no more rows than there are unknowns.
    for form in widest.iter().cycle().take(survey.unknowns.max(1)) {
        survey.add_row(&form.plus(&form.negated()));
    }
    survey.row_bits.sort_unstable_by(|one, other| other.cmp(one));
    let of_rows: u64 = survey.row_bits.iter().take(survey.unknowns).sum();
    let of_count = BigInt::from(survey.unknowns + 1).bits();
    let likely_bits = of_count + (survey.largest_constant + 1_u32).bits();
    Ok(Scale { likely_bits, sufficient_bits: (!survey.has_no_bound).then_some(likely_bits + of_count + of_rows) })
}

impl Survey<'_> {
    fn add_row(&mut self, row: &Form) {
        self.largest_constant = (&self.largest_constant).max(&row.constant).clone();
        if row.positive > BigInt::one() || row.negative > BigInt::one() {
            self.row_bits.push((row.norm() - 1_u32).bits());
        }
    }

    fn unknown(&mut self) -> Form {
        self.unknowns += 1;
        Form { positive: BigInt::one(), ..Form::default() }
    }

    /// The quotient of a division by no more than `divisor`. The remainder keeps its value.
    fn quotient(&mut self, dividend: &Form, divisor: &BigInt) -> Form {
        if dividend.is_constant() {
            return dividend.clone();
        }
        let quotient = self.unknown();
        self.add_row(&dividend.plus(&quotient.scaled(divisor)).plus(&Form::constant(divisor.clone())));
        quotient
    }

    fn product(&mut self, term: &Term, factors: &[Form]) -> Form {
        let (constants, others): (Vec<&Form>, Vec<&Form>) = factors.iter().partition(|factor| factor.is_constant());
        let mut magnitude = BigInt::one();
        for factor in constants {
            magnitude *= &factor.constant;
            if magnitude.bits() > MOST_BITS {
                break;
            }
        }
        self.has_no_bound |= others.len() > 1;
        let is_negation =
            term.children().len() == 2 && term.children().iter().any(|factor| integer_in(factor) == Some(&(-1).into()));
        match others.first() {
            Some(other) if is_negation => other.negated(),
            Some(other) => other.scaled(&magnitude),
            None => Form::constant(magnitude),
        }
    }

    fn division(&mut self, term: &Term, dividend: &Form, divisor: &Form) -> Form {
        self.has_no_bound |= !divisor.is_constant();
        let quotient = self.quotient(dividend, &divisor.constant);
        let result = if term.op() == Some(&Op::IntDiv) { quotient } else { Form::constant(divisor.constant.clone()) };
        if integer_in(&term.children()[1]).is_some_and(|divisor| !divisor.is_zero()) {
            return result;
        }
        // By zero, it is some function of the dividend.
        let open = self.unknown();
        self.compared.extend([dividend.clone(), open.clone()]);
        result.either(&open)
    }

    fn application(&mut self, term: &Term, operands: &[Form]) -> Form {
        let has_integers = term.children().first().is_some_and(is_integer);
        match (term.op(), operands) {
            (Some(Op::Add), _) => operands.iter().fold(Form::default(), |sum, operand| sum.plus(operand)),
            (Some(Op::Sub), [left, right]) => left.plus(&right.negated()),
            (Some(Op::Neg), [operand]) => operand.negated(),
            (Some(Op::Mul), _) => self.product(term, operands),
            (Some(Op::IntDiv | Op::Mod), [dividend, divisor]) => self.division(term, dividend, divisor),
            (Some(Op::Ite), [_, then, otherwise]) => then.either(otherwise),
            (Some(Op::Abs), [operand]) => {
                self.add_row(operand);
                operand.either(&operand.negated())
            }
            (Some(&Op::IntToBv(width)), [operand]) => {
                self.quotient(operand, &(BigInt::one() << width));
                Form::default()
            }
            (Some(Op::UbvToInt), _) => Form::constant(BigInt::one() << term.children()[0].sort().width().unwrap_or(0)),
            (Some(Op::Lt | Op::Le | Op::Eq | Op::Distinct | Op::Ge | Op::Gt), [left, right]) if has_integers => {
                self.add_row(&left.plus(&right.negated()));
                Form::default()
            }
            _ => {
                let integers = term.children().iter().zip(operands).filter(|(operand, _)| is_integer(operand));
                self.compared.extend(integers.map(|(_, form)| form.clone()));
                self.leaf(term)
            }
        }
    }

    fn leaf(&mut self, term: &Term) -> Form {
        if !is_integer(term) {
            return Form::default();
        }
        let form = self.ranges.of(term).magnitude().map_or_else(|| self.unknown(), Form::constant);
        self.compared.extend((!term.is_variable()).then(|| form.clone()));
        form
    }
}

impl<'t> Pass<'t> for Survey<'_> {
    type Output = Form;
    type Error = Error;

    fn known(&mut self, term: &'t Term) -> Option<Form> {
        match integer_in(term) {
            Some(constant) => Some(Form::constant(constant.abs())),
            None if !term.features().contains(Feature::Ints) => Some(Form::default()),
            None => self.forms.get(term).cloned(),
        }
    }

    fn combine(&mut self, term: &'t Term, operands: &[Form]) -> Result<Form> {
        self.budget.proceed()?;
        self.has_no_bound |= term.has(Flags::BINDER);
        let mut form = self.application(term, operands);
        if form.norm().bits().max(form.constant.bits()) > MOST_BITS {
            self.has_no_bound = true;
            form = Form::default();
        }
        self.forms.insert(term.clone(), form.clone());
        Ok(form)
    }
}
