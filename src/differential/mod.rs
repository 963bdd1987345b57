//! Solvers that check each other.

#[cfg(feature = "builtin")]
mod certification;
mod finding;
mod history;
mod inference;
mod panel;
mod values;
mod witness;

use std::time::{Duration, Instant};

use finding::{Finding, is_same_fault};
use history::History;
use panel::Panel;
use values::{DisputedValues, Request, ValuesOutcome};

use crate::backend::{AssertionStack, Bookkeeper, Budget, Starter};
use crate::smtlib::{Command, Script};
use crate::team::{Member, Team};
use crate::{Bool, Disagreement, Error, Fault, Misuse, Model, ModelCheck, Opinion, Reducer, Result, Solver, Term};
use crate::{Query, Setting, Statistics, UncheckedProof, UnsatCore, Value, ValueCheck, Verdict, and, forward_solver};

/// Runs every member on each check, and compares them.
///
/// Each model is checked against the assertions by this library's evaluator, and each core is
/// checked by all members. Values are asked of every member, and another one confirms that they can
/// hold. Likewise each answers a [`Query`], and another verifies that. A fault is an
/// [`Error::Disagreement`]. An unknown or a refusal is none.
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
pub struct Differential(Box<Bookkeeper<State>>);

#[derive(Debug)]
struct State {
    team: Team<Member>,
    history: History,
    last: Finding,
    #[cfg(feature = "builtin")]
    certification: certification::Certification,
}

impl Differential {
    /// A differential of `members`, whose assertions are dropped. To mix types, use
    /// [`AnySolver`](crate::AnySolver) or `Box<dyn Solver>`.
    pub fn new(members: impl IntoIterator<Item = impl Solver + 'static>) -> Result<Self> {
        let team = Team::new("differential", members)?;
        let mut state = State {
            team,
            history: History::default(),
            last: Finding::default(),
            #[cfg(feature = "builtin")]
            certification: certification::Certification::default(),
        };
        state.panel().follow();
        Ok(Self(Box::new(Bookkeeper::new(state))))
    }

    /// What each member answered at the last check or query. If the search for a certificate has found a model, its
    /// opinion comes last.
    pub fn opinions(&self) -> &[Opinion] {
        &self.0.inner().last.opinions
    }

    /// Shrinks the script of `disagreement` for about `budget`, while these members show the same
    /// fault. The differential is reset.
    pub fn reduce(&mut self, disagreement: &Disagreement, budget: Duration) -> Disagreement {
        let start = Instant::now();
        let users_timeout = self.timeout();
        let patience = patience_for(disagreement);
        let mut smallest = disagreement.clone();
        let script = Reducer::new(budget).reduce(&disagreement.script, |candidate| {
            self.set_timeout(Some(patience.min(budget.saturating_sub(start.elapsed()))));
            match self.replay(candidate) {
                Some(found) if is_same_fault(disagreement, found.fault, &found.opinions) => {
                    smallest = found;
                    true
                }
                _ => false,
            }
        });
        // This solver's reset cannot fail.
        let _ = self.reset();
        self.set_timeout(users_timeout);
        Disagreement::new(smallest.fault, smallest.opinions, script)
    }

    /// The first fault in `script`, run from a reset.
    fn replay(&mut self, script: &Script) -> Option<Disagreement> {
        let state = self.0.inner_mut();
        state.clear();
        state.history.is_replay = true;
        match script.run(state) {
            Err(Error::Disagreement(found)) => Some(*found),
            _ => None,
        }
    }
}

/// The timeout for each trial in reducing `disagreement`. One hard candidate must not use up the budget.
fn patience_for(disagreement: &Disagreement) -> Duration {
    let finished = disagreement.opinions.iter().filter(|opinion| !matches!(opinion.answer, Ok(Verdict::Unknown(_))));
    let slowest = finished.map(|opinion| opinion.time).max().unwrap_or_default();
    slowest * 4 + Duration::from_secs(1)
}

impl Solver for Differential {
    forward_solver!(self => self.0, except starter);

    fn starter(&self) -> Option<Starter> {
        let start_members = self.0.inner().team.member_starter()?;
        #[cfg(feature = "builtin")]
        let certifier = self.0.inner().certification.certifier.clone();
        Some(self.0.starter_from(move || {
            let fork = Self::new(start_members()?)?;
            #[cfg(feature = "builtin")]
            let fork = fork.with_certifier(certifier.clone());
            Ok(fork)
        }))
    }
}

