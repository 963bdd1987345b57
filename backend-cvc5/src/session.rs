//! One cvc5 term manager and its solver.

use std::collections::HashSet;

use cvc5_sys::UnknownExplanation;
use satisfiability_core::backend::{Needs, Watch};
use satisfiability_core::internal::{Library, Translator};
use satisfiability_core::{Config, Feature, Function, Interpretation, InterruptHandle, Result};
use satisfiability_core::{Term, UnknownReason, Value, Verdict};

use crate::build::Cvc5Builder;
use crate::handle::{Context, NativeTerm, c_string, copy, forget_error, raws};
use crate::read::Reader;

pub(crate) struct Session {
    /// For the last check's model.
    reader: Option<Reader>,
    translator: Translator<Cvc5Builder>,
    has_timeout: bool,
}

/// The options without which cvc5 refuses some uses of a feature.
const UNLOCKS: [(Feature, &str); 4] = [
    (Feature::Floats, "fp-exp"),
    (Feature::Strings, "strings-exp"),
    (Feature::ConstantArrays, "arrays-exp"),
    (Feature::Datatypes, "dt-nested-rec"),
];

// SAFETY: cvc5's objects belong to a term manager and not to a thread. Every handle to the manager,
// and so every clone of the `Rc` in it, is inside the session and moves with it.
unsafe impl Send for Session {}

impl Session {
    pub(crate) fn new(config: &Config) -> Result<Self> {
        forget_error();
        let context = Context::new()?;
        let solver = make!(context, new(context.raw()))?;
        let translator = Translator::new(Cvc5Builder { context, members: Default::default(), solver });
        let session = Self { reader: None, translator, has_timeout: false };
        ["incremental", "produce-models"].iter().try_for_each(|name| session.set(name, true))?;
        config.options.iter().try_for_each(|(name, value)| session.set(name, value))?;
        Ok(session)
    }

    fn solver(&self) -> *mut cvc5_sys::Solver {
        self.translator.builder.solver.raw
    }

    fn set(&self, name: &str, value: impl ToString) -> Result<()> {
        call!(set_option(self.solver(), c_string(name)?.as_ptr(), c_string(value)?.as_ptr()))
    }

    pub(crate) fn version(&self) -> Result<String> {
        call!(get_version(self.solver())).map(copy)
    }

    pub(crate) fn prepare(&mut self, needs: Needs, logic: &str) -> Result<()> {
        self.set("produce-unsat-assumptions", needs.cores)?;
        UNLOCKS
            .iter()
            .filter(|(feature, _)| needs.features.contains(*feature))
            .try_for_each(|(_, option)| self.set(option, true))?;
        call!(set_logic(self.solver(), c_string(logic)?.as_ptr()))
    }

    fn translate(&mut self, terms: &[Term]) -> Result<Vec<NativeTerm>> {
        terms.iter().map(|term| self.translator.term(term)).collect()
    }

    pub(crate) fn check(&mut self, literals: &[Term], watch: &Watch) -> Result<Verdict> {
        self.reader = None;
        let literals = self.translate(literals)?;
        watch.proceed()?;
        let milliseconds = watch.remaining().map(|left| u32::try_from(left.as_millis() + 1).unwrap_or(u32::MAX));
        if std::mem::replace(&mut self.has_timeout, milliseconds.is_some()) || milliseconds.is_some() {
            self.set("tlimit-per", milliseconds.unwrap_or(0))?;
        }
        let context = &self.translator.builder.context;
        let answer = match literals.len() {
            0 => make!(context, check_sat(self.solver()))?,
            count => make!(context, check_sat_assuming(self.solver(), count, raws(&literals).as_ptr()))?,
        };
        Ok(match (call!(result_is_sat(answer.raw))?, call!(result_is_unsat(answer.raw))?) {
            (true, _) => Verdict::Sat,
            (_, true) => Verdict::Unsat,
            _ => Verdict::Unknown(match call!(result_get_unknown_explanation(answer.raw))? {
                UnknownExplanation::Incomplete => UnknownReason::Incomplete(String::new()),
                other => UnknownReason::from_explanation(&format!("{other:?}").to_lowercase()),
            }),
        })
    }

    fn reader(&mut self) -> &mut Reader {
        self.reader.get_or_insert_with(|| Reader::new(&self.translator))
    }

    pub(crate) fn values(&mut self, terms: &[Term]) -> Result<Vec<Option<Value>>> {
        self.translate(terms)?.iter().map(|native| self.reader().value(native)).collect()
    }

    pub(crate) fn interpretations(&mut self, functions: &[Function]) -> Result<Vec<Option<Interpretation>>> {
        let interpret = |function| {
            let native = self.translator.function(function)?;
            Ok(self.reader().interpretation(&native, function))
        };
        functions.iter().map(interpret).collect()
    }

    pub(crate) fn core(&mut self, literals: &[Term]) -> Result<Vec<bool>> {
        let mut length = 0;
        let array = call!(get_unsat_assumptions(self.solver(), &raw mut length))?;
        let core = self.translator.builder.context.own_all(array, length)?;
        let members: HashSet<_> = raws(&core).into_iter().collect();
        Ok(self.translate(literals)?.iter().map(|literal| members.contains(&literal.raw)).collect())
    }
}

impl Library for Session {
    const NAME: &'static str = crate::NAME;

    fn free_stack() -> Option<usize> {
        stacker::remaining_stack()
    }

    fn enter(&mut self) {
        forget_error();
    }

    fn canceller(&self) -> Option<InterruptHandle> {
        None
    }

    fn push(&mut self) -> Result<()> {
        self.translator.push();
        call!(push(self.solver(), 1))
    }

    fn pop(&mut self) -> Result<()> {
        self.translator.pop();
        call!(pop(self.solver(), 1))
    }

    fn assert(&mut self, formula: &Term) -> Result<()> {
        let formula = self.translator.term(formula)?;
        call!(assert_formula(self.solver(), formula.raw))
    }
}
