//! Random problems against Z3, which gets their integers as they are.

use std::time::Duration;

use satisfiability::prelude::*;
use satisfiability::{Result, UnknownReason};

use super::AMPLE;
use super::formulas::{Family, Formulas};
use crate::certificates::{require_certificate, require_same_verdict_of_dimacs};
use crate::require;
use crate::support::{self, samples};

#[derive(Debug, Default)]
struct Tally {
    problems: usize,
    sat: usize,
    unsat: usize,
    unknown: usize,
    /// Z3 had no verdict.
    unjudged: usize,
    cores: usize,
}

struct Trial {
    judge: AnySolver,
    subjects: Vec<AnySolver>,
    family: Family,
    tally: Tally,
}

impl Trial {
    fn each(&mut self, action: impl Fn(&mut AnySolver) -> Result<()>) -> Result<()> {
        self.subjects.iter_mut().chain([&mut self.judge]).try_for_each(action)
    }

    /// The driver checks each model against the assertions, and Z3 each core.
    fn check(&mut self, assumptions: &[Bool]) -> Result<()> {
        let expected = self.judge.check_assuming(assumptions).unwrap_or(Verdict::Unknown(UnknownReason::Timeout));
        for subject in &mut self.subjects {
            let case = |subject: &AnySolver| format!("{} assuming {assumptions:?} on\n{subject}", subject.info());
            let verdict =
                subject.check_assuming(assumptions).unwrap_or_else(|error| panic!("{error}: {}", case(subject)));
            match &verdict {
                Verdict::Sat => self.tally.sat += 1,
                Verdict::Unsat => self.tally.unsat += 1,
                Verdict::Unknown(reason) => {
                    // A read, or a division by zero, may have no bounds in any family that has it.
                    let may_lack_bounds = matches!(self.family, Family::Unbounded | Family::Tables | Family::Nonlinear);
                    assert!(may_lack_bounds && reason.to_string().contains("bound it"), "{reason}: {}", case(subject));
                    self.tally.unknown += 1;
                    continue;
                }
            }
            self.tally.unjudged += usize::from(expected.is_unknown());
            assert!(expected.is_unknown() || verdict == expected, "{verdict}: {}", case(subject));
            if subject.info().name.starts_with("builtin") {
                let formulas = subject.assertions()?.iter().map(|held| &held.formula).chain(assumptions);
                let formulas: Vec<Bool> = formulas.cloned().collect();
                let evidence = require_certificate(subject, &verdict)
                    .and_then(|()| require_same_verdict_of_dimacs(&formulas, &verdict));
                evidence.unwrap_or_else(|error| panic!("{error}: {}", case(subject)));
            }
            if verdict.is_sat() {
                let model = subject.model()?;
                let is_users = |variable: &Term| variable.variable_name().is_some_and(|name| name != "k");
                assert!(model.variables().all(is_users), "{model}");
            } else if !assumptions.is_empty() {
                let core: Vec<Bool> = subject.unsat_core()?.into_iter().collect();
                assert!(
                    !matches!(self.judge.check_assuming(&core), Ok(Verdict::Sat)),
                    "core {core:?}: {}",
                    case(subject)
                );
                self.tally.cores += 1;
            }
        }
        Ok(())
    }

    fn run(&mut self, seed: u64) -> Result<()> {
        let mut formulas = Formulas::new(self.family, seed)?;
        let mut bounds: Vec<Bool> =
            (0..formulas.variables.len()).flat_map(|position| formulas.bounds(position)).collect();
        bounds.extend(formulas.tables());
        // Each bound is for good, or comes and goes with a scope, or is assumed.
        let mut places: [Vec<Bool>; 3] = Default::default();
        let ways = formulas.rng.usize(1..4);
        bounds.into_iter().for_each(|bound| places[formulas.rng.usize(..ways)].push(bound));
        let [lasting, mut scoped, assumed] = places;
        let depth = self.judge.depth();
        self.each(|solver| solver.push().and_then(|()| solver.assert_all(&lasting)))?;
        for _ in 0..formulas.rng.u8(1..3) {
            let formula = formulas.formula(2);
            self.each(|solver| {
                solver.assert(&formula).and_then(|()| solver.push()).and_then(|()| solver.assert_all(&scoped))
            })?;
            for _ in 0..formulas.rng.u8(1..3) {
                let count = if self.family == Family::Assignments { 8 } else { 3 };
                let asserted: Vec<Bool> = (0..formulas.rng.u8(..count)).map(|_| formulas.formula(2)).collect();
                self.each(|solver| solver.assert_all(&asserted))?;
                let others: Vec<Bool> = (0..formulas.rng.u8(..3)).map(|_| formulas.formula(1)).collect();
                self.check(&[&assumed[..], &others].concat())?;
            }
            self.each(Solver::pop)?;
            // The next scope has other bounds.
            if !scoped.is_empty() {
                scoped = (0..formulas.variables.len()).flat_map(|position| formulas.bounds(position)).collect();
            }
        }
        self.tally.problems += 1;
        self.each(|solver| (depth..solver.depth()).try_for_each(|_| solver.pop()))
    }
}

fn agree_with_z3(family: Family, subjects: Vec<Backend>, count: usize) -> Result<()> {
    let z3 = require!(if cfg!(feature = "z3") { "z3-native" } else { "z3" });
    let start = |backends: &[Backend]| {
        backends.iter().map(|backend| backend.clone().timeout(AMPLE).start()).collect::<Result<_>>()
    };
    let judge = z3.repeatable().timeout(Duration::from_secs(2)).start()?;
    let mut trial = Trial { judge, subjects: start(&subjects)?, family, tally: Tally::default() };
    for seed in 0..samples(count) as u64 {
        // What a solver has learnt of sizes outlasts a problem, so there are fresh solvers too.
        if seed % 3 == 0 {
            trial.subjects.iter_mut().try_for_each(Solver::reset)?;
        }
        trial.run(seed * 8 + family as u64)?;
    }
    let Tally { sat, unsat, unknown, unjudged, cores, .. } = trial.tally;
    println!("{family:?}: {:?}", trial.tally);
    let checks = sat + unsat + unknown;
    assert!(
        sat > checks / 10 && unsat > checks / 10 && cores > 0 && unknown + unjudged <= checks / 10,
        "{:?}",
        trial.tally
    );
    Ok(())
}

fn on_builtin(family: Family, count: usize) -> Result<()> {
    let backends = support::built_in_names().map(|name| Ok(name.parse::<Backend>()?.option("easy-conflicts", 0)));
    agree_with_z3(family, backends.collect::<Result<_>>()?, count)
}

#[test]
fn linear() -> Result<()> {
    on_builtin(Family::Linear, 50)
}

#[test]
fn nonlinear() -> Result<()> {
    on_builtin(Family::Nonlinear, 40)
}

#[test]
fn tables() -> Result<()> {
    on_builtin(Family::Tables, 30)
}

#[test]
fn wide() -> Result<()> {
    on_builtin(Family::Wide, 20)
}

#[test]
fn unbounded() -> Result<()> {
    on_builtin(Family::Unbounded, 20)
}

#[test]
fn assignments() -> Result<()> {
    on_builtin(Family::Assignments, 40)
}

#[test]
#[ignore = "it starts many processes"]
fn on_other_solvers() -> Result<()> {
    // With a handicap, the second attempt answers.
    let mut subjects = vec![require!("bitwuzla")];
    for name in support::names() {
        subjects.push(require!(name).handicap(AMPLE));
    }
    agree_with_z3(Family::Linear, subjects.clone(), 10)?;
    agree_with_z3(Family::Assignments, subjects, 10)
}
