//! How datatypes refer to each other through their fields.

use super::Datatype;
use crate::collections::{HashMap, IndexSet};
use crate::{Error, Op, Result, Sort, Term, limits};

/// The datatypes reachable from one, which comes first, and the positions that each refers to.
struct Reach {
    datatypes: IndexSet<Datatype>,
    edges: Vec<Vec<usize>>,
}

impl Datatype {
    pub(crate) fn field_sorts(&self) -> Vec<Sort> {
        self.constructors()
            .flat_map(|constructor| constructor.fields().collect::<Vec<_>>())
            .map(|field| field.sort())
            .collect()
    }

    fn reach(&self) -> Result<Reach> {
        let endless =
            || Error::Invalid(format!("the datatype `{}` refers to itself with ever larger arguments", self.name()));
        let mut reach = Reach { datatypes: IndexSet::from_iter([self.clone()]), edges: Vec::new() };
        while let Some(datatype) = reach.datatypes.get_index(reach.edges.len()) {
            let mut targets = Vec::new();
            for sort in datatype.field_sorts() {
                sort.validate().map_err(|_| endless())?;
                for part in sort.parts() {
                    if let Sort::Datatype(target) = part {
                        targets.push(reach.datatypes.insert_full(target.clone()).0);
                    }
                }
            }
            reach.edges.push(targets);
            if reach.datatypes.len() > limits::DATATYPE_INSTANCES {
                return Err(endless());
            }
        }
        Ok(reach)
    }

    /// This datatype and those that are mutually recursive with it, which solvers need together.
    pub(crate) fn component(&self) -> Vec<Datatype> {
        let Ok(Reach { datatypes, edges }) = self.reach() else { return vec![self.clone()] };
        let mut referrers = vec![Vec::new(); edges.len()];
        for (source, targets) in edges.iter().enumerate() {
            targets.iter().for_each(|&target| referrers[target].push(source));
        }
        let mut members = IndexSet::from_iter([0]);
        let mut next = 0;
        while let Some(&member) = members.get_index(next) {
            members.extend(&referrers[member]);
            next += 1;
        }
        members.sort();
        members.iter().map(|&member| datatypes[member].clone()).collect()
    }

    /// A shallow value, if the datatype has any finite one.
    pub(crate) fn default_value(&self) -> Option<Term> {
        let datatypes = self.reach().ok()?.datatypes;
        let mut known: HashMap<Datatype, Term> = HashMap::default();
        while !known.contains_key(self) {
            let before = known.len();
            for datatype in datatypes.iter().rev() {
                if !known.contains_key(datatype) {
                    let value = datatype.constructors().find_map(|constructor| {
                        let fields = constructor
                            .fields()
                            .map(|field| field.sort().default_given(&|inner| known.get(inner).cloned()));
                        let fields: Vec<Term> = fields.collect::<Option<_>>()?;
                        Some(Term::build(Op::Construct(constructor), fields))
                    });
                    known.extend(value.map(|value| (datatype.clone(), value)));
                }
            }
            if known.len() == before {
                return None;
            }
        }
        known.remove(self)
    }

    pub(super) fn validate(&self) -> Result<()> {
        self.reach()?;
        let empty = || {
            Error::Invalid(format!(
                "the datatype `{}` has no finite value: it needs a constructor that ends the recursion",
                self.name()
            ))
        };
        self.default_value().map(drop).ok_or_else(empty)
    }
}
