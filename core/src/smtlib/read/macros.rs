//! The expansion of `define-fun`.

use std::sync::Arc;

use crate::collections::{HashMap, ScopedMap};
use crate::term::traverse::Pass;
use crate::term::{Args, Flags};
use crate::{Error, Function, Op, Result, Term, limits};

/// A definition, prepared so that a call costs only the nodes that depend on the parameters.
///
/// The parameters and the variables that the body binds must be fresh, so that none captures.
pub(crate) struct Macro {
    /// The name and signature, which a call is checked against.
    signature: Op,
    pub(crate) parameters: Vec<Term>,
    pub(crate) body: Term,
    /// The dependent nodes, bottom-up. A child is a parameter or an earlier step, or stays as it is.
    steps: Vec<(Term, Vec<Option<usize>>)>,
    result: Option<usize>,
}

struct Planner<'t> {
    slots: HashMap<usize, Option<usize>>,
    parameters: &'t [Term],
    steps: Vec<(Term, Vec<Option<usize>>)>,
}

impl<'t> Pass<'t> for Planner<'t> {
    type Output = Option<usize>;
    type Error = std::convert::Infallible;

    fn known(&mut self, term: &'t Term) -> Option<Option<usize>> {
        if term.has(Flags::SYMBOLIC) { self.slots.get(&term.id()).copied() } else { Some(None) }
    }

    fn combine(&mut self, term: &'t Term, children: &[Option<usize>]) -> Result<Option<usize>, Self::Error> {
        let slot = children.iter().any(Option::is_some).then(|| {
            self.steps.push((term.clone(), children.to_vec()));
            self.parameters.len() + self.steps.len() - 1
        });
        self.slots.insert(term.id(), slot);
        Ok(slot)
    }
}

impl Macro {
    /// `closed` holds terms in the body that are known not to depend on the parameters.
    pub(super) fn new(function: Function, parameters: Vec<Term>, body: Term, closed: &[Term]) -> Self {
        let slots = parameters.iter().enumerate().map(|(slot, parameter)| (parameter.id(), Some(slot)));
        let slots = slots.chain(closed.iter().map(|term| (term.id(), None))).collect();
        let mut planner = Planner { slots, parameters: &parameters, steps: Vec::new() };
        let Ok(result) = planner.run(&body);
        let steps = planner.steps;
        Self { signature: Op::Call(function), parameters, body, steps, result }
    }

    fn instantiate(&self, arguments: &[Term]) -> Term {
        let mut slots = arguments.to_vec();
        for (node, sources) in &self.steps {
            let pick = |(child, source): (&Term, &Option<usize>)| source.map_or(child, |slot| &slots[slot]).clone();
            let children: Args = node.children().iter().zip(sources).map(pick).collect();
            slots.push(node.rebuild(&children));
        }
        self.result.map_or_else(|| self.body.clone(), |slot| slots.swap_remove(slot))
    }
}

/// Shares the results of equal calls, and bounds the work that a small script can cause.
#[derive(Default)]
pub(crate) struct Expansion {
    /// The macro is held so that its address, in the key, stays its own.
    calls: ScopedMap<(usize, Args), (Term, Arc<Macro>)>,
    made: u64,
    marks: Vec<u64>,
    extra: u64,
}

impl Expansion {
    pub(crate) fn allow_for(&mut self, script_bytes: u64) {
        self.extra = script_bytes.saturating_mul(limits::EXPANSION_NODES_PER_BYTE);
    }

    pub(super) fn call(&mut self, definition: &Arc<Macro>, arguments: &[Term]) -> Result<Term> {
        let arguments = definition.signature.promote(arguments);
        definition.signature.check(&arguments).map_err(|error| *error)?;
        let key = (Arc::as_ptr(definition).addr(), arguments);
        if let Some((result, _)) = self.calls.get(&key) {
            return Ok(result.clone());
        }
        self.made += definition.steps.len() as u64;
        let limit = limits::EXPANSION_NODES.saturating_add(self.extra);
        if self.made > limit {
            return Err(Error::Invalid(format!(
                "expanding `{}` exceeds the limit of {limit} terms",
                definition.signature.name()
            )));
        }
        let result = definition.instantiate(&key.1).checked()?;
        self.calls.insert(key, (result.clone(), definition.clone()));
        Ok(result)
    }

    pub(super) fn push(&mut self) {
        self.calls.push();
        self.marks.push(self.made);
    }

    pub(super) fn pop(&mut self) {
        self.calls.pop();
        self.made = self.marks.pop().unwrap_or(self.made);
    }
}
