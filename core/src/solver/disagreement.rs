use std::fmt;
use std::time::Duration;

use crate::model::stand_ins::StandIns;
use crate::smtlib::Script;
use crate::{Bool, Error, Expr, Model, Op, Result, SolverInfo, Term, Value, Verdict, Verification};

/// What solvers that check each other found to be wrong.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Disagreement {
    /// The kind of fault.
    pub fault: Fault,
    /// Every member's answer, in the order of the members. That of a search for a certificate comes last.
    pub opinions: Vec<Opinion>,
    /// A stand-alone script on which the fault shows.
    pub script: Script,
    /// If an unsat was to be certified and turned out to be wrong, the model that shows it.
    pub model: Option<Model>,
}

/// A kind of [`Disagreement`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Fault {
    /// One member says sat and another unsat.
    Verdicts,
    /// A member's model makes an assertion false.
    InvalidModel,
    /// A member's core is satisfiable.
    InvalidCore,
    /// A member died, fell silent or gave an unusable reply.
    Crash,
    /// The values that a member gave for some terms cannot hold together with the assertions.
    InvalidValues,
    /// A member's answer to a [`Query`](crate::Query) is not what that asks for.
    InvalidFormula,
}

/// What became of the values that a member was last asked for.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum ValueCheck {
    /// They can hold together with the assertions.
    Holds,
    /// These are the values, and they cannot.
    Fails(Vec<Value>),
    /// No member could tell.
    CannotTell,
    /// It gave none, for this reason.
    Missing(Error),
}

impl ValueCheck {
    /// The formula by which values are checked: it can hold exactly if `terms` can have `values`.
    ///
    /// Every solver takes it, even for irrational reals and members of uninterpreted sorts. For
    /// those it has variables of its own, so its negation means nothing. It is
    /// [invalid](Term#invalid-terms) unless there is one value of the right sort for each term.
    #[doc(hidden)]
    pub fn formula(terms: &[Term], values: &[Value]) -> Bool {
        if terms.len() != values.len() {
            let message = format!("{} values were given for {} terms", values.len(), terms.len());
            return Bool::wrap(Term::invalid(Error::Invalid(message)));
        }
        let mut stand_ins = StandIns::default();
        let mut conditions: Vec<Term> = Vec::new();
        for (term, value) in terms.iter().zip(values) {
            conditions.push(term.equals(stand_ins.express(&value.clone().into())).into());
        }
        conditions.extend(stand_ins.take_conditions());
        conditions.push(stand_ins.elements_differ());
        Bool::wrap(Term::build(Op::And, conditions))
    }
}

/// What evaluating the assertions in a model showed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ModelCheck {
    /// All are true.
    Holds,
    /// One is false.
    Fails,
    /// None is false, but some value is out of the evaluator's reach.
    CannotTell,
}

/// One member's part in a check.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Opinion {
    /// The member's name and version.
    pub solver: SolverInfo,
    /// Its verdict, or its error. For a [`Query`](crate::Query), sat means that it gave formulas, and unsat that
    /// it says there are none.
    pub answer: Result<Verdict>,
    /// For a sat, what became of its model.
    pub model: Option<ModelCheck>,
    /// For a model that fails, the false assertion and the values that make it so.
    pub model_detail: Option<String>,
    /// For a sat, what became of its values, if it was asked for any.
    pub values: Option<ValueCheck>,
    /// What became of the formulas that it gave for a query, if any member could tell.
    pub verification: Option<Verification>,
    /// Whether an evaluated model proves its verdict, its model, its core or its formulas wrong.
    pub is_refuted: bool,
    /// How long its check took.
    pub time: Duration,
}

impl Opinion {
    /// An answer that nothing has been found out about.
    pub fn new(solver: SolverInfo, answer: Result<Verdict>) -> Self {
        Self {
            solver,
            answer,
            model: None,
            model_detail: None,
            values: None,
            verification: None,
            is_refuted: false,
            time: Duration::ZERO,
        }
    }

    /// Whether the member died, fell silent or gave an unusable reply, as opposed to refusing.
    pub fn is_crash(&self) -> bool {
        self.answer.as_ref().is_err_and(|error| error.as_crash().is_some())
    }
}

impl Disagreement {
    /// A disagreement made of these parts.
    pub fn new(fault: Fault, opinions: Vec<Opinion>, script: Script) -> Self {
        Self { fault, opinions, script, model: None }
    }

    /// The members that are provably wrong.
    pub fn culprits(&self) -> impl Iterator<Item = &SolverInfo> {
        self.opinions.iter().filter(|opinion| opinion.is_refuted).map(|opinion| &opinion.solver)
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Verdicts => "the solvers disagree",
            Self::InvalidModel => "a model makes an assertion false",
            Self::InvalidCore => "an unsat core is satisfiable",
            Self::Crash => "a solver crashed",
            Self::InvalidValues => "a solver's values cannot hold with the assertions",
            Self::InvalidFormula => "a solver's formula is not what was asked for",
        })
    }
}

impl fmt::Display for Opinion {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.answer {
            Ok(verdict) => write!(f, "{}: {verdict}", self.solver)?,
            Err(error) => write!(f, "{}: {error}", self.solver)?,
        }
        f.write_str(match self.model {
            Some(ModelCheck::Holds) => ", and its model holds",
            Some(ModelCheck::Fails) => ", which may be right, but its model fails",
            Some(ModelCheck::CannotTell) => ", with a model that cannot be checked",
            None => "",
        })?;
        if let Some(detail) = &self.model_detail {
            write!(f, ": {detail}")?;
        }
        if let Some(ValueCheck::Fails(values)) = &self.values {
            let values: Vec<String> = values.iter().map(Value::to_string).collect();
            write!(f, ", but these values of it cannot hold: {}", values.join(", "))?;
        }
        if let Some(Verification::Fails(flaw)) = &self.verification {
            write!(f, ", but {flaw}")?;
        }
        f.write_str(if self.is_refuted && self.model != Some(ModelCheck::Fails) { " (provably wrong)" } else { "" })
    }
}

/// The opinions, and the model and the script if they are short.
impl fmt::Display for Disagreement {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const LONGEST_SHOWN: usize = 4000;
        write!(f, "{}", self.fault)?;
        self.opinions.iter().try_for_each(|opinion| write!(f, "\n  {opinion}"))?;
        match self.model.as_ref().map(Model::to_string) {
            Some(text) if !text.is_empty() && text.len() <= LONGEST_SHOWN => write!(f, "\nwith this model:\n{text}")?,
            _ => {}
        }
        match self.script.to_string() {
            text if text.len() <= LONGEST_SHOWN => write!(f, "\non this script:\n{}", text.trim_end()),
            text => write!(f, "\non a script of {} bytes", text.len()),
        }
    }
}

impl std::error::Error for Disagreement {}

impl From<Disagreement> for crate::Error {
    fn from(disagreement: Disagreement) -> Self {
        Self::Disagreement(Box::new(disagreement))
    }
}
