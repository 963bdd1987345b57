//! The bookkeeping of a solver that is made of others.

mod member;

use std::sync::Arc;
use std::time::{Duration, Instant};

pub(crate) use member::{Member, Report};

use crate::backend::{AssertionStack, Budget, Interrupter, Started, Starter};
use crate::{Bool, Error, Features, InterruptHandle, Misuse, Model, Result, Solver, SolverInfo, Term, UnsatCore};
use crate::{Setting, Statistics, UncheckedProof, Value, Verdict};

/// Where a team keeps one member.
pub(crate) trait MemberSlot: From<Member> {
    /// `None` while the member is away, as on another thread.
    fn member(&mut self) -> Option<&mut Member>;
}

impl MemberSlot for Member {
    fn member(&mut self) -> Option<&mut Member> {
        Some(self)
    }
}

/// Members, their common assertions, and who answers for the last check.
///
/// It has the methods of [`Solver`] but for the check, so that `forward_solver!` can pass the required ones on to it.
#[derive(Debug)]
pub(crate) struct Team<S> {
    pub(crate) slots: Vec<S>,
    /// Shared only for the moment in which a member on another thread sees what it has missed.
    pub(crate) stack: Arc<AssertionStack>,
    pub(crate) info: SolverInfo,
    /// The position of the member whose model or core is the team's.
    pub(crate) answerer: Option<usize>,
    /// The positions of the members that ended the last check with unknown.
    pub(crate) undecided: Vec<usize>,
    pub(crate) limits: Limits,
    /// Taken at the start, since a member may be away when they are needed. `None` if a member has none.
    starters: Option<Vec<Starter>>,
    last_check: Instant,
}

/// The limits on each check of a team, and on each question about one.
#[derive(Debug, Default)]
pub(crate) struct Limits {
    timeout: Option<Duration>,
    interrupter: Interrupter,
}

impl Limits {
    /// A budget whose time starts now, and which the team's interrupt handles reach.
    pub(crate) fn begin(&self) -> Budget {
        self.interrupter.begin(self.timeout)
    }
}

impl<S: MemberSlot> Team<S> {
    /// Makes members of `solvers`, and describes them together as a solver of the given `kind`.
    pub(crate) fn new(kind: &str, solvers: impl IntoIterator<Item = impl Solver + 'static>) -> Result<Self> {
        let members: Vec<Member> = solvers.into_iter().map(Member::new).collect();
        if members.is_empty() {
            return Err(Error::Invalid(format!("a {kind} needs at least one solver")));
        }
        let names: Vec<&str> = members.iter().map(|member| member.info().name.as_str()).collect();
        let versions: Vec<&str> = members.iter().map(|member| member.info().version.as_str()).collect();
        let version = if versions.contains(&"") { String::new() } else { versions.join(", ") };
        let mut info = SolverInfo::new(format!("{kind}({})", names.join(", ")), version);
        info.features = members.iter().fold(Features::NONE, |all, member| all | member.info().features);
        info.can_interrupt = members.iter().all(|member| member.info().can_interrupt);
        info.is_repeatable = members.iter().all(|member| member.info().is_repeatable);
        Ok(Self {
            starters: members.iter().map(Member::starter).collect(),
            last_check: Instant::now(),
            slots: members.into_iter().map(S::from).collect(),
            stack: Arc::default(),
            info,
            answerer: None,
            undecided: Vec::new(),
            limits: Limits::default(),
        })
    }

    /// Forgets the last check, and gives the budget for a new one unless that is refused.
    pub(crate) fn begin_check(&mut self, assumptions: &[Bool]) -> Result<Budget> {
        self.answerer = None;
        self.undecided.clear();
        self.last_check = Instant::now();
        Arc::make_mut(&mut self.stack).begin_check(assumptions, &self.info)?;
        Ok(self.limits.begin())
    }

    pub(crate) fn end_check(&mut self, assumptions: &[Bool], verdict: &Verdict) {
        Arc::make_mut(&mut self.stack).end_check(assumptions, verdict);
    }

    /// Ends the life of the last verdict, model and core.
    pub(crate) fn forget_check(&mut self) {
        self.answerer = None;
        self.undecided.clear();
        Arc::make_mut(&mut self.stack).forget_check();
    }

    pub(crate) fn info(&self) -> &SolverInfo {
        &self.info
    }

    pub(crate) fn push(&mut self) -> Result<()> {
        Arc::make_mut(&mut self.stack).push();
        Ok(())
    }

    pub(crate) fn pop(&mut self) -> Result<()> {
        Arc::make_mut(&mut self.stack).pop()
    }

    pub(crate) fn depth(&self) -> usize {
        self.stack.depth()
    }

    pub(crate) fn assert_formula(&mut self, formula: &Bool) -> Result<()> {
        Arc::make_mut(&mut self.stack).assert(formula, &self.info)
    }

    pub(crate) fn model(&mut self) -> Result<Model> {
        self.stack.require_sat()?;
        self.ask_answerer(Misuse::NoModel, |solver| solver.model())
    }

    pub(crate) fn values(&mut self, terms: &[Term]) -> Result<Vec<Value>> {
        self.stack.require_sat()?;
        self.ask_answerer(Misuse::NoModel, |solver| solver.values(terms))
    }

