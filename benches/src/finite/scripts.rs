//! The finite problems as SMT-LIB scripts, made from a seed.

use std::fmt::Write;

use anyhow::{Result, bail};
use fastrand::Rng;

use crate::hard::problems::{self, Constraint, Counting, Mix, Relation};

pub const WORKLOADS: [&str; 10] =
    ["factor", "division", "sorting", "memory", "prove", "paths", "queens", "roster", "pigeons", "maxsat"];

/// Counts are written with Z3's operators, and soft constraints with its commands.
pub fn script(workload: &str, seed: u64) -> Result<String> {
    let mut text = String::new();
    let mut rng = Rng::with_seed(seed);
    match workload {
        "factor" => factor(&mut text, &mut rng),
        "division" => division(&mut text, seed),
        "sorting" => sorting(&mut text, &mut rng),
        "memory" => memory(&mut text, &mut rng),
        "prove" => prove(&mut text, seed),
        "paths" => paths(&mut text, seed),
        "maxsat" => maxsat(&mut text, seed),
        _ if let Some(problem) = Counting::named(workload, seed) => counting(&mut text, &problem),
        _ => bail!("no such workload"),
    }?;
    Ok(text)
}

fn declare(text: &mut String, prefix: &str, count: usize, sort: &str) -> std::fmt::Result {
    (0..count).try_for_each(|number| writeln!(text, "(declare-fun {prefix}{number} () {sort})"))
}

/// Two factors of 20 bits of a product of primes.
fn factor(text: &mut String, rng: &mut Rng) -> std::fmt::Result {
    let is_prime = |number: &u64| (2..1 << 10).all(|divisor| !number.is_multiple_of(divisor));
    let product: u64 = std::iter::repeat_with(|| rng.u64(1 << 19..1 << 20)).filter(is_prime).take(2).product();
    writeln!(text, "(set-logic QF_BV)")?;
    declare(text, "f", 2, "(_ BitVec 20)")?;
    writeln!(
        text,
        "(assert (= (_ bv{product} 40) (bvmul ((_ zero_extend 20) f0) ((_ zero_extend 20) f1))))\n(check-sat)"
    )
}

/// A 16-bit division by a constant is the multiplication that a compiler makes of it.
fn division(text: &mut String, seed: u64) -> std::fmt::Result {
    let divisor: u64 = [9, 11, 13, 7, 19][seed as usize % 5];
    let shift = 16 + divisor.next_power_of_two().ilog2();
    let magic = (1_u64 << shift).div_ceil(divisor);
    let product = format!("(bvmul ((_ zero_extend 18) n) (_ bv{magic} 34))");
    let quotient = format!("((_ extract 15 0) (bvlshr {product} (_ bv{shift} 34)))");
    writeln!(text, "(set-logic QF_BV)\n(declare-fun n () (_ BitVec 16))")?;
    writeln!(text, "(assert (distinct (bvudiv n (_ bv{divisor} 16)) {quotient}))\n(check-sat)")
}

/// Bubble sort leaves seven bytes of a memory in order.
fn sorting(text: &mut String, rng: &mut Rng) -> std::fmt::Result {
    const BYTES: u32 = 7;
    const MEMORY: &str = "(Array (_ BitVec 32) (_ BitVec 8))";
    let offset = rng.u32(..1 << 20);
    let address = |position: u32| format!("(bvadd start (_ bv{} 32))", offset + position);
    writeln!(text, "(set-logic QF_ABV)\n(declare-fun m0 () {MEMORY})\n(declare-fun start () (_ BitVec 32))")?;
    let mut step = 0;
    let load = |step: u32, position: u32| format!("(select m{step} {})", address(position));
    for position in (1..BYTES).rev().flat_map(|unsorted| 0..unsorted) {
        let (left, right) = (load(step, position), load(step, position + 1));
        let lesser = format!("(ite (bvugt {left} {right}) {right} {left})");
        let greater = format!("(ite (bvugt {left} {right}) {left} {right})");
        let stored =
            format!("(store (store m{step} {} {lesser}) {} {greater})", address(position), address(position + 1));
        step += 1;
        writeln!(text, "(define-fun m{step} () {MEMORY} {stored})")?;
    }
    let inversions: String =
        (1..BYTES).map(|next| format!(" (bvugt {} {})", load(step, next - 1), load(step, next))).collect();
    writeln!(text, "(assert (or{inversions}))\n(check-sat)")
}

