//! Budgets, turns and races, on a clock that moves only when a test says so.

use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use satisfiability::backend::scheduling::{Clock, Race, TurnEnd, Worker, take_turns};
use satisfiability::backend::{Budget, Interrupter};
use satisfiability::{Error, InterruptHandle, Result, UnknownReason};

const SECOND: Duration = Duration::from_secs(1);

fn reason_to_stop(budget: &Budget) -> Option<UnknownReason> {
    reason_of(budget.proceed())
}

fn reason_of<T>(outcome: Result<T>) -> Option<UnknownReason> {
    match outcome {
        Err(Error::Inconclusive(reason)) => Some(reason),
        Err(other) => panic!("{other}"),
        Ok(_) => None,
    }
}

/// Takes `needed` on the clock, or as much of that as `budget` allows.
fn work_for(needed: Duration, clock: &Clock, budget: &Budget) -> Result<()> {
    clock.advance(budget.remaining().map_or(needed, |left| left.min(needed)));
    budget.proceed()
}

/// Blocks as a solver does, until it is woken by an interrupt. It calls `has_begun` once it can be woken.
fn work_until_interrupted(budget: &Budget, has_begun: impl FnOnce()) {
    let (wake, woken) = channel();
    budget.guard(&InterruptHandle::new(move || wake.send(()).unwrap_or_default()), || {
        has_begun();
        woken.recv().unwrap();
    });
}

/// Enters a runner that never ends by itself, and waits until it runs. The result is its budget.
fn enter_endless(race: &mut Race<&'static str>, worker: &mut Worker) -> Budget {
    let (report, begun) = channel();
    let runner = move |budget: &Budget| {
        work_until_interrupted(budget, || report.send(budget.clone()).unwrap());
        "stopped"
    };
    race.enter(worker, Duration::ZERO, runner).unwrap();
    begun.recv().unwrap()
}

/// Waits until `worker` has done all jobs that are due.
fn catch_up(worker: &mut Worker) {
    let (report, done): (_, Receiver<()>) = channel();
    worker.enqueue(move || drop(report)).unwrap();
    assert!(done.recv().is_err());
}

fn is_win(result: &&str) -> bool {
    *result == "won"
}

#[test]
fn a_slice_ends_with_its_budget_but_not_the_other_way_round() {
    let clock = Clock::manual();
    let whole = Budget::on(&clock, Some(10 * SECOND));
    let (short, long) = (whole.slice(Some(SECOND)), whole.slice(Some(60 * SECOND)));
    clock.advance(SECOND);
    assert_eq!(reason_to_stop(&short), Some(UnknownReason::Timeout));
    assert_eq!((long.remaining(), whole.remaining()), (Some(9 * SECOND), Some(9 * SECOND)));

    long.interrupt();
    assert_eq!((reason_to_stop(&long), reason_to_stop(&whole)), (Some(UnknownReason::Interrupted), None));
    let grandchild = whole.slice(None).slice(None);
    work_until_interrupted(&grandchild, || whole.interrupt());
    assert_eq!(reason_to_stop(&grandchild), Some(UnknownReason::Interrupted));
}

#[test]
fn a_budget_within_another_has_the_limits_of_both() {
    let clock = Clock::manual();
    for interrupted in 0..2 {
        let parents = [Budget::on(&clock, Some(5 * SECOND)), Budget::on(&clock, Some(3 * SECOND))];
        let both = parents[interrupted].within(&parents[1 - interrupted]);
        assert_eq!((both.remaining(), both.timeout()), (Some(3 * SECOND), Some(3 * SECOND)));
        parents[interrupted].interrupt();
        assert_eq!(reason_to_stop(&both), Some(UnknownReason::Interrupted));
        assert_eq!(reason_to_stop(&parents[1 - interrupted]), None);
    }
}

