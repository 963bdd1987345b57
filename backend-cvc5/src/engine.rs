//! One cvc5 term manager and its solver. Its logic and options are fixed once it has started, so new
//! needs take a new one.

use std::collections::{BTreeMap, HashSet};
use std::ptr::{null, null_mut};

use cvc5_sys::{ProofComponent, ProofFormat, UnknownExplanation};
use satisfiability_core::backend::native::{Library, Translator};
use satisfiability_core::backend::{Abilities, Budget, Capability, Construct, Engine, Needs, Purpose};
use satisfiability_core::{Config, Counter, Error, Feature, Function, Interpretation, Result, SolverInfo};
use satisfiability_core::{Op, Term, UncheckedProof, UnknownReason, Value, Verdict};

use crate::build::Cvc5Builder;
use crate::handle::{Context, c_string, copy, forget_error, raws};
use crate::read::Reader;

const ABILITIES: Abilities = Abilities::NONE
    .taking(Construct::BitVectorConversions)
    .taking(Construct::RepeatedTerms)
    .taking(Construct::NestedQuantifiers)
    .offering(Capability::CandidateModels)
    .offering(Capability::EncodedIntegers)
    .offering(Capability::Elimination)
    .offering(Capability::Interpolation)
    .offering(Capability::Proofs)
    // It gives wrong models in formats with a very short exponent.
    .with_doubtful_models(&[&[Feature::Floats]]);

/// The options without which cvc5 refuses some uses of a feature.
const UNLOCKS: [(Feature, &str); 5] = [
    (Feature::Floats, "fp-exp"),
    (Feature::Strings, "strings-exp"),
    (Feature::Sequences, "strings-exp"),
    (Feature::ConstantArrays, "arrays-exp"),
    (Feature::Datatypes, "dt-nested-rec"),
];

/// cvc5 refuses to give cores while one of these is on.
const OPTIONS_WITHOUT_CORES: [&str; 4] = ["ite-simp", "learned-rewrite", "pb-rewrites", "fresh-binders"];

const SIMPLIFICATION: &str = "simplification";

/// Each method starts by [forgetting](forget_error) any error that others left on its thread.
pub(crate) struct Cvc5Engine {
    info: SolverInfo,
    chosen_logic: Option<String>,
    has_chosen_simplification: bool,
    can_give_cores: bool,
    /// What it was set up for; `None` until its logic is set.
    needs: Option<Needs>,
    /// For the last check's model.
    reader: Option<Reader>,
    translator: Translator<Cvc5Builder>,
}

// SAFETY: cvc5's objects belong to a term manager and not to a thread. Every handle to the manager,
// and so every clone of the `Rc` in it, is inside the engine and moves with it.
unsafe impl Send for Cvc5Engine {}

impl Cvc5Engine {
    fn context(&self) -> &Context {
        &self.translator.builder().context
    }

    fn solver(&self) -> *mut cvc5_sys::Solver {
        self.translator.builder().solver.raw
    }

    fn set_option(&self, name: &str, value: impl ToString) -> Result<()> {
        call!(set_option(self.solver(), c_string(name)?.as_ptr(), c_string(value)?.as_ptr()))
    }

    fn reader(&mut self) -> &mut Reader {
        self.reader.get_or_insert_with(|| Reader::new(&self.translator))
    }
}

impl Library for Cvc5Engine {
    const TIME_LIMIT_OPTION: Option<&'static str> = Some("tlimit-per");

    fn open(config: &Config) -> Result<Self> {
        forget_error();
        let builder = Cvc5Builder::new()?;
        let version = crate::version::accept(&copy(call!(get_version(builder.solver.raw))?));
        let is_on = |name: &&str| config.option(name).is_some_and(|value| value.to_string() == "true");
        let mut info = SolverInfo::new(crate::NAME, version.map_err(|reason| Error::unavailable(crate::NAME, reason))?);
        info.newest_known_version = Some(crate::version::NEWEST_KNOWN.into());
        let engine = Self {
            info,
            chosen_logic: config.logic.clone(),
            has_chosen_simplification: config.option(SIMPLIFICATION).is_some(),
            can_give_cores: !OPTIONS_WITHOUT_CORES.iter().any(is_on),
            needs: None,
            reader: None,
            translator: Translator::new(builder),
        };
        engine.set_option("incremental", true)?;
        engine.set_option("produce-models", true)?;
        // It would warn on the user's stderr at each value of a selector on another constructor.
        engine.set_option("verbosity", -1)?;
        // Interpolation and synthesis would turn it on, and it takes fields of different constructors to be equal.
        engine.set_option("dt-share-sel", false)?;
        if let Some(seed) = config.seed {
            engine.set_option("seed", seed)?;
            engine.set_option("sat-random-seed", seed)?;
        }
        for (name, value) in &config.options {
            match engine.set_option(name, value) {
                Err(Error::Solver(failure)) if failure.message.to_lowercase().starts_with("unrecognized option") => {
                    return Err(Error::unsupported(crate::NAME, format!("the option `{name}`")));
                }
                outcome => outcome?,
            }
        }
        Ok(engine)
    }

    fn free_stack() -> Option<usize> {
        stacker::remaining_stack()
    }

    fn set_time_limit(&mut self, milliseconds: Option<u32>) -> Result<()> {
        forget_error();
        self.set_option("tlimit-per", milliseconds.unwrap_or(0))
    }
}

