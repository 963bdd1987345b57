//! Finite formulas as clauses for any SAT solver.

use std::io::{BufWriter, Write};

use satisfiability_core::backend::Budget;
use satisfiability_core::backend::finite::Integers;
use satisfiability_core::{Bool, Config, Error, Expr, Operand, Result, Sort, Sorted, Term, UnknownReason, and};

use crate::assertions::{Encoding, lower};
use crate::clauses::Clauses;
use crate::collections::{HashMap, IndexMap, Rows};
use crate::limits::Limits;
use crate::sat::{ClauseSink, Literal};
use crate::settings::Settings;

/// Clauses that have a model just if some formulas have one, and the literals that the variables of those are in it.
///
/// ```
/// use satisfiability::{Dimacs, prelude::*};
///
/// let x = BitVec::<4>::var("x");
/// let dimacs = Dimacs::of([(&x * &x).eq(9)])?;
/// assert_eq!(dimacs.literals_of(&x).map(<[i32]>::len), Some(4));
/// dimacs.write_to(std::io::stdout())?;
/// # Ok::<(), satisfiability::Error>(())
/// ```
#[derive(Debug)]
#[doc(alias = "cnf")]
pub struct Dimacs {
    cnf: Cnf,
    variables: IndexMap<Term, Vec<i32>>,
}

#[derive(Debug, Default)]
struct Cnf {
    variable_count: i32,
    clauses: Rows<i32>,
}

impl ClauseSink for Cnf {
    /// Most gates are false to begin with, and so get a positive literal.
    fn new_literal(&mut self) -> Literal {
        self.variable_count += 1;
        !Literal::positive(self.variable_count)
    }

    fn add_clause(&mut self, clause: &[Literal]) {
        self.clauses.push(clause.iter().map(|literal| literal.dimacs()));
    }

    fn bytes(&self) -> u64 {
        self.clauses.bytes()
    }
}

impl Dimacs {
    /// Encodes `formulas`, which may have all theories of the built-in solver. Their integers must have bounds.
    ///
    /// Arrays and functions get all of their lemmas at once, whose number is the square of that of the reads and calls.
    pub fn of(formulas: impl IntoIterator<Item = impl Operand<Bool>>) -> Result<Self> {
        let settings =
            Settings { advice: "it has finite problems alone", ..Settings::read("DIMACS", &Config::default())? };
        let formulas: Vec<Bool> = formulas.into_iter().map(Bool::of).collect();
        Self::encode(&formulas, settings, &settings.limits(&Budget::new(None))).map_err(|error| match error {
            Error::Inconclusive(UnknownReason::Incomplete(reason)) => {
                Error::Invalid(format!("there is no DIMACS: {reason}"))
            }
            Error::Inconclusive(_) => {
                Error::Invalid(format!("there is no DIMACS: it would take over {} MiB", settings.memory_bytes >> 20))
            }
            other => other,
        })
    }

    fn encode(formulas: &[Bool], settings: Settings, limits: &Limits) -> Result<Self> {
        let lowered = lower(formulas, Integers::Exact, settings, limits)?;
        let mut encoding = Encoding::of(&lowered.formulas, settings, limits)?;
        let integer_bits: HashMap<Term, Term> = lowered.integer_bits.into_iter().collect();
        let mut variables = Vec::new();
        let mut outputs = Vec::new();
        for variable in and(formulas).term().free_variables() {
            let holder = integer_bits.get(&variable).unwrap_or(&variable);
            if is_row_of_bits(holder.sort()) {
                let meaning = encoding.rewriter.assumption(holder, limits)?;
                let word = encoding.encoder.term(&meaning)?;
                outputs.extend(&encoding.encoder.parts(word).bits);
                variables.push((variable, encoding.encoder.parts(word).bits.len()));
            }
        }
        encoding.encoder.saturate()?;
        let limits = &limits.beside(encoding.bytes());
        let mut clauses = Clauses::new(Box::<Cnf>::default(), settings);
        clauses.require_all(&encoding, limits)?;
        let mut literals =
            clauses.finish(&mut encoding.encoder.circuit, &outputs, limits)?.into_iter().map(Literal::dimacs);
        let variables =
            variables.into_iter().map(|(variable, width)| (variable, literals.by_ref().take(width).collect()));
        Ok(Self { variables: variables.collect(), cnf: *clauses.into_sink() })
    }

    /// The clauses, each a list of literals. A literal is the number of a variable from 1, or its negative.
    pub fn clauses(&self) -> impl Iterator<Item = &[i32]> {
        self.cnf.clauses.iter()
    }

    /// The literals that give the value of `variable` in a model, from the least significant bit.
    ///
    /// An integer is in two's complement. An enumeration is the number of its constructor, and a member of an
    /// uninterpreted sort is a number too. Arrays and datatypes with fields have none.
    pub fn literals_of(&self, variable: impl AsRef<Term>) -> Option<&[i32]> {
        self.variables.get(variable.as_ref()).map(Vec::as_slice)
    }

    /// Writes the clauses, after a line `c var NAME SORT : LITERALS` for each variable that [has some](Dimacs::literals_of).
    pub fn write_to(&self, out: impl Write) -> Result<()> {
        let mut out = BufWriter::new(out);
        for (variable, literals) in &self.variables {
            // A name may have any character, and must stay on its line.
            let name = format!("{variable} {}", variable.sort()).replace(char::is_control, "\u{fffd}");
            write!(out, "c var {name} :")?;
            literals.iter().try_for_each(|literal| write!(out, " {literal}"))?;
            writeln!(out)?;
        }
        writeln!(out, "p cnf {} {}", self.cnf.variable_count, self.cnf.clauses.len())?;
        for clause in self.clauses() {
            clause.iter().try_for_each(|literal| write!(out, "{literal} "))?;
            writeln!(out, "0")?;
        }
        Ok(out.flush()?)
    }
}

fn is_row_of_bits(sort: &Sort) -> bool {
    match sort {
        Sort::Bool | Sort::BitVec(_) | Sort::Uninterpreted(_) => true,
        Sort::Datatype(datatype) => datatype.constructors().all(|constructor| constructor.fields().next().is_none()),
        _ => false,
    }
}
