//! Whole scripts, in the SMT-LIB that solvers have in common.

use super::soft::soft_attributes;
use super::{Printer, Style};
use crate::encode::Lowering;
use crate::logic::{self, Logic};
use crate::smtlib::levels::Levels;
use crate::smtlib::options::is_common;
use crate::smtlib::scanner::Scanner;
use crate::smtlib::symbol::{is_simple, quote, string_literal};
use crate::smtlib::{Command, Labelled};
use crate::time::Budget;
use crate::{Features, Sort, Term};

struct ScriptWriter<'a> {
    printer: Printer,
    lowering: Lowering,
    levels: Levels,
    /// The options that are set, to set again after a reset.
    options: Vec<&'a Command>,
    has_logic: bool,
    /// The one logic that is kept, since it chooses a method and not only theories.
    is_horn: bool,
    /// Whether a `get-assignment` needs the names of formulas.
    defines_labels: bool,
    labels: crate::collections::HashMap<&'a str, String>,
}

/// Gives `emit` the text of each command in turn.
pub(in crate::smtlib) fn write_script<E>(
    commands: &[Command],
    mut emit: impl FnMut(&str) -> Result<(), E>,
) -> Result<(), E> {
    let mut writer = ScriptWriter {
        printer: Printer::with_style(Style::Portable),
        lowering: Lowering::for_script(Features::NONE),
        levels: Levels::default(),
        options: Vec::new(),
        has_logic: false,
        is_horn: false,
        defines_labels: commands.iter().any(|command| matches!(command, Command::GetAssignment(_))),
        labels: Default::default(),
    };
    let mut out = String::new();
    for (position, command) in commands.iter().enumerate() {
        writer.write(command, &commands[position..], &mut out);
        emit(&out)?;
        out.clear();
    }
    Ok(())
}

fn features(command: &Command) -> Features {
    let of_terms = command.terms().fold(Features::NONE, |all, term| all | term.features());
    match command {
        Command::DeclareFunctions(functions) => functions.iter().fold(Features::NONE, |all, function| {
            function
                .parameters()
                .iter()
                .fold(all | function.features() | function.result().features(), |all, sort| all | sort.features())
        }),
        Command::DeclareSorts(sorts) => sorts.iter().fold(Features::NONE, |all, (_, sort)| all | sort.features()),
        Command::Define(_) => Features::NONE,
        _ => of_terms,
    }
}

/// `:keyword value`, where neither can be more than it should be.
fn attribute(keyword: &str, value: &str) -> String {
    let keyword = if is_simple(&format!("a{keyword}")) { keyword } else { "malformed-keyword" };
    let mut scanner = Scanner::default();
    scanner.feed(value.as_bytes());
    match scanner.scan(true) {
        _ if value.is_empty() => format!(":{keyword}"),
        Ok(true) if scanner.expression().bytes().len() == value.len() => format!(":{keyword} {value}"),
        _ => format!(":{keyword} {}", string_literal(value)),
    }
}

impl<'a> ScriptWriter<'a> {
    /// Writes `command`, which is the first of `rest`.
    fn write(&mut self, command: &'a Command, rest: &'a [Command], out: &mut String) {
        match command {
            Command::SetOption(keyword, value) => {
                // Symbols are declared again in each scope that needs them.
                if is_common(keyword, value) && !keyword.starts_with("global-") && keyword != "incremental" {
                    put!(out, "(set-option {})\n", attribute(keyword, value));
                    self.options.push(command);
                }
            }
            Command::SetInfo(keyword, value) => put!(out, "(set-info {})\n", attribute(keyword, value)),
            Command::GetOption(keyword) => put!(out, "(get-option {})\n", attribute(keyword, "")),
            Command::GetInfo(keyword) => put!(out, "(get-info {})\n", attribute(keyword, "")),
            Command::Echo(text) => put!(out, "(echo {})\n", string_literal(text)),
            Command::Exit => out.push_str("(exit)\n"),
            Command::SetLogic(name) => self.is_horn |= name == logic::HORN,
            Command::Define(_) | Command::Advice => {}
            // Solvers differ on what `reset-assertions` keeps.
            Command::Reset | Command::ResetAssertions => {
                out.push_str("(reset)\n");
                self.printer = Printer::with_style(Style::Portable);
                self.levels = Levels::default();
                self.has_logic = false;
                self.is_horn &= *command == Command::ResetAssertions;
                for option in
                    std::mem::take(&mut self.options).into_iter().filter(|_| *command == Command::ResetAssertions)
                {
                    self.write(option, rest, out);
                }
            }
            _ => {
                self.set_logic(rest, out);
                self.write_in_logic(command, rest, out);
            }
        }
    }

