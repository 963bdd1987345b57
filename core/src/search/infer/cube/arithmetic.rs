//! Removes a number from a cube in which it is linear, by the greatest of its lower bounds in the model.
//!
//! This is one case of Loos and Weispfenning's elimination for a real, and of Cooper's for an integer.

use num_integer::Integer;
use num_traits::{One, Signed, Zero};

use super::Projection;
use super::constraint::{Constraint, Relation, sum_of, term_of};
use crate::collections::HashMap;
use crate::op::{LinearSum, numeral};
use crate::search::oracle::giving_up;
use crate::{BigInt, BigRational, Op, Result, Sort, Term};

/// That `factor` times the variable, plus `rest`, is in `relation` to zero.
struct Bound {
    factor: BigRational,
    rest: LinearSum,
    relation: Relation,
}

impl Bound {
    /// `None` unless `constraint` is linear in `variable`.
    fn of(constraint: Constraint, variable: &Term) -> Option<Self> {
        let Constraint { sum: mut rest, relation } = constraint;
        let position = rest.summands.iter().position(|(term, _)| term == variable);
        let factor = position.map_or_else(BigRational::zero, |position| rest.summands.remove(position).1);
        let is_linear = rest.summands.iter().all(|(term, _)| !term.free_variables().contains(variable));
        is_linear.then_some(Self { factor, rest, relation })
    }

    fn is_order(&self) -> bool {
        matches!(self.relation, Relation::AtMost | Relation::Below)
    }

    /// The value of the variable that makes the sum zero.
    fn root(&self) -> LinearSum {
        self.rest.times(&-self.factor.recip())
    }

    /// The constraint with `value` for the variable.
    fn at(&self, value: &LinearSum) -> Constraint {
        let sum = self.rest.plus(value, &self.factor);
        let Relation::MultipleOf(divisor) = &self.relation else {
            return Constraint { sum, relation: self.relation.clone() };
        };
        let scale = sum.common_denominator();
        Constraint { sum: sum.times(&scale.clone().into()), relation: Relation::MultipleOf(divisor * scale) }
    }

    /// For an integer variable, bounds over integers alone that mean the same.
    fn over_integers(self) -> Vec<Self> {
        let (reals, integers) = self.rest.summands.iter().cloned().partition(|(term, _)| *term.sort() == Sort::Real);
        let real_part = LinearSum { summands: reals, constant: self.rest.constant.clone() };
        if real_part.summands.is_empty() {
            return vec![self];
        }
        let one = BigRational::one();
        let (rounded, sign, constant) = match self.relation {
            Relation::Below => (real_part, one.clone(), one),
            Relation::AtMost => (real_part.times(&-&one), -one, BigRational::zero()),
            _ => {
                let at_least = Self { factor: -&self.factor, rest: self.rest.times(&-one), relation: Relation::AtMost };
                let at_most = Self { relation: Relation::AtMost, ..self };
                return [at_least, at_most].into_iter().flat_map(Self::over_integers).collect();
            }
        };
        let mut rest = LinearSum { summands: integers, constant };
        rest.summands.push((Term::unary(Op::ToInt, term_of(&rounded, &Sort::Real)), sign));
        vec![Self { factor: self.factor, rest, relation: Relation::AtMost }]
    }
}

/// `formula`, with the reals rounded wherever they bound one of the integer `variables` and have none of those.
/// Solvers branch for ever on an unbounded integer between reals.
pub(in crate::search::infer) fn with_whole_bounds(formula: &Term, variables: &[Term]) -> Term {
    let is_fixed = |term: &Term| !term.free_variables().iter().any(|free| variables.contains(free));
    let rounded = |atom: &Term| {
        let constraint = Constraint::of(atom).filter(Constraint::has_reals)?;
        let terms = || constraint.sum.summands.iter().map(|(term, _)| term);
        let variable = terms().find(|term| variables.contains(term))?.clone();
        if !terms().filter(|term| *term.sort() == Sort::Real).all(is_fixed) || constraint.relation == Relation::Unequal
        {
            return None;
        }
        let bounds = Bound::of(constraint, &variable)?.over_integers();
        Some(Term::build(Op::And, bounds.iter().map(|bound| bound.at(&sum_of(&variable)).formula())))
    };
    formula.transform(|_, node| rounded(&node).unwrap_or(node))
}

