//! What is known of the parts that a model leaves open.
//!
//! A model has gaps: results that SMT-LIB does not specify, values that were rounded or could not be
//! read, and the size of each uninterpreted sort. The assertions restrict how they can be filled,
//! and so does each value that was handed out. Every later answer must keep to both.

use crate::collections::{HashMap, HashSet, IndexSet};
use crate::model::eval::Evaluator;
use crate::model::restate::Restater;
use crate::{Element, Feature, Function, Model, Op, Sort, Term, Value};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Gap {
    Results(Op),
    Variable(Term),
    Function(Function),
    /// Which members the uninterpreted sorts have.
    Members,
}

#[derive(Debug)]
struct Fact {
    formula: Term,
    gaps: IndexSet<Gap>,
}

/// Formulas over the gaps of one model, which a solver takes and which can all hold.
#[derive(Debug, Default)]
pub(super) struct Facts {
    restater: Restater,
    facts: Vec<Fact>,
    /// The positions of the facts that have each gap.
    by_gap: HashMap<Gap, Vec<usize>>,
    /// The operators whose unspecified results may be tied to more than the model records.
    restricted: HashSet<Op>,
    /// The terms that the model cannot decide, but whose values are known.
    settled: HashMap<Term, Term>,
}

impl Facts {
    /// What follows from `model`, which is complete, satisfying `assertions`.
    pub(super) fn of<'t>(model: &Model, assertions: impl Iterator<Item = &'t Term>) -> Self {
        let mut facts = Self::default();
        // A member that no fact mentions still exists.
        for content in model.contents().filter(|content| content.features().contains(Feature::Uninterpreted)) {
            facts.restater.stand_ins.express(&content);
        }
        for (application, result) in model.results() {
            facts.add_result(application, result, model);
        }
        let mut evaluator = Evaluator::new(model);
        let residues = assertions.map(|formula| evaluator.reduce(formula, &mut |_, _| None));
        facts.add_residues(residues.collect(), model);
        facts
    }

    /// Adds what evaluation left of the assertions, one conjunct at a time.
    fn add_residues(&mut self, mut pending: Vec<Term>, model: &Model) {
        while let Some(residue) = pending.pop() {
            if residue.is_value() || self.settled.contains_key(&residue) {
                continue;
            }
            match (residue.op(), residue.children()) {
                (Some(Op::And), conjuncts) => {
                    pending.extend_from_slice(conjuncts);
                    self.remember(&residue, &true.into());
                }
                (Some(Op::Not), [negated]) => self.settle(negated, &false.into(), model),
                _ => self.settle(&residue, &true.into(), model),
            }
        }
    }

    /// What `term` means in `model`, as a term that a solver takes along with [`Facts::bearing_on`].
    pub(super) fn restate(&mut self, term: &Term, model: &Model) -> Term {
        let restated = self.restater.restate(term, model);
        for condition in self.restater.stand_ins.take_conditions() {
            self.add(condition);
        }
        restated
    }

    pub(super) fn value_of(&self, term: &Term) -> Option<&Term> {
        self.settled.get(term)
    }

    /// Records that `term` has `value`.
    pub(super) fn settle(&mut self, term: &Term, value: &Term, model: &Model) {
        let equation = self.equation(term, value, model);
        self.add(equation);
        self.remember(term, value);
    }

    /// Records that `term` has `value`, where the facts imply that.
    pub(super) fn remember(&mut self, term: &Term, value: &Term) {
        self.settled.insert(term.clone(), value.clone());
    }

    /// Adds a restated formula.
    pub(super) fn add(&mut self, formula: Term) {
        let gaps = gaps_of(&formula);
        for gap in &gaps {
            if let Gap::Results(op) = gap {
                self.restricted.insert(op.clone());
            }
        }
        self.insert(Fact { formula, gaps });
    }

    /// Adds a result that `model` records. The evaluator finds it there, so it restricts no other,
    /// unless its operands could also be written in another way.
    pub(super) fn add_result(&mut self, application: &Term, result: &Term, model: &Model) {
        let formula = self.equation(application, result, model);
        if has_plain_operands(application) {
            self.insert(Fact { gaps: gaps_of(&formula), formula });
        } else {
            self.add(formula);
        }
    }

    fn equation(&mut self, term: &Term, value: &Term, model: &Model) -> Term {
        let formula = match value.as_bool() {
            Some(true) => term.clone(),
            Some(false) => term.negated(),
            None => term.equals(value).into(),
        };
        self.restate(&formula, model)
    }

    fn insert(&mut self, fact: Fact) {
        for gap in &fact.gaps {
            self.by_gap.entry(gap.clone()).or_default().push(self.facts.len());
        }
        self.facts.push(fact);
    }

    /// Whether the unspecified `application`, which the model has no result for, can be given any.
    pub(super) fn leaves_free(&self, application: &Term) -> bool {
        let Some(op) = application.op() else { return false };
        if has_plain_operands(application) {
            !self.restricted.contains(op)
        } else {
            !self.by_gap.contains_key(&Gap::Results(op.clone()))
        }
    }

    /// The facts that the restated `goals` depend on, directly or through other facts.
    pub(super) fn bearing_on(&self, goals: &[Term]) -> Vec<Term> {
        let mut gaps: IndexSet<Gap> = goals.iter().flat_map(gaps_of).collect();
        let mut positions = IndexSet::<usize>::default();
        let mut next = 0;
        while let Some(gap) = gaps.get_index(next) {
            for &position in self.by_gap.get(gap).into_iter().flatten() {
                let is_new = positions.insert(position);
                if is_new {
                    gaps.extend(self.facts[position].gaps.iter().cloned());
                }
            }
            next += 1;
        }
        let mut formulas: Vec<Term> = positions.iter().map(|&position| self.facts[position].formula.clone()).collect();
        if gaps.contains(&Gap::Members) {
            formulas.push(self.restater.stand_ins.elements_differ());
        }
        formulas
    }

    /// The model's members of uninterpreted sorts, each with the variable that stands for it.
    pub(super) fn members(&self) -> Vec<(Term, Term)> {
        self.restater.stand_ins.elements().map(|(member, variable)| (member.clone(), variable.clone())).collect()
    }

    /// A member of the uninterpreted `sort` that differs from all so far.
    pub(super) fn new_member(&mut self, sort: &Sort) -> Option<Term> {
        let Sort::Uninterpreted(named) = sort else { return None };
        let mut index = 0;
        for (member, _) in self.restater.stand_ins.elements() {
            if let Some(Value::Element(element)) = member.as_constant()
                && member.sort() == sort
            {
                index = index.max(element.index() + 1);
            }
        }
        let member = Term::from(Element::new(named.clone(), index));
        self.restater.stand_ins.express(&member);
        Some(member)
    }
}

