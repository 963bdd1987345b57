//! The assertions as gates and clauses, and the search for a model of them.

use satisfiability_core::backend::native::Assignment;
use satisfiability_core::{Failure, FailureKind, Result, Term};

use crate::assertions::{self, Encoding};
use crate::circuit::Bit;
use crate::clauses::Clauses;
use crate::collections::IndexSet;
use crate::effort::Effort;
use crate::encode::Encoder;
use crate::limits::{Limits, give_up};
use crate::model::{self, Finding};
use crate::plain_clauses::PlainClauses;
use crate::rewrite::Rewriter;
use crate::sat::StartSolver;
use crate::settings::Settings;
use crate::theory::{Candidate, SIZE_OF_A_SORT, UNDECIDED_LAMBDA};

/// Reads and equations of closed scopes need lemmas too. After so many rounds, a check that may owe them to those is
/// better made afresh.
const MOST_ROUNDS_AMONG_THE_DEAD: u32 = 24;

pub(crate) enum Answer {
    Sat(Assignment),
    /// For each assumption, whether it is in the core.
    Unsat(Vec<bool>),
}

struct Scope {
    /// The input under which its formulas hold, so that what is learnt from the others outlasts it.
    guard: Bit,
    roots: Requirements,
    plain: PlainClauses,
    /// How many of those the SAT solver has.
    plain_sent: usize,
    /// Its formulas that are encoded, without their plain clauses.
    formulas: Vec<Term>,
    /// How many of its formulas are encoded.
    formula_count: usize,
    /// The memory that was taken for it.
    bytes: u64,
}

impl Scope {
    fn under(guard: Bit) -> Self {
        Self {
            guard,
            roots: Requirements::default(),
            plain: PlainClauses::default(),
            plain_sent: 0,
            formulas: Vec::new(),
            formula_count: 0,
            bytes: 0,
        }
    }
}

#[derive(Default)]
struct Requirements {
    bits: Vec<Bit>,
    /// How many of them the SAT solver has.
    sent: usize,
}

pub(crate) struct Problem {
    settings: Settings,
    start_solver: StartSolver,
    rewriter: Rewriter,
    encoder: Encoder,
    /// `None` until a candidate fails, since many small checks need no search.
    clauses: Option<Clauses>,
    /// The outermost is never closed. Scopes that no check has seen are not here yet.
    scopes: Vec<Scope>,
    axioms_sent: usize,
    /// The memory that was taken for scopes that are closed.
    dead_bytes: u64,
    /// The memory of the plain clauses of all scopes so far.
    plain_bytes: u64,
    candidates: u64,
}

impl Problem {
    pub(crate) fn new(settings: Settings, start_solver: StartSolver) -> Self {
        Self {
            settings,
            start_solver,
            rewriter: Rewriter::default(),
            encoder: Encoder::new(settings),
            clauses: None,
            scopes: vec![Scope::under(Bit::TRUE)],
            axioms_sent: 0,
            dead_bytes: 0,
            plain_bytes: 0,
            candidates: 0,
        }
    }

    /// Closes all scopes but the outermost `count`.
    pub(crate) fn keep_scopes(&mut self, count: usize) {
        while self.scopes.len() > count
            && let Some(scope) = self.scopes.pop()
        {
            self.rewriter.pop();
            self.dead_bytes += scope.bytes;
            if let Some(clauses) = &mut self.clauses {
                clauses.retire(scope.guard);
            }
        }
    }

    /// The memory of the terms and gates.
    pub(crate) fn encoded_bytes(&self) -> u64 {
        self.rewriter.bytes() + self.encoder.circuit.bytes() + self.plain_bytes
    }

    pub(crate) fn dead_bytes(&self) -> u64 {
        self.dead_bytes
    }

    /// Whether what is left of closed scopes could keep a check from its verdict.
    pub(crate) fn is_tainted(&self) -> bool {
        self.dead_bytes > 0 && !self.encoder.theories.lambda_equations.is_empty()
    }

    pub(crate) fn effort(&self) -> Effort {
        let clauses = self.clauses.as_ref();
        Effort {
            search: clauses.map(Clauses::work).unwrap_or_default(),
            gates: self.encoder.circuit.gate_count() as u64,
            variables: clauses.map_or(0, |clauses| clauses.variable_count),
            clauses: clauses.map_or(0, |clauses| clauses.clause_count),
            lemmas: self.encoder.axioms.len() as u64,
            candidates: self.candidates,
        }
    }

