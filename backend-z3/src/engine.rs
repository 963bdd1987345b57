//! One Z3 solver object, and its replacement.

use std::collections::HashSet;
use std::fmt;

use satisfiability_core::backend::{Engine, Needs, Watch};
use satisfiability_core::internal::{Overseer, Translator, depth, stack_bytes};
use satisfiability_core::{Config, Error, Function, Interpretation, InterruptHandle, OptionValue, Result};
use satisfiability_core::{SolverInfo, Term, UnknownReason, Value, Verdict, View};
use z3_sys::{Z3_L_FALSE, Z3_L_TRUE, Z3_context, Z3_get_version, Z3_interrupt, Z3_solver, Z3_solver_interrupt};

use crate::build::Z3Builder;
use crate::handle::{Context, Handle, NativeTerm, copy, failure, raws};
use crate::read::Reader;

pub(crate) struct Z3Engine {
    info: SolverInfo,
    config: Config,
    /// `None` once it is left to a call that overran its deadline.
    session: Option<Session>,
    overseer: Overseer,
}

/// One context and its solver.
struct Session {
    context: Context,
    solver: Handle<Z3_solver>,
    translator: Translator<Z3Builder>,
    /// For the last check's model.
    reader: Option<Reader>,
    waker: InterruptHandle,
    has_timeout: bool,
    has_new_assertions: bool,
    is_used: bool,
    /// A bound on how deep the terms get that Z3 makes of the assertions, and its value at each push.
    depth: usize,
    depths: Vec<usize>,
}

/// A solver that checks, or else the whole context.
struct Running(Z3_context, Option<Z3_solver>);

// SAFETY: it is used only to interrupt, and those functions are made for calls from other threads.
unsafe impl Send for Running {}
// SAFETY: as for `Send`.
unsafe impl Sync for Running {}

impl Running {
    fn interrupt(&self) {
        // SAFETY: a watch calls its waker only while the work that it guards holds the solver.
        unsafe { self.1.map_or_else(|| Z3_interrupt(self.0), |solver| Z3_solver_interrupt(self.0, solver)) }
    }
}

/// Z3 recurses on terms, and an overflow of the stack would end the process.
fn with_stack<T>(depth: usize, work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(stack_bytes(depth), 2 * stack_bytes(depth), work)
}

// SAFETY: Z3's objects are not tied to a thread. Every handle to the context, and so every clone of
// the `Rc` in it, is inside the session and moves with it.
unsafe impl Send for Session {}

impl Session {
    fn new(config: &Config) -> Result<Self> {
        let context = Context::new()?;
        let solver = match config.logic.as_deref().filter(|logic| *logic != "ALL") {
            Some(logic) => context.symbol(logic).and_then(|logic| make!(context, Z3_mk_solver_for_logic(logic)))?,
            None => make!(context, Z3_mk_solver())?,
        };
        let running = Running(context.raw(), Some(solver.raw));
        let translator = Translator::new(Z3Builder { context: context.clone(), members: Default::default() });
        let waker = InterruptHandle::new(move || running.interrupt());
        let session = Self {
            context,
            solver,
            translator,
            reader: None,
            waker,
            has_timeout: false,
            has_new_assertions: false,
            is_used: false,
            depth: 0,
            depths: Vec::new(),
        };
        // Z3 would otherwise take over the whole process's Ctrl-C during a check.
        session.set("ctrl_c", &false.into())?;
        // Tidying each model takes a tenth of a quick check, and our reader does not need it.
        session.set("compact", &false.into())?;
        if !config.options.is_empty() {
            // Z3 checks parameters only once the solver is in use.
            call!(session.context, Z3_solver_get_num_scopes(session.solver.raw))?;
        }
        config.options.iter().try_for_each(|(name, value)| session.set(name, value))?;
        Ok(session)
    }

    fn set(&self, name: &str, value: &OptionValue) -> Result<()> {
        let context = &self.context;
        let (parameters, key) = (make!(context, Z3_mk_params())?, context.symbol(name)?);
        match value {
            OptionValue::Bool(flag) => call!(context, Z3_params_set_bool(parameters.raw, key, *flag)),
            OptionValue::Int(number) => {
                let number = u32::try_from(*number)
                    .map_err(|_| Error::Invalid(format!("{number} is out of range for the option `{name}`")))?;
                call!(context, Z3_params_set_uint(parameters.raw, key, number))
            }
            OptionValue::Decimal(number) => call!(context, Z3_params_set_double(parameters.raw, key, *number)),
            text => context
                .symbol(&text.to_string())
                .and_then(|text| call!(context, Z3_params_set_symbol(parameters.raw, key, text))),
        }?;
        call!(context, Z3_solver_set_params(self.solver.raw, parameters.raw))
    }

    fn translate(&mut self, terms: &[Term]) -> Result<Vec<NativeTerm>> {
        terms.iter().map(|term| self.translator.term(term)).collect()
    }

    /// Z3 bit-blasts the new assertions here, under no time limit of its own.
    fn push(&mut self, watch: &Watch) -> Result<()> {
        self.translator.push();
        self.depths.push(self.depth);
        let push = || call!(self.context, Z3_solver_push(self.solver.raw));
        if !std::mem::take(&mut self.has_new_assertions) {
            return push();
        }
        // A cancelled context is not used again, since the watch then stops the driver.
        let running = Running(self.context.raw(), None);
        let outcome = watch.guard(&InterruptHandle::new(move || running.interrupt()), push);
        watch.proceed().and(outcome)
    }

