//! A third party's library, inside the public kit. It has the faults that real ones show only at times.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::Duration;

use satisfiability::backend::native::{Builder, Host, Library, Translator};
use satisfiability::backend::{Abilities, Construct, Driver, Engine, Needs, Watch};
use satisfiability::prelude::*;
use satisfiability::{Config, Error, Function, Interpretation, InterruptHandle, Op, Result, SolverInfo};
use satisfiability::{UnknownReason, Value, View};

use crate::support::on_small_stack;

/// Recurses on each formula, and stalls on some variables. It says unsat just when it has a time limit.
struct Unruly {
    info: SolverInfo,
    logic: Option<String>,
    restarts: usize,
    has_time_limit: bool,
    is_cancelled: Arc<AtomicBool>,
}

/// While a test holds this, asserting the variable `deaf` does not return.
static GATE: Mutex<()> = Mutex::new(());

/// Reports that asserting the variable `slow` has begun, which ends only when it is cancelled.
static HAS_BEGUN: AtomicBool = AtomicBool::new(false);

fn depth_by_recursion(term: &Term) -> usize {
    let mut deepest = 0;
    for child in term.children() {
        deepest = deepest.max(depth_by_recursion(child));
    }
    deepest + 1
}

fn await_flag(flag: &AtomicBool) {
    while !flag.load(Ordering::SeqCst) {
        thread::sleep(Duration::from_millis(1));
    }
}

impl Library for Unruly {
    fn open(config: &Config) -> Result<Self> {
        if let Some((name, _)) = config.options.first() {
            return Err(Error::Invalid(format!("there is no option `{name}`")));
        }
        let mut info = SolverInfo::new("unruly", "1");
        info.can_interrupt = true;
        Ok(Self { info, logic: config.logic.clone(), restarts: 0, has_time_limit: false, is_cancelled: Arc::default() })
    }

    fn set_time_limit(&mut self, milliseconds: Option<u32>) -> Result<()> {
        self.has_time_limit = milliseconds.is_some();
        Ok(())
    }

    fn canceller(&self) -> Option<InterruptHandle> {
        let is_cancelled = self.is_cancelled.clone();
        Some(InterruptHandle::new(move || is_cancelled.store(true, Ordering::SeqCst)))
    }
}

impl Engine for Unruly {
    fn info(&self) -> &SolverInfo {
        &self.info
    }

    fn converts_bit_vectors(&self) -> bool {
        self.logic.as_deref() != Some("QF_BV")
    }

    fn restart(&mut self, _: Needs) -> Result<()> {
        self.restarts += 1;
        Ok(())
    }

    fn serves(&self, _: Needs) -> bool {
        true
    }

    fn push(&mut self, _: &Watch) -> Result<()> {
        Ok(())
    }

    fn pop(&mut self) -> Result<()> {
        Ok(())
    }

    fn assert(&mut self, formula: &Term) -> Result<()> {
        match formula.view() {
            View::Variable("deaf") => drop(GATE.lock()),
            View::Variable("slow") => {
                HAS_BEGUN.store(true, Ordering::SeqCst);
                await_flag(&self.is_cancelled);
            }
            _ => assert!(depth_by_recursion(formula) > 0),
        }
        Ok(())
    }

    fn check(&mut self, _: &[Term], _: &Watch) -> Result<Verdict> {
        if self.restarts != 1 || self.is_cancelled.load(Ordering::SeqCst) {
            return Err(Error::Invalid("this object must not be used".into()));
        }
        Ok(if self.has_time_limit { Verdict::Unsat } else { Verdict::Sat })
    }

    fn values(&mut self, terms: &[Term], _: &Watch) -> Result<Vec<Option<Value>>> {
        Ok(vec![None; terms.len()])
    }

    fn interpretations(&mut self, functions: &[Function], _: &Watch) -> Result<Vec<Option<Interpretation>>> {
        Ok(vec![None; functions.len()])
    }

    fn core(&mut self, literals: &[Term], _: &Watch) -> Result<Vec<bool>> {
        Ok(vec![true; literals.len()])
    }
}

fn start() -> Result<Driver<Host<Unruly>>> {
    Ok(Driver::new(Host::start(&Config::default())?))
}