impl Engine for Cvc5Engine {
    fn info(&self) -> &SolverInfo {
        &self.info
    }

    fn abilities(&self) -> Abilities {
        ABILITIES
    }

    fn restart(&mut self, needs: Needs) -> Result<()> {
        forget_error();
        self.set_option("produce-unsat-assumptions", needs.cores && self.can_give_cores)?;
        // It would simplify all assertions anew under the assumptions of each check, at ten times the cost.
        if needs.many_assumptions && !self.has_chosen_simplification {
            self.set_option(SIMPLIFICATION, "none")?;
        }
        if needs.purpose == Purpose::Interpolation {
            self.set_option("produce-interpolants", true)?;
        }
        if needs.purpose == Purpose::Proof {
            self.set_option("produce-proofs", true)?;
        }
        for (feature, option) in UNLOCKS {
            if needs.features.contains(feature) {
                self.set_option(option, true)?;
            }
        }
        let logic = match &self.chosen_logic {
            Some(chosen) if !needs.is_side_check => chosen,
            _ => needs.logic(),
        };
        call!(set_logic(self.solver(), c_string(logic)?.as_ptr()))?;
        self.needs = Some(needs);
        Ok(())
    }

    fn serves(&self, needs: Needs) -> bool {
        self.needs == Some(needs)
    }

    fn push(&mut self, _: &Budget) -> Result<()> {
        forget_error();
        self.translator.push();
        call!(push(self.solver(), 1))
    }

    fn pop(&mut self) -> Result<()> {
        forget_error();
        self.translator.pop();
        call!(pop(self.solver(), 1))
    }

    fn assert(&mut self, formula: &Term) -> Result<()> {
        forget_error();
        let formula = self.translator.term(formula)?;
        call!(assert_formula(self.solver(), formula.raw))
    }

    fn check(&mut self, literals: &[Term], _: &Budget) -> Result<Verdict> {
        forget_error();
        self.reader = None;
        let literals = self.translator.terms(literals)?;
        let result = match literals.len() {
            0 => make!(self.context(), check_sat(self.solver()))?,
            count => make!(self.context(), check_sat_assuming(self.solver(), count, raws(&literals).as_ptr()))?,
        };
        verdict_of(result.raw)
    }

    fn values(&mut self, terms: &[Term], _: &Budget) -> Result<Vec<Option<Value>>> {
        forget_error();
        let natives = self.translator.terms(terms)?;
        natives.iter().map(|native| self.reader().value(native)).collect()
    }

    fn interpretations(&mut self, functions: &[Function], _: &Budget) -> Result<Vec<Option<Interpretation>>> {
        forget_error();
        let mut interpretations = Vec::new();
        for function in functions {
            let native = self.translator.function(function)?;
            interpretations.push(self.reader().interpretation(&native, function));
        }
        Ok(interpretations)
    }

    fn eliminate(&mut self, formula: &Term, _: &Budget) -> Result<Option<Term>> {
        forget_error();
        let formula = self.translator.term(formula)?;
        let result = make!(self.context(), get_quantifier_elimination(self.solver(), formula.raw))?;
        Ok(Reader::for_formulas(&self.translator).formula(result))
    }

    fn interpolate(&mut self, first: &Term, second: &Term, _: &Budget) -> Result<Option<Term>> {
        self.assert(first)?;
        let goal = self.translator.term(&Term::apply(Op::Not, [second.clone()])?)?;
        let result = call!(get_interpolant(self.solver(), goal.raw))?;
        // It is null if none was found.
        let Ok(result) = self.context().own(result) else { return Ok(None) };
        Ok(Reader::for_formulas(&self.translator).formula(result))
    }

    fn proof(&mut self, _: &Budget) -> Result<UncheckedProof> {
        forget_error();
        let mut length = 0;
        let array = call!(get_proof(self.solver(), ProofComponent::Full, &raw mut length))?;
        let mut text = String::new();
        for part in self.context().own_all(array, length)? {
            text +=
                &copy(call!(proof_to_string(self.solver(), part.raw, ProofFormat::Default, 0, null(), null_mut()))?);
        }
        Ok(UncheckedProof::new(self.info.clone(), text, self.translator.users_names()))
    }

    fn counters(&mut self, _: &Budget) -> Result<BTreeMap<String, Counter>> {
        forget_error();
        crate::statistics::counters(self.context(), self.solver())
    }

    fn core(&mut self, literals: &[Term], _: &Budget) -> Result<Vec<bool>> {
        forget_error();
        if !self.can_give_cores {
            return Ok(vec![true; literals.len()]);
        }
        let mut length = 0;
        let array = call!(get_unsat_assumptions(self.solver(), &raw mut length))?;
        let core = self.context().own_all(array, length)?;
        let members: HashSet<_> = raws(&core).into_iter().collect();
        Ok(self.translator.terms(literals)?.iter().map(|literal| members.contains(&literal.raw)).collect())
    }
}

fn verdict_of(result: cvc5_sys::Result) -> Result<Verdict> {
    if call!(result_is_sat(result))? {
        return Ok(Verdict::Sat);
    }
    if call!(result_is_unsat(result))? {
        return Ok(Verdict::Unsat);
    }
    let reason = match call!(result_get_unknown_explanation(result))? {
        UnknownExplanation::Incomplete => UnknownReason::Incomplete(String::new()),
        other => UnknownReason::from_explanation(&format!("{other:?}").to_lowercase()),
    };
    Ok(Verdict::Unknown(reason))
}
