//! Reading the reply to `(get-info :all-statistics)`.

use std::collections::BTreeMap;

use satisfiability_core::Counter;
use satisfiability_core::smtlib::dialogue::SExpr;

/// The numbers in `(:name 1 …)`, or in cvc5's `(:all-statistics (("name" 1) …))`. All else is passed over.
pub(crate) fn counters_in(reply: SExpr<'_>) -> BTreeMap<String, Counter> {
    let mut counters = BTreeMap::new();
    match reply.after(":all-statistics").and_then(|mut rest| rest.next()) {
        Some(inner) => {
            add_neighbours(inner, &mut counters);
            inner.items().for_each(|pair| add_neighbours(pair, &mut counters));
        }
        None => add_neighbours(reply, &mut counters),
    }
    counters
}

/// Adds each keyword or string in `list` that a number follows.
fn add_neighbours(list: SExpr<'_>, counters: &mut BTreeMap<String, Counter>) {
    for (name, value) in list.items().zip(list.items().skip(1)) {
        if !name.is_list()
            && !value.is_list()
            && name.source().starts_with([':', '"'])
            && let Some(counter) = Counter::parse(&value.content())
        {
            counters.insert(name.content().trim_start_matches(':').into(), counter);
        }
    }
}
