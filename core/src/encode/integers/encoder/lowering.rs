//! Lowers each operator.

use num_traits::Zero;

use super::{Encoder, Lowered, Sources};
use crate::collections::HashSet;
use crate::encode::integers::Stop;
use crate::encode::integers::linear::Linear;
use crate::encode::integers::numbers::{Atom, Operator, Polarity, all};
use crate::encode::integers::shapes::{Chain, Compared, Extreme, Relation, as_extreme, integer_in, is_integer};
use crate::term::Flags;
use crate::{BigInt, Comparison, Feature, Function, Op, Sort, Term, View};

/// A sum with more summands than this becomes one number, so that longer sums do not copy them all.
const MOST_SUMMANDS: usize = 256;

/// A shorter sum costs no more than a number of its own would.
const FEWEST_SUMMANDS_CUT: usize = 3;

/// A term to lower. Only a formula with integers has another polarity than both.
pub(super) type Task = (Term, Polarity);

pub(super) enum Progress {
    Done(Lowered),
    /// These must be lowered first.
    Needs(Vec<Task>),
}

pub(super) fn task(term: &Term, polarity: Polarity) -> Task {
    let matters = *term.sort() == Sort::Bool && term.features().contains(Feature::Ints);
    (term.clone(), if matters { polarity } else { Polarity::Both })
}

impl From<Linear> for Lowered {
    fn from(linear: Linear) -> Self {
        Self::Integer(linear.into())
    }
}

impl Lowered {
    pub(super) fn integer(&self) -> &Linear {
        match self {
            Self::Integer(linear) => linear,
            Self::Other(_) => unreachable!("the operator takes an integer here"),
        }
    }

    pub(super) fn term(&self) -> &Term {
        match self {
            Self::Other(term) => term,
            Self::Integer(_) => unreachable!("the operator takes no integer here"),
        }
    }
}

/// The function that gives the results of `op` for a divisor of zero.
pub(super) fn by_zero(op: &Op) -> Function {
    Function::new(&format!("|{} by zero", op.name()), [Sort::Int], Sort::Int)
}

impl Encoder {
    pub(super) fn lower_formula(&mut self, formula: &Term, sources: Sources<'_>) -> Result<Term, Stop> {
        let root = task(formula, Polarity::Positive);
        let mut pending = vec![root.clone()];
        let mut expanded = HashSet::default();
        while let Some(next) = pending.last().cloned() {
            if self.known(&next).is_some() {
                pending.pop();
                continue;
            }
            sources.budget.proceed()?;
            match self.lower(&next, &mut expanded, sources)? {
                Progress::Done(lowered) => self.lowered.insert(next, lowered),
                Progress::Needs(tasks) => pending.extend(tasks.into_iter().rev()),
            }
        }
        Ok(self.known(&root).expect("it is done").term().clone())
    }

    fn known(&self, task: &Task) -> Option<Lowered> {
        match task.0.view() {
            View::Constant(_) => {
                let integer = integer_in(&task.0).map(|integer| Linear::constant(integer.clone()).into());
                Some(integer.unwrap_or_else(|| Lowered::Other(task.0.clone())))
            }
            _ => self.lowered.get(task).cloned(),
        }
    }

    /// The results of `tasks`, or else the request for them.
    pub(super) fn results(&self, tasks: Vec<Task>) -> Result<Vec<Lowered>, Progress> {
        let results: Option<Vec<Lowered>> = tasks.iter().map(|task| self.known(task)).collect();
        results.ok_or(Progress::Needs(tasks))
    }

    /// `expanded` has the reads that wait for their cells.
    fn lower(
        &mut self,
        (term, polarity): &Task,
        expanded: &mut HashSet<Term>,
        sources: Sources<'_>,
    ) -> Result<Progress, Stop> {
        let op = match term.view() {
            View::Apply(op, _) => op,
            View::Variable(_) => return self.variable(term, sources).map(Progress::Done),
            _ => return self.quantified(term, *polarity, sources),
        };
        if let Some(progress) = self.access(term, expanded, sources)? {
            return Ok(progress);
        }
        if let (Op::IntDiv | Op::Mod, [dividend, divisor]) = (op, term.children()) {
            return self.division(op, dividend, divisor);
        }
        let extreme = as_extreme(term);
        let chain = (*op == Op::Ite && is_integer(term) && extreme.is_none()).then(|| Chain::of(term));
        let tasks = match &chain {
            Some(chain) => {
                let cases = chain.cases.iter().flat_map(|&(condition, then)| [condition, then]);
                cases.chain([chain.otherwise]).map(|part| task(part, Polarity::Both)).collect()
            }
            None => operand_tasks(term, op, *polarity).skip(usize::from(extreme.is_some())).collect(),
        };
        let operands = match self.results(tasks) {
            Ok(operands) => operands,
            Err(progress) => return Ok(progress),
        };
        Ok(Progress::Done(match extreme {
            Some(extreme) => self.numbers.extreme(extreme, [operands[0].integer(), operands[1].integer()])?.into(),
            None if chain.is_some() => self.choice(&operands)?.into(),
            None => self.application(term, op, &operands, *polarity, sources)?,
        }))
    }

