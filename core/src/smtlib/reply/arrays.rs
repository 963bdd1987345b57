//! Arrays that a solver gives as functions.

use crate::collections::IndexSet;
use crate::op::array_by_rule;
use crate::term::Flags;
use crate::{ArraySort, BitVecValue, Interpretation, Op, Sort, Term};

/// The array that holds `body` at each value of the variable `index`.
pub fn array_of(index: &Term, body: &Term) -> Option<Term> {
    // An element such as `(div 1 0)` is no value, and stays inside a rule until it is asked for.
    let is_settled = |table: &Term| table.is_value() || table.has(Flags::SYMBOLIC);
    table_of(index, body).filter(is_settled).or_else(|| array_by_rule(index, body))
}

/// That array as stores over a default, if all but finitely many of its elements are the same.
fn table_of(index: &Term, body: &Term) -> Option<Term> {
    let function = Interpretation::new(vec![index.clone()], body.clone());
    let (default, points) = match function.otherwise().filter(|otherwise| otherwise.is_value()) {
        Some(default) => {
            (default.clone(), function.entries().map(|(mut arguments, _)| arguments.remove(0).into()).collect())
        }
        None => exceptions(index, body).or_else(|| {
            let all = all_values(index.sort())?;
            Some((function.apply(&all[..1])?, all))
        })?,
    };
    let mut array = Term::unary(Op::ConstArray(ArraySort::new(index.sort().clone(), body.sort().clone())), default);
    for point in points {
        let element = function.apply(std::slice::from_ref(&point))?;
        array = Term::build(Op::Store, [array, point, element]);
    }
    Some(array).filter(|array| !array.is_invalid())
}

/// If `body` only tests `index` for equality: the result where no test holds, and the values tested.
fn exceptions(index: &Term, body: &Term) -> Option<(Term, Vec<Term>)> {
    let mut points = IndexSet::default();
    let default = body.transform(|_, node| match node.operands_of(&Op::Eq) {
        Some([tested, point] | [point, tested]) if tested == index && point.is_value() => {
            points.insert(point.clone());
            false.into()
        }
        _ => node,
    });
    let is_general = !default.free_variables().contains(index);
    is_general.then(|| (default, points.into_iter().collect()))
}

fn all_values(sort: &Sort) -> Option<Vec<Term>> {
    match *sort {
        Sort::Bool => Some(vec![false.into(), true.into()]),
        Sort::BitVec(width @ ..=10) => {
            Some((0..1_u32 << width).map(|bits| BitVecValue::wrap(bits.into(), width).into()).collect())
        }
        _ => None,
    }
}
