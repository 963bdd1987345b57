//! Declares the datatype of each Rust type once, together with those that it is mutually recursive with.

use std::any::TypeId;
use std::sync::{Arc, LazyLock, PoisonError, RwLock};

use super::support::{Described, Shape, Variant};
use crate::collections::{HashMap, IndexMap};
use crate::{Constructor, Datatype, DatatypeDeclaration, Result, Sort};

pub(super) struct Declared {
    datatype: Datatype,
    pub(super) constructors: Vec<Constructor>,
    pub(super) variants: Vec<Variant>,
}

/// A generic function can have no `static` for each of its types.
static DECLARED: LazyLock<RwLock<HashMap<TypeId, Arc<Declared>>>> = LazyLock::new(RwLock::default);

pub(super) fn sort_of(shape: Shape) -> Sort {
    match shape {
        Shape::Plain(sort) => sort,
        Shape::Datatype(described) => declared(described).datatype.sort(),
    }
}

/// Panics for types that hold each other without end, of which no Rust value exists either.
pub(super) fn declared(described: Described) -> Arc<Declared> {
    if let Some(known) = DECLARED.read().unwrap_or_else(PoisonError::into_inner).get(&described.id) {
        return known.clone();
    }
    let group = group_of(described);
    let datatypes = declare(&group).unwrap_or_else(|error| panic!("`{}` has no sort: {error}", described.rust_name));
    let mut known = DECLARED.write().unwrap_or_else(PoisonError::into_inner);
    for (member, datatype) in group.iter().zip(datatypes) {
        let constructors = datatype.constructors().collect();
        known.entry(member.id).or_insert(Arc::new(Declared { datatype, constructors, variants: (member.variants)() }));
    }
    known[&described.id].clone()
}

/// `root`, and all datatypes that it holds, however deep.
fn reach(root: Described) -> IndexMap<TypeId, Described> {
    let mut found = IndexMap::from_iter([(root.id, root)]);
    let mut next = 0;
    while let Some((_, described)) = found.get_index(next) {
        for field in (described.variants)().iter().flat_map(|variant| &variant.fields) {
            if let Shape::Datatype(inner) = (field.shape)() {
                found.entry(inner.id).or_insert(inner);
            }
        }
        next += 1;
    }
    found
}

/// Those that hold `root` and are held by it, in an order that does not depend on which is used first.
fn group_of(root: Described) -> Vec<Described> {
    let mut group: Vec<Described> =
        reach(root).into_values().filter(|other| reach(*other).contains_key(&root.id)).collect();
    group.sort_by_key(|member| member.rust_name);
    group
}

fn declare(group: &[Described]) -> Result<Vec<Datatype>> {
    let names = distinct_names(group);
    let field_sort = |shape: Shape| match &shape {
        Shape::Datatype(inner) if let Some(name) = names.get(&inner.id) => Sort::named(name),
        _ => sort_of(shape),
    };
    let mut declarations = Vec::new();
    for member in group {
        let mut declaration = DatatypeDeclaration::new(&names[&member.id]);
        for variant in (member.variants)() {
            let fields = variant.fields.iter().map(|field| (field.name, field_sort((field.shape)())));
            declaration = declaration.constructor(variant.name, fields);
        }
        declarations.push(declaration);
    }
    DatatypeDeclaration::declare_together(declarations)?.iter().map(|family| family.of([])).collect()
}

fn distinct_names(group: &[Described]) -> IndexMap<TypeId, String> {
    let mut names: IndexMap<TypeId, String> = IndexMap::default();
    for member in group {
        let mut name = without_paths(member.rust_name);
        while names.values().any(|taken| *taken == name) {
            name.push('_');
        }
        names.insert(member.id, name);
    }
    names
}

/// `Option<Node>` for `core::option::Option<app::Node>`.
fn without_paths(rust_name: &str) -> String {
    let paths = rust_name.split_inclusive(['<', '>', ',']);
    paths.map(|path| path.rsplit("::").next().unwrap_or(path).trim()).collect()
}