/// After 2,000 stores at unknown addresses: three of them can be overwritten, but not one that no later one aliases.
fn memory(text: &mut String, rng: &mut Rng) -> std::fmt::Result {
    const STORES: usize = 2000;
    const MEMORY: &str = "(Array (_ BitVec 64) (_ BitVec 8))";
    writeln!(text, "(set-logic QF_ABV)\n(declare-fun m0 () {MEMORY})")?;
    declare(text, "a", STORES, "(_ BitVec 64)")?;
    declare(text, "v", STORES, "(_ BitVec 8)")?;
    for store in 0..STORES {
        writeln!(text, "(define-fun m{} () {MEMORY} (store m{store} a{store} v{store}))", store + 1)?;
    }
    let is_lost = |store: usize| format!("(assert (distinct (select m{STORES} a{store}) v{store}))");
    writeln!(text, "(push 1)")?;
    (0..3).try_for_each(|_| writeln!(text, "{}", is_lost(rng.usize(..STORES - 1))))?;
    writeln!(text, "(check-sat)\n(pop 1)")?;
    let kept = rng.usize(..STORES / 2);
    (kept + 1..STORES).try_for_each(|later| writeln!(text, "(assert (distinct a{kept} a{later}))"))?;
    writeln!(text, "{}\n(check-sat)", is_lost(kept))
}

fn prove(text: &mut String, seed: u64) -> std::fmt::Result {
    let bits =
        problems::bit_order(seed).into_iter().map(|bit| format!("(bvand (bvlshr word (_ bv{bit} 32)) #x00000001)"));
    let plain = bits.reduce(|total, bit| format!("(bvadd {total} {bit})")).unwrap_or_default();
    writeln!(text, "(set-logic QF_BV)\n(declare-fun word () (_ BitVec 32))")?;
    for (name, body) in [
        ("pairs", "(bvsub word (bvand (bvlshr word #x00000001) #x55555555))"),
        ("nibbles", "(bvadd (bvand pairs #x33333333) (bvand (bvlshr pairs #x00000002) #x33333333))"),
        ("bytes", "(bvand (bvadd nibbles (bvlshr nibbles #x00000004)) #x0f0f0f0f)"),
    ] {
        writeln!(text, "(define-fun {name} () (_ BitVec 32) {body})")?;
    }
    writeln!(text, "(assert (distinct (bvlshr (bvmul bytes #x01010101) #x00000018) {plain}))\n(check-sat)")
}

fn paths(text: &mut String, seed: u64) -> std::fmt::Result {
    writeln!(text, "(set-logic QF_BV)")?;
    declare(text, "w", problems::WORDS, "(_ BitVec 32)")?;
    for branch in problems::branches(seed) {
        let [first, second, third] = branch.words.map(|word| format!("w{word}"));
        let mixed = match branch.mix {
            Mix::Sum => format!("(bvadd {first} {second})"),
            Mix::XorShifted(by) => format!("(bvxor {first} (bvlshr {second} (_ bv{by} 32)))"),
            Mix::MaskedDifference(mask) => format!("(bvsub (bvand {first} (_ bv{mask} 32)) {second})"),
            Mix::ScaledSum(factor) => format!("(bvadd (bvmul {first} (_ bv{factor} 32)) {second})"),
        };
        let taken = format!("({} {mixed} {third})", if branch.is_taken { "bvult" } else { "bvuge" });
        writeln!(text, "(push 1)\n(assert (not {taken}))\n(check-sat)\n(pop 1)\n(assert {taken})")?;
    }
    Ok(())
}

fn counting(text: &mut String, problem: &Counting) -> std::fmt::Result {
    declare(text, "p", problem.variables, "Bool")?;
    for Constraint { relation, bound, summands } in &problem.constraints {
        let operator = match relation {
            Relation::AtMost => "pble",
            Relation::AtLeast => "pbge",
            Relation::Exactly => "pbeq",
        };
        let weights: String = summands.iter().map(|(_, weight)| format!(" {weight}")).collect();
        let operands: String = summands.iter().map(|(variable, _)| format!(" p{variable}")).collect();
        writeln!(text, "(assert ((_ {operator} {bound}{weights}){operands}))")?;
    }
    writeln!(text, "(check-sat)")
}

fn maxsat(text: &mut String, seed: u64) -> std::fmt::Result {
    let graph = problems::graph(seed);
    declare(text, "n", graph.weights.len(), "Bool")?;
    graph.edges.iter().try_for_each(|(from, to)| writeln!(text, "(assert (or n{from} n{to}))"))?;
    for (node, weight) in graph.weights.iter().enumerate() {
        writeln!(text, "(assert-soft (not n{node}) :weight {weight})")?;
    }
    writeln!(text, "(check-sat)")
}
