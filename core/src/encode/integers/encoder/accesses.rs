//! Arrays, functions and datatypes that have integers.
//!
//! A read at indices with few values is a choice among cells, and a cell is a number like any variable. All else goes to
//! the engine, with a word of one width for each integer. A table is left out of that for as long as only its cells are used.

use super::lowering::{Progress, task};
use super::words::Table;
use super::{Encoder, Lowered, Sources};
use crate::collections::HashSet;
use crate::encode::integers::Stop;
use crate::encode::integers::linear::Linear;
use crate::encode::integers::numbers::{Atom, Polarity, all, any, implies};
use crate::encode::integers::range::Range;
use crate::encode::integers::shapes::is_integer;
use crate::encode::integers::tables::{Access, Cell};
use crate::{Feature, Op, Sort, Term};

impl Encoder {
    /// `None` unless `term` is a cell, or a choice among cells.
    pub(super) fn access(
        &mut self,
        term: &Term,
        expanded: &mut HashSet<Term>,
        sources: Sources<'_>,
    ) -> Result<Option<Progress>, Stop> {
        let is_plain = matches!(term.sort(), Sort::Int | Sort::Bool) && term.features().contains(Feature::Ints);
        let Some(access) = Access::of(term).filter(|_| is_plain) else { return Ok(None) };
        let Some(open_indices) = access.open_indices() else { return Ok(None) };
        let indices = match self.results(open_indices.iter().map(|index| task(index, Polarity::Both)).collect()) {
            Ok(indices) => indices,
            Err(progress) => return Ok(Some(progress)),
        };
        let indices: Vec<&Linear> = indices.iter().map(Lowered::integer).collect();
        let mut ranges = Vec::new();
        for index in &indices {
            let part = self.numbers.affine(index)?;
            ranges.push(self.numbers.range(&part));
        }
        let Some(cells) = sources.ranges.tables().cells(&access, &ranges, self.depth) else {
            return Ok(if access.is_own_cell() && is_integer(term) { Some(self.cell(term, sources)?) } else { None });
        };
        let needs_guess = |cell: &Cell| {
            is_integer(term) && Access::of(&cell.content).is_some() && !sources.ranges.of(&cell.content).is_finite()
        };
        if cells.len() > 1 && cells.iter().any(needs_guess) {
            return Ok(None);
        }
        match self.results(cells.iter().map(|cell| task(&cell.content, Polarity::Both)).collect()) {
            Ok(contents) => self.choice_among(&cells, &contents, &indices).map(|chosen| Some(Progress::Done(chosen))),
            // If it waits for its cells already, then one of them depends on it.
            Err(progress) => Ok(expanded.insert(term.clone()).then_some(progress)),
        }
    }

    fn choice_among(&mut self, cells: &[Cell], contents: &[Lowered], indices: &[&Linear]) -> Result<Lowered, Stop> {
        let mut conditions = Vec::new();
        for cell in cells {
            let mut equations = Vec::new();
            for (&index, &value) in indices.iter().zip(&cell.position) {
                equations.push(self.numbers.compare(&Atom::zero(index.clone().plus(-value)), Polarity::Both)?);
            }
            conditions.push(all(equations));
        }
        self.numbers.charge_gates(cells.len() * indices.len())?;
        let guard = self.numbers.guard(indices.iter().copied());
        if let Lowered::Integer(_) = contents[0] {
            let cases: Vec<(Term, &Linear)> =
                conditions.into_iter().zip(contents.iter().map(Lowered::integer)).collect();
            return Ok(self.numbers.choice(&cases, guard)?.into());
        }
        let cases = || conditions.iter().zip(contents.iter().map(Lowered::term));
        let holds = all(cases().map(|(is_hit, content)| any([is_hit.negated(), content.clone()])));
        let fails = all(cases().map(|(is_hit, content)| any([is_hit.negated(), content.negated()])));
        let chosen = self.numbers.name([holds, fails]);
        Ok(Lowered::Other(self.unless_outside(guard, chosen)))
    }

    fn cell(&mut self, cell: &Term, sources: Sources<'_>) -> Result<Progress, Stop> {
        let number = self.leaf(cell, sources)?;
        self.leaves.insert(cell.clone(), number.clone());
        let table = Table::of(cell);
        if self.words.is_exposed(&table) {
            self.link_cell(cell, &number)?;
        } else {
            self.words.add_cell(table, cell);
        }
        Ok(Progress::Done(number.into()))
    }

    fn link_cell(&mut self, cell: &Term, number: &Linear) -> Result<(), Stop> {
        let counterpart = self.words.counterpart_of_cell(cell)?;
        self.link(number, counterpart)
    }

    /// States that `number` is what the engine's `word` is.
    pub(super) fn link(&mut self, number: &Linear, word: Term) -> Result<(), Stop> {
        let part = self.numbers.affine(number)?;
        self.words.require_width(self.numbers.signed_width(&part))?;
        let own = self.numbers.word(&part, self.words.width())?;
        let equation = implies(&self.numbers.guard([number]), Term::binary(Op::Eq, word, own));
        self.numbers.definitions.push(equation);
        Ok(())
    }

    /// Gives `table` to the engine, with the cells that it has so far.
    fn expose_table(&mut self, table: Table) -> Result<(), Stop> {
        for cell in self.words.expose(table) {
            let number = self.leaves.get(&cell).expect("each cell has a number").clone();
            self.link_cell(&cell, &number)?;
        }
        Ok(())
    }

    /// The engine's variable for one that is no integer.
    pub(super) fn expose(&mut self, variable: &Term) -> Result<Term, Stop> {
        if !variable.features().contains(Feature::Ints) {
            return Ok(variable.clone());
        }
        self.expose_table(Table::Array(variable.clone()))?;
        self.words.variable(variable)
    }

    /// `op` over words in place of integers.
    pub(super) fn over_words(&mut self, op: &Op, operands: &[Lowered]) -> Result<Term, Stop> {
        let mut words = Vec::with_capacity(operands.len());
        for operand in operands {
            words.push(match operand {
                Lowered::Other(term) => term.clone(),
                Lowered::Integer(integer) => {
                    let (low, high) = self.numbers.extremes(integer);
                    let magnitude = Range::between(low, high).magnitude().ok_or_else(Stop::too_large)?;
                    self.words.require_width(magnitude.bits() as u32 + 1)?;
                    self.low_bits(integer, self.words.width())?
                }
            });
        }
        if let Op::Call(function) = op {
            self.expose_table(Table::Function(function.clone()))?;
        }
        let applied = Term::build(self.words.op(op)?, words);
        if applied.is_invalid() {
            return Err(Stop::Unsupported(format!("integers under `{}`", op.name())));
        }
        if matches!(op, Op::Call(_) | Op::Field(_)) {
            self.numbers.mention(&applied);
        }
        Ok(applied)
    }
}
