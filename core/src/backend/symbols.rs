//! The symbols of the assertions, which a model must give values for.

use super::{Ledger, Mirror, Step};
use crate::collections::ScopedMap;
use crate::term::scopes::{OUTERMOST, Scopes};
use crate::term::traverse::walk;
use crate::term::{ById, Flags};
use crate::{Bool, Expr, Function, Op, Term};

/// Follows a ledger, but only when a model is asked for.
#[derive(Debug, Default)]
pub(super) struct Symbols {
    pub(super) variables: ScopedMap<Term, ()>,
    /// Defined ones too.
    pub(super) functions: ScopedMap<Function, ()>,
    /// The applications outside quantifiers whose results may be unspecified, innermost first.
    pub(super) partial: ScopedMap<ById, ()>,
    has_partial_definition: bool,
    searched: ScopedMap<ById, ()>,
    mirror: Mirror,
    /// The innermost scope holds the last check's assumptions.
    has_assumptions: bool,
}

impl Symbols {
    pub(super) fn update(&mut self, ledger: &Ledger, assumptions: &[Bool]) {
        if std::mem::take(&mut self.has_assumptions) {
            self.pop();
        }
        while let Some(step) = self.mirror.next(ledger) {
            match step {
                Step::Reset => *self = Self::default(),
                Step::Push => self.push(),
                Step::Pop => self.pop(),
                Step::Assert(formula) => self.search(formula.term(), &[]),
            }
        }
        self.push();
        self.has_assumptions = true;
        assumptions.iter().for_each(|assumption| self.search(assumption.term(), &[]));
    }

    fn push(&mut self) {
        self.variables.push();
        self.functions.push();
        self.partial.push();
        self.searched.push();
    }

    fn pop(&mut self) {
        self.variables.pop();
        self.functions.pop();
        self.partial.pop();
        self.searched.pop();
    }

    fn search(&mut self, root: &Term, parameters: &[Term]) {
        const WORTH_REMEMBERING: u32 = 16;
        if root.size() <= WORTH_REMEMBERING
            && parameters.is_empty()
            && !root.has(Flags::BINDER | Flags::CALL | Flags::PARTIAL)
        {
            return walk(root, |&term, step| {
                if term.is_variable() && !self.variables.contains(term) {
                    self.variables.insert(term.clone(), ());
                }
                term.children().get(step)
            });
        }
        let scopes = Scopes::new(root, parameters, |term| {
            !term.has(Flags::SYMBOLIC | Flags::PARTIAL) || self.searched.contains(&term.key())
        });
        for found in scopes.occurrences.iter().filter(|found| !found.skipped) {
            let (term, is_free) = (found.term, found.scope == OUTERMOST);
            let may_be_open = match term.op() {
                Some(Op::Call(function)) => {
                    self.add_function(function);
                    function.is_defined() && self.has_partial_definition
                }
                Some(op) => op.may_be_unspecified(term.children()),
                None => false,
            };
            if is_free && term.is_variable() {
                self.variables.insert(term.clone(), ());
            } else if is_free && may_be_open {
                self.partial.insert(ById(term.clone()), ());
            }
            if is_free && term.size() > WORTH_REMEMBERING && term.is_shared() {
                self.searched.insert(ById(term.clone()), ());
            }
        }
    }

    fn add_function(&mut self, function: &Function) {
        if self.functions.contains(function) {
            return;
        }
        self.functions.insert(function.clone(), ());
        let definitions = function.definitions();
        definitions.iter().for_each(|definition| self.functions.insert(definition.function.clone(), ()));
        for definition in &definitions {
            self.has_partial_definition |= definition.body.has(Flags::PARTIAL);
            self.search(&definition.body, &definition.parameters);
        }
    }
}
