//! The expansion of `define-fun`, at a cost of the distinct nodes that it makes.

use std::convert::Infallible;

use crate::collections::{HashMap, ScopeChange, ScopedMap};
use crate::name::{Name, Role};
use crate::term::table::TermTable;
use crate::term::traverse::Pass;
use crate::term::{Args, ById, Flags};
use crate::{Error, Function, Op, Result, Sort, Term, limits};

/// A definition. The variables that its body binds must be fresh, so that none captures an argument.
pub(crate) struct Macro {
    /// The name and signature, which a call is checked against.
    signature: Op,
    /// From [`Expansion::parameter`].
    pub(crate) parameters: Vec<Term>,
    pub(crate) body: Term,
}

impl Macro {
    pub(super) fn new(function: Function, parameters: Vec<Term>, body: Term) -> Self {
        Self { signature: Op::Call(function), parameters, body }
    }
}

/// Parameters, each with its argument.
type Binding = Vec<(Term, Term)>;

/// Shares the results of all calls, and bounds the work that a small script can cause.
#[derive(Default)]
pub(crate) struct Expansion {
    /// By name, position and sort.
    parameters: HashMap<(String, usize, Sort), Term>,
    /// A number for each binding.
    bindings: ScopedMap<Binding, usize>,
    /// What a node of a body became under the binding of that number.
    instances: ScopedMap<(usize, ById), Term>,
    made_terms: TermTable,
    made: u64,
    marks: Vec<u64>,
    extra: u64,
}

impl Expansion {
    pub(crate) fn allow_for(&mut self, script_bytes: u64) {
        self.extra = script_bytes.saturating_mul(limits::EXPANSION_NODES_PER_BYTE);
    }

    /// The variable for a parameter. Definitions whose parameters are alike get the same variables, so
    /// one that hands them on to another shares that one's body.
    pub(super) fn parameter(&mut self, name: &str, position: usize, sort: Sort) -> Term {
        let known = self.parameters.entry((name.into(), position, sort.clone()));
        known.or_insert_with(|| Term::named(Name::fresh(name, Role::Parameter), sort)).clone()
    }

    pub(super) fn call(&mut self, definition: &Macro, arguments: &[Term]) -> Result<Term> {
        let arguments = definition.signature.promote(arguments);
        definition.signature.check(&arguments).map_err(|error| *error)?;
        if arguments[..] == definition.parameters[..] {
            return Ok(definition.body.clone());
        }
        let result = self.instantiate(definition, arguments);
        let limit = limits::EXPANSION_NODES.saturating_add(self.extra);
        if self.made > limit {
            let name = definition.signature.name();
            return Err(Error::Invalid(format!("expanding `{name}` exceeds the limit of {limit} terms")));
        }
        result.checked()
    }

    fn instantiate(&mut self, definition: &Macro, arguments: Args) -> Term {
        let binding: Binding = definition.parameters.iter().cloned().zip(arguments).collect();
        let arguments = binding.iter().map(|(parameter, argument)| (parameter.id(), argument.clone())).collect();
        let number = self.bindings.get(&binding).copied().unwrap_or(self.bindings.len());
        self.bindings.insert(binding, number);
        let Ok(result) = Instantiation { expansion: self, number, arguments }.run(&definition.body);
        result
    }

    pub(super) fn follow(&mut self, change: ScopeChange) {
        self.bindings.follow(change);
        self.instances.follow(change);
        self.made_terms.follow(change);
        match change {
            ScopeChange::Push => self.marks.push(self.made),
            ScopeChange::Pop => self.made = self.marks.pop().unwrap_or(self.made),
        }
    }
}

/// Puts the arguments of one call into a body.
struct Instantiation<'e> {
    expansion: &'e mut Expansion,
    /// Of the binding.
    number: usize,
    /// By the node of the parameter.
    arguments: HashMap<usize, Term>,
}

impl<'t> Pass<'t> for Instantiation<'_> {
    type Output = Term;
    type Error = Infallible;

    fn known(&mut self, term: &'t Term) -> Option<Term> {
        if !term.has(Flags::PARAMETER) {
            Some(term.clone())
        } else if term.is_variable() {
            Some(self.arguments.get(&term.id()).unwrap_or(term).clone())
        } else {
            self.expansion.instances.get(&(self.number, ById(term.clone()))).cloned()
        }
    }

    fn combine(&mut self, term: &'t Term, children: &[Term]) -> Result<Term, Infallible> {
        let instance = self.expansion.made_terms.first_of(term.rebuild(children));
        self.expansion.instances.insert((self.number, ById(term.clone())), instance.clone());
        self.expansion.made += 1;
        Ok(instance)
    }
}
