//! Free variables and substitution.

use super::scopes::{OUTERMOST, Scopes};
use super::{Flags, Term};
use crate::collections::{HashMap, HashSet, IndexSet};
use crate::{Error, Result};

impl Term {
    /// The variables that no quantifier binds, in the order of their first appearance.
    ///
    /// The definitions of recursive functions are not searched.
    pub fn free_variables(&self) -> Vec<Term> {
        let scopes = Scopes::new(self, &[], |term| !term.has(Flags::SYMBOLIC));
        let free = scopes.occurrences.iter().filter(|found| found.scope == OUTERMOST && found.term.is_variable());
        free.map(|found| found.term).collect::<IndexSet<_>>().into_iter().cloned().collect()
    }

    /// Replaces free variables by terms of the same sorts, all at once.
    ///
    /// A bound variable that would capture a variable of a replacement is renamed. The definitions of recursive
    /// functions stay as they are, as they do under a quantifier.
    ///
    /// ```
    /// # use satisfiability_core::{Expr, Int, Sorted};
    /// let (x, y) = (Int::var("x"), Int::var("y"));
    /// let swapped = (&x - &y).term().substitute([(&x, &y), (&y, &x)])?;
    /// assert_eq!(swapped.to_string(), "(- y x)");
    /// # Ok::<(), satisfiability_core::Error>(())
    /// ```
    pub fn substitute(&self, pairs: impl IntoIterator<Item = (impl AsRef<Term>, impl AsRef<Term>)>) -> Result<Term> {
        let pairs: Vec<_> = pairs.into_iter().collect();
        let mut replacements = HashMap::default();
        for (variable, replacement) in &pairs {
            let (variable, replacement) = (variable.as_ref(), replacement.as_ref());
            replacement.validate()?;
            if !variable.is_variable() {
                return Err(Error::Invalid(format!("only variables can be substituted, not {variable}")));
            }
            if variable.sort() != replacement.sort() {
                let expected = format!("a term of sort {} for {variable}", variable.sort());
                return Err(Error::wrong_sort("substitute", &expected, replacement.sort()));
            }
            replacements.insert(variable, replacement);
        }
        let replace = |term: &Term| term.is_variable().then(|| replacements.get(term).map(|&new| new.clone()))?;
        if !self.has(Flags::BINDER) {
            return self.transform(|term, rebuilt| replace(term).unwrap_or(rebuilt)).checked();
        }

        let at_risk: HashSet<Term> = replacements.values().flat_map(|term| term.free_variables()).collect();
        let mut renamed: HashMap<&Term, Term> = HashMap::default();
        let scopes = Scopes::new(self, &[], |_| false);
        // Only a quantifier that has a replaced variable under it can capture anything.
        let mut changed_scopes = HashSet::default();
        scopes.fold(|found, below: &[bool]| {
            let changes = below.contains(&true) || (found.scope == OUTERMOST && replace(found.term).is_some());
            if changes {
                changed_scopes.extend(found.opens);
            }
            changes
        });
        let result = scopes.fold(|found, children| match found.term.name() {
            None => found.term.rebuild(children),
            Some(_) if found.scope == OUTERMOST => replace(found.term).unwrap_or_else(|| found.term.clone()),
            Some(name) if at_risk.contains(found.term) && changed_scopes.contains(&found.scope) => {
                renamed.entry(found.term).or_insert_with(|| Term::fresh(&name.text, found.term.sort().clone())).clone()
            }
            Some(_) => found.term.clone(),
        });
        result.checked()
    }
}
