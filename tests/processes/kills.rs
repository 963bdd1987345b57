//! Real solvers are killed at random points, and every answer matches an undisturbed run.

use std::sync::mpsc::channel;
use std::thread;
use std::time::Duration;

use satisfiability::prelude::*;
use satisfiability::{Config, Error, FailureKind, Feature, Generator, ProcessSolver, Result, Subprocess};
use serial_test::serial;

use crate::census::{KILLED, Target, assert_nothing_is_left, descriptors};
use crate::require;
use crate::support::is_set_up;

struct Victim {
    solver: ProcessSolver,
    rng: fastrand::Rng,
    kills: usize,
    reported: usize,
}

impl Victim {
    /// Makes a call, perhaps with a kill just before or during it, and repeats it if that made it fail.
    fn call<T>(&mut self, mut action: impl FnMut(&mut ProcessSolver) -> Result<T>) -> Result<T> {
        let target = self.solver.process_id().filter(|_| self.rng.u8(..3) == 0);
        let (delay, (ready, wait)) = (Duration::from_micros(self.rng.u64(..3).pow(5) * self.rng.u64(..60)), channel());
        let killer = thread::spawn(move || {
            let target = target.and_then(Target::open);
            let _ = ready.send(());
            target.is_some_and(|target| {
                thread::sleep(delay);
                target.kill()
            })
        });
        let _ = wait.recv();
        let outcome = action(&mut self.solver);
        self.kills += usize::from(killer.join().unwrap());
        match outcome {
            Err(Error::Solver(failure)) if failure.kind == FailureKind::Crashed && failure.message.contains(KILLED) => {
                self.reported += 1;
                action(&mut self.solver)
            }
            other => other,
        }
    }
}

fn disturb(subprocess: &Subprocess, seed: u64, kills: usize) -> Result<()> {
    let start = || subprocess.start(&Config::default());
    let (mut calm, mut victim) =
        (start()?, Victim { solver: start()?, rng: fastrand::Rng::with_seed(seed), kills: 0, reported: 0 });
    let mut generator = Generator::new(seed, Feature::Ints | Feature::Uninterpreted).with_depth(2);
    let mut scopes: Vec<Vec<Bool>> = Vec::new();
    while victim.kills < kills {
        match (victim.rng.u8(..8), scopes.len()) {
            (_, 0) | (0, ..6) => {
                scopes.push(Vec::new());
                calm.push().and(victim.call(Solver::push))?;
            }
            (0..=2, _) => {
                scopes.pop();
                calm.pop().and(victim.call(Solver::pop))?;
            }
            (3..=5, depth) => {
                let formula = generator.formula();
                calm.assert(&formula).and(victim.call(|solver| solver.assert(&formula)))?;
                scopes[depth - 1].push(formula);
            }
            _ => {
                let assumptions: Vec<Bool> = (0..victim.rng.u8(..3)).map(|_| generator.formula()).collect();
                let verdict = victim.call(|solver| solver.check_assuming(&assumptions))?;
                assert_eq!(verdict, calm.check_assuming(&assumptions)?);
                if verdict.is_sat() {
                    let x = Int::var("x1");
                    let (early, model) = (victim.call(|solver| solver.eval(&x))?, victim.call(Solver::model)?);
                    assert!(model.eval(&and(scopes.iter().flatten().chain(&assumptions)))? && model.eval(&x)? == early);
                } else {
                    assert!(calm.check_assuming(&victim.call(Solver::unsat_core)?)?.is_unsat());
                }
            }
        }
    }
    println!("{}: {} kills, {} calls failed by them", subprocess.name(), victim.kills, victim.reported);
    assert!(victim.reported > 0);
    Ok(())
}

/// `KILLS=1000` makes the long run.
#[test]
#[serial]
fn answers_survive_random_kills() -> Result<()> {
    let (kills, before) = (std::env::var("KILLS").map_or(90, |count| count.parse::<usize>().unwrap()), descriptors());
    let subprocesses = [Subprocess::z3(), Subprocess::cvc5(), Subprocess::yices()];
    for (seed, subprocess) in (0..).zip(subprocesses).filter(|(_, subprocess)| is_set_up(&subprocess.name())) {
        let _ = require!(&subprocess.name());
        disturb(&subprocess, seed, kills.div_ceil(3))?;
    }
    assert_nothing_is_left(before);
    Ok(())
}
