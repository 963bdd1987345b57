use crate::collections::{HashSet, IndexMap};
use crate::{Function, Op, Sort, Term, Value};

/// What a model makes of a function: a table of results, and a term for all other arguments.
#[derive(Clone)]
pub struct Interpretation {
    parameters: Vec<Term>,
    entries: IndexMap<Vec<Term>, Term>,
    pub(crate) otherwise: Option<Term>,
}

impl Interpretation {
    /// The function that gives `body`, in which the variables `parameters` stand for the arguments.
    pub fn new(parameters: Vec<Term>, body: Term) -> Self {
        // Solvers write tables as long `ite` chains, which would be slow to evaluate.
        let mut table = Table { parameters: &parameters, entries: IndexMap::default(), default: None };
        let (entries, otherwise) = match table.read(&body, &vec![None; parameters.len()]) {
            Some(()) => (table.entries, table.default.unwrap_or(body)),
            None => (IndexMap::default(), body),
        };
        Self { parameters, entries, otherwise: Some(otherwise) }
    }

    pub(crate) fn parameters_for(function: &Function) -> Vec<Term> {
        function.parameters().iter().map(|sort| Term::fresh("x", sort.clone())).collect()
    }

    fn opaque(function: &Function) -> Self {
        Self { parameters: Self::parameters_for(function), entries: IndexMap::default(), otherwise: None }
    }

    /// What an engine has `found` for `function`, if that fits.
    pub(crate) fn or_opaque(found: Option<Self>, function: &Function) -> Self {
        found.filter(|found| found.fits(function)).unwrap_or_else(|| Self::opaque(function))
    }

    pub(crate) fn default_for(function: &Function) -> Self {
        Self { otherwise: function.result().default_value(), ..Self::opaque(function) }
    }

    /// With the default for all other arguments.
    pub(crate) fn of_entries(function: &Function, entries: impl IntoIterator<Item = (Vec<Term>, Term)>) -> Self {
        Self { entries: entries.into_iter().collect(), ..Self::default_for(function) }
    }

    fn fits(&self, function: &Function) -> bool {
        self.parameters.iter().map(Term::sort).eq(function.parameters())
            && self.otherwise.iter().all(|term| term.sort() == function.result())
    }

    /// The variables that stand for the arguments in [`Interpretation::otherwise`].
    pub fn parameters(&self) -> &[Term] {
        &self.parameters
    }

    /// The arguments that have a result of their own, with that result.
    pub fn entries(&self) -> impl Iterator<Item = (Vec<Value>, Value)> {
        self.entries.iter().filter_map(|(arguments, result)| {
            Some((arguments.iter().map(Term::to_value).collect::<Option<_>>()?, result.to_value()?))
        })
    }

    /// The result for all other arguments, most often a constant. `None` if the solver gave it in
    /// a form that could not be read.
    pub fn otherwise(&self) -> Option<&Term> {
        self.otherwise.as_ref()
    }

    /// The whole function as one term over the parameters.
    pub(crate) fn body(&self) -> Option<Term> {
        Some(self.entries.iter().rfold(self.otherwise.clone()?, |rest, (arguments, result)| {
            let tests = self
                .parameters
                .iter()
                .zip(arguments)
                .map(|(parameter, value)| Term::binary(Op::Eq, parameter.clone(), value.clone()));
            Term::build(Op::Ite, [Term::build(Op::And, tests), result.clone(), rest])
        }))
    }

    /// A term for the result at `arguments`, which may need further evaluation.
    pub(crate) fn apply(&self, arguments: &[Term]) -> Option<Term> {
        let general = match self.entries.get(arguments) {
            Some(result) => return Some(result.clone()),
            None if arguments.iter().all(Term::is_plain_value) => self.otherwise.clone()?,
            None => self.body()?,
        };
        general.substitute(self.parameters.iter().zip(arguments)).ok()
    }
}

/// Reads an `ite` tree as a table, where its tests fix parameters and it has one default.
struct Table<'a> {
    parameters: &'a [Term],
    entries: IndexMap<Vec<Term>, Term>,
    default: Option<Term>,
}

type Fixed = Vec<Option<Term>>;

impl Table<'_> {
    /// Recurses once for each parameter that gets fixed, and loops along `else` branches.
    fn read(&mut self, root: &Term, fixed: &Fixed) -> Option<()> {
        if let Some(arguments) = fixed.iter().cloned().collect() {
            self.entries.insert(arguments, root.is_value().then(|| root.clone())?);
            return Some(());
        }
        let (truth, falsity) = (Term::from(true), Term::from(false));
        let (mut term, mut cases) = (root, HashSet::<Fixed>::default());
        while !term.is_value() {
            let (test, then, otherwise) = match term.operands_of(&Op::Ite) {
                Some([test, then, otherwise]) => (test, then, otherwise),
                _ if *term.sort() == Sort::Bool => (term, &truth, &falsity),
                _ => return None,
            };
            let case = self.fix(test, fixed.clone())?;
            // Cases are disjoint only if they all fix the same parameters.
            let same_shape = |other: &Fixed| other.iter().map(Option::is_some).eq(case.iter().map(Option::is_some));
            if !cases.iter().next().is_none_or(same_shape) {
                return None;
            }
            if !cases.contains(&case) {
                self.read(then, &case)?;
                cases.insert(case);
            }
            term = otherwise;
        }
        (self.default.get_or_insert_with(|| term.clone()) == term).then_some(())
    }

    /// Adds the values that `test` demands of parameters that were still open.
    fn fix(&self, test: &Term, mut fixed: Fixed) -> Option<Fixed> {
        for conjunct in test.operands_of(&Op::And).unwrap_or(std::slice::from_ref(test)) {
            let (parameter, value) = match (conjunct.op(), conjunct.children()) {
                (Some(Op::Eq), [parameter, value] | [value, parameter]) if value.is_plain_value() => {
                    (parameter, value.clone())
                }
                (Some(Op::Not), [parameter]) => (parameter, false.into()),
                _ => (conjunct, true.into()),
            };
            let position = self.parameters.iter().position(|candidate| candidate == parameter)?;
            if fixed[position].replace(value).is_some() {
                return None;
            }
        }
        Some(fixed)
    }
}
