//! What the names of a script stand for, scope by scope.

use std::sync::Arc;

use super::macros::{Expansion, Macro};
use crate::collections::{IndexSet, ScopeChange, ScopedMap};
use crate::smtlib::levels::Levels;
use crate::smtlib::model_syntax::ModelSyntax;
use crate::smtlib::sexpr::{Parsed, SExpr};
use crate::{Datatype, DatatypeFamily, Function, Op, Sort, Term};

#[derive(Clone)]
pub(crate) enum Meaning {
    Constant(Term),
    /// A term that a definition gave a name.
    Defined(Term),
    /// A term that `:named` gave a name.
    Named(Term),
    Operator(Op),
    Macro(Arc<Macro>),
    /// A constructor by its position, whose datatype's arguments the use will tell.
    Constructor(DatatypeFamily, usize),
    Selector(DatatypeFamily),
}

#[derive(Clone)]
pub(crate) enum SortMeaning {
    /// The number of parameters, and a sort over their [placeholders](super::sorts::placeholder).
    Template(usize, Sort),
    Family(DatatypeFamily),
}

#[derive(Default)]
pub(crate) struct Environment {
    symbols: ScopedMap<Box<str>, Meaning>,
    /// The further meanings of names that have several, numbered from 0.
    overloads: ScopedMap<(Box<str>, usize), Meaning>,
    pub(crate) sorts: ScopedMap<Box<str>, SortMeaning>,
    /// The instances of parametric datatypes that were named, which may settle a bare `nil`.
    pub(super) instances: IndexSet<Datatype>,
    pub(super) levels: Levels,
    pub(crate) expansion: Expansion,
    pub(super) global_declarations: bool,
    /// The logic has reals and no integers.
    pub(super) real_numerals: bool,
    /// Present while reading a solver's replies, which have values that scripts cannot write.
    pub(crate) model_syntax: Option<ModelSyntax>,
}

/// The names that every logic has, so that no script may declare them.
const CORE: &[&str] = &["true", "false", "not", "and", "or", "xor", "=>", "=", "distinct", "ite"];

impl Meaning {
    /// What tells this meaning from others of the same name; `None` if it can have no others.
    fn overload_key(&self) -> Option<Vec<Sort>> {
        match self {
            Self::Constant(_) | Self::Defined(_) | Self::Named(_) => None,
            Self::Operator(Op::Call(function)) => Some(function.parameters().to_vec()),
            Self::Operator(_) => None,
            Self::Macro(definition) => {
                Some(definition.parameters.iter().map(|parameter| parameter.sort().clone()).collect())
            }
            Self::Constructor(family, _) => Some(vec![Sort::Regex, family.instance(Vec::new()).sort()]),
            Self::Selector(family) => Some(vec![family.instance(Vec::new()).sort()]),
        }
    }

    /// Whether a use of the name without operands could mean either.
    fn clashes_with(&self, other: &Self) -> bool {
        (self.overload_key().is_none() && other.is_constructor_without_fields())
            || (other.overload_key().is_none() && self.is_constructor_without_fields())
    }

    fn is_constructor_without_fields(&self) -> bool {
        match self {
            Self::Constructor(family, index) => family.declaration().constructors[*index].fields.is_empty(),
            _ => false,
        }
    }
}

impl Environment {
    #[inline]
    pub(crate) fn meaning(&self, name: &str) -> Option<&Meaning> {
        self.symbols.get(name)
    }

    pub(super) fn overloads(&self, name: &str) -> Vec<Meaning> {
        (0..self.overloads.len()).map_while(|number| self.overloads.get(&(name.into(), number)).cloned()).collect()
    }

    pub(crate) fn insert(&mut self, name: &str, meaning: Meaning) {
        self.symbols.insert(name.into(), meaning);
    }

    /// Declares `name`. As in Z3, it may be declared already with other parameter sorts.
    pub(super) fn declare(&mut self, name: SExpr<'_>, meaning: Meaning) -> Parsed<()> {
        const MOST_OVERLOADS: usize = 1000;
        let text = name.symbol()?;
        if CORE.contains(&&*text) {
            return Err(name.flaw(format!("`{text}` is built in, and cannot be declared")));
        }
        let Some(first) = self.meaning(&text) else {
            self.insert(&text, meaning);
            return Ok(());
        };
        let others = self.overloads(&text);
        let key = meaning.overload_key();
        let conflicts = |other: &Meaning| other.overload_key() == key || other.clashes_with(&meaning);
        if others.len() >= MOST_OVERLOADS || others.iter().chain([first]).any(conflicts) {
            return Err(name.flaw(format!("`{}` is already declared", name.excerpt())));
        }
        self.overloads.insert((text.into(), others.len()), meaning);
        Ok(())
    }

    pub(super) fn declare_sort(&mut self, name: SExpr<'_>, meaning: SortMeaning) -> Parsed<()> {
        let text = name.symbol()?;
        if self.sorts.contains(&*text) || matches!(&*text, "Bool" | "Int" | "Real") {
            return Err(name.flaw(format!("the sort `{}` is already declared", name.excerpt())));
        }
        self.sorts.insert(text.into(), meaning);
        Ok(())
    }

    pub(super) fn meanings(&self) -> impl Iterator<Item = (&str, &Meaning)> {
        let overloads = self.overloads.iter().map(|((name, _), meaning)| (name, meaning));
        self.symbols.iter().chain(overloads).map(|(name, meaning)| (&**name, meaning))
    }

    /// The declared constants and uninterpreted functions.
    pub(super) fn declared(&self) -> (Vec<Term>, Vec<Function>) {
        let mut constants = Vec::new();
        let mut functions = Vec::new();
        for (_, meaning) in self.meanings() {
            match meaning {
                Meaning::Constant(constant) => constants.push(constant.clone()),
                Meaning::Operator(Op::Call(function)) if !function.is_defined() => functions.push(function.clone()),
                _ => {}
            }
        }
        (constants, functions)
    }

    pub(super) fn follow(&mut self, change: ScopeChange) {
        self.symbols.follow(change);
        self.overloads.follow(change);
        self.sorts.follow(change);
        self.expansion.follow(change);
    }

    pub(super) fn reset_assertions(&mut self) {
        self.levels = Levels::default();
        if !self.global_declarations {
            *self = Self { real_numerals: self.real_numerals, ..Self::default() };
        }
    }
}
