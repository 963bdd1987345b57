//! The name that each symbol has in a script.

use super::super::symbol;
use crate::collections::{HashMap, ScopeChange, ScopedMap};
use crate::{Constructor, Field, Function, Sort, Term};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Style {
    /// Made-up names, and a datatype of its own for each instance of a parametric one.
    Generated,
    /// The user's names where every solver takes them.
    Portable,
    /// The user's names, for people to read.
    Verbatim,
}

#[derive(Debug)]
pub(crate) struct DeclaredSort {
    pub(crate) name: String,
    /// For a datatype, each constructor's name and those of its fields.
    pub(crate) constructors: Vec<(String, Vec<String>)>,
}

#[derive(Debug)]
pub(crate) struct Names {
    pub(super) style: Style,
    /// A variable has one name, whether it is free or bound.
    bound_variables: ScopedMap<Term, String>,
    pub(crate) declared_variables: ScopedMap<Term, String>,
    pub(crate) functions: ScopedMap<Function, String>,
    /// By [key](Names::key).
    pub(crate) sorts: ScopedMap<Sort, DeclaredSort>,
    /// The names in use, and whether for a sort.
    taken: ScopedMap<(bool, String), ()>,
    /// The last suffix that each stem was given.
    suffixes: HashMap<String, usize>,
    generated: usize,
}

impl Names {
    pub(super) fn new(style: Style) -> Self {
        let (bound_variables, declared_variables, functions, sorts, taken, suffixes) = Default::default();
        Self { style, bound_variables, declared_variables, functions, sorts, taken, suffixes, generated: 0 }
    }

    pub(super) fn follow(&mut self, change: ScopeChange) {
        self.bound_variables.follow(change);
        self.declared_variables.follow(change);
        self.functions.follow(change);
        self.sorts.follow(change);
        self.taken.follow(change);
    }

    /// A name that is not in use: `wanted` if it is `allowed`, else one like it.
    fn claim(&mut self, wanted: &str, allowed: bool, is_sort: bool) -> String {
        let mut key = (is_sort, wanted.to_owned());
        if !(allowed || self.style == Style::Verbatim) || self.taken.contains(&key) {
            let mut stem = symbol::writable(wanted);
            if symbol::has_solver_prefix(&stem) {
                stem.insert(0, '_');
            }
            let suffix = self.suffixes.entry(stem.clone()).or_default();
            loop {
                *suffix += 1;
                key.1 = format!("{stem}!{suffix}");
                if !self.taken.contains(&key) {
                    break;
                }
            }
        }
        let name = symbol::quote(&key.1).into_owned();
        self.taken.insert(key, ());
        name
    }

    fn generate(&mut self, prefix: &str) -> String {
        self.generated += 1;
        [prefix, itoa::Buffer::new().format(self.generated)].concat()
    }

    /// A new name for a function, a constructor, a field or a label.
    pub(super) fn new_function(&mut self, wanted: &str) -> String {
        match self.style {
            Style::Generated => self.generate("f"),
            _ => self.claim(wanted, symbol::is_portable_function(wanted), false),
        }
    }

    pub(super) fn new_sort(&mut self, wanted: &str) -> String {
        match self.style {
            Style::Generated => self.generate("s"),
            _ => self.claim(wanted, symbol::is_portable_sort(wanted), true),
        }
    }

    /// A new name for a datatype's parameter.
    pub(super) fn parameter(&mut self) -> String {
        self.claim("T", false, true)
    }

    /// A new name for a term that the user did not name.
    pub(super) fn definition(&mut self, stem: &str) -> String {
        if self.style == Style::Generated { self.generate(stem) } else { self.claim(stem, false, false) }
    }

    /// The symbol for a `:qid`. cvc5 refuses one that is also the name of something in scope.
    pub(super) fn qid(&self, wanted: &str) -> String {
        if self.style == Style::Verbatim {
            return symbol::quote(wanted).into_owned();
        }
        let mut name = symbol::writable(wanted);
        let stem = name.trim_end_matches(|character: char| character.is_ascii_digit());
        let may_be_made_up = stem.len() < name.len() && matches!(stem, "d" | "f" | "s" | "t" | "t!" | "v");
        if name.is_empty()
            || may_be_made_up
            || symbol::is_reserved(&name)
            || self.taken.contains(&(false, name.clone()))
        {
            name.push_str("!qid");
        }
        symbol::quote(&name).into_owned()
    }

