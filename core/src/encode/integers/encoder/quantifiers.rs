//! Spells out a quantified formula that has integers, for an engine that has quantifiers and no integers.

use super::lowering::{Progress, task};
use super::{Encoder, Lowered, Sources};
use crate::encode::integers::Stop;
use crate::encode::integers::numbers::Polarity;
use crate::encode::integers::ranges::Ranges;
use crate::encode::integers::shapes::is_integer;
use crate::time::Budget;
use crate::{Feature, Op, Quantified, Quantifier, Result, Term, View};

/// A bound variable may have two to this power values.
const MOST_BITS: u32 = 8;

/// The size of a term as a tree says little beyond this.
const LARGEST_CHARGED: u32 = 1 << 16;

impl Encoder {
    pub(super) fn quantified(
        &mut self,
        formula: &Term,
        polarity: Polarity,
        sources: Sources<'_>,
    ) -> Result<Progress, Stop> {
        let parts = match formula.view() {
            View::Quantified(parts) if formula.features().contains(Feature::Ints) => parts,
            _ => {
                formula.callees().into_iter().for_each(|function| self.called.insert(function.clone(), ()));
                let variables =
                    formula.free_variables().iter().map(|variable| task(variable, Polarity::Both)).collect();
                return Ok(self
                    .results(variables)
                    .map_or_else(|needs| needs, |_| Progress::Done(Lowered::Other(formula.clone()))));
            }
        };
        let (first, others) = (&parts.variables()[0], &parts.variables()[1..]);
        let refusal = || {
            Stop::Unsupported(format!("integers under quantifiers whose variables have many values, as `{first}` has"))
        };
        let values = values_that_matter(first, parts, sources.budget)?.ok_or_else(refusal)?;
        self.numbers.charge_gates(values.len() * parts.body().size().min(LARGEST_CHARGED) as usize)?;
        let rest = Term::quantify(parts.quantifier(), others, parts.body().clone(), &[])?;
        let instances = values.iter().map(|value| rest.substitute([(first, value)])).collect::<Result<Vec<Term>>>()?;
        let spelled = Term::build(if parts.quantifier() == Quantifier::Forall { Op::And } else { Op::Or }, instances);
        Ok(self
            .results(vec![task(&spelled, polarity)])
            .map_or_else(|needs| needs, |mut done| Progress::Done(done.remove(0))))
    }
}

/// The values of `variable` that may be a witness or a counterexample, if they are few.
fn values_that_matter(variable: &Term, formula: Quantified<'_>, budget: &Budget) -> Result<Option<Vec<Term>>> {
    if !is_integer(variable) {
        return Ok(variable.sort().all_values(MOST_BITS));
    }
    let mut ranges = Ranges::default();
    let body = formula.body();
    ranges.assert(&if formula.quantifier() == Quantifier::Forall { body.negated() } else { body.clone() }, budget)?;
    ranges.assume(&[], budget)?;
    let values = if ranges.conflict().is_some() { Some(Vec::new()) } else { ranges.of(variable).values() };
    Ok(values
        .filter(|values| values.len() <= 1 << MOST_BITS)
        .map(|values| values.into_iter().map(Term::from).collect()))
}
