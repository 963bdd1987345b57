//! Reads the values and functions of one model back into the user's sorts.

use std::borrow::Cow;
use std::fmt;
use std::sync::Arc;

use super::Elements;
use crate::collections::{HashMap, HashSet};
use crate::smtlib::print::Printer;
use crate::smtlib::read::environment::{Environment, Meaning, SortMeaning};
use crate::smtlib::read::terms::Elaborator;
use crate::smtlib::sexpr::SExpr;
use crate::term::traverse::walk;
use crate::{Function, Interpretation, Op, Sort, Value};

/// Decodes replies about one model, given the printer that wrote the commands.
pub struct Decoder {
    environment: Environment,
    /// The names in the model, whether or not their entries could be read.
    listed: HashSet<String>,
}

impl Decoder {
    /// `rounds_decimals` says that the solver writes a decimal only for a number that it rounded.
    pub fn new(printer: &Printer, rounds_decimals: bool) -> Self {
        let (mut environment, mut elements) = (Environment::default(), Elements::default());
        for (sort, declared) in printer.names.sorts.iter() {
            environment.sorts.insert(declared.name.as_str().into(), SortMeaning::Template(0, sort.clone()));
            match sort {
                Sort::Uninterpreted(named) => drop(elements.sorts.insert(declared.name.clone(), named.clone())),
                Sort::Datatype(datatype) => {
                    for (constructor, (name, fields)) in datatype.constructors().zip(&declared.constructors) {
                        constructor
                            .fields()
                            .zip(fields)
                            .for_each(|(field, name)| environment.insert(name, Meaning::Operator(Op::Field(field))));
                        environment.insert(name, Meaning::Operator(Op::Construct(constructor)));
                    }
                }
                _ => {}
            }
        }
        elements.rounds_decimals = rounds_decimals;
        environment.elements = Some(elements);
        Self { environment, listed: HashSet::default() }
    }

    /// The value of `sort` that `text` is, if it can be read.
    pub fn value(&mut self, text: SExpr<'_>, sort: &Sort) -> Option<Value> {
        match (sort, text.bytes()) {
            (Sort::Bool, b"true" | b"false") => Some(text.is("true").into()),
            _ => Elaborator::new(&mut self.environment).term_of(text, sort).ok()?.to_value(),
        }
    }

    /// Takes in the functions that a reply to `get-model` defines, as far as they can be read.
    pub fn learn(&mut self, model: SExpr<'_>) {
        self.environment.expansion.allow_for(model.bytes().len() as u64);
        self.listed.extend(model.items().filter_map(|entry| Some(entry.items().nth(1)?.content().into_owned())));
        let parts = model
            .items()
            .filter(|entry| entry.after("define-fun").is_some())
            .filter_map(|entry| entry.tuple::<5>("").ok());
        let entries: Vec<[SExpr<'_>; 5]> = parts.collect();
        let positions: HashMap<Cow<'_, str>, usize> =
            entries.iter().enumerate().map(|(position, entry)| (entry[1].content(), position)).collect();
        let mentions = |position: usize| -> Vec<usize> {
            entries[position][4]
                .atoms()
                .filter(|atom| atom.is_symbol())
                .filter_map(|atom| positions.get(&atom.content()).copied())
                .collect()
        };
        // An entry may use a later one. Constants are read only if a function uses them.
        let mut started = HashSet::default();
        for root in (0..entries.len()).filter(|&position| entries[position][2].items().next().is_some()) {
            if started.insert(root) {
                walk((root, mentions(root)), |(position, needed), step| match needed.get(step) {
                    Some(&next) if started.insert(next) => Some((next, mentions(next))),
                    Some(_) => Some((usize::MAX, Vec::new())),
                    None => entries.get(*position).and_then(|entry| self.define(entry)).and(None),
                });
            }
        }
    }

    fn define(&mut self, &[_, name, parameters, sort, body]: &[SExpr<'_>; 5]) -> Option<()> {
        let (_, defined) =
            Elaborator::new(&mut self.environment).define(&name.content(), [parameters, sort, body]).ok()?;
        self.environment.insert(&name.content(), Meaning::Macro(Arc::new(defined)));
        Some(())
    }

    /// What the [learnt](Decoder::learn) model makes of `function`, which the solver knows as `name`.
    pub fn interpretation(&self, function: &Function, name: Option<&str>) -> Option<Interpretation> {
        // A solver leaves out a function that may be anything.
        let Some(name) = name.filter(|name| self.listed.contains(*name)) else {
            return Some(Interpretation::default_for(function));
        };
        let Meaning::Macro(defined) = self.environment.meaning(name)? else { return None };
        Some(Interpretation::new(defined.parameters.clone(), defined.body.clone()))
    }
}

impl fmt::Debug for Decoder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Decoder").finish_non_exhaustive()
    }
}