#[test]
fn an_interrupt_reaches_what_runs_and_later_work_only_under_a_hold() {
    let interrupter = Interrupter::default();
    let handle = interrupter.handle();
    let (search, check) = (handle.budget(None), interrupter.begin(None));
    handle.interrupt();
    assert!(search.proceed().is_err() && check.proceed().is_err());
    assert!(handle.budget(None).proceed().is_ok() && interrupter.begin(None).proceed().is_ok());

    let holds = [handle.hold(), handle.hold()];
    let straggler = interrupter.begin(None);
    handle.interrupt();
    for hold in holds {
        assert!(handle.budget(None).proceed().is_err() && interrupter.begin(None).proceed().is_err());
        drop(hold);
    }
    assert!(straggler.proceed().is_err() && interrupter.begin(None).proceed().is_ok());
}

#[test]
fn turns_grow_until_a_method_is_done() -> Result<()> {
    let clock = Clock::manual();
    let budget = Budget::on(&clock, Some(1000 * SECOND));
    let mut log = Vec::new();
    let winner = take_turns([("slow", 100), ("quick", 10)], 4, &budget, |(name, seconds), turn| {
        log.push((name, turn.length(SECOND).as_secs()));
        let work = |slice: &Budget| work_for(seconds * SECOND, &clock, slice).map(|()| name);
        budget.try_within(Some(turn.length(SECOND)), work).map(TurnEnd::from)
    })?;
    assert_eq!(winner, Some("quick"));
    assert_eq!(log, [("slow", 1), ("quick", 1), ("slow", 4), ("quick", 4), ("slow", 16), ("quick", 16)]);
    assert_eq!(budget.remaining(), Some((1000 - 36) * SECOND));
    Ok(())
}

#[test]
fn a_method_that_gives_up_gets_no_more_turns_and_one_that_yields_no_longer_ones() -> Result<()> {
    let mut ends =
        [TurnEnd::Yielded, TurnEnd::OutOfTime, TurnEnd::GaveUp, TurnEnd::OutOfTime, TurnEnd::GaveUp].into_iter();
    let mut log = Vec::new();
    let result: Option<()> = take_turns(['a', 'b'], 3, &Budget::on(&Clock::manual(), None), |method, turn| {
        log.push((method, turn.scale, turn.is_alone));
        Ok(ends.next().unwrap())
    })?;
    assert_eq!(result, None);
    assert_eq!(log, [('a', 1, false), ('b', 1, false), ('a', 1, false), ('b', 3, true), ('b', 9, true)]);
    Ok(())
}

#[test]
fn the_deadline_or_an_interrupt_ends_the_turns() {
    let clock = Clock::manual();
    for (interrupted_turn, reason, turns_taken) in [(2, UnknownReason::Interrupted, 2), (9, UnknownReason::Timeout, 4)]
    {
        let budget = Budget::on(&clock, Some(10 * SECOND));
        let mut turns = 0;
        let outcome = take_turns([()], 2, &budget, |(), turn| {
            turns += 1;
            if turns == interrupted_turn {
                budget.interrupt();
            }
            let endless = |slice: &Budget| slice.proceed().and_then(|()| work_for(Duration::MAX, &clock, slice));
            budget.try_within(Some(turn.length(SECOND)), endless).map(TurnEnd::from)
        });
        assert_eq!((reason_of(outcome), turns), (Some(reason), turns_taken));
    }
}

#[test]
fn a_method_that_stops_early_by_itself_has_not_run_out_of_time() {
    let own_timeout = |_: &Budget| Err::<(), _>(Error::Inconclusive(UnknownReason::Timeout));
    let outcome = Budget::on(&Clock::manual(), None).try_within(Some(SECOND), own_timeout);
    assert_eq!(reason_of(outcome), Some(UnknownReason::Timeout));
}

