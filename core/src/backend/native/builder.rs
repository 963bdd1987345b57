//! The calls by which a library makes its sorts and terms.

use crate::{Datatype, Error, Feature, Op, Quantifier, Result, Sort, Value};

/// A datatype to declare.
#[derive(Debug)]
#[non_exhaustive]
pub struct DatatypePlan<'a, S> {
    /// Our datatype.
    pub datatype: &'a Datatype,
    /// The name to give it, which was also given to [`Builder::forward_sort`].
    pub name: &'a str,
    /// For each constructor, the sorts of its fields.
    pub constructors: Vec<Vec<S>>,
}

impl<S> DatatypePlan<'_, S> {
    /// The name to give the constructor at `position`.
    pub fn constructor_name(&self, position: usize) -> String {
        format!("c_{}_{position}", self.name)
    }

    /// The name to give the field at `position` of the constructor at `constructor`.
    pub fn field_name(&self, constructor: usize, position: usize) -> String {
        format!("g_{}_{constructor}_{position}", self.name)
    }
}

/// The [`Hints`](crate::Hints) of a quantifier, with the library's terms. A builder may ignore any.
#[derive(Debug)]
#[non_exhaustive]
pub struct NativeHints<'a, T> {
    /// Each is one or more terms.
    pub patterns: Vec<&'a [T]>,
    /// There are none if there are patterns.
    pub no_patterns: &'a [T],
    /// The `:weight`.
    pub weight: Option<u32>,
    /// The `:qid`, which has no control characters.
    pub qid: Option<String>,
}

/// Makes a library's sorts and terms, one node at a time, for a [`Translator`](super::Translator).
///
/// Each `name` is made up of letters and digits, and no other live symbol has it. The methods for
/// a theory that the engine's [features](crate::SolverInfo::features) lack are never called, and
/// can be left out.
pub trait Builder {
    /// A handle that keeps one of the library's sorts alive.
    type Sort: Clone;
    /// A handle to one of its terms.
    type Term: Clone;
    /// A handle to one of its functions.
    type Function: Clone;

    /// A sort that has no parts and needs no declaration, such as `Int` or `(_ BitVec 8)`.
    fn sort(&mut self, sort: &Sort) -> Result<Self::Sort>;

    /// A constant of `sort`. Values of arrays, sequences and datatypes come as applications.
    fn constant(&mut self, value: &Value, sort: &Self::Sort) -> Result<Self::Term>;

    /// A free variable.
    fn variable(&mut self, name: &str, sort: &Self::Sort) -> Result<Self::Term>;

    /// Any operator but a call or a lambda. `sort` is that of the result, where the operands may not tell it:
    /// for floats, constructors, constant arrays, the empty sequence and regular expressions without operands.
    fn apply(&mut self, op: &Op, operands: &[Self::Term], sort: Option<&Self::Sort>) -> Result<Self::Term>;

    /// The sort of arrays.
    fn array_sort(&mut self, _index: &Self::Sort, _element: &Self::Sort) -> Result<Self::Sort> {
        Err(lacking(Feature::Arrays))
    }

    /// The sort of sequences.
    fn sequence_sort(&mut self, _element: &Self::Sort) -> Result<Self::Sort> {
        Err(lacking(Feature::Sequences))
    }

    /// A new uninterpreted sort.
    fn uninterpreted_sort(&mut self, _name: &str) -> Result<Self::Sort> {
        Err(lacking(Feature::Uninterpreted))
    }

    /// A new uninterpreted function, which may have no parameters.
    fn function(&mut self, _name: &str, _parameters: &[Self::Sort], _result: &Self::Sort) -> Result<Self::Function> {
        Err(lacking(Feature::Uninterpreted))
    }

    /// A call of an uninterpreted or recursive function.
    fn call(&mut self, _function: &Self::Function, _arguments: &[Self::Term]) -> Result<Self::Term> {
        Err(lacking(Feature::Uninterpreted))
    }

    /// A function that will be [defined](Builder::define) once all that its body calls are declared.
    fn recursive_function(
        &mut self,
        name: &str,
        parameters: &[Self::Sort],
        result: &Self::Sort,
    ) -> Result<Self::Function> {
        self.function(name, parameters, result)
    }

    /// Gives a recursive function its body. The `parameters` are [bound variables](Builder::bound_variable).
    fn define(&mut self, _function: &Self::Function, _parameters: &[Self::Term], _body: &Self::Term) -> Result<()> {
        Err(lacking(Feature::Recursion))
    }

    /// A variable that one quantifier or definition will bind.
    fn bound_variable(&mut self, name: &str, sort: &Self::Sort) -> Result<Self::Term> {
        self.variable(name, sort)
    }

    /// A quantified formula.
    fn quantify(
        &mut self,
        _quantifier: Quantifier,
        _variables: &[Self::Term],
        _body: &Self::Term,
        _hints: &NativeHints<'_, Self::Term>,
    ) -> Result<Self::Term> {
        Err(lacking(Feature::Quantifiers))
    }

    /// The array that holds `body` at each value of the [bound variable](Builder::bound_variable) `index`. The
    /// driver leaves a lambda only in a recursive definition.
    fn lambda(&mut self, _index: &Self::Term, _body: &Self::Term) -> Result<Self::Term> {
        Err(lacking(Feature::Lambdas))
    }

    /// Stands for the datatype called `name` in the fields of its own group.
    fn forward_sort(&mut self, _name: &str) -> Result<Self::Sort> {
        Err(lacking(Feature::Datatypes))
    }

    /// Declares datatypes that may refer to each other, and gives their sorts in the same order.
    fn datatypes(&mut self, _group: &[DatatypePlan<'_, Self::Sort>]) -> Result<Vec<Self::Sort>> {
        Err(lacking(Feature::Datatypes))
    }
}

fn lacking(feature: Feature) -> Error {
    Error::unsupported("the backend's builder", feature)
}
