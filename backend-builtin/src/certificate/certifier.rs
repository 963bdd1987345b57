//! Makes certificates, by refuting formulas with the proof of the SAT solver on.

use std::time::Duration;

use satisfiability_core::backend::Budget;
use satisfiability_core::backend::finite::Integers;
use satisfiability_core::smtlib::Script;
use satisfiability_core::{Bool, Config, Disagreement, Error, Expr, Fault, Model, ModelCheck, Operand, Opinion};
use satisfiability_core::{OptionValue, Result, Solver, SolverExt, SolverInfo, Term, UnknownReason, Verdict};

use super::subject::{FormulaId, identify};
use super::writer::write_steps;
use super::{Certificate, ENCODING, collect, settings_of};
use crate::BuiltinSolver;
use crate::assertions::lower;
use crate::collections::{HashSet, IndexMap};
use crate::engine::new_problem;
use crate::limits::give_up;
use crate::problem::Problem;
use crate::sat::{Batsat, SatBackend};
use crate::settings::Settings;

/// How to make a [`Certificate`], for those who have no solver at hand or want other limits than its own.
///
/// ```
/// use satisfiability::{Certifier, prelude::*};
///
/// let x = BitVec::<8>::var("x");
/// let formulas = [x.ult(3), (&x * &x).eq(9)];
/// let certificate = Certifier::new().option("memory-limit", 500).certify(&formulas)?;
/// certificate.verify(&formulas)?;
/// # Ok::<(), satisfiability::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Certifier {
    pub(super) config: Config,
    outer_budget: Option<Budget>,
    #[cfg_attr(not(feature = "cadical"), expect(dead_code, reason = "there is only BatSat"))]
    is_without_cadical: bool,
}

/// Who has said that some formulas are unsat.
struct Claim {
    solver: SolverInfo,
    formulas: Vec<Bool>,
    /// Those that are said to be enough, if not all.
    core: Option<HashSet<Term>>,
}

impl Certifier {
    /// It has no timeout, and gives hard searches to CaDiCaL under the feature `cadical`.
    pub fn new() -> Self {
        Self::default()
    }

    /// The one that [`Certify::certificate`] takes for `solver`. For `builtin`, it keeps to BatSat as that does.
    pub fn suiting(solver: &SolverInfo) -> Self {
        Self { is_without_cadical: solver.name == Batsat::BACKEND_NAME, ..Self::default() }
    }

    /// Leaves all searches to BatSat, whichever features are on.
    pub fn without_cadical(self) -> Self {
        Self { is_without_cadical: true, ..self }
    }

    /// Sets an option of the built-in solver, such as `memory-limit`.
    pub fn option(mut self, name: &str, value: impl Into<OptionValue>) -> Self {
        self.config.options.push((name.strip_prefix(':').unwrap_or(name).into(), value.into()));
        self
    }

    /// Limits the time for each certificate.
    pub fn timeout(mut self, timeout: Duration) -> Self {
        self.config.timeout = Some(timeout);
        self
    }

    /// Also stops when `budget` ends, which another thread may [interrupt](Budget::interrupt).
    pub fn within(self, budget: &Budget) -> Self {
        let joint = self.outer_budget.as_ref().map_or_else(|| budget.clone(), |outer| budget.within(outer));
        Self { outer_budget: Some(joint), ..self }
    }

    /// A certificate that `formulas` cannot all hold. The errors are those of [`Certify::certificate`].
    pub fn certify(&self, formulas: impl IntoIterator<Item = impl Operand<Bool>>) -> Result<Certificate> {
        self.certify_claim(&Claim::of_caller(collect(formulas)))
    }

    /// [`Certifier::certify`], which first tries just those of `formulas` that are in `core`. That need not be right.
    pub fn certify_by_core(
        &self,
        formulas: impl IntoIterator<Item = impl Operand<Bool>>,
        core: impl IntoIterator<Item = impl Operand<Bool>>,
    ) -> Result<Certificate> {
        let core = collect(core).into_iter().map(Term::from).collect();
        self.certify_claim(&Claim { core: Some(core), ..Claim::of_caller(collect(formulas)) })
    }

    /// A budget whose time starts now.
    pub(super) fn begin(&self) -> Budget {
        let own = Budget::new(self.config.timeout);
        self.outer_budget.as_ref().map(|outer| own.within(outer)).unwrap_or(own)
    }

