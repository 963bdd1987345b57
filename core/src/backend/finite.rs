//! Formulas as a solver of finite problems gets them, worked out in one go and with no engine.
//!
//! The result depends on nothing but the structure of the formulas. Stored certificates rely on that, and on its never
//! changing for formulas that have one.

use std::convert::Infallible;
use std::hash::Hasher;

use super::approach::Approach;
use super::assertion_stack::admit;
use super::declared_ranges::DeclaredRanges;
use super::integer_session::IntegerSession;
use super::router::OF_ENCODING;
use crate::collections::{HashMap, IndexMap};
use crate::encode::{Abilities, Construct, CountRecognizer, Lowering, Needs, Recognition};
use crate::term::ById;
use crate::term::table::TermTable;
use crate::term::traverse::Pass;
use crate::time::Budget;
use crate::{Bool, Error, Expr, Feature, Features, Op, Result, SolverInfo, Term, View};

/// What becomes of integers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Integers {
    /// Whatever depends on one that lacks a bound may have any value.
    Relaxed,
    /// One that lacks a bound gets a range that is wide enough for some model, if there is any.
    Widened,
    /// Each must have bounds. No model is left out, and each variable gets its [bits](Lowered::integer_bits).
    Exact,
}

/// Formulas without integers, which have a model if the given ones do.
#[derive(Debug, Default)]
pub struct Lowered {
    /// The formulas.
    pub formulas: Vec<Term>,
    /// They may have a model though the given ones have none.
    pub is_relaxed: bool,
    /// Integer variables, each with the bit-vector variable that holds it in two's complement.
    pub integer_bits: Vec<(Term, Term)>,
}

/// What a driver would give to an engine that has `info` and `abilities`, and no arithmetic.
pub fn lower(
    formulas: &[Bool],
    info: &SolverInfo,
    abilities: Abilities,
    integers: Integers,
    budget: &Budget,
) -> Result<Lowered> {
    let with_integers = SolverInfo { features: info.features | Feature::Ints | Feature::Nonlinear, ..info.clone() };
    let mut sharing = Sharing { table: TermTable::default(), done: IndexMap::default(), budget };
    let mut declared_ranges = DeclaredRanges::default();
    let mut count_recognizer = CountRecognizer::new(Recognition::All);
    let mut asserted = Vec::new();
    for formula in formulas {
        formula.term().validate()?;
        let formula = Bool::wrap(sharing.run(formula.term())?);
        asserted.extend(declared_ranges.new_bounds(formula.term()).map(Term::from));
        let formula =
            if count_recognizer.may_change(&formula) { count_recognizer.assertion(&formula) } else { formula };
        admit(&formula, &with_integers)?;
        asserted.push(formula.into());
    }
    drop(sharing);
    if !features_of(&asserted).contains(Feature::Ints) {
        let formulas = through_passes(&asserted, abilities, Needs::default(), budget)?;
        return Ok(Lowered { formulas, ..Lowered::default() });
    }
    let asserted = through_passes(&asserted, OF_ENCODING.taking(Construct::LambdaEquations), Needs::default(), budget)?;
    let encoded = IntegerSession::encode_whole(&asserted, integers, info, budget)?;
    let needs = Needs { is_side_check: true, ..Needs::default() };
    Ok(Lowered { formulas: through_passes(&encoded.formulas, abilities, needs, budget)?, ..encoded })
}

fn features_of(formulas: &[Term]) -> Features {
    formulas.iter().fold(Features::NONE, |all, formula| all | formula.features())
}

fn through_passes(formulas: &[Term], abilities: Abilities, needs: Needs, budget: &Budget) -> Result<Vec<Term>> {
    let needs = Needs { features: features_of(formulas), ..needs };
    let mut lowering = Lowering::new(abilities, needs, Approach::usual(abilities).encoding);
    let mut lowered = Vec::new();
    for formula in formulas {
        budget.proceed()?;
        lowered.extend(lowering.assertion(formula, budget)?);
    }
    Ok(lowered)
}

/// Makes one node of all equal terms, however small, so that no later pass can tell how they were built.
struct Sharing<'a> {
    table: TermTable,
    done: IndexMap<ById, Term>,
    budget: &'a Budget,
}

impl<'t> Pass<'t> for Sharing<'_> {
    type Output = Term;
    type Error = Error;

    fn known(&mut self, term: &'t Term) -> Option<Term> {
        if term.children().is_empty() {
            Some(self.table.first_of(term.clone()))
        } else {
            self.done.get(&term.key()).cloned()
        }
    }

    fn combine(&mut self, term: &'t Term, children: &[Term]) -> Result<Term> {
        self.budget.proceed()?;
        let may_recur = term.is_shared();
        let first = self.table.first_of(term.rebuild(children));
        if may_recur {
            self.done.insert(ById(term.clone()), first.clone());
        }
        Ok(first)
    }
}

/// For each of `formulas`, a number that is the same in every run and on every machine, and likely to tell it from
/// others. Fresh variables count by their text alone.
pub fn fingerprints(formulas: &[Bool]) -> Vec<u64> {
    let mut fingerprints = Fingerprints::default();
    formulas.iter().map(|formula| fingerprints.run(formula.term()).unwrap_or_else(|never| match never {})).collect()
}

#[derive(Default)]
struct Fingerprints {
    /// By the identity of the node.
    done: HashMap<usize, u64>,
    text: String,
}

impl<'t> Pass<'t> for Fingerprints {
    type Output = u64;
    type Error = Infallible;

    fn known(&mut self, term: &'t Term) -> Option<u64> {
        self.done.get(&term.id()).copied()
    }

    fn combine(&mut self, term: &'t Term, children: &[u64]) -> Result<u64, Infallible> {
        self.text.clear();
        match term.view() {
            View::Constant(value) => put!(self.text, "constant {value} {}", term.sort()),
            View::Variable(name) => put!(self.text, "variable {name} {}", term.sort()),
            // Lambdas are nested only so deep.
            View::Apply(Op::Lambda(lambda), _) => put!(self.text, "lambda {}", Self::default().run(lambda.body())?),
            View::Apply(op, _) => put!(self.text, "{op}"),
            View::Quantified(_) | View::Invalid(_) => {}
        }
        let mut hasher = fnv::FnvHasher::default();
        hasher.write(self.text.as_bytes());
        for child in children {
            hasher.write(&child.to_le_bytes());
        }
        if term.is_shared() {
            self.done.insert(term.id(), hasher.finish());
        }
        Ok(hasher.finish())
    }
}
