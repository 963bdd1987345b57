//! Solvers that race.

use std::collections::HashSet;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread;
use std::time::{Duration, Instant};

use crate::backend::{Bookkeeper, Budget, Starter};
use crate::team::{Member, Report, Seat, Team, best_outcome};
use crate::{Bool, Error, InterruptHandle, Result, Setting, Solver, SolverInfo, Verdict, forward_solver};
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
pub struct Portfolio(Box<Bookkeeper<Race>>);

#[derive(Debug)]
struct Race {
    team: Team<Lane>,
    events: Receiver<Event>,
    report: Sender<Event>,
    referee: Sender<Loser>,
    /// The names of the options that some member has taken.
    known_options: HashSet<String>,
}

#[derive(Debug)]
struct Lane {
    info: SolverInfo,
    state: State,
    /// Those that came while its thread had the member.
    missed_settings: Vec<Setting>,
}

#[derive(Debug)]
enum State {
    Ready(Member),
    /// Its thread has the member, and works on the current check.
    Racing(Budget),
    /// Its thread has the member, and works on an earlier check.
    Lagging(Budget),
    /// No thread could be started, and the member went with the attempt.
    Lost(Error),
}

#[derive(Debug)]
enum Event {
    Finished { position: usize, member: Member, report: Report },
    Interrupted,
}

/// What the members race at.
#[derive(Clone, Debug)]
enum Work {
    Check(Vec<Bool>),
    Query(Query),
}

/// A check that the referee is to interrupt.
#[derive(Debug)]
struct Loser {
    watch: Budget,
    stop_at: Instant,
}

impl From<Member> for Lane {
    fn from(member: Member) -> Self {
        Self { info: member.info().clone(), state: State::Ready(member), missed_settings: Vec::new() }
    }
}

impl Seat for Lane {
    fn member(&mut self) -> Option<&mut Member> {
        match &mut self.state {
            State::Ready(member) => Some(member),
            _ => None,
        }
    }
}

impl Lane {
    fn take_back(&mut self, mut member: Member) {
        for setting in self.missed_settings.drain(..) {
            // It may be for other members.
            let _ = member.configure(&setting);
        }
        self.state = State::Ready(member);
    }

    /// The watch of the check that its thread works on.
    fn running_check(&self) -> Option<&Budget> {
        match &self.state {
            State::Racing(watch) | State::Lagging(watch) => Some(watch),
            State::Ready(_) | State::Lost(_) => None,
        }
    }
}

impl Portfolio {
    /// A portfolio of `members`, whose assertions are dropped. To mix types, use
    /// [`AnySolver`](crate::AnySolver) or `Box<dyn Solver>`.
    pub fn new(members: impl IntoIterator<Item = impl Solver + 'static>) -> Result<Self> {
        let mut team = Team::new("portfolio", members)?;
        // It can stop waiting, whether or not its members stop.
        team.info.can_interrupt = true;
        team.info.is_repeatable = false;
        let (report, events) = channel();
        let race = Race { team, events, report, referee: start_referee()?, known_options: HashSet::new() };
        Ok(Self(Box::new(Bookkeeper::new(race))))
    }

    /// The member that answered the last check, with its position. `None` if that gave no answer.
    pub fn winner(&self) -> Option<(usize, &SolverInfo)> {
        let team = &self.0.inner().team;
        let position = team.answerer?;
        Some((position, &team.seats[position].info))
    }
}

impl Solver for Portfolio {
    forward_solver!(self => self.0, except starter);

    fn starter(&self) -> Option<Starter> {
        let start_members = self.0.inner().team.member_starter()?;
        Some(self.0.starter_from(move || Self::new(start_members()?)))
    }
}

impl Solver for Race {
    // With `assert_formula` among these, labels are left to the bookkeeper.
    forward_solver!(self => self.team, except assert_formula, check_assuming, candidate_model, statistics, configure, infer);

    fn assert_formula(&mut self, formula: &Bool) -> Result<()> {
        self.team.assert_formula(formula)
    }

    fn check_assuming(&mut self, assumptions: &[Bool]) -> Result<Verdict> {
        self.race(assumptions)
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
        self.team.begin_query();
        let watch = self.team.limits.begin();
        let Report { outcome, formulas } = self.contest(&Work::Query(query.clone()), &watch);
        outcome?.decided().map(|_| formulas)
    }

    fn configure(&mut self, setting: &Setting) -> Result<()> {
        self.pass_on(setting)
    }
}

/// Starts the thread that interrupts losers. It ends when the sender is dropped.
fn start_referee() -> Result<Sender<Loser>> {
    let (referee, losers) = channel::<Loser>();
    thread::Builder::new().name("smt-referee".into()).spawn(move || {
        for loser in losers {
            thread::sleep(loser.stop_at.saturating_duration_since(Instant::now()));
            loser.watch.interrupt();
        }
    })?;
    Ok(referee)
}

impl Race {
    fn race(&mut self, assumptions: &[Bool]) -> Result<Verdict> {
        let watch = self.team.begin_check(assumptions)?;
        let verdict = match self.contest(&Work::Check(assumptions.to_vec()), &watch).outcome {
            Err(Error::Inconclusive(reason)) => Verdict::Unknown(reason),
            outcome => outcome?,
        };
        self.team.ledger.end_check(assumptions, &verdict);
        Ok(verdict)
    }

