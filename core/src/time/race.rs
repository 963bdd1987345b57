//! Runners that work at once on one question, until the first has an answer.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex};
use std::thread::{self, Thread};
use std::time::Duration;
use std::{fmt, io, mem};

use super::worker::JobHandle;
use super::{Budget, Worker, lock};
use crate::Result;

/// A race between any functions that give a `T`, each on a [`Worker`], and perhaps the thread that holds this.
///
/// A win interrupts [that thread's part](Race::own_budget), which then ends the race, and so stops the other runners.
/// Dropping the race stops them too.
pub struct Race<T> {
    own_budget: Budget,
    runners_budget: Budget,
    is_win: fn(&T) -> bool,
    jobs: Vec<JobHandle>,
    standings: Arc<Mutex<Standings<T>>>,
}

struct Standings<T> {
    /// Those that nobody has taken yet, in the order in which they came.
    results: VecDeque<T>,
    /// The runners that wait for their start or are under way.
    unfinished: usize,
    /// The thread that waits for them. No other is unparked, since its own code may park too.
    waiter: Option<Thread>,
}

/// Counts a runner out when it has finished, has panicked or is called off.
struct Entry<T>(Arc<Mutex<Standings<T>>>);

impl<T> Drop for Entry<T> {
    fn drop(&mut self) {
        let mut standings = lock(&self.0);
        standings.unfinished -= 1;
        standings.waiter.take().iter().for_each(Thread::unpark);
    }
}

impl<T: Send + 'static> Race<T> {
    /// A race in which everyone keeps to `budget`.
    pub fn new(budget: &Budget, is_win: fn(&T) -> bool) -> Self {
        let standings = Arc::new(Mutex::new(Standings { results: VecDeque::new(), unfinished: 0, waiter: None }));
        Self { own_budget: budget.slice(None), runners_budget: budget.slice(None), is_win, jobs: Vec::new(), standings }
    }

    /// The budget for this thread, if it runs too.
    pub fn own_budget(&self) -> &Budget {
        &self.own_budget
    }

    /// Has `worker` start `runner` after `delay`. A runner that panics has no result. It fails if no thread can be had.
    pub fn enter(
        &mut self,
        worker: &mut Worker,
        delay: Duration,
        runner: impl FnOnce(&Budget) -> T + Send + 'static,
    ) -> io::Result<()> {
        let (budget, holders_budget, is_win) = (self.runners_budget.clone(), self.own_budget.clone(), self.is_win);
        lock(&self.standings).unfinished += 1;
        let entry = Entry(self.standings.clone());
        self.jobs.push(worker.schedule(delay, move || {
            let result = runner(&budget);
            let has_won = is_win(&result);
            lock(&entry.0).results.push_back(result);
            if has_won {
                holders_budget.interrupt();
            }
        })?);
        Ok(())
    }

    /// Starts the runners now, and waits until all have finished, or until `patience` ends.
    pub fn wait_for_all(&self, patience: &Budget) {
        self.jobs.iter().for_each(JobHandle::start_now);
        let _ = patience.wait_for(|| self.look(|standings| (standings.unfinished == 0).then_some(())));
    }

    /// Waits for the next result, and fails if `patience` ends first. `None` once no runner is left.
    pub fn next_result(&self, patience: &Budget) -> Result<Option<T>> {
        patience.wait_for(|| {
            self.look(|standings| {
                let result = standings.results.pop_front();
                (result.is_some() || standings.unfinished == 0).then_some(result)
            })
        })
    }

    /// Stops the runners, and waits for the results of those that have begun.
    pub fn finish(mut self) -> Vec<T> {
        self.stop();
        while self.look(|standings| (standings.unfinished == 0).then_some(())).is_none() {
            thread::park();
        }
        mem::take(&mut lock(&self.standings).results).into()
    }

    /// What `find` sees in the standings. If that is nothing, the next runner to finish unparks this thread.
    fn look<R>(&self, find: impl FnOnce(&mut Standings<T>) -> Option<R>) -> Option<R> {
        let mut standings = lock(&self.standings);
        let found = find(&mut standings);
        standings.waiter = found.is_none().then(thread::current);
        found
    }

    /// Ends the race without waiting. `referee` stops the runners that have begun after `grace`, and the
    /// result can do so sooner.
    pub fn leave(mut self, grace: Duration, referee: &mut Worker) -> Budget {
        let budget = mem::replace(&mut self.runners_budget, Budget::new(None));
        let stopped = budget.clone();
        if referee.schedule(grace, move || stopped.interrupt()).is_err() {
            budget.interrupt();
        }
        budget
    }
}

impl<T> Race<T> {
    fn stop(&mut self) {
        self.jobs.drain(..).for_each(|job| job.call_off());
        self.runners_budget.interrupt();
    }
}

impl<T> Drop for Race<T> {
    fn drop(&mut self) {
        self.stop();
    }
}

impl<T> fmt::Debug for Race<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Race").field("runners", &self.jobs.len()).finish_non_exhaustive()
    }
}
