//! Declares each sort and symbol before its first use.

use super::names::DeclaredSort;
use super::{Printer, Style};
use crate::datatype::ConstructorDeclaration;
use crate::term::scopes::{OUTERMOST, Scopes};
use crate::{Datatype, Function, Op, Sort, Term};

impl Printer {
    pub(super) fn declare_symbols(&mut self, scopes: &Scopes<'_>, out: &mut String) {
        // Fresh variables come last, so that they yield a name that two variables want.
        for fresh in [false, true] {
            for found in
                scopes.occurrences.iter().filter(|found| found.term.name().is_some_and(|name| name.is_fresh()) == fresh)
            {
                if found.scope != OUTERMOST && found.term.is_variable() {
                    self.name_bound(found.term, out);
                } else {
                    self.declare_top(found.term, out);
                }
            }
        }
    }

    pub(super) fn name_bound(&mut self, variable: &Term, out: &mut String) {
        self.declare_sort(variable.sort(), out);
        self.names.bind(variable);
    }

    /// Declares what the top node of `term` needs.
    #[inline]
    pub(super) fn declare_top(&mut self, term: &Term, out: &mut String) {
        match term.op() {
            Some(Op::Call(function)) => self.declare_function(function, out),
            Some(Op::Lambda(lambda)) => {
                self.declare_sort(term.sort(), out);
                self.declare_lambda(lambda, out);
            }
            Some(Op::Is(_) | Op::Field(_)) => self.declare_sort(term.children()[0].sort(), out),
            None if term.is_variable() && !self.names.declared_variables.contains(term) => {
                self.declare_sort(term.sort(), out);
                let name = self.names.new_variable(term);
                out.extend(["(declare-const ", &name, " "]);
                self.names.write_sort(term.sort(), out);
                out.push_str(")\n");
                self.names.declared_variables.insert(term.clone(), name);
                // A solver is told of the range by its driver.
                if let Some(bounds) = Term::declared_bounds([term]).filter(|_| self.names.style == Style::Portable) {
                    let mut text = String::new();
                    self.term(&bounds, out, &mut text);
                    put!(out, "(assert {text})\n");
                }
            }
            _ => self.declare_sort(term.sort(), out),
        }
    }

    pub(super) fn declare_function(&mut self, function: &Function, out: &mut String) {
        if self.names.functions.contains(function) {
            return;
        }
        if function.is_defined() && self.names.style != Style::Verbatim {
            return self.define_recursive(function, out);
        }
        let name = self.name_function(function, out);
        let parameters: Vec<String> = function.parameters().iter().map(|sort| self.names.sort(sort)).collect();
        put!(out, "(declare-fun {name} ({}) {})\n", parameters.join(" "), self.names.sort(function.result()));
    }

    fn name_function(&mut self, function: &Function, out: &mut String) -> String {
        function.parameters().iter().chain([function.result()]).for_each(|sort| self.declare_sort(sort, out));
        let name = self.names.new_function(function.name());
        self.names.functions.insert(function.clone(), name.clone());
        name
    }

    fn define_recursive(&mut self, function: &Function, out: &mut String) {
        let definitions = function.definitions();
        let names: Vec<String> =
            definitions.iter().map(|definition| self.name_function(&definition.function, out)).collect();
        let (mut heads, mut bodies) = (Vec::new(), Vec::new());
        for (definition, name) in definitions.iter().zip(names) {
            let mut body = String::new();
            self.open_term(&definition.body, &definition.parameters, out, &mut body);
            heads.push(format!(
                "{name} {} {}",
                self.names.sorted_variables(&definition.parameters),
                self.names.sort(definition.body.sort())
            ));
            bodies.push(body);
        }
        match (&heads[..], &bodies[..]) {
            ([head], [body]) => put!(out, "(define-fun-rec {head} {body})\n"),
            _ => put!(out, "(define-funs-rec (({})) ({}))\n", heads.join(") ("), bodies.join(" ")),
        }
    }

