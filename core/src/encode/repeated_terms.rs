//! Makes one node of equal terms that were built apart, so that they are sent once.

use super::memo::Memo;
use super::pass::Pass;
use crate::term::table::TermTable;
use crate::term::traverse;
use crate::time::Budget;
use crate::{Result, Term};

/// A formula of no more nodes than this is written as a tree anyway.
const SMALL_FORMULA: u32 = 32;

/// A term of no more nodes than this is repeated sooner than it is looked up.
const SMALL_TERM: u32 = 8;

#[derive(Debug, Default)]
pub(super) struct ShareRepeatedTerms {
    done: Memo<Term>,
    table: TermTable,
}

impl Pass for ShareRepeatedTerms {
    fn may_change(&self, formula: &Term) -> bool {
        formula.size() > SMALL_FORMULA
    }

    fn assertion(&mut self, formula: &Term, _: &mut Vec<Term>, _: &Budget) -> Result<Term> {
        let Ok(shared) = traverse::Pass::run(self, formula);
        Ok(shared)
    }

    fn push(&mut self) {
        self.done.push();
        self.table.push();
    }

    fn pop(&mut self) {
        self.done.pop();
        self.table.pop();
    }
}

// Equal terms are interchangeable under any quantifier, so binders need no care here.
impl<'t> traverse::Pass<'t> for ShareRepeatedTerms {
    type Output = Term;
    type Error = std::convert::Infallible;

    fn known(&mut self, term: &'t Term) -> Option<Term> {
        if term.size() <= SMALL_TERM { Some(term.clone()) } else { self.done.get(term) }
    }

    fn combine(&mut self, term: &'t Term, children: &[Term]) -> Result<Term, Self::Error> {
        // Asked first, since the table takes a handle.
        let may_recur = term.is_shared();
        let first = self.table.first_of(term.rebuild(children));
        if may_recur {
            self.done.insert(term, first.clone());
        }
        Ok(first)
    }
}
