//! Rewrites terms into simpler ones that mean the same, with no solver.
//!
//! Each rule looks at one application whose operands are simple already, and at a bounded part of them.

mod arrays;
mod bitwise;
mod comparisons;
mod layout;
mod logic;
mod segments;
mod sums;

use std::convert::Infallible;

use self::arrays::Memories;
use crate::collections::IndexMap;
use crate::term::ById;
use crate::term::table::TermTable;
use crate::term::traverse::Pass;
use crate::{Expr, Op, Term, View};

/// Rules build their results with rules. Beyond this nesting they build them as they are, which bounds the stack.
const DEEPEST_NESTING: u32 = 16;

/// [`Expr::simplify`] with a memory, for terms that grow out of each other.
///
/// A part that it has seen, or has given back, costs nothing again. It keeps all of those until it is dropped.
///
/// ```
/// # use satisfiability_core::*;
/// let mut simplifier = Simplifier::new();
/// let mut memory = Array::<BitVec<32>, BitVec<32>>::var("memory");
/// let stack = BitVec::<32>::var("stack");
/// for slot in 0..1000 {
///     memory = simplifier.simplify(&memory.store(&stack - 4 * slot, slot));
/// }
/// assert_eq!(simplifier.simplify(&memory.select(&stack - 28)).to_value_as::<u32>(), Some(7));
/// ```
#[derive(Debug, Default)]
pub struct Simplifier {
    results: IndexMap<ById, Term>,
    /// Equal results are one node, so that rules compare them in constant time.
    table: TermTable,
    memories: Memories,
    nesting: u32,
}

impl Simplifier {
    /// One that has seen nothing.
    pub fn new() -> Self {
        Self::default()
    }

    /// What [`Expr::simplify`] gives.
    pub fn simplify<E: Expr>(&mut self, expression: &E) -> E {
        let Ok(simple) = self.run(expression.term());
        E::wrap(simple)
    }

    /// The simplest application of `op` to simple `operands`.
    fn make(&mut self, op: Op, operands: impl IntoIterator<Item = Term>) -> Term {
        let term = self.keep(op, operands);
        self.improve(term)
    }

    /// The application of `op` to simple `operands`, with no rule tried on it.
    fn keep(&mut self, op: Op, operands: impl IntoIterator<Item = Term>) -> Term {
        let operands: Vec<Term> = operands.into_iter().map(|operand| self.table.first_of(operand)).collect();
        self.table.first_of(Term::build(op, operands))
    }

    fn not(&mut self, formula: &Term) -> Term {
        self.make(Op::Not, [formula.clone()])
    }

    /// Tries the rules on the top of `term`, which is from the table.
    fn improve(&mut self, term: Term) -> Term {
        if let Some(simple) = self.results.get(&term.key()) {
            return simple.clone();
        }
        let Some(op) = term.op().filter(|_| self.nesting < DEEPEST_NESTING) else { return term };
        self.nesting += 1;
        let rewritten = self.rewrite(&term, op, term.children());
        self.nesting -= 1;
        let simple = rewritten.map_or_else(|| term.clone(), |other| self.table.first_of(other));
        self.results.insert(ById(term), simple.clone());
        self.results.entry(ById(simple.clone())).or_insert_with(|| simple.clone());
        simple
    }

    fn rewrite(&mut self, term: &Term, op: &Op, operands: &[Term]) -> Option<Term> {
        match (op, operands) {
            (Op::And | Op::Or, _) => self.junction(op, operands),
            (Op::Xor, [left, right]) => logic::are_opposite(left, right).then(|| true.into()),
            (Op::Implies, [premise, conclusion]) => self.implication(premise, conclusion),
            (Op::Ite, [condition, then, otherwise]) => self.choice(condition, then, otherwise),
            (Op::Eq, [left, right]) => self.equation(left, right),
            (Op::Distinct, _) => self.distinction(operands),
            (Op::Lt | Op::Le | Op::Gt | Op::Ge, [left, right]) => comparisons::of_numbers(op, left, right),
            (Op::BvUlt | Op::BvUle | Op::BvUgt | Op::BvUge, [left, right]) => comparisons::unsigned(op, left, right),
            (Op::BvSlt | Op::BvSle | Op::BvSgt | Op::BvSge, [left, right]) => comparisons::signed(op, left, right),
            (Op::Add | Op::Sub | Op::Neg | Op::Mul | Op::BvSub | Op::BvNeg | Op::BvMul, _) => self.collect(term),
            (Op::BvAdd, [left, right]) => self.collect(term).or_else(|| self.disjoint_sum(left, right)),
            (Op::IntDiv | Op::Mod | Op::Div, [dividend, divisor]) => sums::division(op, dividend, divisor),
            (Op::BvUdiv | Op::BvSdiv | Op::BvUrem | Op::BvSrem | Op::BvSmod, [dividend, divisor]) => {
                sums::division(op, dividend, divisor)
            }
            (Op::BvNot, [bits]) => undone(&Op::BvNot, bits),
            (Op::BvAnd | Op::BvOr | Op::BvXor, [left, right]) => self.bitwise(op, left, right),
            (Op::BvShl | Op::BvLshr | Op::BvAshr, [bits, distance]) => self.shift(op, bits, distance),
            (Op::Extract(..) | Op::ZeroExtend(_), _) => self.rearranged(term),
            (Op::Concat, [high, low]) => self.concatenation(term, high, low),
            (&Op::SignExtend(extra), [bits]) => self.sign_extension(bits, extra),
            (&Op::RotateLeft(by), [bits]) => undone(&Op::RotateRight(by), bits),
            (&Op::RotateRight(by), [bits]) => undone(&Op::RotateLeft(by), bits),
            (Op::Select, [array, index]) => self.load(array, index),
            (Op::Store, [array, index, element]) => self.store(term, array, index, element),
            (Op::FpNeg, [float]) => undone(&Op::FpNeg, float),
            (Op::FpFromBits(..), [bits]) => undone(&Op::FpToBits, bits).filter(|float| float.sort() == term.sort()),
            _ => None,
        }
    }
}

/// What `term` applies `op` to.
fn undone(op: &Op, term: &Term) -> Option<Term> {
    term.operands_of(op).map(|operands| operands[0].clone())
}

impl<'t> Pass<'t> for Simplifier {
    type Output = Term;
    type Error = Infallible;

    fn known(&mut self, term: &'t Term) -> Option<Term> {
        self.results.get(&term.key()).cloned()
    }

    fn combine(&mut self, term: &'t Term, children: &[Term]) -> Result<Term, Infallible> {
        let rebuilt = match term.view() {
            // A pattern is for matching, and a simpler one may match something else or lose a variable.
            View::Quantified(parts) => {
                let body = parts.variables().len();
                let mut kept = term.children().to_vec();
                kept[body] = children[body].clone();
                term.rebuild(&kept)
            }
            _ => term.rebuild(children),
        };
        let rebuilt = self.table.first_of(rebuilt);
        let simple = self.improve(rebuilt);
        self.results.insert(ById(term.clone()), simple.clone());
        Ok(simple)
    }
}
