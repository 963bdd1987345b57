//! Bad scripts get an error that names the cause, and never a panic.

use satisfiability::smtlib::Script;
use satisfiability::{Error, Features, Generator};

use crate::reading::TOUR;

fn error_of(script: &str) -> String {
    script.parse::<Script>().expect_err(script).to_string()
}

#[test]
fn an_error_shows_its_place() {
    let script = format!("{}(declare-const |é| Int)\n(assert (and |é|\ttrue))", "; filler\n".repeat(20_000));
    let expected = "<input>:20002:10: `and` takes Bool operands, but was given Int and Bool\n  (assert (and |é| true))\n           ^";
    assert_eq!(error_of(&script), expected);
    assert!(Script::open("no/such.smt2").unwrap_err().to_string().contains("no/such.smt2"));
}

#[test]
fn an_error_names_its_cause() {
    for (script, cause) in [
        ("(CHECK-SAT)", "write `check-sat`"),
        ("(check_sat)", "write `check-sat`"),
        ("(assert True)", "write `true`"),
        ("(declare-const x int)", "write `Int`"),
        ("(echo “hello”)", "curly quote"),
        ("(assert\u{A0}true)", "no-break space"),
        ("(assert (> 1 −1))", "typographic dash"),
        ("(assert true", "never closed"),
        ("(echo \"open", "never closed"),
        ("(check-sat))", "closes nothing"),
        ("sat", "expected a command"),
        ("(assert 1)", "sort Bool"),
        ("(assert y)", "unknown symbol `y`"),
        ("(declare-const x Int) (declare-const x Bool)", "already declared"),
        ("(declare-const and Int)", "built in"),
        ("(assert (let ((a 1) (a 2)) true))", "bound twice"),
        ("(assert (= #x1 #b1))", "(_ BitVec 4) and (_ BitVec 1)"),
        ("(push 1) (pop 2)", "cannot pop 2 of 1"),
        ("(assert (= (seq.rev (seq.unit 1)) (seq.unit 1)))", "extension for further sequence functions"),
        ("(assert (> (sin 1.0) 0))", "extension for transcendental functions"),
        ("(minimize true)", "an Int, a Real, a bit-vector or a float"),
        ("(assert-soft true :weight x)", "a number"),
        ("(assert-soft true :weight)", "needs a value"),
        ("(assert-soft true :cost 1)", "`:weight` or `:id`"),
        ("(assert-soft true :id a :id b)", "twice"),
        ("(set-option :opt.priority best)", "`lex`, `box` or `pareto`"),
        ("(declare-const f (-> Int Int))", "extension for higher-order"),
        ("(assert ((lambda ((x Int)) true) 1))", "read it with `select`"),
        ("(assert (select (lambda () true) 1))", "one or more variables"),
        ("(assert (= (rem 1.5 2) 0))", "`rem` takes (Int, Int)"),
        ("(assert (bvumul_noovfl #x1 #b1))", "`bvumul_noovfl` takes two bit-vectors of one width"),
        ("(assert (= (fp.to_ieee_bv 1) #x1))", "`fp.to_ieee_bv` takes a float"),
        (
            "(declare-const e Int) (assert (fp.isZero ((_ to_fp 8 24) RNE (to_real e) e)))",
            "needs a constant significand",
        ),
        ("(assert (fp.isZero ((_ to_fp 8 24) RNE 1.5 4000000000)))", "beyond the limit"),
        ("(declare-const l (List Int)) (assert (= l ((_ update-field head) l true)))", "sort Int for `head`"),
        ("(assert (= (bvudiv0 #x1) #x1))", "`bvudiv0` is not declared, and the SMT-LIB extension"),
        ("(assert (forall ((x Int)) (! (> x 0) :weight heavy)))", "expected a numeral"),
        ("(check-sat 1)", "sort Bool"),
        ("(eval)", "`(eval term)`"),
        ("(get-consequences () ())", "extension for consequences"),
        ("(declare-datatype Endless ((more (next Endless))))", "no finite value"),
        ("(declare-datatype D ((a) (b))) (assert (match a ((a true))))", "no arm for `b`"),
    ] {
        assert!(error_of(script).contains(cause), "{script}: {}", error_of(script));
    }
}

#[test]
#[ignore = "it is slow"]
fn limits_are_refused_by_name() {
    let bomb: String = (0..60).map(|i| format!("(define-fun f{} ((x Int)) Int (f{i} (f{i} x)))", i + 1)).collect();
    let sorts: String = (0..60).map(|i| format!("(define-sort S{} () (Array S{i} S{i}))", i + 1)).collect();
    for script in [
        "(declare-const x (_ BitVec 4294967295))".into(),
        "(declare-const x (_ BitVec 99999999999999999999))".into(),
        "(assert (= ((_ repeat 2000000) #b1) #b1))".into(),
        "(declare-const x (_ FloatingPoint 99 2))".into(),
        "(push 4000000000)".into(),
        format!("(assert (> {} 0))", "9".repeat(100_001)),
        format!("(define-fun f0 ((x Int)) Int (abs x)) {bomb}"),
        format!("(define-sort S0 () Int) {sorts}"),
        format!("(declare-const a {}Int{})", "(Array Int ".repeat(100_000), ")".repeat(100_000)),
    ] {
        assert!(error_of(&script).contains("limit"), "{}", error_of(&script));
    }
}

#[test]
fn mutated_scripts_never_panic() {
    let (mut rng, mut generator) = (fastrand::Rng::with_seed(8), Generator::new(8, Features::ALL));
    let mut seeds: Vec<String> = (0..20).map(|_| generator.script().to_string()).collect();
    seeds.extend(std::iter::repeat_n(TOUR.to_owned(), 20));
    let split = |text: &str| {
        text.replace('(', "( ").replace(')', " )").split_inclusive([' ', '\n']).map(String::from).collect::<Vec<_>>()
    };
    let mut words: Vec<String> = seeds.iter().flat_map(|seed| split(seed)).collect();
    words.extend(
        ["0 ", "4294967295 ", "( ) ", "_ ", "as ", "par ", "! ", "|", "\"", "#x ", "\0"]
            .iter()
            .flat_map(|word| std::iter::repeat_n(word.to_string(), 100)),
    );
    let rounds = std::env::var("SAMPLES").map_or(4000, |count| count.parse::<usize>().unwrap() * 1000);
    let (mut accepted, mut refused) = (0, 0);
    for _ in 0..rounds {
        let mut parts = split(&seeds[rng.usize(..seeds.len())]);
        for _ in 0..rng.u8(1..4) {
            let (here, there) = (rng.usize(..parts.len()), rng.usize(..parts.len()));
            match rng.u8(..4) {
                0 => parts[here].clear(),
                1 => parts.swap(here, there),
                _ => parts[here] = words[rng.usize(..words.len())].clone(),
            }
        }
        match parts.concat().parse::<Script>() {
            Ok(script) => {
                assert!(
                    script.to_string().parse::<Script>().is_ok(),
                    "{}\n{}",
                    parts.concat(),
                    error_of(&script.to_string())
                );
                accepted += 1;
            }
            Err(error) => refused += usize::from(matches!(error, Error::Script(_))),
        }
    }
    assert!(accepted > rounds / 100 && accepted + refused == rounds, "{accepted} {refused}");
}
