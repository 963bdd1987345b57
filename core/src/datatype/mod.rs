//! Algebraic datatypes: their declarations, and their instances as sorts.

mod declaration;
mod structure;

use std::fmt;
use std::sync::Arc;

pub(crate) use declaration::ConstructorDeclaration;
pub use declaration::{DatatypeDeclaration, DatatypeFamily};

use crate::{Error, Op, Result, Sort, Term};

/// A datatype with all of its parameters filled in. See [`DatatypeDeclaration`].
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Datatype(Arc<(DatatypeFamily, Vec<Sort>)>);

impl Datatype {
    /// The declared name.
    pub fn name(&self) -> &str {
        self.family().name()
    }

    /// The declaration that this is an instance of.
    pub fn family(&self) -> &DatatypeFamily {
        &self.0.0
    }

    /// The sorts given for the parameters.
    pub fn arguments(&self) -> &[Sort] {
        &self.0.1
    }

    /// The datatype as a sort.
    pub fn sort(&self) -> Sort {
        Sort::Datatype(self.clone())
    }

    /// The constructors, in the order of their declaration.
    pub fn constructors(&self) -> impl ExactSizeIterator<Item = Constructor> {
        (0..self.family().declaration().constructors.len()).map(|index| self.constructor_at(index))
    }

    pub(crate) fn constructor_at(&self, index: usize) -> Constructor {
        Constructor(Arc::new((self.clone(), index)))
    }

    /// The constructor called `name`.
    pub fn constructor(&self, name: &str) -> Result<Constructor> {
        let index = self.family().declaration().constructors.iter().position(|declared| declared.name == name);
        let missing = || Error::Invalid(format!("{} has no constructor `{name}`", self.sort()));
        index.map(|index| self.constructor_at(index)).ok_or_else(missing)
    }

    /// The field called `name`, of whichever constructor has it.
    pub fn field(&self, name: &str) -> Result<Field> {
        for (constructor, declared) in self.family().declaration().constructors.iter().enumerate() {
            if let Some(index) = declared.fields.iter().position(|(field, _)| field == name) {
                return Ok(Field(Arc::new((self.constructor_at(constructor), index))));
            }
        }
        Err(Error::Invalid(format!("{} has no field `{name}`", self.sort())))
    }
}

impl From<Datatype> for Sort {
    fn from(datatype: Datatype) -> Self {
        Self::Datatype(datatype)
    }
}

/// One way to make a value of a [`Datatype`].
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Constructor(Arc<(Datatype, usize)>);

impl Constructor {
    /// The declared name.
    pub fn name(&self) -> &str {
        &self.declaration().name
    }

    /// The datatype that it makes.
    pub fn datatype(&self) -> &Datatype {
        &self.0.0
    }

    /// Its position among the datatype's constructors.
    pub fn index(&self) -> usize {
        self.0.1
    }

    /// The fields, in the order of their declaration.
    pub fn fields(&self) -> impl ExactSizeIterator<Item = Field> {
        (0..self.declaration().fields.len()).map(|index| Field(Arc::new((self.clone(), index))))
    }

    /// The value made from `fields`.
    pub fn apply(&self, fields: impl IntoIterator<Item = Term>) -> Result<Term> {
        Term::apply(Op::Construct(self.clone()), fields)
    }

    /// Whether this constructor made `value`.
    pub fn test(&self, value: &Term) -> Result<Term> {
        Term::apply(Op::Is(self.clone()), [value.clone()])
    }

    pub(crate) fn declaration(&self) -> &ConstructorDeclaration {
        &self.datatype().family().declaration().constructors[self.index()]
    }
}

/// A field of a [`Constructor`]; SMT-LIB calls its accessor a selector.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Field(Arc<(Constructor, usize)>);

impl Field {
    /// The declared name.
    pub fn name(&self) -> &str {
        &self.constructor().declaration().fields[self.index()].0
    }

    /// The constructor that it belongs to.
    pub fn constructor(&self) -> &Constructor {
        &self.0.0
    }

    /// Its position among the constructor's fields.
    pub fn index(&self) -> usize {
        self.0.1
    }

    /// The sort of its values.
    pub fn sort(&self) -> Sort {
        let datatype = self.constructor().datatype();
        datatype.family().fill(&self.constructor().declaration().fields[self.index()].1, datatype.arguments())
    }

    /// This field of `value`. The result is unspecified if another constructor made `value`.
    pub fn select(&self, value: &Term) -> Result<Term> {
        Term::apply(Op::Field(self.clone()), [value.clone()])
    }
}

macro_rules! debug_by_name {
    ($($type:ident),*) => {$(
        impl fmt::Debug for $type {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.debug_tuple(stringify!($type)).field(&self.name()).finish()
            }
        }
    )*};
}
debug_by_name!(Datatype, DatatypeFamily, Constructor, Field);