impl Projection {
    /// Gives each quotient of a local number by a constant a variable and two bounds, which are linear.
    pub(super) fn name_quotients(&mut self) -> Result<()> {
        let mut quotients = HashMap::default();
        let mut conditions = Vec::new();
        let open: Vec<Term> =
            self.literals.extract_if(.., |literal| !literal.locals.is_empty()).map(|literal| literal.formula).collect();
        let named = Term::build(Op::And, open).try_fold(|node, children| -> Result<Term> {
            let node = node.rebuild(children);
            let Some((dividend, divisor)) = division_in(&node) else { return Ok(node) };
            if !dividend.free_variables().iter().any(|variable| self.locals.variables.contains(variable)) {
                return Ok(node);
            }
            let floor = match dividend.sort() {
                Sort::Real => Term::unary(Op::ToInt, dividend.clone()),
                _ => Term::binary(Op::IntDiv, dividend.clone(), divisor.abs().into()),
            };
            let is_new = !quotients.contains_key(&floor);
            if is_new {
                quotients.insert(floor.clone(), self.new_local(&floor)?);
            }
            let quotient = &quotients[&floor];
            let multiple = Term::binary(Op::Mul, divisor.abs().into(), quotient.clone()).coerce(Some(dividend.sort()));
            let remainder = Term::binary(Op::Sub, dividend.clone(), multiple);
            let number = |number: BigInt| numeral(number, dividend.sort());
            if is_new {
                conditions.push(Term::binary(Op::Le, number(BigInt::ZERO), remainder.clone()));
                conditions.push(Term::binary(Op::Lt, remainder.clone(), number(divisor.abs())));
            }
            Ok(match node.op() {
                Some(Op::Mod) => remainder,
                Some(Op::IsInt) => Term::binary(Op::Eq, remainder, number(BigInt::ZERO)),
                _ => Term::binary(Op::Mul, divisor.signum().into(), quotient.clone()),
            })
        })?;
        for literal in named.all_conjuncts().into_iter().chain(conditions) {
            self.add_literal(literal);
        }
        Ok(())
    }

    /// Whether the literals are linear in `variable`, which is then gone.
    pub(super) fn remove_number(&mut self, variable: &Term) -> Result<bool> {
        let bounds: Vec<Option<Bound>> =
            self.literals_with(variable).map(|literal| Bound::of(Constraint::of(literal)?, variable)).collect();
        if bounds.iter().any(Option::is_none) {
            return self.substitute_root(variable, bounds.iter().flatten());
        }
        self.take_literals_with(variable);
        let (mut bounds, unaffected): (Vec<Bound>, Vec<Bound>) =
            bounds.into_iter().flatten().partition(|bound| !bound.factor.is_zero());
        for bound in unaffected {
            self.add_literal(bound.at(&LinearSum::default()).formula());
        }
        if is_unbounded(&bounds) {
            bounds.retain(|bound| matches!(bound.relation, Relation::MultipleOf(_)));
        }
        let constraints = match variable.sort() {
            Sort::Real => self.without_real(bounds)?,
            _ => {
                let ordered = bounds.into_iter().map(|bound| self.on_the_models_side(bound, variable));
                let ordered: Vec<Bound> = ordered.collect::<Result<_>>()?;
                self.without_integer(variable, ordered.into_iter().flat_map(Bound::over_integers).collect())?
            }
        };
        for constraint in constraints {
            self.add_literal(constraint.formula());
        }
        Ok(true)
    }

