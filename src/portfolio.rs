//! Solvers that race.

use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::thread;
use std::time::{Duration, Instant};

use crate::backend::{Interrupter, Ledger, Watch};
use crate::member::{Member, ask_first_candidate, enlist, no_answer};
use crate::{Bool, Error, InterruptHandle, Misuse, Model, Result, Solver, SolverInfo, Term, UnsatCore, Value, Verdict};

/// A loser that is about to finish gets this long, since stopping it costs a replay of its assertions.
const GRACE: Duration = Duration::from_millis(20);

/// As much as a main thread has, for members that recurse.
pub(crate) const STACK_BYTES: usize = 8 << 20;

/// Runs its members at once on each check, and gives the first definite answer with that member's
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
pub struct Portfolio(Box<Race>);

#[derive(Debug)]
struct Race {
    info: SolverInfo,
    lanes: Vec<Lane>,
    ledger: Ledger,
    winner: Option<usize>,
    /// The members that ended the last check with unknown.
    undecided: Vec<usize>,
    timeout: Option<Duration>,
    interrupter: Interrupter,
    events: Receiver<Event>,
    report: Sender<Event>,
    /// Takes the watches of losers, each with the time to interrupt it.
    referee: Sender<(Instant, Watch)>,
}

#[derive(Debug)]
struct Lane {
    info: SolverInfo,
    state: State,
}

#[derive(Debug)]
enum State {
    Ready(Member),
    /// Its thread has the member. `is_current` unless that works on an earlier check.
    Running {
        watch: Watch,
        is_current: bool,
    },
    /// No thread could be started, and the member went with the attempt.
    Lost(Error),
}

#[derive(Debug)]
enum Event {
    Finished(usize, Member, Result<Verdict>),
    Interrupted,
}

impl Portfolio {
    /// A portfolio of `members`, whose assertions are dropped. To mix types, use
    /// [`AnySolver`](crate::AnySolver) or `Box<dyn Solver>`.
    pub fn new(members: impl IntoIterator<Item = impl Solver + 'static>) -> Result<Self> {
        let (members, mut info) = enlist("portfolio", members)?;
        info.can_interrupt = true;
        let lanes = members
            .into_iter()
            .map(|member| Lane { info: member.solver.info().clone(), state: State::Ready(member) })
            .collect();
        let ((report, events), (referee, losers)) = (channel(), channel::<(Instant, Watch)>());
        thread::Builder::new().name("smt-referee".into()).spawn(move || {
            for (when, watch) in losers {
                thread::sleep(when.saturating_duration_since(Instant::now()));
                watch.interrupt();
            }
        })?;
        let (ledger, interrupter) = Default::default();
        Ok(Self(Box::new(Race {
            info,
            lanes,
            ledger,
            winner: None,
            undecided: Vec::new(),
            timeout: None,
            interrupter,
            events,
            report,
            referee,
        })))
    }

    /// The member that answered the last check, with its position. `None` if that gave no answer.
    pub fn winner(&self) -> Option<(usize, &SolverInfo)> {
        self.0.winner.map(|position| (position, &self.0.lanes[position].info))
    }
}

impl Race {
    /// Sets a member that is ready to work. An error is its outcome.
    fn start(&mut self, position: usize, assumptions: &[Bool], remaining: Option<Duration>) -> Result<()> {
        let (lane, watch) = (&mut self.lanes[position], Watch::new(remaining));
        let steps = match &mut lane.state {
            State::Ready(member) => member.plan(&self.ledger, assumptions)?,
            State::Running { .. } => return Ok(()),
            State::Lost(error) => return Err(error.clone()),
        };
        if let State::Ready(mut member) =
            std::mem::replace(&mut lane.state, State::Running { watch: watch.clone(), is_current: true })
        {
            let (assumptions, report) = (assumptions.to_vec(), self.report.clone());
            let work = move || {
                let outcome = member.check(&steps, &assumptions, &watch);
                let _ = report.send(Event::Finished(position, member, outcome));
            };
            let spawned = thread::Builder::new().name("smt-member".into()).stack_size(STACK_BYTES).spawn(work);
            spawned.map_err(Error::from).inspect_err(|error| lane.state = State::Lost(error.clone()))?;
        }
        Ok(())
    }

    /// Takes a member back, and tells whether it worked on the current check.
    fn receive(&mut self, position: usize, member: Member) -> bool {
        matches!(
            std::mem::replace(&mut self.lanes[position].state, State::Ready(member)),
            State::Running { is_current: true, .. }
        )
    }

