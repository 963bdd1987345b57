//! Solvers that race.

use std::collections::HashSet;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use crate::backend::scheduling::{Race, Worker};
use crate::backend::{Bookkeeper, Budget, Starter};
use crate::team::{Member, MemberSlot, Report, Team, best_outcome};
use crate::{Bool, Error, Result, Setting, Solver, SolverInfo, Verdict, forward_solver};
use crate::{Model, Query, Statistics, Term, Value};

/// A loser that is about to finish gets this long, since stopping it costs a replay of its assertions.
const GRACE: Duration = Duration::from_millis(20);

/// The longest wait for members that have been interrupted.
const LAST_GRACE: Duration = Duration::from_secs(2);

/// Runs its members at once on each check or [query](Query), and gives the first definite answer with that member's
/// model or core.
///
/// The losers are interrupted. One that [cannot be](SolverInfo::can_interrupt) never delays an
/// answer, but it keeps a thread and a core until its check ends or times out, even after the
/// portfolio is dropped, and it misses the races until then.
///
/// ```
/// # use satisfiability::{Portfolio, prelude::*};
/// let members = ["z3", "yices"].map(|name| name.parse::<Backend>()?.start());
/// let mut race = Portfolio::new(members.into_iter().collect::<Result<Vec<_>, _>>()?)?;
/// race.assert(Int::var("x").gt(0))?;
/// assert!(race.check()?.is_sat() && race.winner().is_some());
/// # Ok::<(), satisfiability::Error>(())
/// ```
#[derive(Debug)]
pub struct Portfolio(Box<Bookkeeper<RacingTeam>>);

#[derive(Debug)]
struct RacingTeam {
    team: Team<Runner>,
    /// It stops the losers when their grace is over.
    referee: Worker,
    /// Those of the races whose losers may still be at work.
    losers_budgets: Vec<Budget>,
    /// The names of the options that some member has taken.
    known_options: HashSet<String>,
}

/// A member with the thread that it races on.
#[derive(Debug)]
struct Runner {
    info: SolverInfo,
    /// Each job of the worker holds a clone, so the member is away until they are all done.
    member: Arc<Mutex<Member>>,
    worker: Worker,
}

impl From<Member> for Runner {
    fn from(member: Member) -> Self {
        Self { info: member.info().clone(), member: Arc::new(Mutex::new(member)), worker: Worker::default() }
    }
}

impl MemberSlot for Runner {
    fn member(&mut self) -> Option<&mut Member> {
        Some(Arc::get_mut(&mut self.member)?.get_mut().unwrap_or_else(PoisonError::into_inner))
    }
}

impl Runner {
    fn is_away(&self) -> bool {
        Arc::strong_count(&self.member) > 1
    }
}

fn lock(member: &Mutex<Member>) -> MutexGuard<'_, Member> {
    member.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Portfolio {
    /// A portfolio of `members`, whose assertions are dropped. To mix types, use
    /// [`AnySolver`](crate::AnySolver) or `Box<dyn Solver>`.
    pub fn new(members: impl IntoIterator<Item = impl Solver + 'static>) -> Result<Self> {
        let mut team = Team::new("portfolio", members)?;
        // It can stop waiting, whether or not its members stop.
        team.info.can_interrupt = true;
        team.info.is_repeatable = false;
        let race =
            RacingTeam { team, referee: Worker::default(), losers_budgets: Vec::new(), known_options: HashSet::new() };
        Ok(Self(Box::new(Bookkeeper::new(race))))
    }

    /// The member that answered the last check, with its position. `None` if that gave no answer.
    pub fn winner(&self) -> Option<(usize, &SolverInfo)> {
        let team = &self.0.inner().team;
        let position = team.answerer?;
        Some((position, &team.slots[position].info))
    }
}

impl Solver for Portfolio {
    forward_solver!(self => self.0, except starter);

    fn starter(&self) -> Option<Starter> {
        let start_members = self.0.inner().team.member_starter()?;
        Some(self.0.starter_from(move || Self::new(start_members()?)))
    }
}

impl Solver for RacingTeam {
    // With `assert_formula` among these, labels are left to the bookkeeper.
    forward_solver!(self => self.team, except assert_formula, check_assuming, candidate_model, statistics, configure, infer, own_proof);

    fn assert_formula(&mut self, formula: &Bool) -> Result<()> {
        self.team.assert_formula(formula)
    }

    fn check_assuming(&mut self, assumptions: &[Bool]) -> Result<Verdict> {
        self.check_within(assumptions, &Budget::new(None))
    }

