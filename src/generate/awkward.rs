//! Assertions that force what is hard to read back or to evaluate, and that chance seldom makes.

use super::Generator;
use crate::{Array, Bool, Expr, Feature, Features, Int, Real, Sort, Str, forall};

type Maker = fn(&mut Generator) -> Bool;

impl Generator {
    /// One such assertion within the theme, if it allows any.
    pub(super) fn awkward_formula(&mut self) -> Option<Bool> {
        use Feature::*;
        let makers: [(Features, Maker); 5] = [
            (Strings | Ints, Self::long_string),
            (Reals | Nonlinear, Self::irrational),
            (Ints | Nonlinear, Self::division_by_zero),
            (Ints | Nonlinear | Quantifiers, Self::division_by_zero_everywhere),
            (Ints | Arrays | Quantifiers, Self::array_with_a_rule),
        ];
        let allowed: Vec<Maker> =
            makers.into_iter().filter(|(needed, _)| self.theme.covers(*needed)).map(|(_, maker)| maker).collect();
        self.rng.choice(allowed).map(|maker| maker(self))
    }

    fn long_string(&mut self) -> Bool {
        let text = Str::wrap(self.variable(&Sort::String));
        text.len().ge([5, 9, 17, 40, 150][self.rng.usize(..5)])
    }

    fn irrational(&mut self) -> Bool {
        let root = Real::wrap(self.variable(&Sort::Real));
        root.pow([2, 2, 3, 7][self.rng.usize(..4)]).eq([2, 3, 5][self.rng.usize(..3)])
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
