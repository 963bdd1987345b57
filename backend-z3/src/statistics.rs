//! A solver's counters, under the names that the `z3` executable prints.

use std::collections::BTreeMap;

use satisfiability_core::{Counter, Result};
use z3_sys::Z3_solver;

use crate::handle::{Context, Handle, copy};

pub(crate) fn counters(context: &Context, solver: &Handle<Z3_solver>) -> Result<BTreeMap<String, Counter>> {
    let statistics = make!(context, Z3_solver_get_statistics(solver.raw))?;
    let mut counters = BTreeMap::new();
    for index in 0..call!(context, Z3_stats_size(statistics.raw))? {
        let name = copy(call!(context, Z3_stats_get_key(statistics.raw, index))?).replace(' ', "-");
        let counter = if call!(context, Z3_stats_is_uint(statistics.raw, index))? {
            Counter::Count(call!(context, Z3_stats_get_uint_value(statistics.raw, index))?.into())
        } else {
            Counter::Measure(call!(context, Z3_stats_get_double_value(statistics.raw, index))?)
        };
        // Each of Z3's engines reports for itself, so a name may come again.
        let total = match (counters.get(&name), counter) {
            (Some(Counter::Count(earlier)), Counter::Count(count)) => Counter::Count(earlier + count),
            _ => counter,
        };
        counters.insert(name, total);
    }
    Ok(counters)
}
