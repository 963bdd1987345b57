//! Finds the solvers that tests run on.

#![allow(dead_code, reason = "each test program uses a part")]

use std::collections::BTreeSet;
use std::io::Write;
use std::sync::Mutex;

use satisfiability::prelude::*;

/// Says that a test is skipped for want of `what`. In CI that is a failure.
pub fn skip(what: &str) {
    assert!(std::env::var_os("CI").is_none(), "{what} is missing, and CI may not skip a test");
    // `eprintln!` would be captured, and a skipped test would look like one that passed.
    let _ =
        writeln!(std::io::stderr(), "SKIPPED {}: {what} is missing", std::thread::current().name().unwrap_or("a test"));
}

/// The backend called `name`, if it starts.
pub fn find(name: &str) -> Option<Backend> {
    // Starting a solver takes as long as many a test.
    static FOUND: Mutex<BTreeSet<String>> = Mutex::new(BTreeSet::new());
    let backend: Backend = name.parse().unwrap();
    if !FOUND.lock().unwrap().contains(name) {
        backend.start().ok()?;
        FOUND.lock().unwrap().insert(name.into());
    }
    Some(backend)
}

/// The backend called `name`, or else the test is skipped.
#[macro_export]
macro_rules! require {
    ($name:expr) => {
        match $crate::support::find($name) {
            Some(backend) => backend,
            None => {
                $crate::support::skip($name);
                return Ok(());
            }
        }
    };
}

/// False for a solver that the set-up has no build of for this system.
pub fn is_set_up(name: &str) -> bool {
    !cfg!(windows) || !["cvc5", "bitwuzla", "z3-4.8", "cvc4"].contains(&name)
}

/// The backends of this build that have arithmetic, which leaves out Bitwuzla and the built-in ones.
pub fn names() -> impl Iterator<Item = &'static str> {
    let is_built = |name: &&str| {
        (*name != "z3-native" || cfg!(feature = "z3")) && (*name != "cvc5-native" || cfg!(feature = "cvc5"))
    };
    let has_integers = |name: &&str| *name != "bitwuzla" && !name.starts_with("builtin");
    Backend::NAMES.iter().copied().filter(is_built).filter(has_integers).filter(|name| is_set_up(name))
}

/// The built-in backends of this build.
pub fn built_in_names() -> impl Iterator<Item = &'static str> {
    let names = [("builtin", cfg!(feature = "builtin")), ("builtin-cadical", cfg!(feature = "cadical"))];
    names.into_iter().filter_map(|(name, is_built)| is_built.then_some(name))
}

/// Far too hard for any solver: the factors of a 126-bit semiprime.
pub fn hard_problem() -> Bool {
    let [p, q] = ["hard_p", "hard_q"].map(|name| BitVec::<64>::var(name).zero_extend_to::<128>());
    (&p * &q).eq(9_223_372_036_854_775_783_u128 * 8_446_744_073_709_551_587) & p.ugt(1) & q.ugt(1)
}

/// Z3 proves this at once in a flat check, and never in a scope.
pub fn reals_are_dense() -> Bool {
    let [low, high, middle] = ["low", "high", "middle"].map(Real::var);
    forall((&low, &high), low.lt(&high).implies(exists(&middle, low.lt(&middle) & middle.lt(&high))))
}

/// That one pigeon more than there are `holes` is seated, and for each hole that it is not crowded.
pub fn pigeons(holes: usize) -> (Bool, Vec<Bool>) {
    let sits = Bool::matrix("sits", holes + 1, holes);
    let seated = and(sits.rows().into_iter().map(|pigeon| at_least(1, pigeon)));
    (seated, sits.columns().into_iter().map(|hole| at_most(1, hole)).collect())
}

/// Runs `test` on a stack that any recursion on a deep term would overflow.
pub fn on_small_stack<T: Send + 'static>(test: impl FnOnce() -> T + Send + 'static) -> T {
    std::thread::Builder::new().stack_size(256 << 10).spawn(test).unwrap().join().unwrap()
}

/// What `solver` prints for `script`.
pub fn responses(solver: &mut impl Solver, script: &str) -> satisfiability::Result<String> {
    let mut interpreter = satisfiability::smtlib::Interpreter::new(solver);
    let commands = satisfiability::smtlib::Reader::new(script.as_bytes());
    commands.map(|command| Ok(interpreter.execute(&command?)?.to_string())).collect()
}

/// `usual`, or in proportion to `SAMPLES`, where 10 is as usual.
pub fn samples(usual: usize) -> usize {
    std::env::var("SAMPLES").map_or(usual, |count| count.parse::<usize>().unwrap() * usual / 10)
}
