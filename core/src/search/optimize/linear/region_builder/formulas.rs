//! What keeps a formula true or false.

use num_traits::{One, Signed, Zero};

use super::lookups::Reading;
use super::{RegionBuilder, Task, has_numbers, is_number, least_gap};
use crate::search::optimize::linear::applications::Symbol;
use crate::search::optimize::linear::simplex::{Constraint, Form};
use crate::term::ById;
use crate::{BigInt, BigRational, Op, Sort, Term, View};

impl RegionBuilder<'_> {
    /// Keeps a term that is no number.
    pub(super) fn keep_other(&mut self, term: &Term) {
        self.has_narrowed |= !self.leaves_no_choice(term);
        let (op, operands) = match term.view() {
            View::Apply(op, operands) => (op, operands),
            View::Variable(_) => {
                return match self.definitions.get(term).cloned() {
                    Some(definition) => self.keep(&definition),
                    None => self.applications.fix(Symbol::Variable(term.clone())),
                };
            }
            _ => return self.fix_symbols_of(term, &[]),
        };
        match (op, operands) {
            (Op::And, _) => self.keep_junction(operands, |_| false),
            (Op::Or, _) => self.keep_junction(operands, |_| true),
            (Op::Implies, [_, _]) => self.keep_junction(operands, |position| position == 1),
            (Op::Ite, _) => {
                if let Some(branch) = self.branch(operands) {
                    self.keep(&branch);
                }
            }
            (Op::Le | Op::Lt | Op::Ge | Op::Gt, [left, right]) => self.keep_comparison(op, left, right),
            (Op::Eq, [left, right]) if is_number(left) => self.keep_order(left, right),
            (Op::Eq, [left, right]) if self.is_definition(left, right) => {}
            (Op::Eq, [left, right]) if matches!(left.sort(), Sort::Datatype(_)) => {
                self.keep_datatype_equation(left, right);
            }
            (Op::Distinct, [first, ..]) if is_number(first) => self.keep_sorted(operands),
            (Op::IsInt, [number]) => {
                let whole = Term::unary(Op::ToReal, Term::unary(Op::ToInt, number.clone()));
                self.keep_order(number, &whole);
            }
            (Op::IntToBv(width), [number]) => {
                self.keep(&Term::binary(Op::Mod, number.clone(), (BigInt::one() << width).into()));
            }
            _ => match self.read(term) {
                Some(Reading::Stored(element)) => self.keep(&element),
                Some(Reading::Of(symbol)) => self.tasks.push(Task::Apply(symbol, term.clone())),
                // Only numbers change in a datatype value, so only a part that can hold some needs keeping.
                Some(Reading::PartOf(variable)) if matches!(term.sort(), Sort::Datatype(_)) => self.keep(&variable),
                Some(Reading::PartOf(_)) => {}
                None => self.keep_operands(term),
            },
        }
    }

    /// Whether every model in which `formula` has its value satisfies what is kept for it.
    fn leaves_no_choice(&mut self, formula: &Term) -> bool {
        match formula.op() {
            Some(Op::Not | Op::Le | Op::Lt | Op::Ge | Op::Gt) => self.truth(formula).is_some(),
            Some(Op::And) => self.truth(formula) == Some(true),
            Some(Op::Or | Op::Implies) => self.truth(formula) == Some(false),
            Some(Op::Eq) => is_number(&formula.children()[0]) && self.truth(formula) == Some(true),
            _ => false,
        }
    }

    pub(super) fn keep_operands(&mut self, term: &Term) {
        self.keep_all(term.children());
        match term.op() {
            Some(Op::Call(function)) => self.fix_function(function),
            Some(Op::Lambda(lambda)) => self.fix_symbols_of(lambda.body(), lambda.variables()),
            _ => {}
        }
    }

    /// One operand is enough if it has the value that is `decisive` at its position.
    fn keep_junction(&mut self, operands: &[Term], decisive: impl Fn(usize) -> bool) {
        let mut first_reason = None;
        for (position, operand) in operands.iter().enumerate() {
            if self.truth(operand) != Some(decisive(position)) {
                continue;
            }
            if !has_numbers(operand) || self.kept.contains(&ById(operand.clone())) {
                return;
            }
            first_reason.get_or_insert(operand);
        }
        match first_reason {
            Some(reason) => self.keep(reason),
            None => self.keep_all(operands),
        }
    }

    /// The branch that an `ite` takes and keeps taking. If that is not known, all of it is kept.
    pub(super) fn branch(&mut self, operands: &[Term]) -> Option<Term> {
        self.keep(&operands[0]);
        let Some(condition) = self.truth(&operands[0]) else {
            self.keep_all(operands);
            return None;
        };
        Some(operands[if condition { 1 } else { 2 }].clone())
    }

    /// The change in `left - right`, and what that is now. If that is not known, both are kept.
    fn difference(&mut self, left: &Term, right: &Term) -> Option<(Form, BigRational)> {
        let (Some(minuend), Some(subtrahend)) = (self.number(left), self.number(right)) else {
            self.keep(left);
            self.keep(right);
            return None;
        };
        let form = self.form(vec![(left.clone(), BigRational::one()), (right.clone(), -BigRational::one())]);
        Some((form, minuend - subtrahend))
    }

    fn keep_comparison(&mut self, op: &Op, left: &Term, right: &Term) {
        let (low, high) = if matches!(op, Op::Le | Op::Lt) { (left, right) } else { (right, left) };
        let Some((form, now)) = self.difference(low, high) else { return };
        let holds_if_equal = matches!(op, Op::Le | Op::Ge);
        let stays_below = now.is_negative() || (now.is_zero() && holds_if_equal);
        let may_be_equal = stays_below == holds_if_equal;
        let gap = if may_be_equal { BigRational::zero() } else { least_gap(low) };
        self.constraints.push(match stays_below {
            true => Constraint::at_most(form, -now - gap),
            false => Constraint::at_least(form, gap - now),
        });
    }

    fn keep_order(&mut self, left: &Term, right: &Term) {
        if let Some((form, now)) = self.difference(left, right) {
            self.constraints.push(Constraint::same_sign(form, now, least_gap(left)));
        }
    }

    fn keep_sorted(&mut self, numbers: &[Term]) {
        let values: Option<Vec<(BigRational, &Term)>> =
            numbers.iter().map(|number| Some((self.number(number)?, number))).collect();
        let Some(mut values) = values else { return self.keep_all(numbers) };
        values.sort_by(|(left, _), (right, _)| left.cmp(right));
        for pair in values.windows(2) {
            self.keep_order(pair[0].1, pair[1].1);
        }
    }
}