    fn check(&mut self, literals: &[Term], watch: &Watch) -> Result<Verdict> {
        self.has_new_assertions = false;
        self.reader = None;
        let literals = self.translate(literals)?;
        watch.proceed()?;
        let milliseconds = watch.remaining().map(|left| u32::try_from(left.as_millis() + 1).unwrap_or(u32::MAX));
        if std::mem::replace(&mut self.has_timeout, milliseconds.is_some()) || milliseconds.is_some() {
            self.set("timeout", &milliseconds.unwrap_or(u32::MAX).into())?;
        }
        let (context, solver) = (&self.context, self.solver.raw);
        let answer = watch.guard(&self.waker, || {
            call!(context, Z3_solver_check_assumptions(solver, literals.len() as u32, raws(&literals).as_ptr()))
        });
        Ok(match answer.or_else(|error| watch.proceed().and(Err(error)))? {
            Z3_L_TRUE => Verdict::Sat,
            Z3_L_FALSE => Verdict::Unsat,
            _ => Verdict::Unknown(UnknownReason::from_explanation(&copy(call!(
                context,
                Z3_solver_get_reason_unknown(solver)
            )?))),
        })
    }

    fn reader(&mut self) -> Result<&mut Reader> {
        let reader = match self.reader.take() {
            Some(reader) => reader,
            None => Reader::new(make!(self.context, Z3_solver_get_model(self.solver.raw))?, &self.translator),
        };
        Ok(self.reader.insert(reader))
    }
}

impl Z3Engine {
    pub(crate) fn start(config: &Config) -> Result<Self> {
        config.validate()?;
        let [mut major, mut minor, mut patch, mut revision] = [0; 4];
        // SAFETY: it only writes the four numbers.
        unsafe { Z3_get_version(&raw mut major, &raw mut minor, &raw mut patch, &raw mut revision) };
        let version =
            crate::version::accept([major, minor, patch]).map_err(|reason| Error::unavailable(crate::NAME, reason))?;
        let mut info = SolverInfo::new(crate::NAME, version);
        info.can_interrupt = true;
        Ok(Self {
            info,
            config: config.clone(),
            session: Some(with_stack(0, || Session::new(config))?),
            overseer: Overseer::default(),
        })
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

impl Engine for Z3Engine {
    fn info(&self) -> &SolverInfo {
        &self.info
    }

    fn restart(&mut self, _: Needs) -> Result<()> {
        let depth = self.session.as_ref().map_or(0, |session| session.depth);
        let unused = with_stack(depth, || {
            self.session.take().filter(|session| !session.is_used).map_or_else(|| Session::new(&self.config), Ok)
        })?;
        self.session = Some(Session { is_used: true, ..unused });
        Ok(())
    }

    fn serves(&self, _: Needs) -> bool {
        true
    }

    fn push(&mut self, watch: &Watch) -> Result<()> {
        match &self.session {
            Some(session) if session.has_new_assertions => self.work_until(watch, Session::push),
            _ => self.work(|session| session.push(watch)),
        }
    }

    fn pop(&mut self) -> Result<()> {
        self.work(|session| {
            session.translator.pop();
            session.depth = session.depths.pop().unwrap_or(session.depth);
            call!(session.context, Z3_solver_pop(session.solver.raw, 1))
        })
    }

    fn assert(&mut self, formula: &Term) -> Result<()> {
        let session = self.session.as_mut().ok_or_else(|| failure("it has not been restarted"))?;
        session.has_new_assertions = true;
        session.depth = session.depth.max(depth(formula) as usize) + 1;
        with_stack(depth(formula) as usize, || {
            let formula = session.translator.term(formula)?;
            call!(session.context, Z3_solver_assert(session.solver.raw, formula.raw))
        })
    }

    fn check(&mut self, literals: &[Term], watch: &Watch) -> Result<Verdict> {
        let literals = literals.to_vec();
        self.work_until(watch, move |session, watch| session.check(&literals, watch))
    }

    fn values(&mut self, terms: &[Term], _: &Watch) -> Result<Vec<Option<Value>>> {
        self.work(|session| {
            let (natives, reader) = (session.translate(terms)?, session.reader()?);
            let value = |(native, term): (&NativeTerm, &Term)| match term.view() {
                View::Variable(_) if let Some(literal) = reader.literal_of(native, term.sort()) => Ok(Some(literal)),
                _ => reader.value(native, term.sort()),
            };
            natives.iter().zip(terms).map(value).collect()
        })
    }

    fn interpretations(&mut self, functions: &[Function], _: &Watch) -> Result<Vec<Option<Interpretation>>> {
        self.work(|session| {
            let natives =
                functions.iter().map(|function| session.translator.function(function)).collect::<Result<Vec<_>>>()?;
            let reader = session.reader()?;
            Ok(natives
                .iter()
                .zip(functions)
                .map(|(native, function)| reader.interpretation(native, function))
                .collect())
        })
    }

    fn core(&mut self, literals: &[Term], _: &Watch) -> Result<Vec<bool>> {
        self.work(|session| {
            let core = make!(session.context, Z3_solver_get_unsat_core(session.solver.raw))?.terms()?;
            let members: HashSet<_> = raws(&core).into_iter().collect();
            Ok(session.translate(literals)?.iter().map(|literal| members.contains(&literal.raw)).collect())
        })
    }
}

impl fmt::Debug for Z3Engine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Z3Engine").field("info", &self.info).finish_non_exhaustive()
    }
}
