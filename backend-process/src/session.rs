//! One process as a solver: its scopes, assertions, checks and cores.

use std::collections::BTreeMap;

use satisfiability_core::backend::{Budget, SoftConstraint};
use satisfiability_core::smtlib::dialogue::{Decoder, KnownHints, Printer, SExpr, SharedTerms, in_standard_operators};
use satisfiability_core::{
    BigInt, Counter, Error, Feature, Function, Interpretation, Result, SolverInfo, Term, UncheckedProof, UnknownReason,
    Value, Verdict,
};

use crate::cores::{membership, membership_by_variable};
use crate::counters::counters_in;
use crate::dialogue::{Dialogue, attribute, set_option};
use crate::forecast::Forecast;
use crate::inference::{APPLY_TACTICS, Elimination, Interpolation, formula_of_definition, formula_of_goals};
use crate::omissions::{Omissions, Optional};
use crate::os::{Process, SystemProcess};
use crate::profile::{Mode, Profile};
use crate::quirks::{Identity, Quirks};
use crate::values::{ModelReader, value_query};

const ASK_CORE: &str = "(get-unsat-assumptions)";

#[derive(Debug)]
pub(crate) struct Session {
    dialogue: Dialogue,
    printer: Printer,
    /// For the last check's model, once that has been asked for anything.
    decoder: Option<Decoder>,
    /// The last check's, once it has been read. Yices garbles it after any other query.
    core: Option<Vec<bool>>,
    forecast: Forecast,
    state: SessionState,
    omissions: Omissions,
    /// The innermost scope holds the last check's assumptions, for a solver that takes none.
    has_scope_of_assumptions: bool,
    /// It has had a scope, after which its logic would not choose a [tactic](Mode::tactic) either.
    is_incremental: bool,
}

/// What a check has beside its literals.
pub(crate) struct Extras<'a> {
    pub(crate) guessing: Guessing,
    /// The names and values of the options that [limit](Quirks::check_limits) it.
    pub(crate) limits: &'a [(&'a str, String)],
}

#[derive(Debug, PartialEq, Eq)]
enum SessionState {
    /// Its logic is not set.
    Unused,
    Working(Mode),
    /// It can still be asked about its last check, but must not do another.
    Spent,
}

/// Whether a check may have a query sent behind it that may draw an error.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Guessing {
    Allowed,
    Forbidden,
}

/// How a raw command can refer to a term.
pub(crate) struct RawTerm {
    pub(crate) text: String,
    /// Whether that took a declaration.
    pub(crate) is_newly_declared: bool,
}

impl Session {
    pub(crate) fn new(dialogue: Dialogue, omissions: Omissions) -> Self {
        Self {
            dialogue,
            printer: Printer::for_solver(SharedTerms::Defined, KnownHints::None),
            decoder: None,
            core: None,
            forecast: Forecast::default(),
            state: SessionState::Unused,
            omissions,
            has_scope_of_assumptions: false,
            is_incremental: false,
        }
    }

    pub(crate) fn identity(&self) -> &Identity {
        self.dialogue.identity()
    }

