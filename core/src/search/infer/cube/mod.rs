//! Model-based projection: from a model of a formula to a cube, a conjunction of literals, without some symbols.
//!
//! The cube holds in the model, and wherever it holds the formula does for some values of those symbols. For
//! linear arithmetic only finitely many cubes can come of one formula. Where no rule applies, a variable gets its
//! value in the model, which is right but covers little.

mod arithmetic;
mod bits;
mod constraint;
mod cover;
mod implicant;
mod structures;

pub(super) use arithmetic::with_whole_bounds;
pub(super) use cover::Cover;

use crate::collections::IndexSet;
use crate::model::eval::Evaluator;
use crate::op::bits::is_set;
use crate::search::oracle::giving_up;
use crate::solver::query::Symbols;
use crate::term::Flags;
use crate::{Model, Op, Result, Sort, Term, Value};

/// How far a formula is taken apart.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Granularity {
    Atoms,
    /// A part without the symbols stays whole.
    Subformulas,
    /// So does one that has only Boolean ones, which get their values first. A parity needs that.
    FixedBooleans,
}

/// One projection, as it goes on.
struct Projection {
    /// It also has the variables that are made on the way.
    model: Model,
    /// The symbols that are to go.
    locals: Symbols,
    granularity: Granularity,
    literals: Vec<Literal>,
    /// A variable that has infinitely many values was given one of them.
    has_guessed: bool,
}

struct Literal {
    formula: Term,
    /// Those of its variables that are to go.
    locals: IndexSet<Term>,
}

impl Projection {
    fn run(&mut self, formula: &Term) -> Result<Vec<Term>> {
        let mut formula = formula.clone();
        if self.granularity == Granularity::FixedBooleans {
            let mut booleans = formula.free_variables();
            booleans.retain(|variable| *variable.sort() == Sort::Bool && self.locals.variables.contains(variable));
            formula = self.model.substitute(&formula, &booleans)?;
        }
        self.add(&formula)?;
        self.remove_structures()?;
        self.name_quotients()?;
        while let Some(variable) = self.next_variable() {
            let is_gone = self.substitute_definition(&variable)?
                || match variable.sort() {
                    Sort::Int | Sort::Real => self.remove_number(&variable)?,
                    Sort::BitVec(_) => self.remove_bits(&variable)?,
                    _ => false,
                };
            if !is_gone {
                self.has_guessed |= !matches!(variable.sort(), Sort::Bool | Sort::BitVec(_) | Sort::Float(_));
                self.substitute(&variable, &self.value(&variable)?)?;
            }
        }
        let cube: IndexSet<Term> = self.literals.drain(..).map(|literal| literal.formula).collect();
        if cube.iter().any(|literal| literal.has(Flags::MODEL_ONLY) || literal.is_value()) {
            return Err(giving_up("the model has a value that no formula can state"));
        }
        Ok(cube.into_iter().collect())
    }

    /// One that an equation defines, or else a real, since an integer can be bounded by reals that stay.
    fn next_variable(&self) -> Option<Term> {
        let all = || self.literals.iter().flat_map(|literal| &literal.locals);
        let defined = self.literals.iter().find_map(|literal| {
            literal.locals.iter().find(|variable| definition_in(&literal.formula, variable).is_some())
        });
        defined.or_else(|| all().find(|variable| *variable.sort() == Sort::Real)).or_else(|| all().next()).cloned()
    }

    fn value(&self, term: &Term) -> Result<Term> {
        Evaluator::new(&self.model).value(term).map(Term::from)
    }

    /// A new variable that is to go, and has the value of `term`.
    fn new_local(&mut self, term: &Term) -> Result<Term> {
        let variable = Term::helper(term.sort().clone());
        let value = self.value(term)?;
        self.model.assign([(variable.clone(), Some(value))]);
        self.locals.variables.insert(variable.clone());
        Ok(variable)
    }

    /// Adds literals that imply `formula`, which holds in the model.
    fn add(&mut self, formula: &Term) -> Result<()> {
        formula.validate()?;
        for literal in implicant::literals_for(formula, &self.model, &self.locals, self.granularity)? {
            self.add_literal(literal);
        }
        Ok(())
    }

    fn add_literal(&mut self, formula: Term) {
        if formula.as_bool() != Some(true) {
            let free = formula.free_variables().into_iter();
            let locals = free.filter(|variable| self.locals.variables.contains(variable)).collect();
            self.literals.push(Literal { formula, locals });
        }
    }

    fn literals_with<'a>(&'a self, variable: &'a Term) -> impl Iterator<Item = &'a Term> {
        self.literals.iter().filter(|literal| literal.locals.contains(variable)).map(|literal| &literal.formula)
    }

    fn take_literals_with(&mut self, variable: &Term) -> Vec<Term> {
        self.literals
            .extract_if(.., |literal| literal.locals.contains(variable))
            .map(|literal| literal.formula)
            .collect()
    }

    /// Puts `term` in place of `variable`. The literals must hold in the model with that.
    fn substitute(&mut self, variable: &Term, term: &Term) -> Result<()> {
        let literals = Term::build(Op::And, self.take_literals_with(variable));
        for literal in literals.substitute([(variable, term)])?.all_conjuncts() {
            self.add_literal(constraint::normalised(literal));
        }
        Ok(())
    }

    /// Whether a literal defines `variable`, which is then gone.
    fn substitute_definition(&mut self, variable: &Term) -> Result<bool> {
        let Some(term) = self.literals_with(variable).find_map(|literal| definition_in(literal, variable)).cloned()
        else {
            return Ok(false);
        };
        self.substitute(variable, &term).map(|()| true)
    }
}

/// What `literal` says that `variable` equals.
fn definition_in<'t>(literal: &'t Term, variable: &Term) -> Option<&'t Term> {
    match literal.operands_of(&Op::Eq)? {
        [side, term] | [term, side] if side == variable && !term.free_variables().contains(variable) => Some(term),
        _ => None,
    }
}

/// Literals that together mean the same as `literal`, and of which a few may do in its place.
pub(super) fn finer_literals(literal: &Term) -> Vec<Term> {
    match literal.operands_of(&Op::Eq) {
        Some([left, right]) if matches!(left.sort(), Sort::Int | Sort::Real) => {
            [Op::Le, Op::Ge].map(|op| Term::binary(op, left.clone(), right.clone())).into()
        }
        Some([bits, constant] | [constant, bits]) if let Some(Value::BitVec(value)) = constant.as_constant() => {
            let bit = |position: u32| match value.unsigned().bit(position.into()) {
                true => is_set(bits, position),
                false => Term::unary(Op::Not, is_set(bits, position)),
            };
            (0..value.width()).map(bit).collect()
        }
        _ => vec![literal.clone()],
    }
}