fn has_plain_operands(application: &Term) -> bool {
    application.children().iter().all(Term::is_plain_value)
}

/// The gaps on which the value of a restated term depends.
fn gaps_of(root: &Term) -> IndexSet<Gap> {
    let mut gaps = IndexSet::default();
    let mut expanded = HashSet::<Function>::default();
    let mut pending = vec![root.clone()];
    while let Some(term) = pending.pop() {
        term.fold(|node, _| {
            if node.sort().features().contains(Feature::Uninterpreted) {
                gaps.insert(Gap::Members);
            }
            match node.op() {
                Some(Op::Call(function)) if !function.is_defined() => {
                    gaps.insert(Gap::Function(function.clone()));
                }
                Some(Op::Call(function)) if !expanded.contains(function) => {
                    expanded.insert(function.clone());
                    pending.extend(function.definitions().into_iter().map(|definition| definition.body));
                }
                Some(Op::Lambda(lambda)) => pending.push(lambda.separated().1),
                Some(op) if op.may_be_unspecified(node.children()) => {
                    gaps.insert(Gap::Results(op.clone()));
                }
                None if node.is_variable() && !node.is_twin() => {
                    gaps.insert(Gap::Variable(node.clone()));
                }
                _ => {}
            }
        });
    }
    gaps
}
