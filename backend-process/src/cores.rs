//! Reading the reply to `get-unsat-assumptions`.

use std::collections::HashSet;

use satisfiability_core::smtlib::dialogue::{SExpr, declared_name};

/// For each of `literals`, whether `core` lists it. `None` if that is no list of some of them.
pub(crate) fn membership(literals: &[String], core: SExpr<'_>) -> Option<Vec<bool>> {
    if !core.is_list() {
        return None;
    }
    let mut unmatched: HashSet<String> = core.items().map(SExpr::normalized).collect();
    let mut is_member = Vec::new();
    for literal in literals {
        is_member.push(unmatched.remove(literal));
    }
    unmatched.is_empty().then_some(is_member)
}

/// For each of `literals`, whether `core` lists it or its variable.
pub(crate) fn membership_by_variable(literals: &[String], core: SExpr<'_>) -> Option<Vec<bool>> {
    fn variable_of(literal: &str) -> &str {
        declared_name(literal.trim_start_matches("(not ").trim_end_matches(')'))
    }
    let listed: Vec<String> = core.items().map(SExpr::normalized).collect();
    let listed: HashSet<&str> = listed.iter().map(|literal| variable_of(literal)).collect();
    let assumed: HashSet<&str> = literals.iter().map(|literal| variable_of(literal)).collect();
    let is_valid = core.is_list() && listed.is_subset(&assumed);
    is_valid.then(|| literals.iter().map(|literal| listed.contains(variable_of(literal))).collect())
}