    fn variable(&mut self, variable: &Term, sources: Sources<'_>) -> Result<Lowered, Stop> {
        if is_integer(variable) {
            let number = self.leaf(variable, sources)?;
            self.leaves.insert(variable.clone(), number.clone());
            return Ok(number.into());
        }
        let counterpart = self.expose(variable)?;
        self.numbers.mention(&counterpart);
        Ok(Lowered::Other(counterpart))
    }

    fn application(
        &mut self,
        term: &Term,
        op: &Op,
        operands: &[Lowered],
        polarity: Polarity,
        sources: Sources<'_>,
    ) -> Result<Lowered, Stop> {
        if let Some(compared) = Compared::of(term, true) {
            let difference = operands[0].integer().minus(operands[1].integer());
            return self.comparison(difference, compared.relation, polarity).map(Lowered::Other);
        }
        let mut operands = operands.to_vec();
        if matches!(op, Op::Add | Op::Sub) {
            for (operand, lowered) in term.children().iter().zip(&mut operands) {
                self.cut_if_bounded(operand, lowered, sources)?;
            }
        }
        let integers = || operands.iter().map(Lowered::integer);
        let integer = match op {
            Op::Add => Linear::sum(integers().map(|operand| (operand, 1.into()))),
            Op::Sub => operands[0].integer().minus(operands[1].integer()),
            Op::Neg => operands[0].integer().times(-1),
            Op::Mul => integers().try_fold(Linear::constant(1), |product, factor| {
                self.numbers.apply(Operator::Multiply, &product, factor)
            })?,
            Op::Abs => {
                self.numbers.extreme(Extreme::Greatest, [operands[0].integer(), &operands[0].integer().times(-1)])?
            }
            Op::UbvToInt => self.numbers.unsigned(operands[0].term().clone())?,
            &Op::IntToBv(width) => return self.low_bits(operands[0].integer(), width).map(Lowered::Other),
            Op::Distinct if is_integer(&term.children()[0]) => {
                let parts = integers().map(|operand| self.numbers.affine(operand)).collect::<Result<Vec<_>, _>>()?;
                let differ = self.numbers.distinct(&parts, polarity)?;
                return Ok(Lowered::Other(self.unless_outside(self.numbers.guard(integers()), differ)));
            }
            _ => return self.foreign(term, op, &operands, sources),
        };
        Ok(if integer.summands.len() > MOST_SUMMANDS { self.numbers.affine(&integer)?.into() } else { integer }.into())
    }

    /// Gives a long `sum` a number of its own if the assertions keep it to few values, as they do a running total. The
    /// sums that go on from it then do not add up its summands again.
    fn cut_if_bounded(&mut self, sum: &Term, lowered: &mut Lowered, sources: Sources<'_>) -> Result<(), Stop> {
        let linear = lowered.integer();
        if linear.summands.len() < FEWEST_SUMMANDS_CUT || !self.numbers.guard([linear]).is_value() {
            return Ok(());
        }
        if !self.totals.contains(sum) {
            let range = sources.ranges.at_depth(sum, self.depth);
            let (low, high) = self.numbers.extremes(linear);
            if range.count().is_none_or(|count| BigInt::from(2 * count) > high - low) {
                return Ok(());
            }
            let total = self.numbers.free(range, true.into())?;
            let equation = self.comparison(linear.minus(&total), Relation::Equal, Polarity::Positive)?;
            self.numbers.definitions.push(equation);
            self.totals.insert(sum.clone(), total.into());
        }
        *lowered = self.totals.get(sum).expect("it has one").clone();
        Ok(())
    }

    fn comparison(&mut self, difference: Linear, relation: Relation, polarity: Polarity) -> Result<Term, Stop> {
        let (atom, is_negated) = Atom::normal(difference, relation);
        let mut formula = self.numbers.compare(&atom, polarity.flipped_if(is_negated))?;
        let guard = self.numbers.guard([&atom.sum]);
        if !guard.is_value() {
            let open = self.open_atoms.get(&atom).cloned().unwrap_or_else(|| Term::helper(Sort::Bool));
            self.open_atoms.insert(atom, open.clone());
            formula = Term::build(Op::Ite, [guard, formula, open]);
        }
        Ok(if is_negated { formula.negated() } else { formula })
    }

