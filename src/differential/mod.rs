//! Solvers that check each other.

mod history;
mod panel;
mod values;
mod witness;

use std::time::{Duration, Instant};

use history::History;
use panel::{Finding, Panel};
use values::{Doubt, Hearing, Request};

use crate::backend::{Interrupter, Ledger, Watch};
use crate::member::{ask_first_candidate, enlist};
use crate::smtlib::{Command, Script};
use crate::{Bool, Disagreement, Error, Fault, InterruptHandle, Misuse, Model, ModelCheck, Opinion, Reducer, Result};
use crate::{Solver, SolverInfo, Term, UnsatCore, Value, ValueCheck, Verdict, and};

/// Runs every member on each check, and compares them.
///
/// Each model is checked against the assertions by this library's evaluator, and each core is
/// checked by all members. Values are asked of every member, and another one confirms that they can
/// hold. A fault is an [`Error::Disagreement`]. An unknown or a refusal is none.
///
/// ```
/// # use satisfiability::{Differential, prelude::*};
/// let members = ["z3", "yices"].map(|name| name.parse::<Backend>()?.start());
/// let mut solver = Differential::new(members.into_iter().collect::<Result<Vec<_>, _>>()?)?;
/// let x = BitVec::<8>::var("x");
/// assert!(solver.prove((&x & &x).eq(&x))?.is_proved());
/// assert_eq!(solver.opinions().len(), 2);
/// # Ok::<(), satisfiability::Error>(())
/// ```
#[derive(Debug)]
pub struct Differential(Box<State>);

#[derive(Debug)]
struct State {
    info: SolverInfo,
    panel: Panel,
    ledger: Ledger,
    history: History,
    last: Finding,
    timeout: Option<Duration>,
    interrupter: Interrupter,
}

impl Differential {
    /// A differential of `members`, whose assertions are dropped. To mix types, use
    /// [`AnySolver`](crate::AnySolver) or `Box<dyn Solver>`.
    pub fn new(members: impl IntoIterator<Item = impl Solver + 'static>) -> Result<Self> {
        let (members, mut info) = enlist("differential", members)?;
        info.can_interrupt = members.iter().all(|member| member.solver.info().can_interrupt);
        let (mut panel, (ledger, history, last, interrupter)) = (Panel(members), Default::default());
        panel.follow(&ledger);
        Ok(Self(Box::new(State { info, panel, ledger, history, last, timeout: None, interrupter })))
    }

    /// What each member answered at the last check.
    pub fn opinions(&self) -> &[Opinion] {
        &self.0.last.opinions
    }

    /// Shrinks the script of `disagreement` for about `budget`, while these members show the same
    /// fault. The differential is reset.
    pub fn reduce(&mut self, disagreement: &Disagreement, budget: Duration) -> Disagreement {
        let (start, timeout, mut smallest) = (Instant::now(), self.0.timeout, disagreement.clone());
        // One hard candidate must not use up the budget.
        let slowest = disagreement
            .opinions
            .iter()
            .filter(|opinion| !matches!(opinion.answer, Ok(Verdict::Unknown(_))))
            .map(|opinion| opinion.time)
            .max();
        let patience = slowest.unwrap_or_default() * 4 + Duration::from_secs(1);
        let script = Reducer::new(budget).reduce(&disagreement.script, |candidate| {
            self.0.timeout = Some(patience.min(budget.saturating_sub(start.elapsed())));
            let found =
                self.replay(candidate).filter(|(fault, opinions)| is_same_fault(disagreement, *fault, opinions));
            found.map(|found| (smallest.fault, smallest.opinions) = found).is_some()
        });
        self.0.clear();
        self.0.timeout = timeout;
        Disagreement::new(smallest.fault, smallest.opinions, script)
    }

    /// The first fault in `script`, run from a reset.
    fn replay(&mut self, script: &Script) -> Option<(Fault, Vec<Opinion>)> {
        self.0.clear();
        self.0.history.is_replay = true;
        match script.run(self) {
            Err(Error::Disagreement(found)) => Some((found.fault, found.opinions)),
            _ => None,
        }
    }
}

