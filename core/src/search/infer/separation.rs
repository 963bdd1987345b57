//! The portable method of interpolation.
//!
//! It covers the models of one formula by cubes over the shared symbols, each cut down to what contradicts the
//! other formula. It does so for both in turn, and either cover gives an interpolant.

use super::bench::{Bench, giving_up};
use super::cube::{Cover, Grain, finer_literals};
use super::definitions::without_defined;
use super::elimination::without_quantifiers;
use crate::solver::query::Symbols;
use crate::{Expr, Op, Result, Sort, Term};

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
    pub(super) fn new(bench: &mut Bench<'_>, formulas: &[Term; 2], locals: [Symbols; 2]) -> Result<Self> {
        let [first_locals, second_locals] = locals;
        Ok(Self {
            sides: [Side::new(bench, &formulas[0], first_locals)?, Side::new(bench, &formulas[1], second_locals)?],
        })
    }

    pub(super) fn run(&mut self, bench: &mut Bench<'_>) -> Result<Term> {
        let covered = bench.in_scope(|bench| {
            self.sides.iter().try_for_each(|side| side.assert(bench))?;
            self.cover_either(bench)
        })?;
        let formula = self.sides[covered].cover.without_redundant_cubes(bench)?;
        Ok(if covered == 0 { formula } else { Term::unary(Op::Not, formula) })
    }

    /// The position of the side that is covered first.
    fn cover_either(&mut self, bench: &mut Bench<'_>) -> Result<usize> {
        loop {
            let [first, second] = &mut self.sides;
            let cubes = first.cover.len() + second.cover.len();
            let is_seconds_turn = cubes < HEAD_START || cubes % 2 == 1;
            let (side, other) = if is_seconds_turn { (second, first) } else { (first, second) };
            let Some(model) = bench.model_under(std::slice::from_ref(&side.is_uncovered))? else {
                return Ok(usize::from(is_seconds_turn));
            };
            let grain = match cubes {
                ..FINE_CUBES => Grain::Atoms,
                _ if side.cover.len().is_multiple_of(2) => Grain::Subformulas,
                _ => Grain::FixedBooleans,
            };
            let cube = side.cover.cube_around(&model, &side.formula, grain)?;
            let cube = generalised(bench, &cube, &other.holds)?;
            let is_outside = Term::unary(Op::Not, side.cover.add(cube));
            bench.assert(implication(&side.is_uncovered, &is_outside))?;
        }
    }
}

/// As little of `cube` as contradicts `other`.
fn generalised(bench: &mut Bench<'_>, cube: &[Term], other: &Term) -> Result<Vec<Term>> {
    let unexpected = || giving_up("the formulas share more than their symbols show");
    let needed = bench.needed_literals(cube, other)?.ok_or_else(unexpected)?;
    let finer: Vec<Term> = needed.iter().flat_map(finer_literals).collect();
    if finer.len() == needed.len() {
        return Ok(needed);
    }
    let finer_needed = bench.needed_literals(&finer, other)?.ok_or_else(unexpected)?;
    Ok(if finer_needed.len() == finer.len() { needed } else { finer_needed })
}

impl Side {
    fn new(bench: &mut Bench<'_>, formula: &Term, locals: Symbols) -> Result<Self> {
        let formula = without_quantifiers(bench, formula)?;
        Ok(Self {
            formula: without_defined(&formula, &locals.variables).simplify(),
            cover: Cover::new(locals),
            holds: Term::helper(Sort::Bool),
            is_uncovered: Term::helper(Sort::Bool),
        })
    }

    fn assert(&self, bench: &mut Bench<'_>) -> Result<()> {
        bench.assert(implication(&self.holds, &self.formula))?;
        bench.assert(implication(&self.is_uncovered, &self.holds))?;
        bench.assert(implication(&self.is_uncovered, &Term::unary(Op::Not, self.cover.formula())))
    }
}
