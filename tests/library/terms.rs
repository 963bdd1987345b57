//! Building terms, with no solver.

use std::collections::HashSet;

use satisfiability::prelude::*;
use satisfiability::smtlib::Script;
use satisfiability::{BigInt, BigRational, Error, Op, RealValue, Result, View};

use crate::require;
use crate::support::on_small_stack;

#[test]
fn construction_simplifies() {
    let ([p, q, r], x) = (["p", "q", "r"].map(Bool::var), Int::var("x"));
    assert_eq!((!!&p).term(), p.term());
    assert_eq!((&p & (&q & &r) & true).to_string(), "(and p q r)");
    assert_eq!((&p | false | (&q | &r)).to_string(), "(or p q r)");
    assert_eq!((Int::from(1) + 2.5).to_string(), "(/ 7.0 2.0)");
    assert_eq!((1 + &x + 2).to_string(), "(+ 3 x)");
    assert_eq!((1 - &x).to_string(), "(- 1 x)");
    assert_eq!((&p + &x + 0.5).to_string(), "(+ (to_real (+ (ite p 1 0) x)) (/ 1.0 2.0))");
    assert_eq!((&p ^ Bool::var("p")).to_string(), "false");
}

#[test]
fn a_sort_error_names_the_operator_and_the_sorts() {
    let error = Term::apply(Op::BvAdd, [Term::var("a", Sort::BitVec(8)), Term::var("n", Sort::Int)]).unwrap_err();
    assert_eq!(error.to_string(), "`bvadd` takes bit-vector operands of one sort, but was given (_ BitVec 8) and Int");
    assert!(DynBitVec::var("a", 0).checked().is_err() && DynBitVec::var("a", 8).extract(8, 0).checked().is_err());
    assert!(matches!(Int::from_term(Term::from(true)), Err(Error::Conversion { .. })));
    assert!(Script::checking([DynBitVec::var("a", 8).eq(256)]).write_to(Vec::new()).is_err());
}

fn distinct_nodes(term: &Term) -> usize {
    let mut count = 0;
    term.fold(|node, _: &[()]| count += 1 + node.children().len());
    count
}

#[test]
fn sharing_is_never_unfolded() -> Result<()> {
    let (x, a) = (Int::var("x"), Bool::var("a"));
    let build = || (0..64).fold(x.clone(), |t, _| &t + &t).gt(0) & (0..64).fold(a.clone(), |t, _| and([&t, &t, &a]));
    let (formula, mut model) = (build(), Model::new());
    assert!(
        formula.term() == build().term()
            && format!("{formula:?}").len() < 10_000
            && distinct_nodes(formula.term()) < 5000
    );
    model.set(&x, 1)?;
    model.set(&a, true)?;
    assert!(model.eval(&formula)?);
    assert_eq!(
        Script::checking([&formula]).to_string().parse::<Script>()?.assertions()[0].term().free_variables(),
        (x, a).terms()
    );
    Ok(())
}

#[test]
fn a_running_sum_is_linear() {
    let mut total = Int::from(0);
    (0..100_000).for_each(|i| total += Int::var(format!("x{i}")));
    assert!(distinct_nodes(total.term()) < 300_000);
}

#[test]
#[ignore = "it is slow"]
fn a_chain_a_million_deep_needs_no_stack() -> Result<()> {
    on_small_stack(|| {
        let x = BitVec::<8>::var("x");
        let build = || (0..500_000).fold(x.clone(), |t, _| !-t).eq(0xE0);
        let (chain, twin) = (build(), build());
        assert_eq!(HashSet::from([chain.term(), twin.term()]).len(), 1);
        assert!(Model::new().eval(&chain)?);
        let reread: Script = format!("(declare-const x (_ BitVec 8)) (assert {chain:?})").parse()?;
        assert!(reread.assertions()[0].term() == chain.term());
        Ok(())
    })
}

