//! Moves each read of an array down to the lambdas in it, on the heap however long their chain is.

use super::equations::elementwise;
use crate::collections::{HashMap, ScopeChange, ScopedMap};
use crate::op::unread;
use crate::term::traverse::walk;
use crate::term::twins::separate_bound;
use crate::term::{ById, Flags, pairs_of};
use crate::time::Budget;
use crate::{Error, Function, Op, Quantifier, Sort, Term, limits};

/// A read of more stores than this is left to the solver, which need not look at them all.
const MOST_SPELLED_STORES: usize = 8;

/// In a lowered term, only an array can have a lambda, and only by way of `store`, `ite` and constant arrays.
#[derive(Debug, Default)]
pub(super) struct Reads {
    /// The array that each defined variable stands for.
    definitions: ScopedMap<Term, Term>,
    /// The variables that some lowered term has.
    met: ScopedMap<Term, ()>,
    /// Those that were defined after that. Their number is the generation.
    defined_late: ScopedMap<Term, ()>,
    /// By generation.
    lowered: ScopedMap<(usize, ById), Term>,
    /// For an array and an index, the element in terms of the array's operands.
    steps: ScopedMap<(ById, Term), Term>,
    /// The new array for each one that is used as a whole.
    stand_ins: ScopedMap<ById, Term>,
    /// For stores over a lambda, the same over a new array, which agrees with that wherever they are read.
    shadows: ScopedMap<ById, Shadow>,
    axioms: Vec<Term>,
    new_variables: Vec<Term>,
}

#[derive(Clone, Debug)]
struct Shadow {
    stores: Term,
    /// The new array beneath them.
    base: Term,
    /// The array that this stands for.
    original_base: Term,
}

enum Next {
    Need(Term),
    Done(Term),
}

/// How far the lowering of one node is.
enum NodeProgress {
    /// This many of its children are lowered.
    Children(usize),
    /// It is whatever this term becomes.
    Like(Term),
}

impl Reads {
    /// Terms that were lowered in an earlier one may have variables that are defined now.
    pub(super) fn generation(&self) -> usize {
        self.defined_late.len()
    }

    /// Has `variable` stand for `array`, if it is one, and that has a lambda and does not depend on it.
    pub(super) fn define(&mut self, variable: &Term, array: &Term, budget: &Budget) -> bool {
        if !variable.is_variable() || !matches!(variable.sort(), Sort::Array(_)) || self.definitions.contains(variable)
        {
            return false;
        }
        let array = self.lower(array, budget);
        let is_met = self.met.contains(variable);
        if !array.has(Flags::LAMBDA) || (is_met && array.free_variables().contains(variable)) {
            return false;
        }
        if is_met {
            self.defined_late.insert(variable.clone(), ());
        }
        self.definitions.insert(variable.clone(), array);
        true
    }

    pub(super) fn defined_variables(&self) -> impl Iterator<Item = &Term> {
        self.definitions.keys()
    }

    /// Each of `terms` with no defined variable left in it.
    pub(super) fn expand_definitions(&self, terms: &[Term]) -> Vec<Term> {
        let mut done: HashMap<usize, Term> = HashMap::default();
        let parts_of = |term| self.definitions.get(term).map_or(Term::children(term), std::slice::from_ref);
        for root in terms {
            walk(root, |&term, step| {
                if done.contains_key(&term.id()) {
                    return None;
                }
                let part = parts_of(term).get(step);
                if part.is_none() {
                    let parts: Vec<Term> = parts_of(term).iter().map(|part| done[&part.id()].clone()).collect();
                    let is_defined = self.definitions.contains(term);
                    done.insert(term.id(), if is_defined { parts[0].clone() } else { term.rebuild(&parts) });
                }
                part
            });
        }
        terms.iter().map(|term| done[&term.id()].clone()).collect()
    }

    /// The lowered formulas that say what the new arrays are.
    pub(super) fn take_axioms(&mut self, budget: &Budget) -> Vec<Term> {
        let mut lowered = Vec::new();
        while let Some(axiom) = self.axioms.pop() {
            lowered.push(self.lower(&axiom, budget));
        }
        lowered
    }

