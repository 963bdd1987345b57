use crate::{BigRational, Bool, Definition, Function, Op, Sort, Term};

/// A term, with the name or the text that a script gave it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Labelled {
    /// The name after `:named`, or the text that a response repeats.
    pub label: String,
    /// The term.
    pub term: Term,
    /// Where `get-value` is given a function: the variables that stand for its arguments in the term.
    pub(crate) parameters: Vec<Term>,
}

/// A term with no label, for which a response shows the term's own text.
impl From<Term> for Labelled {
    fn from(term: Term) -> Self {
        Self::new("", term)
    }
}

impl Labelled {
    /// `term` under `label`.
    pub fn new(label: impl Into<String>, term: Term) -> Self {
        Self { label: label.into(), term, parameters: Vec::new() }
    }

    /// The uninterpreted function that this stands for, if it does.
    pub(crate) fn function(&self) -> Option<&Function> {
        match self.term.op()? {
            Op::Call(function)
                if !self.parameters.is_empty() && self.term.children() == self.parameters && !function.is_defined() =>
            {
                Some(function)
            }
            _ => None,
        }
    }

    pub(crate) fn text(&self) -> String {
        if self.label.is_empty() { self.term.to_string() } else { self.label.clone() }
    }
}

/// A command of a script, with its names resolved and its sorts checked.
///
/// Terms carry their own symbols, so a command means the same without the declarations before it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Command {
    /// `assert`; see [`Command::assert`].
    #[non_exhaustive]
    Assert {
        /// The formula.
        formula: Term,
        /// The parts of it that have a `:named` attribute, which may include the whole.
        named: Vec<Labelled>,
    },
    /// `check-sat`, or `check-sat-assuming` if there are assumptions.
    Check(Vec<Labelled>),
    /// `push`, with the number of scopes.
    Push(u32),
    /// `pop`, with the number of scopes.
    Pop(u32),
    /// `reset`.
    Reset,
    /// `reset-assertions`.
    ResetAssertions,
    /// `declare-const`, or `declare-fun` with no parameters.
    DeclareConst(Term),
    /// `declare-fun`, `define-fun-rec` or `define-funs-rec`.
    DeclareFunctions(Vec<Function>),
    /// A declaration or definition of sorts, with those of them that take no arguments.
    DeclareSorts(Vec<(String, Sort)>),
    /// `define-fun` or `define-const`. Later terms hold the expansion.
    Define(Definition),
    /// `get-value`.
    GetValue(Vec<Labelled>),
    /// `get-model`, with the constants and functions that are declared at that point.
    GetModel(Vec<Term>, Vec<Function>),
    /// `get-assignment`, with the named formulas.
    GetAssignment(Vec<Labelled>),
    /// `get-assertions`.
    GetAssertions,
    /// `get-unsat-core`.
    GetUnsatCore,
    /// `get-unsat-assumptions`.
    GetUnsatAssumptions,
    /// `get-proof`, to which the response is an [`UncheckedProof`](crate::UncheckedProof), or `unsupported`.
    GetProof,
    /// `set-logic`.
    SetLogic(String),
    /// `set-option`: the keyword without its colon, and the text of the value.
    SetOption(String, String),
    /// `get-option`: the keyword without its colon.
    GetOption(String),
    /// `set-info`: the keyword without its colon, and the text of the value.
    SetInfo(String, String),
    /// `get-info`: the keyword without its colon.
    GetInfo(String),
    /// `echo`.
    Echo(String),
    /// `exit`.
    Exit,
    /// `minimize`, of an integer, a real, a float or an unsigned bit-vector.
    Minimize(Labelled),
    /// `maximize`, of the same.
    Maximize(Labelled),
    /// `assert-soft`; see [`Command::assert_soft`].
    #[non_exhaustive]
    AssertSoft {
        /// The formula.
        formula: Term,
        /// What it costs if the formula is false.
        weight: BigRational,
        /// The `:id`, or empty. Those of one group make one objective.
        group: String,
    },
    /// `get-objectives`.
    GetObjectives,
    /// `eval`, to which the response is the value alone.
    Eval(Labelled),
    /// A command that concerns Z3's own search, such as `declare-tactic` or `model-add`. It has no effect here.
    Advice,
    /// cvc5's `get-qe`, to which the response is an equivalent formula with no quantifier.
    GetQe(Term),
    /// cvc5's `get-interpolant`: the name that the response defines, and the goal that the assertions imply.
    GetInterpolant(String, Term),
}

impl Command {
    /// The assertion of `formula`, with nothing named.
    pub fn assert(formula: impl crate::Operand<Bool>) -> Self {
        Self::Assert { formula: formula.into_term(&Sort::Bool), named: Vec::new() }
    }

    /// The soft constraint that `formula` holds, as a part of the objective called `group`.
    pub fn assert_soft(formula: impl crate::Operand<Bool>, weight: BigRational, group: impl Into<String>) -> Self {
        Self::AssertSoft { formula: formula.into_term(&Sort::Bool), weight, group: group.into() }
    }

    /// The check under `assumptions`, which have no labels.
    pub fn check_assuming(assumptions: impl IntoIterator<Item = impl Into<Term>>) -> Self {
        Self::Check(assumptions.into_iter().map(|assumption| assumption.into().into()).collect())
    }

    /// The terms that the command holds.
    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        let (single, list): (Option<&Term>, &[Labelled]) = match self {
            Self::Assert { formula: term, .. } | Self::AssertSoft { formula: term, .. } | Self::DeclareConst(term) => {
                (Some(term), &[])
            }
            Self::GetQe(term) | Self::GetInterpolant(_, term) => (Some(term), &[]),
            Self::Minimize(item) | Self::Maximize(item) | Self::Eval(item) => (Some(&item.term), &[]),
            Self::Define(definition) => (Some(definition.body()), &[]),
            Self::Check(list) | Self::GetValue(list) | Self::GetAssignment(list) => (None, list),
            _ => (None, &[]),
        };
        single.into_iter().chain(list.iter().map(|item| &item.term))
    }

    /// Whether later verdicts mean the same without it, so that a run can go on after it has failed.
    pub fn is_dispensable(&self) -> bool {
        let states_problem = matches!(
            self,
            Self::DeclareConst(_)
                | Self::DeclareFunctions(_)
                | Self::DeclareSorts(_)
                | Self::Define(_)
                | Self::Minimize(_)
                | Self::Maximize(_)
                | Self::AssertSoft { .. }
        );
        !states_problem && !self.changes_assertions()
    }

    /// The terms whose values a `get-value` or an `eval` asks for.
    pub(crate) fn asked_values(&self) -> &[Labelled] {
        match self {
            Self::GetValue(items) => items,
            Self::Eval(item) => std::slice::from_ref(item),
            _ => &[],
        }
    }

    pub(crate) fn changes_assertions(&self) -> bool {
        matches!(self, Self::Assert { .. } | Self::Push(_) | Self::Pop(_) | Self::Reset | Self::ResetAssertions)
    }

    /// The name of an assertion as a whole, by which a core refers to it.
    pub(crate) fn label(&self) -> Option<&str> {
        let Self::Assert { formula, named } = self else { return None };
        named.iter().rfind(|part| part.term.id() == formula.id()).map(|part| part.label.as_str())
    }
}
