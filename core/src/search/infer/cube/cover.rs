//! A growing disjunction of cubes.

use super::{Granularity, Projection};
use crate::search::oracle::{Oracle, giving_up};
use crate::solver::query::Symbols;
use crate::{Bool, Expr, Feature, Model, Op, Result, Term};

/// With more cubes than this that rest on a guess, there is most likely no end of them.
const MOST_GUESSES: usize = 128;

/// Tidying takes a check for each literal, and is left out for more cubes than this.
const MOST_TIDIED: usize = 100;

pub(in crate::search::infer) struct Cover {
    /// The symbols that no cube has.
    locals: Symbols,
    cubes: Vec<Vec<Term>>,
    guesses: usize,
}

fn conjunction(cube: &[Term]) -> Term {
    Term::build(Op::And, cube.iter().cloned())
}

fn disjunction(cubes: &[Vec<Term>]) -> Term {
    Term::build(Op::Or, cubes.iter().map(|cube| conjunction(cube)))
}

impl Cover {
    pub(in crate::search::infer) fn new(locals: Symbols) -> Self {
        Self { locals, cubes: Vec::new(), guesses: 0 }
    }

    pub(in crate::search::infer) fn len(&self) -> usize {
        self.cubes.len()
    }

    pub(in crate::search::infer) fn formula(&self) -> Term {
        disjunction(&self.cubes)
    }

    /// A cube that holds in `model`, which is one of the quantifier-free `formula`.
    pub(in crate::search::infer) fn cube_around(
        &mut self,
        model: &Model,
        formula: &Term,
        granularity: Granularity,
    ) -> Result<Vec<Term>> {
        let mut projection = Projection {
            model: model.clone(),
            locals: self.locals.clone(),
            granularity,
            literals: Vec::new(),
            has_guessed: false,
        };
        let cube = projection.run(formula)?;
        self.guesses += usize::from(projection.has_guessed);
        if self.guesses > MOST_GUESSES {
            return Err(giving_up("no finite formula was found"));
        }
        let whole = conjunction(&cube);
        if whole.features().contains(Feature::Recursion)
            && let Some(name) = Symbols::of(&whole).shared_with(&self.locals).first_name()
        {
            return Err(giving_up(format!("a recursive function refers to `{name}`")));
        }
        Ok(cube)
    }

    /// Gives the formula of `cube`.
    pub(in crate::search::infer) fn add(&mut self, cube: Vec<Term>) -> Term {
        let formula = conjunction(&cube);
        self.cubes.push(cube);
        formula
    }

    /// Its formula, without the literals and the cubes that make no difference, if those are soon found.
    pub(in crate::search::infer) fn tidied(mut self, oracle: &mut Oracle<'_>) -> Result<Term> {
        if self.len() <= MOST_TIDIED {
            let is_outside = Term::unary(Op::Not, self.formula());
            oracle.briefly(|oracle| oracle.in_scope(|oracle| self.drop_literals(oracle, &is_outside)))?;
        }
        self.without_redundant_cubes(oracle)
    }

    fn drop_literals(&mut self, oracle: &mut Oracle<'_>, is_outside: &Term) -> Result<()> {
        for cube in &mut self.cubes {
            if let Some(needed) = oracle.needed_literals(cube, is_outside)? {
                *cube = needed;
            }
        }
        Ok(())
    }

    pub(in crate::search::infer) fn without_redundant_cubes(&mut self, oracle: &mut Oracle<'_>) -> Result<Term> {
        if (2..=MOST_TIDIED).contains(&self.len()) {
            oracle.briefly(|oracle| oracle.in_scope(|oracle| self.drop_cubes(oracle)))?;
        }
        Ok(self.formula())
    }

    fn drop_cubes(&mut self, oracle: &mut Oracle<'_>) -> Result<()> {
        let mut complements: Vec<Term> =
            self.cubes.iter().map(|cube| Term::unary(Op::Not, conjunction(cube))).collect();
        for position in (0..self.len()).rev() {
            let assumptions = [&complements[..position], &complements[position + 1..], &self.cubes[position]].concat();
            if !oracle.can_hold(&assumptions.into_iter().map(Bool::wrap).collect::<Vec<Bool>>())? {
                self.cubes.remove(position);
                complements.remove(position);
            }
        }
        Ok(())
    }
}
