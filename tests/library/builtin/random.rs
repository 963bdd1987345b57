//! Random problems against Z3 and Yices.

use std::time::Duration;

use fastrand::Rng;
use satisfiability::prelude::*;
use satisfiability::smtlib::{Command, Interpreter, Response, Script};
use satisfiability::{Error, Feature, Features, Generator, Result, UnknownReason};

use super::backends;
use crate::certificates::{require_certificate, require_same_verdict_of_dimacs};
use crate::require;
use crate::support::samples;

const PATIENCE: Duration = Duration::from_secs(5);

/// Each unsat must get a certificate that verifies, and the DIMACS of the last check must have its verdict.
fn run_with_evidence(script: &Script, solver: &mut AnySolver) -> Result<Vec<Verdict>> {
    let mut scope = solver.scope()?;
    let mut interpreter = Interpreter::new(&mut *scope);
    let (mut verdicts, mut formulas) = (Vec::new(), Vec::new());
    for command in script.commands() {
        if let (Response::Verdict(verdict), Command::Check(assumptions)) = (interpreter.execute(command)?, command) {
            require_certificate(interpreter.solver(), &verdict)?;
            let assertions = Solver::assertions(interpreter.solver())?.iter().map(|assertion| assertion.formula.term());
            let terms = assertions.chain(assumptions.iter().map(|assumption| &assumption.term));
            formulas = terms.cloned().map(Bool::from_term).collect::<Result<_>>()?;
            verdicts.push(verdict);
        }
    }
    verdicts.last().map_or(Ok(()), |verdict| require_same_verdict_of_dimacs(&formulas, verdict))?;
    Ok(verdicts)
}

/// Runs each script on the built-in solvers, which check their own models, and on the judges that take it.
fn agree_with_judges(scripts: impl Iterator<Item = Script>, most_undecided: f64) -> Result<()> {
    let z3 = if cfg!(feature = "z3") { "z3-native" } else { "z3" };
    let mut judges = [require!(z3).timeout(PATIENCE).start()?, require!("yices").timeout(PATIENCE).start()?];
    let mut ours = backends().map(|backend| backend.timeout(12 * PATIENCE).start()).collect::<Result<Vec<_>>>()?;
    let (mut checks, mut unsat, mut undecided, mut judged) = (0, 0, 0, [0; 2]);
    for script in scripts {
        let run = |solver: &mut AnySolver| {
            let depth = solver.depth();
            solver.push()?;
            let verdicts = script.run(solver);
            (depth..solver.depth()).try_for_each(|_| solver.pop())?;
            verdicts
        };
        let opinions = judges.each_mut().map(|judge| match run(judge) {
            Err(Error::Unsupported { .. } | Error::Solver(_)) => Ok(Vec::new()),
            verdicts => verdicts,
        });
        for solver in &mut ours {
            let verdicts = run_with_evidence(&script, solver).unwrap_or_else(|error| panic!("{error}\n{script}"));
            for (position, verdict) in verdicts.iter().enumerate() {
                assert_ne!(*verdict, Verdict::Unknown(UnknownReason::Timeout), "{script}");
                checks += 1;
                unsat += usize::from(verdict.is_unsat());
                undecided += usize::from(verdict.is_unknown());
                for (judge, opinion) in opinions.iter().enumerate() {
                    let opinion = opinion.as_ref().map_err(Error::clone)?.get(position);
                    if let Some(opinion) = opinion.filter(|opinion| !opinion.is_unknown() && !verdict.is_unknown()) {
                        assert_eq!(verdict, opinion, "{} on check {position} of\n{script}", judges[judge].info());
                        judged[judge] += 1;
                    }
                }
            }
        }
    }
    println!("{checks} checks: {unsat} unsat, {undecided} unknown, {judged:?} confirmed by Z3 and Yices");
    assert!(unsat > checks / 10 && unsat < checks * 9 / 10 && judged[0] > checks / 2);
    assert!(undecided as f64 <= most_undecided * checks as f64);
    Ok(())
}

fn generated(seed: u64, features: Features, sorts: Vec<Sort>, count: usize) -> impl Iterator<Item = Script> {
    let mut generator = Generator::new(seed, features | Feature::BitVectors).with_sorts(sorts);
    let mut rng = Rng::with_seed(seed);
    std::iter::repeat_with(move || {
        let mut commands = Vec::new();
        for _ in 0..rng.u8(1..4) {
            commands.extend((0..rng.u8(1..3)).map(|_| Command::assert(generator.formula())));
            let assumptions: Vec<Term> = (0..rng.u8(..3)).map(|_| generator.formula().into()).collect();
            commands.extend([Command::check_assuming(assumptions), Command::Push(1)]);
        }
        commands.extend([Command::Pop(1), Command::Check(Vec::new())]);
        commands.into_iter().collect()
    })
    .take(samples(count))
}

#[test]
fn bit_vectors() -> Result<()> {
    let sorts = [1, 2, 4, 5, 8, 9].map(Sort::BitVec).into();
    agree_with_judges(generated(1, Features::NONE, sorts, 100), 0.0)
}

#[test]
fn arrays_and_functions() -> Result<()> {
    let [pair, word, thing] = [Sort::BitVec(2), Sort::BitVec(6), Sort::named("Thing")];
    let arrays = [(&pair, &pair), (&word, &pair), (&thing, &word), (&pair, &thing)];
    let arrays = arrays.map(|(index, element)| Sort::array(index.clone(), element.clone()));
    let sorts = arrays.into_iter().chain([pair, word, thing]).collect();
    agree_with_judges(generated(2, Feature::Arrays | Feature::Uninterpreted, sorts, 100), 0.0)
}

