//! Finds values that are interchangeable, such as the colours of a graph, so that a search tries one order of them only.
//!
//! Take variables that are only compared with each other for equality, and with constants. Values that no such constant
//! tells apart can be permuted in any model. So the first variable needs only the first of them, the second only the
//! first two, and so on.

use std::cmp::Reverse;

use super::range::Small;
use super::ranges::Ranges;
use super::shapes::{Compared, Relation, integer_in, is_integer};
use crate::collections::{HashSet, IndexMap, IndexSet};
use crate::term::traverse::traverse;
use crate::time::Budget;
use crate::{BigInt, Feature, Op, Result, Term};

/// The order of further values gains too little for the size of its formula.
const MOST_ORDERED: usize = 64;

/// How one variable is used.
#[derive(Default)]
struct Uses<'t> {
    /// The equations and `distinct`s that it is in.
    equations: Vec<&'t Term>,
    /// The least value of each upper part into which a comparison splits its range.
    thresholds: Vec<BigInt>,
    has_other_use: bool,
}

type AllUses<'t> = IndexMap<&'t Term, Uses<'t>>;

/// Formulas that some model of `formulas` satisfies if there is any, whichever Boolean variables are assumed.
pub(crate) fn symmetry_breakers<'t>(
    formulas: impl Iterator<Item = &'t Term>,
    ranges: &Ranges,
    budget: &Budget,
) -> Result<Vec<Term>> {
    let uses = uses_in(formulas, budget)?;
    let mut breakers = Vec::new();
    let mut visited = HashSet::default();
    for &first in uses.keys() {
        if visited.contains(first) {
            continue;
        }
        let class = class_of(first, &uses);
        visited.extend(class.iter().copied());
        let values = interchangeable_values(&class, &uses, ranges).unwrap_or_default();
        let count = values.len().saturating_sub(1).min(MOST_ORDERED);
        for (position, variable) in most_constrained(&class, &uses, count, budget)?.into_iter().enumerate() {
            let differs = |&value: &Small| Term::binary(Op::Eq, variable.clone(), value.into()).negated();
            breakers.extend(values[position + 1..].iter().map(differs));
        }
    }
    Ok(breakers)
}

fn uses_in<'t>(formulas: impl Iterator<Item = &'t Term>, budget: &Budget) -> Result<AllUses<'t>> {
    let mut uses = AllUses::default();
    let mut visited = HashSet::default();
    for formula in formulas {
        traverse(formula, |&term, step| {
            if step == 0 {
                if term.children().is_empty() || !term.features().contains(Feature::Ints) || !visited.insert(term.id())
                {
                    return Ok(None);
                }
                budget.proceed()?;
                note_uses(term, &mut uses);
            }
            Ok::<_, crate::Error>(term.children().get(step))
        })?;
    }
    Ok(uses)
}

fn note_uses<'t>(term: &'t Term, uses: &mut AllUses<'t>) {
    let is_equation = matches!(term.op(), Some(Op::Eq | Op::Distinct))
        && term.children().iter().all(|operand| operand.is_variable() || operand.is_value());
    for variable in term.children().iter().filter(|operand| operand.is_variable() && is_integer(operand)) {
        let own = uses.entry(variable).or_default();
        let compared = Compared::of(term, true).and_then(|compared| compared.seen_from(variable));
        match compared.and_then(|compared| Some((compared.relation, integer_in(compared.right)?))) {
            _ if is_equation => own.equations.push(term),
            Some((Relation::Less | Relation::AtLeast, bound)) => own.thresholds.push(bound.clone()),
            Some((Relation::AtMost | Relation::Greater, bound)) => own.thresholds.push(bound + 1),
            _ => own.has_other_use = true,
        }
    }
}

/// The variables that equations connect with `first`.
fn class_of<'t>(first: &'t Term, uses: &AllUses<'t>) -> IndexSet<&'t Term> {
    let mut class = IndexSet::from_iter([first]);
    let mut followed = HashSet::default();
    let mut next = 0;
    while let Some(&variable) = class.get_index(next) {
        for equation in uses[variable].equations.iter().filter(|equation| followed.insert(equation.id())) {
            class.extend(equation.children().iter().filter(|operand| operand.is_variable()));
        }
        next += 1;
    }
    class
}

fn interchangeable_values(class: &IndexSet<&Term>, uses: &AllUses<'_>, ranges: &Ranges) -> Option<Vec<Small>> {
    let all_uses = || class.iter().map(|variable| &uses[variable]);
    if class.len() < 3
        || all_uses().any(|own| own.has_other_use)
        || !class.iter().all(|each| ranges.of(each).is_finite())
    {
        return None;
    }
    let equations: IndexMap<usize, &Term> =
        all_uses().flat_map(|own| &own.equations).map(|&each| (each.id(), each)).collect();
    let named: HashSet<&BigInt> =
        equations.values().flat_map(|equation| equation.children()).filter_map(integer_in).collect();
    let mut values = ranges.of(class[0]).values()?;
    values.retain(|&value| !named.contains(&BigInt::from(value)));
    let (least, greatest) = (BigInt::from(*values.first()?), BigInt::from(*values.last()?));
    let is_split =
        all_uses().flat_map(|own| &own.thresholds).any(|threshold| least < *threshold && *threshold <= greatest);
    (!is_split).then_some(values)
}

/// Each is the one that is compared with most of those before it, so that they mostly have to differ.
fn most_constrained<'t>(
    class: &IndexSet<&'t Term>,
    uses: &AllUses<'t>,
    count: usize,
    budget: &Budget,
) -> Result<Vec<&'t Term>> {
    let degree =
        |variable: &Term| uses[variable].equations.iter().map(|equation| equation.children().len()).sum::<usize>();
    let mut scores: IndexMap<&Term, (usize, usize)> = class.iter().map(|&each| (each, (0, degree(each)))).collect();
    let mut chosen = Vec::new();
    while chosen.len() < count
        && let Some((&best, _)) = scores.iter().min_by_key(|(_, score)| Reverse(**score))
    {
        budget.proceed()?;
        scores.swap_remove(best);
        let neighbours: IndexSet<&Term> =
            uses[best].equations.iter().flat_map(|equation| equation.children()).collect();
        for neighbour in neighbours {
            scores.entry(neighbour).and_modify(|(shared, _)| *shared += 1);
        }
        chosen.push(best);
    }
    Ok(chosen)
}