/// Whether some member that was at fault in `original` is so again, or the same two still disagree.
fn is_same_fault(original: &Disagreement, fault: Fault, opinions: &[Opinion]) -> bool {
    let again = |test: fn(&Opinion) -> bool| {
        original.opinions.iter().zip(opinions).any(|(before, now)| test(before) && test(now))
    };
    match (original.fault, fault) {
        (Fault::Crash, _) => again(Opinion::is_crash),
        (Fault::InvalidCore, _) => fault == Fault::InvalidCore,
        (Fault::InvalidValues, _) => again(|opinion| matches!(opinion.values, Some(ValueCheck::Fail(_)))),
        (Fault::Verdicts, Fault::Verdicts) if again(panel::says_sat) && again(panel::says_unsat) => true,
        _ => again(|opinion| opinion.is_refuted) || again(|opinion| opinion.model == Some(ModelCheck::Fails)),
    }
}

impl State {
    fn clear(&mut self) {
        self.ledger.reset();
        self.history = History::default();
        self.panel.follow(&self.ledger);
    }

    fn record(&mut self, command: Command) {
        self.history.record(command);
        self.panel.follow(&self.ledger);
    }

    /// The disagreement, with the assertions alone as its script if they show the same fault.
    fn report(&mut self, fault: Fault, assumptions: &[Bool]) -> Disagreement {
        let mut disagreement = Disagreement::new(fault, self.last.opinions.clone(), self.history.script());
        if self.history.is_incremental() {
            let mut flat = Ledger::default();
            self.ledger.formulas().iter().for_each(|formula| drop(flat.assert(formula, &self.info)));
            self.panel.forget();
            let again = self.panel.examine(&flat, assumptions, &self.interrupter.begin(self.timeout));
            self.panel.forget();
            if again.fault == Some(fault) && is_same_fault(&disagreement, fault, &again.opinions) {
                disagreement.script =
                    flat.formulas().iter().map(Command::assert).chain([history::check(assumptions)]).collect();
            }
        }
        if fault == Fault::InvalidCore {
            let option = Command::SetOption("produce-unsat-assumptions".into(), "true".into());
            disagreement.script =
                [option].into_iter().chain(disagreement.script).chain([Command::GetUnsatAssumptions]).collect();
        }
        disagreement
    }

    /// The disagreement about the values of `terms`, which the opinions of the last check tell of.
    fn report_values(&mut self, terms: &[Term]) -> Disagreement {
        self.ledger.forget_check();
        let fault = if self.last.opinions.iter().any(Opinion::is_crash) { Fault::Crash } else { Fault::InvalidValues };
        let script = self.history.script().into_iter().chain([history::get_value(terms)]).collect();
        Disagreement::new(fault, self.last.opinions.clone(), script)
    }

    /// Asks all members about a `doubt` on the values of `terms`, since the fault may be the doubter's.
    fn settle_doubt(&mut self, terms: &[Term], doubt: Doubt) -> Disagreement {
        let Doubt { claimant, values, assumptions, doubter, answer } = doubt;
        let mut opinions = self.panel.opinions_on(&self.ledger, &assumptions, &self.interrupter.begin(self.timeout));
        // Its first answer stands, whatever it says when it is asked again.
        opinions[doubter] = Opinion::new(opinions[doubter].solver.clone(), answer);
        let claim = and(self.ledger.formulas().iter().chain(&assumptions));
        if claimant != doubter
            && self.last.witnesses[claimant].as_ref().is_some_and(|witness| witness.satisfies(&claim))
        {
            opinions[claimant].answer = Ok(Verdict::Sat);
            opinions[claimant].model = Some(ModelCheck::Holds);
        }
        let second_look = Finding::among(opinions);
        let Some(fault) = second_look.fault else {
            self.last.opinions[claimant].values = Some(ValueCheck::Fail(values));
            return self.report_values(terms);
        };
        self.ledger.forget_check();
        self.history.record(history::check(&assumptions));
        self.last = second_look;
        self.report(fault, &assumptions)
    }

