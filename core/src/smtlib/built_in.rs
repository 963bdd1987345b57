//! The functions that need no declaration, by the names that the standard and solvers give them.

use crate::{BigUint, BitVecValue, Error, Op, Rounding, Sort, Term};

/// The standard's name for what solvers and earlier versions call `name`.
fn standard_name(name: &str) -> &str {
    match name {
        "bv2nat" | "bv2int" => "ubv_to_int",
        "int2bv" | "nat2bv" => "int_to_bv",
        "implies" => "=>",
        "iff" => "=",
        "if" => "ite",
        "**" => "^",
        "str.in.re" => "str.in_re",
        "str.to.re" => "str.to_re",
        "str.to.int" | "str.to-int" => "str.to_int",
        "int.to.str" | "str.from-int" => "str.from_int",
        "re.nostr" => "re.none",
        "re.complement" => "re.comp",
        "equiv" | "equals" => "=",
        "&&" => "and",
        "if_then_else" => "ite",
        "~" => "-",
        // Z3's simplifier writes these, which mean the same as the plain ones, for a zero divisor too.
        "bvudiv_i" => "bvudiv",
        "bvurem_i" => "bvurem",
        "bvsdiv_i" => "bvsdiv",
        "bvsrem_i" => "bvsrem",
        "bvsmod_i" => "bvsmod",
        "fp.to_ubv_I" => "fp.to_ubv",
        "fp.to_sbv_I" => "fp.to_sbv",
        "fp.to_real_I" => "fp.to_real",
        "seq.to.re" | "str.to-re" => "str.to_re",
        "seq.in.re" | "str.in-re" => "str.in_re",
        "re.empty" => "re.none",
        _ => name,
    }
}

/// To Z3 a string is a sequence, so it takes and writes either name of a pair for both.
const STRING_AND_SEQUENCE_NAMES: [(&str, &str); 10] = [
    ("str.++", "seq.++"),
    ("str.len", "seq.len"),
    ("str.at", "seq.at"),
    ("str.substr", "seq.extract"),
    ("str.contains", "seq.contains"),
    ("str.prefixof", "seq.prefixof"),
    ("str.suffixof", "seq.suffixof"),
    ("str.indexof", "seq.indexof"),
    ("str.replace", "seq.replace"),
    ("str.replace_all", "seq.replace_all"),
];

/// The name that fits a first operand of `sort`.
fn name_for_sort<'a>(name: &'a str, sort: &Sort) -> &'a str {
    let pair = || STRING_AND_SEQUENCE_NAMES.into_iter().find(|&(string, sequence)| name == string || name == sequence);
    match sort {
        Sort::String => pair().map_or(name, |(string, _)| string),
        Sort::Seq(_) => pair().map_or(name, |(_, sequence)| sequence),
        _ => name,
    }
}

/// Whether some operator is called `name`, whatever its indices.
pub(super) fn is_operator(name: &str) -> bool {
    Op::is_name(standard_name(name))
}

/// The built-in function `name` applied to `operands`, if there is one with these `indices`.
pub(super) fn built_in(name: &str, indices: &[u32], operands: &[Term]) -> Option<Term> {
    let name = standard_name(name);
    let name = operands.first().map_or(name, |first| name_for_sort(name, first.sort()));
    Some(match (name, indices, operands) {
        ("true", [], []) => true.into(),
        ("false", [], []) => false.into(),
        ("to_real", [], [real]) if *real.sort() == Sort::Real => real.clone(),
        ("^", [], [base, exponent]) => power(base, exponent),
        ("re.loop", [], [regex, least, most]) => {
            Term::unary(Op::ReLoop(natural(least)?, natural(most)?), regex.clone())
        }
        ("re.loop", &[least], [regex]) => {
            let required = Term::unary(Op::RePower(least), regex.clone());
            Term::binary(Op::ReConcat, required, Term::unary(Op::ReStar, regex.clone()))
        }
        ("bvredor", [], [bits]) => Term::unary(Op::BvNot, Term::binary(Op::BvComp, bits.clone(), zeros_like(bits)?)),
        ("bvredand", [], [bits]) => Term::binary(Op::BvComp, bits.clone(), Term::unary(Op::BvNot, zeros_like(bits)?)),
        ("str.indexof", [], [text, part]) => Term::build(Op::StrIndexOf, [text.clone(), part.clone(), 0.into()]),
        ("seq.indexof", [], [all, part]) => Term::build(Op::SeqIndexOf, [all.clone(), part.clone(), 0.into()]),
        // Z3's simplifier writes this where the position is in range.
        ("seq.nth_i", [], _) => Op::apply_named("seq.nth", indices, operands)?,
        (_, [], []) if let Some(mode) = Rounding::named(name) => mode.into(),
        _ => Op::apply_named(name, indices, operands)?,
    })
}

fn natural(term: &Term) -> Option<u32> {
    term.to_value()?.try_into().ok()
}

fn power(base: &Term, exponent: &Term) -> Term {
    match natural(exponent) {
        Some(power) => Term::unary(Op::Pow(power), base.coerce(Some(exponent.sort()))),
        None => Term::invalid(Error::Invalid(
            "the SMT-LIB extension for exponents that are no natural constants is not supported".into(),
        )),
    }
}

fn zeros_like(bits: &Term) -> Option<Term> {
    Some(BitVecValue::wrap(BigUint::ZERO, bits.sort().width()?).into())
}
