//! Sizes beyond which input is refused, or a constant is left unfolded.

/// The widest bit-vector, and the longest floating-point significand.
pub(crate) const WIDTH: u32 = 1 << 20;
/// The widest floating-point exponent.
pub(crate) const EXPONENT_BITS: u32 = 31;
/// The most sort names in one sort, written out in full.
pub(crate) const SORT_SIZE: usize = 512;
/// The deepest nesting of sorts in a script.
pub(crate) const SORT_DEPTH: usize = 100;
/// The longest chain of datatypes, or of recursive functions, that are declared in terms of each other.
pub(crate) const DECLARATION_DEPTH: u32 = 256;
/// The deepest nesting of lambdas that depend on each other's indices.
pub(crate) const LAMBDA_DEPTH: u32 = 100;
/// The most reads of arrays that one formula becomes, for a solver that has no lambdas.
pub(crate) const LAMBDA_READS: usize = 1_000_000;
/// The most datatype instances that one datatype can reach through its fields.
pub(crate) const DATATYPE_INSTANCES: usize = 10_000;

/// The most digits in a numeral of a script.
pub(crate) const NUMERAL_DIGITS: usize = 100_000;
/// The greatest magnitude of the exponent that `to_fp` takes beside a significand.
pub(crate) const BINARY_EXPONENT: u64 = 1 << 17;
/// The widest float that `fp.to_bits` takes. Its closed form has a comparison for each bit.
pub(crate) const ENCODED_FLOAT_WIDTH: u32 = 1 << 10;
/// The longest symbol or literal, in bytes.
pub(crate) const TOKEN_BYTES: usize = 16 << 20;
/// The longest command, in bytes.
pub(crate) const COMMAND_BYTES: usize = 1 << 30;
/// The most open scopes in a script.
pub(crate) const SCOPES: u64 = 10_000_000;
/// The nodes that `define-fun` expansion may make in the open scopes, whatever the script's size.
pub(crate) const EXPANSION_NODES: u64 = 2_000_000;
/// The further nodes that expansion may make for each byte of script.
pub(crate) const EXPANSION_NODES_PER_BYTE: u64 = 16;

/// The longest number that folding makes. It prints within [`NUMERAL_DIGITS`].
pub(crate) const FOLDED_BITS: u64 = 1 << 18;
/// The longest string that folding makes.
pub(crate) const FOLDED_CHARS: usize = 1 << 20;
/// The longest sequence that folding makes, or that is read from a model.
pub(crate) const FOLDED_ELEMENTS: usize = 1 << 20;
/// The longest string that is read from a model, where a solver may give it in short as a repetition.
pub(crate) const MODEL_CHARS: usize = 1 << 26;
/// How far apart the exponents of two floats may be for exact arithmetic on them. It is over
/// three times [`WIDTH`], so a summand that lies further down shows only by its sign.
pub(crate) const FOLDED_EXPONENT_GAP: u64 = 1 << 22;
/// The highest degree of an algebraic number that arithmetic makes.
pub(crate) const ALGEBRAIC_DEGREE: usize = 36;
/// The most bits, over all coefficients, of a polynomial that arithmetic makes.
pub(crate) const ALGEBRAIC_BITS: u64 = 1 << 16;
/// The greatest degree³ · bits² of a polynomial whose roots are sought. At worst that takes half a minute.
pub(crate) const ROOT_ISOLATION_WORK: u128 = 1 << 39;
/// The greatest degree² · bits³ of a polynomial whose root is narrowed until it shows whether it is rational.
pub(crate) const RATIONAL_ROOT_WORK: u128 = 1 << 40;
/// The most work in matching one string against a regular expression.
pub(crate) const REGEX_STEPS: usize = 20_000_000;
/// The most calls of defined functions that one evaluation unfolds.
pub(crate) const UNFOLDINGS: usize = 200_000;
