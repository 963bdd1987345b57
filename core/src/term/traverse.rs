//! The one depth-first traversal, on the heap, and the passes that are built straight on it.

use std::convert::Infallible;

use smallvec::SmallVec;

use super::Term;
use crate::Result;
use crate::collections::HashMap;

/// Calls `visit(node, 0)`, `visit(node, 1)` and so on. Each call names a node to traverse before
/// the next call, or returns `None` to finish with `node`.
pub(crate) fn traverse<N, E>(root: N, mut visit: impl FnMut(&N, usize) -> Result<Option<N>, E>) -> Result<(), E> {
    let mut path: SmallVec<[(N, usize); 8]> = SmallVec::new();
    path.push((root, 0));
    while let Some((node, step)) = path.last_mut() {
        let next = visit(node, *step)?;
        *step += 1;
        match next {
            Some(child) => path.push((child, 0)),
            None => drop(path.pop()),
        }
    }
    Ok(())
}

/// [`traverse`] for a visitor that cannot fail.
pub(crate) fn walk<N>(root: N, mut visit: impl FnMut(&N, usize) -> Option<N>) {
    let Ok(()) = traverse::<N, Infallible>(root, |node, step| Ok(visit(node, step)));
}

/// A bottom-up computation that keeps its own record of finished nodes.
pub(crate) trait Pass<'t> {
    type Output;
    type Error;

    /// The result for `term`, if its children need no visit.
    fn known(&mut self, term: &'t Term) -> Option<Self::Output>;

    fn combine(&mut self, term: &'t Term, children: &[Self::Output]) -> Result<Self::Output, Self::Error>;

    fn run(&mut self, root: &'t Term) -> Result<Self::Output, Self::Error> {
        let mut results: SmallVec<[Self::Output; 8]> = SmallVec::new();
        traverse(root, |&term, step| {
            if step == 0
                && let Some(result) = self.known(term)
            {
                results.push(result);
                return Ok(None);
            }
            let child = term.children().get(step);
            if child.is_none() {
                let first = results.len() - step;
                let result = self.combine(term, &results[first..])?;
                results.truncate(first);
                results.push(result);
            }
            Ok(child)
        })?;
        Ok(results.swap_remove(0))
    }
}

struct Fold<T, L, F> {
    shared: HashMap<usize, T>,
    leaf: L,
    combine: F,
}

impl<'t, T: Clone, E, L, F> Pass<'t> for Fold<T, L, F>
where
    L: FnMut(&'t Term) -> Option<T>,
    F: FnMut(&'t Term, &[T]) -> Result<T, E>,
{
    type Output = T;
    type Error = E;

    fn known(&mut self, term: &'t Term) -> Option<T> {
        if term.is_shared()
            && let Some(earlier) = self.shared.get(&term.id())
        {
            return Some(earlier.clone());
        }
        (self.leaf)(term).inspect(|result| drop(self.shared.insert(term.id(), result.clone())))
    }

    fn combine(&mut self, term: &'t Term, children: &[T]) -> Result<T, E> {
        // Asked first, since `combine` may clone the handle.
        let is_shared = term.is_shared();
        let result = (self.combine)(term, children)?;
        if is_shared {
            self.shared.insert(term.id(), result.clone());
        }
        Ok(result)
    }
}

impl Term {
    /// Computes a result for each distinct node from those of its [children](Term::children),
    /// bottom-up and without recursion, and returns the root's.
    ///
    /// ```
    /// # use satisfiability_core::{Expr, Int, Sorted};
    /// let x = Int::var("x");
    /// let height = (&x * &x + 1).term().fold(|_, below: &[u32]| below.iter().max().map_or(0, |h| h + 1));
    /// assert_eq!(height, 2);
    /// ```
    pub fn fold<'t, T: Clone>(&'t self, mut combine: impl FnMut(&'t Term, &[T]) -> T) -> T {
        let Ok(result) = self.try_fold::<T, Infallible>(|term, children| Ok(combine(term, children)));
        result
    }

    /// [`Term::fold`], stopping at the first error.
    pub fn try_fold<'t, T: Clone, E>(&'t self, combine: impl FnMut(&'t Term, &[T]) -> Result<T, E>) -> Result<T, E> {
        Fold { shared: HashMap::default(), leaf: |_| None, combine }.run(self)
    }

    /// [`Term::fold`], which does not look inside a node that `leaf` has a result for.
    pub(crate) fn fold_above<'t, T: Clone>(
        &'t self,
        leaf: impl FnMut(&'t Term) -> Option<T>,
        mut combine: impl FnMut(&'t Term, &[T]) -> T,
    ) -> T {
        let combine = |term, children: &[T]| Ok::<T, Infallible>(combine(term, children));
        let Ok(result) = Fold { shared: HashMap::default(), leaf, combine }.run(self);
        result
    }

    /// Rebuilds the term bottom-up, putting what `replace` returns in place of each node.
    ///
    /// `replace` sees bound variables like any others; [`Term::substitute`] respects binders. Of a
    /// [lambda](crate::Op::Lambda) it sees only the operands.
    pub fn rewrite(&self, mut replace: impl FnMut(Term) -> Result<Term>) -> Result<Term> {
        self.try_fold(|term, children| replace(term.with_children(children)?))
    }

    /// [`Term::rewrite`] that also shows the original node, and gives an invalid term on error.
    pub(crate) fn transform(&self, mut replace: impl FnMut(&Term, Term) -> Term) -> Term {
        self.fold(|term, children| replace(term, term.rebuild(children)))
    }
}
