//! Queries for formulas. Another solver verifies each answer.

pub(crate) mod elimination;
pub(crate) mod horn;
pub(crate) mod interpolation;
pub(crate) mod limits;
pub(crate) mod random;

use std::sync::LazyLock;
use std::time::Duration;

use satisfiability::prelude::*;
use satisfiability::{Query, Result, Verification};

use crate::Subject;
use crate::support::find;

/// Turns a search that never ends into a failure.
const PATIENCE: Option<Duration> = Some(Duration::from_secs(120));

/// The solver under test, and one of another make if there is one that has all theories.
struct Pair {
    solver: AnySolver,
    judge: AnySolver,
}

impl Pair {
    fn start(subject: &Subject) -> Result<Self> {
        static CVC5: LazyLock<Option<Backend>> = LazyLock::new(|| find("cvc5").or_else(|| find("cvc5-native")));
        let judge = match &*CVC5 {
            Some(cvc5) if subject.name.starts_with("z3") => cvc5.clone(),
            _ => "z3".parse()?,
        };
        let mut pair = Self { solver: subject.start()?, judge: judge.start()? };
        pair.solver.set_timeout(PATIENCE);
        pair.judge.set_timeout(PATIENCE);
        Ok(pair)
    }

    /// The solver's answer, once the judge has verified it.
    fn infer(&mut self, query: &Query) -> Result<Option<Vec<Bool>>> {
        let answer = self.solver.infer(query)?;
        if let Some(formulas) = &answer
            && let Verification::Fails(flaw) = self.judge.verify(query, formulas)?
        {
            panic!("{flaw}\n{}{formulas:?}", query.script());
        }
        Ok(answer)
    }

    fn formula(&mut self, query: &Query) -> Result<Bool> {
        Ok(self.infer(query)?.expect("there is a formula").remove(0))
    }

    /// Requires an answer, whichever it is.
    fn answers(&mut self, query: &Query) -> Result<()> {
        self.formula(query).map(drop)
    }

    fn assert_equivalent(&mut self, found: &Bool, expected: &Bool) -> Result<()> {
        assert!(self.judge.prove(found.eq(expected))?.is_proved(), "{found} is not {expected}");
        Ok(())
    }
}