    /// The report of the winner, or the best that the others had.
    fn contest(&mut self, work: &Work, watch: &Budget) -> Report {
        let report = self.report.clone();
        let waker = InterruptHandle::new(move || {
            let _ = report.send(Event::Interrupted);
        });
        let report = watch.guard(&waker, || self.run(work, watch));
        self.stop_losers();
        report.unwrap_or_else(|error| Report { outcome: Err(error), formulas: None })
    }

    fn run(&mut self, work: &Work, watch: &Budget) -> Result<Report> {
        // For each member, how it ended without an answer.
        let mut outcomes: Vec<Option<Result<Verdict>>> = vec![None; self.team.seats.len()];
        for (position, outcome) in outcomes.iter_mut().enumerate() {
            if let Err(error) = self.start(position, work, watch) {
                *outcome = Some(Err(error));
            }
        }
        while outcomes.iter().any(Option::is_none) {
            watch.proceed()?;
            let Some(Event::Finished { position, member, report }) = self.next_event(watch) else { continue };
            let lane = &mut self.team.seats[position];
            let was_lagging = matches!(lane.state, State::Lagging(_));
            lane.take_back(member);
            if was_lagging {
                if let Err(error) = self.start(position, work, watch) {
                    outcomes[position] = Some(Err(error));
                }
                continue;
            }
            match report.outcome {
                Ok(Verdict::Sat | Verdict::Unsat) => {
                    self.team.answerer = Some(position);
                    return Ok(report);
                }
                Ok(Verdict::Unknown(_)) => self.team.undecided.push(position),
                Err(_) => {}
            }
            outcomes[position] = Some(report.outcome);
        }
        Ok(Report { outcome: best_outcome(outcomes.into_iter().flatten()), formulas: None })
    }

    /// `None` at the deadline of `watch`.
    fn next_event(&self, watch: &Budget) -> Option<Event> {
        match watch.remaining() {
            Some(left) => self.events.recv_timeout(left).ok(),
            None => self.events.recv().ok(),
        }
    }

    /// Sets a member to work, unless it is still at an earlier check. An error is its outcome.
    fn start(&mut self, position: usize, work: &Work, race_watch: &Budget) -> Result<()> {
        let state = &mut self.team.seats[position].state;
        let steps = match (&mut *state, work) {
            (State::Ready(member), Work::Check(assumptions)) => member.plan(&self.team.ledger, assumptions)?,
            (State::Ready(_), Work::Query(_)) => Vec::new(),
            (State::Racing(_) | State::Lagging(_), _) => return Ok(()),
            (State::Lost(error), _) => return Err(error.clone()),
        };
        let watch = Budget::new(race_watch.remaining());
        let State::Ready(mut member) = std::mem::replace(state, State::Racing(watch.clone())) else {
            unreachable!("only a member that is ready makes a plan")
        };
        let work = work.clone();
        let events = self.report.clone();
        let spawned = Member::thread().spawn(move || {
            let report = match work {
                Work::Check(assumptions) => {
                    Report { outcome: member.check(&steps, &assumptions, &watch), formulas: None }
                }
                Work::Query(query) => member.infer(&query, &watch),
            };
            let _ = events.send(Event::Finished { position, member, report });
        });
        if let Err(error) = spawned {
            let error = Error::from(error);
            *state = State::Lost(error.clone());
            return Err(error);
        }
        Ok(())
    }

    fn pass_on(&mut self, setting: &Setting) -> Result<()> {
        setting.validate()?;
        // A client may change an option after every check, and should not wait for the losers each time.
        let is_known = matches!(setting, Setting::Option(name, _) if self.known_options.contains(name));
        if !is_known {
            self.recall_members();
        }
        let mut is_anyone_away = false;
        for lane in self.team.seats.iter_mut().filter(|lane| lane.running_check().is_some()) {
            lane.missed_settings.push(setting.clone());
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
        let lanes = &mut self.team.seats;
        for watch in lanes.iter().filter_map(Lane::running_check) {
            watch.interrupt();
        }
        let limit = Instant::now() + LAST_GRACE;
        loop {
            let is_awaited = |lane: &Lane| lane.info.can_interrupt && lane.running_check().is_some();
            let patience = if lanes.iter().any(is_awaited) {
                limit.saturating_duration_since(Instant::now())
            } else {
                Duration::ZERO
            };
            match self.events.recv_timeout(patience) {
                Ok(Event::Finished { position, member, .. }) => lanes[position].take_back(member),
                Ok(Event::Interrupted) => {}
                Err(_) => break,
            }
        }
    }

    fn stop_losers(&mut self) {
        for lane in &mut self.team.seats {
            if let State::Racing(watch) = &lane.state {
                let _ = self.referee.send(Loser { watch: watch.clone(), stop_at: Instant::now() + GRACE });
                lane.state = State::Lagging(watch.clone());
            }
        }
    }
}

/// Waits for the members that can be interrupted, so that none of their processes is left.
impl Drop for Race {
    fn drop(&mut self) {
        self.recall_members();
    }
}
