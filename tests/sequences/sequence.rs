//! One random sequence of calls: changes to the assertions, and questions that may be disturbed.

use std::fmt::{self, Display};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread;
use std::time::Duration;

use fastrand::Rng;
use satisfiability::prelude::*;
use satisfiability::{Error, FailureKind, Fault, Feature, Features, Misuse, Result, Setting, UnknownReason};

use crate::formulas::{Formula, Formulas, Known};
use crate::oracle::{Asserted, Oracle};
use crate::subjects::{Subject, process_of};
use crate::world::Variable;

const LABELS: [&str; 4] = ["north", "east", "south", "west"];

type Question = fn(&mut Sequence) -> Result<()>;

/// A later feature joins the test as a method of [`Sequence`] that is listed here, with its weight.
const QUESTIONS: [(usize, Question); 10] = [
    (8, |sequence| sequence.check()),
    (1, |sequence| sequence.prove()),
    (2, |sequence| sequence.evidence()),
    (2, |sequence| sequence.minimal_core()),
    (2, |sequence| sequence.all_solutions()),
    (3, |sequence| sequence.optimize_in_order()),
    (1, |sequence| sequence.optimize_separately()),
    (1, |sequence| sequence.pareto_front()),
    (1, |sequence| sequence.eliminate()),
    (1, |sequence| sequence.interpolate()),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Disturbance {
    None,
    Timeout(Duration),
    InterruptAfter(Duration),
    KillAfter(Duration),
}

/// The calls so far, one to a line. Clones share them, so that another thread can show where a sequence hangs.
#[derive(Clone, Default)]
pub struct Calls(Arc<Mutex<String>>);

impl Calls {
    pub fn add(&self, call: impl Display) {
        *self.0.lock().unwrap_or_else(PoisonError::into_inner) += &format!("{call}\n");
    }
}

impl Display for Calls {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.lock().unwrap_or_else(PoisonError::into_inner))
    }
}

/// What happened so far, which outlasts a panic.
#[derive(Default)]
pub struct Record {
    pub calls: Calls,
    /// The questions whose whole answer was compared with brute force.
    pub answered: usize,
    /// Those that a disturbance ended, or on which the solver gave up.
    pub stopped: usize,
}

pub struct Sequence<'r> {
    pub solver: AnySolver,
    pub oracle: Oracle,
    pub formulas: Formulas,
    record: &'r mut Record,
    doom: Arc<AtomicBool>,
    disturbance: Disturbance,
    /// A kill shows only when the process is next needed, which may be several calls later.
    unreported_kills: usize,
}

pub fn run(subject: &Subject, seed: u64, record: &mut Record) -> Result<()> {
    let mut rng = Rng::with_seed(seed);
    let doom = Arc::default();
    let solver = subject.start(&mut rng, &doom)?;
    let theories = some_theories(&mut rng, solver.info().features);
    let steps = rng.usize(6..=16);
    let mut sequence = Sequence {
        solver,
        oracle: Oracle::default(),
        formulas: Formulas::new(rng, theories),
        record,
        doom,
        disturbance: Disturbance::None,
        unreported_kills: 0,
    };
    sequence.assert_bounds()?;
    (0..steps).try_for_each(|_| sequence.step())
}

fn some_theories(rng: &mut Rng, offered: Features) -> Features {
    let odds = [
        (Feature::Ints, 2),
        (Feature::BitVectors, 2),
        (Feature::Lambdas, 3),
        (Feature::Quantifiers, 8),
        (Feature::Recursion, 8),
    ];
    let chosen = odds.into_iter().filter(|(theory, odds)| offered.contains(*theory) && rng.u8(..odds) == 0);
    chosen.map(|(theory, _)| theory).collect()
}