    fn check_within(&mut self, assumptions: &[Bool], budget: &Budget) -> Result<Verdict> {
        let budget = self.team.begin_check(assumptions)?.within(budget);
        let (stack, assumed) = (self.team.stack.clone(), assumptions.to_vec());
        let report = self.race(&budget, move |member, budget| {
            let steps = member.plan(&stack, &assumed);
            drop(stack);
            Report { outcome: steps.and_then(|steps| member.check(&steps, &assumed, budget)), formulas: None }
        });
        let verdict = Verdict::from_decided(report.and_then(|report| report.outcome?.decided()))?;
        self.team.end_check(assumptions, &verdict);
        Ok(verdict)
    }

    fn candidate_model(&mut self) -> Result<Model> {
        self.team.candidate_model()
    }

    fn candidate_values(&mut self, terms: &[Term]) -> Result<Vec<Value>> {
        self.team.candidate_values(terms)
    }

    fn statistics(&mut self) -> Result<Statistics> {
        self.team.statistics()
    }

    fn infer(&mut self, query: &Query) -> Result<Option<Vec<Bool>>> {
        self.team.forget_check();
        let query = query.clone();
        let Report { outcome, formulas } =
            self.race(&self.team.limits.begin(), move |member, budget| member.infer(&query, budget))?;
        outcome?.decided().map(|_| formulas)
    }

    fn own_proof(&mut self, formulas: &[Bool]) -> Result<crate::UncheckedProof> {
        self.recall_members();
        self.team.own_proof(formulas)
    }

    fn configure(&mut self, setting: &Setting) -> Result<()> {
        self.pass_on(setting)
    }
}

impl RacingTeam {
    /// Has each member do `work`, one that is still at an earlier check after that. The result is the
    /// report of the winner, or the best that the others had.
    fn race(
        &mut self,
        budget: &Budget,
        work: impl FnOnce(&mut Member, &Budget) -> Report + Clone + Send + 'static,
    ) -> Result<Report> {
        self.losers_budgets.retain(|budget| budget.proceed().is_ok());
        let mut race = Race::new(budget, |(_, report): &(usize, Report)| report.is_decided());
        // For each member, how it ended without an answer.
        let mut outcomes: Vec<Option<Result<Verdict>>> = Vec::new();
        for (position, runner) in self.team.slots.iter_mut().enumerate() {
            let (member, work) = (runner.member.clone(), work.clone());
            let run = move |budget: &Budget| (position, work(&mut lock(&member), budget));
            outcomes.push(race.enter(&mut runner.worker, Duration::ZERO, run).err().map(|error| Err(error.into())));
        }
        let winner = loop {
            match race.next_result(budget) {
                Ok(Some((position, report))) if !report.is_decided() => {
                    self.team.undecided.extend(report.outcome.is_ok().then_some(position));
                    outcomes[position] = Some(report.outcome);
                }
                winner => break winner,
            }
        };
        self.losers_budgets.push(race.leave(GRACE, &mut self.referee));
        if let Some((position, report)) = winner? {
            self.team.answerer = Some(position);
            return Ok(report);
        }
        budget.proceed()?;
        Ok(Report { outcome: best_outcome(outcomes.into_iter().flatten()), formulas: None })
    }

    fn pass_on(&mut self, setting: &Setting) -> Result<()> {
        setting.validate()?;
        // A client may change an option after every check, and should not wait for the losers each time.
        let is_known = matches!(setting, Setting::Option(name, _) if self.known_options.contains(name));
        if !is_known {
            self.recall_members();
        }
        let mut is_anyone_away = false;
        for runner in self.team.slots.iter_mut().filter(|runner| runner.is_away()) {
            let (member, setting) = (runner.member.clone(), setting.clone());
            // It may be for other members.
            runner.worker.enqueue(move || drop(lock(&member).configure(&setting)))?;
            is_anyone_away = true;
        }
        match (self.team.configure(setting), setting) {
            (Err(Error::Unsupported { .. }), _) if is_known && is_anyone_away => Ok(()),
            (Ok(()), Setting::Option(name, _)) => {
                self.known_options.insert(name.clone());
                Ok(())
            }
            (outcome, _) => outcome,
        }
    }

    /// Stops the members that are still at a check, and waits for those that can be interrupted.
    fn recall_members(&mut self) {
        self.losers_budgets.drain(..).for_each(|budget| budget.interrupt());
        let patience = Budget::new(Some(LAST_GRACE));
        // A worker gets to this only after its member's check.
        let mut roll_call = Race::new(&patience, |()| false);
        for runner in self.team.slots.iter_mut().filter(|runner| runner.info.can_interrupt && runner.is_away()) {
            let _ = roll_call.enter(&mut runner.worker, Duration::ZERO, |_| ());
        }
        roll_call.wait_for_all(&patience);
    }
}

/// Waits for the members that can be interrupted, so that none of their processes is left.
impl Drop for RacingTeam {
    fn drop(&mut self) {
        self.recall_members();
        self.team.slots.iter_mut().filter(|runner| runner.is_away()).for_each(|runner| runner.worker.detach());
    }
}
