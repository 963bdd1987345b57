//! Lets the entries of functions and arrays change, as long as equal arguments give equal results.

use num_traits::{One, Zero};

use super::simplex::{Constraint, Form};
use crate::collections::{HashSet, IndexMap, IndexSet};
use crate::{BigInt, BigRational, Function, Term};

/// What has entries: a function, an array, a datatype value, or a string, whose one entry is its length.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Symbol {
    Function(Function),
    Variable(Term),
}

#[derive(Default)]
pub(super) struct Applications {
    by_symbol: IndexMap<Symbol, Vec<Application>>,
    /// Each unknown that is a field, with the datatype variable that it is in.
    fields: Vec<(usize, Symbol)>,
    /// Those that are also used as a whole, and so must stay as they are.
    fixed: HashSet<Symbol>,
    /// The arguments that are no numbers. Their positions here give them an order.
    other_values: IndexSet<Term>,
}

struct Application {
    arguments: Vec<Argument>,
    /// The unknown, if the result is a number. Any other result stays as it is.
    result: Option<usize>,
}

pub(super) struct Argument {
    pub(super) value: BigRational,
    pub(super) form: Form,
    pub(super) least_gap: BigRational,
}

impl Applications {
    pub(super) fn fix(&mut self, symbol: Symbol) {
        self.fixed.insert(symbol);
    }

    /// An argument that keeps its `value`.
    pub(super) fn kept_argument(&mut self, value: Term) -> Argument {
        let position = BigInt::from(self.other_values.insert_full(value).0);
        Argument { value: position.into(), form: Vec::new(), least_gap: BigRational::zero() }
    }

    pub(super) fn add(&mut self, symbol: Symbol, arguments: Vec<Argument>, result: Option<usize>) {
        self.by_symbol.entry(symbol).or_default().push(Application { arguments, result });
    }

    pub(super) fn add_field(&mut self, variable: Term, field: usize) {
        self.fields.push((field, Symbol::Variable(variable)));
    }

    /// Adds to `constraints`, and gives the unknowns that cannot change at all.
    pub(super) fn constrain(self, constraints: &mut Vec<Constraint>) -> HashSet<usize> {
        let fixed_fields = self.fields.iter().filter(|(_, variable)| self.fixed.contains(variable));
        let mut fixed_results: HashSet<usize> = fixed_fields.map(|(field, _)| *field).collect();
        for (symbol, mut applications) in self.by_symbol {
            if self.fixed.contains(&symbol) {
                for application in applications {
                    constraints.extend(application.arguments.into_iter().map(|each| Constraint::unchanged(each.form)));
                    fixed_results.extend(application.result);
                }
                continue;
            }
            applications.sort_by(|left, right| left.values().cmp(right.values()));
            for pair in applications.windows(2) {
                pair[0].keep_order(&pair[1], constraints);
            }
        }
        fixed_results
    }
}

impl Application {
    fn values(&self) -> impl Iterator<Item = &BigRational> {
        self.arguments.iter().map(|argument| &argument.value)
    }

    /// Keeps its arguments before those of `next`, or else keeps both them and the results equal.
    fn keep_order(&self, next: &Self, constraints: &mut Vec<Constraint>) {
        for (own, other) in self.arguments.iter().zip(&next.arguments) {
            let negated = other.form.iter().map(|(unknown, factor)| (*unknown, -factor));
            let form = own.form.iter().cloned().chain(negated).collect();
            constraints.push(Constraint::same_sign(form, &own.value - &other.value, own.least_gap.clone()));
            if own.value != other.value {
                return;
            }
        }
        if let (Some(own), Some(other)) = (self.result, next.result) {
            constraints.push(Constraint::unchanged(vec![(own, BigRational::one()), (other, -BigRational::one())]));
        }
    }
}
