//! Runs every example. They are all in this one program, since to link each by itself takes long.

mod support;

use std::process::{Command, ExitCode};
use std::{env, fs};

use libtest_mimic::{Arguments, Failed, Trial};

/// The variable that makes this program the example that it names.
const CHOSEN_EXAMPLE: &str = "CHOSEN_EXAMPLE";

const BEYOND_YICES: [&str; 3] = ["float_identity", "logic_puzzle", "sanitiser"];

const BEYOND_BUILT_IN: [&str; 3] = ["diet", "float_identity", "sanitiser"];

type Main = fn() -> satisfiability::Result<()>;

macro_rules! examples {
    ($($(#[$condition:meta])? $name:ident,)*) => {
        #[path = "../examples"]
        mod examples {
            $($(#[$condition])? pub mod $name;)*
        }

        const EXAMPLES: &[(&str, Main)] = &[$($(#[$condition])? (stringify!($name), examples::$name::main),)*];
    };
}

examples! {
    assumptions,
    bit_trick,
    conflict,
    diet,
    differential,
    first_program,
    float_identity,
    graph_coloring,
    interpolation,
    #[cfg(feature = "derive")]
    logic_puzzle,
    model_checker,
    n_queens,
    pigeonhole,
    portfolio,
    roster,
    sanitiser,
    sudoku,
    symbolic_executor,
    synthesis,
    timetable,
    uninterpreted_function,
}

fn run(example: &str, backend: &str) -> Result<(), Failed> {
    let _ = require!(backend);
    if !EXAMPLES.iter().any(|(name, _)| *name == example) {
        support::skip("its entry in the list of examples, or its feature,");
        return Ok(());
    }
    let mut command = Command::new(env::current_exe()?);
    let output = command.env(CHOSEN_EXAMPLE, example).env("SATISFIABILITY_BACKEND", backend).output()?;
    let errors = String::from_utf8_lossy(&output.stderr);
    let is_refused = (backend == "yices" && BEYOND_YICES.contains(&example))
        || (backend.starts_with("builtin") && BEYOND_BUILT_IN.contains(&example));
    let refusal = format!("{backend} does not support");
    let is_as_expected = if is_refused { errors.contains(&refusal) } else { output.status.success() };
    if is_as_expected { Ok(()) } else { Err(errors.into()) }
}

fn main() -> satisfiability::Result<ExitCode> {
    if let Some((_, main)) = EXAMPLES.iter().find(|(name, _)| env::var(CHOSEN_EXAMPLE).is_ok_and(|it| it == *name)) {
        return main().map(|()| ExitCode::SUCCESS);
    }
    let mut trials = Vec::new();
    for source in fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/examples"))? {
        let example = source?.path().file_stem().unwrap_or_default().to_string_lossy().into_owned();
        for backend in support::names().chain(support::built_in_names()).chain(["diff:z3,cvc5", "race:z3,yices"]) {
            let (title, example) = (format!("{backend}::{example}"), example.clone());
            trials.push(
                Trial::test(title, move || run(&example, backend))
                    .with_ignored_flag(!["z3", "builtin"].contains(&backend)),
            );
        }
    }
    Ok(libtest_mimic::run(&Arguments::from_args(), trials).exit_code())
}
