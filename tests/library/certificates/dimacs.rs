//! Formulas as DIMACS.

use std::collections::BTreeSet;

use satisfiability::prelude::*;
use satisfiability::{Dimacs, Error, Result};

use super::{Stored, as_formula, require_same_verdict_of_dimacs};

#[test]
fn the_map_gives_each_solution_and_no_other() -> Result<()> {
    let (word, double, flag) = (BitVec::<4>::var("word"), BitVec::<4>::var("double"), Bool::var("flag"));
    let [number, other] = ["number", "other"].map(|name| Int::var_in(name, -3..=2));
    let table = Array::<BitVec<4>, BitVec<4>>::var("table");
    let formulas = [
        double.eq(&word + &word),
        table.store(&word, 1).select(&double).eq(2) & table.select(6).eq(3) & word.ult(5),
        flag.iff((&number * &other).eq(-2)) & number.ne(&other) & (&flag | word.eq(1)),
    ];
    let variables: [Term; 5] = [word.into(), double.into(), flag.into(), number.into(), other.into()];
    let mut solver = "builtin".parse::<Backend>()?.start()?;
    solver.assert_all(&formulas)?;
    let number_of = |value: String| match value.strip_prefix("#x") {
        Some(digits) => i64::from_str_radix(digits, 16).unwrap(),
        None => value.replace("true", "1").replace("false", "0").replace(['(', ' ', ')'], "").parse().unwrap(),
    };
    let values_in =
        |model: Model| Ok(model.eval(&variables[..])?.iter().map(|value| number_of(value.to_string())).collect());
    let expected: BTreeSet<Vec<i64>> =
        solver.solutions(&variables[..]).map(|model| values_in(model?)).collect::<Result<_>>()?;

    let dimacs = Dimacs::of(&formulas)?;
    let (literal, clauses) = as_formula(&dimacs);
    let rows = variables
        .each_ref()
        .map(|variable| Vec::from_iter(dimacs.literals_of(variable).unwrap().iter().map(|&each| literal(each))));
    solver.reset()?;
    solver.assert(clauses)?;
    let mut found = BTreeSet::new();
    for model in solver.solutions(&rows.concat()) {
        let (model, mut values) = (model?, Vec::new());
        for (row, variable) in rows.iter().zip(&variables) {
            let bits: Vec<bool> = model.eval(row)?;
            let sign = -i64::from(*variable.sort() == Sort::Int && bits[bits.len() - 1]);
            values.push(bits.iter().rfold(sign, |number, &bit| number << 1 | i64::from(bit)));
        }
        found.insert(values);
    }
    assert!(found == expected && found.len() > 30 && dimacs.literals_of(&table).is_none());
    Ok(())
}

#[test]
fn lemmas_that_a_search_adds_late_are_all_there() -> Result<()> {
    Stored::all()?.iter().try_for_each(|stored| require_same_verdict_of_dimacs(&stored.formulas, &Verdict::Unsat))
}

#[test]
fn what_is_not_finite_is_refused_by_name() {
    let is_refused = |formula: Bool, cause: &str| {
        let error = Dimacs::of([formula]).unwrap_err();
        assert!(
            matches!(error, Error::Invalid(_) | Error::Unsupported { .. }) && error.to_string().contains(cause),
            "{error}"
        );
    };
    is_refused(Int::var("free").gt(3), "`free` has no upper bound");
    is_refused(Real::var("real").gt(3), "reals");
}

#[test]
fn a_name_stays_in_its_comment() -> Result<()> {
    let mut text = Vec::new();
    Dimacs::of([Bool::var("first\n0\r") | Bool::var("second")])?.write_to(&mut text)?;
    let text = String::from_utf8(text).unwrap();
    assert!(
        text.starts_with("c var ") && text.ends_with(" Bool : 1\nc var second Bool : 2\np cnf 2 1\n1 2 0\n"),
        "{text}"
    );
    assert_eq!(text.split(['\n', '\r']).count(), 5);
    Ok(())
}
