//! Commands, and what they do to the environment.

use std::sync::Arc;

use super::attributes::Attribute;
use super::environment::{Environment, Meaning, SortMeaning};
use super::sorts::{placeholder, uninterpreted};
use super::terms::{Elaborator, restore_names};
use super::{datatypes, hints, objectives};
use crate::collections::ScopeChange;
use crate::smtlib::options::{PRIORITY_OPTION, Priority};
use crate::smtlib::sexpr::{Kind, Parsed, SExpr};
use crate::smtlib::symbol::COMMANDS;
use crate::smtlib::{Command, Labelled};
use crate::{Definition, Feature, Function, Interpretation, Op, Sort, Term, limits, logic};

impl Environment {
    pub(super) fn command(&mut self, command: SExpr<'_>) -> Parsed<Command> {
        let head = command.items().next().ok_or_else(|| command.expected("a command in parentheses"))?;
        let bare = |result: Command| command.tuple::<1>(&format!("({})", head.content())).map(|_| result);
        Ok(match head.bytes() {
            b"assert" => {
                let [_, formula] = command.tuple("(assert term)")?;
                let mut elaborator = Elaborator::new(self);
                Command::Assert { formula: elaborator.term_of(formula, &Sort::Bool)?, named: elaborator.named }
            }
            b"declare-const" => {
                let [_, name, sort] = command.tuple("(declare-const name sort)")?;
                self.declare_function(name, Vec::new(), sort)?
            }
            b"declare-fun" => {
                let [_, name, parameters, sort] = command.tuple("(declare-fun name (sorts) sort)")?;
                let parameters =
                    parameters.list("a list of sorts")?.map(|sort| self.sort(sort)).collect::<Parsed<_>>()?;
                self.declare_function(name, parameters, sort)?
            }
            b"define-fun" => {
                let [_, name, parameters, sort, body] = command.tuple("(define-fun name (parameters) sort term)")?;
                self.define_function(name, parameters, sort, body)?
            }
            b"define-const" => {
                let [_, name, sort, body] = command.tuple("(define-const name sort term)")?;
                let sort = self.sort(sort)?;
                let body = Elaborator::new(self).term_of(body, &sort)?;
                self.declare(name, Meaning::Defined(body.clone()))?;
                Command::Define(Definition {
                    function: Function::new(&name.content(), [], sort),
                    parameters: Vec::new(),
                    body,
                })
            }
            b"define-fun-rec" => {
                let [_, name, parameters, sort, body] =
                    command.tuple("(define-fun-rec name (parameters) sort term)")?;
                self.define_recursive(&[[name, parameters, sort, body]])?
            }
            b"define-funs-rec" => {
                let [_, heads, bodies] = command.tuple("(define-funs-rec (signatures) (terms))")?;
                if heads.list("a list of signatures")?.count() != bodies.list("a list of terms")?.count() {
                    return Err(bodies.flaw("each signature needs one term"));
                }
                let join = |(head, body): (_, _)| {
                    SExpr::tuple(head, "(name (parameters) sort)")
                        .map(|[name, parameters, sort]| [name, parameters, sort, body])
                };
                self.define_recursive(&heads.items().zip(bodies.items()).map(join).collect::<Parsed<Vec<_>>>()?)?
            }
            b"declare-sort" => self.declare_uninterpreted(command)?,
            b"define-sort" => {
                let [_, name, parameters, body] = command.tuple("(define-sort name (parameters) sort)")?;
                let parameters = datatypes::symbols(parameters)?.into_iter().enumerate();
                let locals: Vec<_> = parameters
                    .map(|(position, name)| (name, SortMeaning::Template(0, placeholder(position))))
                    .collect();
                let template = self.sort_within(body, &locals)?;
                self.name_sort(name, SortMeaning::Template(locals.len(), template))?
            }
            b"declare-datatype" => self.declare_datatype(command)?,
            b"declare-datatypes" => self.declare_datatypes(command)?,
            b"push" | b"pop" => self.push_or_pop(command, head.is("push"))?,
            b"assert-not" => {
                let [_, claim] = command.tuple("(assert-not term)")?;
                let mut elaborator = Elaborator::new(self);
                let formula = Term::unary(Op::Not, elaborator.term_of(claim, &Sort::Bool)?);
                Command::Assert { formula, named: elaborator.named }
            }
            b"check-sat" => Command::Check(self.labelled_terms(command.items().skip(1), Some(&Sort::Bool))?),
            b"check-sat-assuming" => {
                let [_, assumptions] = command.tuple("(check-sat-assuming (terms))")?;
                Command::Check(self.labelled_terms(assumptions.list("a list of terms")?, Some(&Sort::Bool))?)
            }
            b"check-sat-using" => {
                argument_before_options(command, "(check-sat-using tactic)")?;
                Command::Check(Vec::new())
            }
            b"declare-tactic" | b"set-simplifier" | b"set-initial-value" => Command::Advice,
            // After a check, Z3 prints with the assertions how it got from its own variables to a model of them.
            b"model-add" | b"model-del" | b"fpa2bv-model-converter" => Command::Advice,
            b"get-value" => {
                let [_, terms] = command.tuple("(get-value (terms))")?;
                terms.items().next().ok_or_else(|| terms.expected("a list of one or more terms"))?;
                Command::GetValue(self.labelled_terms(terms.items(), None)?)
            }
            b"eval" => Command::Eval(self.labelled_term(argument_before_options(command, "(eval term)")?, None)?),
            b"get-model" => {
                let (constants, functions) = self.declared();
                bare(Command::GetModel(constants, functions))?
            }
            b"get-assignment" => {
                let named = self.meanings().filter_map(|(name, meaning)| match meaning {
                    Meaning::Named(term) if *term.sort() == Sort::Bool => Some(Labelled::new(name, term.clone())),
                    _ => None,
                });
                bare(Command::GetAssignment(named.collect()))?
            }
            b"minimize" => Command::Minimize(self.goal(command, "(minimize term)")?),
            b"maximize" => Command::Maximize(self.goal(command, "(maximize term)")?),
            b"assert-soft" => self.soft_assertion(command)?,
            b"get-qe" => {
                let [_, formula] = command.tuple("(get-qe term)")?;
                Command::GetQe(Elaborator::new(self).term_of(formula, &Sort::Bool)?)
            }
            b"get-interpolant" => {
                let [_, name, goal] = command.tuple("(get-interpolant name term)")?;
                // Z3's command of this name takes two formulas, and must not be taken for cvc5's.
                if self.meaning(&name.symbol()?).is_some() {
                    return Err(name.flaw(format!("`{}` is declared, and cannot name the interpolant", name.excerpt())));
                }
                Command::GetInterpolant(name.content().into(), Elaborator::new(self).term_of(goal, &Sort::Bool)?)
            }
            b"get-objectives" => bare(Command::GetObjectives)?,
            b"get-assertions" => bare(Command::GetAssertions)?,
            b"get-unsat-core" => bare(Command::GetUnsatCore)?,
            b"get-unsat-assumptions" => bare(Command::GetUnsatAssumptions)?,
            b"get-proof" => bare(Command::GetProof)?,
            b"exit" => bare(Command::Exit)?,
            b"reset" => {
                *self = Self::default();
                bare(Command::Reset)?
            }
            b"reset-assertions" => {
                self.reset_assertions();
                bare(Command::ResetAssertions)?
            }
            b"set-logic" => {
                let [_, name] = command.tuple("(set-logic name)")?;
                let features = logic::features_of(&name.symbol()?).unwrap_or_default();
                self.real_numerals = features.contains(Feature::Reals) && !features.contains(Feature::Ints);
                Command::SetLogic(name.content().into())
            }
            b"set-option" => self.set_option(command)?,
            b"set-info" => attribute(command).map(|(keyword, value)| Command::SetInfo(keyword, value))?,
            b"get-option" => Command::GetOption(keyword(command.tuple::<2>("(get-option :keyword)")?[1])?),
            b"get-info" => Command::GetInfo(keyword(command.tuple::<2>("(get-info :keyword)")?[1])?),
            b"echo" => match command.tuple("(echo \"text\")")? {
                [_, text] if text.kind() == Kind::String => Command::Echo(text.content().into()),
                [_, other] => return Err(other.expected("a string")),
            },
            _ => {
                let is_known = |other: &str| COMMANDS.contains(&other) || objectives::COMMANDS.contains(&other);
                return Err(hints::unknown(head, "command", is_known));
            }
        })
    }

