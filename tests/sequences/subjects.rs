//! The solvers that sequences run on.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use fastrand::Rng;
use satisfiability::backend::Starter;
use satisfiability::prelude::*;
use satisfiability::{Differential, Portfolio, Result, forward_solver};

use crate::census::Target;
use crate::support;

/// Those that start quickly get more of the sequences, and any other backend gets one share.
const SHARES: [(&str, usize); 6] =
    [("yices", 8), ("builtin", 6), ("builtin-cadical", 2), ("bitwuzla", 3), ("z3-native", 2), ("cvc5-native", 2)];

#[derive(Clone, Copy)]
enum Kind {
    Single,
    Race,
    Diff,
}

#[derive(Clone)]
pub struct Subject {
    pub name: &'static str,
    kind: Kind,
    backends: Vec<Backend>,
}

/// Each subject as often as it has shares.
pub fn all() -> Vec<Subject> {
    let singles = support::names()
        .chain(["bitwuzla"])
        .chain(support::built_in_names())
        .map(|name| (name, Kind::Single, vec![name]));
    let panels = [("race", Kind::Race, vec!["z3", "yices"]), ("diff", Kind::Diff, vec!["z3", "yices"])];
    let mut subjects = Vec::new();
    for (name, kind, members) in singles.chain(panels).filter(|(name, ..)| support::is_set_up(name)) {
        let Some(backends) = members.into_iter().map(support::find).collect() else {
            support::skip(name);
            continue;
        };
        let shares = SHARES.iter().find(|(listed, _)| *listed == name).map_or(1, |(_, shares)| *shares);
        subjects.extend(vec![Subject { name, kind, backends }; shares]);
    }
    subjects
}

impl Subject {
    /// A solver whose second attempts, if it has any, mostly start at once. In a panel, the next member to check
    /// after `doom` is set has its process killed.
    pub fn start(&self, rng: &mut Rng, doom: &Arc<AtomicBool>) -> Result<AnySolver> {
        let adjust: fn(Backend) -> Backend = match rng.u8(..8) {
            0 => Backend::repeatable,
            1 | 2 => |backend| backend,
            3..=5 => |backend| backend.handicap(Duration::ZERO),
            6 => |backend| backend.handicap(Duration::from_millis(3)),
            _ => |backend| backend.handicap(Duration::from_secs(1)),
        };
        let mut solvers: Vec<AnySolver> =
            self.backends.iter().map(|backend| adjust(backend.clone()).start()).collect::<Result<_>>()?;
        let mortal = |solver| Mortal { solver, doom: doom.clone() };
        Ok(match self.kind {
            Kind::Single => solvers.remove(0),
            Kind::Race => Portfolio::new(solvers.into_iter().map(mortal))?.into(),
            Kind::Diff => Differential::new(solvers.into_iter().map(mortal))?.into(),
        })
    }
}

/// The process of `solver`, if it has one of its own now.
pub fn process_of(solver: &AnySolver) -> Option<Target> {
    let AnySolver::Process(solver) = solver else { return None };
    Target::open(solver.process_id()?)
}

/// A member of a panel, whose process no one else can name.
struct Mortal {
    solver: AnySolver,
    doom: Arc<AtomicBool>,
}

impl Solver for Mortal {
    forward_solver!(self => self.solver, except check_assuming, starter);

    fn check_assuming(&mut self, assumptions: &[Bool]) -> Result<Verdict> {
        if self.doom.swap(false, Ordering::SeqCst)
            && let Some(process) = process_of(&self.solver)
        {
            process.kill();
        }
        self.solver.check_assuming(assumptions)
    }

    fn starter(&self) -> Option<Starter> {
        self.solver.starter()
    }
}
