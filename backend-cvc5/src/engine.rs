//! One cvc5 solver object, and its replacement.

use std::collections::HashSet;
use std::fmt;

use cvc5_sys::UnknownExplanation;
use satisfiability_core::backend::{Engine, Needs, Watch};
use satisfiability_core::internal::{Overseer, Translator, depth, stack_bytes};
use satisfiability_core::{
    Config, Error, Feature, Function, Interpretation, Result, SolverInfo, Term, UnknownReason, Value, Verdict,
};

use crate::build::Cvc5Builder;
use crate::handle::{Context, NativeTerm, c_string, check, copy, failure, raws};
use crate::read::Reader;

pub(crate) struct Cvc5Engine {
    info: SolverInfo,
    config: Config,
    /// `None` once it is left to a call that overran its deadline.
    session: Option<Session>,
    overseer: Overseer,
}

/// One term manager and its solver.
struct Session {
    /// For the last check's model.
    reader: Option<Reader>,
    translator: Translator<Cvc5Builder>,
    has_timeout: bool,
    /// `None` until the logic is set.
    needs: Option<Needs>,
    /// A bound on how deep the terms get that cvc5 makes of the assertions, and its value at each push.
    depth: usize,
    depths: Vec<usize>,
}

/// The options without which cvc5 refuses some uses of a feature.
const UNLOCKS: [(Feature, &str); 4] = [
    (Feature::Floats, "fp-exp"),
    (Feature::Strings, "strings-exp"),
    (Feature::ConstantArrays, "arrays-exp"),
    (Feature::Datatypes, "dt-nested-rec"),
];

/// cvc5 recurses on terms, and an overflow of the stack would end the process.
fn with_stack<T>(depth: usize, work: impl FnOnce() -> T) -> T {
    // Other users of the library on this thread may have left an error behind.
    let _ = check(());
    stacker::maybe_grow(stack_bytes(depth), 2 * stack_bytes(depth), work)
}

// SAFETY: cvc5's objects belong to a term manager and not to a thread. Every handle to the manager,
// and so every clone of the `Rc` in it, is inside the session and moves with it.
unsafe impl Send for Session {}

impl Session {
    fn new(config: &Config) -> Result<Self> {
        let context = Context::new()?;
        let solver = make!(context, new(context.raw()))?;
        let translator = Translator::new(Cvc5Builder { context, members: Default::default(), solver });
        let session = Self { reader: None, translator, has_timeout: false, needs: None, depth: 0, depths: Vec::new() };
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

    fn prepare(&mut self, needs: Needs, logic: Option<&str>) -> Result<()> {
        self.needs = Some(needs);
        self.set("produce-unsat-assumptions", needs.cores)?;
        UNLOCKS
            .iter()
            .filter(|(feature, _)| needs.features.contains(*feature))
            .try_for_each(|(_, option)| self.set(option, true))?;
        call!(set_logic(self.solver(), c_string(logic.unwrap_or(needs.logic()))?.as_ptr()))
    }

    fn translate(&mut self, terms: &[Term]) -> Result<Vec<NativeTerm>> {
        terms.iter().map(|term| self.translator.term(term)).collect()
    }

    fn check(&mut self, literals: &[Term], watch: &Watch) -> Result<Verdict> {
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
}

impl Cvc5Engine {
    pub(crate) fn start(config: &Config) -> Result<Self> {
        config.validate()?;
        let session = with_stack(0, || Session::new(config))?;
        let version = crate::version::accept(&copy(call!(get_version(session.solver()))?));
        let info = SolverInfo::new(crate::NAME, version.map_err(|reason| Error::unavailable(crate::NAME, reason))?);
        Ok(Self { info, config: config.clone(), session: Some(session), overseer: Overseer::default() })
    }

    fn work<T>(&mut self, action: impl FnOnce(&mut Session) -> Result<T>) -> Result<T> {
        let session = self.session.as_mut().ok_or_else(|| failure("it has not been restarted"))?;
        with_stack(session.depth, || action(session))
    }

    /// [`Self::work`] that may take long, and must end by the deadline of `watch`.
    fn work_until<T: Send + 'static>(
        &mut self,
        watch: &Watch,
        action: impl FnOnce(&mut Session, &Watch) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let Some(session) = self.session.take_if(|_| watch.remaining().is_some()) else {
            return self.work(|session| action(session, watch));
        };
        let stack = 8 * stack_bytes(session.depth / 4);
        let (session, outcome) = self.overseer.run(session, stack, watch, action)?;
        self.session = Some(session);
        outcome
    }
}

impl Engine for Cvc5Engine {
    fn info(&self) -> &SolverInfo {
        &self.info
    }

    fn restart(&mut self, needs: Needs) -> Result<()> {
        with_stack(self.session.as_ref().map_or(0, |session| session.depth), || {
            let unused = self
                .session
                .take()
                .filter(|session| session.needs.is_none())
                .map_or_else(|| Session::new(&self.config), Ok)?;
            self.session.insert(unused).prepare(needs, self.config.logic.as_deref())
        })
    }

    fn serves(&self, needs: Needs) -> bool {
        self.session.as_ref().is_some_and(|session| session.needs == Some(needs))
    }

    fn push(&mut self, watch: &Watch) -> Result<()> {
        self.work_until(watch, |session, _| {
            session.translator.push();
            session.depths.push(session.depth);
            call!(push(session.solver(), 1))
        })
    }

    fn pop(&mut self) -> Result<()> {
        self.work(|session| {
            session.translator.pop();
            session.depth = session.depths.pop().unwrap_or(session.depth);
            call!(pop(session.solver(), 1))
        })
    }

    fn assert(&mut self, formula: &Term) -> Result<()> {
        let session = self.session.as_mut().ok_or_else(|| failure("it has not been restarted"))?;
        session.depth = session.depth.max(depth(formula) as usize) + 1;
        with_stack(depth(formula) as usize, || {
            let formula = session.translator.term(formula)?;
            call!(assert_formula(session.solver(), formula.raw))
        })
    }

    fn check(&mut self, literals: &[Term], watch: &Watch) -> Result<Verdict> {
        let literals = literals.to_vec();
        self.work_until(watch, move |session, watch| session.check(&literals, watch))
    }

    fn values(&mut self, terms: &[Term], _: &Watch) -> Result<Vec<Option<Value>>> {
        self.work(|session| session.translate(terms)?.iter().map(|native| session.reader().value(native)).collect())
    }

    fn interpretations(&mut self, functions: &[Function], _: &Watch) -> Result<Vec<Option<Interpretation>>> {
        self.work(|session| {
            let interpret = |function| {
                session.translator.function(function).map(|native| session.reader().interpretation(&native, function))
            };
            functions.iter().map(interpret).collect()
        })
    }

    fn core(&mut self, literals: &[Term], _: &Watch) -> Result<Vec<bool>> {
        self.work(|session| {
            let mut length = 0;
            let array = call!(get_unsat_assumptions(session.solver(), &raw mut length))?;
            let core = session.translator.builder.context.own_all(array, length)?;
            let members: HashSet<_> = raws(&core).into_iter().collect();
            Ok(session.translate(literals)?.iter().map(|literal| members.contains(&literal.raw)).collect())
        })
    }
}

impl fmt::Debug for Cvc5Engine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Cvc5Engine").field("info", &self.info).finish_non_exhaustive()
    }
}
