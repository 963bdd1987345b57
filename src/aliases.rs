//! Re-exports of the core's types and functions, with the SMT-LIB names by which a search finds them.
//!
//! Rustdoc keeps the aliases of a re-exported type's methods, but drops those of the item itself. Rust's own
//! operators can have none, so their names lead to the type.

#[doc(alias("bvnot", "bvand", "bvor", "bvxor", "bvneg", "bvadd", "bvsub", "bvmul", "bvshl"))]
#[doc(inline)]
pub use satisfiability_core::Bits;
#[doc(alias("not", "xor"))]
#[doc(inline)]
pub use satisfiability_core::Bool;
#[doc(alias = "match")]
#[doc(inline)]
pub use satisfiability_core::Cases;
#[doc(alias = "fp.neg")]
#[doc(inline)]
pub use satisfiability_core::Float;
#[doc(alias("+", "-", "*"))]
#[doc(inline)]
pub use satisfiability_core::Int;
#[doc(alias = "/")]
#[doc(inline)]
pub use satisfiability_core::Real;
#[doc(alias("re.++", "re.union", "re.inter", "re.diff", "re.comp"))]
#[doc(inline)]
pub use satisfiability_core::Regex;
#[doc(alias = "seq.++")]
#[doc(inline)]
pub use satisfiability_core::Seq;
#[doc(alias = "str.++")]
#[doc(inline)]
pub use satisfiability_core::Str;
#[doc(alias = "at-least")]
#[doc(inline)]
pub use satisfiability_core::at_least;
#[doc(alias = "at-most")]
#[doc(inline)]
pub use satisfiability_core::at_most;
#[doc(alias = "pbge")]
#[doc(inline)]
pub use satisfiability_core::weighted_at_least;
#[doc(alias = "pble")]
#[doc(inline)]
pub use satisfiability_core::weighted_at_most;
#[doc(alias = "pbeq")]
#[doc(inline)]
pub use satisfiability_core::weighted_exactly;
