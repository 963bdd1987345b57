//! What to vary about a problem once it is made: the terms to ask the values of, and the logic.

use super::Generator;
use crate::smtlib::{Command, Script};
use crate::{Expr, Feature, Features, Int, Real, Sort, Term};

/// Names that solvers treat specially, most of which are too narrow for a given problem.
const LOGICS: &str = "QF_UF QF_BV QF_IDL QF_RDL QF_LIA QF_LRA QF_LIRA QF_NIA QF_NRA QF_UFIDL QF_UFBV QF_UFLIA \
    QF_UFLRA QF_UFNIA QF_AX QF_ABV QF_AUFBV QF_AUFLIA QF_FP QF_BVFP QF_S QF_SLIA QF_DT QF_FD \
    UF BV LIA LRA NRA UFBV UFNIA AUFLIA AUFLIRA AUFNIRA ALL";

impl Generator {
    /// A few new terms over the variables and theories of `problem`, whose values can be asked for
    /// after sat. Some are non-linear or quantified where the problem is not.
    pub fn queries(&mut self, problem: &Script) -> Vec<Term> {
        let formulas: Vec<&Term> = problem.commands().iter().flat_map(Command::terms).collect();
        self.theme = formulas.iter().fold(Features::NONE, |all, formula| all | formula.features());
        for (feature, odds) in [(Feature::Nonlinear, 2), (Feature::Quantifiers, 8)] {
            if self.features.contains(feature) && self.rng.u8(..odds) == 0 {
                self.theme |= feature;
            }
        }
        let variables = formulas.iter().flat_map(|formula| formula.free_variables());
        let mut sorts: Vec<Sort> = variables.map(|variable| variable.sort().clone()).collect();
        sorts.retain(|sort| *sort != Sort::Regex);
        sorts.push(Sort::Bool);
        let mut queries = Vec::new();
        for depth in [0, 1, 1, 2, 2, 3] {
            let sort = &sorts[self.rng.usize(..sorts.len())];
            queries.push(self.nested(sort, depth.min(self.depth)));
        }
        queries.extend(self.quotients());
        self.theme = self.features;
        queries
    }

    /// Divisions of variables, which are the likeliest terms to be unspecified or hard to compute.
    fn quotients(&mut self) -> Vec<Term> {
        let mut quotients = Vec::new();
        if self.theme.covers(Feature::Ints | Feature::Nonlinear) {
            quotients.push(Int::wrap(self.variable(&Sort::Int)).div_euclid(0).into());
        }
        if self.theme.covers(Feature::Reals | Feature::Nonlinear) {
            quotients.push((Real::wrap(self.variable(&Sort::Real)) / Real::wrap(self.variable(&Sort::Real))).into());
        }
        quotients
    }

    /// The name of some SMT-LIB logic, for [`Backend::logic`](crate::Backend::logic). Whether or not
    /// it fits a problem, a check under it must be right or an error.
    pub fn logic(&mut self) -> &'static str {
        let names: Vec<&'static str> = LOGICS.split_whitespace().collect();
        names[self.rng.usize(..names.len())]
    }
}
