//! A race is not spoilt by a member that fails.

use std::sync::mpsc::{Receiver, channel};

use satisfiability::prelude::*;
use satisfiability::{Error, Portfolio, Result};

use crate::{mock, require};

#[test]
fn members_that_fail_do_not_spoil_the_race() -> Result<()> {
    let (z3, yices) = (require!("z3"), require!("yices"));
    let faulty = ["dies", "hangs", "unknown", "rejects"].map(|fault| Backend::from(mock::always(fault)));
    let mut race = Portfolio::new(faulty.iter().chain([&yices, &z3]).map(Backend::start).collect::<Result<Vec<_>>>()?)?;
    let s = Str::var("s");
    for length in 666..669 {
        race.push()?;
        race.assert(s.eq("666") & Int::var("n").eq(length))?;
        assert!(race.check()?.is_sat() && race.eval(&Int::var("n"))? == length.into());
        assert_eq!(race.winner().map(|(position, winner)| (position, winner.name.as_str())), Some((5, "z3")));
        race.pop()?;
    }
    Ok(())
}

#[test]
fn with_no_answer_the_most_telling_outcome_is_given() -> Result<()> {
    let yices = require!("yices");
    let race = |fault| {
        Portfolio::new([yices.start()?, Backend::from(mock::always(fault)).start()?])?
            .check_assuming(&[Str::var("s").eq("a")])
    };
    assert!(race("unknown")?.is_unknown() && matches!(race("dies"), Err(Error::Solver(_))));
    assert!(Portfolio::new(Vec::<AnySolver>::new()).is_err());
    Ok(())
}

/// Cannot be interrupted, and starts each check only when it is let.
struct Gated(AnySolver, Receiver<()>);

impl Solver for Gated {
    satisfiability::forward_solver!(self => self.0, except check_assuming);

    fn check_assuming(&mut self, assumptions: &[Bool]) -> Result<Verdict> {
        let _ = self.1.recv();
        self.0.check_assuming(assumptions)
    }
}

#[test]
fn a_stuck_member_delays_nothing_and_catches_up() -> Result<()> {
    let (gate, wait) = channel();
    let members: [Box<dyn Solver>; 2] =
        [Box::new(Gated(require!("z3").start()?, wait)), Box::new(require!("yices").start()?)];
    let (x, mut race) = (Int::var("x"), Portfolio::new(members)?);
    for bound in 0..5 {
        race.assert(x.gt(bound))?;
        assert!(race.solve(x.lt(100))?.is_some() && race.winner().unwrap().0 == 1);
    }
    drop(gate);
    race.assert(Str::var("s").len().eq(&x))?;
    assert!(race.prove(x.gt(4))?.is_proved() && race.winner().unwrap().0 == 0);
    Ok(())
}
