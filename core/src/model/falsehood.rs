//! Shows why formulas fail in a model.

use super::Model;
use super::eval::Evaluator;
use crate::collections::IndexSet;
use crate::term::scopes::{OUTERMOST, Scopes};
use crate::{Bool, Expr, Op, Term};

const MOST_VALUES: usize = 20;
/// In characters.
const LONGEST_FORMULA: usize = 400;
const LONGEST_VALUE: usize = 100;

impl Model {
    /// The first of `formulas` that is false, with the values that it rests on, for people to read.
    /// Of a conjunction it shows the false part. `None` if none is seen to be false.
    ///
    /// ```
    /// # use satisfiability_core::*;
    /// let x = Int::var("x");
    /// let explanation = Model::new().explain_failure(&[x.lt(5) & x.gt(1)]);
    /// assert_eq!(explanation.unwrap(), "(> x 1) is false, where x = 0");
    /// ```
    pub fn explain_failure(&self, formulas: &[Bool]) -> Option<String> {
        let mut evaluator = Evaluator::new(self);
        let mut is_false = |term: &&Term| evaluator.reduce(term, &mut |_, _| None).as_bool() == Some(false);
        let mut culprit = formulas.iter().map(Expr::term).find(&mut is_false)?;
        while let Some(part) = culprit.operands_of(&Op::And).and_then(|parts| parts.iter().find(&mut is_false)) {
            culprit = part;
        }
        let chosen = terms_that_a_model_chooses(culprit);
        let mut values = Vec::new();
        for term in chosen.iter().take(MOST_VALUES) {
            if let Ok(value) = evaluator.value(term) {
                values.push(format!("{} = {}", abridged(term, LONGEST_VALUE), abridged(&value, LONGEST_VALUE)));
            }
        }
        if chosen.len() > MOST_VALUES {
            values.push(format!("and {} more", chosen.len() - MOST_VALUES));
        }
        let connective = if values.is_empty() { "" } else { ", where " };
        Some(format!("{} is false{connective}{}", abridged(culprit, LONGEST_FORMULA), values.join(", ")))
    }
}

/// The free variables of `formula`, its calls, and its applications whose result may be unspecified.
fn terms_that_a_model_chooses(formula: &Term) -> IndexSet<&Term> {
    let is_chosen = |term: &&Term| match term.op() {
        Some(op) => matches!(op, Op::Call(_)) || op.may_be_unspecified(term.children()),
        None => term.is_variable(),
    };
    let scopes = Scopes::new(formula, &[], |_| false);
    let closed = scopes.occurrences.iter().filter(|found| found.scope == OUTERMOST);
    closed.map(|found| found.term).filter(is_chosen).collect()
}

fn abridged(item: &impl ToString, longest: usize) -> String {
    let text = item.to_string();
    match text.char_indices().nth(longest) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text,
    }
}
