//! The search of soft constraints by their cores, which raises the least possible cost from below.

use super::Search;
use super::relaxation::Relaxation;
use crate::{BigInt, BigRational, Bool, Error, Model, Objective, Result, Solver};

/// A search by cores that needs more rounds than this for each soft constraint gives way to bisection.
const ROUNDS_PER_WISH: usize = 4;

/// So does one whose cores are on average larger than this, and than one part in so many of the soft
/// constraints. Those then compete for one thing, as in a knapsack, and each core gains little.
const LARGE_CORE: usize = 8;
const PARTS_OF_WISHES: usize = 8;

/// A core of all the assumptions is trimmed if it is larger than this. A solver that has no cores
/// gives that, and so does cvc5 1.0 if it needs no search.
const LARGEST_UNTRIMMED_CORE: usize = 8;

/// Trimming ends where it would have to leave out each of more parts than this.
const MOST_PARTS: usize = 16;

impl<S: Solver + ?Sized> Search<'_, S> {
    /// A cost that is out of reach, if one is known. For soft constraints it is most often just
    /// below that of `model`, which is improved on the way.
    pub(super) fn raise_floor(&mut self, objective: &Objective, model: &mut Model) -> Result<Option<BigRational>> {
        if objective.wishes.is_empty() {
            return Ok(objective.floor.clone());
        }
        // Without the cost of a model, bisection is the only way.
        let Ok(mut reached) = objective.cost_in(model) else { return Ok(objective.floor.clone()) };
        let mut relaxation = Relaxation::new(&objective.wishes);
        let mut core_sizes = Vec::new();
        let least_cost = |relaxation: &Relaxation| BigRational::from(BigInt::from(relaxation.least_cost()));
        for _ in 0..ROUNDS_PER_WISH * objective.wishes.len() {
            if reached <= least_cost(&relaxation) {
                break;
            }
            let assumptions = relaxation.assumptions();
            let can_go_on = if self.can_hold(&assumptions)? {
                self.keep_if_better(objective, model, &mut reached)?;
                relaxation.widen()
            } else {
                let core = self.core(assumptions)?;
                core_sizes.push(core.len());
                relaxation.relax(&core) && !are_large(&core_sizes, objective.wishes.len())
            };
            if !can_go_on {
                break;
            }
        }
        Ok(Some(least_cost(&relaxation) - &objective.unit))
    }

    /// Makes the model of the last check the best one, if it costs less than was `reached`.
    fn keep_if_better(&mut self, objective: &Objective, model: &mut Model, reached: &mut BigRational) -> Result<()> {
        let found = self.solver.model()?;
        if let Ok(cost) = objective.cost_in(&found)
            && cost < *reached
        {
            *reached = cost;
            self.best = Some(found.clone());
            *model = found;
        }
        Ok(())
    }

    /// A core of the last check, which had `assumptions`.
    fn core(&mut self, assumptions: Vec<Bool>) -> Result<Vec<Bool>> {
        match self.solver.unsat_core() {
            Ok(core) if core.len() < assumptions.len() || core.len() <= LARGEST_UNTRIMMED_CORE => Ok(core.to_vec()),
            Ok(_) | Err(Error::Unsupported { .. }) => self.trim(assumptions),
            Err(error) => Err(error),
        }
    }

    /// Leaves out each half of `core` that is not needed, then each quarter, and so on.
    fn trim(&mut self, mut core: Vec<Bool>) -> Result<Vec<Bool>> {
        let mut length_of_part = core.len();
        while length_of_part > 1 && core.len() <= length_of_part * MOST_PARTS / 2 {
            length_of_part = length_of_part.div_ceil(2);
            let mut start = 0;
            while start < core.len() {
                let end = core.len().min(start + length_of_part);
                let rest = [&core[..start], &core[end..]].concat();
                if self.can_hold(&rest)? {
                    start = end;
                } else {
                    core = rest;
                }
            }
        }
        Ok(core)
    }

    fn can_hold(&mut self, assumptions: &[Bool]) -> Result<bool> {
        self.keep_deadline()?;
        self.solver.check_assuming(assumptions)?.decided()
    }
}

fn are_large(core_sizes: &[usize], wishes: usize) -> bool {
    let large = LARGE_CORE.max(wishes / PARTS_OF_WISHES);
    core_sizes.len() > 1 && core_sizes.iter().sum::<usize>() > large * core_sizes.len()
}
