//! Altered certificates, and certificates that are offered for formulas that have a model.

use std::collections::HashSet;

use fastrand::Rng;
use satisfiability::prelude::*;
use satisfiability::smtlib::Script;
use satisfiability::{Certificate, Error, Result};

use super::layout::{FACT, GATE, LEMMA, Layout, RESOLUTION, Step};
use super::{Stored, bytes_of, certifiers};
use crate::support::samples;

/// `None` if it passes, and else the step at which it is rejected.
fn rejection(layout: &Layout, formulas: &[Bool]) -> Result<Option<u64>> {
    match Certificate::read_from(&layout.bytes()[..]).and_then(|certificate| certificate.verify(formulas)) {
        Ok(()) => Ok(None),
        Err(Error::Certificate { step: Some(step), .. }) => Ok(Some(step)),
        Err(other) => Err(other),
    }
}

fn alter_list(list: &mut Vec<u32>, rng: &mut Rng) {
    let Some(position) = rng.choice(0..list.len()) else { return list.push(rng.u32(..40)) };
    match rng.u8(..6) {
        0 => list[position] ^= 1,
        1 => list[position] = list[position].wrapping_add_signed(rng.i32(-4..=4)),
        2 => list[position] = rng.u32(..) >> rng.u32(..32),
        3 => list.insert(position, rng.u32(..=list[position])),
        4 => list.truncate(position),
        _ => drop(list.drain(position..=position)),
    }
}

/// Gives the number of the first step that may differ.
fn alter(layout: &mut Layout, rng: &mut Rng) -> u64 {
    // There are few lemmas, and few facts, beside the other steps.
    let rule = rng.u32(..4);
    let of_rule: Vec<usize> = (0..layout.steps.len()).filter(|&position| layout.steps[position].rule == rule).collect();
    let position = rng.choice(of_rule).unwrap_or_else(|| rng.usize(..layout.steps.len()));
    let other = rng.usize(position..layout.steps.len());
    let steps = &mut layout.steps;
    match rng.u8(..12) {
        0..=3 if steps[position].rule != LEMMA => alter_list(&mut steps[position].clause, rng),
        0..=7 => alter_list(&mut steps[position].numbers, rng),
        8 => steps[position].rule = rng.u32(..5),
        9 => steps.swap(position, other),
        10 => steps.insert(position, steps[other].clone()),
        _ if steps.len() > 1 => drop(steps.remove(position)),
        _ => {}
    }
    position as u64 + 1
}

/// Whether each resolution follows by its reasons up to an empty clause, as another checker would find it.
fn resolutions_hold(layout: &Layout) -> bool {
    let clauses: Vec<&Step> = layout.steps.iter().filter(|step| step.rule != LEMMA).collect();
    let follows = |position: usize| {
        let mut false_literals: HashSet<u32> = clauses[position].clause.iter().copied().collect();
        clauses[position].numbers.iter().any(|&distance| {
            let reason: HashSet<u32> = clauses[position - distance as usize].clause.iter().copied().collect();
            let left: Vec<u32> = reason.difference(&false_literals).copied().collect();
            assert!(left.len() < 2);
            false_literals.extend(left.iter().map(|literal| literal ^ 1));
            left.is_empty()
        })
    };
    (0..clauses.len()).filter(|&position| clauses[position].rule == RESOLUTION).all(follows)
        && clauses.iter().any(|step| step.clause.is_empty())
}

#[test]
fn an_altered_certificate_fails_at_its_fault_or_is_still_a_proof() -> Result<()> {
    let mut rng = Rng::with_seed(1);
    let (mut passed, mut rejected) = (0, 0);
    for stored in Stored::all()? {
        let original = Layout::of(&stored.file()?);
        for _ in 0..samples(140) {
            let mut layout = original.clone();
            let first_change = alter(&mut layout, &mut rng);
            if let Some(step) = rejection(&layout, &stored.formulas)? {
                assert!(step >= first_change, "{:?}", stored.path);
                rejected += 1;
            } else {
                assert!(resolutions_hold(&layout), "{:?}", stored.path);
                passed += 1;
            }
        }
    }
    println!("{rejected} altered certificates are rejected, and {passed} are still proofs");
    assert!(rejected > 3 * passed);
    Ok(())
}