    fn declare_function(&mut self, name: SExpr<'_>, parameters: Vec<Sort>, sort: SExpr<'_>) -> Parsed<Command> {
        let (text, sort) = (name.symbol()?, self.sort(sort)?);
        if parameters.is_empty() {
            let constant = Term::var(&text, sort);
            self.declare(name, Meaning::Constant(constant.clone()))?;
            return Ok(Command::DeclareConst(constant));
        }
        let function = Function::new(&text, parameters, sort);
        self.declare(name, Meaning::Operator(Op::Call(function.clone())))?;
        Ok(Command::DeclareFunctions(vec![function]))
    }

    fn define_function(
        &mut self,
        name: SExpr<'_>,
        parameters: SExpr<'_>,
        sort: SExpr<'_>,
        body: SExpr<'_>,
    ) -> Parsed<Command> {
        let (function, defined) = Elaborator::new(self).define(&name.symbol()?, [parameters, sort, body])?;
        let definition = Definition { function, parameters: defined.parameters.clone(), body: defined.body.clone() };
        let meaning = if defined.parameters.is_empty() {
            Meaning::Defined(defined.body)
        } else {
            Meaning::Macro(Arc::new(defined))
        };
        self.declare(name, meaning)?;
        Ok(Command::Define(definition))
    }

