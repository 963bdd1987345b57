//! Long searches: their reports, and what they leave when they are stopped.

use std::ops::ControlFlow;
use std::time::Duration;

use satisfiability::prelude::*;
use satisfiability::{BigInt, Bounds, Limit, Result, UnknownReason};

use crate::Subject;
use crate::support::hard_problem;

crate::cases! {
    reports_close_in_on_the_optimum,
    the_observer_can_stop_the_search,
    an_interrupt_between_checks_is_not_lost,
    a_good_model_comes_before_a_hard_core,
    a_deadline_leaves_the_best_model_and_the_proved_bound,
}

/// The proved bound and the best value of an integer that is minimised.
fn interval(bounds: &Bounds) -> Result<[BigInt; 2]> {
    let (Limit::Inclusive(least), Some(best)) = (&bounds.limit, &bounds.best) else { panic!("{bounds:?}") };
    Ok([least.clone().try_into()?, best.clone().try_into()?])
}

/// A solver that must take one of any three nodes in a row, and the weight of those taken. The least is 10.
fn cover(subject: &Subject) -> Result<(Portable, Int)> {
    let taken = Bool::vector("node", 30).to_vec();
    let mut solver = Portable(subject.start()?);
    solver.assert_all(taken.windows(3).map(or))?;
    Ok((solver, sum(taken.iter().zip([5, 1, 5].iter().cycle()).map(|(node, weight)| node.ite(weight, 0)))))
}

fn reports_close_in_on_the_optimum(subject: &Subject) -> Result<()> {
    let (mut solver, weight) = cover(subject)?;
    let mut intervals: Vec<[BigInt; 2]> = Vec::new();
    let observe = |progress: satisfiability::Progress<'_>| {
        let [least, best] = interval(progress.bounds).unwrap();
        assert_eq!(progress.model.eval(&weight).unwrap(), best);
        assert_eq!(progress.is_new_model, intervals.last().is_none_or(|[_, earlier]| best < *earlier));
        intervals.push([least, best]);
        ControlFlow::Continue(())
    };
    let outcome = solver.optimizer(&[Objective::minimize(&weight)]).on_progress(observe).in_order()?;
    assert!(intervals.len() > 2 && intervals.is_sorted_by(|old, new| old[0] <= new[0] && new[1] <= old[1]));
    assert_eq!(intervals.last(), Some(&[10.into(), 10.into()]));
    assert!(outcome.optimum.is_optimal() && outcome.bounds[0].to_string() == "10");
    Ok(())
}

fn the_observer_can_stop_the_search(subject: &Subject) -> Result<()> {
    let (mut solver, weight) = cover(subject)?;
    let mut reports = 0;
    let stop_at_second = |_: satisfiability::Progress<'_>| {
        reports += 1;
        if reports == 2 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    };
    let outcome = solver.optimizer(&[Objective::minimize(&weight)]).on_progress(stop_at_second).in_order()?;
    let Optimum::BestFound(model, UnknownReason::Interrupted) = outcome.optimum else { panic!("{outcome:?}") };
    let [least, best] = interval(&outcome.bounds[0])?;
    assert!(reports == 2 && least <= 10.into() && model.eval(&weight)? == best);
    assert!(solver.depth() == 0 && solver.check()?.is_sat());
    Ok(())
}

fn an_interrupt_between_checks_is_not_lost(subject: &Subject) -> Result<()> {
    let (mut solver, weight) = cover(subject)?;
    let handle = solver.interrupt_handle();
    let interrupt = |_: satisfiability::Progress<'_>| {
        handle.interrupt();
        ControlFlow::Continue(())
    };
    let outcome = solver.optimizer(&[Objective::minimize(&weight)]).on_progress(interrupt).in_order()?;
    assert!(matches!(outcome.optimum, Optimum::BestFound(_, UnknownReason::Interrupted)), "{outcome:?}");
    assert!(solver.minimize(&weight)?.is_optimal());
    Ok(())
}

/// One wish is too hard to decide, and it is in the first check for a core.
fn a_good_model_comes_before_a_hard_core(subject: &Subject) -> Result<()> {
    let easy = Bool::vector("easy", 6).to_vec();
    let mut solver = subject.start_with(|backend| backend.timeout(Duration::from_secs(60)))?;
    let wishes = easy.iter().enumerate().map(|(position, wish)| (wish.eq(position % 2 == 0), 3));
    let stop_at_two = |progress: satisfiability::Progress<'_>| {
        if progress.bounds.best == Some(2.into()) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    };
    let objectives = [Objective::soft(wishes.chain([(hard_problem(), 2)]))];
    let outcome = solver.optimizer(&objectives).on_progress(stop_at_two).in_order()?;
    assert_eq!(outcome.bounds[0].to_string(), "[0, 2]");
    Ok(())
}

fn a_deadline_leaves_the_best_model_and_the_proved_bound(subject: &Subject) -> Result<()> {
    const TIMEOUT: Duration = Duration::from_secs(1);
    let (mut solver, weight) = cover(subject)?;
    assert!(solver.check()?.is_sat());
    solver.set_timeout(Some(TIMEOUT));
    let mut reported = None;
    let dawdle_at_first_bound = |progress: satisfiability::Progress<'_>| {
        reported = Some(progress.bounds.clone());
        if !progress.is_new_model {
            std::thread::sleep(TIMEOUT);
        }
        ControlFlow::Continue(())
    };
    let outcome = solver.optimizer(&[Objective::minimize(&weight)]).on_progress(dawdle_at_first_bound).in_order()?;
    let Optimum::BestFound(model, UnknownReason::Timeout) = outcome.optimum else { panic!("{outcome:?}") };
    assert_eq!(Some(&outcome.bounds[0]), reported.as_ref());
    let [least, best] = interval(&outcome.bounds[0])?;
    assert!(least <= 10.into() && model.eval(&weight)? == best);
    assert_eq!(solver.timeout(), Some(TIMEOUT));
    Ok(())
}

/// A solver without its own optimiser, which could finish a search that a test means to stop.
struct Portable(AnySolver);

impl Solver for Portable {
    satisfiability::forward_solver!(self => self.0, except own_optimizer);
}