#[test]
fn a_runner_starts_only_after_its_delay() -> Result<()> {
    let clock = Clock::manual();
    let (budget, mut worker) = (Budget::on(&clock, None), Worker::on(&clock));
    for (time, results) in [(Duration::ZERO, &[][..]), (SECOND - Duration::from_nanos(1), &[]), (SECOND, &["won"])] {
        let mut race = Race::new(&budget, is_win);
        race.enter(&mut worker, SECOND, |_| "won")?;
        clock.advance(time);
        catch_up(&mut worker);
        assert_eq!(race.finish(), results);
    }
    let mut race = Race::new(&budget, is_win);
    race.enter(&mut worker, SECOND, |_| "won")?;
    race.wait_for_all(&budget);
    assert_eq!(race.finish(), ["won"]);
    Ok(())
}

#[test]
fn a_win_stops_all_others_and_leaves_the_budget_usable() -> Result<()> {
    let clock = Clock::manual();
    let (budget, mut workers) = (Budget::on(&clock, None), [(); 3].map(|()| Worker::on(&clock)));
    let mut race = Race::new(&budget, is_win);
    enter_endless(&mut race, &mut workers[0]);
    race.enter(&mut workers[1], Duration::ZERO, |_| "gave up")?;
    race.enter(&mut workers[2], SECOND, |_| "won")?;
    assert_eq!(race.next_result(&budget)?, Some("gave up"));
    catch_up(&mut workers[1]);
    assert_eq!(reason_to_stop(race.own_budget()), None);

    work_until_interrupted(race.own_budget(), || clock.advance(SECOND));
    assert_eq!(race.finish(), ["won", "stopped"]);
    budget.proceed()
}

#[test]
fn a_wait_for_a_runner_ends_at_the_deadline_or_an_interrupt() -> Result<()> {
    let clock = Clock::manual();
    let (mut worker, mut helper) = (Worker::on(&clock), Worker::on(&clock));
    let mut race = Race::new(&Budget::on(&clock, None), is_win);
    let runners_budget = enter_endless(&mut race, &mut worker);

    let (patience, helpers_clock) = (Budget::on(&clock, Some(SECOND)), clock.clone());
    helper.enqueue(move || helpers_clock.advance(SECOND))?;
    assert_eq!(reason_of(race.next_result(&patience)), Some(UnknownReason::Timeout));
    let patience = Budget::on(&clock, None);
    let interrupted = patience.clone();
    helper.enqueue(move || interrupted.interrupt())?;
    assert_eq!(reason_of(race.next_result(&patience)), Some(UnknownReason::Interrupted));

    assert_eq!(reason_to_stop(&runners_budget), None);
    drop(race);
    assert_eq!(reason_to_stop(&runners_budget), Some(UnknownReason::Interrupted));
    Ok(())
}

#[test]
fn a_loser_that_is_left_has_its_grace_and_then_joins_the_next_race() -> Result<()> {
    let clock = Clock::manual();
    let (budget, mut worker, mut referee) = (Budget::on(&clock, None), Worker::on(&clock), Worker::on(&clock));
    let mut race = Race::new(&budget, is_win);
    let losers_budget = enter_endless(&mut race, &mut worker);
    race.leave(SECOND, &mut referee);

    let mut next_race = Race::new(&budget, is_win);
    next_race.enter(&mut worker, Duration::ZERO, |_| "won")?;
    clock.advance(SECOND / 2);
    catch_up(&mut referee);
    assert_eq!(reason_to_stop(&losers_budget), None);
    clock.advance(SECOND / 2);
    assert_eq!((next_race.next_result(&budget)?, next_race.next_result(&budget)?), (Some("won"), None));
    Ok(())
}

#[test]
fn a_worker_outlives_a_panic_and_a_long_rest() -> Result<()> {
    let clock = Clock::manual();
    let (budget, mut worker) = (Budget::on(&clock, None), Worker::on(&clock));
    for round in 0..200 {
        let mut race = Race::new(&budget, is_win);
        race.enter(&mut worker, Duration::ZERO, move |_| if round == 1 { panic!("as planned") } else { "won" })?;
        assert_eq!(race.next_result(&budget)?, (round != 1).then_some("won"));
        // Its thread may end now, just as the next job comes.
        clock.advance(Worker::NAP);
    }
    Ok(())
}
