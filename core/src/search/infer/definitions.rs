//! Removes the existential variables that an equation defines, which takes no solver.

use crate::collections::{HashMap, HashSet, IndexSet};
use crate::{Op, Term};

/// A formula that can hold for some values of `variables` just if the quantifier-free `formula` can.
pub(super) fn without_defined(formula: &Term, variables: &IndexSet<Term>) -> Term {
    let mut definitions = Definitions::default();
    let mut others = Vec::new();
    for conjunct in formula.all_conjuncts() {
        let is_definition = sides_of(&conjunct)
            .into_iter()
            .any(|[variable, term]| variables.contains(&variable) && definitions.add(variable, &term));
        if !is_definition {
            others.push(conjunct);
        }
    }
    definitions.apply(&Term::build(Op::And, others))
}

/// The ways to read `conjunct` as an equation.
fn sides_of(conjunct: &Term) -> Vec<[Term; 2]> {
    match (conjunct.op(), conjunct.children()) {
        (Some(Op::Eq), [left, right]) => vec![[left.clone(), right.clone()], [right.clone(), left.clone()]],
        (Some(Op::Not), [negated]) => vec![[negated.clone(), false.into()]],
        _ => vec![[conjunct.clone(), true.into()]],
    }
}

#[derive(Default)]
struct Definitions {
    /// No term here has a defined variable.
    terms: HashMap<Term, Term>,
    /// A variable that a definition rests on gets no later one.
    used: HashSet<Term>,
}

impl Definitions {
    fn add(&mut self, variable: Term, term: &Term) -> bool {
        if self.terms.contains_key(&variable) || self.used.contains(&variable) {
            return false;
        }
        let free = term.free_variables();
        if free.contains(&variable) {
            return false;
        }
        self.used.extend(free);
        self.terms.insert(variable, self.apply(term));
        true
    }

    /// `term` has no quantifier that could capture a variable.
    fn apply(&self, term: &Term) -> Term {
        term.transform(
            |node, rebuilt| if node.is_variable() { self.terms.get(node).cloned().unwrap_or(rebuilt) } else { rebuilt },
        )
    }
}
