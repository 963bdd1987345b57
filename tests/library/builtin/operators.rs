//! Each operator's circuit against the evaluator.

use satisfiability::prelude::*;
use satisfiability::{BigInt, BitVecValue, Comparison, Op, Result, Weights};

use super::solvers;

/// Each operator that takes one or two bit-vectors of `width` and gives a bit-vector or a Boolean, with that number.
fn operators(width: u32) -> Vec<(Op, usize)> {
    let mut index_lists =
        vec![vec![], vec![0], vec![1], vec![3], vec![width + 2], vec![width - 1, 0], vec![width - 1, width / 2]];
    index_lists.dedup();
    let mut operators = Vec::new();
    for op in index_lists.iter().flat_map(|indices| Op::all(indices)) {
        let operands = ["x", "y"].map(|name| Term::var(name, Sort::BitVec(width)));
        let fits = |arity: &usize| {
            let term = Term::apply(op.clone(), operands[..*arity].to_vec());
            term.is_ok_and(|term| matches!(term.sort(), Sort::Bool | Sort::BitVec(_)))
        };
        operators.extend([2, 1].into_iter().find(fits).map(|arity| (op.clone(), arity)));
    }
    assert!(operators.len() > 45);
    operators
}

fn constants(numbers: impl IntoIterator<Item = BigInt>, width: u32) -> Result<Vec<Term>> {
    let mut constants = Vec::new();
    for number in numbers {
        let constant = Term::from(BitVecValue::wrapping(number, width)?);
        if !constants.contains(&constant) {
            constants.push(constant);
        }
    }
    Ok(constants)
}

fn tuples(values: &[Term], arity: usize) -> Vec<Vec<Term>> {
    let pairs = values.iter().flat_map(|left| values.iter().map(|right| vec![left.clone(), right.clone()]));
    if arity == 2 { pairs.collect() } else { values.iter().map(|value| vec![value.clone()]).collect() }
}

/// A constant operand gives other gates, so each list of `values` is tried with each in the formula and assumed.
fn agrees_with_evaluation(solver: &mut AnySolver, op: &Op, tuples: &[Vec<Term>]) -> Result<()> {
    let variables: Vec<Term> =
        ["x", "y"].iter().zip(&tuples[0]).map(|(name, value)| Term::var(name, value.sort().clone())).collect();
    let general = Term::apply(op.clone(), variables.clone())?;
    solver.reset()?;
    for values in tuples {
        let expected = Term::apply(op.clone(), values.clone())?;
        assert!(expected.to_value().is_some());
        let mut results = vec![general.equals(&expected)];
        for (variable, value) in variables.iter().zip(values) {
            results.push(general.substitute([(variable, value)])?.equals(&expected));
        }
        let pinned: Vec<Bool> = variables.iter().zip(values).map(|(variable, value)| variable.equals(value)).collect();
        for (claim, verdict) in [(!and(&results), Verdict::Unsat), (and(&results), Verdict::Sat)] {
            assert_eq!(solver.check_assuming(&[&pinned[..], &[claim]].concat())?, verdict, "{op} on {values:?}");
        }
    }
    Ok(())
}

fn all_agree(width: u32, values: &[Term]) -> Result<()> {
    // The circuits are the same whichever SAT solver gets them.
    let mut solver = "builtin".parse::<Backend>()?.start()?;
    operators(width)
        .into_iter()
        .try_for_each(|(op, arity)| agrees_with_evaluation(&mut solver, &op, &tuples(values, arity)))
}

fn all_agree_on_edges(width: u32) -> Result<()> {
    let half = BigInt::from(1) << (width - 1);
    let small = [0, 1, 2, -1, i64::from(width) - 1, i64::from(width)].map(BigInt::from);
    all_agree(width, &constants(small.into_iter().chain([&half - 1, &half + 1, &half * 2 / 3, half]), width)?)
}

fn all_agree_on_every_value(width: u32) -> Result<()> {
    all_agree(width, &constants((0..1 << width).map(BigInt::from), width)?)
}

#[test]
fn every_value_of_up_to_three_bits() -> Result<()> {
    (1..=3).try_for_each(all_agree_on_every_value)
}

#[test]
#[ignore = "slow"]
fn every_value_of_four_bits() -> Result<()> {
    all_agree_on_every_value(4)
}

#[test]
#[ignore = "slow"]
fn edge_values() -> Result<()> {
    [1, 7, 8, 33, 64, 129].into_iter().try_for_each(all_agree_on_edges)
}

