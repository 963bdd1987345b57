//! From assertions to the bits that must hold. A search, a certificate's checker and DIMACS all start here.

use satisfiability_core::backend::finite::{self, Integers, Lowered};
use satisfiability_core::{Bool, Result, Term};

use crate::circuit::Bit;
use crate::encode::Encoder;
use crate::engine::{ABILITIES, info_of};
use crate::limits::Limits;
use crate::plain_clauses::PlainClauses;
use crate::rewrite::Rewriter;
use crate::settings::Settings;

/// What is left of some assertions beside their plain clauses.
pub(crate) struct Encoded {
    pub(crate) formulas: Vec<Term>,
    pub(crate) roots: Vec<Bit>,
}

/// Adds the plain clauses of `assertions` to `plain`, and encodes the rest.
pub(crate) fn encode(
    assertions: &[Term],
    plain: &mut PlainClauses,
    rewriter: &mut Rewriter,
    encoder: &mut Encoder,
    limits: &Limits,
) -> Result<Encoded> {
    let mut formulas = Vec::new();
    for assertion in assertions {
        plain.take_from(assertion, &mut formulas);
    }
    let simple = rewriter.assertions(&formulas, &limits.beside(encoder.circuit.bytes()))?;
    let meanings: Vec<Term> =
        plain.new_variables().iter().map(|variable| rewriter.assumption(variable, limits)).collect::<Result<_>>()?;
    encoder.circuit.limits = limits.beside(rewriter.bytes());
    let mut bits_of =
        |formulas: &[Term]| formulas.iter().map(|formula| encoder.formula(formula)).collect::<Result<Vec<Bit>>>();
    plain.add_bits(bits_of(&meanings)?);
    let mut roots = bits_of(&simple)?;
    roots.retain(|&root| root != Bit::TRUE);
    Ok(Encoded { formulas, roots })
}

/// What the driver would make of a user's `formulas` for this solver.
pub(crate) fn lower(formulas: &[Bool], integers: Integers, settings: Settings, limits: &Limits) -> Result<Lowered> {
    finite::lower(formulas, &info_of(settings), ABILITIES, integers, &limits.budget)
}

/// A whole problem, with no scopes.
pub(crate) struct Encoding {
    pub(crate) rewriter: Rewriter,
    pub(crate) encoder: Encoder,
    pub(crate) plain: PlainClauses,
    pub(crate) roots: Vec<Bit>,
}

impl Encoding {
    pub(crate) fn of(assertions: &[Term], settings: Settings, limits: &Limits) -> Result<Self> {
        let (mut rewriter, mut encoder, mut plain) =
            (Rewriter::default(), Encoder::new(settings), PlainClauses::default());
        let Encoded { roots, .. } = encode(assertions, &mut plain, &mut rewriter, &mut encoder, limits)?;
        Ok(Self { rewriter, encoder, plain, roots })
    }

    pub(crate) fn bytes(&self) -> u64 {
        self.rewriter.bytes() + self.encoder.circuit.bytes() + self.plain.bytes()
    }

    /// The roots, and then the axioms so far.
    pub(crate) fn required_bits(&self) -> impl Iterator<Item = Bit> {
        self.roots.iter().chain(&self.encoder.axioms).copied()
    }

    /// The clauses that must hold are numbered: first the plain ones, and then one for each required bit.
    pub(crate) fn fact(&self, number: usize) -> Option<Vec<Bit>> {
        let Some(position) = number.checked_sub(self.plain.len()) else {
            return Some(self.plain.bits_of(number).collect());
        };
        let bit = self.roots.get(position).or_else(|| self.encoder.axioms.get_index(position - self.roots.len()))?;
        Some(vec![*bit])
    }
}
