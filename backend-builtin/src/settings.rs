//! The options of the built-in solver.

use satisfiability_core::backend::Budget;
use satisfiability_core::{Config, Error, OptionValue, Result};

use crate::limits::Limits;

/// In MiB, where 0 is no limit.
pub(crate) const MEMORY_LIMIT: &str = "memory-limit";
/// SMT-LIB's name for the seed.
const RANDOM_SEED: &str = "random-seed";
/// How many conflicts a search may have before CaDiCaL takes over.
const EASY_CONFLICTS: &str = "easy-conflicts";

/// Z3 has every theory that this solver lacks.
const ALTERNATIVE: &str = "Z3 does, and `pip install z3-solver` installs it";

const DEFAULT_EASY_CONFLICTS: u64 = 300;

/// An allocation that fails ends the process, so there is a limit unless the user lifts it.
const DEFAULT_MEMORY_BYTES: u64 = 4 << 30;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Settings {
    pub(crate) solver_name: &'static str,
    /// What it says after the name of a theory that it lacks.
    pub(crate) advice: &'static str,
    pub(crate) seed: u32,
    pub(crate) memory_bytes: u64,
    pub(crate) easy_conflicts: u64,
    /// Whether each part notes what a certificate needs. There is then one check, with no scope and no assumption.
    pub(crate) keeps_proof: bool,
}

impl Settings {
    pub(crate) fn read(solver_name: &'static str, config: &Config) -> Result<Self> {
        let mut settings = Self {
            solver_name,
            advice: ALTERNATIVE,
            seed: config.seed.unwrap_or(0),
            memory_bytes: DEFAULT_MEMORY_BYTES,
            easy_conflicts: DEFAULT_EASY_CONFLICTS,
            keeps_proof: false,
        };
        for (name, value) in &config.options {
            match name.as_str() {
                RANDOM_SEED => settings.seed = whole_number(name, value)?,
                EASY_CONFLICTS => settings.easy_conflicts = whole_number(name, value)?.into(),
                MEMORY_LIMIT => {
                    settings.memory_bytes = match whole_number(name, value)? {
                        0 => u64::MAX,
                        mebibytes => u64::from(mebibytes) << 20,
                    }
                }
                _ => {
                    let lack =
                        format!("the option `{name}`; it has `{MEMORY_LIMIT}`, `{RANDOM_SEED}` and `{EASY_CONFLICTS}`");
                    return Err(Error::unsupported(solver_name, lack));
                }
            }
        }
        Ok(settings)
    }

    pub(crate) fn limits(self, budget: &Budget) -> Limits {
        Limits { budget: budget.clone(), memory_bytes: self.memory_bytes }
    }

    /// CaDiCaL takes long to simplify `count` plain clauses, and gains little by it. So BatSat gets as long for them.
    pub(crate) fn for_plain_clauses(self, count: u64) -> Self {
        const CLAUSES_PER_CONFLICT: u64 = 4;
        const MOST_CONFLICTS: u64 = 30_000;
        let more = if self.easy_conflicts == 0 { 0 } else { MOST_CONFLICTS.min(count / CLAUSES_PER_CONFLICT) };
        Self { easy_conflicts: self.easy_conflicts + more, ..self }
    }
}

fn whole_number(option: &str, value: &OptionValue) -> Result<u32> {
    let refusal = || Error::Invalid(format!("`{option}` takes a whole number from 0 to {}, not {value}", u32::MAX));
    value.to_string().parse().map_err(|_| refusal())
}
