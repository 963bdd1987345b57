//! A certificate's clauses in the formats that other checkers read. It needs no encoding, since the file has them all.

use std::io::{BufWriter, Write};

use satisfiability_core::{Error, Result};

use super::Certificate;
use super::steps::{Rule, Step};
use crate::circuit::Bit;
use crate::collections::{IndexSet, Rows};

#[derive(Clone, Copy, PartialEq, Eq)]
enum ProofFormat {
    Drat,
    Lrat,
}

/// The clauses of all steps.
#[derive(Default)]
struct Outline {
    clauses: Rows<Bit>,
    is_premise: Vec<bool>,
    /// For each clause, the position of the last that has it as a reason.
    last_uses: Vec<usize>,
}

/// The positions of the reasons of `step`, whose clause is at `position`.
fn reasons(step: &Step, position: usize) -> Result<Vec<usize>> {
    let distances = step.numbers.iter().filter(|_| step.rule == Rule::Resolution);
    let positions = distances.map(|&distance| position.checked_sub(distance as usize).filter(|_| distance > 0));
    positions.collect::<Option<_>>().ok_or_else(|| Error::certificate(None, "a reason of it is no earlier clause"))
}

/// Gate 0 is variable 1. Some checkers refuse a literal that is repeated.
fn write_clause(out: &mut impl Write, clause: &[Bit]) -> Result<()> {
    for literal in clause.iter().collect::<IndexSet<_>>() {
        write!(out, "{}{} ", if literal.is_negated() { "-" } else { "" }, literal.gate_number() + 1)?;
    }
    Ok(write!(out, "0")?)
}

impl Certificate {
    /// Writes the clauses that the proof starts from, in DIMACS. [`Certificate::verify`] is what ties them to the formulas.
    #[doc(alias = "cnf")]
    pub fn write_dimacs(&self, out: impl Write) -> Result<()> {
        let Outline { clauses, is_premise, .. } = self.outline()?;
        let premises = || clauses.iter().zip(&is_premise).filter(|(_, is_premise)| **is_premise);
        let variable_count = clauses.iter().flatten().map(|literal| literal.gate_number() + 1).max().unwrap_or(0);
        let mut out = BufWriter::new(out);
        writeln!(out, "p cnf {variable_count} {}", premises().count())?;
        for (clause, _) in premises() {
            write_clause(&mut out, clause)?;
            writeln!(out)?;
        }
        Ok(out.flush()?)
    }

    /// Writes the refutation of [those clauses](Certificate::write_dimacs) in DRAT, as text.
    pub fn write_drat(&self, out: impl Write) -> Result<()> {
        self.write_proof(&mut BufWriter::new(out), ProofFormat::Drat)
    }

    /// Writes the refutation of [those clauses](Certificate::write_dimacs) in LRAT, as text.
    pub fn write_lrat(&self, out: impl Write) -> Result<()> {
        self.write_proof(&mut BufWriter::new(out), ProofFormat::Lrat)
    }

    fn outline(&self) -> Result<Outline> {
        let mut outline = Outline::default();
        self.for_each_clause(|step, position| {
            reasons(step, position)?.into_iter().for_each(|reason| outline.last_uses[reason] = position);
            outline.clauses.push(step.clause.iter().copied());
            outline.is_premise.push(step.rule != Rule::Resolution);
            outline.last_uses.push(position);
            Ok(())
        })?;
        Ok(outline)
    }

    fn for_each_clause(&self, mut visit: impl FnMut(&Step, usize) -> Result<()>) -> Result<()> {
        let mut count = 0;
        self.steps.for_each(|step, _| {
            if step.rule == Rule::Lemma {
                return Ok(());
            }
            count += 1;
            visit(step, count - 1)
        })
    }

    /// Each clause is deleted after its last use, which spares a checker much of its time.
    fn write_proof(&self, out: &mut impl Write, format: ProofFormat) -> Result<()> {
        let Outline { clauses, is_premise, last_uses } = self.outline()?;
        // LRAT numbers the premises first.
        let mut ids = vec![0; clauses.len()];
        let (premises, others): (Vec<usize>, Vec<usize>) =
            (0..clauses.len()).partition(|&position| is_premise[position]);
        (1..).zip(premises.into_iter().chain(others)).for_each(|(id, position): (usize, _)| ids[position] = id);
        self.for_each_clause(|step, position| {
            if is_premise[position] {
                return Ok(());
            }
            let reasons = reasons(step, position)?;
            // Checkers differ on what the deletion of a unit means.
            let is_spent = |&&reason: &&usize| last_uses[reason] == position && clauses[reason].len() > 1;
            let spent: IndexSet<&usize> = reasons.iter().filter(is_spent).filter(|_| !step.clause.is_empty()).collect();
            if format == ProofFormat::Drat {
                write_clause(out, &step.clause)?;
                for &reason in spent {
                    write!(out, "\nd ")?;
                    write_clause(out, &clauses[reason])?;
                }
                return Ok(writeln!(out)?);
            }
            write!(out, "{} ", ids[position])?;
            write_clause(out, &step.clause)?;
            reasons.iter().try_for_each(|&reason| write!(out, " {}", ids[reason]))?;
            if !spent.is_empty() {
                write!(out, " 0\n{} d", ids[position])?;
                spent.into_iter().try_for_each(|&reason| write!(out, " {}", ids[reason]))?;
            }
            Ok(writeln!(out, " 0")?)
        })?;
        Ok(out.flush()?)
    }
}
