//! Finds the equations by which a solver may put an `ite` in place of a bit-vector variable.

use std::collections::HashSet;

use satisfiability_core::{Feature, Op, Sort, Term, View};

/// A larger term is not searched, since many equations may share it.
const MOST_SEARCHED_NODES: usize = 1000;

/// Whether the connectives at the top of `formula` lead to an equation between a bit-vector variable and
/// a term with an `ite`.
pub(crate) fn may_define_bit_vector(formula: &Term) -> bool {
    let mut visited = HashSet::new();
    let mut pending = vec![formula];
    while let Some(formula) = pending.pop() {
        let View::Apply(op, operands) = formula.view() else { continue };
        if *op == Op::Eq && is_definition(operands) {
            return true;
        }
        let may_have_one =
            |operand: &&Term| *operand.sort() == Sort::Bool && operand.features().contains(Feature::BitVectors);
        pending.extend(operands.iter().filter(may_have_one).filter(|operand| visited.insert(*operand)));
    }
    false
}

fn is_definition(sides: &[Term]) -> bool {
    let is_word_variable = |side: &Term| matches!((side.view(), side.sort()), (View::Variable(_), Sort::BitVec(_)));
    sides.iter().any(is_word_variable) && sides.iter().any(may_have_choice)
}

fn may_have_choice(term: &Term) -> bool {
    let mut searched = 0;
    let outcome = term.try_fold(|node, _| {
        searched += 1;
        if searched > MOST_SEARCHED_NODES || matches!(node.view(), View::Apply(Op::Ite, _)) { Err(()) } else { Ok(()) }
    });
    outcome.is_err()
}