    /// `scopes` has the formulas of each open scope, and starts with those that were given before. There is no
    /// answer if closed scopes are in the way, and a new problem would do better.
    pub(crate) fn check(
        &mut self,
        scopes: &[Vec<Term>],
        assumptions: &[Term],
        limits: &Limits,
    ) -> Result<Option<Answer>> {
        for (depth, formulas) in scopes.iter().enumerate().skip(self.scopes.len() - 1) {
            if depth == self.scopes.len() {
                self.rewriter.push();
                self.scopes.push(Scope::under(self.encoder.circuit.input(true)));
            }
            self.in_innermost_scope(|problem| problem.encode(formulas, limits))?;
        }
        let formulas: Vec<Term> =
            self.scopes.iter().flat_map(|scope| &scope.formulas).chain(assumptions).cloned().collect();
        self.in_innermost_scope(|problem| {
            let mut assumed = Vec::with_capacity(assumptions.len());
            for assumption in assumptions {
                let simple = problem.rewriter.assumption(assumption, limits)?;
                assumed.push(problem.encoder(limits).formula(&simple)?);
            }
            problem.search(&formulas, &assumed, limits)
        })
    }

    /// Checks `formulas` alone. If they cannot hold, it gives their encoding and the clauses that have no model.
    pub(crate) fn refute(mut self, formulas: Vec<Term>, limits: &Limits) -> Result<Option<(Encoding, Clauses)>> {
        let Some(Answer::Unsat(_)) = self.check(&[formulas], &[], limits)? else { return Ok(None) };
        let Scope { plain, roots, .. } = self.scopes.swap_remove(0);
        let encoding = Encoding { rewriter: self.rewriter, encoder: self.encoder, plain, roots: roots.bits };
        Ok(self.clauses.map(|clauses| (encoding, clauses)))
    }

    fn innermost_scope(&mut self) -> &mut Scope {
        self.scopes.last_mut().expect("the outermost scope is never closed")
    }