#[test]
fn counts_have_just_their_solutions() -> Result<()> {
    let flags = Bool::vector("flag", 6).to_vec();
    // The last operands repeat the first, and a weight above 2³⁰ is left to the driver.
    let operands: Vec<Term> = flags.iter().cloned().chain([flags[0].clone(), !&flags[1]]).map(Term::from).collect();
    let weight_lists =
        [[1_i64; 8], [3, 1, 4, 1, 5, 9, 2, 6], [-7, 2, 0, 7, -1, 1, 3, 3], [1 << 31, 1, 2, 3, 1 << 31, 5, 6, 7]];
    for mut solver in solvers() {
        for weights in weight_lists {
            for comparison in [Comparison::AtMost, Comparison::AtLeast, Comparison::Exactly] {
                for bound in [-3, 0, 1, 2, 4, 6, 7, 8, 15, (1_i64 << 31) + 5] {
                    let weights = Weights::new(comparison, bound.into(), weights.map(BigInt::from));
                    let count = Bool::from_term(Term::apply(Op::Weighted(weights), operands.clone())?)?;
                    let mut solution_count = 0;
                    for formula in [count.clone(), !&count] {
                        let mut scope = solver.scope()?;
                        scope.assert(&formula)?;
                        for model in scope.solutions(&flags) {
                            assert!(model?.eval(&formula)?);
                            solution_count += 1;
                        }
                    }
                    assert_eq!(solution_count, 64, "{count}");
                }
            }
        }
    }
    Ok(())
}

#[test]
fn counts_too_large_for_unary_are_exact() -> Result<()> {
    let flags = Bool::vector("flag", 1000).to_vec();
    let weighted: Vec<(&Bool, i64)> = flags.iter().zip(1000..).take(200).collect();
    let total_of_first = |count: usize| weighted[..count].iter().map(|(_, weight)| weight).sum::<i64>();
    for mut solver in solvers() {
        for (count, holding) in
            [(exactly(400, &flags), 400), (weighted_exactly(total_of_first(90), weighted.clone()), 90)]
        {
            let mut scope = solver.scope()?;
            scope.assert(count)?;
            for first in holding - 1..=holding + 1 {
                let pinned: Vec<Bool> = flags
                    .iter()
                    .enumerate()
                    .map(|(position, flag)| if position < first { flag.clone() } else { !flag })
                    .collect();
                assert_eq!(scope.check_assuming(&pinned)?.is_sat(), first == holding);
            }
        }
    }
    Ok(())
}

#[test]
fn laws_of_arithmetic_need_no_search() -> Result<()> {
    let [a, b, c] = ["a", "b", "c"].map(BitVec::<256>::var);
    let inverse_of_three = BitVec::<256>::of(((BigInt::from(1) << 257) + 1) / 3);
    let laws = [
        ((&a + &b) * &c).eq(&c * &b + &a * &c),
        (&a * (&b * &c)).eq((&c * &a) * &b),
        ((&a + &b) * (&a - &b)).eq(&a * &a - &b * &b),
        (&a * 3 * inverse_of_three * 4).eq(&a << 2),
        ((&a << 3) * &b).eq(&a * (&b * 8)),
        (!&a * &b).eq(-(&a * &b) - &b),
        (a.udiv(&b) * &b + a.urem(&b)).eq(&a),
        b.eq(0) | a.urem(&b).ult(&b),
    ];
    for law in laws {
        for mut solver in solvers() {
            solver.assert(!&law)?;
            assert!(solver.check()?.is_unsat() && super::count(&mut solver, "conflicts")? <= 1, "{law}");
        }
    }
    Ok(())
}

#[test]
fn a_wide_product_gets_gates_only_if_it_must() -> Result<()> {
    let [a, b, c] = ["a", "b", "c"].map(BitVec::<512>::var);
    for mut solver in solvers() {
        solver.assert((&a * &b).udiv(&c).ne(&a + &c) & a.ugt(5) & b.ugt(7))?;
        assert!(solver.check()?.is_sat() && super::count(&mut solver, "gates")? < 50_000);
    }
    let [p, q] = ["p", "q"].map(BitVec::<72>::var);
    let are_small = p.ugt(1) & p.ult(64) & q.ugt(1) & q.ult(64);
    super::expect(&(&are_small & (&p * &q).eq(59 * 61)), true)?;
    super::expect(&(&are_small & (&p * &q).eq(3593)), false)
}
