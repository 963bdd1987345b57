use std::fmt;
use std::hash::{BuildHasher, Hash, Hasher};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use foldhash::fast::FixedState;

use crate::collections::HashSet;
use crate::op::standard::in_standard_operators;
use crate::term::Flags;
use crate::{Error, Feature, Features, Op, Result, Sort, Term, limits};

/// A function symbol: uninterpreted, or given a definition that may be recursive.
///
/// An uninterpreted function is its name and signature. [`Func`](crate::Func) is the typed form.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Function(Arc<Inner>);

#[derive(PartialEq, Eq, Hash)]
struct Inner {
    name: Box<str>,
    parameters: Vec<Sort>,
    result: Sort,
    definition: Option<(Arc<Group>, usize)>,
}

/// Definitions made together. Their bodies call the undefined symbols, so no `Arc` cycle arises.
#[derive(Eq)]
struct Group {
    members: Vec<Definition>,
    features: Features,
    /// Whether a body has a variable with a declared range.
    has_ranges: bool,
    /// The length of the longest chain of groups that this one rests on.
    depth: u32,
    hash: u64,
}

impl PartialEq for Group {
    fn eq(&self, other: &Self) -> bool {
        self.hash == other.hash && self.members == other.members
    }
}

impl Hash for Group {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.hash);
    }
}

/// The equation `function(parameters) = body`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Definition {
    pub(crate) function: Function,
    pub(crate) parameters: Vec<Term>,
    pub(crate) body: Term,
}

impl Definition {
    /// Checks that `parameters` are distinct variables, and that they and `body` fit `function`.
    pub fn new(function: Function, parameters: impl IntoIterator<Item = Term>, body: Term) -> Result<Self> {
        let parameters: Vec<Term> = parameters.into_iter().collect();
        function.apply(parameters.iter().cloned())?;
        body.validate()?;
        if body.sort() != function.result() {
            return Err(Error::wrong_sort(
                function.name(),
                &format!("a body of sort {}", function.result()),
                body.sort(),
            ));
        }
        let mut seen = HashSet::default();
        if !parameters.iter().all(|parameter| parameter.is_variable() && seen.insert(parameter)) {
            return Err(Error::Invalid(format!("the parameters of `{}` must be distinct variables", function.name())));
        }
        Ok(Self { function, parameters, body })
    }

    /// The function that is defined.
    pub fn function(&self) -> &Function {
        &self.function
    }

    /// The variables that stand for the arguments.
    pub fn parameters(&self) -> &[Term] {
        &self.parameters
    }

    /// The result, in terms of the parameters.
    pub fn body(&self) -> &Term {
        &self.body
    }
}

impl Function {
    /// The uninterpreted function with this name and signature.
    pub fn new(name: &str, parameters: impl IntoIterator<Item = Sort>, result: Sort) -> Self {
        let parameters = parameters.into_iter().collect();
        Self(Arc::new(Inner { name: name.into(), parameters, result, definition: None }))
    }

    /// An uninterpreted function that differs from all others. No script can name it, because a symbol cannot hold a bar.
    pub(crate) fn fresh(parameters: impl IntoIterator<Item = Sort>, result: Sort) -> Self {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        Self::new(&format!("|function {}", NEXT.fetch_add(1, Ordering::Relaxed)), parameters, result)
    }

    /// Defines functions whose bodies may call each other, through the uninterpreted symbols that
    /// the definitions name. Returns the defined functions in the same order.
    ///
    /// The recursion must end for every argument, or solvers may give any answer.
    pub fn define_recursive(definitions: impl IntoIterator<Item = Definition>) -> Vec<Function> {
        let mut members: Vec<Definition> = definitions.into_iter().collect();
        // A body goes to a solver as it is.
        for member in &mut members {
            member.body = in_standard_operators(&member.body);
        }
        // Solvers treat a recursive definition as a quantified axiom.
        let mut features = Feature::Recursion | Feature::Quantifiers | Feature::Uninterpreted;
        for member in &members {
            features =
                member.parameters.iter().fold(features | member.body.features(), |all, term| all | term.features());
        }
        let calls = members.iter().flat_map(|member| member.body.callees());
        let depth = calls.filter_map(|callee| Some(callee.0.definition.as_ref()?.0.depth)).max().unwrap_or(0) + 1;
        let hash = FixedState::default().hash_one(&members);
        let has_ranges = members.iter().any(|member| member.body.has(Flags::RANGED));
        defined_members(&Arc::new(Group { members, features, has_ranges, depth, hash }))
    }

    /// The name.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// The sorts of the arguments.
    pub fn parameters(&self) -> &[Sort] {
        &self.0.parameters
    }

    /// The sort of the result.
    pub fn result(&self) -> &Sort {
        &self.0.result
    }

    /// A call of the function.
    pub fn apply(&self, arguments: impl IntoIterator<Item = Term>) -> Result<Term> {
        Term::apply(Op::Call(self.clone()), arguments)
    }

    /// The definitions of this function and of those defined with it; none if it is uninterpreted.
    pub fn definitions(&self) -> Vec<Definition> {
        let Some((group, _)) = &self.0.definition else { return Vec::new() };
        let defined = defined_members(group);
        let tie = |callee: &Function, arguments: &[Term]| {
            let index = group.members.iter().position(|member| member.function == *callee)?;
            Some(Term::build(Op::Call(defined[index].clone()), arguments.iter().cloned()))
        };
        let members = group.members.iter().zip(&defined);
        members
            .map(|(member, function)| Definition {
                function: function.clone(),
                parameters: member.parameters.clone(),
                body: member.body.replace_calls(&tie),
            })
            .collect()
    }

    pub(crate) fn validate(&self) -> Result<()> {
        if self.0.definition.as_ref().is_none_or(|(group, _)| group.depth <= limits::DECLARATION_DEPTH) {
            return Ok(());
        }
        Err(Error::Invalid(format!("recursive definitions nest beyond the limit of {}", limits::DECLARATION_DEPTH)))
    }

    pub(crate) fn is_defined(&self) -> bool {
        self.0.definition.is_some()
    }

    pub(crate) fn has_ranges(&self) -> bool {
        self.0.definition.as_ref().is_some_and(|(group, _)| group.has_ranges)
    }

    pub(crate) fn features(&self) -> Features {
        self.0.definition.as_ref().map_or(Feature::Uninterpreted.into(), |(group, _)| group.features)
    }
}

fn defined_members(group: &Arc<Group>) -> Vec<Function> {
    let define = |(index, member): (usize, &Definition)| {
        let Inner { name, parameters, result, .. } = &*member.function.0;
        let definition = Some((group.clone(), index));
        Function(Arc::new(Inner {
            name: name.clone(),
            parameters: parameters.clone(),
            result: result.clone(),
            definition,
        }))
    };
    group.members.iter().enumerate().map(define).collect()
}

impl fmt::Debug for Function {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {:?} -> {}", self.name(), self.parameters(), self.result())
    }
}
