//! The meanings of the string operators.

use std::ops::Range;

use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive};

use super::{Constant, flattened, is_flat, join};
use crate::term::Args;
use crate::{Op, StringValue as Text, Term, limits};

pub(super) fn concat(operands: &[Term]) -> Option<Term> {
    if is_flat(&Op::StrConcat, operands) {
        return None;
    }
    let mut kept = Args::new();
    let mut run: Vec<u32> = Vec::new();
    let end_run = |run: &mut Vec<u32>| (!run.is_empty()).then(|| Term::from(Text::of(std::mem::take(run))));
    for operand in flattened(&Op::StrConcat, operands) {
        match <&Text>::from_term(operand) {
            Some(text) if run.len() + text.code_points().len() <= limits::FOLDED_CHARS => {
                run.extend(text.code_points())
            }
            _ => kept.extend(end_run(&mut run).into_iter().chain([operand.clone()])),
        }
    }
    kept.extend(end_run(&mut run));
    Some(join(Op::StrConcat, kept, || Text::default().into()))
}

pub(super) fn substring(text: &Text, start: &BigInt, length: &BigInt) -> Text {
    let rest = start.to_usize().and_then(|start| text.code_points().get(start..)).unwrap_or_default();
    let length = if length.is_negative() { 0 } else { length.to_usize().unwrap_or(usize::MAX) };
    Text::of(rest[..length.min(rest.len())].to_vec())
}

fn find(text: &Text, part: &Text, from: usize) -> Option<Range<usize>> {
    let (rest, part) = (text.code_points().get(from..)?, part.code_points());
    let offset = if part.is_empty() { 0 } else { rest.windows(part.len()).position(|window| window == part)? };
    Some(from + offset..from + offset + part.len())
}

pub(super) fn index_of(text: &Text, part: &Text, from: &BigInt) -> BigInt {
    from.to_usize().and_then(|from| find(text, part, from)).map_or((-1).into(), |found| found.start.into())
}

/// `text` with `replacement` in place of each of the ordered `ranges`, unless that is too long.
pub(super) fn splice(text: &Text, ranges: impl IntoIterator<Item = Range<usize>>, replacement: &Text) -> Option<Text> {
    let (mut result, mut copied) = (Vec::new(), 0);
    for range in ranges {
        result.extend(text.code_points()[copied..range.start].iter().chain(replacement.code_points()));
        copied = range.end;
        if result.len() > limits::FOLDED_CHARS {
            return None;
        }
    }
    result.extend(&text.code_points()[copied..]);
    Some(Text::of(result))
}

pub(super) fn replace_first(text: &Text, part: &Text, replacement: &Text) -> Option<Text> {
    splice(text, find(text, part, 0), replacement)
}

pub(super) fn replace_all(text: &Text, part: &Text, replacement: &Text) -> Option<Text> {
    let first = find(text, part, 0).filter(|found| !found.is_empty());
    splice(text, std::iter::successors(first, |found| find(text, part, found.end)), replacement)
}

pub(super) fn to_code(text: &Text) -> BigInt {
    match *text.code_points() {
        [code] => code.into(),
        _ => (-1).into(),
    }
}

pub(super) fn from_code(code: &BigInt) -> Text {
    Text::from_code_points(code.to_u32()).unwrap_or_default()
}

pub(super) fn to_int(text: &Text) -> Option<BigInt> {
    let digit = |&code: &u32| u8::try_from(code).ok().filter(u8::is_ascii_digit);
    match text.code_points().iter().map(digit).collect::<Option<Vec<u8>>>() {
        Some(digits) if digits.len() > limits::NUMERAL_DIGITS => None,
        Some(digits) if !digits.is_empty() => BigInt::parse_bytes(&digits, 10),
        _ => Some((-1).into()),
    }
}

pub(super) fn from_int(n: &BigInt) -> Text {
    if n.is_negative() { Text::default() } else { Text::of(n.to_string().bytes().map(u32::from).collect()) }
}
