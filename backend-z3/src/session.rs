//! One Z3 context and its solver.

use std::collections::HashSet;

use satisfiability_core::backend::Watch;
use satisfiability_core::internal::{Library, Translator};
use satisfiability_core::{Config, Error, Function, Interpretation, InterruptHandle, OptionValue, Result};
use satisfiability_core::{Term, UnknownReason, Value, Verdict, View};
use z3_sys::{Z3_L_FALSE, Z3_L_TRUE, Z3_context, Z3_interrupt, Z3_solver, Z3_solver_interrupt};

use crate::build::Z3Builder;
use crate::handle::{Context, Handle, NativeTerm, copy, raws};
use crate::read::Reader;

pub(crate) struct Session {
    context: Context,
    solver: Handle<Z3_solver>,
    translator: Translator<Z3Builder>,
    /// For the last check's model.
    reader: Option<Reader>,
    /// Stops a check.
    interrupter: InterruptHandle,
    /// Stops any call, and leaves the context unusable.
    canceller: InterruptHandle,
    has_timeout: bool,
}

/// What another thread can stop.
enum Running {
    Check(Z3_context, Z3_solver),
    AnyCall(Z3_context),
}

// SAFETY: it is used only to interrupt, and those functions are made for calls from other threads.
unsafe impl Send for Running {}
// SAFETY: as for `Send`.
unsafe impl Sync for Running {}

impl Running {
    fn interrupt(&self) {
        // SAFETY: a watch calls its waker only while the work that it guards holds the solver.
        unsafe {
            match *self {
                Self::Check(context, solver) => Z3_solver_interrupt(context, solver),
                Self::AnyCall(context) => Z3_interrupt(context),
            }
        }
    }

    fn into_handle(self) -> InterruptHandle {
        InterruptHandle::new(move || self.interrupt())
    }
}

// SAFETY: Z3's objects are not tied to a thread. Every handle to the context, and so every clone of
// the `Rc` in it, is inside the session and moves with it.
unsafe impl Send for Session {}

impl Session {
    pub(crate) fn new(config: &Config) -> Result<Self> {
        let context = Context::new()?;
        let solver = match config.logic.as_deref().filter(|logic| *logic != "ALL") {
            Some(logic) => context.symbol(logic).and_then(|logic| make!(context, Z3_mk_solver_for_logic(logic)))?,
            None => make!(context, Z3_mk_solver())?,
        };
        let session = Self {
            translator: Translator::new(Z3Builder { context: context.clone(), members: Default::default() }),
            reader: None,
            interrupter: Running::Check(context.raw(), solver.raw).into_handle(),
            canceller: Running::AnyCall(context.raw()).into_handle(),
            has_timeout: false,
            context,
            solver,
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

    pub(crate) fn check(&mut self, literals: &[Term], watch: &Watch) -> Result<Verdict> {
        self.reader = None;
        let literals = self.translate(literals)?;
        watch.proceed()?;
        let milliseconds = watch.remaining().map(|left| u32::try_from(left.as_millis() + 1).unwrap_or(u32::MAX));
        if std::mem::replace(&mut self.has_timeout, milliseconds.is_some()) || milliseconds.is_some() {
            self.set("timeout", &milliseconds.unwrap_or(u32::MAX).into())?;
        }
        let (context, solver) = (&self.context, self.solver.raw);
        let answer = watch.guard(&self.interrupter, || {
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

    pub(crate) fn values(&mut self, terms: &[Term]) -> Result<Vec<Option<Value>>> {
        let natives = self.translate(terms)?;
        let reader = self.reader()?;
        let value = |(native, term): (&NativeTerm, &Term)| match term.view() {
            View::Variable(_) if let Some(literal) = reader.literal_of(native, term.sort()) => Ok(Some(literal)),
            _ => reader.value(native, term.sort()),
        };
        natives.iter().zip(terms).map(value).collect()
    }

    pub(crate) fn interpretations(&mut self, functions: &[Function]) -> Result<Vec<Option<Interpretation>>> {
        let natives =
            functions.iter().map(|function| self.translator.function(function)).collect::<Result<Vec<_>>>()?;
        let reader = self.reader()?;
        Ok(natives.iter().zip(functions).map(|(native, function)| reader.interpretation(native, function)).collect())
    }

    pub(crate) fn core(&mut self, literals: &[Term]) -> Result<Vec<bool>> {
        let core = make!(self.context, Z3_solver_get_unsat_core(self.solver.raw))?.terms()?;
        let members: HashSet<_> = raws(&core).into_iter().collect();
        Ok(self.translate(literals)?.iter().map(|literal| members.contains(&literal.raw)).collect())
    }
}

impl Library for Session {
    const NAME: &'static str = crate::NAME;

    fn free_stack() -> Option<usize> {
        stacker::remaining_stack()
    }

    fn canceller(&self) -> Option<InterruptHandle> {
        Some(self.canceller.clone())
    }

    fn push(&mut self) -> Result<()> {
        self.translator.push();
        call!(self.context, Z3_solver_push(self.solver.raw))
    }

    fn pop(&mut self) -> Result<()> {
        self.translator.pop();
        call!(self.context, Z3_solver_pop(self.solver.raw, 1))
    }

    fn assert(&mut self, formula: &Term) -> Result<()> {
        let formula = self.translator.term(formula)?;
        call!(self.context, Z3_solver_assert(self.solver.raw, formula.raw))
    }
}
