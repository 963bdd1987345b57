//! From terms to text. Each command is written as one line, after the declarations that it needs.

mod declarations;
mod display;
mod hints;
mod lambda;
mod names;
mod script;
pub(crate) mod soft;
mod term;

pub(crate) use display::display_open;
pub use hints::KnownHints;
pub(crate) use names::Style;
pub(super) use script::write_script;

use self::names::Names;
use self::term::Surroundings;
use crate::collections::{ScopeChange, ScopedMap};
use crate::term::scopes::{OUTERMOST, Scopes};
use crate::term::{ById, Flags};
use crate::{Sort, Term};

/// A term of no more nodes than this is written as a tree, whatever it shares.
const SMALL: u32 = 32;

/// A subterm gets a definition if a later command would repeat more of its nodes than this.
const MOST_REPEATED: u32 = 64;

/// How a subterm that several commands share gets its name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SharedTerms {
    /// By a `define-fun`.
    Defined,
    /// By a constant and an equation.
    Equated,
}

/// How a negative number or a fraction is written for a solver.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Numerals {
    /// As a term, such as `(/ (- 1) 2)`.
    Standard,
    /// As one token, such as `-1/2`.
    Signed,
}

/// Writes the commands of one script, and remembers what it has declared.
#[derive(Debug)]
pub struct Printer {
    pub(super) names: Names,
    /// Large subterms that earlier commands hold.
    printed: ScopedMap<ById, ()>,
    defined: ScopedMap<ById, String>,
    shared_terms: SharedTerms,
    known_hints: KnownHints,
    numerals: Numerals,
    scratch: String,
}

impl Printer {
    pub(crate) fn with_style(style: Style) -> Self {
        Self {
            names: Names::new(style),
            printed: ScopedMap::default(),
            defined: ScopedMap::default(),
            shared_terms: SharedTerms::Defined,
            known_hints: KnownHints::All,
            numerals: Numerals::Standard,
            scratch: String::new(),
        }
    }

    /// A printer that makes up every name. Of the user's text, only a `:qid` reaches a solver, as one symbol.
    pub fn for_solver(shared_terms: SharedTerms, known_hints: KnownHints) -> Self {
        Self { shared_terms, known_hints, ..Self::with_style(Style::Generated) }
    }

    /// The same, with this way to write numbers.
    pub fn with_numerals(self, numerals: Numerals) -> Self {
        Self { numerals, ..self }
    }

    /// The name under which `function` was declared.
    pub fn function_name(&self, function: &crate::Function) -> Option<&str> {
        self.names.functions.get(function).map(String::as_str)
    }

    /// The name under which `variable` was declared.
    pub fn variable_name(&self, variable: &Term) -> Option<&str> {
        self.names.declared_variables.get(variable).map(String::as_str)
    }

    /// Whether `variable` is declared in a scope that is still open.
    pub fn has_declared(&self, variable: &Term) -> bool {
        self.names.declared_variables.contains(variable)
    }

    /// Each name that stands for one of the user's, with that.
    pub fn users_names(&self) -> Vec<(String, String)> {
        self.names.users_names()
    }

    /// Opens a scope of declarations.
    pub fn push(&mut self) {
        self.follow(ScopeChange::Push);
    }

    /// Forgets what was declared in the innermost scope.
    pub fn pop(&mut self) {
        self.follow(ScopeChange::Pop);
    }

    fn follow(&mut self, change: ScopeChange) {
        self.names.follow(change);
        self.printed.follow(change);
        self.defined.follow(change);
    }

    /// Writes `before`, the term and `after` as a command, with new declarations ahead of it.
    pub fn command(&mut self, before: &str, term: &Term, after: &str, out: &mut String) {
        if term.size() > SMALL {
            self.define_repeats(term, out);
        }
        let mut text = std::mem::take(&mut self.scratch);
        self.term(term, out, &mut text);
        out.extend([before, &text, after, "\n"]);
        text.clear();
        self.scratch = text;
    }

    /// Writes `term` to `text`, and the declarations that it needs to `declarations`.
    pub fn term(&mut self, term: &Term, declarations: &mut String, text: &mut String) {
        if term.size() <= SMALL && !term.has(Flags::BINDER | Flags::LAMBDA) && self.names.style != Style::Verbatim {
            self.write_small(term, declarations, text);
        } else {
            self.open_term(term, &[], declarations, text);
        }
    }

    /// [`Printer::term`], with `parameters` bound around it.
    fn open_term(&mut self, term: &Term, parameters: &[Term], declarations: &mut String, text: &mut String) {
        let scopes = Scopes::new(term, parameters, |part| self.defined.contains(&part.key()));
        self.declare_symbols(&scopes, declarations);
        parameters.iter().for_each(|parameter| self.name_bound(parameter, declarations));
        self.write_shared(&scopes, &Surroundings::default(), text);
    }

    /// Defines the parts of `term` that were written before, so that each is written at most twice.
    fn define_repeats(&mut self, term: &Term, out: &mut String) {
        let scopes = Scopes::new(term, &[], |part| self.defined.contains(&part.key()));
        scopes.fold(|found, children: &[u32]| {
            let weight = children.iter().fold(1_u32, |sum, &child| sum.saturating_add(child));
            if weight <= MOST_REPEATED || found.scope != OUTERMOST || !found.term.is_shared() {
                return weight;
            }
            // An array's default must stay a literal for cvc5.
            if !self.printed.contains(&found.term.key()) || found.term.is_value() {
                self.printed.insert(ById(found.term.clone()), ());
                return weight;
            }
            self.define(found.term, out);
            1
        });
    }

    fn define(&mut self, term: &Term, out: &mut String) {
        let mut body = String::new();
        self.term(term, out, &mut body);
        let name = self.names.definition("d");
        let sort = self.names.sort(term.sort());
        if self.shared_terms == SharedTerms::Equated && *term.sort() != Sort::Regex {
            put!(out, "(declare-fun {name} () {sort})\n(assert (= {name} {body}))\n");
        } else {
            put!(out, "(define-fun {name} () {sort} {body})\n");
        }
        self.defined.insert(ById(term.clone()), name);
    }
}
