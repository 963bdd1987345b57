//! Certificates as files.

use std::collections::BTreeSet;
use std::io::{self, Read};

use fastrand::Rng;
use satisfiability::prelude::*;
use satisfiability::smtlib::Script;
use satisfiability::{Certificate, Certifier, Error, Result};

use super::layout::{LEMMA, Layout};
use super::{Stored, bytes_of, certifiers};
use crate::support::{on_small_stack, samples};

/// If this fails, the encoding has changed, and the certificates that users have kept would fail too. Never make the
/// stored ones anew: see `ENCODING` in the built-in solver.
#[test]
fn stored_certificates_open_and_verify() -> Result<()> {
    let mut axioms = BTreeSet::new();
    for stored in Stored::all()?.into_iter().chain(Stored::broad()?) {
        let file = stored.file()?;
        let certificate = Certificate::read_from(&file[..])?;
        certificate.verify(&stored.formulas).unwrap_or_else(|error| panic!("{:?}: {error}", stored.path));
        assert!(bytes_of(&certificate) == file && Layout::of(&file).bytes() == file);
        axioms.extend(Layout::of(&file).steps.iter().filter(|step| step.rule == LEMMA).map(|step| step.numbers[0]));
    }
    assert_eq!(axioms, (0..16).collect());
    Ok(())
}

#[test]
fn each_sat_solver_makes_the_same_certificate_on_each_run() -> Result<()> {
    for (stored, read_again) in Stored::all()?.into_iter().zip(Stored::all()?) {
        for certifier in certifiers() {
            let certificate = certifier.certify(&stored.formulas)?;
            assert_eq!(certificate, certifier.certify(&read_again.formulas)?);
            certificate.verify(read_again.formulas.iter().rev())?;
        }
    }
    Ok(())
}

#[test]
fn formulas_that_differ_only_in_fresh_variables_are_told_apart() -> Result<()> {
    let build = || {
        let words: Vec<BitVec<8>> = (0..4).map(|_| BitVec::fresh("word")).collect();
        let mut formulas: Vec<Bool> = words.iter().map(|word| word.ult(9)).collect();
        formulas.push(words[2].ugt(20));
        formulas
    };
    let mut solver = "builtin".parse::<Backend>()?.start()?;
    assert!(solver.check_assuming(&build())?.is_unsat());
    let certificate = solver.certificate()?;
    assert_eq!(certificate.subject_among(build())?.len(), 2);
    certificate.verify(build())?;
    let mut mixed = build();
    mixed[4] = build().remove(4);
    assert!(matches!(certificate.verify(mixed), Err(Error::Certificate { step: Some(_), .. })));
    Ok(())
}

#[test]
fn a_file_that_is_cut_short_is_rejected_at_the_step_where_it_ends() -> Result<()> {
    let file = Stored::all()?.swap_remove(0).file()?;
    let mut last_step = None;
    for length in (30..file.len()).step_by(1 + file.len() / 500).chain([file.len() - 1]) {
        let Err(Error::Certificate { step, reason, .. }) = Certificate::read_from(&file[..length]) else {
            panic!("{length}")
        };
        assert!(step >= last_step && reason.contains("cut short"), "{reason}");
        last_step = step;
    }
    assert_eq!(last_step, Some(Certificate::read_from(&file[..])?.step_count()));
    Ok(())
}

#[test]
fn damage_to_any_byte_is_an_error_or_harmless() -> Result<()> {
    let mut rng = Rng::with_seed(3);
    let (mut errors, mut trials) = (0, 0);
    for stored in Stored::all()? {
        let original = stored.file()?;
        for _ in 0..samples(60) {
            let mut file = original.clone();
            let position = rng.usize(..original.len()) >> rng.u32(..4);
            file[position] ^= rng.u8(1..);
            let outcome = Certificate::read_from(&file[..]).and_then(|certificate| {
                certificate.write_lrat(io::sink())?;
                certificate.verify(&stored.formulas)
            });
            assert!(matches!(outcome, Ok(()) | Err(Error::Certificate { .. } | Error::Invalid(_))), "{outcome:?}");
            errors += usize::from(outcome.is_err());
            trials += 1;
        }
    }
    assert!(errors > trials * 9 / 10);
    Ok(())
}

