//! Uninterpreted functions. Two calls are tied together once a candidate gives them the same arguments and different
//! results.

use std::sync::Arc;

use satisfiability_core::backend::native::Assignment;
use satisfiability_core::{Op, Result, Sort, Term};

use super::candidate::{Candidate, ValueId};
use crate::circuit::Bit;
use crate::collections::{HashMap, IndexMap};
use crate::encode::{Encoder, Layout, Word};

/// By [`Op::Call`], or by [`Op::Field`] for what a selector gives on values of other constructors.
#[derive(Default)]
pub(super) struct Functions(IndexMap<Op, Calls>);

struct Calls {
    parameters: Vec<Arc<Layout>>,
    result: Arc<Layout>,
    results: IndexMap<Vec<Word>, Word>,
}

pub(crate) struct Incongruence {
    arguments: Vec<[Word; 2]>,
    results: [Word; 2],
}

impl Encoder {
    pub(crate) fn call(
        &mut self,
        function: &Op,
        arguments: &[Word],
        parameters: &[Sort],
        result: &Sort,
    ) -> Result<Word> {
        if !self.theories.functions.0.contains_key(function) {
            let parameters = parameters.iter().map(|sort| self.layouts.of(sort)).collect::<Result<_>>()?;
            let calls = Calls { parameters, result: self.layouts.of(result)?, results: IndexMap::default() };
            self.theories.functions.0.insert(function.clone(), calls);
        }
        let calls = &self.theories.functions.0[function];
        if let Some(&result) = calls.results.get(arguments) {
            return Ok(result);
        }
        let result = self.fresh(&calls.result.clone())?;
        for &argument in arguments {
            self.scatter(argument);
        }
        self.theories.functions.0[function].results.insert(arguments.to_vec(), result);
        Ok(result)
    }

    pub(super) fn repair_function(&mut self, Incongruence { arguments, results }: Incongruence) -> Result<()> {
        let mut same_arguments = Bit::TRUE;
        for [first, second] in arguments {
            let same_argument = self.equal_transitively(first, second)?;
            same_arguments = self.circuit.and(same_arguments, same_argument);
        }
        self.imitate(results[1], results[0]);
        let same_result = self.equal(results[0], results[1])?;
        self.add_axiom(same_arguments, same_result);
        Ok(())
    }
}

impl Candidate<'_> {
    pub(super) fn check_functions(&mut self, has_array_values: bool) -> Result<Vec<Incongruence>> {
        let mut incongruences = Vec::new();
        for calls in self.encoder.theories.functions.0.values() {
            let has_arrays = calls.parameters.iter().chain([&calls.result]).any(|layout| layout.size.arrays > 0);
            if has_arrays && !has_array_values {
                continue;
            }
            let mut first_calls: HashMap<Vec<ValueId>, (&[Word], Word)> = HashMap::default();
            for (arguments, &result) in &calls.results {
                self.encoder.circuit.proceed()?;
                let values = arguments.iter().zip(&calls.parameters).map(|(&word, layout)| self.identify(word, layout));
                let first_call = first_calls.entry(values.collect::<Result<_>>()?).or_insert((arguments, result));
                let (first_arguments, first_result) = *first_call;
                if !self.are_equal(first_result, result, &calls.result)? {
                    let arguments = first_arguments.iter().zip(arguments).map(|(&first, &second)| [first, second]);
                    incongruences
                        .push(Incongruence { arguments: arguments.collect(), results: [first_result, result] });
                }
            }
        }
        Ok(incongruences)
    }

    pub(crate) fn interpret_functions(&mut self, assignment: &mut Assignment) -> Result<()> {
        for (op, calls) in &self.encoder.theories.functions.0 {
            let mut table = Vec::new();
            for (arguments, &result) in &calls.results {
                let values = arguments.iter().zip(&calls.parameters).map(|(&word, layout)| self.value(word, layout));
                table.push((values.collect::<Result<Vec<Term>>>()?, self.value(result, &calls.result)?));
            }
            assignment.interpret(op, table);
        }
        Ok(())
    }
}
