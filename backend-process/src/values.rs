//! Asking a process for the parts of its model.

use satisfiability_core::backend::Budget;
use satisfiability_core::smtlib::dialogue::{Decoder, Printer, SExpr};
use satisfiability_core::{Feature, Function, Interpretation, Op, Result, Sort, StringValue, Term, Value};

use crate::dialogue::Dialogue;

/// Reads the model of the last check.
pub(crate) struct ModelReader<'a> {
    pub(crate) dialogue: &'a mut Dialogue,
    pub(crate) printer: &'a mut Printer,
    pub(crate) decoder: &'a mut Decoder,
    pub(crate) budget: &'a Budget,
}

/// What the text of one value gave.
enum Reading {
    Plain(Value),
    /// The text has an escape in a string.
    Escaped(Value),
    Unreadable,
}

impl Reading {
    fn of(text: SExpr<'_>, term: &Term, decoder: &mut Decoder) -> Self {
        match decoder.value(text, term.sort()) {
            Some(value) if term.features().contains(Feature::Strings) && text.source().contains("\\u") => {
                Self::Escaped(value)
            }
            Some(value) => Self::Plain(value),
            None => Self::Unreadable,
        }
    }

    fn into_value(self) -> Option<Value> {
        match self {
            Self::Plain(value) | Self::Escaped(value) => Some(value),
            Self::Unreadable => None,
        }
    }
}

fn is_array(term: &Term) -> bool {
    matches!(term.sort(), Sort::Array(_))
}

/// The query for the values of `terms`. What they need declared goes to `declarations`.
pub(crate) fn value_query(terms: &[Term], printer: &mut Printer, declarations: &mut String) -> String {
    let mut query = String::from("(get-value (");
    for (position, term) in terms.iter().enumerate() {
        if position > 0 {
            query.push(' ');
        }
        printer.term(term, declarations, &mut query);
    }
    query + "))"
}

impl ModelReader<'_> {
    pub(crate) fn values(&mut self, terms: &[Term]) -> Result<Vec<Option<Value>>> {
        if self.dialogue.identity().quirks().gives_arrays_only_in_models && terms.iter().any(is_array) {
            return self.values_with_arrays_from_model(terms);
        }
        let mut readings = self.read(terms)?;
        // An array may be given in terms of functions that only the whole model defines.
        let is_unread_array = |(term, reading): (&Term, &Reading)| {
            matches!(reading, Reading::Unreadable) && term.sort().features().contains(Feature::Arrays)
        };
        if terms.iter().zip(&readings).any(is_unread_array) {
            self.learn_model(&[])?;
            readings = self.read(terms)?;
        }
        let has_ambiguous_escapes = self.dialogue.identity().quirks().has_ambiguous_escapes;
        let mut values = Vec::with_capacity(terms.len());
        for (term, reading) in terms.iter().zip(readings) {
            values.push(match reading {
                Reading::Escaped(guess) if has_ambiguous_escapes => self.resolve_escapes(term, guess)?,
                reading => reading.into_value(),
            });
        }
        Ok(values)
    }

    fn values_with_arrays_from_model(&mut self, terms: &[Term]) -> Result<Vec<Option<Value>>> {
        let others: Vec<Term> = terms.iter().filter(|term| !is_array(term)).cloned().collect();
        let mut other_values = if others.is_empty() { Vec::new() } else { self.values(&others)? }.into_iter();
        self.learn_model(&[])?;
        let mut values = Vec::with_capacity(terms.len());
        for term in terms {
            values.push(match self.printer.variable_name(term) {
                _ if !is_array(term) => other_values.next().flatten(),
                Some(name) => self.decoder.array(term.sort(), name),
                None => None,
            });
        }
        Ok(values)
    }

    pub(crate) fn interpretations(&mut self, functions: &[Function]) -> Result<Vec<Option<Interpretation>>> {
        let constants = functions.iter().filter(|function| function.parameters().is_empty());
        let names: Vec<String> =
            constants.filter_map(|constant| self.printer.function_name(constant)).map(String::from).collect();
        self.learn_model(&names)?;
        let interpretation = |function| self.decoder.interpretation(function, self.printer.function_name(function));
        Ok(functions.iter().map(interpretation).collect())
    }

    fn learn_model(&mut self, constants: &[String]) -> Result<()> {
        self.dialogue.ask("(get-model)", self.budget, |model| {
            if !model.is_list() {
                return None;
            }
            self.decoder.learn(model, constants);
            Some(())
        })
    }

    fn read(&mut self, terms: &[Term]) -> Result<Vec<Reading>> {
        let query = value_query(terms, self.printer, self.dialogue.commands());
        self.dialogue.ask(&query, self.budget, |reply| {
            // Solvers rewrite the terms that they repeat, so values are matched by position.
            let mut pairs = reply.items();
            let mut readings = Vec::with_capacity(terms.len());
            for term in terms {
                let text = pairs.next()?.items().nth(1)?;
                readings.push(Reading::of(text, term, self.decoder));
            }
            pairs.next().is_none().then_some(readings)
        })
    }

    fn read_one(&mut self, term: Term) -> Result<Option<Value>> {
        Ok(self.read(&[term])?.pop().and_then(Reading::into_value))
    }

    /// The value of `term`, from a solver that writes the character `A` and the six characters
    /// `\u{41}` alike. In the `guess`, each escape was read as one character.
    fn resolve_escapes(&mut self, term: &Term, guess: Value) -> Result<Option<Value>> {
        match &guess {
            Value::String(text) => self.resolve_string(term, text),
            // No solver takes the members of an uninterpreted sort as input.
            _ if term.features().contains(Feature::Uninterpreted) => Ok(None),
            _ => {
                let is_guess = Term::apply(Op::Eq, [term.clone(), guess.clone().into()])?;
                let is_right = self.read_one(is_guess)? == Some(true.into());
                Ok(is_right.then_some(guess))
            }
        }
    }

    fn resolve_string(&mut self, string: &Term, guess: &StringValue) -> Result<Option<Value>> {
        let length = self.read_one(Term::apply(Op::StrLen, [string.clone()])?)?;
        let Some(length) = length.and_then(|length| usize::try_from(length).ok()) else { return Ok(None) };
        if guess.code_points().len() == length {
            return Ok(Some(guess.clone().into()));
        }
        let mut code_terms = Vec::new();
        for position in 0..length {
            let character = Term::apply(Op::StrAt, [string.clone(), position.into()])?;
            code_terms.push(Term::apply(Op::StrToCode, [character])?);
        }
        let readings = self.read(&code_terms)?;
        let codes: Option<Vec<u32>> = readings.into_iter().map(|code| code.into_value()?.try_into().ok()).collect();
        Ok(codes.and_then(|codes| StringValue::from_code_points(codes).ok()).map(Value::from))
    }
}