    /// A name for a `let`, which lasts for one term only. `number` counts those of the term.
    pub(super) fn temporary(&self, number: &mut usize) -> String {
        loop {
            *number += 1;
            let key = (false, format!("t{}{number}", if self.style == Style::Generated { "" } else { "!" }));
            if !self.taken.contains(&key) {
                return key.1;
            }
        }
    }

    /// The name of a variable that is not declared.
    pub(super) fn new_variable(&mut self, variable: &Term) -> String {
        match (self.bound_variables.get(variable), variable.name()) {
            (Some(known), _) => known.clone(),
            (_, Some(name)) if self.style != Style::Generated => {
                self.claim(&name.text, !name.is_fresh() && symbol::is_portable_function(&name.text), false)
            }
            _ => self.generate("v"),
        }
    }

    pub(super) fn bind(&mut self, variable: &Term) {
        if !self.declared_variables.contains(variable) {
            let name = self.new_variable(variable);
            self.bound_variables.insert(variable.clone(), name);
        }
    }

    pub(super) fn variable(&self, variable: &Term) -> &str {
        self.declared_variables.get(variable).or_else(|| self.bound_variables.get(variable)).map_or("", String::as_str)
    }

    pub(super) fn users_names(&self) -> Vec<(String, String)> {
        let variables = self.declared_variables.iter().chain(self.bound_variables.iter());
        let mut names: Vec<(String, String)> =
            variables.filter_map(|(variable, ours)| Some((ours.clone(), variable.name()?.text.to_string()))).collect();
        names.extend(self.functions.iter().map(|(function, ours)| (ours.clone(), function.name().into())));
        for (sort, declared) in self.sorts.iter() {
            names.push((declared.name.clone(), sort.to_string()));
            let Sort::Datatype(datatype) = sort else { continue };
            for (constructor, (ours, fields)) in datatype.constructors().zip(&declared.constructors) {
                names.push((ours.clone(), constructor.name().into()));
                names.extend(
                    fields.iter().zip(constructor.fields()).map(|(ours, field)| (ours.clone(), field.name().into())),
                );
            }
        }
        names
    }

    /// The list `((name sort) …)`.
    pub(super) fn sorted_variables(&self, variables: &[Term]) -> String {
        let pairs: Vec<String> = variables
            .iter()
            .map(|variable| format!("({} {})", self.variable(variable), self.sort(variable.sort())))
            .collect();
        format!("({})", pairs.join(" "))
    }

    /// What one declaration covers: the sort itself, or all the instances of its name.
    pub(super) fn key(&self, sort: &Sort) -> Sort {
        match sort {
            _ if self.style == Style::Generated || sort.arguments().is_empty() => sort.clone(),
            Sort::Datatype(datatype) => datatype.family().instance(Vec::new()).sort(),
            Sort::Uninterpreted(named) => Sort::applied(named.name(), named.arguments().iter().map(|_| Sort::Bool)),
            _ => sort.clone(),
        }
    }

    fn declared(&self, sort: &Sort) -> Option<&DeclaredSort> {
        self.sorts.get(&self.key(sort))
    }

    pub(super) fn sort(&self, sort: &Sort) -> String {
        let mut text = String::new();
        self.write_sort(sort, &mut text);
        text
    }

    pub(super) fn write_sort(&self, sort: &Sort, out: &mut String) {
        sort.write(out, &|sort, out| {
            let name = self.declared(sort).map_or("", |declared| &declared.name);
            if self.style == Style::Generated || sort.arguments().is_empty() {
                return out.push_str(name);
            }
            let arguments: Vec<String> = sort.arguments().iter().map(|argument| self.sort(argument)).collect();
            put!(out, "({name} {})", arguments.join(" "));
        });
    }

    fn members(&self, constructor: &Constructor) -> Option<&(String, Vec<String>)> {
        self.declared(&constructor.datatype().sort())?.constructors.get(constructor.index())
    }

    pub(super) fn constructor(&self, constructor: &Constructor) -> &str {
        self.members(constructor).map_or("", |(name, _)| name)
    }

    pub(super) fn field(&self, field: &Field) -> &str {
        self.members(field.constructor()).map_or("", |(_, fields)| &fields[field.index()])
    }
}
