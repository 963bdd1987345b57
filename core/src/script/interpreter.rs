//! Runs commands on a solver, and words the responses as SMT-LIB does.

use std::fmt;
use std::ops::ControlFlow;

use super::optimization::Optimization;
use super::options::{Options, Outcome};
use crate::collections::{HashSet, ScopeChange};
use crate::logic::HORN;
use crate::model::eval::obstacle;
use crate::op::standard::in_standard_operators;
use crate::smtlib::levels::Levels;
use crate::smtlib::options::PRIORITY_OPTION;
use crate::smtlib::print::display_open;
use crate::smtlib::symbol::{quote, string_literal};
use crate::smtlib::{Command, Labelled};
use crate::solver::AssertionLog;
use crate::term::Flags;
use crate::term::scopes::Scopes;
use crate::{Bool, Error, Expr, Function, Model, Progress, Result, Solver, Sort, Term, Undecided};
use crate::{Setting, SolverExt, UnknownReason, Verdict, and};

const UNSUPPORTED: &str = "unsupported";

/// What a solver prints for a command.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Response {
    /// Nothing.
    Silent,
    /// The result of a check.
    Verdict(Verdict),
    /// Any other response, without a final newline.
    Text(String),
}

/// The response with its final newline, or nothing.
impl fmt::Display for Response {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Silent => Ok(()),
            Self::Verdict(verdict) => writeln!(f, "{}", verdict.name()),
            Self::Text(text) => writeln!(f, "{text}"),
        }
    }
}

/// Carries out [`Command`]s on a solver. The logic is inferred, unless the script sets `HORN`.
///
/// `:timeout`, `:random-seed` and the solver's own options are set in the solver, and stay so until
/// a `reset` or [`Interpreter::reset_options`].
#[derive(Debug)]
pub struct Interpreter<'s, S: Solver + ?Sized> {
    solver: &'s mut S,
    options: Options,
    /// Why the last command, a `set-option`, was `unsupported`.
    refusal: Option<Error>,
    levels: Levels,
    /// A name counts as a label only under `:produce-unsat-cores`.
    log: AssertionLog,
    /// The depth of the first assertion whose name does not.
    first_unused_name: Option<usize>,
    assumptions: Vec<Labelled>,
    last_unknown: Option<UnknownReason>,
    optimization: Optimization,
}

impl<'s, S: Solver + ?Sized> Interpreter<'s, S> {
    /// Runs commands on top of what `solver` holds, until one of them resets it.
    pub fn new(solver: &'s mut S) -> Self {
        Self {
            solver,
            options: Options::default(),
            refusal: None,
            levels: Levels::default(),
            log: AssertionLog::default(),
            first_unused_name: None,
            assumptions: Vec::new(),
            last_unknown: None,
            optimization: Optimization::default(),
        }
    }

    /// The solver.
    pub fn solver(&mut self) -> &mut S {
        self.solver
    }

    /// Sets an option as `set-option` would, now and after each `reset`. One that is not taken is an error.
    pub fn preset_option(&mut self, keyword: &str, value: &str) -> Result<()> {
        self.options.preset(self.solver, keyword.strip_prefix(':').unwrap_or(keyword), value)
    }

    /// Takes back the options and the logic that commands have set, in the solver too.
    pub fn reset_options(&mut self) -> Result<()> {
        self.options.reset(self.solver)
    }

    /// If the last command was a `set-option` that got the response `unsupported`, the reason.
    pub fn refusal(&self) -> Option<&Error> {
        self.refusal.as_ref()
    }

    /// Carries out `command`.
    pub fn execute(&mut self, command: &Command) -> Result<Response> {
        self.execute_with_progress(command, |_| ControlFlow::Continue(()))
    }

