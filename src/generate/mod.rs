//! Random, well-sorted formulas.

mod awkward;
mod catalogue;
mod constants;
mod questions;

use catalogue::Catalogue;
use fastrand::Rng;

use crate::smtlib::{Command, Script};
use crate::{Bool, Expr, Feature, Features, Op, Quantifier, Sort, Term};

/// Makes random terms and problems over chosen theories. Within one release, a seed always gives
/// the same ones.
///
/// Terms draw on a few variables of each sort and favour boundary values, so that both sat and
/// unsat are common.
///
/// ```
/// # use satisfiability::{Feature, Generator, prelude::*};
/// let mut generator = Generator::new(42, Feature::Ints | Feature::BitVectors);
/// let formula = generator.formula();
/// if let Some(model) = solve(&formula)? {
///     assert!(model.eval(&formula)?);
/// }
/// # Ok::<(), satisfiability::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Generator {
    rng: Rng,
    catalogue: Catalogue,
    features: Features,
    /// The features of the problem at hand.
    theme: Features,
    depth: u32,
}

impl Generator {
    /// A generator of terms that need no more than `features`, where arrays include mixed ones.
    pub fn new(seed: u64, features: impl Into<Features>) -> Self {
        let mut features = features.into();
        if features.contains(Feature::Arrays) {
            features |= Feature::MixedArrays;
        }
        Self {
            rng: Rng::with_seed(seed),
            catalogue: Catalogue::new(catalogue::usual_sorts(features), features),
            features,
            theme: features,
            depth: 3,
        }
    }

    /// Uses these sorts, and Bool, in place of the usual small ones.
    #[must_use]
    pub fn with_sorts(self, sorts: impl IntoIterator<Item = Sort>) -> Self {
        Self { catalogue: Catalogue::new(sorts.into_iter().collect(), self.features), ..self }
    }

    /// Nests operators up to `depth` deep, which is 3 by default and at most 12.
    #[must_use]
    pub fn with_depth(self, depth: u32) -> Self {
        Self { depth: depth.min(12), ..self }
    }

    /// Goes on as a new generator with `seed` would.
    pub fn reseed(&mut self, seed: u64) {
        self.rng.seed(seed);
    }

    /// The operators that it applies, each with the sorts of its operands.
    pub fn signatures(&self) -> impl Iterator<Item = (&Op, &[Sort])> {
        self.catalogue.rules().map(|rule| (&rule.op, &rule.operands[..]))
    }

    /// A constant of `sort`, most often at a boundary. An uninterpreted sort has only variables.
    pub fn constant(&mut self, sort: &Sort) -> Term {
        constants::constant(&mut self.rng, sort).unwrap_or_else(|| self.variable(sort))
    }

    /// A term of `sort`.
    pub fn term(&mut self, sort: &Sort) -> Term {
        self.nested(sort, self.depth)
    }

    /// A formula that is seldom a constant.
    pub fn formula(&mut self) -> Bool {
        let attempts = (0..8).map(|_| self.term(&Sort::Bool));
        let formula = attempts.into_iter().find(|term| !term.children().is_empty());
        Bool::wrap(formula.unwrap_or_else(|| self.variable(&Sort::Bool)))
    }

    /// A problem over a few of the theories. Some have a scope, a second check and assumptions.
    pub fn script(&mut self) -> Script {
        self.theme = self.choose_theme();
        let mut commands = Vec::new();
        let assert = |generator: &mut Self, counts: std::ops::Range<u32>| {
            (0..generator.rng.u32(counts)).map(|_| Command::assert(generator.formula())).collect::<Vec<_>>()
        };
        if self.rng.u8(..4) == 0 {
            commands = [assert(self, 2..6), vec![Command::Push(1)], assert(self, 2..6)].concat();
            commands.extend([Command::Check(Vec::new()), Command::Pop(1)]);
            commands.push(Command::check_assuming(
                (0..self.rng.u8(..5)).map(|_| self.formula().into()).collect::<Vec<Term>>(),
            ));
        } else {
            // Few assertions are mostly sat, and so have a model to test.
            let counts = if self.rng.bool() { 1..4 } else { 3..11 };
            commands.extend(assert(self, counts).into_iter().chain([Command::Check(Vec::new())]));
        }
        if self.rng.u8(..5) == 0
            && let Some(awkward) = self.awkward_formula()
        {
            commands.insert(0, Command::assert(awkward));
        }
        self.theme = self.features;
        commands.into_iter().collect()
    }

