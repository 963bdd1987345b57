//! The workloads on this library.

use std::hint::black_box;
use std::thread;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail, ensure};
use satisfiability::Portfolio;
use satisfiability::prelude::*;
use satisfiability::smtlib::Script;

use crate::problems::*;

/// Gives a time of its own where the whole run is not what is measured.
pub fn run(workload: &str, contender: &str, text: &str) -> Result<Option<Duration>> {
    let start = || Ok::<_, anyhow::Error>(contender.parse::<Backend>()?.start()?);
    match (workload, contender) {
        ("build", "one thread") => build(),
        ("build", "two threads") => thread::scope(|scope| {
            [(); 2].map(|()| scope.spawn(build)).into_iter().try_for_each(|work| work.join().unwrap())
        }),
        ("incremental", _) => incremental(start()?),
        ("bulk", _) => bulk(start()?),
        ("fresh", _) => (0..SOLVERS).try_for_each(|i| is_sat(start()?, Int::var("x").gt(i))),
        ("branches", _) => branches(start()?),
        ("starts", _) => (0..STARTS).try_for_each(|i| is_sat(start()?, small_sum(i))),
        ("shared", _) => is_sat(start()?, doubled(DOUBLINGS)),
        ("deep", _) => is_sat(start()?, doubled(1000)),
        ("pigeonhole", _) => pigeonhole(start()?),
        ("colouring", _) => colouring(start()?),
        ("parse", _) => parse(text, ASSERTIONS).map(drop),
        ("portfolio", _) => return portfolio(contender).map(Some),
        ("growth", size) => return growth(size.parse()?).map(Some),
        ("rounds", rounds) => many_rounds(rounds.parse()?),
        ("deadline", _) => return overshoot(start()?).map(Some),
        _ => bail!("no such run"),
    }
    .map(|()| None)
}

fn build() -> Result<()> {
    let x = BitVec::<64>::vector("x", VARIABLES).to_vec();
    let terms: Vec<_> = (0..TERMS).map(|i| (&x[i % VARIABLES] + &x[i / VARIABLES]) ^ &x[7 * i % VARIABLES]).collect();
    ensure!(black_box(&terms)[1001].to_string() == "(bvxor (bvadd x_1 x_1) x_7)");
    Ok(())
}

fn is_sat(mut solver: AnySolver, formula: Bool) -> Result<()> {
    solver.assert(formula)?;
    ensure!(solver.check()?.is_sat());
    Ok(())
}

fn doubled(times: usize) -> Bool {
    (0..times).fold(Int::var("x"), |t, _| &t + &t).gt(0)
}

fn incremental(mut solver: AnySolver) -> Result<()> {
    let (x, y) = (Int::var("x"), Int::var("y"));
    solver.assert_all([x.ge(0), y.ge(0)])?;
    for i in 0..ROUNDS {
        solver.push()?;
        solver.assert((&x + &y).eq(2 * i + 1))?;
        solver.assert((&x - &y).eq(1))?;
        ensure!(solver.check()?.is_sat() && solver.eval(&y)? == i.into());
        solver.pop()?;
    }
    Ok(())
}

fn small_sum(total: u64) -> Bool {
    let [x, y] = ["x", "y"].map(BitVec::<32>::var);
    (&x + &y).eq(total + 1) & x.ult(&y)
}

/// Walks down a program's branches to a depth of twelve, and backs up, as a symbolic executor does.
fn branches(mut solver: AnySolver) -> Result<()> {
    const DEEPEST: usize = 12;
    let mut rng = fastrand::Rng::with_seed(3);
    let input = BitVec::<8>::vector("byte", 16).to_vec();
    let mut feasible = 0;
    for _ in 0..BRANCHES {
        let [first, second] = [(); 2].map(|()| input[rng.usize(..input.len())].zero_extend_to::<32>());
        let condition = match rng.u8(..4) {
            0 => first.ult(rng.u32(1..256)),
            1 => (first + second).eq(rng.u32(..512)),
            2 => ((first << 8) | second).ugt(rng.u32(..1 << 16)),
            _ => ((first ^ second) & rng.u32(1..256)).ne(0),
        };
        solver.push()?;
        solver.assert(&condition)?;
        if solver.check()?.decided()? {
            feasible += 1;
            ensure!(solver.eval(&condition)?);
        } else {
            solver.pop()?;
        }
        if solver.depth() == DEEPEST {
            (0..rng.usize(1..=DEEPEST)).try_for_each(|_| solver.pop())?;
        }
    }
    ensure!(feasible > BRANCHES / 2 && feasible < BRANCHES);
    Ok(())
}

fn bulk(mut solver: AnySolver) -> Result<()> {
    let p = Bool::vector("p", BOOLEANS).to_vec();
    solver.assert(&p[0])?;
    p.windows(2).try_for_each(|pair| solver.assert(pair[0].implies(&pair[1])))?;
    ensure!(solver.check()?.is_sat() && solver.model()?.eval(&p)?.iter().all(|&value| value));
    Ok(())
}