impl Solver for State {
    forward_solver!(
        self => self.team,
        except push, pop, assert_formula, check_assuming, values, unsat_core, statistics, reset, configure, infer, own_proof
    );

    fn push(&mut self) -> Result<()> {
        self.team.push()?;
        self.record(Command::Push(1));
        Ok(())
    }

    fn pop(&mut self) -> Result<()> {
        self.team.pop()?;
        self.record(Command::Pop(1));
        Ok(())
    }

    fn assert_formula(&mut self, formula: &Bool) -> Result<()> {
        self.team.assert_formula(formula)?;
        self.record(Command::assert(formula));
        Ok(())
    }

    fn check_assuming(&mut self, assumptions: &[Bool]) -> Result<Verdict> {
        self.examine(assumptions, &Budget::new(None))
    }

    fn check_within(&mut self, assumptions: &[Bool], budget: &Budget) -> Result<Verdict> {
        self.examine(assumptions, budget)
    }

    fn values(&mut self, terms: &[Term]) -> Result<Vec<Value>> {
        self.confirmed_values(terms)
    }

    fn candidate_model(&mut self) -> Result<Model> {
        self.team.candidate_model()
    }

    fn candidate_values(&mut self, terms: &[Term]) -> Result<Vec<Value>> {
        self.team.candidate_values(terms)
    }

    fn unsat_core(&mut self) -> Result<UnsatCore> {
        let assumptions = self.team.stack.require_unsat()?;
        Ok(self.last.core.clone().unwrap_or_else(|| assumptions.iter().cloned().collect()))
    }

    fn statistics(&mut self) -> Result<Statistics> {
        self.team.statistics()
    }

    fn infer(&mut self, query: &Query) -> Result<Option<Vec<Bool>>> {
        self.team.forget_check();
        self.forget_finding();
        let mut panel = Panel { members: &mut self.team.slots, stack: &self.team.stack };
        let inference = panel.infer(query, &self.team.limits.begin());
        self.last = inference.finding;
        if let Some(fault) = self.last.fault {
            return Err(Disagreement::new(fault, self.last.opinions.clone(), query.script()).into());
        }
        self.last.verdict()?.decided().map(|_| inference.formulas)
    }

    fn own_proof(&mut self, formulas: &[Bool]) -> Result<UncheckedProof> {
        self.team.own_proof(formulas)
    }

    fn configure(&mut self, setting: &Setting) -> Result<()> {
        self.team.configure(setting)
    }

    fn reset(&mut self) -> Result<()> {
        self.clear();
        Ok(())
    }
}

