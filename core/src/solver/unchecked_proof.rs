use std::fmt;

use crate::SolverInfo;

/// A solver's own proof of an unsat, in its own format. Nothing here has checked it.
///
/// See [`SolverExt::unchecked_proof`](crate::SolverExt::unchecked_proof).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct UncheckedProof {
    /// Whose it is.
    pub solver: SolverInfo,
    /// As the solver gave it. It is about the formulas as they were sent, under generated names.
    pub text: String,
    /// Each generated name, with the user's name for that variable, function, sort, constructor or field.
    pub names: Vec<(String, String)>,
}

impl UncheckedProof {
    /// A proof made of these parts.
    pub fn new(solver: SolverInfo, text: impl Into<String>, names: Vec<(String, String)>) -> Self {
        Self { solver, text: text.into(), names }
    }
}

/// The text, after SMT-LIB comments that say that it is not checked and what its names stand for.
impl fmt::Display for UncheckedProof {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "; not checked: the proof of {}", self.solver.to_string().escape_debug())?;
        for (generated, name) in &self.names {
            // With its quotes and escapes, no name can end the comment.
            writeln!(f, "; {generated} is {name:?}")?;
        }
        f.write_str(self.text.trim_end())
    }
}