    /// [`Interpreter::execute`], where a check with objectives [reports](crate::Optimizer::on_progress) to `observer`.
    pub fn execute_with_progress(
        &mut self,
        command: &Command,
        observer: impl FnMut(Progress<'_>) -> ControlFlow<()>,
    ) -> Result<Response> {
        self.refusal = None;
        let was_reporting = self.options.is_on("print-success");
        if command.changes_assertions() {
            self.optimization.forget_models();
        }
        match command {
            Command::Assert { formula, .. } => self.assert(formula, command.label())?,
            Command::Check(assumptions) => return self.check(assumptions, observer).map(Response::Verdict),
            Command::Minimize(_) | Command::Maximize(_) | Command::AssertSoft { .. } => {
                self.optimization.state(command)?
            }
            Command::Push(count) => self.levels.push(*count).and_then(|changes| self.change_scopes(&changes))?,
            Command::Pop(count) => self.levels.pop(*count).and_then(|changes| self.change_scopes(&changes))?,
            Command::Reset | Command::ResetAssertions => {
                self.solver.reset()?;
                self.levels = Levels::default();
                self.log = AssertionLog::default();
                self.first_unused_name = None;
                self.optimization = Optimization::default();
                if *command == Command::Reset {
                    self.reset_options()?;
                }
            }
            Command::SetOption(keyword, value) => {
                if let Outcome::NotTaken(reason) = self.set_option(keyword, value)? {
                    self.refusal = Some(reason);
                    return Ok(Response::Text(UNSUPPORTED.into()));
                }
            }
            // A solver without this logic has the clauses as the quantified formulas that they are.
            Command::SetLogic(name) if name == HORN => {
                drop(self.options.configure(self.solver, &Setting::Logic(name.clone())))
            }
            Command::DeclareConst(_) | Command::DeclareFunctions(_) | Command::DeclareSorts(_) | Command::Define(_) => {
            }
            Command::SetLogic(_) | Command::SetInfo(..) | Command::Advice | Command::Exit => {}
            _ => return Ok(Response::Text(self.answer(command)?.unwrap_or_else(|| UNSUPPORTED.into()))),
        }
        let reports = self.options.is_on("print-success") || (was_reporting && *command == Command::Reset);
        Ok(if reports { Response::Text("success".into()) } else { Response::Silent })
    }

    fn set_option(&mut self, keyword: &str, value: &str) -> Result<Outcome> {
        if keyword == "produce-unsat-cores" && value == "true" && self.first_unused_name.is_some() {
            return Err(Error::Invalid("`:produce-unsat-cores` must be set before the first named assertion".into()));
        }
        if keyword == PRIORITY_OPTION {
            self.optimization.start_enumeration_anew();
        }
        self.options.set(self.solver, keyword, value)
    }

    fn assert(&mut self, formula: &Term, name: Option<&str>) -> Result<()> {
        let formula = Bool::from_term(formula.clone())?;
        let label = name.filter(|_| self.options.is_on("produce-unsat-cores"));
        // Even an assertion that is only assumed must end the life of the last model.
        self.solver.assert_formula(&if label.is_some() { true.into() } else { formula.clone() })?;
        self.log.record(&formula, label, self.solver.depth());
        if name != label {
            self.first_unused_name.get_or_insert(self.solver.depth());
        }
        Ok(())
    }

    fn change_scopes(&mut self, changes: &[ScopeChange]) -> Result<()> {
        for &change in changes {
            if change == ScopeChange::Push { self.solver.push() } else { self.solver.pop() }?;
            self.log.pop_to(self.solver.depth());
            self.first_unused_name.take_if(|depth| *depth > self.solver.depth());
            self.optimization.follow(change);
        }
        Ok(())
    }

    fn check(
        &mut self,
        assumptions: &[Labelled],
        observer: impl FnMut(Progress<'_>) -> ControlFlow<()>,
    ) -> Result<Verdict> {
        let own = assumptions.iter().map(|assumption| Bool::from_term(assumption.term.clone()));
        let all: Vec<Bool> = self.log.labelled_formulas().into_iter().map(Ok).chain(own).collect::<Result<_>>()?;
        self.assumptions = assumptions.to_vec();
        self.last_unknown = None;
        let verdict = if self.optimization.has_objectives() {
            self.optimization.check(self.solver, all, self.options.priority()?, observer)?
        } else {
            self.solver.check_assuming(&all)?
        };
        self.last_unknown = verdict.unknown_reason().cloned();
        Ok(verdict)
    }

    /// The response to a query; `None` if it is unsupported.
    fn answer(&mut self, query: &Command) -> Result<Option<String>> {
        Ok(Some(match query {
            Command::GetValue(items) => self.pairs(items, Labelled::text)?,
            Command::Eval(item) => self.values(std::slice::from_ref(item))?.concat(),
            Command::GetAssignment(items) => self.pairs(items, |item| quote(&item.label).into())?,
            Command::GetModel(constants, functions) => self.model(constants, functions)?,
            Command::GetAssertions => list(self.log.all.iter().map(|assertion| assertion.formula.to_string())),
            Command::GetUnsatCore if !self.options.is_on("produce-unsat-cores") => {
                return Err(Error::Invalid(
                    "`get-unsat-core` needs `(set-option :produce-unsat-cores true)` at the start".into(),
                ));
            }
            Command::GetUnsatCore => {
                let mut core = self.core()?;
                let mut names: Vec<String> =
                    self.log.take_labels(&mut core).iter().map(|label| quote(label).into()).collect();
                // Z3 lists the assumptions too, and tools that were written for it ask in no other way.
                names.extend(self.assumptions_among(core));
                list(names.into_iter())
            }
            Command::GetUnsatAssumptions => {
                let core = self.core()?;
                list(self.assumptions_among(core))
            }
            Command::GetProof => return self.proof(),
            Command::GetOption(keyword) => return Ok(self.options.get(keyword).map(String::from)),
            Command::GetInfo(keyword) => return Ok(self.info(keyword).map(|value| format!("(:{keyword} {value})"))),
            Command::GetObjectives => self.optimization.response()?,
            Command::GetQe(formula) => standard_text(&self.solver.eliminate_quantifiers(Bool::wrap(formula.clone()))?),
            Command::GetInterpolant(name, goal) => match self
                .solver
                .interpolant(self.premises(), !Bool::wrap(goal.clone()))?
            {
                Some(interpolant) => format!("(define-fun {} () Bool {})", quote(name), standard_text(&interpolant)),
                None => "fail".into(),
            },
            Command::Echo(text) if self.options.echoes_bare_text() => text.clone(),
            Command::Echo(text) => string_literal(text),
            _ => return Ok(None),
        }))
    }

    /// A script that has not asked for proofs goes on where there is no unsat.
    fn proof(&mut self) -> Result<Option<String>> {
        match self.solver.unchecked_proof() {
            Err(Error::Unsupported { .. }) => Ok(None),
            Err(Error::Misuse(_)) if !self.options.is_on("produce-proofs") => Ok(None),
            proof => Ok(Some(proof?.to_string())),
        }
    }

    /// All that is asserted, with what the solver held before the first command if it can tell.
    fn premises(&self) -> Bool {
        match self.solver.assertions() {
            Ok(held) => and(held) & and(self.log.labelled_formulas()),
            Err(_) => and(&self.log.all),
        }
    }

    fn core(&mut self) -> Result<HashSet<Term>> {
        Ok(self.solver.unsat_core()?.into_iter().map(Term::from).collect())
    }

    /// The text of each assumption of the last check that is in `core`, once.
    fn assumptions_among(&self, mut core: HashSet<Term>) -> impl Iterator<Item = String> {
        self.assumptions.iter().filter(move |assumption| core.remove(&assumption.term)).map(Labelled::text)
    }

    /// The model of the last check: the best one if it had objectives, or after unknown its candidate.
    fn current_model(&mut self) -> Result<Model> {
        if let Some(best) = self.optimization.best_model() {
            return Ok(best.clone());
        }
        if self.last_unknown.is_some() { self.solver.candidate_model() } else { self.solver.model() }
    }

    fn current_values(&mut self, terms: &[Term]) -> Result<Vec<Term>> {
        let values = match self.optimization.values(self.solver, terms) {
            Some(values) => values,
            None if self.last_unknown.is_some() => self.solver.candidate_values(terms),
            None => self.solver.values(terms),
        };
        Ok(values?.into_iter().map(Term::from).collect())
    }

    fn pairs(&mut self, items: &[Labelled], key: impl Fn(&Labelled) -> String) -> Result<String> {
        let values = self.values(items)?;
        Ok(list(items.iter().zip(values).map(|(item, value)| format!("({} {value})", key(item)))))
    }

    /// The text of the value of each of `items`.
    fn values(&mut self, items: &[Labelled]) -> Result<Vec<String>> {
        let has_value = |item: &Labelled| item.parameters.is_empty() && *item.term.sort() != Sort::Regex;
        let terms: Vec<Term> = items.iter().filter(|item| has_value(item)).map(|item| item.term.clone()).collect();
        let mut values = self.current_values(&terms)?.into_iter();
        let mut texts = Vec::new();
        for item in items {
            let lambda = |(parameters, body)| format!("(lambda {parameters} {body})");
            let value = match item.function() {
                Some(function) => lambda(interpretation(&self.current_model()?, function)?),
                None if has_value(item) => values.next().map(|value| value.to_string()).unwrap_or_default(),
                None if item.parameters.is_empty() => self.regex_value(&item.term)?.to_string(),
                None => lambda(display_open(&item.parameters, &item.term)),
            };
            texts.push(value);
        }
        Ok(texts)
    }

    /// A regular expression has no [`Value`](crate::Value), so it is shown with values for its other parts.
    fn regex_value(&mut self, regex: &Term) -> Result<Term> {
        let is_part = |term: &Term| *term.sort() != Sort::Regex;
        let scopes = Scopes::new(regex, &[], is_part);
        let parts: Vec<Term> =
            scopes.occurrences.iter().filter(|found| found.skipped).map(|found| found.term.clone()).collect();
        let mut values = self.current_values(&parts)?.into_iter();
        let filled = scopes.fold(|found, children| match found.skipped {
            true => values.next().unwrap_or_else(|| found.term.clone()),
            false => found.term.rebuild(children),
        });
        if filled.has(Flags::SYMBOLIC) {
            return Err(obstacle(&filled).into());
        }
        Ok(filled)
    }

    fn model(&mut self, constants: &[Term], functions: &[Function]) -> Result<String> {
        let model = self.current_model()?;
        let constants = constants.iter().map(|constant| {
            let value = model.eval(constant).map(|value| ("()".into(), Term::from(value).to_string()));
            (constant.to_string(), constant.sort(), value)
        });
        let functions = functions
            .iter()
            .map(|function| (quote(function.name()).into(), function.result(), interpretation(&model, function)));
        let lines = constants.chain(functions).map(|(name, sort, value)| match value {
            Ok((parameters, body)) => format!("  (define-fun {name} {parameters} {sort} {body})\n"),
            // The rest of the model, and of the script, are still of use.
            Err(_) => format!("  ; the solver's value for {} could not be read\n", name.replace(['\n', '\r'], " ")),
        });
        Ok(format!("(\n{})", lines.collect::<String>()))
    }

    fn info(&self, keyword: &str) -> Option<String> {
        Some(match keyword {
            "name" => string_literal("satisfiability"),
            "version" => string_literal(env!("CARGO_PKG_VERSION")),
            "authors" => string_literal("The satisfiability contributors"),
            "error-behavior" => "immediate-exit".into(),
            "assertion-stack-levels" => self.levels.total().to_string(),
            "reason-unknown" => match &self.last_unknown {
                // Verifiers tell a resource limit by the solver's words for it.
                Some(UnknownReason::Incomplete(words)) if is_of_limit(words) => string_literal(words),
                Some(UnknownReason::Crashed(words)) => string_literal(words),
                Some(UnknownReason::Incomplete(_)) => "incomplete".into(),
                Some(UnknownReason::OutOfMemory) => "memout".into(),
                Some(reason) => reason.to_string(),
                // They ask after every check, and Z3 lets them.
                None => string_literal(""),
            },
            _ => return None,
        })
    }
}

fn standard_text(formula: &Bool) -> String {
    in_standard_operators(formula.term()).to_string()
}

fn is_of_limit(explanation: &str) -> bool {
    explanation.contains("resource") || explanation.contains("canceled")
}

/// The text of the parameters and of the body.
fn interpretation(model: &Model, function: &Function) -> Result<(String, String)> {
    let interpretation = model.interpretation(function);
    let body = interpretation.body().ok_or_else(|| Undecided::Opaque(function.name().into()))?;
    Ok(display_open(interpretation.parameters(), &body))
}

fn list(members: impl Iterator<Item = String>) -> String {
    format!("({})", members.collect::<Vec<_>>().join(" "))
}
