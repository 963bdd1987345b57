#![doc = include_str!(concat!(env!("OUT_DIR"), "/README.md"))]

// These modules exist only for rustdoc, which also runs their examples. `build.rs` prepares the pages.
macro_rules! pages {
    ($($name:ident = $file:literal,)*) => {$(
        #[doc = include_str!(concat!(env!("OUT_DIR"), "/", $file))]
        pub mod $name {}
    )*};
}

pages! {
    tutorial = "tutorial.md",
    from_z3 = "from-z3.md",
    puzzles = "puzzles.md",
    simplifying = "simplifying.md",
    optimisation = "optimisation.md",
    verification = "verification.md",
    dimacs = "dimacs.md",
    certificates = "certificates.md",
    operators = "operators.md",
    backends = "backends.md",
    builtin = "builtin.md",
    hard_problems = "hard-problems.md",
    production = "production.md",
    differential = "differential.md",
    command = "command.md",
    comparing = "comparing.md",
    scripts = "scripts.md",
    performance = "performance.md",
    architecture = "architecture.md",
}

#[cfg(any(feature = "derive", not(doctest)))]
pages! {
    datatypes = "datatypes.md",
}

#[cfg(doctest)]
#[doc = include_str!("../tests/compile_fail.md")]
mod compile_fail {}
