//! Arrays that a solver gives as functions.

use super::interpretation::Interpretation;
use crate::collections::IndexSet;
use crate::term::Flags;
use crate::{ArraySort, ArrayValue, Model, Op, Result, Sort, Term, Value};

/// An array over bit-vectors of at most this width can be listed in full.
const WIDEST_LISTED: u32 = 10;

/// The array that holds `body` at each value of the variable `index`, for a model that gives an
/// array as a function or a lambda. `None` if `index` is no variable or `body` is invalid.
///
/// ```
/// # use satisfiability_core::{backend::native::array_of, Expr, Int, Sorted};
/// let index = Int::var("index");
/// let array = array_of(index.term(), index.eq(3).ite(Int::from(7), 0).term()).unwrap();
/// assert_eq!(array.to_string(), "(store ((as const (Array Int Int)) 0) 3 7)");
/// assert_eq!(array_of(&3.into(), &7.into()), None);
/// ```
pub fn array_of(index: &Term, body: &Term) -> Option<Term> {
    if !index.is_variable() || body.is_invalid() {
        return None;
    }
    // An element such as `(div 1 0)` is no value, and stays inside a rule until it is asked for.
    match table_of(index, body) {
        Some(table) if table.is_value() || table.has(Flags::SYMBOLIC) => Some(table),
        _ => Term::lambda(index, body).ok(),
    }
}

/// The element at most indices, and the indices that may have another.
struct Outline {
    default: Term,
    exceptions: Vec<Term>,
}

/// That array as stores over a default, if all but finitely many of its elements are the same.
fn table_of(index: &Term, body: &Term) -> Option<Term> {
    let function = Interpretation::new(vec![index.clone()], body.clone());
    let outline = outline_of_entries(&function)
        .or_else(|| outline_of_tests(index, body))
        .or_else(|| outline_of_all_indices(index.sort(), &function))?;
    let sort = ArraySort::new(index.sort().clone(), body.sort().clone());
    let mut array = Term::unary(Op::ConstArray(sort), outline.default);
    for exception in outline.exceptions {
        let element = function.apply(std::slice::from_ref(&exception))?;
        array = Term::build(Op::Store, [array, exception, element]);
    }
    array.checked().ok()
}

/// For a function that is a list of entries over a constant.
fn outline_of_entries(function: &Interpretation) -> Option<Outline> {
    let default = function.otherwise().filter(|otherwise| otherwise.is_value())?.clone();
    let exceptions = function.entries().map(|(mut arguments, _)| arguments.remove(0).into()).collect();
    Some(Outline { default, exceptions })
}

/// For a `body` that only tests `index` for equality with values.
fn outline_of_tests(index: &Term, body: &Term) -> Option<Outline> {
    let mut tested_values = IndexSet::default();
    let default = body.transform(|_, node| match node.operands_of(&Op::Eq) {
        Some([tested, value] | [value, tested]) if tested == index && value.is_value() => {
            tested_values.insert(value.clone());
            false.into()
        }
        _ => node,
    });
    if default.free_variables().contains(index) {
        return None;
    }
    Some(Outline { default, exceptions: tested_values.into_iter().collect() })
}

/// For an index sort that has few values.
fn outline_of_all_indices(sort: &Sort, function: &Interpretation) -> Option<Outline> {
    let exceptions = sort.all_values(WIDEST_LISTED)?;
    Some(Outline { default: function.apply(&exceptions[..1])?, exceptions })
}

impl ArrayValue {
    /// The element at `index`.
    pub fn get(&self, index: impl Into<Value>) -> Result<Value> {
        Model::new().eval(&Term::apply(Op::Select, [Value::Array(self.clone()).into(), Term::from(index)])?)
    }
}