    /// Does `work`, and charges the memory that it takes to the innermost scope.
    fn in_innermost_scope<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let bytes_before = self.encoded_bytes();
        let outcome = work(self);
        self.innermost_scope().bytes += self.encoded_bytes() - bytes_before;
        outcome
    }

    /// The encoder, with what the other parts leave of `limits`.
    fn encoder(&mut self, limits: &Limits) -> &mut Encoder {
        let other_bytes = self.rewriter.bytes() + self.clauses.as_ref().map_or(0, Clauses::bytes);
        self.encoder.circuit.limits = limits.beside(other_bytes);
        &mut self.encoder
    }

    /// Encodes those `formulas` of the innermost scope that are new.
    fn encode(&mut self, formulas: &[Term], limits: &Limits) -> Result<()> {
        let limits = limits.beside(self.clauses.as_ref().map_or(0, Clauses::bytes));
        let scope = self.scopes.last_mut().expect("the outermost scope is never closed");
        let bytes_before = scope.plain.bytes();
        let new_formulas = &formulas[scope.formula_count..];
        let encoded =
            assertions::encode(new_formulas, &mut scope.plain, &mut self.rewriter, &mut self.encoder, &limits)?;
        self.plain_bytes += scope.plain.bytes() - bytes_before;
        scope.formulas.extend(encoded.formulas);
        scope.roots.bits.extend(encoded.roots);
        scope.formula_count = formulas.len();
        Ok(())
    }

    /// Each round finds a candidate, and adds lemmas against it unless it is a model of `formulas`.
    fn search(&mut self, formulas: &[Term], assumed: &[Bit], limits: &Limits) -> Result<Option<Answer>> {
        let mut guesses_to_unfold = 1;
        let is_mostly_dead = 2 * self.dead_bytes > self.encoded_bytes();
        for round in 0.. {
            limits.proceed(self.encoded_bytes())?;
            if round == MOST_ROUNDS_AMONG_THE_DEAD && is_mostly_dead {
                return Ok(None);
            }
            if !self.find_candidate(assumed, limits)? {
                let clauses = self.clauses.as_mut().expect("only a search finds that there is no candidate");
                let guards = self.encoder.theories.guards();
                let wrong_guesses: IndexSet<Bit> = guards.filter(|&guard| clauses.is_in_core(guard)).collect();
                if !wrong_guesses.is_empty() {
                    self.encoder(limits).withdraw_guesses(&wrong_guesses, guesses_to_unfold)?;
                    guesses_to_unfold = guesses_to_unfold.saturating_mul(2);
                    continue;
                }
                if self.encoder.theories.spare_element_guard().is_some_and(|guard| clauses.is_in_core(guard)) {
                    return Err(give_up(SIZE_OF_A_SORT));
                }
                return Ok(Some(Answer::Unsat(assumed.iter().map(|&bit| clauses.is_in_core(bit)).collect())));
            }
            self.candidates += 1;
            if let Some(model) = self.accept_or_refute(formulas, round, limits)? {
                return Ok(Some(Answer::Sat(model)));
            }
        }
        unreachable!("the rounds end with an answer or an error")
    }

    /// Gives the circuit inputs under which all that is required holds, if there are any.
    fn find_candidate(&mut self, assumed: &[Bit], limits: &Limits) -> Result<bool> {
        let limits = limits.beside(self.encoded_bytes());
        let Encoder { circuit, axioms, theories, .. } = &mut self.encoder;
        circuit.simulate();
        let guards = self.scopes[1..].iter().map(|scope| scope.guard);
        let assumptions: Vec<Bit> = guards
            .chain(assumed.iter().copied())
            .chain(theories.guards())
            .chain(theories.spare_element_guard())
            .collect();
        let roots = self.scopes.iter().rev().flat_map(|scope| scope.roots.bits.iter().rev());
        if roots.chain(&assumptions).chain(axioms.iter()).all(|&bit| circuit.value(bit))
            && self.scopes.iter().rev().all(|scope| scope.plain.hold_in(circuit))
        {
            return Ok(true);
        }
        let clauses = self.clauses.get_or_insert_with(|| {
            let plain_count = self.scopes.iter().map(|scope| scope.plain.len() as u64).sum();
            Clauses::new((self.start_solver)(self.settings.for_plain_clauses(plain_count)), self.settings)
        });
        for Scope { guard, roots, plain, plain_sent, .. } in &mut self.scopes {
            clauses.require_plain(circuit, *guard, plain, *plain_sent, &limits)?;
            *plain_sent = plain.len();
            for &root in &roots.bits[roots.sent..] {
                clauses.require(circuit, *guard, root, &limits)?;
            }
            roots.sent = roots.bits.len();
        }
        for &axiom in &axioms[self.axioms_sent..] {
            clauses.require(circuit, Bit::TRUE, axiom, &limits)?;
        }
        self.axioms_sent = axioms.len();
        clauses.solve(circuit, &assumptions, &limits)
    }

    /// The candidate as a model, or `None` after adding lemmas that it breaks.
    fn accept_or_refute(&mut self, formulas: &[Term], round: u32, limits: &Limits) -> Result<Option<Assignment>> {
        let axiom_count = self.encoder(limits).axioms.len();
        let mut candidate = Candidate::new(&self.encoder);
        let violations = candidate.violations(round)?;
        let mut reason_to_give_up = SIZE_OF_A_SORT;
        if violations.is_empty() {
            let model = model::model_of(&mut candidate, &self.rewriter)?;
            let failures = self.scopes.iter().map(|scope| scope.plain.failure_in(&model, limits));
            let finding = match failures.filter_map(Result::transpose).next().transpose()? {
                Some(clause) => Finding::Fails(clause),
                None => model::check(&model, formulas, limits)?,
            };
            match finding {
                Finding::AllHold => return Ok(Some(model)),
                _ if !self.encoder.theories.lambda_equations.is_empty() => {
                    self.repair_lambda_equations(&model, limits)?;
                    reason_to_give_up = UNDECIDED_LAMBDA;
                }
                Finding::Undecided => {}
                Finding::Fails(formula) => {
                    let message = format!("this is false in the model that it found: {formula}");
                    return Err(Failure::new(self.settings.solver_name, FailureKind::InvalidModel, message).into());
                }
            }
        }
        for violation in violations {
            self.encoder.repair(violation, round)?;
        }
        if self.encoder.axioms.len() == axiom_count { Err(give_up(reason_to_give_up)) } else { Ok(None) }
    }

    fn repair_lambda_equations(&mut self, model: &Assignment, limits: &Limits) -> Result<()> {
        for position in 0..self.encoder.theories.lambda_equations.len() {
            let equation = &self.encoder.theories.lambda_equations[position];
            if self.encoder.circuit.value(equation.truth)
                && let Some(indices) = model::counterexample(model, &equation.formula, limits)?
            {
                self.encoder.repair_lambda_equation(position, indices)?;
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use satisfiability_core::{BitVec, Config, Error, Sorted};

    use super::*;
    use crate::sat::{Batsat, ClauseSink, Literal, Refutation, SatBackend, SatSolver, Work};

    /// It says that any clauses hold.
    struct Credulous(Batsat);

    impl ClauseSink for Credulous {
        fn new_literal(&mut self) -> Literal {
            self.0.new_literal()
        }

        fn add_clause(&mut self, _: &[Literal]) {}

        fn bytes(&self) -> u64 {
            self.0.bytes()
        }
    }

    impl SatSolver for Credulous {
        fn solve(&mut self, assumptions: &[Literal], limits: &Limits) -> Result<bool> {
            self.0.solve(assumptions, limits)
        }
        fn value(&mut self, literal: Literal) -> bool {
            self.0.value(literal)
        }
        fn is_in_core(&mut self, assumption: Literal) -> bool {
            self.0.is_in_core(assumption)
        }
        fn into_refutation(self: Box<Self>, limits: &Limits) -> Result<Refutation> {
            Box::new(self.0).into_refutation(limits)
        }
        fn work(&self) -> Work {
            self.0.work()
        }
    }

    #[test]
    fn a_model_that_fails_is_an_error() -> Result<()> {
        let settings = Settings::read("builtin", &Config::default())?;
        let mut problem = Problem::new(settings, |settings| Box::new(Credulous(Batsat::start(settings))));
        let byte = BitVec::<8>::var("byte");
        let outcome = problem.check(&[vec![(&byte * &byte).eq(2).into()]], &[], &Limits::default());
        assert!(matches!(outcome, Err(Error::Solver(failure)) if failure.kind == FailureKind::InvalidModel));
        Ok(())
    }
}