    pub(super) fn take_new_variables(&mut self) -> Vec<Term> {
        std::mem::take(&mut self.new_variables)
    }

    /// The result is invalid if it takes too many reads, or if `budget` says to stop.
    pub(super) fn lower(&mut self, root: &Term, budget: &Budget) -> Term {
        let most_steps = self.steps.len() + limits::LAMBDA_READS;
        let mut progress_of_path = Vec::new();
        walk(root.clone(), |term, step| {
            if step == 0 {
                progress_of_path.push(NodeProgress::Children(0));
            }
            if self.known(term).is_none() && self.steps.len() <= most_steps && budget.proceed().is_ok() {
                match self.advance(term, progress_of_path.last_mut()?) {
                    Next::Need(other) => return Some(other),
                    Next::Done(result) => self.remember(term, result),
                }
            }
            progress_of_path.pop();
            None
        });
        self.known(root).unwrap_or_else(|| {
            let limit = limits::LAMBDA_READS;
            let excess = || Error::Invalid(format!("doing without lambdas takes more than the limit of {limit} reads"));
            Term::invalid(budget.proceed().err().unwrap_or_else(excess))
        })
    }

    fn known(&self, term: &Term) -> Option<Term> {
        if !term.has(Flags::SYMBOLIC | Flags::LAMBDA) {
            return Some(term.clone());
        }
        self.lowered.get(&(self.generation(), ById(term.clone()))).cloned()
    }

    fn remember(&mut self, term: &Term, result: Term) {
        let generation = self.generation();
        self.lowered.insert((generation, ById(term.clone())), result.clone());
        self.lowered.insert((generation, ById(result.clone())), result);
    }

    fn advance(&mut self, term: &Term, progress: &mut NodeProgress) -> Next {
        loop {
            match progress {
                NodeProgress::Like(other) => {
                    return self.known(other).map_or_else(|| Next::Need(other.clone()), Next::Done);
                }
                NodeProgress::Children(count) if let Some(child) = term.children().get(*count) => {
                    if self.known(child).is_none() {
                        return Next::Need(child.clone());
                    }
                    *count += 1;
                }
                NodeProgress::Children(_) => match self.lower_top(term) {
                    Next::Need(other) => *progress = NodeProgress::Like(other),
                    done @ Next::Done(_) => return done,
                },
            }
        }
    }

    /// For a `term` whose children are lowered.
    fn lower_top(&mut self, term: &Term) -> Next {
        if term.is_variable() {
            return self.variable(term);
        }
        let mut children: Vec<Term> = term.children().iter().filter_map(|child| self.known(child)).collect();
        if !children.iter().any(|child| child.has(Flags::LAMBDA)) {
            return Next::Done(term.rebuild(&children));
        }
        match (term.op(), &mut children[..]) {
            (Some(Op::Select), [array, index]) => {
                let index = self.without_lambda(index);
                match self.step(array, &index) {
                    Some(element) => return Next::Need(element),
                    None => return Next::Done(Term::binary(Op::Select, array.clone(), index)),
                }
            }
            (Some(Op::Eq), [left, right]) if left == right => return Next::Done(true.into()),
            (Some(Op::Eq), [left, right]) => return Next::Need(elementwise(left, right)),
            (Some(Op::Distinct), arrays) => {
                let equations = pairs_of(arrays).map(|(left, right)| Term::binary(Op::Eq, left.clone(), right.clone()));
                return Next::Need(Term::unary(Op::Not, Term::build(Op::Or, equations)));
            }
            (Some(Op::Store), [_, index, _]) => *index = self.without_lambda(index),
            (Some(Op::Ite | Op::Lambda(_) | Op::ConstArray(_)), _) => {}
            (_, operands) => {
                for operand in operands {
                    *operand = self.without_lambda(operand);
                }
            }
        }
        Next::Done(term.rebuild(&children))
    }

    fn variable(&mut self, variable: &Term) -> Next {
        if let Some(array) = self.definitions.get(variable) {
            return Next::Need(array.clone());
        }
        if !variable.is_twin() && !self.met.contains(variable) {
            self.met.insert(variable.clone(), ());
            self.new_variables.push(variable.clone());
        }
        Next::Done(variable.clone())
    }

