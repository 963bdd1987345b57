//! One Z3 context and its solver.

use std::collections::{BTreeMap, HashSet};
use std::ffi::CStr;

use satisfiability_core::backend::native::{Library, Translator};
use satisfiability_core::backend::{Abilities, Budget, Capability, Construct, Engine, Needs, Purpose, SoftConstraint};
use satisfiability_core::{BigInt, Term, UncheckedProof, UnknownReason, Value, Verdict};
use satisfiability_core::{Config, Counter, Feature, Function, Interpretation, InterruptHandle, Result, SolverInfo};
use z3_sys::{Z3_L_FALSE, Z3_L_TRUE};

use crate::build::Z3Builder;
use crate::handle::{Context, Proofs, copy, raws};
use crate::interrupt::{any_call_stopper, check_stopper};
use crate::optimize::Optimizer;
use crate::read::Reader;
use crate::setup::{NEWEST_KNOWN_VERSION, TunedSolver, linked_version};

const ABILITIES: Abilities = Abilities::NONE
    .taking(Construct::BitVectorConversions)
    .taking(Construct::RepeatedTerms)
    .taking(Construct::NestedQuantifiers)
    .offering(Capability::CandidateModels)
    .offering(Capability::OneOffMethods)
    .offering(Capability::EncodedIntegers)
    .offering(Capability::Elimination)
    .offering(Capability::HornClauses)
    .offering(Capability::Proofs)
    // Z3 5.5 can leave a placeholder for a string in a datatype or an array.
    .with_doubtful_models(&[&[Feature::Strings, Feature::Datatypes], &[Feature::Strings, Feature::Arrays]]);

/// Verifiers set it before each check, and lift it afterwards.
const RESOURCE_LIMIT: &str = "rlimit";

pub(crate) struct Z3Engine {
    info: SolverInfo,
    config: Config,
    context: Context,
    solver: TunedSolver,
    /// The logic that `solver` was made for.
    logic: Option<String>,
    translator: Translator<Z3Builder>,
    /// For the last check's model.
    reader: Option<Reader>,
}

// SAFETY: Z3's objects are not tied to a thread. Every handle to the context, and so every clone of
// the `Rc` in it, is inside the engine and moves with it.
unsafe impl Send for Z3Engine {}

impl Z3Engine {
    fn new(config: &Config, proofs: Proofs) -> Result<Self> {
        let mut info = SolverInfo::new(crate::NAME, linked_version()?);
        info.newest_known_version = Some(NEWEST_KNOWN_VERSION.into());
        info.can_interrupt = true;
        let context = Context::new(proofs)?;
        Ok(Self {
            info,
            config: config.clone(),
            solver: TunedSolver::new(&context, config.logic.as_deref(), config)?,
            logic: config.logic.clone(),
            translator: Translator::new(Z3Builder::new(context.clone())),
            reader: None,
            context,
        })
    }

    /// The user's logic, as long as it has all that is needed. Z3's solver for a logic refuses
    /// nothing, and takes the operators of other theories for uninterpreted ones.
    fn logic_for(&self, needs: Needs) -> Option<&str> {
        if matches!(needs.purpose, Purpose::HornClauses | Purpose::HornClausesAsGiven | Purpose::GuidedHornClauses) {
            return Some(needs.logic());
        }
        let chosen = self.config.logic.as_deref().filter(|logic| !needs.is_side_check && !needs.exceeds(logic));
        chosen.or(needs.narrow_logic())
    }

    fn reader(&mut self) -> Result<&mut Reader> {
        let reader = match self.reader.take() {
            Some(reader) => reader,
            None => Reader::new(make!(self.context, Z3_solver_get_model(self.solver.object.raw))?, &self.translator),
        };
        Ok(self.reader.insert(reader))
    }

    fn reason_for_unknown(&self) -> Result<UnknownReason> {
        let explanation = copy(call!(self.context, Z3_solver_get_reason_unknown(self.solver.object.raw))?);
        Ok(UnknownReason::from_explanation(&explanation))
    }
}

impl Library for Z3Engine {
    const TIME_LIMIT_OPTION: Option<&'static str> = Some("timeout");
    const LIVE_OPTIONS: &'static [&'static str] = &[RESOURCE_LIMIT];

    fn open(config: &Config) -> Result<Self> {
        Self::new(config, Proofs::Off)
    }

    fn free_stack() -> Option<usize> {
        stacker::remaining_stack()
    }

    fn set_time_limit(&mut self, milliseconds: Option<u32>) -> Result<()> {
        self.solver.set(&self.context, "timeout", &milliseconds.unwrap_or(u32::MAX).into())
    }

    fn canceller(&self) -> Option<InterruptHandle> {
        Some(any_call_stopper(&self.context))
    }
}

impl Engine for Z3Engine {
    fn info(&self) -> &SolverInfo {
        &self.info
    }

    fn abilities(&self) -> Abilities {
        let mut abilities = ABILITIES;
        // Its solver for a narrow logic may take counting operators for uninterpreted functions.
        if matches!(self.config.logic.as_deref(), None | Some("ALL" | "QF_FD")) {
            abilities = abilities.taking(Construct::Counting);
        }
        // That solver has other options, too.
        if self.config.logic.is_none() && self.config.options.is_empty() {
            abilities = abilities.offering(Capability::NarrowLogic);
        }
        // And so has the optimiser.
        if self.config.options.is_empty() {
            abilities = abilities.offering(Capability::Wishes);
        }
        abilities
    }