#[test]
fn a_host_starts_with_what_its_library_says() -> Result<()> {
    let solver = start()?;
    assert_eq!(solver.info().to_string(), "unruly 1");
    assert!(solver.engine().abilities().takes(Construct::BitVectorConversions));
    let mut without_integers = Config::default();
    without_integers.logic = Some("QF_BV".into());
    assert_eq!(Host::<Unruly>::start(&without_integers)?.abilities(), Abilities::NONE);
    for (option, cause) in [("seed", "there is no option"), ("two words", "is not the name of an option")] {
        let mut config = Config::default();
        config.options.push((option.into(), 1.into()));
        assert!(Host::<Unruly>::start(&config).unwrap_err().to_string().contains(cause));
    }
    Ok(())
}

#[test]
fn a_time_limit_is_set_and_lifted() -> Result<()> {
    let mut solver = start()?;
    for (timeout, verdict) in [(Some(Duration::from_secs(60)), Verdict::Unsat), (None, Verdict::Sat)] {
        solver.set_timeout(timeout);
        assert_eq!(solver.check()?, verdict);
    }
    Ok(())
}

#[test]
fn a_call_that_ignores_its_deadline_is_left_behind() -> Result<()> {
    let mut solver = start()?;
    let closed_gate = GATE.lock();
    solver.push()?;
    solver.assert(Bool::var("deaf"))?;
    solver.set_timeout(Some(Duration::from_millis(20)));
    assert_eq!(solver.check()?, Verdict::Unknown(UnknownReason::Timeout));
    solver.pop()?;
    solver.set_timeout(None);
    assert!(solver.check()?.is_sat());
    drop(closed_gate);
    Ok(())
}

#[test]
fn an_interrupt_cancels_an_assertion_and_the_object_is_replaced() -> Result<()> {
    let mut solver = start()?;
    let handle = solver.interrupt_handle();
    let interrupter = thread::spawn(move || {
        await_flag(&HAS_BEGUN);
        handle.interrupt();
    });
    solver.push()?;
    solver.assert(Bool::var("slow"))?;
    assert_eq!(solver.check()?, Verdict::Unknown(UnknownReason::Interrupted));
    interrupter.join().unwrap();
    solver.pop()?;
    assert!(solver.check()?.is_sat());
    Ok(())
}

#[test]
fn a_library_that_recurses_gets_the_stack_for_it() -> Result<()> {
    on_small_stack(|| {
        let mut formula = Bool::var("p");
        for level in 0..200_000 {
            formula = Bool::var(format!("q{}", level % 3)).implies(formula);
        }
        let mut solver = start()?;
        solver.assert(formula)?;
        assert!(solver.check()?.is_sat());
        Ok(())
    })
}

/// Has only the methods that every builder needs, and numbers the nodes that it makes.
#[derive(Default)]
struct Counter {
    nodes: usize,
}

impl Counter {
    fn node(&mut self) -> Result<usize> {
        self.nodes += 1;
        Ok(self.nodes)
    }
}

impl Builder for Counter {
    type Sort = ();
    type Term = usize;
    type Function = ();

    fn sort(&mut self, _: &Sort) -> Result<()> {
        Ok(())
    }

    fn constant(&mut self, _: &Value, _: &()) -> Result<usize> {
        self.node()
    }

    fn variable(&mut self, _: &str, _: &()) -> Result<usize> {
        self.node()
    }

    fn apply(&mut self, _: &Op, _: &[usize], _: Option<&()>) -> Result<usize> {
        self.node()
    }
}

#[test]
fn a_translator_makes_a_shared_node_once_in_its_scope() -> Result<()> {
    let mut sum = Int::var("x");
    for _ in 0..60 {
        sum = &sum + &sum;
    }
    let mut translator = Translator::new(Counter::default());
    translator.push();
    let formula = sum.gt(0);
    let first_cost = translator.term(formula.term())?;
    assert!(first_cost < 2 * 60);
    // The sum is there already, so another comparison costs only itself and its constant.
    assert_eq!(translator.term(sum.lt(9).term())?, first_cost + 2);
    translator.pop();
    assert_eq!(translator.term(formula.term())?, 2 * first_cost + 2);
    assert_eq!(translator.builder().nodes, 2 * first_cost + 2);
    Ok(())
}

#[test]
fn a_translator_refuses_what_it_cannot_make() {
    let x = Int::var("x");
    let refusal = |formula: Bool| Translator::new(Counter::default()).term(formula.term()).unwrap_err().to_string();
    assert!(refusal(Array::<Int, Bool>::var("a").select(&x)).contains("does not support arrays"));
    assert!(refusal(forall(&x, x.gt(0))).contains("variables of its own"));
}