    fn run(&mut self, assumptions: &[Bool], watch: &Watch) -> Result<Verdict> {
        let mut outcomes: Vec<Option<Result<Verdict>>> = (0..self.lanes.len())
            .map(|position| self.start(position, assumptions, watch.remaining()).err().map(Err))
            .collect();
        while outcomes.iter().any(Option::is_none) {
            watch.proceed()?;
            let event = watch.remaining().map_or_else(
                || self.events.recv().map_err(RecvTimeoutError::from),
                |left| self.events.recv_timeout(left),
            );
            let Ok(Event::Finished(position, member, outcome)) = event else { continue };
            outcomes[position] = match (self.receive(position, member), outcome) {
                (false, _) => self.start(position, assumptions, watch.remaining()).err().map(Err),
                (true, Ok(verdict)) if !verdict.is_unknown() => {
                    self.winner = Some(position);
                    return Ok(verdict);
                }
                (true, Ok(unknown)) => {
                    self.undecided.push(position);
                    Some(Ok(unknown))
                }
                (true, Err(error)) => Some(Err(error)),
            };
        }
        no_answer(outcomes.into_iter().flatten())
    }

    fn stop_losers(&mut self) {
        for lane in &mut self.lanes {
            if let State::Running { watch, is_current: is_current @ true } = &mut lane.state {
                *is_current = false;
                let _ = self.referee.send((Instant::now() + GRACE, watch.clone()));
            }
        }
    }

    fn ask_winner<T>(&mut self, misuse: Misuse, question: impl FnOnce(&mut dyn Solver) -> Result<T>) -> Result<T> {
        match self.winner.map(|position| &mut self.lanes[position].state) {
            Some(State::Ready(member)) => member.ask(&self.interrupter.begin(self.timeout), question),
            _ => Err(misuse.into()),
        }
    }

    /// Asks the first member that has a candidate model.
    fn ask_candidate<T>(&mut self, question: impl Fn(&mut dyn Solver) -> Result<T>) -> Result<T> {
        self.ledger.require_unknown()?;
        let members = self.lanes.iter_mut().enumerate().filter_map(|(position, lane)| match &mut lane.state {
            State::Ready(member) if self.undecided.contains(&position) => Some(member),
            _ => None,
        });
        ask_first_candidate(members, &self.interrupter.begin(self.timeout), question)
    }
}

/// Waits for the members that can be interrupted, so that none of their processes is left.
impl Drop for Race {
    fn drop(&mut self) {
        for lane in &self.lanes {
            if let State::Running { watch, .. } = &lane.state {
                watch.interrupt();
            }
        }
        let limit = Instant::now() + Duration::from_secs(2);
        while self.lanes.iter().any(|lane| lane.info.can_interrupt && matches!(lane.state, State::Running { .. })) {
            match self.events.recv_timeout(limit.saturating_duration_since(Instant::now())) {
                Ok(Event::Finished(position, member, _)) => drop(self.receive(position, member)),
                Ok(Event::Interrupted) => {}
                Err(_) => break,
            }
        }
    }
}

impl Solver for Portfolio {
    fn info(&self) -> &SolverInfo {
        &self.0.info
    }

    fn push(&mut self) -> Result<()> {
        self.0.ledger.push();
        Ok(())
    }

    fn pop(&mut self) -> Result<()> {
        self.0.ledger.pop()
    }

    fn depth(&self) -> usize {
        self.0.ledger.depth()
    }

    fn assert_formula(&mut self, formula: &Bool) -> Result<()> {
        self.0.ledger.assert(formula, &self.0.info)
    }

    fn check_assuming(&mut self, assumptions: &[Bool]) -> Result<Verdict> {
        let race = &mut *self.0;
        race.winner = None;
        race.undecided.clear();
        race.ledger.begin_check(assumptions, &race.info)?;
        let (watch, report) = (race.interrupter.begin(race.timeout), race.report.clone());
        let outcome = watch.guard(&InterruptHandle::new(move || drop(report.send(Event::Interrupted))), || {
            race.run(assumptions, &watch)
        });
        race.stop_losers();
        let verdict = outcome.or_else(|error| {
            if let Error::Inconclusive(reason) = error { Ok(Verdict::Unknown(reason)) } else { Err(error) }
        })?;
        race.ledger.end_check(assumptions, &verdict);
        Ok(verdict)
    }

    fn model(&mut self) -> Result<Model> {
        self.0.ledger.require_sat()?;
        self.0.ask_winner(Misuse::NoModel, |solver| solver.model())
    }

    fn values(&mut self, terms: &[Term]) -> Result<Vec<Value>> {
        self.0.ledger.require_sat()?;
        self.0.ask_winner(Misuse::NoModel, |solver| solver.values(terms))
    }

    fn candidate_model(&mut self) -> Result<Model> {
        self.0.ask_candidate(|solver| solver.candidate_model())
    }

    fn candidate_values(&mut self, terms: &[Term]) -> Result<Vec<Value>> {
        self.0.ask_candidate(|solver| solver.candidate_values(terms))
    }

    fn unsat_core(&mut self) -> Result<UnsatCore> {
        self.0.ledger.require_unsat()?;
        self.0.ask_winner(Misuse::NoCore, |solver| solver.unsat_core())
    }

    fn reset(&mut self) -> Result<()> {
        self.0.ledger.reset();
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