    fn certify_claim(&self, claim: &Claim) -> Result<Certificate> {
        let budget = self.begin();
        let all = identify(&claim.formulas);
        let mut core = all.clone();
        core.retain(|_, formula| claim.core.as_ref().is_none_or(|core| core.contains(formula.term())));
        let mut outcome = self.refute(&core, &budget);
        if matches!(outcome, Ok(None)) && core.len() < all.len() {
            outcome = self.refute(&all, &budget);
        }
        let doubt = match outcome {
            Ok(Some(certificate)) => return Ok(certificate),
            Ok(None) => give_up("the encoding has a model, and none of the formulas was found"),
            Err(error @ Error::Inconclusive(UnknownReason::Incomplete(_))) => error,
            Err(error) => return Err(error),
        };
        // What the search has found is a model of the encoding. The solver reads one back, and checks it.
        let mut solver = self.start_solver()?;
        solver.assert_all(&claim.formulas)?;
        if !solver.check_within(&[], &budget)?.is_sat() {
            return Err(budget.proceed().err().unwrap_or(doubt));
        }
        Err(claim.disproved_by(solver.model()?, solver.info()).into())
    }

    /// `None` if their encoding has a model.
    fn refute(&self, identified: &IndexMap<FormulaId, &Bool>, budget: &Budget) -> Result<Option<Certificate>> {
        let settings = Settings { keeps_proof: true, ..settings_of(&self.config)? };
        let limits = settings.limits(budget);
        let formulas: Vec<Bool> = identified.values().copied().cloned().collect();
        for integers in [Integers::Relaxed, Integers::Widened] {
            let lowered = lower(&formulas, integers, settings, &limits)?;
            if let Some((encoding, clauses)) = self.new_problem(settings).refute(lowered.formulas, &limits)? {
                let limits = limits.beside(encoding.bytes());
                let steps = write_steps(&encoding, &clauses.into_refuted(&limits)?, &limits)?;
                let formulas = identified.keys().copied().collect();
                return Ok(Some(Certificate { encoding: ENCODING, integers, formulas, steps }));
            }
            if !lowered.is_relaxed {
                break;
            }
        }
        Ok(None)
    }

    fn new_problem(&self, settings: Settings) -> Problem {
        #[cfg(feature = "cadical")]
        if !self.is_without_cadical {
            return new_problem::<crate::sat::Relay>(settings);
        }
        new_problem::<Batsat>(settings)
    }

    fn start_solver(&self) -> Result<Box<dyn Solver>> {
        #[cfg(feature = "cadical")]
        if !self.is_without_cadical {
            return Ok(Box::new(crate::CadicalSolver::start(&self.config)?));
        }
        Ok(Box::new(BuiltinSolver::start(&self.config)?))
    }
}

impl Claim {
    fn of_caller(formulas: Vec<Bool>) -> Self {
        Self { solver: SolverInfo::new("the caller", ""), formulas, core: None }
    }

    fn disproved_by(&self, model: Model, finder: &SolverInfo) -> Disagreement {
        let mut wrong = Opinion::new(self.solver.clone(), Ok(Verdict::Unsat));
        wrong.is_refuted = true;
        let mut right = Opinion::new(finder.clone(), Ok(Verdict::Sat));
        right.model = Some(ModelCheck::Holds);
        let script = Script::checking(&self.formulas);
        let mut disagreement = Disagreement::new(Fault::Verdicts, vec![wrong, right], script);
        disagreement.model = Some(model);
        disagreement
    }
}

/// Gives any solver a way to back its unsat with a [`Certificate`].
pub trait Certify: Solver {
    /// After a check that gave unsat, or a [`prove`](SolverExt::prove) that succeeded, a certificate for its
    /// [formulas](Solver::refuted_formulas).
    ///
    /// The built-in solver refutes them again, or just the solver's core of them, within one timeout of the solver and
    /// until that is interrupted. The solver's assertions and core stay as they are.
    ///
    /// # Errors
    ///
    /// [`Error::Unsupported`] names a theory that the built-in solver lacks. [`Error::Inconclusive`] tells why the search
    /// has stopped. [`Error::Disagreement`] has a model of the formulas, which shows that the unsat was wrong.
    fn certificate(&mut self) -> Result<Certificate> {
        self.certificate_by(&Certifier::suiting(self.info()))
    }

    /// [`Certify::certificate`] with the options of `certifier`, and within its limits too.
    fn certificate_by(&mut self, certifier: &Certifier) -> Result<Certificate> {
        let formulas = self.refuted_formulas()?;
        let certifier = certifier.clone().within(&self.interrupt_handle().budget(self.timeout()));
        // A core only saves time, so all formulas will do where it is gone or the solver fails to give it.
        let core = core_of(self).ok();
        certifier.certify_claim(&Claim { solver: self.info().clone(), formulas, core })
    }
}

impl<S: Solver + ?Sized> Certify for S {}

fn core_of(solver: &mut (impl Solver + ?Sized)) -> Result<HashSet<Term>> {
    let mut core: HashSet<Term> = solver.unsat_core()?.into_iter().map(Term::from).collect();
    let labels: HashSet<String> = solver.core_labels()?.into_iter().collect();
    let assertions = solver.assertions()?.iter();
    let needed = assertions.filter(|assertion| assertion.label.as_ref().is_none_or(|label| labels.contains(label)));
    core.extend(needed.map(|assertion| assertion.formula.term().clone()));
    Ok(core)
}
