//! Runs SMT-LIB commands on a solver.

mod interpreter;
mod optimization;
mod options;

pub use interpreter::{Interpreter, Response};

use crate::smtlib::Script;
use crate::{Result, Solver, Verdict};

impl Script {
    /// Runs the commands on `solver`, and returns the verdict of each check. The assertions stay in
    /// the solver, and the script's options do not.
    pub fn run<S: Solver + ?Sized>(&self, solver: &mut S) -> Result<Vec<Verdict>> {
        let mut interpreter = Interpreter::new(solver);
        let verdicts = self.verdicts(&mut interpreter);
        interpreter.reset_options()?;
        verdicts
    }

    fn verdicts<S: Solver + ?Sized>(&self, interpreter: &mut Interpreter<'_, S>) -> Result<Vec<Verdict>> {
        let mut verdicts = Vec::new();
        for command in self.commands() {
            if let Response::Verdict(verdict) = interpreter.execute(command)? {
                verdicts.push(verdict);
            }
        }
        Ok(verdicts)
    }
}
