//! Finds the region of a model.
//!
//! Every term that matters is *kept*: it must have the value that it has now. To keep all operands
//! always does that, so only the operators that allow more freedom need a rule.

mod formulas;
mod lookups;
mod numbers;
mod structures;

use num_traits::{One, Zero};

use super::applications::{Applications, Symbol};
use super::region::Region;
use super::simplex::Constraint;
use crate::collections::{HashMap, HashSet, IndexSet};
use crate::model::eval::Evaluator;
use crate::op::Multiples;
use crate::term::{ById, Flags};
use crate::time::Budget;
use crate::{BigRational, Bool, Expr, Feature, Function, Model, Result, Sort, Term};

/// The deadline is looked at after this many constraints.
const CONSTRAINTS_PER_LOOK: usize = 256;

/// The region of `model`, with `sign` times `goal` for its cost. `None` if a premise is false in it.
pub(super) fn region_around(
    model: &Model,
    premises: &[Bool],
    goal: &Term,
    sign: BigRational,
    budget: &Budget,
) -> Result<Option<Region>> {
    let mut builder = RegionBuilder::new(model);
    builder.note_definitions(premises);
    let cost = builder.form(vec![(goal.clone(), sign)]);
    for premise in premises.iter().map(Bool::term).filter(|premise| has_numbers(premise)) {
        if builder.truth(premise) == Some(false) {
            return Ok(None);
        }
        builder.keep(premise);
        builder.work_off(budget)?;
    }
    builder.work_off(budget)?;
    let RegionBuilder { unknowns, mut constraints, applications, has_narrowed, .. } = builder;
    let fixed = applications.constrain(&mut constraints);
    Ok(Some(Region { unknowns, constraints, cost, fixed, has_all_models: !has_narrowed }))
}

struct RegionBuilder<'m> {
    evaluator: Evaluator<'m>,
    unknowns: IndexSet<Term>,
    constraints: Vec<Constraint>,
    applications: Applications,
    kept: HashSet<ById>,
    tasks: Vec<Task>,
    /// What each term that is not linear stands for in the region; `None` if it is an unknown.
    expansions: HashMap<ById, Option<Multiples>>,
    /// The array that each of some variables is equal to.
    definitions: HashMap<Term, Term>,
    has_fixed_definitions_of: HashSet<Function>,
    /// Something is kept that another model could have otherwise.
    has_narrowed: bool,
}

enum Task {
    Keep(Term),
    /// The dividend, the positive divisor, and the unknown that is the quotient rounded down.
    Round(Term, BigRational, Term),
    Apply(Symbol, Term),
}

impl<'m> RegionBuilder<'m> {
    fn new(model: &'m Model) -> Self {
        Self {
            evaluator: Evaluator::new(model),
            unknowns: IndexSet::default(),
            constraints: Vec::new(),
            applications: Applications::default(),
            kept: HashSet::default(),
            tasks: Vec::new(),
            expansions: HashMap::default(),
            has_fixed_definitions_of: HashSet::default(),
            definitions: HashMap::default(),
            has_narrowed: false,
        }
    }

    fn value(&mut self, term: &Term) -> Term {
        self.evaluator.reduce(term, &mut |_, _| None)
    }

    fn truth(&mut self, formula: &Term) -> Option<bool> {
        self.value(formula).as_bool()
    }

    fn number(&mut self, term: &Term) -> Option<BigRational> {
        self.value(term).as_rational()
    }

    fn keep(&mut self, term: &Term) {
        if term.has(Flags::SYMBOLIC) && has_numbers(term) && self.kept.insert(ById(term.clone())) {
            self.tasks.push(Task::Keep(term.clone()));
        }
    }

    fn keep_all(&mut self, terms: &[Term]) {
        terms.iter().for_each(|term| self.keep(term));
    }

    fn work_off(&mut self, budget: &Budget) -> Result<()> {
        while let Some(task) = self.tasks.pop() {
            match task {
                Task::Keep(term) if is_number(&term) => {
                    self.has_narrowed = true;
                    let form = self.form(vec![(term, BigRational::one())]);
                    self.constraints.push(Constraint::unchanged(form));
                }
                Task::Keep(term) => self.keep_other(&term),
                Task::Round(dividend, divisor, quotient) => self.keep_rounding(&dividend, &divisor, &quotient),
                Task::Apply(symbol, application) => self.note_application(symbol, &application),
            }
            if self.constraints.len().is_multiple_of(CONSTRAINTS_PER_LOOK) {
                budget.proceed()?;
            }
        }
        Ok(())
    }
}

fn is_number(term: &Term) -> bool {
    matches!(term.sort(), Sort::Int | Sort::Real)
}

/// Whether an unknown can have a bearing on `term`. The length of a string is one.
fn has_numbers(term: &Term) -> bool {
    let features = [Feature::Ints, Feature::Reals, Feature::Strings, Feature::Sequences, Feature::Recursion];
    features.into_iter().any(|feature| term.features().contains(feature))
}

/// How far apart two different numbers of the sort of `number` are at least.
fn least_gap(number: &Term) -> BigRational {
    if *number.sort() == Sort::Int { BigRational::one() } else { BigRational::zero() }
}
