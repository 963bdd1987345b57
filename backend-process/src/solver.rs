//! The solver that users hold.

use satisfiability_core::backend::{Driver, Starter};
use satisfiability_core::{Config, Expr, Result, Solver};

use crate::engine::ProcessEngine;
use crate::launch::Launch;
use crate::raw::RawCommand;

/// A solver in a subprocess. Dropping it kills the process, and whatever that has started.
#[derive(Debug)]
pub struct ProcessSolver(Box<Driver<ProcessEngine>>);

impl ProcessSolver {
    pub(crate) fn start(launch: &Launch, config: &Config) -> Result<Self> {
        Ok(Self::of(ProcessEngine::start(launch, config)?, config))
    }

    fn of(engine: ProcessEngine, config: &Config) -> Self {
        let copier = engine.copier();
        Self(Box::new(Driver::configured(engine, config, copier)))
    }

    /// The id of the current process. There is none between a failure and the next check, nor in a fork before its first.
    pub fn process_id(&self) -> Option<u32> {
        self.0.engine().process_id()
    }

    /// Sends one SMT-LIB command of your own after the assertions that have no label, and returns the reply.
    ///
    /// A command that changes the assertion stack is refused. Only a `get-…` keeps the last model
    /// and core, and only a `set-option` is repeated for a new process. After any other command than
    /// a `get-…`, checks get no second attempt, since that would run in another process.
    pub fn raw(&mut self, command: &str) -> Result<String> {
        let command = RawCommand::parse(command)?;
        if command.is_query() {
            self.0.query_engine(|engine, budget| engine.raw(&command, budget))
        } else {
            self.0.keep_engine();
            self.0.command_engine(|engine, budget| engine.raw(&command, budget))
        }
    }

    /// The text by which a [raw](ProcessSolver::raw) command can refer to `expression`, until the next pop or restart.
    /// Later checks get no second attempt.
    pub fn raw_term(&mut self, expression: &impl Expr) -> Result<String> {
        expression.term().validate()?;
        self.0.keep_engine();
        let term = self.0.query_engine(|engine, _| engine.raw_term(expression.term()))?;
        if term.is_newly_declared {
            // The declaration ends the solver's model, which the driver must know.
            self.0.command_engine(|_, _| Ok(()))?;
        }
        Ok(term.text)
    }
}

impl Solver for ProcessSolver {
    satisfiability_core::forward_solver!(self => self.0, except starter);

    fn starter(&self) -> Option<Starter> {
        let new_engine = self.0.engine().forker();
        Some(self.0.starter_from(move |config| Ok(Self::of(new_engine(config), config))))
    }
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use satisfiability_core::backend::{Engine, Needs, Purpose};
    use satisfiability_core::{Bool, Config, Expr, Feature, Int, Query, Result, SolverExt, Sorted, exists};

    use crate::Subprocess;

    /// The portable methods would answer these first, so the engine is asked by itself.
    #[test]
    fn a_solvers_own_formulas_are_read() -> Result<()> {
        let [x, y, z] = ["x", "y", "z"].map(Int::var);
        let quantified = exists(&y, x.lt(2 * &y) & (2 * &y).lt(&z));
        let parts = [x.gt(&y) & y.gt(0), x.lt(&z) & z.lt(0)];
        let queries = [
            (Purpose::Elimination, Query::elimination(&quantified)),
            (Purpose::Interpolation, Query::interpolation(&parts)),
        ];
        for subprocess in [Subprocess::z3(), Subprocess::cvc5()] {
            if cfg!(windows) && subprocess.name() == "cvc5" {
                continue;
            }
            let Ok(mut judge) = subprocess.start(&Config::default()) else {
                assert!(std::env::var_os("CI").is_none(), "a solver is missing, and CI may not skip a test");
                writeln!(std::io::stderr(), "SKIPPED a_solvers_own_formulas_are_read: a solver is missing")?;
                continue;
            };
            for (purpose, query) in &queries {
                let mut needs = Needs::default();
                needs.features = Feature::Ints | Feature::Quantifiers;
                needs.purpose = *purpose;
                let found = subprocess.start(&Config::default())?.0.command_engine(|engine, budget| {
                    engine.restart(needs)?;
                    match purpose {
                        Purpose::Elimination => engine.eliminate(quantified.term(), budget),
                        _ => engine.interpolate(parts[0].term(), parts[1].term(), budget),
                    }
                })?;
                assert!(judge.verify(query, &[Bool::from_term(found.expect("there is a formula"))?])?.holds());
            }
        }
        Ok(())
    }
}
