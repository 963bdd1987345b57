//! What a check cost.

use std::collections::BTreeMap;
use std::fmt;
use std::time::Duration;

use crate::Failure;

/// What the last check cost. See [`Solver::statistics`](crate::Solver::statistics).
///
/// For a solver that is made of others, all but the name, the time, the totals and the members is that of the
/// member whose answer was taken.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Statistics {
    /// The solver's name.
    pub solver: String,
    /// How long the call took.
    pub time: Duration,
    /// The part of that which went into starting the solver, and encoding and writing out the assertions.
    pub preparing_time: Duration,
    /// The part that the solver took to read them and to answer.
    pub solving_time: Duration,
    /// How often the solver was started anew and told everything again, as after a timeout or for a
    /// wider logic. Its first start does not count.
    pub restarts: usize,
    /// How many formulas it was sent. They are few if it had most from an earlier check.
    pub formulas_sent: usize,
    /// Whether the answer came from a second attempt. If that ran beside the first, the figures but
    /// the whole time are its own.
    pub is_from_second_attempt: bool,
    /// How many checks this solver has made so far, the last one and those within other calls included.
    pub total_checks: u64,
    /// How long all of those took.
    pub total_time: Duration,
    /// How often the solver died, fell silent or gave an unusable reply during those checks. That includes
    /// the crashes that no error told of, because another attempt gave the answer.
    pub total_crashes: u64,
    /// The last of those.
    pub last_crash: Option<Failure>,
    /// The solver's own figures, by its names for them. Most of them count from its last start.
    ///
    /// There are none if it reports none, if its process was ended at a deadline or an interrupt, or
    /// if it has since been set to other work to find a value.
    pub counters: BTreeMap<String, Counter>,
    /// For a solver that is made of others, those that took part and have ended.
    pub members: Vec<Statistics>,
}

impl Statistics {
    /// Those of `solver`, with nothing counted.
    pub(crate) fn new(solver: impl Into<String>) -> Self {
        Self { solver: solver.into(), ..Self::default() }
    }

    /// The solver's counter called `name`, if it has that and it is a whole number.
    pub fn count(&self, name: &str) -> Option<u64> {
        match self.counters.get(name)? {
            Counter::Count(count) => Some(*count),
            Counter::Measure(_) => None,
        }
    }
}

/// One `name: value` to a line.
impl fmt::Display for Statistics {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "solver: {}", self.solver)?;
        writeln!(f, "time: {:?}, preparing {:?}, solving {:?}", self.time, self.preparing_time, self.solving_time)?;
        writeln!(f, "all {} checks: {:?}", self.total_checks, self.total_time)?;
        write!(f, "restarts: {}\nformulas sent: {}", self.restarts, self.formulas_sent)?;
        if self.is_from_second_attempt {
            f.write_str("\nanswered by a second attempt")?;
        }
        if let Some(failure) = &self.last_crash {
            write!(f, "\ncrashes: {}, and at the last {}", self.total_crashes, failure.summary())?;
        }
        self.counters.iter().try_for_each(|(name, value)| write!(f, "\n  {name}: {value}"))
    }
}

/// A figure that a solver reports.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Counter {
    /// A whole number, such as that of conflicts.
    Count(u64),
    /// Any other, such as seconds or megabytes.
    Measure(f64),
}

impl Counter {
    /// The figure in a solver's `text`, if it is a number. One in `ms` becomes seconds.
    pub fn parse(text: &str) -> Option<Self> {
        if let Ok(count) = text.parse() {
            return Some(Self::Count(count));
        }
        let measure: f64 = match text.strip_suffix("ms") {
            Some(milliseconds) => milliseconds.parse::<f64>().ok()? / 1000.0,
            None => text.parse().ok()?,
        };
        measure.is_finite().then_some(Self::Measure(measure))
    }
}

impl fmt::Display for Counter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Count(count) => count.fmt(f),
            Self::Measure(measure) => measure.fmt(f),
        }
    }
}
