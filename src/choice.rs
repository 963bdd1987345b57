//! Choosing a solver by name.

use std::fmt;
use std::str::FromStr;
use std::time::Duration;

#[cfg(feature = "process")]
use crate::Subprocess;
use crate::backend::Helper;
use crate::command_line::Syntax;
use crate::panel::{Method, Panel};
use crate::{AnySolver, Bool, Config, Error, Model, Operand, OptionValue, Proof, Result, Solver, SolverExt, Sorted};

const VARIABLE: &str = "SATISFIABILITY_BACKEND";

const FEATURES_COMPILED_IN: &[&str] = &[
    #[cfg(feature = "z3")]
    "z3",
    #[cfg(feature = "cvc5")]
    "cvc5",
    #[cfg(feature = "builtin")]
    "builtin",
    #[cfg(feature = "cadical")]
    "cadical",
];

/// Describes a solver to start.
///
/// It parses from `z3`, `cvc5`, `yices` and `bitwuzla` (subprocesses), `z3-native` and `cvc5-native` (linked in),
/// `builtin` and `builtin-cadical` (the crate's own), and `cmd:PROGRAM ARGS…`, which is split into words and never
/// given to a shell. A list of those after `race:` or `diff:` is a [race](Backend::race) or a
/// [differential](Backend::diff), as in `diff:z3,cvc5-native`.
///
/// ```
/// # use {satisfiability::prelude::*, std::time::Duration};
/// let backend = "z3".parse::<Backend>()?.timeout(Duration::from_secs(5)).option("random-seed", 7);
/// assert!(backend.start()?.check()?.is_sat());
/// # Ok::<(), satisfiability::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Backend {
    kind: Kind,
    config: Config,
    /// False if [`Backend::auto`] chose it from those that are installed.
    #[cfg_attr(not(feature = "builtin"), allow(dead_code, reason = "only the built-in solver helps"))]
    is_named: bool,
}

#[derive(Clone, Debug)]
enum Kind {
    #[cfg(feature = "process")]
    Process(Subprocess),
    /// A native backend, or any whose feature is off.
    Named {
        name: String,
        feature: &'static str,
    },
    Panel(Panel),
}

impl Backend {
    /// The names of the backends other than `cmd:…` and panels, in the order in which [`Backend::auto`] tries them.
    pub const NAMES: &[&str] =
        &["z3-native", "cvc5-native", "z3", "cvc5", "yices", "bitwuzla", "builtin", "builtin-cadical"];

    /// The backend that `SATISFIABILITY_BACKEND` names, or else the first that is compiled in or on the `PATH`.
    /// That is `builtin` only if there is no other.
    ///
    /// Unless the variable names it, `builtin` takes a second attempt at its slow checks too, and
    /// [`Statistics::solver`](crate::Statistics::solver) tells which of the two answered.
    pub fn auto() -> Result<Self> {
        if let Some(name) = std::env::var_os(VARIABLE).filter(|name| !name.is_empty()) {
            let backend = name.to_str().ok_or_else(|| Error::Invalid("it is not UTF-8".into())).and_then(str::parse);
            return backend.map_err(|error| Error::Invalid(format!("{VARIABLE}: {error}")));
        }
        Self::installed().into_iter().next().map(|first| Self { is_named: false, ..first }).ok_or_else(|| {
            let processes = if cfg!(feature = "process") {
                "none of `z3`, `cvc5`, `yices-smt2` and `bitwuzla` is on the PATH; install one, as with `pip install z3-solver`"
            } else {
                "turn on the `process` feature"
            };
            Error::unavailable(
                "an SMT solver",
                format!("{processes}, or turn on the `builtin`, `z3` or `cvc5` feature, or set {VARIABLE}"),
            )
        })
    }

    /// The backends that are compiled in or on the `PATH`.
    ///
    /// The built-in ones lack reals and need bounds on integers, which a program may not expect, so they are listed only if there is no other.
    pub fn installed() -> Vec<Self> {
        let is_installed = |backend: &Self| match &backend.kind {
            #[cfg(feature = "process")]
            Kind::Process(subprocess) => subprocess.is_installed(),
            Kind::Named { feature, .. } => FEATURES_COMPILED_IN.contains(feature),
            Kind::Panel(_) => false,
        };
        let is_built_in = |backend: &Self| matches!(backend.kind, Kind::Named { feature: "builtin" | "cadical", .. });
        let installed = Self::NAMES.iter().flat_map(|name| name.parse()).filter(is_installed);
        let (built_in, others): (Vec<_>, Vec<_>) = installed.partition(is_built_in);
        if others.is_empty() { built_in } else { others }
    }

