//! Reads a model of the user's symbols from the engine's model of their encoding.

use super::Encoder;
use super::lowering::by_zero;
use super::words::{Table, has_integers, with_integers};
use crate::collections::{HashMap, IndexSet};
use crate::encode::integers::numbers::Polarity;
use crate::encode::integers::shapes::is_integer;
use crate::term::Flags;
use crate::{Feature, Function, Interpretation, Op, Result, Sort, Term, View};

/// The engine's model of the formulas that an encoder gave it.
pub(crate) trait ModelReader {
    fn values(&mut self, terms: &[Term]) -> Result<Vec<Option<Term>>>;

    fn interpretation(&mut self, function: &Function) -> Result<Option<Interpretation>>;

    /// Whether the check assumed `variable` or its negation, which no formula need mention.
    fn has_assumed(&self, variable: &Term) -> bool;
}

impl Encoder {
    /// The value of each of `terms`, whose symbols are those of the formulas.
    pub(crate) fn values(&mut self, terms: &[Term], engine: &mut impl ModelReader) -> Result<Vec<Option<Term>>> {
        let mut variables = IndexSet::default();
        for term in terms {
            if term.is_variable() { variables.extend([term.clone()]) } else { variables.extend(term.free_variables()) }
        }
        let values = self.values_of_variables(variables.into_iter().collect(), engine)?;
        let mut value_of = |term: &Term| {
            if !term.is_variable() && !term.features().contains(Feature::Ints) && self.has_met(term) {
                return Ok(engine.values(std::slice::from_ref(term))?.pop().flatten());
            }
            term.try_fold(|node, operands: &[Option<Term>]| {
                match (node.view(), operands.iter().cloned().collect::<Option<Vec<Term>>>()) {
                    (View::Variable(_), _) => Ok(values.get(node).cloned()),
                    (_, Some(operands)) => self.result_of(node.rebuild(&operands), engine),
                    _ => Ok(None),
                }
            })
        };
        terms.iter().map(&mut value_of).collect()
    }

    /// The engine knows nothing of a table that is only read at its cells, nor of an element that no read hits.
    fn has_met(&self, term: &Term) -> bool {
        self.lowered.contains(&(term.clone(), Polarity::Both))
    }

    fn values_of_variables(&self, variables: Vec<Term>, engine: &mut impl ModelReader) -> Result<HashMap<Term, Term>> {
        let (integers, others): (Vec<Term>, Vec<Term>) = variables.into_iter().partition(is_integer);
        let (exposed, hidden): (Vec<Term>, Vec<Term>) =
            others.into_iter().partition(|variable| self.has_met(variable) || engine.has_assumed(variable));
        let asked: Vec<Term> =
            exposed.iter().map(|own| self.words.known_variable(own).unwrap_or(own).clone()).collect();
        let mut values = HashMap::default();
        for (variable, value) in exposed.into_iter().zip(engine.values(&asked)?) {
            values
                .extend(value.and_then(|value| with_integers(&value, variable.sort())).map(|value| (variable, value)));
        }
        for (variable, value) in integers.iter().zip(self.values_of_leaves(&integers, engine)?) {
            values.extend(value.map(|value| (variable.clone(), value)));
        }
        for variable in hidden {
            let store =
                |array, (cell, value): (Term, Term)| Term::build(Op::Store, [array, cell.children()[1].clone(), value]);
            let cells = self.values_of_cells(&Table::Array(variable.clone()), engine)?;
            let array =
                cells.zip(variable.sort().default_value()).map(|(cells, empty)| cells.into_iter().fold(empty, store));
            values.extend(array.map(|array| (variable, array)));
        }
        Ok(values)
    }

