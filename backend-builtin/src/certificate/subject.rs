//! Which formulas a certificate is about. This only picks them out, and the steps alone prove them unsat.

use satisfiability_core::backend::finite::fingerprints;
use satisfiability_core::{Bool, Error, Expr, Result, Term};

use crate::collections::{HashMap, IndexMap};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct FormulaId {
    pub(super) fingerprint: u64,
    /// How many different formulas with that fingerprint come before it, as those do that differ in fresh variables.
    pub(super) rank: u32,
}

/// Each of `formulas` once, but for `true`.
pub(super) fn identify(formulas: &[Bool]) -> IndexMap<FormulaId, &Bool> {
    let truth = Term::from(true);
    let mut identified = IndexMap::default();
    let mut counts: HashMap<u64, u32> = HashMap::default();
    let mut ranks: HashMap<&Term, u32> = HashMap::default();
    for (formula, fingerprint) in formulas.iter().zip(fingerprints(formulas)) {
        if *formula.term() != truth {
            let count = counts.entry(fingerprint).or_default();
            let rank = *ranks.entry(formula.term()).or_insert(*count);
            *count = (rank + 1).max(*count);
            identified.entry(FormulaId { fingerprint, rank }).or_insert(formula);
        }
    }
    identified
}

/// Those of `formulas` that have `ids`, in the order of these.
pub(super) fn pick(ids: &[FormulaId], formulas: &[Bool]) -> Result<Vec<Bool>> {
    let identified = identify(formulas);
    let picked: Vec<Bool> = ids.iter().filter_map(|id| identified.get(id).copied().cloned()).collect();
    if picked.len() < ids.len() {
        let reason = format!("it is for other formulas: these lack {} of its {}", ids.len() - picked.len(), ids.len());
        return Err(Error::certificate(None, reason));
    }
    Ok(picked)
}