    /// A [`Portfolio`](crate::Portfolio) of `members`.
    ///
    /// Its timeout, logic and seed are for all of them. An option is for those that take it, and one must.
    pub fn race(members: impl IntoIterator<Item = Self>) -> Self {
        Panel { method: Method::Race, members: members.into_iter().collect() }.into_backend()
    }

    /// A [`Differential`](crate::Differential) of `members`, which get its settings as those of a [race](Backend::race) do.
    pub fn diff(members: impl IntoIterator<Item = Self>) -> Self {
        Panel { method: Method::Diff, members: members.into_iter().collect() }.into_backend()
    }

    pub(crate) fn config(&self) -> &Config {
        &self.config
    }

    /// With the settings of its `panel` but for the options, where it has none of its own.
    pub(crate) fn inheriting(mut self, panel: &Config) -> Self {
        // A member answers for itself alone.
        self.is_named = true;
        self.config.logic = self.config.logic.or_else(|| panel.logic.clone());
        self.config.seed = self.config.seed.or(panel.seed);
        self.config.timeout = self.config.timeout.or(panel.timeout);
        self.config.repeatable |= panel.repeatable;
        self.config.handicap = self.config.handicap.or(panel.handicap);
        self
    }

    /// Fixes the SMT-LIB logic, which is otherwise inferred.
    pub fn logic(mut self, logic: impl Into<String>) -> Self {
        self.config.logic = Some(logic.into());
        self
    }

    /// Sets one of the solver's own options.
    pub fn option(mut self, name: &str, value: impl Into<OptionValue>) -> Self {
        self.config.options.push((name.strip_prefix(':').unwrap_or(name).into(), value.into()));
        self
    }

    /// Seeds the solver's random choices, under whichever options it has for that.
    pub fn seed(mut self, seed: u32) -> Self {
        self.config.seed = Some(seed);
        self
    }

    /// Limits each check; see [`Solver::set_timeout`].
    pub fn timeout(mut self, timeout: Duration) -> Self {
        self.config.timeout = Some(timeout);
        self
    }

    /// Makes the same calls give the same models on every run, as far as the solver itself does.
    ///
    /// Otherwise a check that takes long gets a second attempt, in which the problem is put in another
    /// way, and the model is that of the attempt that ends first. Some hard checks need that.
    pub fn repeatable(mut self) -> Self {
        self.config.repeatable = true;
        self
    }

    /// For tests of second attempts: they start at once, and a first attempt waits up to `handicap` for them.
    #[doc(hidden)]
    pub fn handicap(mut self, handicap: Duration) -> Self {
        self.config.handicap = Some(handicap);
        self
    }

    /// Changes the program, arguments or limits, if this backend is a subprocess.
    ///
    /// In a panel, a change to the limits is for every subprocess, and any other is for the first.
    ///
    /// ```
    /// # use satisfiability::Backend;
    /// let backend = Backend::auto()?.with_subprocess(|solver| solver.memory_limit(4 << 30));
    /// # Ok::<(), satisfiability::Error>(())
    /// ```
    #[cfg(feature = "process")]
    pub fn with_subprocess(mut self, change: impl FnOnce(Subprocess) -> Subprocess) -> Self {
        if let [first, others @ ..] = &mut self.subprocesses()[..] {
            let changed = change(first.clone());
            for other in others {
                other.follow_limits(first, &changed);
            }
            **first = changed;
        }
        self
    }

    #[cfg(feature = "process")]
    fn subprocesses(&mut self) -> Vec<&mut Subprocess> {
        match &mut self.kind {
            Kind::Process(subprocess) => vec![subprocess],
            Kind::Named { .. } => Vec::new(),
            Kind::Panel(panel) => panel.members.iter_mut().flat_map(Self::subprocesses).collect(),
        }
    }

    /// Starts a solver with no assertions.
    pub fn start(&self) -> Result<AnySolver> {
        let mut config = self.config.clone();
        config.helper = self.helper();
        match &self.kind {
            #[cfg(feature = "process")]
            Kind::Process(subprocess) => subprocess.start(&config).map(AnySolver::from),
            #[cfg(feature = "z3")]
            Kind::Named { feature: "z3", .. } => crate::Z3Solver::start(&config).map(AnySolver::from),
            #[cfg(feature = "cvc5")]
            Kind::Named { feature: "cvc5", .. } => crate::Cvc5Solver::start(&config).map(AnySolver::from),
            #[cfg(feature = "builtin")]
            Kind::Named { feature: "builtin", .. } => crate::BuiltinSolver::start(&config).map(AnySolver::from),
            #[cfg(feature = "cadical")]
            Kind::Named { feature: "cadical", .. } => crate::CadicalSolver::start(&config).map(AnySolver::from),
            Kind::Named { name, feature } => Err(Error::unavailable(
                name,
                format!("it is not compiled in; build with the cargo feature `{feature}`"),
            )),
            Kind::Panel(panel) => panel.start(&config),
        }
    }