#[test]
fn nested_arrays_and_datatypes() -> Result<()> {
    let bit = Sort::BitVec(1);
    let colour = Sort::from(DatatypeDeclaration::new("Colour").variants(["red", "green", "blue"]).declare()?.of([])?);
    let row = Sort::array(bit.clone(), Sort::Bool);
    let cell = DatatypeDeclaration::new("Cell")
        .constructor("empty", [])
        .constructor("painted", [("paint", colour.clone()), ("wet", bit.clone())])
        .constructor("split", [("halves", row.clone())]);
    let cell = Sort::from(cell.declare()?.of([])?);
    let arrays = [(&colour, &row), (&row, &bit), (&cell, &colour), (&bit, &cell)];
    let arrays = arrays.map(|(index, element)| Sort::array(index.clone(), element.clone()));
    let sorts = arrays.into_iter().chain([bit, colour, row, cell]).collect();
    let features = Feature::Arrays | Feature::ConstantArrays | Feature::Datatypes | Feature::Uninterpreted;
    agree_with_judges(generated(3, features, sorts, 60), 0.0)
}

/// The indices are too many to be listed.
#[test]
fn nested_arrays_over_words() -> Result<()> {
    let word = Sort::BitVec(4);
    let row = Sort::array(word.clone(), Sort::Bool);
    let page = DatatypeDeclaration::new("Page").constructor("blank", []).constructor("page", [("row", row.clone())]);
    let page = Sort::from(page.declare()?.of([])?);
    let arrays = [(&word, &row), (&row, &word), (&word, &page)];
    let arrays = arrays.map(|(index, element)| Sort::array(index.clone(), element.clone()));
    let sorts = arrays.into_iter().chain([word, row, page]).collect();
    let features = Feature::Arrays | Feature::ConstantArrays | Feature::Datatypes | Feature::Uninterpreted;
    agree_with_judges(generated(7, features, sorts, 40), 0.0)
}

#[test]
fn lambdas() -> Result<()> {
    let [bit, word] = [1, 9].map(Sort::BitVec);
    let sorts = vec![Sort::array(word.clone(), word.clone()), Sort::array(bit.clone(), word.clone()), bit, word];
    agree_with_judges(generated(4, Feature::Arrays | Feature::ConstantArrays | Feature::Lambdas, sorts, 20), 0.1)
}

/// Sums and products that are alike in many ways, so that polynomials are shared and cancel.
#[test]
fn polynomials() -> Result<()> {
    let mut rng = Rng::with_seed(5);
    let scripts = std::iter::repeat_with(|| {
        let mut words = BitVec::<4>::vector("x", 3).to_vec();
        for _ in 0..14 {
            let [left, right] = [(); 2].map(|()| words[rng.usize(..words.len())].clone());
            let constant = rng.u8(..16);
            words.push(match rng.u8(..13) {
                0 | 1 => left + right,
                2 | 3 => left - right,
                4 => left * right,
                5 | 6 => left + constant,
                7 => left * constant,
                8 => !left,
                9 => left << (constant % 4),
                10 => left & constant,
                11 => left.urem(&right),
                _ => left.udiv(&right),
            });
        }
        let mut commands = Vec::new();
        for _ in 0..8 {
            let [left, right] = [(); 2].map(|()| &words[rng.usize(..words.len())]);
            let atom = if rng.u8(..4) == 0 { left.ult(right) } else { left.eq(right + rng.u8(..3)) };
            let literal = if rng.bool() { atom } else { !atom };
            commands.push(if rng.u8(..3) == 0 {
                Command::assert(literal)
            } else {
                Command::check_assuming([Term::from(literal)])
            });
        }
        commands.into_iter().collect()
    });
    agree_with_judges(scripts.take(samples(60)), 0.0)
}

/// Words so wide that a few stores are a long run, with guesses and with unfolding in parts.
#[test]
fn long_runs_of_stores() -> Result<()> {
    let mut rng = Rng::with_seed(6);
    let scripts = std::iter::repeat_with(|| {
        let pointers = BitVec::<3>::vector("pointer", 3).to_vec();
        let address = |rng: &mut Rng| (&pointers[rng.usize(..3)] + rng.u8(..3)).zero_extend_to::<2048>();
        let mut memories = Array::<BitVec<2048>, BitVec<2>>::vector("memory", 2).to_vec();
        for _ in 0..rng.usize(5..30) {
            let [last, other] = [memories.len() - 1, rng.usize(..memories.len())].map(|position| &memories[position]);
            let element = if rng.bool() { BitVec::from(rng.u8(..4)) } else { other.select(address(&mut rng)) + 1 };
            let stored = last.store(address(&mut rng), element);
            memories.push(if rng.u8(..12) == 0 { Bool::fresh("branch").ite(stored, other) } else { stored });
        }
        let mut commands = Vec::new();
        for _ in 0..12 {
            let [left, right] = [(); 2].map(|()| &memories[memories.len() - 1 - rng.usize(..memories.len()) / 2]);
            let atom = if rng.u8(..5) == 0 {
                left.eq(right)
            } else {
                left.select(address(&mut rng)).eq(right.select(address(&mut rng)))
            };
            commands.extend([Command::assert(if rng.bool() { atom } else { !atom }), Command::Check(Vec::new())]);
        }
        commands.into_iter().collect()
    });
    agree_with_judges(scripts.take(samples(4)), 0.0)
}
