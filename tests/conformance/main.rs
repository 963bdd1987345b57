//! One suite, run on every kind of solver. A case names the features that it needs; a solver that
//! lacks one must refuse it by name.

#[path = "../support/mod.rs"]
mod support;

mod counting;
mod deadlines;
#[cfg(feature = "derive")]
mod derived;
mod dialect;
#[cfg(feature = "builtin")]
mod evidence;
mod inference;
mod inspection;
mod labels;
mod lambdas;
mod logics;
mod meaning;
mod models;
mod names;
mod operators;
mod optimization;
mod sequences;
mod settings;
mod size;
mod stack;
mod theories;
mod values;
mod words;

use std::sync::Arc;

use libtest_mimic::{Arguments, Trial};
use satisfiability::prelude::*;
use satisfiability::{Differential, Error, Feature, Features, Portfolio, Result, Subprocess};

/// A kind of solver under test.
struct Subject {
    name: &'static str,
    /// The one backend, or the members.
    backends: Vec<Backend>,
    /// Makes the solver of the started backends.
    combine: fn(Vec<AnySolver>) -> Result<AnySolver>,
    /// Old solvers give unknown or wrong answers in the later theories, so they are held to the first ones.
    tested: Features,
}

impl Subject {
    fn start(&self) -> Result<AnySolver> {
        self.start_with(|backend| backend)
    }

    fn start_with(&self, change: impl Fn(Backend) -> Backend) -> Result<AnySolver> {
        (self.combine)(self.backends.iter().map(|backend| change(backend.clone()).start()).collect::<Result<_>>()?)
    }

    /// A solver that has found a model of `formula`, and that model.
    fn satisfy(&self, formula: Bool) -> Result<(AnySolver, Model)> {
        let mut solver = self.start()?;
        solver.assert(&formula)?;
        assert_eq!(solver.check()?, Verdict::Sat);
        let model = solver.model()?;
        assert!(!matches!(model.eval(&formula), Ok(false)), "the model fails:\n{model}");
        Ok((solver, model))
    }

    fn model(&self, formula: Bool) -> Result<Model> {
        Ok(self.satisfy(formula)?.1)
    }

    fn proves(&self, claim: Bool) -> Result<()> {
        assert!(self.start()?.prove(&claim)?.is_proved(), "{claim}");
        Ok(())
    }
}

struct Case {
    name: &'static str,
    needs: Features,
    run: fn(&Subject) -> Result<()>,
}

/// Lists a module's cases, each with the features that it needs beyond those of every solver.
#[macro_export]
macro_rules! cases {
    ($($name:ident $(: $($feature:ident)|+)?),* $(,)?) => {
        pub(crate) fn cases() -> Vec<$crate::Case> {
            vec![$($crate::Case {
                name: concat!(module_path!(), "::", stringify!($name)),
                needs: satisfiability::Features::NONE $($(| satisfiability::Feature::$feature)+)?,
                run: $name,
            }),*]
        }
    };
}