    /// `term` where `guard` holds, and anything elsewhere.
    pub(super) fn unless_outside(&self, guard: Term, term: Term) -> Term {
        if guard.is_value() {
            term
        } else {
            Term::build(Op::Ite, [guard, term.clone(), Term::helper(term.sort().clone())])
        }
    }

    pub(super) fn low_bits(&mut self, integer: &Linear, width: u32) -> Result<Term, Stop> {
        let part = self.numbers.affine(integer)?;
        let word = self.numbers.word(&part, width)?;
        Ok(self.unless_outside(self.numbers.guard([integer]), word))
    }

    /// `parts` has each condition of a [`Chain`] with its branch, and then the last branch.
    fn choice(&mut self, parts: &[Lowered]) -> Result<Linear, Stop> {
        let (pairs, otherwise) = parts.as_chunks::<2>();
        let mut cases: Vec<(Term, &Linear)> =
            pairs.iter().map(|[condition, then]| (condition.term().clone(), then.integer())).collect();
        let is_last = all(cases.iter().map(|(condition, _)| condition.negated()));
        let is_last = if cases.len() > 1 && !is_last.is_value() {
            self.numbers.name([is_last.clone(), is_last.negated()])
        } else {
            is_last
        };
        cases.push((is_last, otherwise[0].integer()));
        self.numbers.choice(&cases, true.into())
    }

    fn division(&mut self, op: &Op, dividend: &Term, divisor: &Term) -> Result<Progress, Stop> {
        let operator = if *op == Op::IntDiv { Operator::Quotient } else { Operator::Remainder };
        let operands = match self.results([dividend, divisor].map(|operand| task(operand, Polarity::Both)).into()) {
            Ok(operands) => operands,
            Err(progress) => return Ok(progress),
        };
        let (numerator, denominator) = (operands[0].integer(), operands[1].integer());
        let is_zero = self.numbers.compare(&Atom::zero(denominator.clone()), Polarity::Both)?;
        if is_zero.as_bool() == Some(false) {
            return Ok(Progress::Done(self.numbers.apply(operator, numerator, denominator)?.into()));
        }
        let open = Term::unary(Op::Call(by_zero(op)), dividend.clone());
        let open = match self.results(vec![task(&open, Polarity::Both)]) {
            Ok(mut results) => results.remove(0),
            Err(progress) => return Ok(progress),
        };
        if denominator.as_constant().is_some_and(Zero::is_zero) {
            return Ok(Progress::Done(open));
        }
        let guard = self.numbers.guard([denominator]);
        let one = Linear::constant(1);
        let safe = self.numbers.choice(&[(is_zero.clone(), &one), (is_zero.negated(), denominator)], guard.clone())?;
        let result = self.numbers.apply(operator, numerator, &safe)?;
        let cases = [(is_zero.clone(), open.integer()), (is_zero.negated(), &result)];
        Ok(Progress::Done(self.numbers.choice(&cases, guard)?.into()))
    }

    /// An operator that is the engine's to deal with.
    fn foreign(&mut self, term: &Term, op: &Op, operands: &[Lowered], sources: Sources<'_>) -> Result<Lowered, Stop> {
        if let Op::Call(function) = op {
            self.called.insert(function.clone(), ());
        }
        if !term.features().contains(Feature::Ints) {
            // It may be folded away with what is around it.
            if matches!(op, Op::Call(_)) && !term.has(Flags::BINDER) {
                self.numbers.mention(term);
            }
            return Ok(Lowered::Other(term.clone()));
        }
        let applied = self.over_words(op, operands)?;
        if !is_integer(term) {
            return Ok(Lowered::Other(applied));
        }
        let number = self.leaf(term, sources)?;
        self.link(&number, applied)?;
        Ok(number.into())
    }
}

/// The operands of `term`, each with the polarity that it has where `term` has `polarity`.
fn operand_tasks(term: &Term, op: &Op, polarity: Polarity) -> impl Iterator<Item = Task> {
    let comparison = match op {
        Op::AtMost(_) => Some(Comparison::AtMost),
        Op::AtLeast(_) => Some(Comparison::AtLeast),
        Op::Weighted(weights) => Some(weights.comparison()),
        _ => None,
    };
    let polarity_at = move |position: usize| match (op, comparison) {
        (Op::And | Op::Or, _) | (_, Some(Comparison::AtLeast)) => polarity,
        (Op::Not, _) | (_, Some(Comparison::AtMost)) => polarity.flipped_if(true),
        (Op::Implies, _) => polarity.flipped_if(position == 0),
        (Op::Ite, _) if position > 0 => polarity,
        _ => Polarity::Both,
    };
    term.children().iter().enumerate().map(move |(position, operand)| task(operand, polarity_at(position)))
}