#[test]
fn an_endless_or_foreign_file_is_refused_by_its_start() -> Result<()> {
    let start = "satisfiability-certificate 1\nencoding 1\nintegers relaxed\nformulas 0\n";
    for (text, fault) in [
        ("", "no certificate"),
        ("satisfiability-certificate 2\n", "format 2"),
        (&format!("{start}steps 1\nbytes 99999999999\n"), "larger than the limit"),
        (&format!("{start}steps 99999999999999\nbytes 30\n"), "at step 11"),
        (&format!("{start}steps 1\nbytes 3\n"), "more follows"),
        (&start.replace("formulas 0", "formulas 99999999999"), "line 5"),
    ] {
        let error = Certificate::read_from(text.as_bytes().chain(io::repeat(0))).unwrap_err().to_string();
        assert!(error.contains(fault), "{error}");
    }
    let file = bytes_of(&Certifier::new().certify([false])?);
    assert!(Certificate::read_at_most(&file[..], file.len() as u64).is_ok());
    assert!(matches!(Certificate::read_at_most(&file[..], file.len() as u64 - 1), Err(Error::Invalid(_))));
    Ok(())
}

#[test]
fn a_certificate_of_a_later_encoding_opens_and_is_not_judged() -> Result<()> {
    let mut file = bytes_of(&Certifier::new().certify([false])?);
    file["satisfiability-certificate 1\nencoding ".len()] = b'7';
    let certificate = Certificate::read_from(&file[..])?;
    assert!(matches!(certificate.verify([false]), Err(Error::Invalid(reason)) if reason.contains("encoding 7")));
    let mut dimacs = Vec::new();
    certificate.write_dimacs(&mut dimacs)?;
    assert_eq!(dimacs, b"p cnf 1 2\n1 0\n-1 0\n");
    Ok(())
}

/// Each line of LRAT is checked as strictly as the format asks: every reason is alive, and forces a new literal.
#[test]
fn lrat_refutes_the_dimacs() -> Result<()> {
    let numbers = |line: &str| line.split(' ').filter_map(|word| word.parse().ok()).collect::<Vec<i64>>();
    for (stored, certifier) in Stored::all()?.iter().flat_map(|stored| certifiers().map(move |each| (stored, each))) {
        let certificate = certifier.certify(&stored.formulas)?;
        let (mut dimacs, mut lrat) = (Vec::new(), Vec::new());
        certificate.write_dimacs(&mut dimacs)?;
        certificate.write_lrat(&mut lrat)?;
        let premises = str::from_utf8(&dimacs).unwrap().lines().map(|line| Some(numbers(line)));
        let mut clauses: Vec<Option<Vec<i64>>> = premises.collect();
        assert_eq!(clauses[0].take().unwrap()[1], clauses.len() as i64 - 1);
        for line in str::from_utf8(&lrat).unwrap().lines() {
            let all = numbers(line);
            let mut lists = all[1..].split_inclusive(|&number| number == 0);
            let first = lists.next().unwrap();
            if line.contains('d') {
                first[..first.len() - 1].iter().for_each(|&id| assert!(clauses[id as usize].take().is_some()));
                continue;
            }
            let mut false_literals: BTreeSet<i64> = first.iter().copied().collect();
            let mut reasons = lists.next().unwrap().iter().map(|&id| clauses[id as usize].as_ref().unwrap());
            while let Some(reason) = reasons.next()
                && let [unit, more @ ..] =
                    &Vec::from_iter(reason.iter().filter(|each| !false_literals.contains(each)))[..]
            {
                assert!(more.is_empty() && false_literals.insert(-**unit), "{:?}: {line}", stored.path);
            }
            assert_eq!(all[0], clauses.len() as i64);
            clauses.push(Some(first.to_vec()));
        }
        assert_eq!(clauses.last(), Some(&Some(vec![0])));
    }
    Ok(())
}

#[test]
fn deep_terms_and_wide_conjunctions_need_no_stack() -> Result<()> {
    on_small_stack(|| {
        let flags = Bool::vector("flag", 20_000).to_vec();
        let condition = Bool::var("condition");
        let all = flags.iter().fold(Bool::from(true), |all, flag| all & flag);
        let formulas = [
            (&condition | Bool::var("other")).implies(&all),
            condition.ite(!and(&flags), Bool::var("other") & !&flags[0]),
        ];
        let script = Script::checking(&formulas);
        Certifier::new().certify(&formulas)?.verify(script.assertions())
    })
}