    #[inline]
    pub(super) fn declare_sort(&mut self, sort: &Sort, out: &mut String) {
        if matches!(sort, Sort::Array(_) | Sort::Seq(_) | Sort::Uninterpreted(_) | Sort::Datatype(_)) {
            self.declare_compound_sort(sort, out);
        }
    }

    fn declare_compound_sort(&mut self, sort: &Sort, out: &mut String) {
        let is_generated = self.names.style == Style::Generated;
        if !is_generated || matches!(sort, Sort::Array(_) | Sort::Seq(_)) {
            sort.arguments().iter().for_each(|argument| self.declare_sort(argument, out));
        }
        let key = self.names.key(sort);
        match sort {
            _ if self.names.sorts.contains(&key) => {}
            Sort::Uninterpreted(named) => {
                let name = self.names.new_sort(named.name());
                put!(out, "(declare-sort {name} {})\n", if is_generated { 0 } else { named.arguments().len() });
                self.names.sorts.insert(key, DeclaredSort { name, constructors: Vec::new() });
            }
            Sort::Datatype(datatype) if is_generated => self.declare_datatypes(&datatype.component(), out),
            Sort::Datatype(datatype) => {
                let generic = datatype.family().siblings().map(|family| {
                    let parameters = (0..family.declaration().parameters.len()).map(parameter);
                    family.instance(parameters.collect())
                });
                self.declare_datatypes(&generic.collect::<Vec<_>>(), out);
            }
            _ => {}
        }
    }

    /// Declares `group`: instances if names are generated, and else families over [`parameter`]s.
    fn declare_datatypes(&mut self, group: &[Datatype], out: &mut String) {
        let is_generated = self.names.style == Style::Generated;
        for datatype in group {
            let name = self.names.new_sort(datatype.name());
            let mut name_members = |ConstructorDeclaration { name, fields }: &ConstructorDeclaration| {
                (
                    self.names.new_function(name),
                    fields.iter().map(|(field, _)| self.names.new_function(field)).collect(),
                )
            };
            let constructors = datatype.family().declaration().constructors.iter().map(&mut name_members).collect();
            self.names.sorts.insert(self.names.key(&datatype.sort()), DeclaredSort { name, constructors });
            for sort in datatype.arguments().iter().filter(|_| !is_generated) {
                if !self.names.sorts.contains(sort) {
                    let name = self.names.parameter();
                    self.names.sorts.insert(sort.clone(), DeclaredSort { name, constructors: Vec::new() });
                }
            }
        }
        group.iter().flat_map(Datatype::field_sorts).for_each(|sort| self.declare_sort(&sort, out));

        let (mut heads, mut bodies) = (Vec::new(), Vec::new());
        for datatype in group {
            let parameters: Vec<String> =
                datatype.arguments().iter().filter(|_| !is_generated).map(|sort| self.names.sort(sort)).collect();
            let constructors = datatype.constructors().map(|constructor| {
                let fields = constructor
                    .fields()
                    .map(|field| format!(" ({} {})", self.names.field(&field), self.names.sort(&field.sort())));
                format!("({}{})", self.names.constructor(&constructor), fields.collect::<String>())
            });
            let constructors = constructors.collect::<Vec<_>>().join(" ");
            let name = self.names.sorts.get(&self.names.key(&datatype.sort())).map_or("", |declared| &declared.name);
            heads.push(format!("({name} {})", parameters.len()));
            bodies.push(if parameters.is_empty() {
                format!("({constructors})")
            } else {
                format!("(par ({}) ({constructors}))", parameters.join(" "))
            });
        }
        put!(out, "(declare-datatypes ({}) ({}))\n", heads.join(" "), bodies.join(" "));
    }
}

/// Stands for a datatype's parameter while its declaration is written.
fn parameter(position: usize) -> Sort {
    Sort::named(&format!("|parameter {position}"))
}