impl State {
    fn panel(&mut self) -> Panel<'_> {
        Panel { members: &mut self.team.slots, stack: &self.team.stack }
    }

    fn forget_finding(&mut self) {
        self.last = Finding::default();
        #[cfg(feature = "builtin")]
        self.certification.outcome.take();
    }

    fn clear(&mut self) {
        // A team's reset cannot fail.
        let _ = self.team.reset();
        self.history = History::default();
        self.panel().follow();
    }

    /// Notes a change to the assertion stack, and passes it on.
    fn record(&mut self, command: Command) {
        self.history.record(command);
        self.panel().follow();
    }

    fn examine(&mut self, assumptions: &[Bool], outer: &Budget) -> Result<Verdict> {
        self.forget_finding();
        let budget = self.team.begin_check(assumptions)?.within(outer);
        self.history.compact(&self.team.stack);
        self.history.record(history::check(assumptions));
        let examination = self.panel().examine(assumptions, &budget);
        self.last = examination.finding;
        if self.last.fault != Some(Fault::InvalidCore) {
            for core in &examination.checked_cores {
                self.history.record(history::check(core));
            }
        }
        if let Some(fault) = self.last.fault {
            let faulty_assumptions = examination.faulty_core.as_deref().unwrap_or(assumptions);
            return Err(self.report(fault, faulty_assumptions).into());
        }
        let verdict = self.last.verdict()?;
        #[cfg(feature = "builtin")]
        if verdict.is_unsat() {
            self.certify(assumptions, &budget)?;
        }
        self.team.answerer = self.last.best_witness();
        self.team.undecided = self.last.undecided();
        self.team.end_check(assumptions, &verdict);
        Ok(verdict)
    }

    fn confirmed_values(&mut self, terms: &[Term]) -> Result<Vec<Value>> {
        let request = Request {
            assumptions: self.team.stack.require_sat()?,
            answerer: self.team.answerer.ok_or(Misuse::NoModel)?,
            members: &mut self.team.slots,
            stack: &self.team.stack,
            budget: self.team.limits.begin(),
            opinions: &mut self.last.opinions,
            witnesses: &mut self.last.witnesses,
        };
        match request.hear(terms) {
            ValuesOutcome::Answered(answer) => {
                let values = answer?;
                self.history.record(history::get_value(terms));
                Ok(values)
            }
            ValuesOutcome::Faulty => Err(self.report_values(terms).into()),
            ValuesOutcome::Doubted(doubt) => Err(self.settle_doubt(terms, doubt).into()),
        }
    }

    /// The disagreement at a check under `assumptions`.
    fn report(&mut self, fault: Fault, assumptions: &[Bool]) -> Disagreement {
        let mut disagreement = Disagreement::new(fault, self.last.opinions.clone(), self.history.script());
        if self.history.is_incremental() && self.shows_without_history(&disagreement, assumptions) {
            let assertions = self.team.stack.formulas().iter().map(Command::assert);
            disagreement.script = assertions.chain([history::check(assumptions)]).collect();
        }
        if fault == Fault::InvalidCore {
            let option = Command::SetOption("produce-unsat-assumptions".into(), "true".into());
            disagreement.script =
                [option].into_iter().chain(disagreement.script).chain([Command::GetUnsatAssumptions]).collect();
        }
        disagreement
    }

    /// Whether the assertions alone, without scopes or earlier checks, show the same fault.
    fn shows_without_history(&mut self, disagreement: &Disagreement, assumptions: &[Bool]) -> bool {
        let mut flat = AssertionStack::default();
        for formula in self.team.stack.formulas() {
            // They were all taken before, or there would have been no check.
            let _ = flat.assert(formula, &self.team.info);
        }
        let mut panel = Panel { members: &mut self.team.slots, stack: &flat };
        panel.forget();
        let again = panel.examine(assumptions, &self.team.limits.begin()).finding;
        panel.forget();
        again.fault == Some(disagreement.fault) && is_same_fault(disagreement, disagreement.fault, &again.opinions)
    }

    /// The disagreement about the values of `terms`, which the opinions of the last check tell of.
    fn report_values(&mut self, terms: &[Term]) -> Disagreement {
        self.team.forget_check();
        let fault = if self.last.opinions.iter().any(Opinion::is_crash) { Fault::Crash } else { Fault::InvalidValues };
        let script = self.history.script().into_iter().chain([history::get_value(terms)]).collect();
        Disagreement::new(fault, self.last.opinions.clone(), script)
    }

    /// Asks all members about a `doubt` on the values of `terms`, since the fault may be the doubter's.
    fn settle_doubt(&mut self, terms: &[Term], doubt: DisputedValues) -> Disagreement {
        let DisputedValues { claimant, values, assumptions, doubter, answer } = doubt;
        let budget = self.team.limits.begin();
        let mut opinions = self.panel().opinions_on(&assumptions, &budget);
        // Its first answer stands, whatever it says when it is asked again.
        opinions[doubter] = Opinion::new(opinions[doubter].solver.clone(), answer);
        let claim = and(self.team.stack.formulas().iter().chain(&assumptions));
        let has_proof = self.last.witnesses[claimant].as_ref().is_some_and(|witness| witness.satisfies(&claim));
        if claimant != doubter && has_proof {
            opinions[claimant].answer = Ok(Verdict::Sat);
            opinions[claimant].model = Some(ModelCheck::Holds);
        }
        let second_look = Finding::among(opinions);
        let Some(fault) = second_look.fault else {
            self.last.opinions[claimant].values = Some(ValueCheck::Fails(values));
            return self.report_values(terms);
        };
        self.team.forget_check();
        self.history.record(history::check(&assumptions));
        self.last = second_look;
        self.report(fault, &assumptions)
    }
}
