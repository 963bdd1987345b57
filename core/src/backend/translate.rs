//! From our terms to those of a library that is linked in.

#![allow(missing_docs, reason = "only the native backends see this")]

use std::fmt;

use crate::collections::{HashMap, ScopedMap};
use crate::term::ById;
use crate::term::traverse::Pass;
use crate::term::twins::separate_bound;
use crate::{Datatype, Error, Function, Op, Quantifier, Result, Sort, Term, Value, View};

/// A datatype to declare: its number, and the sorts of each constructor's fields.
#[derive(Debug)]
pub struct DatatypePlan<'a, S> {
    pub datatype: &'a Datatype,
    pub number: usize,
    pub constructors: Vec<Vec<S>>,
}

/// A function, its parameters and its body.
pub type NativeDefinition<F, T> = (F, Vec<T>, T);

/// Makes a library's sorts and terms. A `number` differs from that of every other live symbol.
pub trait Builder {
    type Sort: Clone;
    type Term: Clone;
    type Function: Clone;

    /// Any sort but a datatype. `parts` are an array's index and element.
    fn sort(&mut self, sort: &Sort, parts: &[Self::Sort], number: usize) -> Result<Self::Sort>;
    /// Stands for the datatype with this number in the fields of its own group.
    fn forward_sort(&mut self, number: usize) -> Result<Self::Sort>;
    fn datatypes(&mut self, group: &[DatatypePlan<'_, Self::Sort>]) -> Result<Vec<Self::Sort>>;
    fn constant(&mut self, value: &Value, sort: &Self::Sort) -> Result<Self::Term>;
    fn variable(&mut self, sort: &Self::Sort, number: usize, is_bound: bool) -> Result<Self::Term>;
    fn function(
        &mut self,
        parameters: &[Self::Sort],
        result: &Self::Sort,
        number: usize,
        is_defined: bool,
    ) -> Result<Self::Function>;
    fn define(&mut self, group: &[NativeDefinition<Self::Function, Self::Term>]) -> Result<()>;
    fn call(&mut self, function: &Self::Function, arguments: &[Self::Term]) -> Result<Self::Term>;
    /// Any operator but a call. `sort` is that of the result, where the operands may not tell it.
    fn apply(&mut self, op: &Op, operands: &[Self::Term], sort: Option<&Self::Sort>) -> Result<Self::Term>;
    fn quantify(
        &mut self,
        quantifier: Quantifier,
        variables: &[Self::Term],
        body: &Self::Term,
        patterns: &[&[Self::Term]],
    ) -> Result<Self::Term>;
}

/// Translates each shared node once, and forgets it with its scope.
pub struct Translator<B: Builder> {
    nodes: ScopedMap<ById, B::Term>,
    variables: ScopedMap<Term, B::Term>,
    functions: ScopedMap<Function, B::Function>,
    /// Libraries never free a declared sort, so these outlast scopes.
    sorts: HashMap<Sort, B::Sort>,
    numbers: usize,
    /// Last, so that it is dropped after what it made.
    pub builder: B,
}

impl<B: Builder> Translator<B> {
    pub fn new(builder: B) -> Self {
        let (nodes, variables, functions, sorts) = Default::default();
        Self { nodes, variables, functions, sorts, numbers: 0, builder }
    }

    pub fn push(&mut self) {
        self.nodes.push();
        self.variables.push();
        self.functions.push();
    }

    pub fn pop(&mut self) {
        self.nodes.pop();
        self.variables.pop();
        self.functions.pop();
    }

    pub fn term(&mut self, term: &Term) -> Result<B::Term> {
        self.run(term)
    }

    /// The sorts that were translated, for reading values back.
    pub fn sorts(&self) -> impl Iterator<Item = (&Sort, &B::Sort)> {
        self.sorts.iter()
    }

    fn number(&mut self) -> usize {
        self.numbers += 1;
        self.numbers
    }

    pub fn sort(&mut self, sort: &Sort) -> Result<B::Sort> {
        self.sort_among(sort, &[])
    }

    /// `pending` are the datatypes that are being declared.
    fn sort_among(&mut self, sort: &Sort, pending: &[(Sort, B::Sort)]) -> Result<B::Sort> {
        if let Some(known) =
            self.sorts.get(sort).or(pending.iter().find(|(other, _)| other == sort).map(|(_, forward)| forward))
        {
            return Ok(known.clone());
        }
        let native = match sort {
            Sort::Datatype(datatype) => return self.declare_datatypes(datatype),
            Sort::Array(array) => {
                let parts = [self.sort_among(array.index(), pending)?, self.sort_among(array.element(), pending)?];
                self.builder.sort(sort, &parts, 0)?
            }
            _ => {
                let number = self.number();
                self.builder.sort(sort, &[], number)?
            }
        };
        if pending.is_empty() || !matches!(sort, Sort::Array(_)) {
            self.sorts.insert(sort.clone(), native.clone());
        }
        Ok(native)
    }

    fn declare_datatypes(&mut self, datatype: &Datatype) -> Result<B::Sort> {
        let group = datatype.component();
        let numbers: Vec<usize> = group.iter().map(|_| self.number()).collect();
        let forwards =
            group.iter().zip(&numbers).map(|(member, &number)| Ok((member.sort(), self.builder.forward_sort(number)?)));
        let pending: Vec<(Sort, B::Sort)> = forwards.collect::<Result<_>>()?;
        let mut plans = Vec::new();
        for (datatype, number) in group.iter().zip(numbers) {
            let constructors = datatype.constructors().map(|constructor| {
                constructor.fields().map(|field| self.sort_among(&field.sort(), &pending)).collect()
            });
            plans.push(DatatypePlan { datatype, number, constructors: constructors.collect::<Result<_>>()? });
        }
        let declared = self.builder.datatypes(&plans)?;
        self.sorts.extend(group.iter().map(Datatype::sort).zip(declared));
        self.sorts
            .get(&datatype.sort())
            .cloned()
            .ok_or_else(|| Error::Invalid(format!("{} could not be declared", datatype.sort())))
    }

    pub fn function(&mut self, function: &Function) -> Result<B::Function> {
        if let Some(known) = self.functions.get(function) {
            return Ok(known.clone());
        }
        let (native, definitions) = (self.declare_function(function)?, function.definitions());
        let members: Vec<B::Function> =
            definitions.iter().map(|definition| self.declare_function(&definition.function)).collect::<Result<_>>()?;
        let mut group = Vec::new();
        for (definition, member) in definitions.iter().zip(members) {
            let (parameters, body) = separate_bound(&definition.parameters, &definition.body);
            group.push((
                member,
                parameters.iter().map(|parameter| self.term(parameter)).collect::<Result<_>>()?,
                self.term(&body)?,
            ));
        }
        if !group.is_empty() {
            self.builder.define(&group)?;
        }
        Ok(native)
    }

    fn declare_function(&mut self, function: &Function) -> Result<B::Function> {
        if let Some(known) = self.functions.get(function) {
            return Ok(known.clone());
        }
        let parameters: Vec<B::Sort> =
            function.parameters().iter().map(|sort| self.sort(sort)).collect::<Result<_>>()?;
        let result = self.sort(function.result())?;
        // A definition lasts as long as the library's context, so its number is never used again.
        let number = if function.is_defined() { self.number() } else { self.functions.len() };
        let native = self.builder.function(&parameters, &result, number, function.is_defined())?;
        self.functions.insert(function.clone(), native.clone());
        Ok(native)
    }

    fn apply(&mut self, op: &Op, term: &Term, operands: &[B::Term]) -> Result<B::Term> {
        let sort = match op {
            Op::Call(function) => {
                return self.function(function).and_then(|function| self.builder.call(&function, operands));
            }
            Op::Construct(_) | Op::ConstArray(_) | Op::ReNone | Op::ReAll | Op::ReAllChar => {
                Some(self.sort(term.sort())?)
            }
            _ if matches!(term.sort(), Sort::Float(_)) => Some(self.sort(term.sort())?),
            _ => None,
        };
        self.builder.apply(op, operands, sort.as_ref())
    }
}

impl<'t, B: Builder> Pass<'t> for Translator<B> {
    type Output = B::Term;
    type Error = Error;

    fn known(&mut self, term: &'t Term) -> Option<B::Term> {
        if term.is_variable() {
            self.variables.get(term)
        } else {
            term.is_shared().then(|| self.nodes.get(&term.key()))?
        }
        .cloned()
    }

    fn combine(&mut self, term: &'t Term, children: &[B::Term]) -> Result<B::Term> {
        let native = match term.view() {
            View::Variable(_) => {
                let sort = self.sort(term.sort())?;
                let native = self.builder.variable(&sort, self.variables.len(), term.is_twin())?;
                self.variables.insert(term.clone(), native.clone());
                return Ok(native);
            }
            View::Constant(value) => self.sort(term.sort()).and_then(|sort| self.builder.constant(value, &sort))?,
            View::Apply(op, _) => self.apply(op, term, children)?,
            View::Quantified(quantified) => {
                let (variables, body, patterns) = quantified.split(children);
                self.builder.quantify(quantified.quantifier(), variables, body, &patterns)?
            }
            View::Invalid(error) => return Err(error.clone()),
        };
        // Looking up an operator on two leaves would cost as much as making it again.
        if term.is_shared() && !(2..=3).contains(&term.size()) {
            self.nodes.insert(ById(term.clone()), native.clone());
        }
        Ok(native)
    }
}

impl<B: Builder> fmt::Debug for Translator<B> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Translator").field("variables", &self.variables.len()).finish_non_exhaustive()
    }
}
