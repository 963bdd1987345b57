//! A solver lists its assertions, prints as a script, forks, and tells what a check cost.

use std::mem::discriminant;
use std::time::Duration;

use satisfiability::prelude::*;
use satisfiability::smtlib::Script;
use satisfiability::{Error, Misuse, Result, Setting};

use crate::Subject;
use crate::support::{hard_problem, responses};

crate::cases! {
    assertions_are_listed_as_they_were_given,
    the_script_means_the_same,
    a_fork_is_independent,
    statistics_tell_of_the_last_check,
    counters_leave_the_answer_alone,
}

fn assertions_are_listed_as_they_were_given(subject: &Subject) -> Result<()> {
    let [p, q] = ["p", "q"].map(Bool::var);
    let mut solver = subject.start()?;
    solver.assert((&p + &q).le(1))?;
    solver.push()?;
    solver.push()?;
    solver.assert_labelled("wanted", &p)?;
    assert!(solver.check_assuming(&[!&q])?.is_sat() && solver.prove(!&q)?.is_proved());
    let listed: Vec<String> = solver.assertions()?.iter().map(|item| format!("{} {item}", item.depth)).collect();
    assert_eq!(listed, ["0 (<= (+ (ite p 1 0) (ite q 1 0)) 1)", "2 wanted: p"]);
    solver.pop()?;
    assert_eq!(and(solver.assertions()?).term(), (&p + &q).le(1).term());
    solver.reset()?;
    assert!(solver.assertions()?.is_empty());
    Ok(())
}

fn the_script_means_the_same(subject: &Subject) -> Result<()> {
    let x = BitVec::<8>::var("x");
    let mut solver = subject.start()?;
    solver.assert_labelled("a | b", x.ugt(9))?;
    solver.push()?;
    // Labels may repeat, and may be the names of variables.
    solver.assert_labelled("x", x.ne(1))?;
    solver.assert_labelled("x", x.ne(2))?;
    assert_eq!(solver.to_string().parse::<Script>()?.run(&mut subject.start()?)?, [Verdict::Sat]);
    solver.assert_labelled("small", x.ult(5))?;
    let printed = responses(&mut subject.start()?, &format!("{solver} (get-unsat-core)"))?;
    assert!(printed.starts_with("unsat") && printed.contains("small"), "{solver}{printed}");
    Ok(())
}

fn a_fork_is_independent(subject: &Subject) -> Result<()> {
    let x = BitVec::<8>::var("x");
    let timeout = Some(Duration::from_secs(77));
    let mut original = subject.start()?;
    original.set_timeout(timeout);
    original.configure(&Setting::Seed(3))?;
    original.assert_labelled("small", x.ult(10))?;
    original.push()?;
    original.assert(x.eq(4))?;
    original.push()?;
    assert!(original.check()?.is_sat());

    let mut fork = original.fork()?;
    assert_eq!(discriminant(&fork), discriminant(&original));
    assert_eq!((fork.info(), fork.depth(), fork.timeout()), (original.info(), 2, timeout));
    assert!(matches!(fork.model(), Err(Error::Misuse(Misuse::NoModel))));
    assert!(fork.prove(x.eq(4))?.is_proved());
    fork.pop().and(fork.pop())?;
    fork.assert(x.eq(20))?;
    assert_eq!(original.eval_as::<u8>(&x)?, 4);
    assert!(original.check()?.is_sat());
    drop(original);

    let mut grandchild = fork.scope()?.fork()?;
    assert!(grandchild.check()?.is_unsat());
    assert_eq!(grandchild.minimal_core_labels()?, ["small"]);
    Ok(())
}

fn statistics_tell_of_the_last_check(subject: &Subject) -> Result<()> {
    let x = BitVec::<8>::var("x");
    let mut solver = subject.start_with(Backend::repeatable)?;
    assert!(matches!(solver.statistics(), Err(Error::Misuse(Misuse::NoCheck))));
    solver.assert_all([x.ugt(3), x.ult(9)])?;
    assert!(solver.prove(x.ne(0))?.is_proved());
    let first = solver.statistics()?;
    assert_eq!((&first.solver, first.restarts, first.formulas_sent), (&solver.info().name, 0, 3));
    assert!(first.solving_time > Duration::ZERO && first.preparing_time + first.solving_time <= first.time);

    let limit = Duration::from_millis(30);
    solver.set_timeout(Some(limit));
    solver.push()?;
    solver.assert(hard_problem())?;
    assert!(solver.check()?.is_unknown());
    let second = solver.statistics()?;
    assert!(second.time >= limit);
    assert_eq!((second.total_checks, second.total_time), (2, first.time + second.time));
    solver.pop()?;
    solver.set_timeout(None);
    if subject.backends.len() == 1 {
        for (restarts, formulas_sent) in [(1, 2), (0, 0)] {
            assert!(solver.check()?.is_sat());
            let statistics = solver.statistics()?;
            assert_eq!((statistics.restarts, statistics.formulas_sent), (restarts, formulas_sent));
        }
    }
    Ok(())
}

fn counters_leave_the_answer_alone(subject: &Subject) -> Result<()> {
    let [x, y] = ["x", "y"].map(BitVec::<12>::var);
    let mut solver = subject.start()?;
    solver.assert((&x * &y).eq(0x123) & x.ugt(2) & y.ugt(2))?;
    // From the second round on, a request for the values goes out with the check.
    for _ in 0..3 {
        assert!(solver.check()?.is_sat());
        let statistics = solver.statistics()?;
        let is_counted = |name: &String| statistics.count(name).is_some_and(|count| count > 0);
        // Bitwuzla has no command for them.
        assert_eq!(statistics.counters.keys().any(is_counted), subject.name != "bitwuzla", "{statistics}");
        assert_eq!(statistics.members.is_empty(), subject.backends.len() == 1);
        assert!(solver.eval(&(&x * &y).eq(0x123))?);
    }
    assert!(solver.check_assuming(&[x.eq(0)])?.is_unsat());
    solver.statistics()?;
    assert_eq!(solver.unsat_core()?.len(), 1);
    Ok(())
}
