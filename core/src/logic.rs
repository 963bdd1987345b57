use std::sync::LazyLock;

use crate::{Feature, Features};

/// Logics that solvers widely know, each ahead of those that include it.
const KNOWN: &str = "QF_UF QF_BV QF_LIA QF_LRA QF_UFBV QF_UFLIA QF_UFLRA QF_LIRA QF_NIA QF_NRA \
    QF_NIRA QF_UFNIA QF_UFNRA QF_ABV QF_AUFBV QF_AUFLIA QF_BVFP QF_SLIA \
    UF BV LIA LRA UFBV UFLIA UFLRA NIA NRA UFNIA";

/// The logic in which Z3 solves Horn clauses by a method of their own.
pub(crate) const HORN: &str = "HORN";

/// An SMT-LIB logic.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Logic {
    name: &'static str,
    features: Features,
}

impl Logic {
    /// The logic of everything that a solver supports.
    pub(crate) const ALL: Self = Self { name: "ALL", features: Features::ALL };

    /// The narrowest widely known logic that has `features`.
    pub(crate) fn covering(features: Features) -> Self {
        static LOGICS: LazyLock<Vec<Logic>> = LazyLock::new(|| {
            let logic = |name| Some(Logic { name, features: features_of(name)? });
            KNOWN.split_whitespace().filter_map(logic).collect()
        });
        LOGICS.iter().copied().find(|logic| logic.features.covers(features)).unwrap_or(Self::ALL)
    }

    /// The name for `set-logic`.
    pub(crate) fn name(self) -> &'static str {
        self.name
    }
}

/// Whether the logic called `name` is known to allow any sum of integers, as difference logics do not.
pub(crate) fn has_integer_sums(name: &str) -> bool {
    name == Logic::ALL.name
        || (features_of(name).is_some_and(|all| all.contains(Feature::Ints)) && !name.contains("DL"))
}

/// What the logic called `name` allows, if the name follows SMT-LIB's scheme.
pub(crate) fn features_of(name: &str) -> Option<Features> {
    use Feature::*;
    let (mut rest, mut features) = match name.strip_prefix("QF_") {
        Some(rest) => (rest, Features::NONE),
        None => (name, Quantifiers.into()),
    };
    let parts = [
        ("AX", Arrays | Uninterpreted),
        ("A", Arrays.into()),
        ("UF", Uninterpreted.into()),
        ("BV", BitVectors.into()),
        // Floats are written with bit-vectors.
        ("FP", Floats | BitVectors),
        ("RE", Strings.into()),
        ("DT", Datatypes.into()),
        ("S", Strings | Ints),
        ("IDL", Ints.into()),
        ("RDL", Reals.into()),
        ("LIA", Ints.into()),
        ("LRA", Reals.into()),
        ("LIRA", Ints | Reals),
        ("NIA", Ints | Nonlinear),
        ("NRA", Reals | Nonlinear),
        ("NIRA", Ints | Reals | Nonlinear),
    ];
    // Solvers also know some names with their parts in another order, such as `QF_FPBV`.
    while !rest.is_empty() {
        let (prefix, allowed) = parts.iter().find(|(prefix, _)| rest.starts_with(prefix))?;
        rest = &rest[prefix.len()..];
        features |= *allowed;
    }
    // Z3 allows only arrays from bit-vectors to bit-vectors in the bit-vector logics.
    if features.contains(Arrays) && !features.contains(BitVectors) {
        features |= MixedArrays;
    }
    Some(features)
}
