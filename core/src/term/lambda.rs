//! Arrays that a rule gives.
//!
//! Each part of the body that does not depend on the index becomes an operand of the application.
//! So a lambda binds nothing that a pass would have to respect, its body stays small however long
//! the history of a memory is, and it is a value as soon as its operands are.

use std::convert::Infallible;
use std::sync::Arc;

use super::traverse::Pass;
use super::twins::separate_bound;
use super::{Flags, Term, View};
use crate::collections::{HashMap, IndexMap};
use crate::name::{Name, Role};
use crate::op::standard::in_standard_operators;
use crate::op::unread;
use crate::{Error, Feature, Features, Op, Result, Sort, limits};

/// The rule of [`Op::Lambda`], which gives an element from the operands and an index.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Lambda(Arc<Rule>);

#[derive(Debug, PartialEq, Eq, Hash)]
struct Rule {
    /// One for each operand, and then the index. They are named by position, so equal rules are equal terms.
    variables: Vec<Term>,
    body: Term,
    /// One more than that of any rule in the body.
    nesting: u32,
}

impl Lambda {
    /// The element at `index` of the array that this rule makes of `operands`. It is
    /// [invalid](Term#invalid-terms) if they do not fit.
    pub fn element(&self, operands: &[Term], index: &Term) -> Term {
        let arguments = operands.iter().chain([index]);
        if !arguments.clone().map(Term::sort).eq(self.variables().iter().map(Term::sort)) {
            return Term::invalid(Error::Invalid("the operands or the index do not fit the lambda".into()));
        }
        if !self.body().has(Flags::BINDER) {
            return instance(self.body(), self.variables().iter().zip(arguments).collect());
        }
        let (variables, body) = self.separated();
        instance(&body, variables.iter().zip(arguments).collect())
    }

    pub(crate) fn variables(&self) -> &[Term] {
        &self.0.variables
    }

    pub(crate) fn parameters(&self) -> &[Term] {
        &self.0.variables[..self.0.variables.len() - 1]
    }

    pub(crate) fn index(&self) -> &Term {
        &self.0.variables[self.0.variables.len() - 1]
    }

    pub(crate) fn body(&self) -> &Term {
        &self.0.body
    }

    /// Its variables and its body, where each variable is a twin.
    pub(crate) fn separated(&self) -> (Vec<Term>, Term) {
        separate_bound(self.variables(), self.body())
    }

    pub(crate) fn sort(&self) -> Sort {
        Sort::array(self.index().sort().clone(), self.body().sort().clone())
    }

    /// What an application adds to the features and flags of its operands and sort.
    pub(crate) fn traits(&self) -> (Features, Flags) {
        let mut flags = Flags::LAMBDA;
        if self.body().has(Flags::CALL) {
            flags = flags | Flags::COMPUTED | Flags::SYMBOLIC | Flags::CALL;
        }
        for inherited in [Flags::MODEL_ONLY, Flags::RANGED].into_iter().filter(|&flag| self.body().has(flag)) {
            flags = flags | inherited;
        }
        (self.body().features() | Feature::Lambdas, flags)
    }

    /// The array of `operands` whose rule has what `change` makes of the [separated](Lambda::separated) body.
    pub(crate) fn changed(&self, operands: &[Term], change: impl FnOnce(&Term) -> Term) -> Term {
        let (variables, body) = self.separated();
        let index = Term::new_index("i", self.index().sort().clone());
        let body = instance(&change(&body), variables.iter().zip(operands.iter().chain([&index])).collect());
        Term::or_invalid(Term::lambda(&index, &body))
    }
}

/// `body`, which binds none of the variables of `arguments`, with those arguments. A read of another lambda
/// is left as it is, or a chain of them would unfold by recursion.
fn instance(body: &Term, arguments: HashMap<&Term, &Term>) -> Term {
    body.fold(|node, children: &[Term]| match (node.op(), children) {
        (Some(Op::Select), [array, index]) => unread(array, index),
        _ if node.is_variable() => arguments.get(node).map_or(node, |argument| argument).clone(),
        _ => node.rebuild(children),
    })
}

impl Term {
    /// The array that holds `body` at each value of the variable `index`. [`Array::from_fn`](crate::Array::from_fn)
    /// is the typed form.
    pub fn lambda(index: &Term, body: &Term) -> Result<Term> {
        index.validate()?;
        body.validate()?;
        if !index.is_variable() {
            return Err(Error::Invalid(format!("`lambda` can bind only a variable, not {index}")));
        }
        if !body.sort().default_value().is_some_and(|default| default.is_value()) {
            return Err(Error::wrong_sort("lambda", "a body of a sort that has values", body.sort()));
        }
        let mut closure = Closure { index, done: HashMap::default(), operands: IndexMap::default() };
        let Ok(part) = closure.run(body);
        let body = closure.inside(part);
        let nesting = 1 + deepest_nesting(&body);
        if nesting > limits::LAMBDA_DEPTH {
            return Err(Error::Invalid(format!("lambdas nest beyond the limit of {}", limits::LAMBDA_DEPTH)));
        }
        // An inner lambda may be given this index as an operand, so their names must differ.
        let own_index = reserved(&if nesting == 1 { "i".into() } else { format!("i{nesting}") }, index.sort());
        let body = in_standard_operators(&body.substitute([(closure.placeholder(), &own_index)])?);
        let variables = closure.operands.values().cloned().chain([own_index]).collect();
        Term::apply(Op::Lambda(Lambda(Arc::new(Rule { variables, body, nesting }))), closure.operands.into_keys())
    }

