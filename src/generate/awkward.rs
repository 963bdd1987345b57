//! Assertions that force what is hard to read back or to evaluate, and that chance seldom makes.

use super::Generator;
use crate::{Array, Bool, Expr, Feature, Features, Int, Real, Sort, Str, forall};

type Maker = fn(&mut Generator) -> Bool;

impl Generator {
    /// One such assertion over a sort of the theme, if there is one that the generator's features allow.
    pub(super) fn awkward_formula(&mut self) -> Option<Bool> {
        use Feature::*;
        let makers: [(Feature, Features, Maker); 5] = [
            (Strings, Ints.into(), Self::long_string),
            (Reals, Nonlinear.into(), Self::irrationals),
            (Ints, Nonlinear.into(), Self::division_by_zero),
            (Ints, Nonlinear | Quantifiers, Self::division_by_zero_everywhere),
            (Ints, Arrays | Quantifiers, Self::array_with_a_rule),
        ];
        let allowed: Vec<Maker> = makers
            .into_iter()
            .filter(|(theory, needed, _)| self.theme.contains(*theory) && self.features.covers(*needed))
            .map(|(.., maker)| maker)
            .collect();
        self.rng.choice(allowed).map(|maker| maker(self))
    }

    fn long_string(&mut self) -> Bool {
        // It may lie inside a datatype, an array or a function.
        let text = Str::wrap(self.nested(&Sort::String, 1));
        let text = if text.term().to_value().is_some() { Str::wrap(self.variable(&Sort::String)) } else { text };
        text.len().ge([5, 9, 17, 40, 150][self.rng.usize(..5)])
    }

    /// The quotient of two seventh roots is beyond the evaluator.
    fn irrationals(&mut self) -> Bool {
        let degree = [2, 3, 7][self.rng.usize(..3)];
        let [x, y] = [0, 1].map(|number| Real::wrap(self.catalogue.variable(&Sort::Real, number)));
        x.pow(degree).eq(2) & y.pow(degree).eq(3)
    }

    fn division_by_zero(&mut self) -> Bool {
        let dividend = Int::wrap(self.variable(&Sort::Int));
        let divisor = Int::wrap(self.variable(&Sort::Int));
        divisor.eq(0) & dividend.div_euclid(&divisor).eq(self.rng.i8(1..9))
    }

    fn division_by_zero_everywhere(&mut self) -> Bool {
        let dividend = Int::wrap(self.variable(&Sort::Int));
        forall(&dividend, dividend.div_euclid(0).gt(self.rng.i8(1..9)))
    }

    fn array_with_a_rule(&mut self) -> Bool {
        let array = Array::<Int, Int>::wrap(self.variable(&Sort::array(Sort::Int, Sort::Int)));
        let index = Int::wrap(self.variable(&Sort::Int));
        forall(&index, index.between(0, self.rng.i8(2..6)).implies(array.select(&index).eq(&index + 1)))
    }
}
