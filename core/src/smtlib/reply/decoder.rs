//! Reads the values and functions of one model back into the user's sorts.

use std::borrow::Cow;
use std::sync::Arc;

use crate::collections::{HashMap, HashSet};
use crate::model::arrays::array_of;
use crate::smtlib::model_syntax::{Booleans, Decimals, ModelSyntax};
use crate::smtlib::print::Printer;
use crate::smtlib::read::environment::{Environment, Meaning, SortMeaning};
use crate::smtlib::read::terms::Elaborator;
use crate::smtlib::sexpr::SExpr;
use crate::term::traverse::walk;
use crate::{Datatype, Function, Interpretation, Op, Sort, Term, Value};

/// Decodes replies about one model, given the printer that wrote the commands.
pub struct Decoder {
    environment: Environment,
    booleans: Booleans,
    /// The names in the model, whether or not their entries could be read.
    listed: HashSet<String>,
}

/// One `define-fun` of a model.
#[derive(Clone, Copy)]
struct Entry<'a> {
    name: SExpr<'a>,
    parameters: SExpr<'a>,
    sort: SExpr<'a>,
    body: SExpr<'a>,
}

impl<'a> Entry<'a> {
    fn of(expression: SExpr<'a>) -> Option<Self> {
        expression.after("define-fun")?;
        let [_, name, parameters, sort, body] = expression.tuple("").ok()?;
        Some(Self { name, parameters, sort, body })
    }

    fn is_constant(&self) -> bool {
        self.parameters.items().next().is_none()
    }
}

impl Decoder {
    /// A decoder that knows the sorts that `printer` has declared.
    pub fn new(printer: &Printer, decimals: Decimals, booleans: Booleans) -> Self {
        let mut environment = Environment::default();
        let mut syntax = ModelSyntax::new(decimals);
        for (sort, declared) in printer.names.sorts.iter() {
            environment.sorts.insert(declared.name.as_str().into(), SortMeaning::Template(0, sort.clone()));
            match sort {
                Sort::Uninterpreted(named) => syntax.elements.add_sort(&declared.name, named),
                Sort::Datatype(datatype) => name_members(datatype, &declared.constructors, &mut environment),
                _ => {}
            }
        }
        environment.model_syntax = Some(syntax);
        Self { environment, booleans, listed: HashSet::default() }
    }

    /// A decoder for [formulas](Decoder::formula), which also knows the symbols that `printer` has declared.
    pub fn for_formulas(printer: &Printer) -> Self {
        let mut decoder = Self::new(printer, Decimals::Exact, Booleans::Distinct);
        decoder.environment.model_syntax = None;
        for (variable, name) in printer.names.declared_variables.iter() {
            decoder.environment.insert(name, Meaning::Constant(variable.clone()));
        }
        for (function, name) in printer.names.functions.iter() {
            decoder.environment.insert(name, Meaning::Operator(Op::Call(function.clone())));
        }
        decoder
    }

    /// The formula that `text` is, if it can be read.
    pub fn formula(&mut self, text: SExpr<'_>) -> Option<Term> {
        Elaborator::new(&mut self.environment).term_of(text, &Sort::Bool).ok()
    }

    /// The value of `sort` that `text` is, if it can be read.
    pub fn value(&mut self, text: SExpr<'_>, sort: &Sort) -> Option<Value> {
        match (sort, text.bytes()) {
            (Sort::Bool | Sort::BitVec(1), _) if self.booleans == Booleans::SameAsBits => {
                self.booleans.convert(Elaborator::new(&mut self.environment).term(text).ok()?, sort)?.to_value()
            }
            (Sort::Bool, b"true") => Some(true.into()),
            (Sort::Bool, b"false") => Some(false.into()),
            _ => Elaborator::new(&mut self.environment).term_of(text, sort).ok()?.to_value(),
        }
    }