    /// Each member is a name, parameters, a sort and a body.
    fn define_recursive(&mut self, members: &[[SExpr<'_>; 4]]) -> Parsed<Command> {
        // The bodies see the functions as uninterpreted, in a scope that then makes way for the defined ones.
        self.follow(ScopeChange::Push);
        let mut symbols = Vec::new();
        for &[name, parameters, sort, _] in members {
            let sorts = parameters
                .list("a list of parameters")?
                .map(|parameter| self.sort(parameter.tuple::<2>("(name sort)")?[1]));
            let function = Function::new(&name.symbol()?, sorts.collect::<Parsed<Vec<_>>>()?, self.sort(sort)?);
            self.declare(name, Meaning::Operator(Op::Call(function.clone())))?;
            symbols.push(function);
        }
        let mut definitions = Vec::new();
        for (&[name, parameters, _, body], function) in members.iter().zip(symbols) {
            let mut elaborator = Elaborator::new(self);
            let mut parameters = elaborator.bind_variables(parameters)?;
            let mut body = elaborator.term_of(body, function.result())?;
            restore_names(&mut parameters, vec![&mut body]);
            definitions.push(Definition::new(function, parameters, body).map_err(|error| name.flaw(error))?);
        }
        self.follow(ScopeChange::Pop);
        let functions = Function::define_recursive(definitions);
        for (&[name, ..], function) in members.iter().zip(&functions) {
            function.validate().map_err(|error| name.flaw(error))?;
            self.declare(name, Meaning::Operator(Op::Call(function.clone())))?;
        }
        Ok(Command::DeclareFunctions(functions))
    }

    fn declare_uninterpreted(&mut self, command: SExpr<'_>) -> Parsed<Command> {
        let (name, arity) = match command.tuple("") {
            Ok([_, name]) => (name, 0),
            Err(_) => command
                .tuple("(declare-sort name arity)")
                .and_then(|[_, name, arity]| Ok((name, arity.index()? as usize)))?,
        };
        if arity >= limits::SORT_SIZE {
            return Err(name.flaw(format!("a sort has more parts than the limit of {}", limits::SORT_SIZE)));
        }
        self.name_sort(name, uninterpreted(&name.symbol()?, arity))
    }

    fn name_sort(&mut self, name: SExpr<'_>, meaning: SortMeaning) -> Parsed<Command> {
        self.declare_sort(name, meaning.clone())?;
        Ok(Command::DeclareSorts(match meaning {
            SortMeaning::Template(0, sort) => vec![(name.content().into(), sort)],
            _ => Vec::new(),
        }))
    }

    fn push_or_pop(&mut self, command: SExpr<'_>, is_push: bool) -> Parsed<Command> {
        let count =
            if command.items().count() == 1 { 1 } else { command.tuple::<2>("(push-or-pop count)")?[1].index()? };
        let open = self.levels.total();
        let changes = if is_push {
            self.levels.push(count).map_err(|error| command.flaw(error))?
        } else {
            self.levels.pop(count).map_err(|_| command.flaw(format!("cannot pop {count} of {open} open scopes")))?
        };
        if !self.global_declarations {
            changes.into_iter().for_each(|change| self.follow(change));
        }
        Ok(if is_push { Command::Push(count) } else { Command::Pop(count) })
    }

    fn labelled_terms<'a>(
        &mut self,
        items: impl Iterator<Item = SExpr<'a>>,
        sort: Option<&Sort>,
    ) -> Parsed<Vec<Labelled>> {
        items.map(|item| self.labelled_term(item, sort)).collect()
    }

    fn labelled_term(&mut self, item: SExpr<'_>, sort: Option<&Sort>) -> Parsed<Labelled> {
        let (parameters, term) = match (sort, self.meaning(&item.content()).filter(|_| item.is_symbol())) {
            (Some(sort), _) => (Vec::new(), Elaborator::new(self).term_of(item, sort)?),
            (_, Some(Meaning::Macro(defined))) => (defined.parameters.clone(), defined.body.clone()),
            (_, Some(Meaning::Operator(Op::Call(function)))) => {
                let parameters = Interpretation::parameters_for(function);
                (parameters.clone(), Term::build(Op::Call(function.clone()), parameters))
            }
            _ => (Vec::new(), Elaborator::new(self).term(item)?),
        };
        Ok(Labelled { label: item.normalized(), term, parameters })
    }

    fn set_option(&mut self, command: SExpr<'_>) -> Parsed<Command> {
        let (keyword, value) = attribute(command)?;
        let is_global = matches!(&*keyword, "global-declarations" | "global-decls");
        if (is_global || keyword == "print-success" || keyword.starts_with("produce-"))
            && value != "true"
            && value != "false"
        {
            return Err(command.flaw(format!("`:{keyword}` takes `true` or `false`")));
        }
        if keyword == PRIORITY_OPTION {
            value.parse::<Priority>().map_err(|error| command.flaw(error))?;
        }
        if is_global && self.global_declarations != (value == "true") {
            if self.levels.total() > 0 {
                return Err(command.flaw("`:global-declarations` cannot change while a scope is open"));
            }
            self.global_declarations = value == "true";
        }
        Ok(Command::SetOption(keyword, value))
    }
}

/// [`Command::is_dispensable`] for a command that could not be read.
pub(super) fn is_dispensable(command: SExpr<'_>) -> bool {
    const PREFIXES: &[&str] = &["get-", "check-sat", "help"];
    const NAMES: &[&str] = &["eval", "echo", "set-info", "set-option", "labels", "simplify", "display", "apply"];
    let Some(head) = command.items().next().filter(|head| head.is_symbol()) else { return false };
    let name = head.content();
    // A `:named` in it would have declared something.
    let declares = command.atoms().any(|atom| atom.is(":named"));
    !declares && (NAMES.contains(&&*name) || PREFIXES.iter().any(|prefix| name.starts_with(prefix)))
}

/// The one argument of a command of Z3's, whose options such as `:completion true` make no difference here.
fn argument_before_options<'a>(command: SExpr<'a>, shape: &str) -> Parsed<SExpr<'a>> {
    let mut items = command.items();
    let argument = items.nth(1).ok_or_else(|| command.expected(&format!("`{shape}`")))?;
    Attribute::list(items)?;
    Ok(argument)
}

fn keyword(atom: SExpr<'_>) -> Parsed<String> {
    if atom.kind() == Kind::Keyword {
        Ok(atom.content()[1..].into())
    } else {
        Err(atom.expected("a keyword that starts with `:`"))
    }
}

/// The keyword and the value, which may be missing, of `set-info` or `set-option`.
fn attribute(command: SExpr<'_>) -> Parsed<(String, String)> {
    if let Ok([_, name]) = command.tuple("") {
        return Ok((keyword(name)?, String::new()));
    }
    let [_, name, value] = command.tuple("(command :keyword value)")?;
    Ok((keyword(name)?, value.normalized()))
}
