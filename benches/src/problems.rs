//! The sizes and the data that all contenders share.

use std::fmt::Write;

pub const VARIABLES: usize = 1000;
pub const TERMS: usize = 500_000;
pub const ROUNDS: i64 = 5000;
pub const BOOLEANS: usize = 20_000;
pub const SOLVERS: i64 = 100;
pub const BRANCHES: usize = 10_000;
pub const STARTS: u64 = 1000;
pub const DOUBLINGS: usize = 22;
pub const HOLES: usize = 10;
pub const NODES: usize = 1000;
pub const COLOURS: i64 = 5;
pub const COLOURINGS: usize = 5;
pub const ASSERTIONS: usize = 420_000;

pub fn edges() -> Vec<(usize, usize)> {
    let mut rng = fastrand::Rng::with_seed(1);
    (0..NODES * 3 / 2).map(|_| (rng.usize(..NODES), rng.usize(..NODES))).filter(|(a, b)| a != b).collect()
}

pub fn is_new_colouring(colouring: &[i64], edges: &[(usize, usize)], found: &[Vec<i64>]) -> bool {
    edges.iter().all(|&(a, b)| colouring[a] != colouring[b]) && found.iter().all(|earlier| earlier != colouring)
}

/// About 50 MB.
pub fn large_script() -> String {
    script(ASSERTIONS)
}

pub fn script(assertions: usize) -> String {
    let (mut rng, mut text) = (fastrand::Rng::with_seed(2), String::new());
    for i in 0..VARIABLES {
        writeln!(text, "(declare-const x{i} Int)\n(declare-const b{i} (_ BitVec 32))").unwrap();
    }
    for _ in 0..assertions {
        let [a, b, c, d, e, f] = [(); 6].map(|()| rng.usize(..VARIABLES));
        let (factor, mask) = (rng.u32(2..1000), rng.u32(..));
        writeln!(text, "(assert (let ((t (+ x{a} (* {factor} x{b})))) (or (<= t x{c}) (= (bvand b{d} #x{mask:08x}) (bvadd b{e} b{f})) (> t {a}))))").unwrap();
    }
    text
}
