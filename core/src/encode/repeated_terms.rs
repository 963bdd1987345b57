//! Makes one node of equal terms that were built apart, so that they are sent once.

use super::pass::{Context, Pass};
use crate::collections::ScopeChange;
use crate::term::table::TermTable;
use crate::term::traverse;
use crate::{Error, Result, Term};

/// A formula of no more nodes than this is written as a tree anyway.
const SMALL_FORMULA: u32 = 32;

/// A term of no more nodes than this is repeated sooner than it is looked up.
const SMALL_TERM: u32 = 8;

#[derive(Debug, Default)]
pub(super) struct ShareRepeatedTerms {
    table: TermTable,
}

impl Pass for ShareRepeatedTerms {
    fn may_change(&self, formula: &Term) -> bool {
        formula.size() > SMALL_FORMULA
    }

    fn assertion(&mut self, formula: &Term, context: Context<'_>) -> Result<Term> {
        traverse::Pass::run(&mut Sharing { table: &mut self.table, context }, formula)
    }

    fn follow(&mut self, change: ScopeChange) {
        self.table.follow(change);
    }
}

struct Sharing<'a> {
    table: &'a mut TermTable,
    context: Context<'a>,
}

// Equal terms are interchangeable under any quantifier, so binders need no care here.
impl<'t> traverse::Pass<'t> for Sharing<'_> {
    type Output = Term;
    type Error = Error;

    fn known(&mut self, term: &'t Term) -> Option<Term> {
        if term.size() <= SMALL_TERM { Some(term.clone()) } else { self.context.done.get(term) }
    }

    fn combine(&mut self, term: &'t Term, children: &[Term]) -> Result<Term> {
        self.context.budget.proceed()?;
        // Asked first, since the table takes a handle.
        let may_recur = term.is_shared();
        let first = self.table.first_of(term.rebuild(children));
        if may_recur {
            self.context.done.insert(term, first.clone());
        }
        Ok(first)
    }
}
