//! A member that said sat, and what it has said since.

use crate::{Bool, Model, Result, Term, Value};

/// What one member has said about the last check's model.
#[derive(Debug)]
pub(super) struct Witness {
    model: Result<Model>,
    /// False once it has confirmed values, since that takes a check, which ends its own model.
    pub(super) can_be_asked: bool,
    /// The terms whose values it gave and had confirmed, and those values. Later ones must agree with them.
    pub(super) terms: Vec<Term>,
    pub(super) values: Vec<Value>,
}

impl Witness {
    pub(super) fn new(model: Result<Model>) -> Self {
        Self { model, can_be_asked: true, terms: Vec::new(), values: Vec::new() }
    }

    pub(super) fn is_model_missing(&self) -> bool {
        self.model.is_err()
    }

    pub(super) fn satisfies(&self, formula: &Bool) -> bool {
        self.model.as_ref().is_ok_and(|model| matches!(model.eval(formula), Ok(true)))
    }

    pub(super) fn contradicts_its_model(&self, terms: &[Term], values: &[Value]) -> bool {
        let Ok(model) = &self.model else { return false };
        // Values are compared by a formula, since that tells "different" from "cannot tell".
        let differs =
            |(term, value): (&Term, &Value)| matches!(model.eval(&term.equals(Term::from(value.clone()))), Ok(false));
        terms.len() != values.len() || terms.iter().zip(values).any(differs)
    }
}
