//! BatSat first, and CaDiCaL from the first search on that turns out to be hard.
//!
//! CaDiCaL takes longer to start and to take clauses, which is most of the time of an easy check.

use satisfiability_core::Result;

use super::{Batsat, Cadical, ClauseSink, Literal, Refutation, SatBackend, SatSolver, Work};
use crate::limits::Limits;
use crate::settings::Settings;

pub(crate) struct Relay {
    runner: Runner,
    settings: Settings,
    /// For each variable here, from 1, its literal in the solver that runs.
    literals: Vec<Literal>,
    work_of_batsat: Work,
    buffer: Vec<Literal>,
}

enum Runner {
    /// With the clauses so far, each ended by `None`.
    Batsat(Box<Batsat>, Vec<Option<Literal>>),
    Cadical(Cadical),
}

impl SatBackend for Relay {
    const BACKEND_NAME: &'static str = "builtin-cadical";

    fn start(settings: Settings) -> Self {
        let runner = match settings.easy_conflicts {
            0 => Runner::Cadical(Cadical::start(settings)),
            _ => Runner::Batsat(Box::new(Batsat::start(settings)), Vec::new()),
        };
        Self { runner, settings, literals: Vec::new(), work_of_batsat: Work::default(), buffer: Vec::new() }
    }
}

impl Runner {
    fn solver(&mut self) -> &mut dyn SatSolver {
        match self {
            Self::Batsat(solver, _) => &mut **solver,
            Self::Cadical(solver) => solver,
        }
    }
}

fn translate(literals: &[Literal], literal: Literal) -> Literal {
    literals[literal.variable() - 1].negated_if(literal.dimacs() < 0)
}

impl Relay {
    fn fill_buffer(&mut self, literals: &[Literal]) {
        self.buffer.clear();
        self.buffer.extend(literals.iter().map(|&literal| translate(&self.literals, literal)));
    }

    fn hand_over(&mut self, limits: &Limits) -> Result<()> {
        let cadical = Runner::Cadical(Cadical::start(self.settings));
        let Runner::Batsat(batsat, clauses) = std::mem::replace(&mut self.runner, cadical) else { return Ok(()) };
        self.work_of_batsat = batsat.work();
        drop(batsat);
        self.literals.fill_with(|| self.runner.solver().new_literal());
        for (number, clause) in clauses.split_inclusive(Option::is_none).enumerate() {
            if number % 4096 == 0 {
                limits.proceed(self.bytes())?;
            }
            self.buffer.clear();
            self.buffer.extend(clause.iter().flatten().map(|&literal| translate(&self.literals, literal)));
            self.runner.solver().add_clause(&self.buffer);
        }
        Ok(())
    }
}

impl ClauseSink for Relay {
    fn new_literal(&mut self) -> Literal {
        self.literals.push(self.runner.solver().new_literal());
        Literal::positive(self.literals.len() as i32)
    }

    fn add_clause(&mut self, clause: &[Literal]) {
        if let Runner::Batsat(_, clauses) = &mut self.runner {
            clauses.extend(clause.iter().copied().map(Some).chain([None]));
        }
        self.fill_buffer(clause);
        self.runner.solver().add_clause(&self.buffer);
    }

    fn bytes(&self) -> u64 {
        match &self.runner {
            Runner::Batsat(solver, clauses) => solver.bytes() + size_of_val(&clauses[..]) as u64,
            Runner::Cadical(solver) => solver.bytes(),
        }
    }
}

impl SatSolver for Relay {
    fn solve(&mut self, assumptions: &[Literal], limits: &Limits) -> Result<bool> {
        self.fill_buffer(assumptions);
        if let Runner::Batsat(batsat, _) = &mut self.runner {
            if let Some(can_hold) = batsat.solve_if_easy(&self.buffer, self.settings.easy_conflicts, limits)? {
                return Ok(can_hold);
            }
            self.hand_over(limits)?;
            self.fill_buffer(assumptions);
        }
        self.runner.solver().solve(&self.buffer, limits)
    }

    fn value(&mut self, literal: Literal) -> bool {
        self.runner.solver().value(translate(&self.literals, literal))
    }

    fn is_in_core(&mut self, assumption: Literal) -> bool {
        self.runner.solver().is_in_core(translate(&self.literals, assumption))
    }

    fn into_refutation(self: Box<Self>, limits: &Limits) -> Result<Refutation> {
        let mut refutation = match self.runner {
            Runner::Batsat(solver, _) => solver.into_refutation(limits)?,
            Runner::Cadical(solver) => Box::new(solver).into_refutation(limits)?,
        };
        let mut inverse = self.literals.clone();
        for (number, literal) in (1..).zip(&self.literals) {
            inverse[literal.variable() - 1] = Literal::positive(number).negated_if(literal.dimacs() < 0);
        }
        for literal in refutation.clauses.items_mut() {
            *literal = translate(&inverse, *literal);
        }
        Ok(refutation)
    }

    fn work(&self) -> Work {
        let mut work = self.work_of_batsat;
        work += match &self.runner {
            Runner::Batsat(solver, _) => solver.work(),
            Runner::Cadical(solver) => solver.work(),
        };
        work
    }
}