#[test]
fn deep_binders_and_values_need_no_stack() -> Result<()> {
    on_small_stack(|| {
        let depth = 30_000;
        let lets = format!(
            "(declare-const x Int) (assert {}(> x 0){})",
            "(let ((x (- 1 x))) ".repeat(depth),
            ")".repeat(depth)
        );
        assert!(!Model::new().eval(&lets.parse::<Script>()?.assertions()[0])?);
        let quantifiers =
            format!("(assert {}(> x 0){})", "(forall ((x Int)) (or (< x 5) ".repeat(depth), "))".repeat(depth));
        assert!(quantifiers.parse::<Script>()?.to_string().len() > quantifiers.len() / 2);
        let array = (0..depth).fold(Array::<Int, Int>::constant(0), |array, i| array.store(i, i + 1));
        assert_eq!(Model::new().eval(&array)?.entries()?.len(), depth);
        Ok(())
    })
}

#[test]
fn substitution_never_captures() -> Result<()> {
    let (x, y) = (Int::var("x"), Int::var("y"));
    let formula = x.gt(0) & exists(&x, x.gt(&y));
    assert_eq!(formula.term().free_variables(), (&x, &y).terms());
    let replaced = formula.term().substitute([(&x, Int::from(1)), (&y, &x + 1)])?;
    assert_eq!(replaced.to_string(), "(exists ((x!1 Int)) (> x!1 (+ x 1)))");
    assert!(formula.term().substitute([(&x, Bool::from(true))]).is_err());
    Ok(())
}

#[test]
fn a_user_can_write_a_pass() -> Result<()> {
    let x = Int::var("x");
    let strict = (x.le(3) & !x.le(0)).term().rewrite(|node| match node.view() {
        View::Apply(Op::Le, operands) => Term::apply(Op::Lt, operands.iter().cloned()),
        _ => Ok(node),
    })?;
    assert_eq!(strict.to_string(), "(and (< x 3) (not (< x 0)))");
    Ok(())
}

#[test]
fn arithmetic_on_roots_is_exact() -> Result<()> {
    let root = |n: i32| {
        Real::from(RealValue::nth_root([-n, 0, 1].map(|factor| BigInt::from(factor).into()).into(), 1).unwrap())
    };
    let model = Model::new();
    assert!(
        model.eval(&((root(2) * root(3)).eq(root(6)) & (root(2) + root(3)).gt(3.146) & (root(8) / root(2)).eq(2)))?
    );
    let (low, high) = model.eval(&root(2))?.bounds(&BigRational::new(1.into(), BigInt::from(10).pow(30))).unwrap();
    assert!(&low * &low < BigInt::from(2).into() && &high * &high > BigInt::from(2).into());
    assert_eq!(model.eval(&(root(2) * 1000).floor())?, 1414.into());
    Ok(())
}

#[test]
fn everything_can_cross_threads() {
    fn shared<T: Send + Sync + 'static>(value: T) -> bool {
        std::thread::spawn(move || drop(value)).join().is_ok()
    }
    let error = Term::apply(Op::Not, []).unwrap_err();
    assert!(shared((
        Bool::var("p"),
        Array::<Int, BitVec<8>>::var("a"),
        Func::<Int, Int>::new("f"),
        Model::new(),
        Script::default(),
        error
    )));
}

#[test]
fn a_long_chain_of_lambdas_needs_no_stack() -> Result<()> {
    let z3 = require!("z3");
    crate::support::on_small_stack(move || {
        let mut memory = Array::<Int, Int>::var("memory");
        for step in 0..5000 {
            memory = Array::from_fn(|index: Int| {
                index.eq(step + 1).ite(memory.select(&index - 1) + 1, memory.select(&index))
            });
        }
        assert_eq!(Model::new().eval_as::<u32>(&memory.select(5000))?, 5000);
        assert!(memory.to_string().len() < 1_000_000);
        assert!(z3.start()?.prove(memory.select(5000).gt(memory.select(0)))?.is_proved());
        Ok(())
    })
}