    fn set_logic(&mut self, rest: &[Command], out: &mut String) {
        if std::mem::replace(&mut self.has_logic, true) {
            return;
        }
        let until_reset =
            rest.iter().take_while(|command| !matches!(command, Command::Reset | Command::ResetAssertions));
        let is_on = |name: &str| {
            self.options
                .iter()
                .any(|option| matches!(option, Command::SetOption(key, value) if key == name && value == "true"))
        };
        let reads_model = |command: &Command| {
            matches!(
                command,
                Command::GetValue(_) | Command::Eval(_) | Command::GetModel(..) | Command::GetAssignment(_)
            )
        };
        if !is_on("produce-models") && until_reset.clone().any(reads_model) {
            out.push_str("(set-option :produce-models true)\n");
        }
        let interpolates = |command: &Command| matches!(command, Command::GetInterpolant(..));
        if !is_on("produce-interpolants") && until_reset.clone().any(interpolates) {
            out.push_str("(set-option :produce-interpolants true)\n");
        }
        let features = until_reset.fold(Features::NONE, |all, command| all | features(command));
        self.lowering = Lowering::for_script(features);
        put!(out, "(set-logic {})\n", if self.is_horn { logic::HORN } else { Logic::covering(features).name() });
    }

    fn write_in_logic(&mut self, command: &'a Command, rest: &[Command], out: &mut String) {
        match command {
            Command::Assert { formula, named } => self.write_assertion(formula, named, command.label(), out),
            Command::Check(assumptions) => self.write_check(assumptions, &rest[1..], out),
            Command::Minimize(goal) => self.write_goal("(minimize ", &goal.term, out),
            Command::Maximize(goal) => self.write_goal("(maximize ", &goal.term, out),
            Command::AssertSoft { formula, weight, group } => {
                self.write_formula("(assert-soft ", formula, &format!("{})", soft_attributes(weight, group)), out);
            }
            Command::GetQe(formula) => self.write_formula("(get-qe ", formula, ")", out),
            Command::GetInterpolant(name, goal) => {
                let name = self.printer.names.new_function(name);
                self.write_formula(&format!("(get-interpolant {name} "), goal, ")", out);
            }
            Command::GetObjectives => out.push_str("(get-objectives)\n"),
            Command::Push(count) | Command::Pop(count) => {
                let is_push = matches!(command, Command::Push(_));
                let changes = if is_push { self.levels.push(*count) } else { self.levels.pop(*count) };
                for change in changes.unwrap_or_default() {
                    self.printer.follow(change);
                    self.lowering.follow(change);
                }
                put!(out, "({} {count})\n", if is_push { "push" } else { "pop" });
            }
            Command::DeclareConst(constant) => self.printer.declare_top(constant, out),
            Command::DeclareFunctions(functions) => {
                functions.iter().for_each(|function| self.printer.declare_function(function, out))
            }
            Command::DeclareSorts(sorts) => sorts.iter().for_each(|(_, sort)| self.printer.declare_sort(sort, out)),
            Command::GetValue(_) | Command::Eval(_) => {
                let terms: Vec<String> =
                    command.asked_values().iter().filter_map(|item| self.query(item, out)).collect();
                out.extend((!terms.is_empty()).then(|| format!("(get-value ({}))\n", terms.join(" "))));
            }
            Command::GetAssignment(items) if !items.is_empty() => {
                let name = |item: &Labelled| {
                    self.labels.get(&*item.label).cloned().unwrap_or_else(|| quote(&item.label).into())
                };
                put!(out, "(get-value ({}))\n", items.iter().map(name).collect::<Vec<_>>().join(" "));
            }
            Command::GetAssignment(_) => out.push_str("(get-assignment)\n"),
            Command::GetModel(..) => out.push_str("(get-model)\n"),
            Command::GetAssertions => out.push_str("(get-assertions)\n"),
            Command::GetUnsatCore => out.push_str("(get-unsat-core)\n"),
            Command::GetUnsatAssumptions => out.push_str("(get-unsat-assumptions)\n"),
            Command::GetProof => out.push_str("(get-proof)\n"),
            _ => {}
        }
    }