impl Sequence<'_> {
    pub fn rng(&mut self) -> &mut Rng {
        &mut self.formulas.rng
    }

    pub fn note(&mut self, call: impl Display) {
        self.record.calls.add(call);
    }

    pub fn may_be_stopped(&self) -> bool {
        matches!(self.disturbance, Disturbance::Timeout(_) | Disturbance::InterruptAfter(_))
    }

    pub fn may_have_died(&self) -> bool {
        self.unreported_kills > 0
    }

    fn step(&mut self) -> Result<()> {
        self.formulas.table = self.oracle.table.clone().map(|(_, table)| table);
        match self.rng().u8(..40) {
            0..=3 => self.push()?,
            4..=7 => self.pop()?,
            8..=14 => self.assert_any(None)?,
            15..=21 => {
                let label = self.rng().choice(LABELS);
                self.assert_any(label)?;
            }
            22 | 23 => self.define_table()?,
            24 => self.fork()?,
            25 if self.rng().bool() => self.reset()?,
            25 => self.reseed()?,
            _ => self.ask()?,
        }
        let held = self.solver.assertions()?.iter().map(|held| (held.formula.term(), held.label.as_deref()));
        let expected = self.oracle.assertions.iter().map(|given| (given.formula.expression.term(), given.label));
        assert!(held.eq(expected), "the assertions are not as they were given");
        assert_eq!(self.solver.depth(), self.oracle.marks.len());
        Ok(())
    }

    fn push(&mut self) -> Result<()> {
        self.note("push");
        self.oracle.push();
        self.solver.push()
    }

    fn pop(&mut self) -> Result<()> {
        self.note("pop");
        if self.oracle.pop() {
            return self.solver.pop();
        }
        assert!(matches!(self.solver.pop(), Err(Error::Misuse(Misuse::EmptyStack))));
        Ok(())
    }

    fn assert(&mut self, formula: Formula, label: Option<&'static str>) -> Result<()> {
        self.note(format_args!("assert {label:?} {}", formula.expression));
        match label {
            Some(label) => self.solver.assert_labelled(label, &formula.expression)?,
            None => self.solver.assert(&formula.expression)?,
        }
        self.oracle.assertions.push(Asserted { formula, label });
        Ok(())
    }

    fn assert_any(&mut self, label: Option<&'static str>) -> Result<()> {
        let formula = self.formulas.formula();
        self.assert(formula, label)
    }

    fn assert_bounds(&mut self) -> Result<()> {
        if !self.formulas.theories.contains(Feature::Ints) {
            return Ok(());
        }
        self.assert(Known::new(and(Variable::NUMBERS.map(Variable::bounds)), |_| true), None)
    }

    fn define_table(&mut self) -> Result<()> {
        if self.oracle.table.is_some() || !self.formulas.theories.covers(Feature::Lambdas | Feature::BitVectors) {
            return self.assert_any(None);
        }
        let table = self.formulas.table();
        self.oracle.table = Some((self.oracle.assertions.len(), table.clone()));
        self.assert(table.definition(), None)
    }

    /// Goes on with a fork or with the original, once the other has been changed.
    fn fork(&mut self) -> Result<()> {
        let mut other = self.solver.fork()?;
        let is_swapped = self.rng().bool();
        self.note(if is_swapped { "go on with a fork" } else { "fork" });
        if is_swapped {
            std::mem::swap(&mut self.solver, &mut other);
        }
        other.assert(false)
    }

    fn reset(&mut self) -> Result<()> {
        self.note("reset");
        self.oracle = Oracle::default();
        self.solver.reset()?;
        self.assert_bounds()
    }

    fn reseed(&mut self) -> Result<()> {
        let setting = Setting::Seed(self.rng().u32(..100));
        self.note(format_args!("{setting:?}"));
        self.solver.configure(&setting)
    }

    fn ask(&mut self) -> Result<()> {
        let weighted: Vec<_> = QUESTIONS.iter().flat_map(|&(weight, question)| vec![question; weight]).collect();
        let question = weighted[self.rng().usize(..weighted.len())];
        let delay = Duration::from_micros(self.rng().u64(..20).pow(3));
        let disturbances =
            [Disturbance::Timeout(delay), Disturbance::InterruptAfter(delay), Disturbance::KillAfter(delay)];
        let disturbance = disturbances.get(self.rng().usize(..12)).copied().unwrap_or(Disturbance::None);
        if disturbance != Disturbance::None {
            self.note(format_args!("under {disturbance:?}:"));
        }
        self.disturbance = disturbance;
        match self.disturbed(question) {
            Ok(()) => self.record.answered += 1,
            Err(error) if self.explains(&error) => {
                self.note(format_args!("  {error}"));
                self.record.stopped += 1;
            }
            Err(error) => return Err(error),
        }
        Ok(())
    }

    fn disturbed(&mut self, question: Question) -> Result<()> {
        let (delay, disturb): (Duration, Box<dyn FnOnce() + Send>) = match self.disturbance {
            Disturbance::None => return question(self),
            Disturbance::Timeout(timeout) => {
                self.solver.set_timeout(Some(timeout));
                let outcome = question(self);
                assert_eq!(self.solver.timeout(), Some(timeout));
                self.solver.set_timeout(None);
                return outcome;
            }
            Disturbance::InterruptAfter(delay) => {
                let handle = self.solver.interrupt_handle();
                (delay, Box::new(move || handle.interrupt()))
            }
            Disturbance::KillAfter(delay) => {
                self.unreported_kills += 1;
                self.doom.store(true, Ordering::SeqCst);
                let process = process_of(&self.solver);
                let kill = move || {
                    if let Some(process) = process {
                        process.kill();
                    }
                };
                (delay, Box::new(kill))
            }
        };
        thread::scope(|scope| {
            scope.spawn(move || {
                thread::sleep(delay);
                disturb();
            });
            question(self)
        })
    }

    /// Whether `error` is what a disturbance, or a theory that solvers do not decide, may lead to.
    fn explains(&mut self, error: &Error) -> bool {
        let is_of_kill = match error {
            Error::Inconclusive(UnknownReason::Timeout) => return matches!(self.disturbance, Disturbance::Timeout(_)),
            Error::Inconclusive(UnknownReason::Interrupted) => {
                return matches!(self.disturbance, Disturbance::InterruptAfter(_));
            }
            Error::Inconclusive(UnknownReason::Incomplete(_)) => return self.formulas.may_be_undecided(),
            Error::Solver(failure) => {
                failure.kind == FailureKind::Crashed && failure.message.contains(crate::census::KILLED)
            }
            Error::Disagreement(found) => found.fault == Fault::Crash,
            _ => false,
        };
        if !is_of_kill || self.unreported_kills == 0 {
            return false;
        }
        self.unreported_kills -= 1;
        true
    }
}
