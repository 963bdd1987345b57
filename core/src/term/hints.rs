use super::{Flags, Term};

/// Advice on when to instantiate a quantifier. It never changes what the formula means.
///
/// A solver gets the parts that it knows. A term that solvers cannot match on, because it is no
/// application or holds a quantifier, is left out with its pattern.
///
/// ```
/// # use satisfiability_core::*;
/// let (f, x) = (Func::<Int, Int>::new("f"), Int::var("x"));
/// let hints = Hints::new().pattern(f.call(&x)).weight(20).qid("grows");
/// let axiom = Bool::quantified_with(Quantifier::Forall, &x, f.call(&x).gt(&x), &hints);
/// assert_eq!(axiom.to_string(), "(forall ((x Int)) (! (> (f x) x) :pattern ((f x)) :weight 20 :qid grows))");
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[must_use]
pub struct Hints {
    pub(crate) patterns: Vec<Vec<Term>>,
    pub(super) no_patterns: Vec<Term>,
    pub(super) weight: Option<u32>,
    pub(super) qid: Option<String>,
}

impl Hints {
    /// No advice.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a `:no-pattern`: a term that the solver must not choose as a pattern. It chooses only if there is none.
    pub fn no_pattern(mut self, term: impl AsRef<Term>) -> Self {
        self.no_patterns.push(term.as_ref().clone());
        self
    }

    /// Sets the `:weight`. The greater it is, the later Z3 makes instances.
    pub fn weight(mut self, weight: u32) -> Self {
        self.weight = Some(weight);
        self
    }

    /// Sets the `:qid`, the name in the solver's profiles and traces.
    pub fn qid(mut self, name: impl Into<String>) -> Self {
        self.qid = Some(name.into());
        self
    }

    pub(super) fn terms(&self) -> impl Iterator<Item = &Term> {
        self.patterns.iter().flatten().chain(&self.no_patterns)
    }

    pub(crate) fn terms_mut(&mut self) -> impl Iterator<Item = &mut Term> {
        self.patterns.iter_mut().flatten().chain(&mut self.no_patterns)
    }

    pub(super) fn without_unusable(&self) -> Self {
        let is_matchable = |term: &Term| term.op().is_some() && !term.has(Flags::BINDER);
        let mut usable = self.clone();
        usable.patterns.retain(|pattern| !pattern.is_empty() && pattern.iter().all(is_matchable));
        usable.no_patterns.retain(is_matchable);
        usable
    }
}
