//! The portable method of interpolation.
//!
//! It covers the models of one formula by cubes over the shared symbols, each cut down to what contradicts the
//! other formula. It does so for both in turn, and either cover gives an interpolant.

use super::cube::{Cover, Granularity, finer_literals};
use super::definitions::without_defined;
use super::elimination::without_quantifiers;
use crate::search::oracle::{Oracle, giving_up};
use crate::solver::query::Symbols;
use crate::{Bool, Expr, Op, Result, Sort, Term};

/// The second formula goes first, for so many cubes. What excludes it is more general than what describes the
/// first, and lets a model checker converge sooner.
const HEAD_START: usize = 8;

/// Cubes of atoms are the most general. After so many of them, what counts is to finish.
const FINE_CUBES: usize = 40;

pub(super) fn implication(premise: &Term, conclusion: &Term) -> Term {
    Term::binary(Op::Implies, premise.clone(), conclusion.clone())
}

/// It keeps its cubes from one turn to the next.
pub(super) struct Search {
    sides: [Side; 2],
}

struct Side {
    /// Without the variables of its own that it defines, which a solver cannot remove from behind an assumption.
    formula: Term,
    cover: Cover,
    /// Assumed, it makes the formula hold.
    holds: Term,
    /// Assumed, it makes it hold outside the cover.
    is_uncovered: Term,
}

impl Search {
    pub(super) fn new(oracle: &mut Oracle<'_>, formulas: &[Term; 2], locals: [Symbols; 2]) -> Result<Self> {
        let [first_locals, second_locals] = locals;
        Ok(Self {
            sides: [Side::new(oracle, &formulas[0], first_locals)?, Side::new(oracle, &formulas[1], second_locals)?],
        })
    }

    pub(super) fn run(&mut self, oracle: &mut Oracle<'_>) -> Result<Term> {
        let covered = oracle.in_scope(|oracle| {
            self.sides.iter().try_for_each(|side| side.assert(oracle))?;
            self.cover_either(oracle)
        })?;
        let formula = self.sides[covered].cover.without_redundant_cubes(oracle)?;
        Ok(if covered == 0 { formula } else { Term::unary(Op::Not, formula) })
    }

    /// The position of the side that is covered first.
    fn cover_either(&mut self, oracle: &mut Oracle<'_>) -> Result<usize> {
        loop {
            let [first, second] = &mut self.sides;
            let cubes = first.cover.len() + second.cover.len();
            let is_seconds_turn = cubes < HEAD_START || cubes % 2 == 1;
            let (side, other) = if is_seconds_turn { (second, first) } else { (first, second) };
            let Some(model) = oracle.model_under(&[Bool::wrap(side.is_uncovered.clone())])? else {
                return Ok(usize::from(is_seconds_turn));
            };
            let granularity = match cubes {
                ..FINE_CUBES => Granularity::Atoms,
                _ if side.cover.len().is_multiple_of(2) => Granularity::Subformulas,
                _ => Granularity::FixedBooleans,
            };
            let cube = side.cover.cube_around(&model, &side.formula, granularity)?;
            let cube = generalised(oracle, &cube, &other.holds)?;
            let is_outside = Term::unary(Op::Not, side.cover.add(cube));
            oracle.assert(implication(&side.is_uncovered, &is_outside))?;
        }
    }
}

/// As little of `cube` as contradicts `other`.
fn generalised(oracle: &mut Oracle<'_>, cube: &[Term], other: &Term) -> Result<Vec<Term>> {
    let unexpected = || giving_up("the formulas share more than their symbols show");
    let needed = oracle.needed_literals(cube, other)?.ok_or_else(unexpected)?;
    let finer: Vec<Term> = needed.iter().flat_map(finer_literals).collect();
    if finer.len() == needed.len() {
        return Ok(needed);
    }
    let finer_needed = oracle.needed_literals(&finer, other)?.ok_or_else(unexpected)?;
    Ok(if finer_needed.len() == finer.len() { needed } else { finer_needed })
}

impl Side {
    fn new(oracle: &mut Oracle<'_>, formula: &Term, locals: Symbols) -> Result<Self> {
        let formula = without_quantifiers(oracle, formula)?;
        Ok(Self {
            formula: without_defined(&formula, &locals.variables).simplify(),
            cover: Cover::new(locals),
            holds: Term::helper(Sort::Bool),
            is_uncovered: Term::helper(Sort::Bool),
        })
    }

    fn assert(&self, oracle: &mut Oracle<'_>) -> Result<()> {
        oracle.assert(implication(&self.holds, &self.formula))?;
        oracle.assert(implication(&self.is_uncovered, &self.holds))?;
        oracle.assert(implication(&self.is_uncovered, &Term::unary(Op::Not, self.cover.formula())))
    }
}