/// The script with one word replaced by another that it has.
fn neighbour(text: &str, rng: &mut Rng) -> Option<Vec<Bool>> {
    let (declarations, assertions) = text.split_at(text.find("(assert")?);
    let spaced = assertions.replace('(', " ( ").replace(')', " ) ");
    let mut words: Vec<&str> = spaced.split_whitespace().collect();
    let positions: Vec<usize> = (0..words.len()).filter(|&position| !["(", ")"].contains(&words[position])).collect();
    words[*rng.choice(&positions)?] = words[*rng.choice(&positions)?];
    Some(Script::read([declarations, &words.join(" ")].concat().as_bytes()).ok()?.assertions())
}

#[test]
fn no_certificate_passes_for_formulas_that_have_a_model() -> Result<()> {
    let mut rng = Rng::with_seed(2);
    let mut solver = "builtin".parse::<Backend>()?.start()?;
    let (mut offers, mut late_rejections) = (0, 0);
    for stored in Stored::all()? {
        let made = certifiers().map(|certifier| Ok(Layout::of(&bytes_of(&certifier.certify(&stored.formulas)?))));
        let originals: Vec<Layout> = made.collect::<Result<_>>()?;
        let mut has_model = |formulas: &Vec<Bool>| matches!(solver.solve(and(formulas)), Ok(Some(_)));
        let neighbours = std::iter::repeat_with(|| neighbour(&stored.text, &mut rng)).take(samples(2000)).flatten();
        let satisfiable: Vec<Vec<Bool>> = neighbours.filter(&mut has_model).take(samples(14)).collect();
        assert!(!satisfiable.is_empty(), "{:?}", stored.path);
        for formulas in &satisfiable {
            let honest = Certificate::read_from(&stored.file()?[..])?.verify(formulas);
            assert!(matches!(honest, Err(Error::Certificate { step: None, .. })), "{honest:?}");
            for alterations in [0, 0, 1, 1, 1, 1, 2, 2, 3, 5] {
                let mut layout = rng.choice(&originals).unwrap().clone().passed_off_for(formulas);
                (0..alterations).for_each(|_| _ = alter(&mut layout, &mut rng));
                let step = rejection(&layout, formulas)?.unwrap_or_else(|| panic!("{}", Script::checking(formulas)));
                offers += 1;
                late_rejections += usize::from(step > 5);
            }
        }
    }
    println!("{offers} certificates were offered, of which {late_rejections} got past 5 steps");
    assert!(late_rejections > offers / 10);
    Ok(())
}

#[test]
fn no_clause_is_taken_on_trust() -> Result<()> {
    let [p, q] = ["p", "q"].map(Bool::var);
    let formulas = [&p | &q];
    let empty = Layout::of(&bytes_of(&certifiers().next().unwrap().certify([false])?)).passed_off_for(&formulas);
    let step = |rule, clause: &[u32], numbers: &[u32]| Step { rule, clause: clause.into(), numbers: numbers.into() };
    // The gates are false, p, q and the conjunction of their negations, whose negation is the one fact.
    let assertion = step(FACT, &[7], &[0]);
    for (forged, fault) in [
        (step(FACT, &[], &[0]), "neither an assertion"),
        (step(FACT, &[6], &[0]), "neither an assertion"),
        (step(FACT, &[7], &[1]), "neither an assertion"),
        (step(GATE, &[], &[]), "from a gate"),
        (step(GATE, &[0], &[]), "from a gate"),
        (step(GATE, &[2], &[]), "from a gate"),
        (step(GATE, &[2, 6], &[]), "from a gate"),
        (step(GATE, &[8], &[]), "lacks"),
        (step(RESOLUTION, &[], &[]), "does not follow"),
        (step(RESOLUTION, &[], &[0]), "no earlier clause"),
        (step(RESOLUTION, &[], &[2]), "no earlier clause"),
        (step(RESOLUTION, &[], &[1, 1]), "does not follow"),
        (step(LEMMA, &[], &[15, 7]), "no guess"),
        (step(LEMMA, &[], &[0, 0, 0, 0]), "there is none"),
        (step(LEMMA, &[], &[99]), "no axiom"),
    ] {
        let mut layout = empty.clone();
        layout.steps = vec![assertion.clone(), forged];
        let error = Certificate::read_from(&layout.bytes()[..])?.verify(&formulas).unwrap_err().to_string();
        assert!(error.contains("at step 2:") && error.contains(fault), "{error}");
    }
    Ok(())
}
