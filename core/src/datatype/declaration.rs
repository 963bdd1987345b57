use std::hash::{BuildHasher, Hash, Hasher};
use std::sync::Arc;

use foldhash::fast::FixedState;

use super::Datatype;
use crate::collections::HashSet;
use crate::{Error, Feature, Features, Result, Sort, limits};

/// Describes an enum, a record or a recursive datatype.
///
/// In the sort of a field, [`Sort::named`] and [`Sort::applied`] refer to a parameter, to the
/// datatype itself, or to another datatype that is declared together with it.
///
/// ```
/// # use satisfiability_core::{DatatypeDeclaration, Sort};
/// let item = Sort::named("T");
/// let list = DatatypeDeclaration::new("List")
///     .parameter("T")
///     .constructor("nil", [])
///     .constructor("cons", [("head", item.clone()), ("tail", Sort::applied("List", [item]))])
///     .declare()?;
/// assert_eq!(list.of([Sort::Int])?.field("head")?.sort(), Sort::Int);
/// # Ok::<(), satisfiability_core::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[must_use]
pub struct DatatypeDeclaration {
    pub(crate) name: String,
    pub(crate) parameters: Vec<String>,
    pub(crate) constructors: Vec<ConstructorDeclaration>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct ConstructorDeclaration {
    pub(crate) name: String,
    pub(crate) fields: Vec<(String, Sort)>,
}

impl DatatypeDeclaration {
    /// Starts a datatype called `name`.
    pub fn new(name: &str) -> Self {
        Self { name: name.into(), parameters: Vec::new(), constructors: Vec::new() }
    }

    /// Adds a sort parameter.
    pub fn parameter(mut self, name: &str) -> Self {
        self.parameters.push(name.into());
        self
    }

    /// Adds a constructor with its named fields.
    pub fn constructor<'a>(mut self, name: &str, fields: impl IntoIterator<Item = (&'a str, Sort)>) -> Self {
        let fields = fields.into_iter().map(|(name, sort)| (name.into(), sort)).collect();
        self.constructors.push(ConstructorDeclaration { name: name.into(), fields });
        self
    }

    /// Adds a constructor without fields for each name, as in an enum.
    pub fn variants<'a>(self, names: impl IntoIterator<Item = &'a str>) -> Self {
        names.into_iter().fold(self, |declaration, name| declaration.constructor(name, []))
    }

    /// Checks the declaration. Equal declarations give equal datatypes.
    pub fn declare(self) -> Result<DatatypeFamily> {
        Self::declare_together([self]).map(|mut families| families.remove(0))
    }

    /// Declares datatypes that may refer to each other, and returns them in the same order.
    pub fn declare_together(declarations: impl IntoIterator<Item = Self>) -> Result<Vec<DatatypeFamily>> {
        let group = Arc::new(Group::new(declarations.into_iter().map(Self::normalized).collect::<Result<_>>()?)?);
        let families: Vec<_> = DatatypeFamily { group, index: 0 }.siblings().collect();
        for family in &families {
            let parameters = &family.declaration().parameters;
            family.instance(parameters.iter().map(|_| Sort::Bool).collect()).validate()?;
        }
        Ok(families)
    }

    /// Checks it, and names its parameters by position, since their names mean nothing outside it.
    fn normalized(mut self) -> Result<Self> {
        self.check_names()?;
        self.field_sorts().try_for_each(Sort::validate)?;
        let positional = (0..self.parameters.len()).map(|position| format!("|T{position}")).collect();
        let given = std::mem::replace(&mut self.parameters, positional);
        for (_, sort) in self.constructors.iter_mut().flat_map(|constructor| &mut constructor.fields) {
            *sort = sort.resolve(&|name, arguments| {
                // A parameter takes no arguments, so `(T Int)` is another sort than the parameter `T`.
                let position = given.iter().position(|parameter| parameter == name && arguments.is_empty())?;
                Some(Sort::named(&self.parameters[position]))
            });
        }
        Ok(self)
    }

    fn field_sorts(&self) -> impl Iterator<Item = &Sort> {
        self.constructors.iter().flat_map(|constructor| &constructor.fields).map(|(_, sort)| sort)
    }

    fn check_names(&self) -> Result<()> {
        let constructors = self.constructors.iter();
        distinct_names(&self.name, self.parameters.iter())?;
        distinct_names(&self.name, constructors.clone().map(|constructor| &constructor.name))?;
        distinct_names(&self.name, constructors.flat_map(|constructor| &constructor.fields).map(|(name, _)| name))
    }
}

