//! Terms and their binders, read with a stack of tasks in place of recursion.

use std::borrow::Cow;

use super::attributes::Attribute;
use super::environment::{Environment, Meaning};
use super::literal;
use super::macros::Macro;
use crate::collections::{HashMap, HashSet};
use crate::model::arrays::array_of;
use crate::smtlib::sexpr::{Items, Kind, Parsed, SExpr};
use crate::smtlib::{Labelled, model_syntax};
use crate::{Constructor, Function, Hints, Quantifier, RealValue, Sort, Term};

/// Each task leaves its results on the stack of terms. A `usize` is a height of that stack, or for
/// `Unbind` of the trail.
enum Task<'a> {
    Visit(SExpr<'a>),
    VisitEach(Items<'a>),
    Apply(SExpr<'a>, usize),
    VisitBindings(Items<'a>),
    Bind(Items<'a>, usize),
    Unbind(usize),
    Quantify(SExpr<'a>),
    Lambda(SExpr<'a>),
    Annotate(Items<'a>),
    AddHint(Attribute<'a>, usize),
    VisitArms(Items<'a>, usize),
    Match(SExpr<'a>, usize),
}

/// Reads the terms of one command.
pub(crate) struct Elaborator<'a, 'e> {
    environment: &'e mut Environment,
    tasks: Vec<Task<'a>>,
    terms: Vec<Term>,
    locals: HashMap<Cow<'a, str>, Term>,
    /// Each local name, with what it hides.
    trail: Vec<(Cow<'a, str>, Option<Term>)>,
    /// The parameters and quantified variables in scope.
    bound: Vec<Term>,
    /// Those of each quantifier that is being read.
    hints: Vec<Hints>,
    is_in_macro: bool,
    pub(super) named: Vec<Labelled>,
}

impl<'a, 'e> Elaborator<'a, 'e> {
    pub(crate) fn new(environment: &'e mut Environment) -> Self {
        Self {
            environment,
            tasks: Vec::new(),
            terms: Vec::new(),
            locals: HashMap::default(),
            trail: Vec::new(),
            bound: Vec::new(),
            hints: Vec::new(),
            is_in_macro: false,
            named: Vec::new(),
        }
    }

    /// Reads a term of `sort`, or an Int where that is Real.
    pub(crate) fn term_of(&mut self, expression: SExpr<'a>, sort: &Sort) -> Parsed<Term> {
        let term = self.term(expression)?.coerce(Some(sort));
        if term.sort() == sort {
            return Ok(term);
        }
        Err(expression.flaw(format!("expected a term of sort {sort}, found one of sort {}", term.sort())))
    }

    pub(crate) fn term(&mut self, expression: SExpr<'a>) -> Parsed<Term> {
        self.visit(expression)?;
        while let Some(task) = self.tasks.pop() {
            self.perform(task)?;
        }
        self.terms.pop().ok_or_else(|| expression.expected("a term"))
    }

    /// Reads the parts of a `define-fun`.
    pub(crate) fn define(mut self, name: &str, [parameters, sort, body]: [SExpr<'a>; 3]) -> Parsed<(Function, Macro)> {
        self.is_in_macro = parameters.items().next().is_some();
        let sort = self.environment.sort(sort)?;
        for (position, (name, sort)) in self.sorted_names(parameters)?.into_iter().enumerate() {
            let parameter = self.environment.expansion.parameter(&name, position, sort);
            self.bind(name, parameter.clone());
            self.bound.push(parameter);
        }
        let parameters = self.bound.clone();
        let body = self.term_of(body, &sort)?;
        let function = Function::new(name, parameters.iter().map(|parameter| parameter.sort().clone()), sort);
        Ok((function.clone(), Macro::new(function, parameters, body)))
    }

    /// Brings the variables of a list `((name sort) …)` into scope.
    pub(super) fn bind_variables(&mut self, list: SExpr<'a>) -> Parsed<Vec<Term>> {
        let mut variables = Vec::new();
        for (name, sort) in self.sorted_names(list)? {
            // A term in scope may hold the variable that this one hides, and must not be captured.
            let hides = self.locals.contains_key(&name) || self.environment.meaning(&name).is_some();
            let variable = if hides || self.is_in_macro { Term::fresh(&name, sort) } else { Term::var(&name, sort) };
            self.bind(name, variable.clone());
            variables.push(variable);
        }
        self.bound.extend(variables.iter().cloned());
        Ok(variables)
    }

    fn bind_indices(&mut self, list: SExpr<'a>) -> Parsed<()> {
        list.items().next().ok_or_else(|| list.expected("a list of one or more variables"))?;
        for (name, sort) in self.sorted_names(list)? {
            let index = Term::new_index(&name, sort);
            self.bind(name, index.clone());
            self.bound.push(index);
        }
        Ok(())
    }

    fn sorted_names(&mut self, list: SExpr<'a>) -> Parsed<Vec<(Cow<'a, str>, Sort)>> {
        let mut pairs = Vec::new();
        for declaration in list.list("a list of variables with their sorts")? {
            let [name, sort] = declaration.tuple("(name sort)")?;
            pairs.push((name.symbol()?, self.environment.sort(sort)?));
        }
        Ok(pairs)
    }

    fn bind(&mut self, name: Cow<'a, str>, term: Term) {
        let hidden = self.locals.insert(name.clone(), term);
        self.trail.push((name, hidden));
    }

    fn perform(&mut self, task: Task<'a>) -> Parsed<()> {
        match task {
            Task::Visit(expression) => self.visit(expression)?,
            Task::VisitEach(mut items) => {
                while let Some(item) = items.next() {
                    if item.is_list() {
                        self.tasks.push(Task::VisitEach(items));
                        return self.visit(item);
                    }
                    let term = self.atom(item)?;
                    self.terms.push(term);
                }
            }
            Task::Apply(head, base) => {
                let term = self.environment.apply(head, &self.terms[base..])?;
                self.replace_from(base, term);
            }
            Task::VisitBindings(mut bindings) => {
                if let Some(binding) = bindings.next() {
                    let [_, value] = binding.tuple("(name term)")?;
                    self.tasks.extend([Task::VisitBindings(bindings), Task::Visit(value)]);
                }
            }
            Task::Bind(bindings, base) => self.bind_values(bindings, base)?,
            Task::Unbind(height) => self.unbind(height),
            Task::Quantify(expression) => self.quantify(expression)?,
            Task::Lambda(expression) => self.close_lambda(expression)?,
            Task::Annotate(attributes) => self.annotate(attributes)?,
            Task::AddHint(attribute, base) => {
                let terms = self.terms.split_off(base);
                let hints = attribute.add_to(self.hints.pop().unwrap_or_default(), &terms)?;
                self.hints.push(hints);
            }
            Task::VisitArms(mut arms, base) => {
                if let Some(arm) = arms.next() {
                    let [pattern, body] = arm.tuple("(pattern term)")?;
                    self.tasks.extend([Task::VisitArms(arms, base), Task::Unbind(self.trail.len()), Task::Visit(body)]);
                    self.bind_pattern(pattern, &self.terms[base].clone())?;
                }
            }
            Task::Match(arms, base) => self.close_match(arms, base)?,
        }
        Ok(())
    }

    /// Binds the names of a `let` to the terms from `base` up.
    fn bind_values(&mut self, bindings: Items<'a>, base: usize) -> Parsed<()> {
        distinct_names(bindings)?;
        let names = bindings.filter_map(|binding| binding.items().next());
        for (name, value) in names.zip(self.terms.split_off(base)) {
            self.bind(name.symbol()?, value);
        }
        Ok(())
    }

    fn unbind(&mut self, height: usize) {
        for (name, hidden) in self.trail.drain(height..).rev() {
            match hidden {
                Some(term) => self.locals.insert(name, term),
                None => self.locals.remove(&name),
            };
        }
    }

    fn close_lambda(&mut self, lambda: SExpr<'a>) -> Parsed<()> {
        let [head, variables, body] = lambda.tuple("(lambda (variables) term)")?;
        let mut array = self.terms.pop().ok_or_else(|| body.expected("a term"))?;
        // An array with several indices is read as an array of arrays.
        for index in self.bound.split_off(self.bound.len() - variables.items().count()).iter().rev() {
            array = match self.environment.model_syntax {
                Some(_) => array_of(index, &array).ok_or_else(|| lambda.expected("an array"))?,
                None => Term::lambda(index, &array).map_err(|error| head.flaw(error))?,
            };
        }
        self.terms.push(array);
        Ok(())
    }

    /// The term at `base` is the matched value, and those above it are the results of the arms.
    fn close_match(&mut self, arms: SExpr<'a>, base: usize) -> Parsed<()> {
        let value = &self.terms[base];
        let patterns = arms.items().filter_map(|arm| arm.items().next());
        let constructors = patterns.map(|pattern| matched_constructor(pattern, value));
        let cases = constructors.zip(self.terms[base + 1..].iter().cloned());
        let term = Term::cases(value, cases.collect()).map_err(|error| arms.flaw(error))?;
        self.replace_from(base, term);
        Ok(())
    }

    /// The value of a list that only models hold, if `expression` is one that can be read.
    fn value_of_model(&self, expression: SExpr<'a>) -> Option<Term> {
        if let Some(number) = model_syntax::algebraic_number(expression) {
            return Some(number.into());
        }
        let mut items = expression.after("_")?;
        if !items.next()?.is("as-array") {
            return None;
        }
        let Meaning::Macro(function) = self.environment.meaning(&items.next()?.content())? else { return None };
        let [index] = &function.parameters[..] else { return None };
        array_of(index, &function.body)
    }

    #[inline]
    fn replace_from(&mut self, base: usize, term: Term) {
        self.terms.truncate(base);
        self.terms.push(term);
    }

    fn visit(&mut self, expression: SExpr<'a>) -> Parsed<()> {
        let mut items = expression.items();
        let base = self.terms.len();
        let Some(head) = items.next() else {
            let term = self.atom(expression)?;
            self.terms.push(term);
            return Ok(());
        };
        let in_model = self.environment.model_syntax.is_some();
        if in_model && let Some(value) = self.value_of_model(expression) {
            self.terms.push(value);
            return Ok(());
        }
        match head.bytes() {
            b"let" => {
                let [_, bindings, body] = expression.tuple("(let (bindings) term)")?;
                let bindings = bindings.list("a list of bindings")?;
                let tasks = [
                    Task::Unbind(self.trail.len()),
                    Task::Visit(body),
                    Task::Bind(bindings, base),
                    Task::VisitBindings(bindings),
                ];
                self.tasks.extend(tasks);
            }
            b"forall" | b"exists" => {
                let [_, variables, body] = expression.tuple("(quantifier (variables) term)")?;
                self.tasks.extend([Task::Unbind(self.trail.len()), Task::Quantify(expression), Task::Visit(body)]);
                self.hints.push(Hints::new());
                self.bind_variables(variables)?;
            }
            b"lambda" if self.environment.meaning("lambda").is_none() => {
                let [_, variables, body] = expression.tuple("(lambda (variables) term)")?;
                self.tasks.extend([Task::Unbind(self.trail.len()), Task::Lambda(expression), Task::Visit(body)]);
                self.bind_indices(variables)?;
            }
            b"par" if self.environment.meaning("par").is_none() => {
                return Err(self.environment.unknown(head));
            }
            b"match" => {
                let [_, value, arms] = expression.tuple("(match term (arms))")?;
                self.tasks.extend([
                    Task::Match(arms, base),
                    Task::VisitArms(arms.list("a list of arms")?, base),
                    Task::Visit(value),
                ]);
            }
            b"!" => {
                let term = items.next().ok_or_else(|| expression.expected("`(! term attributes)`"))?;
                self.tasks.extend([Task::Annotate(items), Task::Visit(term)]);
            }
            b"as" if let Some(local) = items.next().and_then(|name| self.locals.get(&name.content())) => {
                let term = self.environment.ascribe(expression, local.clone())?;
                self.terms.push(term);
            }
            // To Z3 that is a string, which is also what a character is read as.
            b"seq.unit" if let Some(character) = only_character(expression) => self.tasks.push(Task::Visit(character)),
            b"_" | b"as" => self.tasks.push(Task::Apply(expression, base)),
            _ => self.tasks.extend([Task::Apply(head, base), Task::VisitEach(items)]),
        }
        Ok(())
    }

    #[inline]
    fn atom(&mut self, atom: SExpr<'a>) -> Parsed<Term> {
        Ok(match atom.kind() {
            Kind::Symbol | Kind::Quoted => {
                let name = atom.content();
                if let Some(local) = self.locals.get(&name) {
                    return Ok(local.clone());
                }
                match self.environment.meaning(&name) {
                    Some(Meaning::Constant(term) | Meaning::Defined(term) | Meaning::Named(term)) => term.clone(),
                    _ => self.environment.apply(atom, &[])?,
                }
            }
            Kind::Numeral if self.environment.real_numerals => {
                RealValue::from(literal::numeral(atom, atom.bytes())?).into()
            }
            Kind::Numeral => literal::numeral(atom, atom.bytes())?.into(),
            Kind::Decimal => self.environment.decimal(atom)?,
            Kind::Hexadecimal | Kind::Binary => literal::bits(atom)?.into(),
            Kind::String => literal::string(atom)?,
            Kind::List | Kind::Keyword | Kind::Malformed => return Err(atom.expected("a term")),
        })
    }

    fn quantify(&mut self, expression: SExpr<'a>) -> Parsed<()> {
        let [head, variables, body] = expression.tuple("(quantifier (variables) term)")?;
        let mut variables = self.bound.split_off(self.bound.len() - variables.items().count());
        let mut body = self.terms.pop().ok_or_else(|| body.expected("a term"))?;
        let mut hints = self.hints.pop().unwrap_or_default();
        if !self.is_in_macro {
            restore_names(&mut variables, hints.terms_mut().chain([&mut body]).collect());
        }
        let quantifier = if head.is("forall") { Quantifier::Forall } else { Quantifier::Exists };
        self.terms.push(Term::quantify_with(quantifier, &variables, body, &hints).map_err(|error| head.flaw(error))?);
        Ok(())
    }

    /// The annotated term is the last that was read.
    fn annotate(&mut self, attributes: Items<'a>) -> Parsed<()> {
        let attributes = Attribute::list(attributes)?;
        for attribute in attributes.iter().filter(|attribute| attribute.keyword.is(":named")) {
            self.name_last_term(attribute.value("a name")?)?;
        }
        if !self.is_at_body_of_quantifier() {
            return Ok(());
        }
        for attribute in attributes.into_iter().rev() {
            let terms = attribute.terms(|symbol| self.is_term(symbol));
            self.tasks.push(Task::AddHint(attribute, self.terms.len()));
            self.tasks.extend(terms.into_iter().rev().map(Task::Visit));
        }
        Ok(())
    }

    /// Whether only `let`s and annotations lie between the last term and a quantifier.
    fn is_at_body_of_quantifier(&self) -> bool {
        // A bound on the search keeps a deep chain of annotations from taking quadratic time.
        const MOST_WRAPPERS: usize = 100;
        let mut enclosing = self.tasks.iter().rev().take(MOST_WRAPPERS);
        matches!(enclosing.find(|task| !matches!(task, Task::Unbind(_) | Task::Annotate(_))), Some(Task::Quantify(_)))
    }

    fn is_term(&self, symbol: SExpr<'a>) -> bool {
        let name = symbol.content();
        let meaning = self.environment.meaning(&name);
        self.locals.contains_key(&name)
            || matches!(meaning, Some(Meaning::Constant(_) | Meaning::Defined(_) | Meaning::Named(_)))
    }

    fn name_last_term(&mut self, name: SExpr<'a>) -> Parsed<()> {
        let term = self.terms[self.terms.len() - 1].clone();
        if !self.bound.is_empty() && term.free_variables().iter().any(|variable| self.bound.contains(variable)) {
            return Err(name.flaw("a term with bound variables cannot be named"));
        }
        self.environment.declare(name, Meaning::Named(term.clone()))?;
        self.named.push(Labelled::new(name.content(), term));
        Ok(())
    }

    fn bind_pattern(&mut self, pattern: SExpr<'a>, value: &Term) -> Parsed<()> {
        let Some(constructor) = matched_constructor(pattern, value) else {
            if pattern.is_list() {
                return Err(pattern.expected(&format!("a constructor of {}", value.sort())));
            }
            self.bind(pattern.symbol()?, value.clone());
            return Ok(());
        };
        if pattern.items().skip(1).count() != constructor.fields().len() {
            return Err(pattern.flaw(format!("`{}` has {} fields", constructor.name(), constructor.fields().len())));
        }
        for (name, field) in pattern.items().skip(1).zip(constructor.fields()) {
            self.bind(name.symbol()?, field.select(value).map_err(|error| name.flaw(error))?);
        }
        Ok(())
    }
}

/// The operand of `application`, if it has just one and that is like `(_ Char 65)`.
fn only_character(application: SExpr<'_>) -> Option<SExpr<'_>> {
    let [_, operand] = application.tuple("").ok()?;
    let name = operand.after("_")?.next()?;
    name.is("Char").then_some(operand)
}

fn matched_constructor(pattern: SExpr<'_>, value: &Term) -> Option<Constructor> {
    let Sort::Datatype(datatype) = value.sort() else { return None };
    let constructor = datatype.constructor(&pattern.items().next().unwrap_or(pattern).symbol().ok()?).ok()?;
    (pattern.is_list() || constructor.fields().len() == 0).then_some(constructor)
}

/// Checks that the lists `(name …)` of one `let` have different names.
fn distinct_names(bindings: Items<'_>) -> Parsed<()> {
    if bindings.take(2).count() < 2 {
        return Ok(());
    }
    let mut seen = HashSet::default();
    match bindings.filter_map(|binding| binding.items().next()).find(|name| !seen.insert(name.content())) {
        Some(name) => Err(name.flaw(format!("`{}` is bound twice here", name.excerpt()))),
        None => Ok(()),
    }
}

/// Gives variables that hid others their own names back, where that captures nothing in `parts`.
/// Large terms are left alone, so that nested binders cost linear time.
pub(super) fn restore_names(variables: &mut [Term], parts: Vec<&mut Term>) {
    const LARGEST: u64 = 2000;
    let is_fresh = |variable: &Term| variable.name().is_some_and(|name| name.is_fresh());
    if !variables.iter().any(is_fresh) || parts.iter().map(|part| u64::from(part.size())).sum::<u64>() > LARGEST {
        return;
    }
    let free: HashSet<Term> = parts.iter().flat_map(|part| part.free_variables()).collect();
    let plain = |variable: &Term| {
        Some(Term::var(&variable.name()?.text, variable.sort().clone())).filter(|plain| !free.contains(plain))
    };
    let restored: Vec<Term> =
        variables.iter().map(|variable| plain(variable).unwrap_or_else(|| variable.clone())).collect();
    for part in parts {
        *part = Term::or_invalid(part.substitute(variables.iter().zip(&restored)));
    }
    variables.clone_from_slice(&restored);
}