    /// [`Printer::command`] for `formula` in a form that every solver takes.
    fn write_formula(&mut self, before: &str, formula: &Term, after: &str, out: &mut String) {
        // An invalid formula is shown as it is.
        let portable =
            self.lowering.assertion(formula, &Budget::new(None)).ok().and_then(|mut formulas| formulas.pop());
        self.printer.command(before, portable.as_ref().unwrap_or(formula), after, out);
    }

    fn write_goal(&mut self, before: &str, goal: &Term, out: &mut String) {
        self.printer.command(before, &Term::or_invalid(self.lowering.query(goal, &Budget::new(None))), ")", out);
    }

    fn text(&mut self, term: &Term, out: &mut String) -> String {
        let mut text = String::new();
        self.printer.term(&Term::or_invalid(self.lowering.query(term, &Budget::new(None))), out, &mut text);
        text
    }

    /// What to give `get-value`; nothing for a defined function, which is no symbol here.
    fn query(&mut self, item: &Labelled, out: &mut String) -> Option<String> {
        let Some(function) = item.function() else {
            return item.parameters.is_empty().then(|| self.text(&item.term, out));
        };
        self.printer.declare_function(function, out);
        self.printer.function_name(function).map(String::from)
    }

    fn write_assertion(&mut self, formula: &Term, named: &'a [Labelled], label: Option<&str>, out: &mut String) {
        let mut label_of_whole = None;
        for part in named.iter().filter(|part| *part.term.sort() == Sort::Bool) {
            let is_whole = Some(&*part.label) == label;
            if is_whole || self.defines_labels {
                let name = self.printer.names.new_function(&part.label);
                if is_whole {
                    label_of_whole = Some(format!(" :named {name}))"));
                } else {
                    self.write_formula(&format!("(define-fun {name} () Bool "), &part.term, ")", out);
                }
                self.labels.insert(&part.label, name);
            }
        }
        match label_of_whole {
            Some(attribute) => self.write_formula("(assert (! ", formula, &attribute, out),
            None => self.write_formula("(assert ", formula, ")", out),
        }
    }

    fn write_check(&mut self, assumptions: &[Labelled], later: &[Command], out: &mut String) {
        // A declaration after the check would discard the model.
        for query in
            later.iter().take_while(|command| !command.changes_assertions() && !matches!(command, Command::Check(_)))
        {
            for item in query.asked_values() {
                self.query(item, out);
            }
        }
        let mut literals = Vec::new();
        for Labelled { term, .. } in assumptions {
            literals.push(if term.unnegated().is_variable() {
                self.text(term, out)
            } else {
                let name = self.printer.names.definition("a");
                self.write_formula(&format!("(define-fun {name} () Bool "), term, ")", out);
                name
            });
        }
        if literals.is_empty() {
            out.push_str("(check-sat)\n")
        } else {
            put!(out, "(check-sat-assuming ({}))\n", literals.join(" "))
        }
    }
}