fn distinct_names<'a>(datatype: &str, mut names: impl Iterator<Item = &'a String>) -> Result<()> {
    let mut seen = HashSet::default();
    match names.find(|name| !seen.insert(*name)) {
        Some(name) => Err(Error::Invalid(format!("`{name}` is declared twice in the datatype `{datatype}`"))),
        None => Ok(()),
    }
}

/// Datatypes that were declared together. They name each other, so that no `Arc` cycle arises.
#[derive(Eq)]
struct Group {
    members: Vec<DatatypeDeclaration>,
    features: Features,
    depth: u32,
    hash: u64,
}

impl Group {
    fn new(members: Vec<DatatypeDeclaration>) -> Result<Self> {
        let mut features = Features::from(Feature::Datatypes);
        let mut depth = 1;
        for member in &members {
            distinct_names(&member.name, members.iter().map(|other| &other.name).filter(|name| **name == member.name))?;
            for part in member.field_sorts().flat_map(Sort::parts) {
                match part {
                    Sort::Uninterpreted(named) if member.parameters.iter().any(|name| name == named.name()) => {}
                    Sort::Uninterpreted(named) => match members.iter().find(|other| other.name == named.name()) {
                        Some(other) => check_arity(other, named.arguments())?,
                        None => features |= Feature::Uninterpreted,
                    },
                    Sort::Array(_) => features |= Feature::Arrays,
                    Sort::Seq(_) => features |= Feature::Sequences,
                    Sort::Datatype(datatype) => {
                        features |= datatype.family().features();
                        depth = depth.max(datatype.family().group.depth + 1);
                    }
                    _ => features |= part.features(),
                }
            }
        }
        if depth > limits::DECLARATION_DEPTH {
            return Err(Error::Invalid(format!("datatypes nest beyond the limit of {}", limits::DECLARATION_DEPTH)));
        }
        Ok(Self { hash: FixedState::default().hash_one(&members), members, features, depth })
    }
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

fn check_arity(declaration: &DatatypeDeclaration, arguments: &[Sort]) -> Result<()> {
    let (name, expected, found) = (&declaration.name, declaration.parameters.len(), arguments.len());
    if expected == found {
        return Ok(());
    }
    Err(Error::Invalid(format!("the datatype `{name}` takes {expected} sort arguments, but was given {found}")))
}

/// A checked [`DatatypeDeclaration`], whose parameters, if any, are still open.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct DatatypeFamily {
    group: Arc<Group>,
    index: usize,
}

impl DatatypeFamily {
    /// The declared name.
    pub fn name(&self) -> &str {
        &self.declaration().name
    }

    /// The datatype with `arguments` for its parameters; `of([])` if it has none.
    pub fn of(&self, arguments: impl IntoIterator<Item = Sort>) -> Result<Datatype> {
        let arguments: Vec<Sort> = arguments.into_iter().collect();
        check_arity(self.declaration(), &arguments)?;
        let datatype = self.instance(arguments);
        datatype.sort().validate()?;
        Ok(datatype)
    }

    pub(crate) fn instance(&self, arguments: Vec<Sort>) -> Datatype {
        Datatype(Arc::new((self.clone(), arguments)))
    }

    pub(crate) fn declaration(&self) -> &DatatypeDeclaration {
        &self.group.members[self.index]
    }

    pub(crate) fn features(&self) -> Features {
        self.group.features
    }

    /// The families that were declared together, this one among them.
    pub(crate) fn siblings(&self) -> impl Iterator<Item = Self> {
        (0..self.group.members.len()).map(|index| Self { group: self.group.clone(), index })
    }

    /// The sort that a declared field sort stands for, given the parameters' `arguments`.
    pub(crate) fn fill(&self, declared: &Sort, arguments: &[Sort]) -> Sort {
        declared.resolve(&|name, inner| {
            if let Some(index) = self.declaration().parameters.iter().position(|parameter| parameter == name) {
                return arguments.get(index).cloned();
            }
            let index = self.group.members.iter().position(|member| member.name == name)?;
            Some(Self { group: self.group.clone(), index }.instance(inner.to_vec()).into())
        })
    }
}
