//! Simplifies formulas at word level, after putting in what equations say that variables are.

use satisfiability_core::{Op, Result, Simplifier, Sort, Term, View};

use crate::collections::{HashMap, HashSet, IndexMap};
use crate::limits::Limits;

/// What is remembered of each term, here and in the simplifier.
const BYTES_PER_TERM: u64 = 400;

#[derive(Default)]
pub(crate) struct Rewriter {
    simplifier: Simplifier,
    /// For the terms of the open scopes. A result mentions no variable that has a definition.
    results: IndexMap<Term, Term>,
    /// Those of `results` that are variables.
    variables: Vec<Term>,
    scopes: Vec<Mark>,
    terms_seen: u64,
}

struct Mark {
    results: usize,
    variables: usize,
}

/// What a variable equals, if all of some formulas hold.
type Definitions = HashMap<Term, Term>;

enum Task {
    Visit(Term),
    Combine(Term),
    Define { variable: Term, definition: Term },
}

fn is_variable(term: &Term) -> bool {
    matches!(term.view(), View::Variable(_))
}

impl Rewriter {
    pub(crate) fn push(&mut self) {
        self.scopes.push(Mark { results: self.results.len(), variables: self.variables.len() });
    }

    pub(crate) fn pop(&mut self) {
        let Some(mark) = self.scopes.pop() else { return };
        self.variables.truncate(mark.variables);
        while self.results.len() > mark.results {
            self.results.pop();
        }
    }

    pub(crate) fn bytes(&self) -> u64 {
        self.terms_seen * BYTES_PER_TERM
    }

    /// Each variable of the open scopes with what stands for it, which is itself unless it has a definition.
    pub(crate) fn variables(&self) -> impl Iterator<Item = (&Term, &Term)> {
        self.variables.iter().map(|variable| (variable, &self.results[variable]))
    }

    /// Formulas to assert in the innermost scope in place of `formulas`.
    pub(crate) fn assertions(&mut self, formulas: &[Term], limits: &Limits) -> Result<Vec<Term>> {
        let mut definitions = self.definitions_in(formulas);
        formulas.iter().map(|formula| self.rewrite(formula, &mut definitions, limits)).collect()
    }

    pub(crate) fn assumption(&mut self, formula: &Term, limits: &Limits) -> Result<Term> {
        self.rewrite(formula, &mut Definitions::default(), limits)
    }

    /// Only a variable that is new can have one, since the formulas before are encoded already.
    fn definitions_in(&self, formulas: &[Term]) -> Definitions {
        let mut definitions = Definitions::default();
        let mut define = |variable: &Term, definition: &Term| {
            let is_open = is_variable(variable) && !self.results.contains_key(variable);
            let is_taken = is_open && !definitions.contains_key(variable);
            if is_taken {
                definitions.insert(variable.clone(), definition.clone());
            }
            is_taken
        };
        let mut visited = HashSet::default();
        let mut pending: Vec<&Term> = formulas.iter().rev().collect();
        while let Some(formula) = pending.pop() {
            match formula.view() {
                View::Apply(Op::And, operands) if !self.results.contains_key(formula) && visited.insert(formula) => {
                    pending.extend(operands.iter().rev());
                }
                View::Apply(Op::Eq, [left, right]) => drop(define(left, right) || define(right, left)),
                View::Apply(Op::Not, [operand]) if is_variable(operand) => drop(define(operand, &false.into())),
                View::Variable(_) if *formula.sort() == Sort::Bool => drop(define(formula, &true.into())),
                _ => {}
            }
        }
        definitions
    }

    fn rewrite(&mut self, root: &Term, definitions: &mut Definitions, limits: &Limits) -> Result<Term> {
        let mut tasks = vec![Task::Visit(root.clone())];
        let mut children = Vec::new();
        while let Some(task) = tasks.pop() {
            match task {
                Task::Visit(term) | Task::Combine(term) | Task::Define { variable: term, .. }
                    if self.results.contains_key(&term) => {}
                // A definition is used once, so a variable that is met again inside its own stays free.
                Task::Visit(term) if is_variable(&term) => match definitions.remove(&term) {
                    Some(definition) => {
                        tasks.push(Task::Define { variable: term, definition: definition.clone() });
                        tasks.push(Task::Visit(definition));
                    }
                    None => self.record(term.clone(), term),
                },
                Task::Visit(term) => {
                    tasks.push(Task::Combine(term.clone()));
                    tasks.extend(term.children().iter().rev().cloned().map(Task::Visit));
                }
                Task::Combine(term) => {
                    limits.proceed(self.bytes())?;
                    children.clear();
                    children.extend(term.children().iter().map(|child| self.results[child].clone()));
                    let simple = self.simplifier.simplify(&term.with_children(&children)?);
                    self.record(term, simple);
                }
                Task::Define { variable, definition } => self.record(variable, self.results[&definition].clone()),
            }
        }
        Ok(self.results[root].clone())
    }

    fn record(&mut self, term: Term, result: Term) {
        if is_variable(&term) {
            self.variables.push(term.clone());
        }
        self.terms_seen += 1;
        self.results.insert(term, result);
    }
}
