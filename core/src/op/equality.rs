//! Equality of values, which for arrays and rounded reals is more than equality of terms.

use super::cardinality::cardinality;
use super::sequence::units;
use crate::collections::{HashSet, IndexMap};
use crate::{Op, Sort, Term};

/// How two terms of one sort compare.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Equality {
    Equal,
    Different,
    Unknown,
}

impl Equality {
    fn of<T: PartialEq>(left: &T, right: &T) -> Self {
        if left == right { Self::Equal } else { Self::Different }
    }

    /// The truth of the equation, if it is known.
    pub(super) fn as_formula(self) -> Option<Term> {
        match self {
            Self::Equal => Some(true.into()),
            Self::Different => Some(false.into()),
            Self::Unknown => None,
        }
    }
}

pub(super) fn equal(operands: &[Term]) -> Option<Term> {
    compare(&operands[0], &operands[1]).as_formula()
}

pub(super) fn distinct(operands: &[Term]) -> Option<Term> {
    if operands.len() > 1 && !operands.iter().all(Term::is_value) {
        return None;
    }
    if operands.iter().all(Term::is_plain_value) {
        let different: HashSet<&Term> = operands.iter().collect();
        return Some((different.len() == operands.len()).into());
    }
    let mut has_unknown_pair = false;
    for (position, left) in operands.iter().enumerate() {
        for right in &operands[..position] {
            match compare(left, right) {
                Equality::Equal => return Some(false.into()),
                Equality::Different => {}
                Equality::Unknown => has_unknown_pair = true,
            }
        }
    }
    if has_unknown_pair { None } else { Some(true.into()) }
}

/// Whether two terms of one sort are equal, if that is plain to see or both are values.
#[inline]
pub(crate) fn compare(left: &Term, right: &Term) -> Equality {
    if left == right {
        Equality::Equal
    } else if !left.is_value() || !right.is_value() {
        Equality::Unknown
    } else if left.is_plain_value() && right.is_plain_value() {
        Equality::Different
    } else {
        compare_by_parts(left, right)
    }
}

/// Pairs of values, which must all be equal for two others to be.
type Pairs<'t> = Vec<(&'t Term, &'t Term)>;

fn compare_by_parts(left: &Term, right: &Term) -> Equality {
    let mut outcome = Equality::Equal;
    let mut compared = HashSet::default();
    let mut pending = vec![(left, right)];
    while let Some((left, right)) = pending.pop() {
        if left.id() == right.id() || !compared.insert((left.id(), right.id())) {
            continue;
        }
        match compare_tops(left, right, &mut pending) {
            Equality::Equal => {}
            Equality::Different => return Equality::Different,
            Equality::Unknown => outcome = Equality::Unknown,
        }
    }
    outcome
}

/// How two values compare if the parts that it adds to `pending` are equal.
fn compare_tops<'t>(left: &'t Term, right: &'t Term, pending: &mut Pairs<'t>) -> Equality {
    if left.is_plain_value() && right.is_plain_value() {
        return Equality::of(left, right);
    }
    if let Some(left) = units(left)
        && let Some(right) = units(right)
    {
        pending.extend(left.iter().zip(right).map(|(left, right)| (&left.children()[0], &right.children()[0])));
        return Equality::of(&left.len(), &right.len());
    }
    match (left.op(), right.op()) {
        (Some(Op::Construct(first)), Some(Op::Construct(second))) => {
            pending.extend(left.children().iter().zip(right.children()));
            Equality::of(first, second)
        }
        (Some(_), Some(_)) => compare_arrays(left, right, pending),
        _ if left == right => Equality::Equal,
        _ => Equality::Unknown,
    }
}

/// [`compare_tops`] for arrays, whose parts are their elements.
fn compare_arrays<'t>(left: &'t Term, right: &'t Term, pending: &mut Pairs<'t>) -> Equality {
    let Sort::Array(sort) = left.sort() else { return Equality::Unknown };
    let Some(left) = Stores::of(left) else { return Equality::Unknown };
    let Some(right) = Stores::of(right) else { return Equality::Unknown };
    let Some(indices) = pair_entries(&left, &right, pending) else { return Equality::Unknown };
    // The defaults count only if some index has no entry.
    match cardinality(sort.index()) {
        Some(all) if all <= indices => {}
        None if indices > 0 && left.default != right.default => return Equality::Unknown,
        _ => pending.push((left.default, right.default)),
    }
    Equality::Equal
}

/// Pairs the elements at each index where either array has an entry, and counts those indices.
/// `None` if it cannot be told whether two indices are equal.
fn pair_entries<'t>(left: &Stores<'t>, right: &Stores<'t>, pending: &mut Pairs<'t>) -> Option<u64> {
    let mut indices = 0;
    for (index, element) in left.entries() {
        match right.look_up(index) {
            Entry::Stored(other) => pending.push((element, other)),
            Entry::Absent => pending.push((element, right.default)),
            Entry::Unknown => return None,
        }
        indices += 1;
    }
    for (index, element) in right.entries() {
        match left.look_up(index) {
            Entry::Stored(_) => continue,
            Entry::Absent => pending.push((left.default, element)),
            Entry::Unknown => return None,
        }
        indices += 1;
    }
    Some(indices)
}

/// An array value with one entry for each class of equal indices, which is the form that can be compared.
pub(crate) struct Stores<'t> {
    pub(crate) default: &'t Term,
    entries: IndexMap<&'t Term, &'t Term>,
    has_plain_indices: bool,
}

/// What an array has at an index.
enum Entry<'t> {
    Stored(&'t Term),
    Absent,
    Unknown,
}

impl<'t> Stores<'t> {
    /// `None` if the array has no default, or it cannot be told whether two of the indices are equal.
    pub(crate) fn of(mut array: &'t Term) -> Option<Self> {
        let mut stores = Self { default: array, entries: IndexMap::default(), has_plain_indices: true };
        while let Some([inner, index, element]) = array.operands_of(&Op::Store) {
            match stores.look_up(index) {
                // A later store has overwritten this one.
                Entry::Stored(_) => {}
                Entry::Absent => {
                    stores.has_plain_indices &= index.is_plain_value();
                    stores.entries.insert(index, element);
                }
                Entry::Unknown => return None,
            }
            array = inner;
        }
        let Op::ConstArray(_) = array.op()? else { return None };
        stores.default = array.children().first()?;
        Some(stores)
    }

    /// Each index with its element, in the order in which they were stored.
    pub(crate) fn entries(&self) -> impl Iterator<Item = (&'t Term, &'t Term)> {
        self.entries.iter().rev().map(|(&index, &element)| (index, element))
    }

    fn look_up(&self, index: &Term) -> Entry<'t> {
        if self.has_plain_indices && index.is_plain_value() {
            return self.entries.get(index).map_or(Entry::Absent, |element| Entry::Stored(element));
        }
        for (stored_at, element) in self.entries() {
            match compare(stored_at, index) {
                Equality::Equal => return Entry::Stored(element),
                Equality::Different => {}
                Equality::Unknown => return Entry::Unknown,
            }
        }
        Entry::Absent
    }
}