    fn restart(&mut self, needs: Needs) -> Result<()> {
        if needs.purpose == Purpose::Proof {
            *self = Self::new(&self.config, Proofs::On)?;
        }
        if !self.serves(needs) {
            let logic = self.logic_for(needs).map(String::from);
            self.solver = TunedSolver::new(&self.context, logic.as_deref(), &self.config)?;
            self.logic = logic;
        }
        if needs.purpose == Purpose::HornClausesAsGiven {
            for transformation in ["xform.inline_linear", "xform.inline_eager", "xform.slice"] {
                self.solver.set(&self.context, transformation, &false.into())?;
            }
        }
        if needs.purpose == Purpose::GuidedHornClauses {
            self.solver.set(&self.context, "spacer.global", &true.into())?;
        }
        Ok(())
    }

    fn serves(&self, needs: Needs) -> bool {
        self.logic.as_deref() == self.logic_for(needs)
    }

    fn push(&mut self, _: &Budget) -> Result<()> {
        self.translator.push();
        call!(self.context, Z3_solver_push(self.solver.object.raw))
    }

    fn pop(&mut self) -> Result<()> {
        self.translator.pop();
        call!(self.context, Z3_solver_pop(self.solver.object.raw, 1))
    }

    fn assert(&mut self, formula: &Term) -> Result<()> {
        let formula = self.translator.term(formula)?;
        call!(self.context, Z3_solver_assert(self.solver.object.raw, formula.raw))
    }

    fn check(&mut self, literals: &[Term], budget: &Budget) -> Result<Verdict> {
        self.reader = None;
        let literals = self.translator.terms(literals)?;
        let count = literals.len() as u32;
        let outcome = budget.guard(&check_stopper(&self.context, &self.solver.object), || {
            call!(self.context, Z3_solver_check_assumptions(self.solver.object.raw, count, raws(&literals).as_ptr()))
        });
        match outcome {
            Ok(Z3_L_TRUE) => Ok(Verdict::Sat),
            Ok(Z3_L_FALSE) => Ok(Verdict::Unsat),
            Ok(_) => self.reason_for_unknown().map(Verdict::Unknown),
            Err(error) => {
                // A check that was stopped may fail, which is then no fault of the formulas.
                budget.proceed()?;
                Err(error)
            }
        }
    }

    fn values(&mut self, terms: &[Term], _: &Budget) -> Result<Vec<Option<Value>>> {
        let natives = self.translator.terms(terms)?;
        let reader = self.reader()?;
        natives.iter().zip(terms).map(|(native, term)| reader.value(native, term)).collect()
    }

    fn interpretations(&mut self, functions: &[Function], _: &Budget) -> Result<Vec<Option<Interpretation>>> {
        let natives: Vec<_> =
            functions.iter().map(|function| self.translator.function(function)).collect::<Result<_>>()?;
        let reader = self.reader()?;
        Ok(natives.iter().zip(functions).map(|(native, function)| reader.interpretation(native, function)).collect())
    }

    fn counters(&mut self, _: &Budget) -> Result<BTreeMap<String, Counter>> {
        crate::statistics::counters(&self.context, &self.solver.object)
    }

    fn core(&mut self, literals: &[Term], _: &Budget) -> Result<Vec<bool>> {
        let core = make!(self.context, Z3_solver_get_unsat_core(self.solver.object.raw))?.terms()?;
        let members: HashSet<_> = raws(&core).into_iter().collect();
        Ok(self.translator.terms(literals)?.iter().map(|literal| members.contains(&literal.raw)).collect())
    }

    fn grant_wishes(&mut self, soft_constraints: &[SoftConstraint], _: &Budget) -> Result<BigInt> {
        let optimizer = Optimizer::like(&self.context, &self.solver.object)?;
        for soft in soft_constraints {
            optimizer.soft(&self.translator.term(soft.formula.as_ref())?, &soft.weight)?;
        }
        let (unmet_weight, model) = optimizer.solve()?;
        self.reader = Some(Reader::new(model, &self.translator));
        Ok(unmet_weight)
    }

    fn eliminate(&mut self, formula: &Term, _: &Budget) -> Result<Option<Term>> {
        let result = crate::eliminate::eliminate(&self.context, &self.translator.term(formula)?)?;
        Ok(Reader::for_formulas(&self.translator)?.formula(result))
    }

    fn proof(&mut self, _: &Budget) -> Result<UncheckedProof> {
        let proof = make!(self.context, Z3_solver_get_proof(self.solver.object.raw))?;
        // This is the printer of `get-proof`. That for terms indents, which takes very long on a deep proof.
        let [name, logic, status, attributes] = [c"the symbols, and then the proof", c"", c"", c""].map(CStr::as_ptr);
        let text = copy(call!(
            self.context,
            Z3_benchmark_to_smtlib_string(name, logic, status, attributes, 0, std::ptr::null(), proof.raw)
        )?);
        Ok(UncheckedProof::new(self.info.clone(), text, self.translator.users_names()))
    }

    fn reconfigure(&mut self, config: &Config) -> Result<()> {
        self.solver.set(&self.context, RESOURCE_LIMIT, config.option(RESOURCE_LIMIT).unwrap_or(&0.into()))?;
        self.config = config.clone();
        Ok(())
    }
}
