//! Models, and the evaluation of terms in them.

pub(crate) mod arrays;
pub(crate) mod eval;
mod falsehood;
mod interpretation;
pub(crate) mod restate;
pub(crate) mod stand_ins;

use std::fmt;
use std::sync::{Arc, Weak};

pub use interpretation::Interpretation;

use crate::collections::IndexMap;
use crate::{Bool, Error, Evaluate, EvaluateAs, Expr, Function, Result, Term, Terms, Value};

/// Values for the symbols of satisfiable assertions.
///
/// A model is a plain value: it outlives its solver, and later solving never changes it.
///
/// A symbol that no assertion mentions has a default: false, zero, the empty string or sequence, `RNE`, the
/// first element of an uninterpreted sort, a shallowest datatype value, or an array or function
/// that is the default everywhere. An integer with a [range](crate::Int::var_in) has the value of that nearest to zero.
///
/// [`Solver::model`](crate::Solver::model) and [`SolverExt::solve`](crate::SolverExt::solve) give one. It
/// evaluates any expression, in Rust:
///
/// ```
/// use satisfiability::prelude::*;
///
/// let x = Int::var("x");
/// let bytes = BitVec::<8>::vector("byte", 2);
/// let model = solve((3 * &x).eq(12) & bytes[0].eq(200) & bytes[1].eq(&bytes[0] + 100))?.expect("it can hold");
///
/// assert_eq!(model.eval(&(&x * &x))?, 16.into()); // an exact `BigInt`
/// assert_eq!(model.eval_as::<i64>(&x)?, 4); // an error if it does not fit
/// assert_eq!(model.eval_as::<Vec<u8>>(&bytes)?, [200, 44]);
/// assert!(!model.eval(&Bool::var("unmentioned"))?);
/// println!("{model}"); // a line for each symbol
/// # Ok::<(), satisfiability::Error>(())
/// ```
#[derive(Clone, Default)]
pub struct Model(Parts);

#[derive(Clone, Default)]
struct Parts {
    assignment: Arc<Assignment>,
    /// Weak, so that the solver never has to copy its assertions for the sake of an old model.
    origin: Option<Weak<dyn Premises>>,
}

/// What a solver keeps of its last check, for [`Model::premises`].
pub(crate) trait Premises: Send + Sync {
    /// The assertions and assumptions, if that check gave sat.
    fn premises(&self) -> Option<Vec<Bool>>;
}

#[derive(Clone, Default)]
struct Assignment {
    /// `None` where the solver's value could not be read.
    variables: IndexMap<Term, Option<Term>>,
    functions: IndexMap<Function, Interpretation>,
    /// The results of applications to values that do not fold, such as `(/ 1.0 0.0)`.
    results: IndexMap<Term, Term>,
}

impl Model {
    /// A model in which every symbol has its default.
    pub fn new() -> Self {
        Self::default()
    }

    /// Gives `variable` a value, in this copy of the model only.
    pub fn set(&mut self, variable: impl AsRef<Term>, value: impl Into<Value>) -> Result<()> {
        let variable = variable.as_ref();
        let value = Term::from(value);
        if !variable.is_variable() {
            return Err(Error::Invalid(format!("only a variable can be given a value, not {variable}")));
        }
        if variable.sort() != value.sort() {
            return Err(Error::wrong_sort(
                &variable.to_string(),
                &format!("a value of sort {}", variable.sort()),
                value.sort(),
            ));
        }
        if let (Some(range), Some(Value::Int(integer))) = (variable.declared_range(), value.as_constant())
            && !range.contains(integer)
        {
            return Err(Error::Invalid(format!("{integer} is outside the range of `{variable}`, {range:?}")));
        }
        self.assign([(variable.clone(), Some(value))]);
        self.0.origin = None;
        Ok(())
    }

    pub(crate) fn found_for(self, origin: Weak<impl Premises + 'static>) -> Self {
        Self(Parts { origin: Some(origin), ..self.0 })
    }

    /// The assertions and assumptions that the model was found for, in the form in which the solver keeps them.
    /// `None` once that solver or the model has changed, and for a model that was made by hand.
    ///
    /// Optimisation reasons about these. They come with the model, and not from
    /// [`Solver::assertions`](crate::Solver::assertions), since only the innermost solver knows what its wrappers
    /// have added. A wrapper passes them on by passing on the model.
    pub fn premises(&self) -> Option<Vec<Bool>> {
        self.0.origin.as_ref()?.upgrade()?.premises()
    }

    pub(crate) fn assign(&mut self, values: impl IntoIterator<Item = (Term, Option<Term>)>) {
        Arc::make_mut(&mut self.0.assignment).variables.extend(values);
    }

    pub(crate) fn assigns(&self, variable: &Term) -> bool {
        self.0.assignment.variables.contains_key(variable)
    }

    /// Forgets all but the first `count` variables.
    pub(crate) fn keep_variables(&mut self, count: usize) {
        let assignment = Arc::make_mut(&mut self.0.assignment);
        assignment.variables.truncate(count);
        assignment.functions.clear();
        assignment.results.clear();
    }

    /// The value of `variable`, or the variable itself if the solver's value could not be read.
    pub(crate) fn value_or_itself(&self, variable: &Term) -> Term {
        let value = match self.0.assignment.variables.get(variable) {
            Some(value) => value.clone(),
            None => variable.unmentioned_value(),
        };
        value.unwrap_or_else(|| variable.clone())
    }

