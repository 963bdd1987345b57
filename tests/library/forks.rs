//! Forks keep their settings, go to other backends, and never lose a wrapper in silence.

use std::time::Duration;

use satisfiability::backend::Bookkeeper;
use satisfiability::prelude::*;
use satisfiability::{Error, Result, Setting, forward_solver};

use crate::require;
use crate::support::{self, hard_problem};

#[test]
fn a_fork_goes_from_any_backend_to_any() -> Result<()> {
    let x = Int::var("x");
    let timeout = Some(Duration::from_secs(77));
    let mut solver = require!("z3").start()?;
    solver.set_timeout(timeout);
    solver.assert_labelled("positive", x.gt(0))?;
    solver.push()?;
    solver.assert(x.lt(0))?;
    for name in support::names() {
        solver = solver.fork_to(&require!(name))?;
        assert_eq!((solver.info().name.as_str(), solver.timeout()), (name, timeout));
        assert!(solver.check()?.is_unsat());
        assert_eq!(solver.core_labels()?, ["positive"]);
    }
    solver.pop()?;
    assert!(solver.check()?.is_sat());

    let mut with_strings = require!("z3").start()?;
    with_strings.assert(Str::var("s").is_empty())?;
    assert!(matches!(with_strings.fork_to(&require!("yices")), Err(Error::Unsupported { .. })));
    Ok(())
}

#[test]
fn a_fork_has_the_options_and_can_take_back_the_later_ones() -> Result<()> {
    let x = BitVec::<12>::var("x");
    let has_root = [(&x * &x).eq(0x131)];
    let names = support::names().filter(|name| name.starts_with("z3"));
    for backend in names.map(support::find).chain([Some(Backend::race([require!("z3")]))]) {
        let backend = backend.expect("Z3 is there");
        assert!(backend.clone().option("rlimit", 10).start()?.fork()?.check_assuming(&has_root)?.is_unknown());
        let mut original = backend.start()?;
        original.configure(&Setting::Option("rlimit".into(), 10.into()))?;
        let mut fork = original.fork()?;
        assert!(fork.check_assuming(&has_root)?.is_unknown(), "{backend}");
        fork.configure(&Setting::Initial)?;
        assert!(fork.fork()?.check_assuming(&has_root)?.is_sat(), "{backend}");
        assert!(original.check_assuming(&has_root)?.is_unknown(), "{backend}");
    }
    Ok(())
}

#[test]
fn a_fork_leaves_the_transcript_alone() -> Result<()> {
    let folder = tempfile::tempdir()?;
    let path = folder.path().join("transcript.smt2");
    let mut original = require!("z3").with_subprocess(|solver| solver.transcript(&path)).start()?;
    assert!(original.check()?.is_sat());
    let before = std::fs::read_to_string(&path)?;
    assert!(original.fork()?.solve(false)?.is_none());
    assert_eq!(std::fs::read_to_string(&path)?, before);
    Ok(())
}

#[test]
fn a_race_forks_while_its_losers_are_away() -> Result<()> {
    let mut race = Backend::race([require!("z3"), require!("yices")]).timeout(Duration::from_millis(20)).start()?;
    race.assert(Bool::var("p"))?;
    assert!(race.check_assuming(&[hard_problem()])?.is_unknown());
    let mut fork = race.fork()?;
    fork.set_timeout(None);
    assert!(fork.prove(Bool::var("p"))?.is_proved());
    Ok(())
}

/// Asserts the opposite of what it is told.
struct Contrary(AnySolver);

impl Solver for Contrary {
    forward_solver!(self => self.0, except assert_formula);

    fn assert_formula(&mut self, formula: &Bool) -> Result<()> {
        self.0.assert(!formula)
    }
}

#[test]
fn nothing_goes_around_a_wrapper() -> Result<()> {
    let p = Bool::var("p");
    let mut wrapper = Contrary(require!("z3").start()?);
    wrapper.assert_labelled("p", &p)?;
    assert!(wrapper.check_assuming(std::slice::from_ref(&p))?.is_unsat());
    assert!(wrapper.statistics()?.formulas_sent > 0);
    for refusal in [wrapper.core_labels().err(), wrapper.assertions().err(), wrapper.fork().err()] {
        assert!(matches!(refusal, Some(Error::Unsupported { .. })), "{refusal:?}");
    }
    assert!(AnySolver::custom(wrapper).to_string().starts_with("; z3 does not support"));
    Ok(())
}

/// Passes all on, but has an `assert_formula` of its own.
struct Counting {
    solver: AnySolver,
    assertions: usize,
}

impl Solver for Counting {
    forward_solver!(self => self.solver, except assert_formula);

    fn assert_formula(&mut self, formula: &Bool) -> Result<()> {
        self.assertions += 1;
        self.solver.assert_formula(formula)
    }
}

#[test]
fn a_bookkeeper_gives_a_wrapper_labels_and_a_list() -> Result<()> {
    let p = Bool::var("p");
    let mut solver = Bookkeeper::new(Counting { solver: require!("z3").start()?, assertions: 0 });
    solver.assert(&p)?;
    assert_eq!(solver.inner().assertions, 1);
    solver.assert_labelled("not p", !&p)?;
    assert!(solver.check()?.is_unsat());
    assert_eq!(solver.minimal_core_labels()?, ["not p"]);
    assert!(solver.fork_to(&require!("yices"))?.check()?.is_unsat());
    Ok(())
}

#[test]
fn forwarding_passes_over_a_targets_own_methods_of_the_same_names() -> Result<()> {
    struct Inner(AnySolver);
    impl Inner {
        fn statistics(&self) -> &str {
            "its own"
        }
    }
    impl Solver for Inner {
        forward_solver!(self => self.0);
    }
    struct Outer(Inner);
    impl Solver for Outer {
        forward_solver!(self => self.0);
    }
    let mut outer = Outer(Inner(require!("z3").start()?));
    assert!(outer.check()?.is_sat());
    assert_eq!((outer.statistics()?.solver.as_str(), outer.0.statistics()), ("z3", "its own"));
    Ok(())
}