    fn values(&mut self, terms: &[Term]) -> Result<Vec<Value>> {
        let assumptions = self.ledger.require_sat()?;
        let request = Request {
            panel: &mut self.panel,
            ledger: &self.ledger,
            assumptions,
            opinions: &mut self.last.opinions,
            witnesses: &mut self.last.witnesses,
            owner: self.last.owner.ok_or(Misuse::NoModel)?,
            new_watch: &|| self.interrupter.begin(self.timeout),
        };
        match request.hear(terms) {
            Hearing::Answered(answer) => {
                if answer.is_ok() {
                    self.history.record(history::get_value(terms));
                }
                answer
            }
            Hearing::Faulty => Err(self.report_values(terms).into()),
            Hearing::Doubted(doubt) => Err(self.settle_doubt(terms, doubt).into()),
        }
    }

    fn ask_candidate<T>(&mut self, question: impl Fn(&mut dyn Solver) -> Result<T>) -> Result<T> {
        self.ledger.require_unknown()?;
        let members = self.panel.0.iter_mut().zip(&self.last.opinions);
        let undecided = members.filter(|(_, opinion)| opinion.answer.as_ref().is_ok_and(Verdict::is_unknown));
        ask_first_candidate(undecided.map(|(member, _)| member), &self.interrupter.begin(self.timeout), question)
    }
}

impl Solver for Differential {
    fn info(&self) -> &SolverInfo {
        &self.0.info
    }

    fn push(&mut self) -> Result<()> {
        self.0.ledger.push();
        self.0.record(Command::Push(1));
        Ok(())
    }

    fn pop(&mut self) -> Result<()> {
        self.0.ledger.pop().map(|()| self.0.record(Command::Pop(1)))
    }

    fn depth(&self) -> usize {
        self.0.ledger.depth()
    }

    fn assert_formula(&mut self, formula: &Bool) -> Result<()> {
        self.0.ledger.assert(formula, &self.0.info).map(|()| self.0.record(Command::assert(formula)))
    }

    fn check_assuming(&mut self, assumptions: &[Bool]) -> Result<Verdict> {
        let state = &mut *self.0;
        state.last = Finding::default();
        state.ledger.begin_check(assumptions, &state.info)?;
        state.history.compact(&state.ledger);
        state.history.record(history::check(assumptions));
        let watch: Watch = state.interrupter.begin(state.timeout);
        state.last = state.panel.examine(&state.ledger, assumptions, &watch);
        if state.last.fault != Some(Fault::InvalidCore) {
            state.last.confirmations.iter().for_each(|core| state.history.record(history::check(core)));
        }
        let Some(fault) = state.last.fault else {
            return state.last.verdict().inspect(|verdict| state.ledger.end_check(assumptions, verdict));
        };
        let confirmed = state.last.confirmations.last().filter(|_| state.last.is_of_confirmation).cloned();
        Err(state.report(fault, confirmed.as_deref().unwrap_or(assumptions)).into())
    }

    fn model(&mut self) -> Result<Model> {
        self.0.ledger.require_sat()?;
        let owner = self.0.last.owner.ok_or(Misuse::NoModel)?;
        let watch = self.0.interrupter.begin(self.0.timeout);
        self.0.panel.0[owner].ask(&watch, |solver| solver.model())
    }

    fn values(&mut self, terms: &[Term]) -> Result<Vec<Value>> {
        self.0.values(terms)
    }

    fn candidate_model(&mut self) -> Result<Model> {
        self.0.ask_candidate(|solver| solver.candidate_model())
    }

    fn candidate_values(&mut self, terms: &[Term]) -> Result<Vec<Value>> {
        self.0.ask_candidate(|solver| solver.candidate_values(terms))
    }

    fn unsat_core(&mut self) -> Result<UnsatCore> {
        let assumptions = self.0.ledger.require_unsat()?;
        Ok(self.0.last.core.clone().unwrap_or_else(|| assumptions.iter().cloned().collect()))
    }

    fn reset(&mut self) -> Result<()> {
        self.0.clear();
        Ok(())
    }

    fn set_timeout(&mut self, timeout: Option<Duration>) {
        self.0.timeout = timeout;
    }

    fn timeout(&self) -> Option<Duration> {
        self.0.timeout
    }

    fn interrupt_handle(&self) -> InterruptHandle {
        self.0.interrupter.handle()
    }
}
