//! Scripts that we write.

use satisfiability::prelude::*;
use satisfiability::smtlib::{Command, Script};
use satisfiability::{Features, Generator, Op, Result, View};

use crate::require;

#[test]
fn a_formula_prints_with_its_declarations() {
    sort!(Person);
    let (age, ada) = (Func::<Person, Int>::new("age"), Person::var("ada lovelace"));
    assert_eq!(
        Script::checking([age.call(&ada).gt(Int::var("and")) & Bool::var("a|b") & Bool::fresh("and")]).to_string(),
        "(set-logic QF_UFLIA)\n(declare-sort Person 0)\n(declare-fun age (Person) Int)\n(declare-const |ada lovelace| Person)\n\
         (declare-const and!1 Int)\n(declare-const a_b!1 Bool)\n(declare-const and!2 Bool)\n\
         (assert (and (> (age |ada lovelace|) and!1) a_b!1 and!2))\n(check-sat)\n"
    );
}

#[test]
fn printing_and_reading_back_gives_the_same_terms() -> Result<()> {
    let mut generator = Generator::new(5, Features::ALL.without(satisfiability::Feature::Recursion)).with_depth(4);
    for _ in 0..400 {
        let script = generator.script();
        let terms = |script: &Script| -> Vec<Term> {
            let kept = script
                .commands()
                .iter()
                .filter(|command| matches!(command, Command::Assert { .. } | Command::Check(_)));
            kept.flat_map(Command::terms).cloned().collect()
        };
        let read_back = terms(&script.to_string().parse()?);
        assert_eq!(read_back.len(), terms(&script).len(), "{script}");
        for (read, original) in read_back.iter().zip(terms(&script)) {
            // Those are printed in other operators. The next tests have their meaning.
            if is_beyond_the_standard(&original) {
                assert!(
                    !is_beyond_the_standard(read) && read.free_variables().len() == original.free_variables().len(),
                    "{script}"
                );
            } else {
                assert_eq!(*read, original, "{script}");
            }
        }
    }
    Ok(())
}

fn is_beyond_the_standard(term: &Term) -> bool {
    term.fold(|node, below: &[bool]| {
        let is_ours = matches!(
            node.view(),
            View::Apply(Op::AtMost(_) | Op::AtLeast(_) | Op::Exactly(_) | Op::Weighted(_) | Op::FpToBits, _)
        );
        is_ours || below.contains(&true)
    })
}

#[test]
fn the_bits_of_a_float_print_in_the_standard() -> Result<()> {
    let x = Float::<3, 4>::var("x");
    let bits = BitVec::<7>::var("bits");
    let script: Script = Script::checking([bits.term().equals(x.to_bits())]).to_string().parse()?;
    let read = and(script.assertions());
    assert!(!is_beyond_the_standard(read.term()));
    for encoding in 0..128_u64 {
        let value = Model::new().eval(&Float::<3, 4>::from_bits(&BitVec::<7>::from(encoding)))?;
        let mut model = Model::new();
        model.set(&bits, value.to_bits())?;
        model.set(&x, value)?;
        assert!(model.eval(&read)?, "{model}");
    }
    Ok(())
}

#[test]
fn counts_print_in_the_standard_and_in_the_theories_that_the_script_has() -> Result<()> {
    let z3 = require!("z3");
    let flags = Bool::vector("p", 5).to_vec();
    let counts = exactly(2, &flags) ^ weighted_at_least(4, flags.iter().zip([3, -1, 2, 5, 1]));
    for (beside, logic) in [(BitVec::<4>::var("x").ult(3), "QF_BV"), (Int::var("x").lt(3), "QF_LIA")] {
        let text = Script::checking([&counts, &beside]).to_string();
        assert!(text.starts_with(&format!("(set-logic {logic})")) && text.contains("(+") == (logic == "QF_LIA"));
        let read = &text.parse::<Script>()?.assertions()[0];
        assert!(
            !is_beyond_the_standard(read.term())
                && z3.clone().repeatable().start()?.prove(read.iff(&counts))?.is_proved()
        );
    }
    let shown = format!("{}(assert {counts})", Script::checking(&flags));
    assert_eq!(shown.parse::<Script>()?.assertions()[flags.len()].term(), counts.term());
    Ok(())
}

