//! On problems that are too large for brute force, optima match those of Z3's own optimiser.

use std::fmt::Write as _;
use std::io::Write as _;
use std::process::{Command, Stdio};

use fastrand::Rng;
use satisfiability::Result;

use super::scripts::responses;
use crate::{Subject, require};

crate::cases! {
    soft_constraints_over_booleans,
    soft_constraints_over_integers: Ints,
    a_linear_program_with_choices: Reals,
    an_integer_program: Ints,
    bit_vectors_in_order,
}

/// Declares `count` constants of `sort`, called `v0` and so on.
fn declarations(count: usize, sort: &str) -> String {
    (0..count).map(|number| format!("(declare-const v{number} {sort})\n")).collect()
}

fn linear(rng: &mut Rng, count: usize) -> String {
    format!("(+{})", (0..count).map(|number| format!(" (* {} v{number})", rng.u32(1..=20))).collect::<String>())
}

/// The objectives of `problem` must be names, which Z3 repeats as they are.
fn compare(subject: &Subject, problem: &str) -> Result<()> {
    let _ = require!("z3");
    let script = format!("{problem}(check-sat)\n(get-objectives)\n");
    let mut z3 = Command::new("z3").arg("-in").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
    z3.stdin.take().unwrap().write_all(script.as_bytes())?;
    let expected = String::from_utf8(z3.wait_with_output()?.stdout).unwrap();
    assert!(expected.starts_with("sat"), "{expected}");
    assert_eq!(responses(subject, &script.parse()?)?, expected.split_whitespace().collect::<Vec<_>>().join(" "));
    Ok(())
}

fn soft_constraints_over_booleans(subject: &Subject) -> Result<()> {
    let mut rng = Rng::with_seed(1);
    let mut problem = declarations(40, "Bool");
    for number in 0..40 {
        let [first, second] = [rng.usize(..40), rng.usize(..40)];
        let _ = writeln!(problem, "(assert (not (and v{} v{})))", number / 2 * 2, number / 2 * 2 + 1);
        let _ = writeln!(problem, "(assert (or (not v{number}) v{first} (not v{second})))");
        let _ = writeln!(problem, "(assert-soft v{number} :weight {}.25 :id first)", rng.i32(-2..20));
        let _ = writeln!(problem, "(assert-soft (xor v{first} v{second}) :id second)");
    }
    compare(subject, &problem)
}

fn soft_constraints_over_integers(subject: &Subject) -> Result<()> {
    let mut rng = Rng::with_seed(2);
    let mut problem = declarations(8, "Int");
    for _ in 0..30 {
        let wish = format!("(>= v{} (+ v{} {}))", rng.usize(..8), rng.usize(..8), rng.u32(..5));
        let _ = writeln!(problem, "(assert-soft {wish} :weight {})", rng.u32(1..10));
    }
    compare(subject, &problem)
}

fn a_linear_program_with_choices(subject: &Subject) -> Result<()> {
    let mut rng = Rng::with_seed(3);
    let mut problem = declarations(12, "Real");
    for number in 0..12 {
        let _ = writeln!(problem, "(assert (or (= v{number} 0) (>= v{number} {})))", rng.u32(..9));
        let _ = writeln!(problem, "(assert (<= {} {}))", linear(&mut rng, 12), rng.u32(300..1000));
    }
    let _ = writeln!(problem, "(declare-const gain Real) (assert (= gain {})) (maximize gain)", linear(&mut rng, 12));
    compare(subject, &problem)
}

fn an_integer_program(subject: &Subject) -> Result<()> {
    let mut rng = Rng::with_seed(4);
    let mut problem = declarations(7, "Int");
    for number in 0..7 {
        let _ = writeln!(problem, "(assert (<= 0 v{number} 50))");
        let _ = writeln!(problem, "(assert (<= {} {}))", linear(&mut rng, 7), rng.u32(300..1000));
    }
    let _ = writeln!(problem, "(declare-const gain Int) (assert (= gain {})) (maximize gain)", linear(&mut rng, 7));
    compare(subject, &problem)
}

fn bit_vectors_in_order(subject: &Subject) -> Result<()> {
    let mut rng = Rng::with_seed(5);
    let mut problem = declarations(4, "(_ BitVec 16)");
    for number in 0..4 {
        let mixed = format!("(bvadd v{number} (bvand v{} (_ bv{} 16)))", (number + 1) % 4, rng.u16(..));
        let _ = writeln!(problem, "(assert (bvult (bvxor {mixed} (_ bv{} 16)) #x0100))", rng.u16(..));
    }
    compare(subject, &(problem + "(maximize v0) (minimize v1) (maximize v2)"))
}
