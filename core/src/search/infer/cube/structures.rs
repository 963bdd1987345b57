//! Removes the local arrays and functions from a cube, and takes apart equations with constructors.

use super::{Projection, definition_in};
use crate::collections::{IndexMap, IndexSet};
use crate::op::beneath_stores;
use crate::search::oracle::giving_up;
use crate::{Op, Result, Sort, Term};

impl Projection {
    /// An array that is used as a whole may be left.
    pub(super) fn remove_structures(&mut self) -> Result<()> {
        while self.solve_an_equation()? {}
        self.name_lookups()?;
        let functions = &self.locals.functions;
        let calls_local = |formula: &Term| formula.callees().iter().any(|&callee| functions.contains(callee));
        if self.literals.iter().any(|literal| calls_local(&literal.formula)) {
            return Err(giving_up("a lambda calls a function that is to go"));
        }
        Ok(())
    }

    fn solve_an_equation(&mut self) -> Result<bool> {
        for position in 0..self.literals.len() {
            let literal = self.literals[position].formula.clone();
            let Some([left, right]) = literal.operands_of(&Op::Eq) else { continue };
            if self.literals[position].locals.is_empty() || !matches!(left.sort(), Sort::Array(_) | Sort::Datatype(_)) {
                continue;
            }
            for (side, other) in [(left, right), (right, left)] {
                if self.locals.variables.contains(side) && definition_in(&literal, side).is_some() {
                    let literals = Term::build(Op::And, self.take_literals_with(side));
                    return self.add(&literals.substitute([(side, other)])?).map(|()| true);
                }
                if let Some(parts) = self.parts_of_equation(side, other)? {
                    self.literals.remove(position);
                    return self.add(&parts).map(|()| true);
                }
            }
        }
        Ok(false)
    }

    /// A formula that implies `side = other`, with equations for the operands of `side`.
    fn parts_of_equation(&mut self, side: &Term, other: &Term) -> Result<Option<Term>> {
        let mut parts: Vec<Term> = Vec::new();
        match (side.op(), side.children()) {
            (Some(Op::Construct(constructor)), operands) if !side.is_value() => {
                parts.push(constructor.test(other)?);
                for (field, operand) in constructor.fields().zip(operands) {
                    parts.push(field.select(other)?.equals(operand).into());
                }
            }
            (Some(Op::Store), [inner, index, element]) if self.can_be_solved_for(beneath_stores(inner), other) => {
                let overwritten = self.new_local(&Term::binary(Op::Select, inner.clone(), index.clone()))?;
                parts.push(Term::binary(Op::Select, other.clone(), index.clone()).equals(element).into());
                parts.push(inner.equals(Term::build(Op::Store, [other.clone(), index.clone(), overwritten])).into());
            }
            _ => return Ok(None),
        }
        Ok(Some(Term::build(Op::And, parts)))
    }

    /// Whether `array` is a local variable, and taking stores off it comes to an end.
    fn can_be_solved_for(&self, array: &Term, other: &Term) -> bool {
        self.locals.variables.contains(array)
            && !self.locals.variables.contains(beneath_stores(other))
            && !other.free_variables().contains(array)
    }

    /// Gives each call of a local function, and each read of a local array, a variable in its place.
    fn name_lookups(&mut self) -> Result<()> {
        let literals = Term::build(Op::And, self.literals.iter().map(|literal| literal.formula.clone()));
        let mut tables: IndexMap<Table, IndexMap<Vec<Term>, Term>> = IndexMap::default();
        let whole_arrays = arrays_used_whole(&literals);
        let named = literals.try_fold(|node, children| -> Result<Term> {
            let node = node.rebuild(children);
            let (table, arguments) = match (node.op(), node.children()) {
                (Some(op @ Op::Call(function)), arguments) if self.locals.functions.contains(function) => {
                    (Table::Function(op.clone()), arguments)
                }
                (Some(Op::Select), [array, index @ ..])
                    if self.locals.variables.contains(array) && !whole_arrays.contains(array) =>
                {
                    (Table::Array(array.clone()), index)
                }
                _ => return Ok(node),
            };
            let rows = tables.entry(table).or_default();
            if !rows.contains_key(arguments) {
                rows.insert(arguments.to_vec(), self.new_local(&node)?);
            }
            Ok(rows[arguments].clone())
        })?;
        if tables.is_empty() {
            return Ok(());
        }
        self.literals.clear();
        self.add(&named)?;
        tables.values().try_for_each(|rows| self.keep_consistent(rows))
    }

    /// Has rows agree where their arguments do in the model, and keeps the other arguments apart.
    fn keep_consistent(&mut self, rows: &IndexMap<Vec<Term>, Term>) -> Result<()> {
        let mut conditions = Vec::new();
        for (position, (arguments, result)) in rows.iter().enumerate() {
            for (others, other_result) in rows.iter().take(position) {
                let equations = arguments.iter().zip(others).map(|(left, right)| left.equals(right).into());
                let is_same = Term::build(Op::And, equations);
                conditions.push(match self.value(&is_same)?.as_bool() {
                    Some(true) => Term::binary(Op::And, is_same, result.equals(other_result).into()),
                    _ => Term::unary(Op::Not, is_same),
                });
            }
        }
        self.add(&Term::build(Op::And, conditions))
    }
}

#[derive(PartialEq, Eq, Hash)]
enum Table {
    Function(Op),
    Array(Term),
}

/// The array variables that `formula` does more with than to read them. So it does with any whose elements are arrays.
fn arrays_used_whole(formula: &Term) -> IndexSet<Term> {
    let mut arrays = IndexSet::default();
    formula.fold(|node, _| {
        let is_read = node.op() == Some(&Op::Select) && !matches!(node.sort(), Sort::Array(_));
        let operands = node.children().iter().skip(usize::from(is_read));
        arrays.extend(
            operands.filter(|operand| operand.is_variable() && matches!(operand.sort(), Sort::Array(_))).cloned(),
        );
    });
    arrays
}
