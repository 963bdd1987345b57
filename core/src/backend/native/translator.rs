//! From our terms to those of a library that is linked in.

use std::fmt;

use super::builder::{Builder, DatatypePlan, NativeHints};
use crate::collections::{HashMap, ScopeChange, ScopedMap};
use crate::smtlib::symbol::writable;
use crate::term::traverse::Pass;
use crate::term::twins::separate_bound;
use crate::term::{ById, Flags};
use crate::{Datatype, Definition, Error, Function, Lambda, Op, Quantified, Result, Sort, Term, View};

/// Makes a library's terms of ours, through a [`Builder`].
///
/// It declares symbols as it meets them, translates each shared node once, and forgets both with
/// their scope. It does not recurse on a term's depth. Each quantifier must have variables of its
/// own, so the engine must not take [`ReusedVariables`](crate::backend::Construct::ReusedVariables).
pub struct Translator<B: Builder> {
    nodes: ScopedMap<ById, B::Term>,
    variables: ScopedMap<Term, B::Term>,
    functions: ScopedMap<Function, B::Function>,
    /// Libraries never free a declared sort, so these outlast scopes.
    sorts: HashMap<Sort, B::Sort>,
    /// The names that were made for symbols that last as long as the library's context, each with the user's.
    lasting_names: Vec<(String, String)>,
    /// Last, so that it is dropped after what it made.
    builder: B,
}

/// The datatypes that are being declared, each with the sort that stands for it until then.
type Forwards<S> = [(Sort, S)];

fn variable_name(position: usize) -> String {
    format!("v{position}")
}

fn function_name(position: usize) -> String {
    format!("f{position}")
}

impl<B: Builder> Translator<B> {
    /// A translator that has declared nothing.
    pub fn new(builder: B) -> Self {
        Self {
            nodes: ScopedMap::default(),
            variables: ScopedMap::default(),
            functions: ScopedMap::default(),
            sorts: HashMap::default(),
            lasting_names: Vec::new(),
            builder,
        }
    }

    /// The builder.
    pub fn builder(&self) -> &B {
        &self.builder
    }

    /// Opens a scope. Call it whenever the library opens one.
    pub fn push(&mut self) {
        self.nodes.follow(ScopeChange::Push);
        self.variables.follow(ScopeChange::Push);
        self.functions.follow(ScopeChange::Push);
    }

    /// Forgets what was made in the innermost scope.
    pub fn pop(&mut self) {
        self.nodes.follow(ScopeChange::Pop);
        self.variables.follow(ScopeChange::Pop);
        self.functions.follow(ScopeChange::Pop);
    }

    /// The library's term for `term`.
    pub fn term(&mut self, term: &Term) -> Result<B::Term> {
        self.run(term)
    }

    /// [`Translator::term`] for each of `terms`.
    pub fn terms(&mut self, terms: &[Term]) -> Result<Vec<B::Term>> {
        terms.iter().map(|term| self.term(term)).collect()
    }

    /// The library's function for `function`, with its definition if it has one.
    pub fn function(&mut self, function: &Function) -> Result<B::Function> {
        if let Some(known) = self.functions.get(function) {
            return Ok(known.clone());
        }
        let native = self.declare_function(function)?;
        self.define_group(&function.definitions())?;
        Ok(native)
    }

    /// The sorts that were translated, in no order, for reading values back.
    pub fn sorts(&self) -> impl Iterator<Item = (&Sort, &B::Sort)> {
        self.sorts.iter()
    }

    /// The variables that were translated, for reading formulas back.
    pub fn variables(&self) -> impl Iterator<Item = (&Term, &B::Term)> {
        self.variables.iter()
    }

    /// The same for functions.
    pub fn functions(&self) -> impl Iterator<Item = (&Function, &B::Function)> {
        self.functions.iter()
    }

    /// Each name that the builder was given for a live symbol, with the user's name for that.
    pub fn users_names(&self) -> Vec<(String, String)> {
        let variables = self.variables.keys().enumerate();
        let variables = variables
            .filter_map(|(position, variable)| Some((variable_name(position), variable.name()?.text.to_string())));
        let functions = self.functions.keys().enumerate().filter(|(_, function)| !function.is_defined());
        let functions = functions.map(|(position, function)| (function_name(position), function.name().into()));
        variables.chain(functions).chain(self.lasting_names.iter().cloned()).collect()
    }

