//! Recognises the forms in which integers are compared and chosen.

use crate::collections::HashSet;
use crate::{BigInt, Op, Sort, Term, Value};

pub(super) fn integer_in(term: &Term) -> Option<&BigInt> {
    match term.as_constant()? {
        Value::Int(integer) => Some(integer),
        _ => None,
    }
}

pub(super) fn is_integer(term: &Term) -> bool {
    *term.sort() == Sort::Int
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Relation {
    Less,
    AtMost,
    Equal,
    Unequal,
    AtLeast,
    Greater,
}

impl Relation {
    fn negated(self) -> Self {
        match self {
            Self::Less => Self::AtLeast,
            Self::AtMost => Self::Greater,
            Self::Equal => Self::Unequal,
            Self::Unequal => Self::Equal,
            Self::AtLeast => Self::Less,
            Self::Greater => Self::AtMost,
        }
    }

    /// The one that holds with the sides swapped.
    pub(super) fn mirrored(self) -> Self {
        match self {
            Self::Less => Self::Greater,
            Self::AtMost => Self::AtLeast,
            Self::AtLeast => Self::AtMost,
            Self::Greater => Self::Less,
            Self::Equal | Self::Unequal => self,
        }
    }
}

/// A comparison of two integers.
#[derive(Clone, Copy, Debug)]
pub(super) struct Compared<'t> {
    pub(super) left: &'t Term,
    pub(super) relation: Relation,
    pub(super) right: &'t Term,
}

impl<'t> Compared<'t> {
    /// What holds if `formula` has the value `truth`.
    pub(super) fn of(formula: &'t Term, truth: bool) -> Option<Self> {
        let [left, right] = formula.children() else { return None };
        let relation = match formula.op().filter(|_| is_integer(left))? {
            Op::Lt => Relation::Less,
            Op::Le => Relation::AtMost,
            Op::Eq => Relation::Equal,
            Op::Distinct => Relation::Unequal,
            Op::Ge => Relation::AtLeast,
            Op::Gt => Relation::Greater,
            _ => return None,
        };
        Some(Self { left, relation: if truth { relation } else { relation.negated() }, right })
    }

    /// The same with `side` on the left, if that is one of its sides.
    pub(super) fn seen_from(self, side: &Term) -> Option<Self> {
        let mirrored = Self { left: self.right, relation: self.relation.mirrored(), right: self.left };
        [self, mirrored].into_iter().find(|compared| compared.left == side)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Extreme {
    Least,
    Greatest,
}

/// Which of its two branches `term` is, if it is an `ite` that compares just those.
pub(super) fn as_extreme(term: &Term) -> Option<Extreme> {
    let [condition, then, otherwise] = term.operands_of(&Op::Ite)? else { return None };
    let compared = Compared::of(condition, true)?.seen_from(then).filter(|compared| compared.right == otherwise)?;
    match compared.relation {
        Relation::Less | Relation::AtMost => Some(Extreme::Least),
        Relation::Greater | Relation::AtLeast => Some(Extreme::Greatest),
        Relation::Equal | Relation::Unequal => None,
    }
}

/// The term and the constant of an equation between such.
pub(super) fn as_equation_with_constant(formula: &Term) -> Option<(&Term, &BigInt)> {
    let [left, right] = formula.operands_of(&Op::Eq)? else { return None };
    integer_in(right).map(|constant| (left, constant)).or_else(|| Some((right, integer_in(left)?)))
}

/// An `ite`, with those in its `else` branch whose conditions compare the same term with other constants.
pub(super) struct Chain<'t> {
    /// Each condition with its branch. No two of the conditions can hold.
    pub(super) cases: Vec<(&'t Term, &'t Term)>,
    pub(super) otherwise: &'t Term,
}

impl<'t> Chain<'t> {
    pub(super) fn of(term: &'t Term) -> Self {
        let mut chain = Self { cases: Vec::new(), otherwise: term };
        let mut index = None;
        let mut constants = HashSet::default();
        while let Some([condition, then, otherwise]) = chain.otherwise.operands_of(&Op::Ite) {
            let is_exclusive = as_equation_with_constant(condition)
                .is_some_and(|(tested, constant)| *index.get_or_insert(tested) == tested && constants.insert(constant));
            if is_exclusive || chain.cases.is_empty() {
                chain.cases.push((condition, then));
                chain.otherwise = otherwise;
            }
            if !is_exclusive {
                break;
            }
        }
        chain
    }
}

/// The parts of `formula` that all hold if it has the value `truth`, each with the value that it then has. With
/// `Junction::Any`, those of which one holds.
pub(super) fn parts_of(formula: &Term, truth: bool, junction: Junction) -> Vec<(&Term, bool)> {
    let mut parts = Vec::new();
    let mut visited = HashSet::default();
    let mut pending = vec![(formula, truth)];
    while let Some((formula, truth)) = pending.pop() {
        let splits_and = truth == (junction == Junction::All);
        match (formula.op(), formula.children()) {
            _ if formula.is_shared() && !visited.insert((formula.id(), truth)) => {}
            (Some(Op::Not), [operand]) => pending.push((operand, !truth)),
            (Some(Op::And), operands) if splits_and => pending.extend(operands.iter().rev().map(|part| (part, truth))),
            (Some(Op::Or), operands) if !splits_and => pending.extend(operands.iter().rev().map(|part| (part, truth))),
            (Some(Op::Implies), [premise, conclusion]) if !splits_and => {
                pending.extend([(conclusion, truth), (premise, !truth)]);
            }
            (Some(Op::Ite), [_, then, otherwise]) if junction == Junction::Any => {
                pending.extend([(otherwise, truth), (then, truth)]);
            }
            _ => parts.push((formula, truth)),
        }
    }
    parts
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Junction {
    All,
    Any,
}