/// Cases that a solver cannot do, though it has their features.
const BEYOND: &[&str] = &[
    // It says unknown to an equality over an uninterpreted sort.
    "bitwuzla::meaning::results_have_their_own_sorts",
    "bitwuzla::models::members_of_a_sort_differ_only_by_equality",
    "bitwuzla::values::a_quantifier_sees_the_members_of_the_model",
    // It has only the standard formats, for which `words` has a case.
    "bitwuzla::values::solutions_end_even_if_the_solver_repeats_one",
    "bitwuzla::operators::floats",
    // Its preprocessing takes minutes on this chain.
    "bitwuzla::size::many_commands_cannot_deadlock",
    // They quantify over all integers, which have no encoding.
    "bitwuzla::inference::interpolation::a_repeatable_solver_settles_for_a_quantifier",
    "bitwuzla::inference::interpolation::some_take_a_quantifier",
    "bitwuzla::lambdas::a_lambda_can_be_an_argument",
    "bitwuzla::lambdas::a_rule_may_depend_on_a_bound_variable",
    "bitwuzla::theories::a_quantified_model_keeps_arguments_in_order",
    "bitwuzla::theories::a_quantifier_binds_only_its_own_variable",
    "bitwuzla::theories::patterns_guide_instantiation",
    "bitwuzla::values::a_candidate_follows_unknown_only",
    "bitwuzla::values::named_quantifiers_have_an_assignment",
    // Only arithmetic refutes them.
    "bitwuzla::counting::pigeons_are_refuted_and_the_solver_goes_on",
    "builtin::counting::pigeons_are_refuted_and_the_solver_goes_on",
    // Their datatypes are recursive.
    "builtin::theories::datatypes_refer_to_each_other",
    "builtin::derived::a_synthesised_program_runs_in_rust",
    "builtin::derived::types_that_hold_each_other",
    "builtin::dialect::a_field_is_updated_and_lists_are_built_in",
    "builtin::inference::elimination::a_datatype_is_taken_apart",
    "builtin::operators::datatypes",
    "builtin::theories::datatypes_match_and_nest",
    "builtin::values::the_field_of_another_constructor_has_a_value",
    // cvc5 gives up on these quantifiers and definitions, so there is no model to read.
    "cvc5::values::an_array_with_a_rule_is_read",
    "cvc5::values::a_quantifier_sees_into_definitions",
    "cvc5::values::an_open_result_is_chosen_beside_recursion",
    "cvc5-native::values::an_array_with_a_rule_is_read",
    "cvc5-native::values::a_quantifier_sees_into_definitions",
    // Debian builds it without libpoly, so it finds no irrational root.
    "cvc5::values::a_quotient_of_irrationals_is_not_zero",
    "cvc5::values::values_of_an_irrational_agree_with_each_other",
    // It has no `spacer.global`.
    "z3-4.8::inference::horn::a_bounded_loop_is_not_unrolled",
    // Each member uses up its time to verify the result.
    "differential::inference::elimination::an_integer_lies_between_reals",
];

/// Cases with many unbounded integers, or with some of thousands of bits, where a solver with no arithmetic gives up.
const BEYOND_GUESSES: &[&str] = &[
    "inference::elimination::forty_tasks_are_projected_onto_their_span",
    "inference::elimination::integers_leave_their_remainders",
    "inference::interpolation::forty_integers_are_shared",
    "optimization::bounds::no_bound_is_proved_beside_other_theories",
    "optimization::bounds::what_is_not_linear_is_never_guessed",
    "size::a_deep_term_needs_no_stack_of_ours",
];

/// Cases whose titles start so run only under `--ignored`, which keeps the usual run short.
const DEFERRED: &[&str] = &[
    "bitwuzla::",
    "cvc4::",
    "cvc5::",
    "cvc5-native::inference::",
    "cvc5-native::optimization::",
    "differential::",
    "portfolio::",
    "yices::inference::random::",
    "z3::inference::elimination::",
    "z3::inference::interpolation::",
    "z3::inference::random::",
    "z3::optimization::",
    "z3-4.8::",
    "z3-native::inference::",
];

/// Under Wine a process is slow to start, so there Z3 alone runs as usual, with all of its cases.
fn is_deferred(title: &str) -> bool {
    if cfg!(windows) { !title.starts_with("z3::") } else { DEFERRED.iter().any(|start| title.starts_with(start)) }
}

fn old_z3() -> Option<Backend> {
    let candidates = std::env::split_paths(&std::env::var_os("PATH")?)
        .map(|folder| Backend::from(Subprocess::z3().program(folder.join("z3"))))
        .collect::<Vec<_>>();
    candidates.into_iter().find(|backend| backend.start().is_ok_and(|solver| solver.info().version.starts_with("4.8.")))
}