    /// The element of `array` at `index`, by reads of its operands. `None` if it has no lambda.
    fn step(&mut self, array: &Term, index: &Term) -> Option<Term> {
        let key = (ById(array.clone()), index.clone());
        if let Some(element) = self.steps.get(&key) {
            return Some(element.clone());
        }
        let choice = |condition, then, otherwise| Term::build(Op::Ite, [condition, then, otherwise]);
        let element = match (array.op()?, array.children()) {
            _ if !array.has(Flags::LAMBDA) => return None,
            (Op::Lambda(lambda), operands) => lambda.element(operands, index),
            (Op::Store, _) if is_worth_shadowing(array, index) => self.read_shadow(array, index),
            (Op::Store, [inner, place, element]) => {
                choice(place.equals(index).into(), element.clone(), unread(inner, index))
            }
            (Op::Ite, [condition, then, otherwise]) => {
                choice(condition.clone(), unread(then, index), unread(otherwise, index))
            }
            (_, element) => element.first()?.clone(),
        };
        self.steps.insert(key, element.clone());
        Some(element)
    }

    fn read_shadow(&mut self, array: &Term, index: &Term) -> Term {
        let shadow = self.shadow_of(array);
        let agreement = unread(&shadow.base, index).equals(unread(&shadow.original_base, index));
        self.axioms.push(agreement.into());
        unread(&shadow.stores, index)
    }

    fn shadow_of(&mut self, mut array: &Term) -> Shadow {
        let mut new_stores = Vec::new();
        while !self.shadows.contains(&array.key())
            && let Some([inner, ..]) = array.operands_of(&Op::Store)
        {
            new_stores.push(array);
            array = inner;
        }
        let mut shadow = self.shadows.get(&array.key()).cloned().unwrap_or_else(|| {
            let base = Term::helper(array.sort().clone());
            Shadow { stores: base.clone(), base, original_base: array.clone() }
        });
        self.shadows.insert(ById(array.clone()), shadow.clone());
        for store in new_stores.into_iter().rev() {
            shadow.stores = store.rebuild(&[&[shadow.stores], &store.children()[1..]].concat());
            self.shadows.insert(ById(store.clone()), shadow.clone());
        }
        shadow
    }

    /// `array`, or a new one that an axiom makes equal to it.
    fn without_lambda(&mut self, array: &Term) -> Term {
        if !array.has(Flags::LAMBDA) {
            return array.clone();
        }
        if let Some(stand_in) = self.stand_ins.get(&array.key()) {
            return stand_in.clone();
        }
        let mut bound = array.free_variables();
        bound.retain(Term::is_twin);
        let name = format!("|array {}", self.stand_ins.len());
        let function = Function::new(&name, bound.iter().map(|variable| variable.sort().clone()), array.sort().clone());
        let stand_in = Term::build(Op::Call(function), bound.iter().cloned());
        let axiom = Term::or_invalid(Term::quantify(Quantifier::Forall, &bound, stand_in.equals(array).into(), &[]));
        self.axioms.push(separate_bound(&[], &axiom).1);
        self.stand_ins.insert(ById(array.clone()), stand_in.clone());
        stand_in
    }

    pub(super) fn follow(&mut self, change: ScopeChange) {
        self.definitions.follow(change);
        self.met.follow(change);
        self.defined_late.follow(change);
        self.lowered.follow(change);
        self.steps.follow(change);
        self.stand_ins.follow(change);
        self.shadows.follow(change);
    }
}

/// An axiom cannot speak of a bound variable, and an element that is an array may have a lambda of its own.
fn is_worth_shadowing(array: &Term, index: &Term) -> bool {
    let mut stores = std::iter::successors(Some(array), |array| array.operands_of(&Op::Store)?.first());
    let has_plain_elements = !matches!(array.sort().arguments()[1], Sort::Array(_));
    has_plain_elements
        && !array.has(Flags::TWIN)
        && !index.has(Flags::TWIN)
        && stores.nth(MOST_SPELLED_STORES + 1).is_some()
}