    /// The variables whose values could not be read.
    pub(crate) fn unread_variables(&self) -> impl Iterator<Item = &Term> {
        self.0.assignment.variables.iter().filter(|(_, value)| value.is_none()).map(|(variable, _)| variable)
    }

    /// A term for what the uninterpreted `function` gives at `arguments`, if that could be read.
    pub(crate) fn call(&self, function: &Function, arguments: &[Term]) -> Option<Term> {
        match self.0.assignment.functions.get(function) {
            Some(interpretation) => interpretation.apply(arguments),
            None => Interpretation::default_for(function).apply(arguments),
        }
    }

    /// The values of its variables, and its functions as terms.
    pub(crate) fn contents(&self) -> impl Iterator<Item = Term> {
        let values = self.0.assignment.variables.values().flatten().cloned();
        values.chain(self.0.assignment.functions.values().filter_map(Interpretation::body))
    }

    pub(crate) fn results(&self) -> impl Iterator<Item = (&Term, &Term)> {
        self.0.assignment.results.iter()
    }

    pub(crate) fn result_of(&self, application: &Term) -> Option<&Term> {
        self.0.assignment.results.get(application)
    }

    pub(crate) fn interpret(&mut self, function: Function, interpretation: Interpretation) {
        Arc::make_mut(&mut self.0.assignment).functions.insert(function, interpretation);
    }

    pub(crate) fn record_result(&mut self, application: Term, value: Term) {
        Arc::make_mut(&mut self.0.assignment).results.insert(application, value);
    }

    /// The value of an expression, or those of a tuple, slice or `ndarray` of them, in its shape.
    ///
    /// The result is exact. Where the model does not settle it, the error is [`Error::Undecided`].
    /// [`SolverExt::eval`](crate::SolverExt::eval) goes on from there by asking the solver.
    pub fn eval<E: Evaluate + ?Sized>(&self, expressions: &E) -> Result<E::Values> {
        let mut evaluator = eval::Evaluator::new(self);
        expressions.evaluate(&mut |term| evaluator.value(term))
    }

    /// [`Model::eval`] into machine numbers or other Rust types, if the values fit exactly.
    ///
    /// An unsigned type reads a bit-vector as unsigned, and a signed type as two's complement.
    ///
    /// ```
    /// # use satisfiability_core::*;
    /// let (model, bytes) = (Model::new(), [200, 7].map(BitVec::<8>::from));
    /// assert_eq!(model.eval_as::<u16>(&bytes[0])?, 200);
    /// assert_eq!(model.eval_as::<Vec<i8>>(&bytes)?, [-56, 7]);
    /// assert_eq!(model.eval_as::<(u8, f64)>(&(&bytes[1], Int::from(1) / 2))?, (7, 0.5));
    /// # Ok::<(), Error>(())
    /// ```
    pub fn eval_as<T>(&self, expressions: &(impl EvaluateAs<T> + ?Sized)) -> Result<T> {
        let mut evaluator = eval::Evaluator::new(self);
        expressions.evaluate_as(&mut |term| evaluator.value(term))
    }

    /// `expression` with this model's values for `variables`, and its other variables still open.
    ///
    /// ```
    /// # use satisfiability_core::*;
    /// let (slope, x, mut model) = (Int::var("slope"), Int::var("x"), Model::new());
    /// model.set(&slope, 3)?;
    /// assert_eq!(model.substitute(&(&slope * &x), &slope)?.to_string(), "(* 3 x)");
    /// # Ok::<(), Error>(())
    /// ```
    pub fn substitute<E: Expr>(&self, expression: &E, variables: &(impl Terms + ?Sized)) -> Result<E> {
        let variables = variables.terms();
        let values = self.eval(&variables)?.into_iter().map(Term::from);
        Expr::substitute(expression, variables.iter().zip(values))
    }

    /// The variables that have a value of their own, in the order in which the solver met them.
    pub fn variables(&self) -> impl ExactSizeIterator<Item = &Term> {
        self.0.assignment.variables.keys()
    }

    /// The uninterpreted functions that have an interpretation of their own.
    pub fn functions(&self) -> impl ExactSizeIterator<Item = &Function> {
        self.0.assignment.functions.keys()
    }

    /// What the model makes of an uninterpreted function. To call it with plain values, use
    /// [`Func::eval`](crate::Func::eval).
    pub fn interpretation(&self, function: impl AsRef<Function>) -> Interpretation {
        let function = function.as_ref();
        self.0.assignment.functions.get(function).cloned().unwrap_or_else(|| Interpretation::default_for(function))
    }
}

impl AsRef<Function> for Function {
    fn as_ref(&self) -> &Function {
        self
    }
}

/// One `name = value` to a line, sorted by name.
impl fmt::Display for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let variables = self.0.assignment.variables.iter().map(|(variable, value)| {
            let name = variable.name().map_or("", |name| &name.text);
            (name, value.as_ref().and_then(Term::to_value).map_or_else(|| "?".into(), |value| value.to_string()))
        });
        let functions = self
            .0
            .assignment
            .functions
            .iter()
            .map(|(function, interpretation)| (function.name(), interpretation.to_string()));
        let mut lines: Vec<(&str, String)> = variables.chain(functions).collect();
        lines.sort();
        for (position, (name, value)) in lines.iter().enumerate() {
            write!(f, "{}{name} = {value}", if position == 0 { "" } else { "\n" })?;
        }
        Ok(())
    }
}

debug_as_display!(Model);