fn subjects() -> Vec<(&'static str, Option<Subject>)> {
    use Feature::*;
    let first_theories = Ints | Reals | Nonlinear | BitVectors | Uninterpreted | Arrays | MixedArrays;
    let single = |name, backend: Option<Backend>, tested| {
        let combine = |mut only: Vec<AnySolver>| Ok(only.remove(0));
        (name, backend.map(|backend| Subject { name, backends: vec![backend], combine, tested }))
    };
    let pair = |name, combine: fn(Vec<AnySolver>) -> Result<AnySolver>| {
        let subject = |(first, second): (Backend, Backend)| Subject {
            name,
            backends: vec![first, second],
            combine,
            tested: Features::ALL,
        };
        (name, support::find("z3").zip(support::find("yices")).map(subject))
    };
    let others = [
        single("bitwuzla", support::find("bitwuzla"), Features::ALL),
        single("z3-4.8", old_z3(), first_theories),
        single("cvc4", support::find("cmd:cvc4 --incremental --lang=smt2"), first_theories.without(Nonlinear)),
        pair("portfolio", |members| Portfolio::new(members).map(AnySolver::from)),
        pair("differential", |members| Differential::new(members).map(AnySolver::from)),
    ];
    let others = others.into_iter().filter(|(name, _)| support::is_set_up(name));
    // The build of Yices for Windows lacks its non-linear engine.
    let tested = |name| if cfg!(windows) && name == "yices" { Features::ALL.without(Nonlinear) } else { Features::ALL };
    // Few of these problems are hard enough to reach CaDiCaL otherwise.
    let built_in = support::built_in_names()
        .map(|name| single(name, support::find(name).map(|found| found.option("easy-conflicts", 0)), Features::ALL));
    support::names().map(|name| single(name, support::find(name), tested(name))).chain(built_in).chain(others).collect()
}

fn run(case: &Case, subject: &Subject, has: Features) -> Result<()> {
    match (case.run)(subject) {
        Err(Error::Unsupported { solver, feature, .. }) if !has.covers(case.needs) => {
            assert!(
                solver == subject.name
                    && case.needs.without(has).iter().any(|lacking| feature.contains(&lacking.to_string())),
                "{solver}: {feature}"
            );
            Ok(())
        }
        Ok(()) if !has.covers(case.needs) => panic!("it lacks {}, but refused nothing", case.needs.without(has)),
        outcome => outcome,
    }
}

fn main() -> std::process::ExitCode {
    let modules = [
        meaning::cases,
        models::cases,
        values::cases,
        logics::cases,
        names::cases,
        stack::cases,
        size::cases,
        deadlines::cases,
        theories::cases,
        sequences::cases,
        lambdas::cases,
        optimization::cases,
        operators::cases,
        counting::cases,
        words::cases,
        dialect::cases,
        settings::cases,
        #[cfg(feature = "derive")]
        derived::cases,
        labels::cases,
        #[cfg(feature = "builtin")]
        evidence::cases,
        inspection::cases,
        inference::elimination::cases,
        inference::interpolation::cases,
        inference::horn::cases,
        inference::limits::cases,
        inference::random::cases,
    ];
    let mut trials = Vec::new();
    for (name, subject) in subjects() {
        let Some(subject) = subject.map(Arc::new) else {
            support::skip(name);
            trials.push(Trial::test(name, || Err("the solver is missing".into())).with_ignored_flag(true));
            continue;
        };
        let has = subject.start().unwrap().info().features;
        for case in modules.iter().flat_map(|cases| cases()).filter(|case| subject.tested.covers(case.needs)) {
            let (title, subject) = (case.name.replacen("conformance", name, 1), subject.clone());
            // What is beyond `builtin` is so with CaDiCaL too.
            let is_beyond = BEYOND.contains(&title.replace("builtin-cadical::", "builtin::").as_str());
            let needs_arithmetic = BEYOND_GUESSES.iter().any(|end| title.ends_with(end));
            if !is_beyond && (has.contains(Feature::Reals) || !needs_arithmetic) {
                let is_deferred = is_deferred(&title);
                trials.push(Trial::test(title, move || Ok(run(&case, &subject, has)?)).with_ignored_flag(is_deferred));
            }
        }
    }
    libtest_mimic::run(&Arguments::from_args(), trials).exit_code()
}
