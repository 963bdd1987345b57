//! Optima, their bounds and Pareto fronts, against brute force.

use std::collections::BTreeSet;

use satisfiability::prelude::*;
use satisfiability::{Error, Feature, Limit, Outcome, Result};

use crate::checks::expressions;
use crate::formulas::{Formula, Known};
use crate::sequence::Sequence;
use crate::world::{Point, number_of};

/// An objective, whose meaning is its value.
struct Goal {
    known: Known<Objective>,
    /// What its value is multiplied by to get a cost.
    sign: i64,
}

/// The goals of one search, with what it assumes.
struct Problem {
    goals: Vec<Goal>,
    assumptions: Vec<Formula>,
}

impl Problem {
    fn objectives(&self) -> Vec<Objective> {
        self.goals.iter().map(|goal| goal.known.expression.clone()).collect()
    }
}

fn costs_at(goals: &[Goal], point: &Point) -> Vec<i64> {
    goals.iter().map(|goal| goal.sign * goal.known.at(point)).collect()
}

impl Sequence<'_> {
    fn goal(&mut self) -> Goal {
        let (theories, is_least) = (self.formulas.theories, self.rng().bool());
        let sign = if is_least { 1 } else { -1 };
        match self.rng().u8(..3) {
            0 if theories.contains(Feature::Ints) => {
                let number = self.formulas.number(2);
                let term = &number.expression;
                let objective = if is_least { Objective::minimize(term) } else { Objective::maximize(term) };
                Goal { known: Known::new(objective, move |point| number.at(point)), sign }
            }
            1 if theories.contains(Feature::BitVectors) => {
                let word = self.formulas.word(2);
                let term = &word.expression;
                let objective =
                    if is_least { Objective::minimize_unsigned(term) } else { Objective::maximize_unsigned(term) };
                Goal { known: Known::new(objective, move |point| word.at(point)), sign }
            }
            _ => {
                let soft = self.formulas.formulas(1..=6);
                let weights: Vec<u32> = soft.iter().map(|_| self.rng().u32(1..=5)).collect();
                let objective =
                    Objective::soft(expressions(&soft).into_iter().zip(weights.iter().map(|&weight| weight.into())));
                let penalty = move |point: &Point| -> u32 {
                    soft.iter()
                        .zip(&weights)
                        .filter(|(formula, _)| !formula.holds(point))
                        .map(|(_, weight)| weight)
                        .sum()
                };
                Goal { known: Known::new(objective, penalty), sign: 1 }
            }
        }
    }

    fn problem(&mut self, way: &str) -> Problem {
        let goals = (0..self.rng().u8(1..=2)).map(|_| self.goal()).collect();
        let problem = Problem { goals, assumptions: self.formulas.formulas(0..=1) };
        self.note(format_args!("{way} {:?} assuming {:?}", problem.objectives(), expressions(&problem.assumptions)));
        problem
    }

    pub fn optimize_in_order(&mut self) -> Result<()> {
        let problem = self.problem("in order");
        let outcome =
            self.solver.optimizer(&problem.objectives()).assuming(expressions(&problem.assumptions)).in_order()?;
        self.compare(&outcome, &problem.goals, &problem.assumptions)?;
        if matches!(outcome.optimum, Optimum::Infeasible) { self.read_core(&problem.assumptions) } else { Ok(()) }
    }

    pub fn optimize_separately(&mut self) -> Result<()> {
        let problem = self.problem("separately");
        let outcomes =
            self.solver.optimizer(&problem.objectives()).assuming(expressions(&problem.assumptions)).separately()?;
        assert_eq!(outcomes.len(), problem.goals.len());
        outcomes
            .iter()
            .zip(problem.goals.chunks(1))
            .try_for_each(|(outcome, goal)| self.compare(outcome, goal, &problem.assumptions))
    }

    /// An outcome that is not final must still have a model and a bound that are right, and is then an error.
    fn compare(&self, outcome: &Outcome, goals: &[Goal], assumptions: &[Formula]) -> Result<()> {
        let least = self.oracle.solutions(assumptions).iter().map(|point| costs_at(goals, point)).min();
        let point = outcome.optimum.model().map(|model| self.oracle.point_of(model, assumptions)).transpose()?;
        if let (Limit::Inclusive(limit), Some(least)) = (&outcome.bounds[0].limit, &least) {
            assert!(goals[0].sign * number_of(limit.clone())? <= least[0], "{} is no bound", outcome.bounds[0]);
        }
        match &outcome.optimum {
            Optimum::BestFound(_, reason) | Optimum::Unknown(reason) => {
                return Err(Error::Inconclusive(reason.clone()));
            }
            Optimum::Optimal(_) | Optimum::Infeasible => assert_eq!(point.map(|point| costs_at(goals, &point)), least),
            other => panic!("a finite problem has an optimum, but this is {other:?}"),
        }
        for ((bounds, goal), least) in outcome.bounds.iter().zip(goals).zip(least.into_iter().flatten()) {
            let best = bounds.best.clone().map(number_of).transpose()?;
            assert!(bounds.is_tight() && best == Some(goal.sign * least), "{bounds} is not the optimum");
        }
        Ok(())
    }

    pub fn pareto_front(&mut self) -> Result<()> {
        let problem = self.problem("Pareto front");
        let solutions = self.oracle.solutions(&problem.assumptions);
        let all: BTreeSet<Vec<i64>> = solutions.iter().map(|point| costs_at(&problem.goals, point)).collect();
        let dominates = |better: &Vec<i64>, worse: &Vec<i64>| {
            better != worse && better.iter().zip(worse).all(|(low, high)| low <= high)
        };
        let mut missing = all.clone();
        missing.retain(|costs| !all.iter().any(|other| dominates(other, costs)));
        for outcome in
            self.solver.optimizer(&problem.objectives()).assuming(expressions(&problem.assumptions)).pareto_front()
        {
            let optimum = outcome?.optimum;
            let point = optimum.model().map(|model| self.oracle.point_of(model, &problem.assumptions)).transpose()?;
            if let Optimum::BestFound(_, reason) | Optimum::Unknown(reason) = optimum {
                return Err(Error::Inconclusive(reason));
            }
            let costs = point.filter(|_| optimum.is_optimal()).map(|point| costs_at(&problem.goals, &point));
            assert!(costs.is_some_and(|costs| missing.remove(&costs)), "{optimum:?} is no new point of the front");
        }
        assert!(missing.is_empty(), "the front lacks {missing:?}");
        Ok(())
    }
}