fn integer_pigeons(holes: usize) -> Vec<Bool> {
    let sits = Int::matrix("p", holes + 1, holes);
    let cells = sits.iter().map(|cell| cell.eq(0) | cell.eq(1));
    let rows = sits.rows().into_iter().map(|row| sum(row).ge(1));
    cells.chain(rows).chain(sits.columns().into_iter().map(|column| sum(column).le(1))).collect()
}

fn pigeonhole(mut solver: AnySolver) -> Result<()> {
    solver.assert_all(integer_pigeons(HOLES))?;
    ensure!(solver.check()?.is_unsat());
    Ok(())
}

fn colouring(mut solver: AnySolver) -> Result<()> {
    let (colour, edges, mut found) = (Int::vector("c", NODES).to_vec(), edges(), Vec::new());
    solver.assert_all(colour.iter().map(|node| node.between(1, COLOURS)))?;
    solver.assert_all(edges.iter().map(|&(a, b)| colour[a].ne(&colour[b])))?;
    for _ in 0..COLOURINGS {
        ensure!(solver.check()?.is_sat());
        let colouring = solver.eval(&colour)?.into_iter().map(i64::try_from).collect::<Result<Vec<_>, _>>()?;
        ensure!(is_new_colouring(&colouring, &edges, &found));
        solver.assert(or(colour.iter().zip(&colouring).map(|(node, value)| node.ne(value))))?;
        found.push(colouring);
    }
    Ok(())
}

fn parse(text: &str, assertions: usize) -> Result<Script> {
    let script: Script = text.parse()?;
    ensure!(script.commands().len() == 2 * VARIABLES + assertions);
    Ok(script)
}

/// Our own share of a large job: reading, writing and evaluating.
fn growth(assertions: usize) -> Result<Duration> {
    let (text, start) = (script(assertions), Instant::now());
    let script = parse(&text, assertions)?;
    script.write_to(std::io::sink())?;
    ensure!(Model::new().eval(&script.assertions())?.iter().all(|&holds| holds));
    drop(script);
    Ok(start.elapsed())
}

fn many_rounds(rounds: i64) -> Result<()> {
    let mut solver = "yices".parse::<Backend>()?.start()?;
    for i in 0..rounds {
        let (p, mut scope) = (Bool::var(format!("p{i}")), solver.scope()?);
        scope.assert(&p & !Bool::fresh("q"))?;
        ensure!(i % 4 != 0 || (scope.check()?.is_sat() && scope.eval(&p)?));
    }
    Ok(())
}

fn factoring(width: u32, product: u128) -> Bool {
    let [p, q] = ["p", "q"].map(|name| DynBitVec::var(name, width).zero_extend(width));
    (&p * &q).eq(product) & p.ugt(1) & q.ugt(1)
}

/// The worst of ten checks.
fn overshoot(mut solver: AnySolver) -> Result<Duration> {
    let timeout = Duration::from_millis(200);
    solver.assert(factoring(64, 9_223_372_036_854_775_783 * 8_446_744_073_709_551_587))?;
    solver.set_timeout(Some(timeout));
    (0..10).try_fold(Duration::ZERO, |worst, _| {
        let start = Instant::now();
        ensure!(solver.check()?.is_unknown());
        Ok(worst.max(start.elapsed().saturating_sub(timeout)))
    })
}

fn boolean_pigeons(holes: usize) -> Bool {
    let sits = Bool::matrix("s", holes + 1, holes);
    let pairs = (0..holes).flat_map(|hole| (0..=holes).flat_map(move |a| (0..a).map(move |b| ([a, hole], [b, hole]))));
    and(sits.rows().into_iter().map(or)) & and(pairs.map(|(a, b)| !&sits[a] | !&sits[b]))
}

fn multiplies_back() -> Bool {
    let (a, b) = (BitVec::<9>::var("a"), BitVec::<9>::var("b"));
    (a.udiv(&b) * &b + a.urem(&b)).ne(&a)
}

fn order_is_kept() -> Bool {
    let (a, b) = (BitVec::<15>::var("a"), BitVec::<15>::var("b"));
    a.ult(&b) & a.to_unsigned_int().ge(b.to_unsigned_int())
}

/// The total for `race`, or else for the winner of each problem alone.
fn portfolio(contender: &str) -> Result<Duration> {
    let problems = [
        (boolean_pigeons(9), false),
        (factoring(15, 536_870_909), false),
        (factoring(16, 2_147_483_647), false),
        (order_is_kept(), false),
        (multiplies_back(), false),
    ];
    let start = |name: &str| name.parse::<Backend>()?.start();
    let time = |mut solver: AnySolver, (formula, is_sat): &(Bool, bool)| {
        let begin = Instant::now();
        solver.assert(formula)?;
        ensure!(solver.check()?.decided()? == *is_sat);
        Ok(begin.elapsed())
    };
    let (mut total, mut winners) = (Duration::ZERO, Vec::new());
    for problem in &problems {
        total += if contender == "race" {
            time(Portfolio::new([start("z3")?, start("yices")?])?.into(), problem)?
        } else {
            let times = [time(start("z3")?, problem)?, time(start("yices")?, problem)?];
            winners.push(times[0] < times[1]);
            times.into_iter().min().context("no members")?
        };
    }
    ensure!(
        winners.is_empty() || (winners.contains(&true) && winners.contains(&false)),
        "one member won every problem"
    );
    Ok(total)
}
