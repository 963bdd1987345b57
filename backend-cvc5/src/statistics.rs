//! A solver's counters.

use std::collections::BTreeMap;

use satisfiability_core::{Counter, Result};

use crate::handle::{Context, copy};

/// Those that cvc5 calls internal are among them, since its conflicts and decisions are.
pub(crate) fn counters(context: &Context, solver: *mut cvc5_sys::Solver) -> Result<BTreeMap<String, Counter>> {
    const WITH_INTERNAL: bool = true;
    const WITH_UNCHANGED: bool = true;
    let statistics = make!(context, get_statistics(solver))?;
    call!(stats_iter_init(statistics.raw, WITH_INTERNAL, WITH_UNCHANGED))?;
    let mut counters = BTreeMap::new();
    while call!(stats_iter_has_next(statistics.raw))? {
        let mut name = std::ptr::null();
        let figure = make!(context, stats_iter_next(statistics.raw, &raw mut name))?;
        let name = copy(name);
        if let Some(counter) = counter_of(figure.raw)? {
            counters.insert(name, counter);
        }
    }
    Ok(counters)
}

/// `None` for a histogram, and for text that is no time.
fn counter_of(figure: cvc5_sys::Stat) -> Result<Option<Counter>> {
    if call!(stat_is_int(figure))? {
        return Ok(Counter::parse(&call!(stat_get_int(figure))?.to_string()));
    }
    if call!(stat_is_double(figure))? {
        return Ok(Some(Counter::Measure(call!(stat_get_double(figure))?)));
    }
    if call!(stat_is_string(figure))? {
        return Ok(Counter::parse(&copy(call!(stat_get_string(figure))?)));
    }
    Ok(None)
}
