//! CaDiCaL, which is written in C++.

use cadical_sys::{CaDiCal, Status, Terminator};
use satisfiability_core::Result;

use super::tracer::Tracer;
use super::{ClauseSink, Literal, Refutation, SatSolver, Work};
use crate::limits::{Limits, give_up};
use crate::settings::Settings;

const BYTES_PER_VARIABLE: u64 = 350;
const BYTES_PER_CLAUSE: u64 = 120;

/// Its memory can be reckoned only between calls, so a search is cut into calls of this many conflicts.
const CONFLICTS_PER_CALL: i32 = 1_000_000;

/// The greatest value of its option `seed`.
const GREATEST_SEED: u32 = 2_000_000_000;

pub(super) struct Cadical {
    solver: CaDiCal,
    variables: u64,
    /// It stays empty unless a proof is kept.
    tracer: Tracer,
}

// SAFETY: CaDiCaL keeps no state for a thread. The callbacks that it holds are a `Stopper` and a `Tracer`, which are `Send`.
#[allow(unsafe_code)]
unsafe impl Send for Cadical {}

struct Stopper {
    limits: Limits,
    tracer: Tracer,
}

impl Terminator for Stopper {
    fn terminated(&mut self) -> bool {
        self.limits.proceed(self.tracer.bytes()).is_err()
    }
}

impl Cadical {
    pub(super) fn start(Settings { seed, keeps_proof, .. }: Settings) -> Self {
        let mut solver = CaDiCal::new();
        // Its tries of all false and all true cost each call time, and stray from the last model.
        solver.set("lucky", 0);
        if seed != 0 {
            solver.set("seed", (seed % GREATEST_SEED) as i32);
        }
        let tracer = Tracer::default();
        if keeps_proof {
            // It would bring in variables of its own, with clauses that do not follow from the others.
            solver.set("factor", 0);
            let (has_antecedents, lists_final_clauses) = (true, false);
            solver.connect_proof_tracer1(tracer.clone(), has_antecedents, lists_final_clauses);
        }
        Self { solver, variables: 0, tracer }
    }

    fn statistic(&self, name: &str) -> u64 {
        self.solver.get_statistic_value(name).try_into().unwrap_or(0)
    }
}

impl ClauseSink for Cadical {
    fn new_literal(&mut self) -> Literal {
        self.variables += 1;
        Literal::positive(self.solver.declare_one_more_variable())
    }

    fn add_clause(&mut self, clause: &[Literal]) {
        for literal in clause {
            self.solver.add(literal.dimacs());
        }
        self.solver.add(0);
    }

    fn bytes(&self) -> u64 {
        self.variables * BYTES_PER_VARIABLE + self.statistic("clauses") * BYTES_PER_CLAUSE + self.tracer.bytes()
    }
}

impl SatSolver for Cadical {
    fn solve(&mut self, assumptions: &[Literal], limits: &Limits) -> Result<bool> {
        self.solver.connect_terminator(Stopper { limits: limits.clone(), tracer: self.tracer.clone() });
        loop {
            for assumption in assumptions {
                self.solver.assume(assumption.dimacs());
            }
            let conflicts_before = self.statistic("conflicts");
            self.solver.limit("conflicts", CONFLICTS_PER_CALL);
            match self.solver.solve() {
                Status::SATISFIABLE => return Ok(true),
                Status::UNSATISFIABLE => return Ok(false),
                Status::UNKNOWN => limits.proceed(self.bytes())?,
            }
            if self.statistic("conflicts") == conflicts_before {
                return Err(give_up("CaDiCaL gave up"));
            }
        }
    }

    fn value(&mut self, literal: Literal) -> bool {
        let variable = literal.dimacs().abs();
        (self.solver.val(variable) > 0) == (literal.dimacs() > 0)
    }

    fn is_in_core(&mut self, assumption: Literal) -> bool {
        self.solver.failed(assumption.dimacs())
    }

    fn into_refutation(self: Box<Self>, _: &Limits) -> Result<Refutation> {
        Ok(self.tracer.take_refutation())
    }

    fn work(&self) -> Work {
        Work {
            conflicts: self.statistic("conflicts"),
            decisions: self.statistic("decisions"),
            propagations: self.statistic("propagations"),
        }
    }
}
