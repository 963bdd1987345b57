//! Asking a process for the parts of its model.

use satisfiability_core::backend::Watch;
use satisfiability_core::internal::Decoder;
use satisfiability_core::{Feature, Function, Interpretation, Op, Result, Sort, StringValue, Term, Value};

use crate::engine::Session;
use crate::forecast::Forecast;

/// A value, and what the text of it calls for.
#[derive(Default)]
struct Reading {
    value: Option<Value>,
    needs_model: bool,
    has_escape: bool,
}

impl Session {
    fn take_decoder(&mut self) -> Decoder {
        self.decoder.take().unwrap_or_else(|| Decoder::new(&self.printer, self.identity.is_yices()))
    }

    pub(crate) fn value_query(&mut self, terms: &[Term]) -> String {
        let mut query = String::from("(get-value (");
        for (position, term) in terms.iter().enumerate() {
            query.extend((position > 0).then_some(' '));
            self.printer.term(term, &mut self.exchange.commands, &mut query);
        }
        query + "))"
    }

    fn read(&mut self, terms: &[Term], watch: &Watch) -> Result<Vec<Reading>> {
        let (query, is_first) = (self.value_query(terms), self.decoder.is_none());
        let mut decoder = self.take_decoder();
        // Solvers rewrite the terms that they repeat, so values are matched by position.
        let readings = self.ask(&query, watch, |reply| {
            let mut pairs = reply.ok()?.items();
            let readings = terms.iter().map(|term| {
                let text = pairs.next()?.items().nth(1)?;
                let value = decoder.value(text, term.sort());
                // An array may be given in terms of functions that only the whole model defines.
                let needs_model = value.is_none() && term.sort().features().contains(Feature::Arrays);
                Some(Reading {
                    value,
                    needs_model,
                    has_escape: term.features().contains(Feature::Strings) && text.source().contains("\\u"),
                })
            });
            readings.collect::<Option<_>>().filter(|_| pairs.next().is_none())
        });
        self.decoder = Some(decoder);
        if is_first {
            self.forecast = Forecast::from_first_read(terms);
        }
        readings
    }

    pub(crate) fn values(&mut self, terms: &[Term], watch: &Watch) -> Result<Vec<Option<Value>>> {
        let mut readings = self.read(terms, watch)?;
        if readings.iter().any(|reading| reading.needs_model) {
            self.interpretations(&[], watch)?;
            readings = self.read(terms, watch)?;
        }
        let confirm = |(term, reading): (&Term, Reading)| match reading.value {
            Some(value) if reading.has_escape && self.identity.is_old_z3() == Some(true) => {
                self.confirm_strings(term, value, watch)
            }
            value => Ok(value),
        };
        terms.iter().zip(readings).map(confirm).collect()
    }

    fn value(&mut self, term: Term, watch: &Watch) -> Result<Option<Value>> {
        Ok(self.read(&[term], watch)?.pop().and_then(|reading| reading.value))
    }

    /// Z3 4.8 writes the character `A` and the six characters `\u{41}` alike.
    fn confirm_strings(&mut self, term: &Term, guess: Value, watch: &Watch) -> Result<Option<Value>> {
        if *term.sort() != Sort::String {
            let can_ask = !term.features().contains(Feature::Uninterpreted);
            let is_right = can_ask
                && self.value(Term::apply(Op::Eq, [term.clone(), guess.clone().into()])?, watch)? == Some(true.into());
            return Ok(is_right.then_some(guess));
        }
        let length = self
            .value(Term::apply(Op::StrLen, [term.clone()])?, watch)?
            .and_then(|length| usize::try_from(length).ok());
        let Some(length) = length else { return Ok(None) };
        if matches!(&guess, Value::String(text) if text.code_points().len() == length) {
            return Ok(Some(guess));
        }
        let code =
            |position: usize| Term::apply(Op::StrToCode, [Term::apply(Op::StrAt, [term.clone(), position.into()])?]);
        let readings = self.read(&(0..length).map(code).collect::<Result<Vec<_>>>()?, watch)?;
        let codes: Option<Vec<u32>> = readings.into_iter().map(|reading| reading.value?.try_into().ok()).collect();
        Ok(codes.and_then(|codes| StringValue::from_code_points(codes).ok()).map(Value::from))
    }

    pub(crate) fn interpretations(
        &mut self,
        functions: &[Function],
        watch: &Watch,
    ) -> Result<Vec<Option<Interpretation>>> {
        let mut decoder = self.take_decoder();
        let names: Vec<Option<String>> =
            functions.iter().map(|function| self.printer.function_name(function).map(String::from)).collect();
        let found = self.ask("(get-model)", watch, |reply| {
            let model = reply.ok().filter(|model| model.is_list())?;
            decoder.learn(model);
            Some(
                functions
                    .iter()
                    .zip(&names)
                    .map(|(function, name)| decoder.interpretation(function, name.as_deref()))
                    .collect(),
            )
        });
        self.decoder = Some(decoder);
        found
    }
}
