//! A term's graph with its binders resolved.
//!
//! One node can mean different things in different places: `x + 1` inside `forall x` and outside
//! it. Here each meaning is a separate [`Occurrence`], placed in the innermost scope that it
//! depends on. Printing, substitution and lowering all work from this.

use std::convert::Infallible;
use std::ops::Range;
use std::rc::Rc;

use super::traverse::walk;
use super::{Flags, Term, View};
use crate::collections::HashMap;

/// The scope outside all quantifiers. Others are numbered in the order of entry.
pub(crate) const OUTERMOST: usize = 0;

pub(crate) struct Occurrence<'t> {
    pub(crate) term: &'t Term,
    /// The scope of the innermost quantifier that binds one of its variables.
    pub(crate) scope: usize,
    /// For a quantifier, the scope of its body.
    pub(crate) opens: Option<usize>,
    /// The walk was told not to look inside.
    pub(crate) skipped: bool,
    pub(crate) uses: u32,
    children: Range<usize>,
}

pub(crate) struct Scopes<'t> {
    /// Children come before parents, and the root is last.
    pub(crate) occurrences: Vec<Occurrence<'t>>,
    edges: Vec<usize>,
}

impl<'t> Scopes<'t> {
    /// Resolves `root`, with the `outer` variables bound around it in a scope of their own.
    /// It does not look inside a subterm of the outermost scope for which `skip` holds.
    pub(crate) fn new(root: &'t Term, outer: &'t [Term], mut skip: impl FnMut(&Term) -> bool) -> Self {
        let mut binders = Binders::new(root, outer);
        let mut graph = Self { occurrences: Vec::new(), edges: Vec::new() };
        let mut seen: HashMap<(usize, usize), usize> = HashMap::default();
        let mut finished: Vec<usize> = Vec::new();
        walk(root, |&term, step| {
            let mut skipped = false;
            if step == 0 {
                let scope = binders.scope_of(term);
                if term.is_shared()
                    && let Some(&index) = seen.get(&(term.id(), scope))
                {
                    graph.occurrences[index].uses += 1;
                    finished.push(index);
                    return None;
                }
                skipped = scope == OUTERMOST && skip(term);
                if !skipped {
                    binders.enter(bound_by(term));
                }
            }
            if !skipped && let Some(child) = term.children().get(step) {
                return Some(child);
            }
            let opens = if skipped { None } else { binders.leave(bound_by(term)) };
            let (scope, index, first) = (binders.scope_of(term), graph.occurrences.len(), graph.edges.len());
            graph.edges.extend(finished.drain(finished.len() - step..));
            graph.occurrences.push(Occurrence {
                term,
                scope,
                opens,
                skipped,
                uses: 1,
                children: first..graph.edges.len(),
            });
            if term.is_shared() {
                seen.insert((term.id(), scope), index);
            }
            finished.push(index);
            None
        });
        graph
    }

    pub(crate) fn children(&self, occurrence: &Occurrence<'t>) -> &[usize] {
        &self.edges[occurrence.children.clone()]
    }

    /// Computes a result for each occurrence from those of its children, and returns the root's.
    pub(crate) fn fold<T: Clone>(&self, mut combine: impl FnMut(&Occurrence<'t>, &[T]) -> T) -> T {
        let Ok(result) = self.try_fold::<T, Infallible>(|occurrence, children| Ok(combine(occurrence, children)));
        result
    }

    /// [`Scopes::fold`], stopping at the first error.
    pub(crate) fn try_fold<T: Clone, E>(
        &self,
        mut combine: impl FnMut(&Occurrence<'t>, &[T]) -> Result<T, E>,
    ) -> Result<T, E> {
        let mut results: Vec<T> = Vec::with_capacity(self.occurrences.len());
        let mut children = Vec::new();
        for occurrence in &self.occurrences {
            children.clear();
            children.extend(self.children(occurrence).iter().map(|&child| results[child].clone()));
            results.push(combine(occurrence, &children)?);
        }
        Ok(results.swap_remove(self.occurrences.len() - 1))
    }
}

fn bound_by(term: &Term) -> &[Term] {
    match term.view() {
        View::Quantified(quantified) => quantified.variables(),
        _ => &[],
    }
}

/// Tracks which scope binds each variable, during a walk.
#[derive(Default)]
struct Binders<'t> {
    /// A number for each variable that is bound anywhere.
    numbers: HashMap<&'t Term, usize>,
    /// For each node, the sorted numbers of those variables that are free in it, if any.
    open: HashMap<usize, Rc<[usize]>>,
    /// For each number, the scopes that bind it at this point of the walk.
    stacks: Vec<Vec<usize>>,
    entered: usize,
}

impl<'t> Binders<'t> {
    fn new(root: &'t Term, outer: &'t [Term]) -> Self {
        let mut binders = Self::default();
        if root.has(Flags::BINDER) || !outer.is_empty() {
            binders.number(outer);
            root.fold(|term, _| binders.number(bound_by(term)));
            root.fold(|term, children| binders.note_open(term, children));
            binders.stacks.resize(binders.numbers.len(), Vec::new());
            binders.enter(outer);
        }
        binders
    }

    fn number(&mut self, variables: &'t [Term]) {
        for variable in variables {
            let next = self.numbers.len();
            self.numbers.entry(variable).or_insert(next);
        }
    }

    fn note_open(&mut self, term: &Term, children: &[Option<Rc<[usize]>>]) -> Option<Rc<[usize]>> {
        let open: Rc<[usize]> = if term.is_variable() {
            Rc::new([*self.numbers.get(term)?])
        } else {
            let widest = children.iter().flatten().max_by_key(|open| open.len())?;
            let mut union: Vec<usize> = children.iter().flatten().flat_map(|open| open.iter().copied()).collect();
            union.sort();
            union.dedup();
            let mut bound: Vec<usize> = bound_by(term).iter().map(|variable| self.numbers[variable]).collect();
            bound.sort_unstable();
            union.retain(|number| bound.binary_search(number).is_err());
            if *union == **widest { widest.clone() } else { union.into() }
        };
        self.open.insert(term.id(), open.clone());
        Some(open)
    }

    fn scope_of(&self, term: &Term) -> usize {
        let Some(open) = self.open.get(&term.id()) else { return OUTERMOST };
        open.iter().filter_map(|&number| self.stacks[number].last().copied()).max().unwrap_or(OUTERMOST)
    }

    fn enter(&mut self, variables: &[Term]) {
        self.entered += usize::from(!variables.is_empty());
        for variable in variables {
            self.stacks[self.numbers[variable]].push(self.entered);
        }
    }

    /// Returns the scope that ends, if there are `variables`.
    fn leave(&mut self, variables: &[Term]) -> Option<usize> {
        variables.iter().fold(None, |_, variable| self.stacks[self.numbers[variable]].pop())
    }
}
