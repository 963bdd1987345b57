//! Certificates of unsat, and DIMACS.

#![cfg(feature = "builtin")]

mod dimacs;
mod faults;
mod file;
mod forgeries;
mod layout;

use std::fs;
use std::path::PathBuf;

use satisfiability::prelude::*;
use satisfiability::smtlib::Script;
use satisfiability::{Certificate, Certifier, Dimacs, Error, Result};

/// One for each SAT solver, which then does all of the search.
fn certifiers() -> impl Iterator<Item = Certifier> {
    let cadical = cfg!(feature = "cadical").then(|| Certifier::new().option("easy-conflicts", 0));
    [Certifier::new().without_cadical()].into_iter().chain(cadical)
}

fn bytes_of(certificate: &Certificate) -> Vec<u8> {
    let mut bytes = Vec::new();
    certificate.write_to(&mut bytes).unwrap();
    bytes
}

/// An unsat script, with a certificate for it in format 1 and encoding 1.
struct Stored {
    path: PathBuf,
    text: String,
    formulas: Vec<Bool>,
}

impl Stored {
    /// Small ones, which together need each axiom.
    fn all() -> Result<Vec<Self>> {
        Self::in_folder("stored")
    }

    /// Large ones, which fail if nearly any operator gets other gates.
    fn broad() -> Result<Vec<Self>> {
        Self::in_folder("stored/broad")
    }

    fn in_folder(name: &str) -> Result<Vec<Self>> {
        let folder = fs::read_dir(format!("{}/tests/library/certificates/{name}", env!("CARGO_MANIFEST_DIR")))?;
        let mut paths: Vec<PathBuf> = folder.map(|entry| Ok(entry?.path())).collect::<Result<_>>()?;
        paths.retain(|path| path.extension().is_some_and(|extension| extension == "smt2"));
        paths.sort();
        assert!(!paths.is_empty());
        let read = |path: PathBuf| {
            let text = fs::read_to_string(&path)?;
            Ok(Self { formulas: Script::read(text.as_bytes())?.assertions(), text, path })
        };
        paths.into_iter().map(read).collect()
    }

    fn file(&self) -> Result<Vec<u8>> {
        Ok(fs::read(self.path.with_extension("1.cert"))?)
    }
}

/// The variables of DIMACS, from number 1, and its clauses as one formula over them.
fn as_formula(dimacs: &Dimacs) -> (impl Fn(i32) -> Bool + use<>, Bool) {
    let literal = |number: i32| {
        let variable = Bool::var(format!("dimacs{}", number.abs()));
        if number < 0 { !variable } else { variable }
    };
    (literal, and(dimacs.clauses().map(|clause| or(clause.iter().copied().map(literal)))))
}

/// Fails unless the last `verdict` of `solver`, which is built in, has a certificate if it is unsat.
pub(crate) fn require_certificate(solver: &mut AnySolver, verdict: &Verdict) -> Result<()> {
    if !verdict.is_unsat() {
        return Ok(());
    }
    let formulas = solver.refuted_formulas()?;
    let certifier = Certifier::suiting(solver.info()).option("easy-conflicts", 0);
    let file = bytes_of(&solver.certificate_by(&certifier)?);
    Certificate::read_from(&file[..])?.verify(&formulas)
}

/// Fails unless the DIMACS of `formulas`, if they are finite, has their `verdict`.
pub(crate) fn require_same_verdict_of_dimacs(formulas: &[Bool], verdict: &Verdict) -> Result<()> {
    let dimacs = match Dimacs::of(formulas) {
        Err(Error::Invalid(reason)) if reason.contains("lambda") || reason.contains("not finite") => return Ok(()),
        dimacs => dimacs?,
    };
    let mut solver = "builtin".parse::<Backend>()?.start()?;
    solver.assert(as_formula(&dimacs).1)?;
    assert!(verdict.is_unknown() || solver.check()? == *verdict, "{}", Script::checking(formulas));
    Ok(())
}
