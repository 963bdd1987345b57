//! BatSat, a port of MiniSat to Rust.

use std::cell::Cell;

use batsat::{Callbacks, ClauseKind, Lit, SolverInterface, SolverOpts, Var, lbool};
use satisfiability_core::{Error, Result};

use super::elaboration::{Event, Trace, elaborate};
use super::{ClauseSink, Literal, Refutation, SatBackend, SatSolver, Work};
use crate::limits::{Limits, give_up};
use crate::settings::Settings;

const BYTES_PER_VARIABLE: u64 = 130;

/// It asks before each decision whether to stop, which is too often to read the clock.
const DECISIONS_PER_LOOK: u32 = 32;

fn bytes_of(clause: &[Lit]) -> u64 {
    48 + 6 * clause.len() as u64
}

#[derive(Default)]
struct Monitor {
    limits: Option<Limits>,
    bytes: u64,
    /// How many more clauses this search may learn.
    conflicts_left: u64,
    decisions_until_look: Cell<u32>,
    reason_to_stop: Cell<Option<Error>>,
    trace: Option<Trace>,
}

impl Monitor {
    fn note(&mut self, event: Event, clause: &[Lit]) {
        if let Some(trace) = &mut self.trace {
            trace.note(event, clause.iter().copied().map(ours));
        }
    }

    fn all_bytes(&self) -> u64 {
        self.bytes + self.trace.as_ref().map_or(0, Trace::bytes)
    }
}

impl Callbacks for Monitor {
    fn on_new_clause(&mut self, clause: &[Lit], _: ClauseKind) {
        self.bytes += bytes_of(clause);
        self.conflicts_left = self.conflicts_left.saturating_sub(1);
        self.note(Event::Learnt, clause);
    }

    fn on_delete_clause(&mut self, clause: &[Lit]) {
        self.bytes = self.bytes.saturating_sub(bytes_of(clause));
        self.note(Event::Forgotten, clause);
    }

    fn stop(&self) -> bool {
        if self.conflicts_left == 0 {
            return true;
        }
        if let Some(decisions) = self.decisions_until_look.get().checked_sub(1) {
            self.decisions_until_look.set(decisions);
            return false;
        }
        let Some(Err(reason)) = self.limits.as_ref().map(|limits| limits.proceed(self.all_bytes())) else {
            self.decisions_until_look.set(DECISIONS_PER_LOOK);
            return false;
        };
        self.reason_to_stop.set(Some(reason));
        true
    }
}

pub(crate) struct Batsat {
    solver: batsat::Solver<Monitor>,
    buffer: Vec<Lit>,
}

fn native(literal: Literal) -> Lit {
    let number = literal.dimacs();
    Lit::new(Var::unsafe_from_idx(number.unsigned_abs() - 1), number > 0)
}

fn ours(literal: Lit) -> Literal {
    Literal::positive(literal.var().idx() as i32 + 1).negated_if(!literal.sign())
}

impl SatBackend for Batsat {
    const BACKEND_NAME: &'static str = "builtin";

    fn start(Settings { seed, keeps_proof, .. }: Settings) -> Self {
        // Its own limit goes by the number of clauses, and is far too low for a small but hard problem.
        let mut options = SolverOpts { min_learnts_lim: 2000, ..SolverOpts::default() };
        if seed != 0 {
            // Its generator works modulo this prime, and would stay at 0.
            options.random_seed = f64::from(seed % (i32::MAX as u32 - 1) + 1);
            options.rnd_init_act = true;
        }
        let monitor = Monitor { trace: keeps_proof.then(Trace::default), ..Monitor::default() };
        Self { solver: batsat::Solver::new(options, monitor), buffer: Vec::new() }
    }
}

impl Batsat {
    /// `None` if that takes more than `most_conflicts`.
    pub(super) fn solve_if_easy(
        &mut self,
        assumptions: &[Literal],
        most_conflicts: u64,
        limits: &Limits,
    ) -> Result<Option<bool>> {
        self.fill_buffer(assumptions);
        self.solver.cb_mut().limits = Some(limits.clone());
        self.solver.cb_mut().conflicts_left = most_conflicts;
        let outcome = self.solver.solve_limited(&self.buffer);
        match self.solver.cb_mut().reason_to_stop.take() {
            _ if outcome != lbool::UNDEF => Ok(Some(outcome == lbool::TRUE)),
            Some(reason) => Err(reason),
            None => Ok(None),
        }
    }

    fn fill_buffer(&mut self, literals: &[Literal]) {
        self.buffer.clear();
        self.buffer.extend(literals.iter().copied().map(native));
    }
}

impl ClauseSink for Batsat {
    fn new_literal(&mut self) -> Literal {
        self.solver.cb_mut().bytes += BYTES_PER_VARIABLE;
        // It tries false first.
        !Literal::positive(self.solver.new_var_default().idx() as i32 + 1)
    }

    fn add_clause(&mut self, clause: &[Literal]) {
        self.fill_buffer(clause);
        self.solver.cb_mut().bytes += bytes_of(&self.buffer);
        self.solver.cb_mut().note(Event::Given, &self.buffer);
        self.solver.add_clause_reuse(&mut self.buffer);
    }

    fn bytes(&self) -> u64 {
        self.solver.cb().all_bytes()
    }
}

impl SatSolver for Batsat {
    fn solve(&mut self, assumptions: &[Literal], limits: &Limits) -> Result<bool> {
        self.solve_if_easy(assumptions, u64::MAX, limits)?.ok_or_else(|| give_up("BatSat gave up"))
    }

    fn value(&mut self, literal: Literal) -> bool {
        self.solver.value_lit(native(literal)) == lbool::TRUE
    }

    fn is_in_core(&mut self, assumption: Literal) -> bool {
        self.solver.unsat_core_contains_lit(native(!assumption))
    }

    fn into_refutation(mut self: Box<Self>, limits: &Limits) -> Result<Refutation> {
        let (trace, variable_count) = (self.solver.cb_mut().trace.take(), self.solver.num_vars());
        drop(self);
        elaborate(trace.unwrap_or_default(), variable_count as usize, limits)
    }

    fn work(&self) -> Work {
        Work {
            conflicts: self.solver.num_conflicts(),
            decisions: self.solver.num_decisions(),
            propagations: self.solver.num_propagations(),
        }
    }
}