    /// Takes in the functions that a reply to `get-model` defines, as far as they can be read.
    /// Of its constants, only those that a function uses or that are `wanted` are read.
    pub fn learn(&mut self, model: SExpr<'_>, wanted: &[String]) {
        self.environment.expansion.allow_for(model.bytes().len() as u64);
        let names = model.items().filter_map(|entry| entry.items().nth(1));
        self.listed.extend(names.map(|name| declared_name(&name.content()).to_owned()));
        let entries: Vec<Entry<'_>> = model.items().filter_map(Entry::of).collect();
        for position in reading_order(&entries, wanted) {
            self.define(entries[position]);
        }
    }

    /// An entry that cannot be read stays undefined, and so do those that use it.
    fn define(&mut self, entry: Entry<'_>) {
        let name = entry.name.content();
        let elaborator = Elaborator::new(&mut self.environment);
        if let Ok((_, defined)) = elaborator.define(&name, [entry.parameters, entry.sort, entry.body]) {
            self.environment.insert(declared_name(&name), Meaning::Macro(Arc::new(defined)));
        }
    }

    /// What the [learnt](Decoder::learn) model makes of `function`, which the solver knows as `name`.
    pub fn interpretation(&self, function: &Function, name: Option<&str>) -> Option<Interpretation> {
        // A solver leaves out a function that may be anything.
        let Some(name) = name.filter(|name| self.listed.contains(*name)) else {
            return Some(Interpretation::default_for(function));
        };
        let Meaning::Macro(defined) = self.environment.meaning(name)? else { return None };
        self.booleans.fit(&defined.parameters, &defined.body, function)
    }

    /// The array of `sort` that the [learnt](Decoder::learn) model gives as the function `name`.
    pub fn array(&self, sort: &Sort, name: &str) -> Option<Value> {
        let Sort::Array(array) = sort else { return None };
        let function = Function::new(name, [array.index().clone()], array.element().clone());
        let elements = self.interpretation(&function, Some(name))?;
        let value = array_of(elements.parameters().first()?, &elements.body()?)?;
        (value.sort() == sort).then(|| value.to_value())?
    }
}

debug_as_name!(Decoder);

/// The name that we gave to what a solver calls `name`. Boolector marks one from a scope as `BTOR_2@name`.
pub fn declared_name(name: &str) -> &str {
    name.strip_prefix("BTOR_").and_then(|rest| rest.split_once('@')).map_or(name, |(_, declared)| declared)
}

/// `names` has the name of each constructor, with those of its fields.
fn name_members(datatype: &Datatype, names: &[(String, Vec<String>)], environment: &mut Environment) {
    for (constructor, (constructor_name, field_names)) in datatype.constructors().zip(names) {
        for (field, field_name) in constructor.fields().zip(field_names) {
            environment.insert(field_name, Meaning::Operator(Op::Field(field)));
        }
        environment.insert(constructor_name, Meaning::Operator(Op::Construct(constructor)));
    }
}

/// The positions of the functions and of the constants that they use or that are `wanted`, each after those that it
/// uses. In a model, an entry may use a later one.
fn reading_order(entries: &[Entry<'_>], wanted: &[String]) -> Vec<usize> {
    let positions: HashMap<Cow<'_, str>, usize> =
        entries.iter().enumerate().map(|(position, entry)| (entry.name.content(), position)).collect();
    let mut used_by: Vec<_> = entries
        .iter()
        .map(|entry| {
            let symbols = entry.body.atoms().filter(|atom| atom.is_symbol());
            symbols.filter_map(|symbol| positions.get(&symbol.content()).copied())
        })
        .collect();
    let mut is_started = vec![false; entries.len()];
    let mut order = Vec::new();
    for (root, entry) in entries.iter().enumerate() {
        if (entry.is_constant() && !wanted.iter().any(|name| entry.name.is(name))) || is_started[root] {
            continue;
        }
        walk(root, |&position, _| {
            is_started[position] = true;
            let next = used_by[position].find(|&used| !is_started[used]);
            if next.is_none() {
                order.push(position);
            }
            next
        });
    }
    order
}