    pub(crate) fn candidate_model(&mut self) -> Result<Model> {
        self.ask_first_candidate(|solver| solver.candidate_model())
    }

    pub(crate) fn candidate_values(&mut self, terms: &[Term]) -> Result<Vec<Value>> {
        self.ask_first_candidate(|solver| solver.candidate_values(terms))
    }

    pub(crate) fn unsat_core(&mut self) -> Result<UnsatCore> {
        self.stack.require_unsat()?;
        self.ask_answerer(Misuse::NoCore, |solver| solver.unsat_core())
    }

    pub(crate) fn statistics(&mut self) -> Result<Statistics> {
        let start = self.last_check;
        let by_position: Vec<Option<Statistics>> =
            self.slots.iter_mut().map(|slot| slot.member()?.statistics_since(start, &self.limits.begin())).collect();
        let of_answerer = self.answerer.and_then(|position| by_position[position].as_ref());
        let mut statistics = of_answerer.or(by_position.iter().flatten().next()).cloned().unwrap_or_default();
        statistics.solver = self.info.name.clone();
        statistics.members = by_position.into_iter().flatten().collect();
        Ok(statistics)
    }

    /// That of the first member that has one, where the one that gave the last verdict goes ahead of the others.
    pub(crate) fn own_proof(&mut self, formulas: &[Bool]) -> Result<UncheckedProof> {
        let budget = self.limits.begin();
        let others = (0..self.slots.len()).filter(|&position| Some(position) != self.answerer);
        let mut failure = None;
        for position in self.answerer.into_iter().chain(others) {
            match self.slots[position].member().map(|member| member.ask(&budget, |solver| solver.own_proof(formulas))) {
                Some(Ok(proof)) => return Ok(proof),
                None | Some(Err(Error::Unsupported { .. })) => {}
                Some(Err(error)) => failure = failure.or(Some(error)),
            }
        }
        Err(failure.unwrap_or_else(|| Error::unsupported(&self.info.name, "proofs of these formulas")))
    }

    /// A way to start solvers like the members, as they were when they joined.
    pub(crate) fn member_starter(&self) -> Option<impl Fn() -> Result<Vec<Box<dyn Started>>> + use<S>> {
        let starters = self.starters.clone()?;
        Some(move || starters.iter().map(Starter::start).collect())
    }

    pub(crate) fn reset(&mut self) -> Result<()> {
        Arc::make_mut(&mut self.stack).reset();
        Ok(())
    }

    /// Each member that is here gets `setting`, and it is enough that one takes it.
    pub(crate) fn configure(&mut self, setting: &Setting) -> Result<()> {
        setting.validate()?;
        let mut refusal = None;
        let mut is_taken = false;
        for member in self.slots.iter_mut().filter_map(MemberSlot::member) {
            match member.configure(setting) {
                Ok(()) => is_taken = true,
                Err(Error::Unsupported { .. }) => {}
                Err(error) => refusal = refusal.or(Some(error)),
            }
        }
        match (refusal, setting) {
            _ if is_taken || *setting == Setting::Initial => Ok(()),
            (Some(error), _) => Err(error),
            (None, Setting::Option(name, _)) => {
                Err(Error::unsupported(&self.info.name, format!("the option `{name}`")))
            }
            (None, _) => Err(Error::unsupported(&self.info.name, "that setting")),
        }
    }

    pub(crate) fn set_timeout(&mut self, timeout: Option<Duration>) {
        self.limits.timeout = timeout;
    }

    pub(crate) fn timeout(&self) -> Option<Duration> {
        self.limits.timeout
    }

    pub(crate) fn interrupt_handle(&self) -> InterruptHandle {
        self.limits.interrupter.handle()
    }

    fn ask_answerer<T>(&mut self, if_absent: Misuse, question: impl FnOnce(&mut dyn Solver) -> Result<T>) -> Result<T> {
        let member = self.answerer.and_then(|position| self.slots[position].member()).ok_or(if_absent)?;
        member.ask(&self.limits.begin(), question)
    }

    /// Puts `question` to the first member that has a candidate model, which is the same one each time.
    fn ask_first_candidate<T>(&mut self, question: impl FnOnce(&mut dyn Solver) -> Result<T>) -> Result<T> {
        self.stack.require_unknown()?;
        let budget = self.limits.begin();
        for (position, slot) in self.slots.iter_mut().enumerate() {
            if self.undecided.contains(&position)
                && let Some(member) = slot.member()
                && member.ask(&budget.renewed(budget.timeout()), |solver| solver.candidate_model()).is_ok()
            {
                return member.ask(&budget.renewed(budget.timeout()), question);
            }
        }
        Err(Misuse::NoCandidate.into())
    }
}

/// The first definite answer among `outcomes`, or else an unknown, or else the most telling error.
pub(crate) fn best_outcome(outcomes: impl IntoIterator<Item = Result<Verdict>>) -> Result<Verdict> {
    let rank = |outcome: &Result<Verdict>| match outcome {
        Ok(Verdict::Sat | Verdict::Unsat) => 0,
        Ok(Verdict::Unknown(_)) => 1,
        Err(Error::Unsupported { .. }) => 3,
        Err(_) => 2,
    };
    outcomes.into_iter().min_by_key(rank).unwrap_or_else(|| Err(Error::Invalid("no solver took part".into())))
}