#[test]
fn a_term_that_many_assertions_share_is_written_at_most_twice() -> Result<()> {
    let steps: Vec<Int> = (0..2000)
        .scan(Int::var("x"), |t, i| {
            *t = Bool::var(format!("p{i}")).ite(&*t + 1, &*t - 1);
            Some(t.clone())
        })
        .collect();
    for order in [steps.clone(), steps.into_iter().rev().collect()] {
        let formulas: Vec<Bool> = order.iter().map(|t| t.gt(0)).collect();
        let text = Script::checking(&formulas).to_string();
        assert!(text.len() < 2000 * 600, "{}", text.len());
        assert!(text.parse::<Script>()?.assertions()[1000].term() == formulas[1000].term());
    }
    Ok(())
}

#[test]
fn text_in_a_command_stays_text() -> Result<()> {
    let attack = "x) (assert false";
    let script: Script = [
        Command::SetInfo("source".into(), attack.into()),
        Command::GetInfo(attack.into()),
        Command::Echo(format!("\"{attack}")),
    ]
    .into_iter()
    .collect();
    let reread: Script = script.to_string().parse()?;
    assert_eq!((reread.commands().len(), &reread.commands()[2]), (3, &script.commands()[2]));
    Ok(())
}

#[test]
fn z3_itself_takes_what_we_print() -> Result<()> {
    let z3 = require!("z3");
    let mut generator = Generator::new(
        6,
        Features::ALL.without(
            satisfiability::Feature::Floats
                | satisfiability::Feature::Strings
                | satisfiability::Feature::Nonlinear
                | satisfiability::Feature::Quantifiers
                | satisfiability::Feature::Sequences
                | satisfiability::Feature::Lambdas,
        ),
    );
    let (folder, mut solver) = (tempfile::tempdir()?, z3.start()?);
    let (mut text, mut verdicts) = (Vec::new(), String::new());
    for _ in 0..40 {
        let script: Script = generator.script().into_iter().chain([Command::Reset]).collect();
        script.write_to(&mut text)?;
        verdicts.extend(script.run(&mut solver)?.iter().map(|verdict| format!("{verdict}\n")));
    }
    std::fs::write(folder.path().join("all.smt2"), text)?;
    let output = std::process::Command::new("z3").arg(folder.path().join("all.smt2")).output()?;
    assert_eq!(String::from_utf8_lossy(&output.stdout), verdicts);
    assert!(verdicts.matches("unsat").count() >= 10 && verdicts.lines().filter(|line| *line == "sat").count() >= 10);
    Ok(())
}

#[test]
fn lambdas_and_sequences_print_without_capture() -> Result<()> {
    let _ = require!("z3");
    // These are the names that a rule has for its own variables.
    let [i, x0] = ["i", "x0"].map(Int::var);
    let grid = Array::from_fn(|row: Int| Array::from_fn(|column: Int| 100 * &row + 10 * &column + &i * 2 + &x0));
    let rows = Seq::<Int>::from_elements([&i]) + Seq::var("rest");
    let claim = (i.eq(1) & x0.eq(5)).implies(grid.select(rows.nth(0)).select(&x0).eq(157));
    let text = Script::checking([!&claim]).to_string();
    assert_eq!(text.parse::<Script>()?.assertions()[0].term(), (!&claim).term(), "{text}");
    let folder = tempfile::tempdir()?;
    std::fs::write(folder.path().join("claim.smt2"), &text)?;
    let output = std::process::Command::new("z3").arg(folder.path().join("claim.smt2")).output()?;
    assert_eq!(String::from_utf8_lossy(&output.stdout), "unsat\n", "{text}");
    Ok(())
}