    /// One that has no number is in no formula that matters, as an element that no read hits.
    fn values_of_leaves(&self, leaves: &[Term], engine: &mut impl ModelReader) -> Result<Vec<Option<Term>>> {
        let numbers = leaves.iter().filter_map(|leaf| self.leaves.get(leaf)?.summands.first());
        let witnesses: Vec<Term> = numbers.flat_map(|(number, _)| self.numbers.witnesses(*number)).collect();
        let answers = engine.values(&witnesses)?;
        let answers: HashMap<Term, Option<Term>> = witnesses.into_iter().zip(answers).collect();
        let value_of =
            |leaf: &Term| match self.leaves.get(leaf).map(|linear| (linear.summands.first(), &linear.constant)) {
                Some((Some((number, _)), _)) => self.numbers.value(*number, |witness| answers.get(witness)?.clone()),
                Some((None, constant)) => Some(constant.clone()),
                None => Some(0.into()),
            };
        Ok(leaves.iter().map(|leaf| value_of(leaf).map(Term::from)).collect())
    }

    fn values_of_cells(&self, table: &Table, engine: &mut impl ModelReader) -> Result<Option<Vec<(Term, Term)>>> {
        let cells = self.words.cells_of(table);
        let values = self.values_of_leaves(&cells, engine)?;
        Ok(cells.into_iter().zip(values).map(|(cell, value)| Some((cell, value?))).collect())
    }

    /// The value of an `application` to values.
    fn result_of(&mut self, application: Term, engine: &mut impl ModelReader) -> Result<Option<Term>> {
        let function = match application.op() {
            _ if application.is_value() => return Ok(Some(application)),
            Some(Op::Call(function)) => function.clone(),
            Some(op @ (Op::IntDiv | Op::Mod)) if op.is_unspecified(application.children()) => by_zero(op),
            Some(op) if op.is_unspecified(application.children()) && !application.has(Flags::MODEL_ONLY) => {
                let Ok(question) = self.words.counterpart_of_cell(&application) else {
                    return Ok(application.sort().default_value());
                };
                let answer = engine.values(&[question])?.pop().flatten();
                return Ok(answer.and_then(|answer| with_integers(&answer, application.sort())));
            }
            _ => return Ok(None),
        };
        let arguments = &application.children()[..function.parameters().len()];
        let result = self.interpretation(&function, engine)?.and_then(|interpretation| interpretation.apply(arguments));
        Ok(result.filter(Term::is_value))
    }

    pub(crate) fn interpretation(
        &mut self,
        function: &Function,
        engine: &mut impl ModelReader,
    ) -> Result<Option<Interpretation>> {
        let table = Table::Function(function.clone());
        if !self.called.contains(function) {
            let entry = |(cell, value): (Term, Term)| (cell.children().to_vec(), value);
            let cells = self.values_of_cells(&table, engine)?;
            return Ok(cells.map(|cells| Interpretation::of_entries(function, cells.into_iter().map(entry))));
        }
        if !has_integers(function) {
            return engine.interpretation(function);
        }
        let Ok(counterpart) = self.words.function(function) else { return Ok(None) };
        let found = engine.interpretation(&counterpart)?;
        Ok(found.and_then(|found| decoded(&found, function, self.words.width())))
    }
}

/// `found`, which is over words, as an interpretation of `function`.
fn decoded(found: &Interpretation, function: &Function, width: u32) -> Option<Interpretation> {
    let mut entries = Vec::new();
    for (arguments, result) in found.entries() {
        let arguments =
            arguments.into_iter().zip(function.parameters()).map(|(value, sort)| with_integers(&value.into(), sort));
        entries.push((arguments.collect::<Option<Vec<Term>>>()?, with_integers(&result.into(), function.result())?));
    }
    let mut interpretation = Interpretation::of_entries(function, entries);
    let otherwise = found.otherwise()?;
    if otherwise.is_value() {
        interpretation.otherwise = Some(with_integers(otherwise, function.result())?);
        return Some(interpretation);
    }
    let as_word = |parameter: &Term| {
        if is_integer(parameter) { Term::unary(Op::IntToBv(width), parameter.clone()) } else { parameter.clone() }
    };
    let rule =
        otherwise.substitute(found.parameters().iter().zip(interpretation.parameters().iter().map(as_word))).ok()?;
    interpretation.otherwise =
        Some(if *function.result() == Sort::Int { Term::unary(Op::SbvToInt, rule) } else { rule });
    Some(interpretation)
}