    fn lasting_name(&mut self, prefix: &str, users_name: impl ToString) -> String {
        let name = format!("{prefix}{}", self.lasting_names.len() + 1);
        self.lasting_names.push((name.clone(), users_name.to_string()));
        name
    }

    fn note_members(&mut self, plan: &DatatypePlan<'_, B::Sort>) {
        for constructor in plan.datatype.constructors() {
            self.lasting_names.push((plan.constructor_name(constructor.index()), constructor.name().into()));
            for field in constructor.fields() {
                self.lasting_names.push((plan.field_name(constructor.index(), field.index()), field.name().into()));
            }
        }
    }

    fn sort(&mut self, sort: &Sort) -> Result<B::Sort> {
        self.sort_among(sort, &[])
    }

    fn sort_among(&mut self, sort: &Sort, forwards: &Forwards<B::Sort>) -> Result<B::Sort> {
        if let Some(known) = self.sorts.get(sort) {
            return Ok(known.clone());
        }
        if let Some((_, forward)) = forwards.iter().find(|(pending, _)| pending == sort) {
            return Ok(forward.clone());
        }
        let native = match sort {
            Sort::Datatype(datatype) => return self.declare_datatypes(datatype),
            Sort::Array(array) => {
                let index = self.sort_among(array.index(), forwards)?;
                let element = self.sort_among(array.element(), forwards)?;
                self.builder.array_sort(&index, &element)?
            }
            Sort::Seq(sequence) => {
                let element = self.sort_among(sequence.element(), forwards)?;
                self.builder.sequence_sort(&element)?
            }
            Sort::Uninterpreted(_) => {
                let name = self.lasting_name("s", sort);
                self.builder.uninterpreted_sort(&name)?
            }
            _ => self.builder.sort(sort)?,
        };
        let may_hold_forward = !forwards.is_empty() && matches!(sort, Sort::Array(_) | Sort::Seq(_));
        if !may_hold_forward {
            self.sorts.insert(sort.clone(), native.clone());
        }
        Ok(native)
    }

    /// Declares `datatype` along with those that it is recursive with.
    fn declare_datatypes(&mut self, datatype: &Datatype) -> Result<B::Sort> {
        let group = datatype.component();
        let names: Vec<String> = group.iter().map(|member| self.lasting_name("s", member.sort())).collect();
        let mut forwards = Vec::new();
        for (member, name) in group.iter().zip(&names) {
            forwards.push((member.sort(), self.builder.forward_sort(name)?));
        }
        let mut plans = Vec::new();
        for (member, name) in group.iter().zip(&names) {
            plans.push(DatatypePlan { datatype: member, name, constructors: self.field_sorts(member, &forwards)? });
        }
        plans.iter().for_each(|plan| self.note_members(plan));
        let declared = self.builder.datatypes(&plans)?;
        self.sorts.extend(group.iter().map(Datatype::sort).zip(declared));
        match self.sorts.get(&datatype.sort()) {
            Some(native) => Ok(native.clone()),
            None => Err(Error::Invalid(format!("{} could not be declared", datatype.sort()))),
        }
    }

    /// For each constructor, the sorts of its fields.
    fn field_sorts(&mut self, datatype: &Datatype, forwards: &Forwards<B::Sort>) -> Result<Vec<Vec<B::Sort>>> {
        let mut constructors = Vec::new();
        for constructor in datatype.constructors() {
            let sorts = constructor.fields().map(|field| self.sort_among(&field.sort(), forwards));
            constructors.push(sorts.collect::<Result<_>>()?);
        }
        Ok(constructors)
    }

    fn declare_function(&mut self, function: &Function) -> Result<B::Function> {
        if let Some(known) = self.functions.get(function) {
            return Ok(known.clone());
        }
        let parameters: Vec<B::Sort> =
            function.parameters().iter().map(|sort| self.sort(sort)).collect::<Result<_>>()?;
        let result = self.sort(function.result())?;
        let native = if function.is_defined() {
            // A definition may last as long as the library's context, so its name is never used again.
            let name = self.lasting_name("r", function.name());
            self.builder.recursive_function(&name, &parameters, &result)?
        } else {
            self.builder.function(&function_name(self.functions.len()), &parameters, &result)?
        };
        self.functions.insert(function.clone(), native.clone());
        Ok(native)
    }

