//! Verdicts, values, cores and all solutions, against brute force.

use std::collections::BTreeSet;

use satisfiability::prelude::*;
use satisfiability::{Error, Misuse, Result};

use crate::formulas::{Formula, Known};
use crate::sequence::Sequence;
use crate::world::{Point, number_of};

pub fn expressions<E: Clone>(known: &[Known<E>]) -> Vec<E> {
    known.iter().map(|known| known.expression.clone()).collect()
}

/// Those of `assumptions` that are in `core`, which must have no others.
pub fn members_of(core: &[Bool], assumptions: &[Formula]) -> Vec<Formula> {
    let find = |member: &Bool| assumptions.iter().find(|assumed| assumed.expression.term() == member.term());
    core.iter().map(|member| find(member).expect("a core has only assumptions").clone()).collect()
}

/// `items` without each of them in turn.
fn each_without_one<T: Clone>(items: &[T]) -> impl Iterator<Item = Vec<T>> {
    (0..items.len()).map(|position| [&items[..position], &items[position + 1..]].concat())
}

impl Sequence<'_> {
    pub fn check(&mut self) -> Result<()> {
        let assumptions = if self.rng().bool() { self.formulas.formulas(1..=4) } else { Vec::new() };
        self.note(format_args!("check {:?}", expressions(&assumptions)));
        let is_sat = self.solver.check_assuming(&expressions(&assumptions))?.decided()?;
        assert_eq!(is_sat, self.oracle.can_hold(&assumptions), "the verdict is wrong");
        if self.rng().u8(..8) == 0 {
            assert!(self.solver.statistics()?.total_checks > 0);
        }
        if is_sat { self.read_values(&assumptions) } else { self.read_cores(&assumptions) }
    }

    /// Values that are read before the model and after it are all those of one solution.
    fn read_values(&mut self, assumptions: &[Formula]) -> Result<()> {
        assert!(matches!(self.solver.unsat_core(), Err(Error::Misuse(Misuse::NoCore))));
        let terms: Vec<Known<Term>> = (0..3).map(|_| self.formulas.any_term()).collect();
        let (early, late) = terms.split_at(self.rng().usize(..=terms.len()));
        self.note(format_args!("  values {:?}, the model, values {:?}", expressions(early), expressions(late)));
        let mut values = self.solver.values(&expressions(early))?;
        let point = self.oracle.point_of(&self.solver.model()?, assumptions)?;
        values.extend(self.solver.values(&expressions(late))?);
        for (term, value) in terms.iter().zip(values) {
            assert_eq!(number_of(value)?, term.at(&point), "{} at {point:?}", term.expression);
        }
        Ok(())
    }

    fn read_cores(&mut self, assumptions: &[Formula]) -> Result<()> {
        assert!(matches!(self.solver.model(), Err(Error::Misuse(Misuse::NoModel))));
        self.read_core(assumptions)?;
        for _ in 0..self.rng().u8(..3) {
            self.note("  minimal labels");
            let labels = self.solver.minimal_core_labels()?;
            assert!(!self.oracle.can_hold_under(&labels, assumptions), "{labels:?} are no core");
            let is_minimal = each_without_one(&labels).all(|fewer| self.oracle.can_hold_under(&fewer, assumptions));
            assert!(is_minimal, "{labels:?} are not minimal");
            match self.read_core(assumptions) {
                // The check that brings the core back was stopped.
                Err(Error::Misuse(Misuse::NoCore)) if self.may_be_stopped() => break,
                outcome => outcome?,
            }
        }
        Ok(())
    }

    pub fn read_core(&mut self, assumptions: &[Formula]) -> Result<()> {
        self.note("  core");
        let core = self.solver.unsat_core()?;
        let labels = self.solver.core_labels()?;
        assert!(
            !self.oracle.can_hold_under(&labels, &members_of(&core, assumptions)),
            "{core:?} {labels:?} is no core"
        );
        Ok(())
    }

    pub fn prove(&mut self) -> Result<()> {
        let claim = self.formulas.formula();
        self.note(format_args!("prove {}", claim.expression));
        let proof = self.solver.prove(&claim.expression)?;
        let doubt = [claim.not()];
        match proof.counterexample() {
            Some(model) => drop(self.oracle.point_of(&model, &doubt)?),
            None => assert!(!self.oracle.can_hold(&doubt), "the claim is false"),
        }
        Ok(())
    }

    /// The core must outlast both kinds, though the solver restarts for its own proof.
    pub fn evidence(&mut self) -> Result<()> {
        let assumptions = self.formulas.formulas(2..=6);
        self.note(format_args!("evidence {:?}", expressions(&assumptions)));
        let is_sat = self.solver.check_assuming(&expressions(&assumptions))?.decided()?;
        assert_eq!(is_sat, self.oracle.can_hold(&assumptions), "the verdict is wrong");
        if is_sat {
            assert!(matches!(self.solver.refuted_formulas(), Err(Error::Misuse(Misuse::NoUnsat))));
            return Ok(());
        }
        let given = self.oracle.assertions.iter().map(|given| &given.formula).chain(&assumptions);
        let formulas: Vec<Bool> = given.map(|formula| formula.expression.clone()).collect();
        let outcome = match self.rng().bool() {
            #[cfg(feature = "builtin")]
            true => self.solver.certificate().and_then(|certificate| certificate.verify(&formulas)),
            _ => self.solver.own_proof(&formulas).map(|proof| assert!(proof.text.starts_with('('), "{proof}")),
        };
        match outcome {
            Ok(()) | Err(Error::Unsupported { .. }) => self.read_core(&assumptions),
            error => error,
        }
    }

    pub fn minimal_core(&mut self) -> Result<()> {
        let assumptions = self.formulas.formulas(2..=6);
        self.note(format_args!("minimal core {:?}", expressions(&assumptions)));
        let Some(core) = self.solver.minimal_core(&expressions(&assumptions))? else {
            assert!(self.oracle.can_hold(&assumptions), "there is a core");
            return Ok(());
        };
        let members = members_of(&core, &assumptions);
        assert!(!self.oracle.can_hold(&members), "{core:?} is no core");
        assert!(each_without_one(&members).all(|fewer| self.oracle.can_hold(&fewer)), "{core:?} is not minimal");
        Ok(())
    }

    pub fn all_solutions(&mut self) -> Result<()> {
        let terms: Vec<Known<Term>> = (0..self.rng().u8(1..=2)).map(|_| self.formulas.any_term()).collect();
        let most = self.rng().usize(1..12);
        self.note(format_args!("up to {most} solutions {:?}", expressions(&terms)));
        let values_at = |point: &Point| terms.iter().map(|term| term.at(point)).collect::<Vec<i64>>();
        let expected: BTreeSet<Vec<i64>> = self.oracle.solutions(&[]).iter().map(values_at).collect();
        let mut found = BTreeSet::new();
        for model in self.solver.solutions(&expressions(&terms)).take(most) {
            assert!(found.insert(values_at(&self.oracle.point_of(&model?, &[])?)), "a solution came twice");
        }
        assert_eq!(found.len(), expected.len().min(most), "{found:?} of {expected:?}");
        Ok(())
    }
}