    fn quirks(&self) -> &'static Quirks {
        self.identity().quirks()
    }

    pub(crate) fn process_id(&self) -> u32 {
        self.dialogue.process().id()
    }

    pub(crate) fn current_command(&self) -> &str {
        self.dialogue.current_command()
    }

    pub(crate) fn into_process(self) -> SystemProcess {
        self.dialogue.into_process()
    }

    /// Waits until the solver has answered its opening commands.
    pub(crate) fn await_start(&mut self, budget: &Budget) -> Result<()> {
        self.dialogue.settle(budget)
    }

    pub(crate) fn can_be_set_up(&self) -> bool {
        self.state == SessionState::Unused && self.dialogue.process().is_ours()
    }

    pub(crate) fn works_in(&self, mode: Mode) -> bool {
        self.state == SessionState::Working(mode) && self.dialogue.process().is_ours()
    }

    /// Readies an unused process for assertions, with `commands` among those ahead of the logic.
    pub(crate) fn set_up(&mut self, profile: &Profile, mode: Mode, commands: &[String]) {
        let quirks = self.quirks();
        for command in quirks.setup.iter().copied().chain(commands.iter().map(String::as_str)) {
            self.dialogue.tell(command);
        }
        for (name, value) in &mode.tuning {
            self.dialogue.tell(&set_option(name, value));
        }
        if mode.cores {
            self.dialogue.request_cores();
        }
        self.dialogue.tell(&format!("(set-logic {})", mode.logic));
        if profile.allows_shortcuts && quirks.names_lines_in_errors {
            self.dialogue.be_quiet();
        }
        self.printer = Printer::for_solver(quirks.shared_terms, quirks.known_hints).with_numerals(mode.numerals);
        self.state = SessionState::Working(mode);
    }

    pub(crate) fn push(&mut self) {
        self.take_back_assumptions();
        self.is_incremental = true;
        self.printer.push();
        self.dialogue.tell("(push 1)");
    }

    pub(crate) fn pop(&mut self) {
        self.take_back_assumptions();
        self.printer.pop();
        self.dialogue.tell("(pop 1)");
    }

    pub(crate) fn assert(&mut self, formula: &Term) -> Result<()> {
        self.take_back_assumptions();
        self.printer.command("(assert ", formula, ")", self.dialogue.commands());
        self.dialogue.send_ahead()
    }

    fn take_back_assumptions(&mut self) {
        if std::mem::take(&mut self.has_scope_of_assumptions) {
            self.pop();
        }
    }

    /// The command that checks under `literals`, once what is queued has been done.
    fn check_command(&mut self, literals: &[Term]) -> Result<String> {
        self.take_back_assumptions();
        if literals.is_empty() {
            return Ok(match &self.state {
                SessionState::Working(Mode { tactic: Some(tactic), .. }) if !self.is_incremental => {
                    format!("(check-sat-using {tactic})")
                }
                _ => "(check-sat)".into(),
            });
        }
        if !self.omissions.has(Optional::Assumptions) {
            return Ok(format!("(check-sat-assuming ({}))", self.texts_of(literals).join(" ")));
        }
        self.push();
        literals.iter().try_for_each(|literal| self.assert(literal))?;
        self.has_scope_of_assumptions = true;
        Ok("(check-sat)".into())
    }

    pub(crate) fn check(&mut self, literals: &[Term], extras: &Extras<'_>, budget: &Budget) -> Result<Verdict> {
        self.decoder = None;
        self.core = None;
        let guess = self.guess_next_query(extras.guessing);
        let check = self.check_command(literals)?;
        for (name, value) in extras.limits {
            self.dialogue.tell(&set_option(name, value));
        }
        let verdict = self.dialogue.ask_check(&check, guess.as_deref(), budget, bare_verdict)?;
        for (name, _) in extras.limits {
            self.dialogue.tell(&set_option(name, "0"));
        }
        if verdict.is_unknown() {
            return self.reason_for_unknown(budget).map(Verdict::Unknown);
        }
        if verdict.is_unsat() && self.may_forget_unsat(literals, budget)? {
            self.state = SessionState::Spent;
        }
        Ok(verdict)
    }

    pub(crate) fn solve_max_sat(&mut self, soft_constraints: &[SoftConstraint], budget: &Budget) -> Result<BigInt> {
        for soft in soft_constraints {
            let attributes = format!(" :weight {})", soft.weight);
            self.printer.command("(assert-soft ", soft.formula.as_ref(), &attributes, self.dialogue.commands());
        }
        self.state = SessionState::Spent;
        self.dialogue.ask_check("(check-sat)", None, budget, |reply| reply.is("sat").then_some(()))?;
        self.dialogue.ask("(get-objectives)", budget, only_optimum)
    }

    pub(crate) fn eliminate(&mut self, formula: &Term, budget: &Budget) -> Result<Option<Term>> {
        match self.quirks().elimination {
            Some(Elimination::ByTactics) => {
                self.assert(formula)?;
                self.ask_formula(APPLY_TACTICS, budget, formula_of_goals)
            }
            Some(Elimination::ByCommand) => {
                let command = format!("(get-qe {})", self.text_of(formula));
                self.ask_formula(&command, budget, |reply, decoder| decoder.formula(reply))
            }
            None => Ok(None),
        }
    }

    pub(crate) fn interpolate(&mut self, first: &Term, second: &Term, budget: &Budget) -> Result<Option<Term>> {
        let has_bits = (first.features() | second.features()).contains(Feature::BitVectors);
        match self.quirks().interpolation {
            Some(Interpolation::OfPair) if !has_bits => {
                let command = format!("(get-interpolant {} {})", self.text_of(first), self.text_of(second));
                self.ask_formula(&command, budget, |reply, decoder| decoder.formula(reply))
            }
            Some(Interpolation::OfAssertions) => {
                self.assert(first)?;
                let command = format!("(get-interpolant I (not {}))", self.text_of(second));
                self.ask_formula(&command, budget, formula_of_definition)
            }
            _ => Ok(None),
        }
    }

    /// It may take as long as a check to write a proof out.
    pub(crate) fn proof(&mut self, info: SolverInfo, budget: &Budget) -> Result<UncheckedProof> {
        self.state = SessionState::Spent;
        let text = |reply: SExpr<'_>| reply.is_list().then(|| reply.source().into_owned());
        Ok(UncheckedProof::new(
            info,
            self.dialogue.ask_check("(get-proof)", None, budget, text)?,
            self.printer.users_names(),
        ))
    }

    /// Sends `command`, which may take as long as a check. A reply that is no formula means that none was found.
    fn ask_formula(
        &mut self,
        command: &str,
        budget: &Budget,
        read: fn(SExpr<'_>, &mut Decoder) -> Option<Term>,
    ) -> Result<Option<Term>> {
        self.state = SessionState::Spent;
        let mut decoder = Decoder::for_formulas(&self.printer);
        self.dialogue.ask_check(command, None, budget, |reply| Some(read(reply, &mut decoder)))
    }

    /// The query that is likely to follow the next check.
    fn guess_next_query(&mut self, guessing: Guessing) -> Option<String> {
        let variables = self.forecast.take()?;
        let are_declared = variables.iter().all(|variable| self.printer.has_declared(variable));
        if guessing == Guessing::Forbidden || !are_declared {
            return None;
        }
        Some(value_query(&variables, &mut self.printer, self.dialogue.commands()))
    }

    fn reason_for_unknown(&mut self, budget: &Budget) -> Result<UnknownReason> {
        if self.omissions.has(Optional::Info) {
            let remark = self.dialogue.take_remark().unwrap_or_default();
            return Ok(UnknownReason::Incomplete(remark.trim_start_matches("warning: ").into()));
        }
        match self.dialogue.ask("(get-info :reason-unknown)", budget, |reply| Some(attribute(reply))) {
            Ok(explanation) => Ok(UnknownReason::from_explanation(&explanation)),
            Err(_) => {
                budget.proceed()?;
                // The verdict stands, but the process cannot go on.
                Err(Error::Inconclusive(UnknownReason::Incomplete(String::new())))
            }
        }
    }

    /// Whether the unsat under `literals` may be one of the assertions alone that the solver will forget.
    fn may_forget_unsat(&mut self, literals: &[Term], budget: &Budget) -> Result<bool> {
        if literals.is_empty() || !self.quirks().forgets_unsat_under_assumptions {
            return Ok(false);
        }
        let rests_on_literals = self.dialogue.has_cores() && self.core(literals, budget)?.contains(&true);
        Ok(!rests_on_literals)
    }

    /// For each of `literals`, whether it is in the core.
    pub(crate) fn core(&mut self, literals: &[Term], budget: &Budget) -> Result<Vec<bool>> {
        if let Some(core) = &self.core {
            return Ok(core.clone());
        }
        let core = self.read_core(literals, budget)?;
        Ok(self.core.insert(core).clone())
    }

    fn read_core(&mut self, literals: &[Term], budget: &Budget) -> Result<Vec<bool>> {
        if !self.dialogue.has_cores() {
            return Ok(vec![true; literals.len()]);
        }
        let texts = self.texts_of(literals);
        if self.quirks().drops_negations_in_cores {
            return self.dialogue.ask(ASK_CORE, budget, |reply| membership_by_variable(&texts, reply));
        }
        self.dialogue.ask(ASK_CORE, budget, |reply| membership(&texts, reply))
    }

    pub(crate) fn counters(&mut self, budget: &Budget) -> Result<BTreeMap<String, Counter>> {
        if self.omissions.has(Optional::Info) || self.omissions.has(Optional::Statistics) {
            return Ok(BTreeMap::new());
        }
        Ok(self.dialogue.ask_optional("(get-info :all-statistics)", budget)?.map(counters_in).unwrap_or_default())
    }

    pub(crate) fn values(&mut self, terms: &[Term], budget: &Budget) -> Result<Vec<Option<Value>>> {
        if self.decoder.is_none() {
            self.forecast.note_first_read(terms);
        }
        self.model_reader(budget).values(terms)
    }

    pub(crate) fn interpretations(
        &mut self,
        functions: &[Function],
        budget: &Budget,
    ) -> Result<Vec<Option<Interpretation>>> {
        self.model_reader(budget).interpretations(functions)
    }

    fn model_reader<'a>(&'a mut self, budget: &'a Budget) -> ModelReader<'a> {
        let quirks = self.quirks();
        let decoder = self.decoder.get_or_insert_with(|| Decoder::new(&self.printer, quirks.decimals, quirks.booleans));
        ModelReader { dialogue: &mut self.dialogue, printer: &mut self.printer, decoder, budget }
    }

    pub(crate) fn raw(&mut self, command: &str, budget: &Budget) -> Result<String> {
        self.dialogue.ask_raw(command, budget)
    }

    pub(crate) fn raw_term(&mut self, term: &Term) -> RawTerm {
        let queued_before = self.dialogue.commands().len();
        let text = self.text_of(&in_standard_operators(term));
        RawTerm { text, is_newly_declared: self.dialogue.commands().len() > queued_before }
    }

    fn text_of(&mut self, term: &Term) -> String {
        let mut text = String::new();
        self.printer.term(term, self.dialogue.commands(), &mut text);
        text
    }

    fn texts_of(&mut self, terms: &[Term]) -> Vec<String> {
        terms.iter().map(|term| self.text_of(term)).collect()
    }
}

/// The verdict in `reply`. The reason for an unknown takes another query.
fn bare_verdict(reply: SExpr<'_>) -> Option<Verdict> {
    match &*reply.source() {
        "sat" => Some(Verdict::Sat),
        "unsat" => Some(Verdict::Unsat),
        "unknown" => Some(Verdict::Unknown(UnknownReason::Incomplete(String::new()))),
        _ => None,
    }
}

/// The number in a reply such as `(objectives ( 12))`.
fn only_optimum(reply: SExpr<'_>) -> Option<BigInt> {
    reply.after("objectives")?.next()?.items().last()?.source().parse().ok()
}