    /// Whether one of `bounds` is an equation that gives `variable` with no rounding. It is then gone.
    fn substitute_root<'a>(&mut self, variable: &Term, bounds: impl Iterator<Item = &'a Bound>) -> Result<bool> {
        let is_whole = |root: &LinearSum| {
            root.common_denominator().is_one() && root.summands.iter().all(|(term, _)| *term.sort() == Sort::Int)
        };
        let mut roots =
            bounds.filter(|bound| bound.relation == Relation::Equal && !bound.factor.is_zero()).map(Bound::root);
        match roots.find(|root| *variable.sort() == Sort::Real || is_whole(root)) {
            Some(root) => self.substitute(variable, &term_of(&root, variable.sort())).map(|()| true),
            None => Ok(false),
        }
    }

    fn number(&self, sum: &LinearSum) -> Result<BigRational> {
        self.value(&term_of(sum, &Sort::Real))?
            .as_rational()
            .ok_or_else(|| giving_up("the model has an irrational number"))
    }

    /// `bound`, with an inequation made the comparison that holds in the model.
    fn on_the_models_side(&self, bound: Bound, variable: &Term) -> Result<Bound> {
        if bound.relation != Relation::Unequal {
            return Ok(bound);
        }
        let Constraint { sum, .. } = bound.at(&sum_of(variable));
        let sum = sum.times(&-self.number(&sum)?.signum());
        Bound::of(Constraint { sum, relation: Relation::Below }.in_lowest_terms(), variable)
            .ok_or_else(|| giving_up("a bound is not linear"))
    }

    /// Of equal ones, a strict one counts.
    fn greatest_lower<'a>(&self, bounds: &'a [Bound]) -> Result<Option<&'a Bound>> {
        let mut ranked = Vec::new();
        for bound in bounds.iter().filter(|bound| bound.is_order() && bound.factor.is_negative()) {
            ranked.push(((self.number(&bound.root())?, bound.relation == Relation::Below), bound));
        }
        Ok(ranked.into_iter().max_by(|(left, _), (right, _)| left.cmp(right)).map(|(_, bound)| bound))
    }

    fn without_real(&self, mut bounds: Vec<Bound>) -> Result<Vec<Constraint>> {
        let all_at = |bounds: &[Bound], value: LinearSum| bounds.iter().map(|bound| bound.at(&value)).collect();
        if let Some(equation) = bounds.iter().find(|bound| bound.relation == Relation::Equal) {
            return Ok(all_at(&bounds, equation.root()));
        }
        let Some(lowest) = self.greatest_lower(&bounds)? else { return Ok(Vec::new()) };
        let root = lowest.root();
        let has_inequation = bounds.iter().any(|bound| bound.relation == Relation::Unequal);
        if lowest.relation == Relation::AtMost && (!has_inequation || self.is_upper_bound(&root, &bounds)?) {
            return Ok(all_at(&bounds, root));
        }
        // The variable is just above the root, where it differs from everything.
        bounds.retain(Bound::is_order);
        for bound in &mut bounds {
            bound.relation = if bound.factor.is_positive() { Relation::Below } else { Relation::AtMost };
        }
        Ok(all_at(&bounds, root))
    }

    /// Whether one of `bounds` keeps the variable from exceeding `value` in the model.
    fn is_upper_bound(&self, value: &LinearSum, bounds: &[Bound]) -> Result<bool> {
        let value = self.number(value)?;
        for bound in bounds.iter().filter(|bound| bound.is_order() && bound.factor.is_positive()) {
            if self.number(&bound.root())? <= value {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn without_integer(&self, variable: &Term, bounds: Vec<Bound>) -> Result<Vec<Constraint>> {
        let now = self.number(&sum_of(variable))?;
        let divisors = bounds.iter().filter_map(|bound| match &bound.relation {
            Relation::MultipleOf(divisor) => Some(divisor),
            _ => None,
        });
        let period = BigRational::from(divisors.fold(BigInt::one(), |all, divisor| all.lcm(divisor)));
        let within_period = |distance: BigRational| &distance - (&distance / &period).floor() * &period;
        let equations = bounds.iter().filter(|bound| bound.relation == Relation::Equal);
        let value = if let Some(equation) = equations.min_by_key(|bound| bound.factor.abs()) {
            equation.root()
        } else if let Some(lowest) = self.greatest_lower(&bounds)? {
            let mut start = self.least_integer_from(lowest.root());
            start.constant += within_period(now - self.number(&start)?);
            start
        } else {
            LinearSum { constant: within_period(now), summands: Vec::new() }
        };
        let is_integer =
            Bound { factor: BigRational::one(), rest: LinearSum::default(), relation: Relation::MultipleOf(1.into()) };
        Ok(bounds.iter().chain([&is_integer]).map(|bound| bound.at(&value)).collect())
    }

    /// `root` rounded up, which spares a cube for each remainder. It is left as it is if it has a local variable,
    /// which would be hard to get out of a quotient.
    fn least_integer_from(&self, root: LinearSum) -> LinearSum {
        let denominator = root.common_denominator();
        let mut free = root.summands.iter().flat_map(|(term, _)| term.free_variables());
        if denominator.is_one() || free.any(|variable| self.locals.variables.contains(&variable)) {
            return root;
        }
        let mut dividend = root.times(&denominator.clone().into());
        dividend.constant += &denominator - 1;
        sum_of(&Term::binary(Op::IntDiv, term_of(&dividend, &Sort::Int), denominator.into()))
    }
}

/// Whether the variable of `bounds` can go to either infinity, and so past anything that it must differ from.
fn is_unbounded(bounds: &[Bound]) -> bool {
    let orders = || bounds.iter().filter(|bound| bound.is_order());
    bounds.iter().all(|bound| bound.relation != Relation::Equal)
        && (orders().all(|bound| bound.factor.is_positive()) || orders().all(|bound| bound.factor.is_negative()))
}

/// The dividend and the divisor, if `term` rounds a quotient by a constant other than 0.
fn division_in(term: &Term) -> Option<(&Term, BigInt)> {
    match (term.op()?, term.children()) {
        (Op::IntDiv | Op::Mod, [dividend, divisor]) => {
            Some((dividend, divisor.as_rational().filter(|divisor| !divisor.is_zero())?.to_integer()))
        }
        (Op::ToInt | Op::IsInt, [number]) => Some((number, BigInt::one())),
        _ => None,
    }
}