    /// One or two theories that have sorts, and some of the features that cut across theories.
    fn choose_theme(&mut self) -> Features {
        use Feature::*;
        let bases: Vec<Features> = [
            Ints.into(),
            Reals.into(),
            BitVectors.into(),
            Floats | BitVectors,
            Strings | Ints,
            Datatypes | Ints,
            Sequences | Ints,
        ]
        .into();
        let bases: Vec<Features> =
            bases.into_iter().filter(|base| base.iter().any(|feature| self.features.contains(feature))).collect();
        let chosen = (0..self.rng.u8(1..3))
            .filter_map(|_| self.rng.choice(&bases))
            .fold(Features::NONE, |all, base| all | *base);
        let extras = [
            Nonlinear.into(),
            Uninterpreted.into(),
            Arrays | MixedArrays,
            Arrays | MixedArrays | ConstantArrays,
            Arrays | MixedArrays | Lambdas,
            Quantifiers.into(),
            Recursion | Quantifiers | Uninterpreted,
        ];
        let wanted = extras
            .into_iter()
            .filter(|extra| self.rng.u8(..if extra.contains(Quantifiers) { 10 } else { 4 }) == 0)
            .fold(chosen, |all, extra| all | extra);
        wanted.iter().filter(|feature| self.features.contains(*feature)).collect()
    }

    fn variable(&mut self, sort: &Sort) -> Term {
        self.catalogue.variable(sort, self.rng.u8(..3))
    }

    fn leaf(&mut self, sort: &Sort) -> Term {
        let is_constant = *sort == Sort::Regex || (*sort != Sort::Bool && self.rng.u8(..3) == 0);
        let constant = is_constant
            .then(|| self.constant(sort))
            .filter(|constant| self.theme.covers(constant.features().without(sort.features())));
        constant.unwrap_or_else(|| self.variable(sort))
    }

    fn nested(&mut self, sort: &Sort, depth: u32) -> Term {
        if depth == 0 || (depth < self.depth && self.rng.u8(..4) == 0) {
            return self.leaf(sort);
        }
        if *sort == Sort::Bool && self.theme.contains(Feature::Quantifiers) && self.rng.u8(..8) == 0 {
            return self.quantified(depth);
        }
        if let Sort::Array(array) = sort
            && self.theme.contains(Feature::Lambdas)
            && self.rng.u8(..3) == 0
        {
            let element = self.nested(array.element(), depth);
            return Term::lambda(&self.variable(array.index()), &element).unwrap_or_else(|_| self.leaf(sort));
        }
        let Some(rule) = self.catalogue.choose(&mut self.rng, sort, self.theme).cloned() else {
            return self.leaf(sort);
        };
        let mut operand = |(position, sort): (usize, &Sort)| match rule.op {
            Op::Mul | Op::Div | Op::IntDiv | Op::Mod if position > 0 && !self.theme.contains(Feature::Nonlinear) => {
                self.constant(sort)
            }
            // Solvers take only literals here.
            Op::ConstArray(_) | Op::ReRange | Op::StrToRe => self.constant(sort),
            _ => self.nested(sort, depth - 1),
        };
        let term = Term::apply(rule.op.clone(), rule.operands.iter().enumerate().map(&mut operand).collect::<Vec<_>>());
        term.ok()
            .filter(|term| self.theme.covers(term.features().without(sort.features())))
            .unwrap_or_else(|| self.leaf(sort))
    }

    fn quantified(&mut self, depth: u32) -> Term {
        let body = self.nested(&Sort::Bool, depth - 1);
        let variable: Vec<Term> = self.rng.choice(body.free_variables()).into_iter().collect();
        let quantifier = if self.rng.bool() { Quantifier::Forall } else { Quantifier::Exists };
        Term::quantify(quantifier, &variable, body.clone(), &[]).unwrap_or(body)
    }
}
