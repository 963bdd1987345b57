//! Uninterpreted functions. Two calls are tied together once a candidate gives them the same arguments and different
//! results.

use std::sync::Arc;

use satisfiability_core::backend::native::Assignment;
use satisfiability_core::{Op, Result, Sort, Term};

use super::candidate::{Candidate, ValueId};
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

/// The positions of a function, and of two of its calls.
pub(crate) struct Incongruence {
    function: usize,
    calls: [usize; 2],
}

impl Functions {
    /// The arguments and the result of each call of the function at `position`.
    pub(super) fn calls(&self, position: usize) -> Option<&IndexMap<Vec<Word>, Word>> {
        self.0.get_index(position).map(|(_, calls)| &calls.results)
    }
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

    pub(super) fn repair_function(&mut self, Incongruence { function, calls }: Incongruence) -> Result<()> {
        let [first, second] = self.state_congruence(function, calls)?;
        self.imitate(second, first);
        Ok(())
    }
}

impl Candidate<'_> {
    pub(super) fn check_functions(&mut self, has_array_values: bool) -> Result<Vec<Incongruence>> {
        let mut incongruences = Vec::new();
        for (function, calls) in self.encoder.theories.functions.0.values().enumerate() {
            let has_arrays = calls.parameters.iter().chain([&calls.result]).any(|layout| layout.size.arrays > 0);
            if has_arrays && !has_array_values {
                continue;
            }
            let mut first_calls: HashMap<Vec<ValueId>, usize> = HashMap::default();
            for (call, (arguments, &result)) in calls.results.iter().enumerate() {
                self.encoder.circuit.proceed()?;
                let values = arguments.iter().zip(&calls.parameters).map(|(&word, layout)| self.identify(word, layout));
                let first_call = *first_calls.entry(values.collect::<Result<_>>()?).or_insert(call);
                if !self.are_equal(calls.results[first_call], result, &calls.result)? {
                    incongruences.push(Incongruence { function, calls: [first_call, call] });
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
