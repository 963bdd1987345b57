//! The attributes of a quantifier, as far as the solver knows them.

use super::term::Surroundings;
use super::{Printer, Style};
use crate::term::scopes::Scopes;
use crate::{Quantified, Term};

/// Which [`Hints`](crate::Hints) a solver takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum KnownHints {
    /// It refuses even patterns.
    None,
    /// The standard's `:pattern`.
    Patterns,
    /// Also `:no-pattern` and `:qid`.
    AllButWeights,
    /// Also `:weight`.
    All,
}

impl KnownHints {
    pub(super) fn any_of(self, quantified: Quantified<'_>) -> bool {
        let has_patterns = quantified.patterns().next().is_some();
        let has_no_patterns_or_qid = !quantified.no_patterns().is_empty() || quantified.qid().is_some();
        match self {
            Self::None => false,
            Self::Patterns => has_patterns,
            Self::AllButWeights => has_patterns || has_no_patterns_or_qid,
            Self::All => has_patterns || has_no_patterns_or_qid || quantified.weight().is_some(),
        }
    }
}

impl Printer {
    /// Writes the known hints of `quantified`, which has [some](KnownHints::any_of).
    pub(super) fn write_hints(&self, quantified: Quantified<'_>, surroundings: &Surroundings<'_>, text: &mut String) {
        for pattern in quantified.patterns() {
            for (position, term) in pattern.iter().enumerate() {
                text.push_str(if position == 0 { " :pattern (" } else { " " });
                self.write_hint_term(term, surroundings, text);
            }
            text.push(')');
        }
        if self.known_hints == KnownHints::Patterns {
            return;
        }
        // Beside a pattern they have no effect, and Z3 refuses them.
        if quantified.patterns().next().is_none() || self.names.style == Style::Verbatim {
            for term in quantified.no_patterns() {
                text.push_str(" :no-pattern ");
                self.write_hint_term(term, surroundings, text);
            }
        }
        if let (KnownHints::All, Some(weight)) = (self.known_hints, quantified.weight()) {
            put!(text, " :weight {weight}");
        }
        if let Some(qid) = quantified.qid() {
            put!(text, " :qid {}", self.names.qid(qid));
        }
    }

    /// It stands outside the body's `let`s. It holds no quantifier, so this nests once.
    fn write_hint_term(&self, term: &Term, surroundings: &Surroundings<'_>, text: &mut String) {
        self.write_shared(&Scopes::new(term, &[], |_| false), surroundings, text);
    }
}
