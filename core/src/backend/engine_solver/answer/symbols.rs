//! The symbols of the assertions, which a model must give values for.

use crate::backend::assertion_stack::AssertionStack;
use crate::backend::stack_cursor::{StackCursor, Step};
use crate::collections::{ScopeChange, ScopedMap};
use crate::term::scopes::{OUTERMOST, Scopes};
use crate::term::traverse::walk;
use crate::term::{ById, Flags};
use crate::{Bool, Expr, Function, Op, Term};

/// A term of no more nodes than this is searched again sooner than it is looked up.
const SMALL: u32 = 16;

/// Follows an assertion stack, but only when a model is asked for.
#[derive(Debug, Default)]
pub(super) struct Symbols {
    variables: ScopedMap<Term, ()>,
    /// Defined ones too.
    functions: ScopedMap<Function, ()>,
    open_applications: ScopedMap<ById, ()>,
    /// The body of some defined function has a result that may be unspecified.
    has_open_definition: bool,
    searched: ScopedMap<ById, ()>,
    cursor: StackCursor,
    /// The innermost scope holds the last check's assumptions.
    has_assumptions: bool,
}

impl Symbols {
    pub(super) fn variables(&self) -> impl Iterator<Item = &Term> {
        self.variables.keys()
    }

    pub(super) fn has_variable(&self, variable: &Term) -> bool {
        self.variables.contains(variable)
    }

    pub(super) fn uninterpreted_functions(&self) -> impl Iterator<Item = &Function> {
        self.functions.keys().filter(|function| !function.is_defined())
    }

    /// The applications outside quantifiers whose results may be unspecified, innermost first.
    pub(super) fn open_applications(&self) -> impl Iterator<Item = &Term> {
        self.open_applications.keys().map(|ById(application)| application)
    }

    pub(super) fn update(&mut self, stack: &AssertionStack, assumptions: &[Bool]) {
        if self.has_assumptions {
            self.follow(ScopeChange::Pop);
        }
        while let Some(step) = self.cursor.next(stack) {
            match step {
                Step::Reset => *self = Self::default(),
                Step::Push => self.follow(ScopeChange::Push),
                Step::Pop => self.follow(ScopeChange::Pop),
                Step::Assert(formula) => self.add_formula(formula.term()),
            }
        }
        self.follow(ScopeChange::Push);
        self.has_assumptions = true;
        for assumption in assumptions {
            self.add_formula(assumption.term());
        }
    }

    fn follow(&mut self, change: ScopeChange) {
        self.variables.follow(change);
        self.functions.follow(change);
        self.open_applications.follow(change);
        self.searched.follow(change);
    }

    fn add_formula(&mut self, formula: &Term) {
        if formula.size() <= SMALL && !formula.has(Flags::BINDER | Flags::CALL | Flags::PARTIAL) {
            self.add_variables(formula);
        } else {
            self.search(formula, &[]);
        }
    }

    /// The quick way, for a small term in which only variables can be found.
    fn add_variables(&mut self, root: &Term) {
        walk(root, |&term, step| {
            if term.is_variable() && !self.variables.contains(term) {
                self.variables.insert(term.clone(), ());
            }
            term.children().get(step)
        });
    }

    /// Adds the symbols of `root`, in which `parameters` are bound.
    fn search(&mut self, root: &Term, parameters: &[Term]) {
        let scopes = Scopes::new(root, parameters, |term| {
            !term.has(Flags::SYMBOLIC | Flags::PARTIAL) || self.searched.contains(&term.key())
        });
        for occurrence in scopes.occurrences.iter().filter(|occurrence| !occurrence.skipped) {
            match occurrence.term.op() {
                Some(Op::Call(function)) => self.add_function(function),
                Some(Op::Lambda(lambda)) if lambda.body().has(Flags::CALL) => {
                    self.search(lambda.body(), lambda.variables());
                }
                _ => {}
            }
            if occurrence.scope == OUTERMOST {
                self.add_free_node(occurrence.term);
            }
        }
    }

    /// Notes a node that depends on no bound variable.
    fn add_free_node(&mut self, term: &Term) {
        if term.is_variable() {
            self.variables.insert(term.clone(), ());
        } else if self.may_be_unspecified(term) {
            self.open_applications.insert(ById(term.clone()), ());
        }
        if term.size() > SMALL && term.is_shared() {
            self.searched.insert(ById(term.clone()), ());
        }
    }

    fn may_be_unspecified(&self, term: &Term) -> bool {
        match term.op() {
            Some(Op::Call(function)) => function.is_defined() && self.has_open_definition,
            Some(op) => op.may_be_unspecified(term.children()),
            None => false,
        }
    }

    fn add_function(&mut self, function: &Function) {
        if self.functions.contains(function) {
            return;
        }
        self.functions.insert(function.clone(), ());
        let definitions = function.definitions();
        // The whole group comes first, since the bodies call each other.
        for definition in &definitions {
            self.functions.insert(definition.function.clone(), ());
        }
        for definition in &definitions {
            self.has_open_definition |= definition.body.has(Flags::PARTIAL);
            self.search(&definition.body, &definition.parameters);
        }
    }
}