    /// A variable for one lambda to bind. No earlier term can hold it, so those need not be searched.
    pub(crate) fn new_index(prefix: &str, sort: Sort) -> Self {
        Self::named(Name::fresh(prefix, Role::Index), sort)
    }
}

fn reserved(name: &str, sort: &Sort) -> Term {
    Term::named(Name::reserved(name), sort.clone())
}

fn deepest_nesting(body: &Term) -> u32 {
    body.fold(|node, below: &[u32]| {
        let own = match node.op() {
            Some(Op::Lambda(inner)) => inner.0.nesting,
            _ => 0,
        };
        below.iter().copied().fold(own, u32::max)
    })
}

/// A subterm of the body of a new lambda.
#[derive(Clone)]
enum Part {
    /// It does not depend on the index.
    Outer(Term),
    /// It does, and has parameters in place of its outer parts.
    Inner(Term),
}

/// Divides a body into a rule and operands.
struct Closure<'a> {
    index: &'a Term,
    done: HashMap<usize, Part>,
    /// Each with its parameter.
    operands: IndexMap<Term, Term>,
}

impl Closure<'_> {
    /// Stands for the index until the nesting is known.
    fn placeholder(&self) -> Term {
        reserved("index", self.index.sort())
    }

    /// `part` as the rule has it.
    fn inside(&mut self, part: Part) -> Term {
        let outer = match part {
            Part::Inner(term) => return term,
            Part::Outer(term) => term,
        };
        let is_array_value = outer.is_value() && matches!(outer.sort(), Sort::Array(_));
        // Other constants stay, since a product by a parameter would not be linear.
        if !outer.has(Flags::SYMBOLIC | Flags::MODEL_ONLY) && !is_array_value {
            return outer;
        }
        // It has no value, and nor would the array have one.
        if *outer.sort() == Sort::Regex {
            return self.with_parameters_for_variables(&outer);
        }
        self.parameter_for(outer)
    }

    fn parameter_for(&mut self, operand: Term) -> Term {
        let parameter = reserved(&format!("x{}", self.operands.len()), operand.sort());
        self.operands.entry(operand).or_insert(parameter).clone()
    }

    fn with_parameters_for_variables(&mut self, term: &Term) -> Term {
        let mut replacements = Vec::new();
        for variable in term.free_variables() {
            let inside =
                if variable == *self.index { self.placeholder() } else { self.parameter_for(variable.clone()) };
            replacements.push((variable, inside));
        }
        Term::or_invalid(term.substitute(replacements))
    }
}

impl<'t> Pass<'t> for Closure<'_> {
    type Output = Part;
    type Error = Infallible;

    fn known(&mut self, term: &'t Term) -> Option<Part> {
        let mark_of_index = if self.index.has(Flags::INDEX) { Flags::INDEX } else { Flags::SYMBOLIC };
        if !term.has(mark_of_index) {
            return Some(Part::Outer(term.clone()));
        }
        if term == self.index {
            return Some(Part::Inner(self.placeholder()));
        }
        if let Some(part) = self.done.get(&term.id()) {
            return Some(part.clone());
        }
        let View::Quantified(_) = term.view() else { return None };
        // What depends on its own variables cannot be taken out of it.
        let part = if term.free_variables().contains(self.index) {
            Part::Inner(self.with_parameters_for_variables(term))
        } else {
            Part::Outer(term.clone())
        };
        self.done.insert(term.id(), part.clone());
        Some(part)
    }

    fn combine(&mut self, term: &'t Term, children: &[Part]) -> Result<Part, Infallible> {
        let part = if children.iter().all(|child| matches!(child, Part::Outer(_))) {
            Part::Outer(term.clone())
        } else {
            let children: Vec<Term> = children.iter().map(|child| self.inside(child.clone())).collect();
            Part::Inner(with_one_read(term.rebuild(&children)))
        };
        self.done.insert(term.id(), part.clone());
        Ok(part)
    }
}

/// Makes one read of a choice between two reads of one array. Otherwise each copy within a memory would
/// double the cost of reading that.
fn with_one_read(term: Term) -> Term {
    if let Some([condition, then, otherwise]) = term.operands_of(&Op::Ite)
        && let Some([array, first]) = then.operands_of(&Op::Select)
        && let Some([other, second]) = otherwise.operands_of(&Op::Select)
        && array == other
    {
        let index = Term::build(Op::Ite, [condition, first, second].map(Term::clone));
        return Term::binary(Op::Select, array.clone(), index);
    }
    term
}
