//! A budget reaches a check as an argument, through every kind of solver and wrapper.

use std::thread;
use std::time::Duration;

use satisfiability::backend::{Bookkeeper, Budget};
use satisfiability::prelude::*;
use satisfiability::{Error, Misuse, Result, UnknownReason, forward_solver};

use crate::{require, support};

const BRIEF: Duration = Duration::from_millis(60);
const AMPLE: Duration = Duration::from_secs(100);

/// As written before there was `check_within`.
struct Counting {
    solver: AnySolver,
    checks: usize,
}

impl Solver for Counting {
    forward_solver!(self => self.solver, except check_assuming);

    fn check_assuming(&mut self, assumptions: &[Bool]) -> Result<Verdict> {
        self.checks += 1;
        self.solver.check_assuming(assumptions)
    }
}

fn on_each_kind(test: impl Fn(&mut dyn Solver) -> Result<()>) -> Result<()> {
    let native = support::names().filter(|name| *name == "z3-native");
    for name in ["z3", "race:z3,yices", "diff:z3,yices"].into_iter().chain(native) {
        test(&mut require!(name).start()?)?;
    }
    let mut wrapper = Bookkeeper::new(Counting { solver: require!("z3").start()?, checks: 0 });
    test(&mut wrapper)?;
    assert!(wrapper.inner().checks > 0, "the checks went around the wrapper");
    Ok(())
}

#[test]
fn the_shorter_of_the_budget_and_the_timeout_ends_a_check_and_the_timeout_stays() -> Result<()> {
    on_each_kind(|solver| {
        let flag = Bool::var("flag");
        solver.push()?;
        solver.assert_labelled("flag", &flag)?;
        for (timeout, budget) in [(AMPLE, BRIEF), (BRIEF, AMPLE)] {
            solver.set_timeout(Some(timeout));
            let verdict = solver.check_within(&[support::hard_problem()], &Budget::new(Some(budget)))?;
            assert_eq!((verdict, solver.timeout()), (Verdict::Unknown(UnknownReason::Timeout), Some(timeout)));
        }
        solver.set_timeout(None);
        assert!(solver.check_within(&[!flag], &Budget::new(Some(AMPLE)))?.is_unsat());
        assert_eq!(solver.core_labels()?, ["flag"]);
        Ok(())
    })
}

#[test]
fn an_interrupted_slice_stops_its_check_and_not_the_search() -> Result<()> {
    on_each_kind(|solver| {
        let search = solver.interrupt_handle().budget(None);
        let slice = search.slice(None);
        let verdict = thread::scope(|scope| {
            scope.spawn(|| {
                thread::sleep(BRIEF);
                slice.interrupt();
            });
            solver.check_within(&[support::hard_problem()], &slice)
        })?;
        assert_eq!(verdict, Verdict::Unknown(UnknownReason::Interrupted));
        assert!(solver.check_within(&[], &search)?.is_sat());

        solver.interrupt_handle().interrupt();
        assert_eq!(solver.check_within(&[support::hard_problem()], &search)?, verdict);
        assert!(matches!(solver.model(), Err(Error::Misuse(Misuse::NoModel))));
        assert!(solver.check()?.is_sat());
        Ok(())
    })
}

#[test]
fn a_model_has_its_premises_until_its_solver_changes() -> Result<()> {
    on_each_kind(|solver| {
        let x = Int::var("x");
        solver.assert(x.gt(0))?;
        assert!(solver.check_assuming(&[x.lt(5)])?.is_sat());
        let model = solver.model()?;
        assert_eq!(model.premises().map(|premises| premises.terms()), Some([x.gt(0), x.lt(5)].terms()));
        solver.assert(x.gt(1))?;
        assert!(solver.check()?.is_sat());
        // A member of a portfolio that has missed this check has not changed.
        assert!(model.premises().is_none() || solver.info().name.starts_with("portfolio"));
        Ok(())
    })
}