    /// To give a subprocess a program, arguments or a transcript is as good as to name it.
    #[cfg(feature = "builtin")]
    fn helper(&self) -> Option<Helper> {
        let memory_limit = match &self.kind {
            _ if self.is_named => return None,
            #[cfg(feature = "process")]
            Kind::Process(subprocess) if subprocess.is_as_usual() => subprocess.get_memory_limit(),
            Kind::Named { feature: "z3" | "cvc5", .. } => None,
            _ => return None,
        };
        Some(crate::BuiltinSolver::helper(self.config.seed, memory_limit))
    }

    #[cfg(not(feature = "builtin"))]
    fn helper(&self) -> Option<Helper> {
        None
    }
}

#[cfg(feature = "process")]
impl From<Subprocess> for Backend {
    fn from(subprocess: Subprocess) -> Self {
        Self { kind: Kind::Process(subprocess), config: Config::default(), is_named: true }
    }
}

impl Panel {
    fn into_backend(self) -> Backend {
        Backend { kind: Kind::Panel(self), config: Config::default(), is_named: true }
    }
}

impl FromStr for Backend {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let name = text.trim();
        if let Some((method, members)) = Method::split(name) {
            return Panel::parse(method, members).map(Panel::into_backend);
        }
        let named = |feature| Self {
            kind: Kind::Named { name: name.into(), feature },
            config: Config::default(),
            is_named: true,
        };
        let words = name.strip_prefix("cmd:").map(|line| Syntax::HOST.words(line).filter(|words| !words.is_empty()));
        Ok(match (name, words) {
            ("z3-native", _) => named("z3"),
            ("cvc5-native", _) => named("cvc5"),
            ("builtin", _) => named("builtin"),
            ("builtin-cadical", _) => named("cadical"),
            (_, Some(None)) => {
                return Err(Error::Invalid(format!("`{name}` needs a program after `cmd:`, with its quotes closed")));
            }
            #[cfg(feature = "process")]
            ("z3", _) => Subprocess::z3().into(),
            #[cfg(feature = "process")]
            ("cvc5", _) => Subprocess::cvc5().into(),
            #[cfg(feature = "process")]
            ("yices", _) => Subprocess::yices().into(),
            #[cfg(feature = "process")]
            ("bitwuzla", _) => Subprocess::bitwuzla().into(),
            #[cfg(feature = "process")]
            (_, Some(Some(words))) => Subprocess::command(&words[0]).args(&words[1..]).into(),
            #[cfg(not(feature = "process"))]
            ("z3" | "cvc5" | "yices" | "bitwuzla", _) | (_, Some(_)) => named("process"),
            _ => {
                return Err(Error::Invalid(format!(
                    "unknown backend `{name}`; use {}, cmd:PROGRAM ARGS, race:A,B or diff:A,B",
                    Self::NAMES.join(", ")
                )));
            }
        })
    }
}

/// The name, without the settings.
impl fmt::Display for Backend {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.kind {
            #[cfg(feature = "process")]
            Kind::Process(subprocess) => f.pad(&subprocess.name()),
            Kind::Named { name, .. } => f.pad(name),
            Kind::Panel(panel) => panel.fmt(f),
        }
    }
}

/// A model of `formula` from a new [`Backend::auto`] solver, or `None` if there is none.
///
/// ```
/// # use satisfiability::prelude::*;
/// let x = Int::var("x");
/// let model = solve((3 * &x).eq(12))?.expect("it has a solution");
/// assert_eq!(model.eval_as::<i64>(&x)?, 4);
/// # Ok::<(), satisfiability::Error>(())
/// ```
pub fn solve(formula: impl Operand<Bool>) -> Result<Option<Model>> {
    // With no scope open, solvers can use their faster methods for one-off problems.
    let mut solver = Backend::auto()?.start()?;
    solver.assert(formula)?;
    solver.check()?.decided()?.then(|| solver.model()).transpose()
}

/// Whether `claim` always holds, by a new [`Backend::auto`] solver.
pub fn prove(claim: impl Operand<Bool>) -> Result<Proof> {
    Ok(solve(!Bool::of(claim))?.map_or(Proof::Proved, Proof::Counterexample))
}
