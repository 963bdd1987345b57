//! The record in which an engine states what it takes and what it offers.

use crate::{Feature, Features};

/// Something in a formula that the driver rewrites, unless the engine [takes](Abilities::taking) it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Construct {
    /// A variable that is bound twice, or both bound and free. Without this, each quantifier gets
    /// variables of its own that occur nowhere else.
    ReusedVariables,
    /// `ubv_to_int` and `int_to_bv`. Without this, they are spelled out bit by bit.
    BitVectorConversions,
    /// Nested sums, conjunctions and the like that share operands, such as `t + t` nested 60 deep. A
    /// solver that flattens them would make 2⁶⁰ operands of that. Without this, such an operand is
    /// replaced by a variable and an equation.
    SharedOperands,
    /// Equal terms that were built apart, and so are separate nodes. Without this, they are made one node.
    RepeatedTerms,
    /// [`Op::AtMost`](crate::Op::AtMost), `AtLeast`, `Exactly` and `Weighted`, where they depend on no bound
    /// variable and the weights add up to less than 2³⁰. Without this, they become Boolean circuits.
    Counting,
    /// A quantifier inside others that uses none of their variables. Without this, it is replaced by a Boolean
    /// variable and an equation.
    NestedQuantifiers,
    /// The `forall` over an index that an equation with a lambda becomes, for an engine that has no quantifiers
    /// otherwise. Without this, such an engine refuses the equation.
    LambdaEquations,
}

/// Something that an engine may [offer](Abilities::offering) beyond what all do.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Capability {
    /// It may be asked for values after it has given up with unknown. It may still refuse them.
    CandidateModels,
    /// It has other methods for its first check, if no scope was opened before that. So a hard check
    /// is worth a second attempt with no scopes.
    OneOffMethods,
    /// For Booleans and bit-vectors alone it has another method, which it uses when that is
    /// [preferred](super::Needs::prefers_narrow_logic).
    NarrowLogic,
    /// It has [an optimiser](crate::backend::Engine::grant_wishes) for soft constraints, which is raced against
    /// the portable search.
    Wishes,
    /// It can [eliminate](crate::backend::Engine::eliminate) quantifiers, in turns with the portable method.
    Elimination,
    /// It can [interpolate](crate::backend::Engine::interpolate), in turns with the portable method.
    Interpolation,
    /// It solves Horn clauses when that is the [purpose](super::Purpose) of a check.
    HornClauses,
    /// It is far quicker on Booleans and bit-vectors than on integers with small ranges. So a slow check is worth a
    /// second attempt with those encoded. An engine that has bit-vectors and no integers always gets them so.
    EncodedIntegers,
    /// It gives [a proof](crate::backend::Engine::proof) when that is the [purpose](super::Purpose) of a check.
    Proofs,
}

/// What an [`Engine`](crate::backend::Engine) takes as it is, and what it offers. The driver does the rest.
///
/// Theories are not listed here but in [`SolverInfo::features`](crate::SolverInfo::features), since
/// the user must know them: a formula outside them is refused.
///
/// ```
/// # use satisfiability_core::backend::{Abilities, Capability, Construct};
/// const ABILITIES: Abilities =
///     Abilities::NONE.taking(Construct::BitVectorConversions).offering(Capability::CandidateModels);
/// assert!(ABILITIES.takes(Construct::BitVectorConversions) && !ABILITIES.takes(Construct::SharedOperands));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use]
pub struct Abilities {
    /// One bit for each variant.
    constructs: u32,
    capabilities: u32,
    doubtful_models: &'static [&'static [Feature]],
}

impl Abilities {
    /// Every construct is rewritten, and nothing more is asked for. That stays so when later
    /// releases add constructs and capabilities.
    pub const NONE: Self = Self { constructs: 0, capabilities: 0, doubtful_models: &[] };

    /// States that the engine takes `construct` as it is.
    pub const fn taking(self, construct: Construct) -> Self {
        Self { constructs: self.constructs | 1 << construct as u32, ..self }
    }

    /// States that the engine offers `capability`.
    pub const fn offering(self, capability: Capability) -> Self {
        Self { capabilities: self.capabilities | 1 << capability as u32, ..self }
    }

    /// States that the engine has been seen to give a model in which its formulas are false, when
    /// they have all the features of one of `combinations`. For such formulas the driver evaluates
    /// the assertions before it hands out any value.
    pub const fn with_doubtful_models(self, combinations: &'static [&'static [Feature]]) -> Self {
        Self { doubtful_models: combinations, ..self }
    }

    /// Whether the engine takes `construct` as it is.
    pub const fn takes(self, construct: Construct) -> bool {
        self.constructs & 1 << construct as u32 != 0
    }

    /// Whether the engine offers `capability`.
    pub const fn offers(self, capability: Capability) -> bool {
        self.capabilities & 1 << capability as u32 != 0
    }

    pub(crate) fn has_doubtful_models(self, features: Features) -> bool {
        self.doubtful_models.iter().any(|combination| combination.iter().all(|&feature| features.contains(feature)))
    }
}
