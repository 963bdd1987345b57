//! How a number changes in the region, as a linear form.

use num_traits::{One, Signed, Zero};

use super::lookups::Reading;
use super::{RegionBuilder, Task, least_gap};
use crate::op::{LinearSum, Multiples};
use crate::search::optimize::linear::simplex::{Constraint, Form};
use crate::term::{ById, Flags};
use crate::{BigRational, Op, Term};

/// How a number that is not linear in its operands changes in the region.
enum Expansion {
    Unknown,
    Like(Multiples),
    Unchanged,
}

impl RegionBuilder<'_> {
    /// Keeps the remainder from 0 up to the divisor.
    pub(super) fn keep_rounding(&mut self, dividend: &Term, divisor: &BigRational, quotient: &Term) {
        let Some(value) = self.number(dividend) else { return };
        let remainder = &value - (&value / divisor).floor() * divisor;
        let mut form = self.form(vec![(dividend.clone(), BigRational::one())]);
        form.push((self.unknowns.insert_full(quotient.clone()).0, -divisor));
        let room = divisor - least_gap(dividend) - &remainder;
        self.constraints.push(Constraint { form, lowest: Some(-remainder), highest: Some(room) });
    }

    /// The change in the sum of `multiples`.
    pub(super) fn form(&mut self, multiples: Multiples) -> Form {
        let sum = LinearSum::of(multiples, |term| self.expansion(term));
        sum.summands.into_iter().map(|(term, factor)| (self.unknowns.insert_full(term).0, factor)).collect()
    }

    fn expansion(&mut self, term: &Term) -> Option<Multiples> {
        if term.is_variable() {
            return None;
        }
        self.has_narrowed = true;
        if let Some(known) = self.expansions.get(&ById(term.clone())) {
            return known.clone();
        }
        let expansion = match self.expand(term) {
            Expansion::Unknown => None,
            Expansion::Like(multiples) => Some(multiples),
            Expansion::Unchanged => {
                self.keep_operands(term);
                Some(Vec::new())
            }
        };
        self.expansions.insert(ById(term.clone()), expansion.clone());
        expansion
    }

    fn expand(&mut self, term: &Term) -> Expansion {
        let like = |term: Term, factor| Expansion::Like(vec![(term, factor)]);
        let one = BigRational::one();
        match (term.op(), term.children()) {
            (Some(Op::Ite), operands) => self.branch(operands).map_or(Expansion::Unchanged, |branch| like(branch, one)),
            (Some(Op::Abs), [number]) => {
                let Some(value) = self.number(number) else { return Expansion::Unchanged };
                let side = if value.is_negative() { Op::Le } else { Op::Ge };
                self.keep(&Term::binary(side, number.clone(), 0.into()));
                like(number.clone(), if value.is_negative() { -one } else { one })
            }
            (Some(Op::Mul), factors) => self.expand_product(factors).unwrap_or(Expansion::Unchanged),
            (Some(Op::Div), [dividend, divisor]) => match self.fixed_divisor(divisor) {
                Some(divisor) => like(dividend.clone(), divisor.recip()),
                None => Expansion::Unchanged,
            },
            (Some(Op::ToInt), [number]) if self.number(number).is_some() => {
                self.tasks.push(Task::Round(number.clone(), one, term.clone()));
                Expansion::Unknown
            }
            (Some(Op::IntDiv | Op::Mod), [dividend, divisor]) => {
                self.expand_division(term, dividend, divisor).unwrap_or(Expansion::Unchanged)
            }
            _ => match self.read(term) {
                Some(Reading::Stored(element)) => like(element, one),
                Some(Reading::Of(symbol)) => {
                    self.tasks.push(Task::Apply(symbol, term.clone()));
                    Expansion::Unknown
                }
                Some(Reading::PartOf(variable)) => {
                    self.applications.add_field(variable, self.unknowns.insert_full(term.clone()).0);
                    Expansion::Unknown
                }
                None => Expansion::Unchanged,
            },
        }
    }

    /// A product is linear in one factor while the others are kept.
    fn expand_product(&mut self, factors: &[Term]) -> Option<Expansion> {
        let free = factors.iter().rposition(|factor| factor.has(Flags::SYMBOLIC))?;
        let others = [&factors[..free], &factors[free + 1..]].concat();
        let product = others.iter().map(|factor| self.number(factor)).product::<Option<BigRational>>()?;
        self.keep_all(&others);
        Some(Expansion::Like(vec![(factors[free].clone(), product)]))
    }

    /// The unknown is the quotient by a positive constant.
    fn expand_division(&mut self, term: &Term, dividend: &Term, divisor: &Term) -> Option<Expansion> {
        self.number(dividend)?;
        let number = self.fixed_divisor(divisor)?;
        if term.op() == Some(&Op::IntDiv) && divisor.is_value() && number.is_positive() {
            self.tasks.push(Task::Round(dividend.clone(), number, term.clone()));
            return Some(Expansion::Unknown);
        }
        let quotient = Term::binary(Op::IntDiv, dividend.clone(), number.to_integer().abs().into());
        Some(Expansion::Like(match term.op() {
            Some(Op::IntDiv) => vec![(quotient, number.signum())],
            _ => vec![(dividend.clone(), BigRational::one()), (quotient, -number.abs())],
        }))
    }

    fn fixed_divisor(&mut self, divisor: &Term) -> Option<BigRational> {
        self.keep(divisor);
        self.number(divisor).filter(|divisor| !divisor.is_zero())
    }
}
