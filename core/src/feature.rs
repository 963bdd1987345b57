use std::fmt;
use std::ops::{BitOr, BitOrAssign};

macro_rules! features {
    ($($name:ident = $text:literal,)*) => {
        /// A part of SMT-LIB that a term may need and a solver may lack.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Feature {
            $(#[doc = concat!("Terms with ", $text, ".")] $name,)*
        }

        const ALL: &[Feature] = &[$(Feature::$name),*];

        impl fmt::Display for Feature {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str(match self { $(Self::$name => $text,)* })
            }
        }
    };
}

features! {
    Ints = "integers",
    Reals = "reals",
    Nonlinear = "non-linear arithmetic",
    BitVectors = "bit-vectors",
    Uninterpreted = "uninterpreted sorts and functions",
    Arrays = "arrays",
    MixedArrays = "arrays of or over Booleans, arrays or uninterpreted sorts",
    ConstantArrays = "constant arrays",
    Quantifiers = "quantifiers",
    Floats = "floating point",
    Strings = "strings",
    Datatypes = "datatypes",
    Recursion = "recursive functions",
    Sequences = "sequences",
    Lambdas = "lambdas",
}

/// A set of [`Feature`]s.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Features(u32);

impl Features {
    /// The empty set, which is propositional logic.
    pub const NONE: Self = Self(0);
    /// Every feature.
    pub const ALL: Self = Self((1 << ALL.len()) - 1);

    /// Whether `feature` is in the set.
    pub fn contains(self, feature: Feature) -> bool {
        self.covers(feature.into())
    }

    /// Whether all of `other` is in the set.
    pub fn covers(self, other: Self) -> bool {
        other.0 & !self.0 == 0
    }

    /// The set, less `other`.
    #[must_use]
    pub fn without(self, other: impl Into<Self>) -> Self {
        Self(self.0 & !other.into().0)
    }

    /// The members, in the order of their declaration.
    pub fn iter(self) -> impl Iterator<Item = Feature> {
        ALL.iter().copied().filter(move |feature| self.contains(*feature))
    }
}

impl From<Feature> for Features {
    fn from(feature: Feature) -> Self {
        Self(1 << feature as u32)
    }
}

impl FromIterator<Feature> for Features {
    fn from_iter<I: IntoIterator<Item = Feature>>(features: I) -> Self {
        features.into_iter().fold(Self::NONE, |set, feature| set | feature)
    }
}

impl<T: Into<Features>> BitOr<T> for Features {
    type Output = Self;
    fn bitor(self, other: T) -> Self {
        Self(self.0 | other.into().0)
    }
}

impl<T: Into<Features>> BitOr<T> for Feature {
    type Output = Features;
    fn bitor(self, other: T) -> Features {
        Features::from(self) | other
    }
}

impl<T: Into<Features>> BitOrAssign<T> for Features {
    fn bitor_assign(&mut self, other: T) {
        *self = *self | other;
    }
}

impl fmt::Display for Features {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names: Vec<String> = self.iter().map(|feature| feature.to_string()).collect();
        f.write_str(&names.join(", "))
    }
}

impl fmt::Debug for Features {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self.iter()).finish()
    }
}