    /// Defines functions that may call each other.
    fn define_group(&mut self, definitions: &[Definition]) -> Result<()> {
        let mut functions = Vec::new();
        for definition in definitions {
            functions.push(self.declare_function(&definition.function)?);
        }
        for (function, definition) in functions.iter().zip(definitions) {
            let (parameters, body) = separate_bound(&definition.parameters, &definition.body);
            let parameters = self.terms(&parameters)?;
            let body = self.term(&body)?;
            self.builder.define(function, &parameters, &body)?;
        }
        Ok(())
    }

    fn declare_variable(&mut self, variable: &Term) -> Result<B::Term> {
        let sort = self.sort(variable.sort())?;
        // A name is free again once its scope is popped, which keeps the library's table of them small.
        let name = variable_name(self.variables.len());
        let native = if variable.is_twin() {
            self.builder.bound_variable(&name, &sort)?
        } else {
            self.builder.variable(&name, &sort)?
        };
        self.variables.insert(variable.clone(), native.clone());
        Ok(native)
    }

    fn apply(&mut self, op: &Op, result: &Sort, operands: &[B::Term]) -> Result<B::Term> {
        if let Op::Call(function) = op {
            let function = self.function(function)?;
            return self.builder.call(&function, operands);
        }
        let needs_sort = matches!(result, Sort::Float(_))
            || matches!(
                op,
                Op::Construct(_) | Op::ConstArray(_) | Op::SeqEmpty(_) | Op::ReNone | Op::ReAll | Op::ReAllChar
            );
        let sort = if needs_sort { Some(self.sort(result)?) } else { None };
        self.builder.apply(op, operands, sort.as_ref())
    }

    fn lambda(&mut self, lambda: &Lambda, operands: &[B::Term]) -> Result<B::Term> {
        let (variables, body) = lambda.separated();
        for (parameter, operand) in variables.iter().zip(operands) {
            self.variables.insert(parameter.clone(), operand.clone());
        }
        let index = self.term(&variables[operands.len()])?;
        let body = self.term(&body)?;
        self.builder.lambda(&index, &body)
    }

    fn quantify(&mut self, quantified: Quantified<'_>, children: &[B::Term]) -> Result<B::Term> {
        if !quantified.variables().iter().all(Term::is_twin) {
            let message = "a translator takes a quantifier only from a driver that has given it variables of its own";
            return Err(Error::Invalid(message.into()));
        }
        let parts = quantified.split(children);
        let hints = NativeHints {
            no_patterns: if parts.patterns.is_empty() { parts.no_patterns } else { &[] },
            patterns: parts.patterns,
            weight: quantified.weight(),
            qid: quantified.qid().map(writable),
        };
        self.builder.quantify(quantified.quantifier(), parts.variables, parts.body, &hints)
    }
}

impl<'t, B: Builder> Pass<'t> for Translator<B> {
    type Output = B::Term;
    type Error = Error;

    fn known(&mut self, term: &'t Term) -> Option<B::Term> {
        if term.is_variable() {
            self.variables.get(term).cloned()
        } else if term.is_shared() {
            self.nodes.get(&term.key()).cloned()
        } else {
            None
        }
    }

    fn combine(&mut self, term: &'t Term, children: &[B::Term]) -> Result<B::Term> {
        let native = match term.view() {
            View::Variable(_) => return self.declare_variable(term),
            View::Constant(value) => {
                let sort = self.sort(term.sort())?;
                self.builder.constant(value, &sort)?
            }
            View::Apply(Op::Lambda(lambda), _) => self.lambda(lambda, children)?,
            View::Apply(op, _) => self.apply(op, term.sort(), children)?,
            View::Quantified(quantified) => self.quantify(quantified, children)?,
            View::Invalid(error) => return Err(error.clone()),
        };
        // Looking up an operator on one or two leaves would cost as much as making it again.
        let is_cheap = (2..=3).contains(&term.size()) && !term.has(Flags::LAMBDA);
        if term.is_shared() && !is_cheap {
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
