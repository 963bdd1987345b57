//! Long strings, which Z3 writes as repetitions.

use crate::{StringValue, Term, Value, limits};

fn code_points(term: &Term) -> Option<&[u32]> {
    match term.as_constant()? {
        Value::String(text) => Some(text.code_points()),
        _ => None,
    }
}

/// `(str.power text count)`.
pub(super) fn power(text: &Term, count: &Term) -> Option<Term> {
    let codes = code_points(text)?;
    let count = usize::try_from(count.to_value()?).ok()?;
    let fits = codes.len().checked_mul(count)? <= limits::MODEL_CHARS;
    fits.then(|| StringValue::of(codes.repeat(count)).into())
}

/// `(str.++ parts…)` of constants, to a greater length than folding goes.
pub(super) fn concatenation(parts: &[Term]) -> Option<Term> {
    let parts: Vec<&[u32]> = parts.iter().map(code_points).collect::<Option<_>>()?;
    let fits = parts.iter().map(|part| part.len()).sum::<usize>() <= limits::MODEL_CHARS;
    fits.then(|| StringValue::of(parts.concat()).into())
}
