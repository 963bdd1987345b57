//! Solvers that pass their calls on to another.

use crate::Solver;

/// Writes the methods of [`Solver`] that pass each call on to another solver, but for those listed.
///
/// ```
/// # use satisfiability_core::*;
/// struct Logging<S>(S);
///
/// impl<S: Solver> Solver for Logging<S> {
///     forward_solver!(self => self.0, except assert_formula);
///
///     fn assert_formula(&mut self, formula: &Bool) -> Result<()> {
///         println!("{formula}");
///         self.0.assert_formula(formula)
///     }
/// }
/// ```
///
/// A wrapper with a `model` or `values` of its own may change what they give, so the candidate
/// model is not passed on behind its back. It can write `candidate_model` itself. Nor does the solver's
/// own optimiser run under a wrapper with its own `assert_formula`, `check_assuming` or `model`. Where it has
/// its own `check_assuming`, `timeout`, `set_timeout` or `interrupt_handle`, `check_within` goes through those.
///
/// Labels, the list of assertions and the refuted formulas would go around a wrapper's own `assert_formula`, so they
/// are not passed on either. To get them back, put the wrapper in a [`Bookkeeper`](crate::backend::Bookkeeper). A
/// wrapper with any method of its own has no `starter`, since a fork would lack the wrapper.
#[macro_export]
macro_rules! forward_solver {
    ($this:ident => $target:expr $(, except $($own:ident),+)?) => {
        $crate::__forward!($this: &Self, by name $target, [$($($own)+)?],
            info() -> &$crate::SolverInfo;
            depth() -> usize;
            timeout() -> ::std::option::Option<::std::time::Duration>;
            interrupt_handle() -> $crate::InterruptHandle;
        );
        $crate::__forward!($this: &mut Self, by name $target, [$($($own)+)?],
            push() -> $crate::Result<()>;
            pop() -> $crate::Result<()>;
            assert_formula(formula: &$crate::Bool) -> $crate::Result<()>;
            check_assuming(assumptions: &[$crate::Bool]) -> $crate::Result<$crate::Verdict>;
            model() -> $crate::Result<$crate::Model>;
            values(terms: &[$crate::Term]) -> $crate::Result<::std::vec::Vec<$crate::Value>>;
            unsat_core() -> $crate::Result<$crate::UnsatCore>;
            reset() -> $crate::Result<()>;
            set_timeout(timeout: ::std::option::Option<::std::time::Duration>) -> ();
        );
        $crate::__forward!($this: &Self, by __solver of $target, [$($($own)+)?],
            assertions() -> $crate::Result<&[$crate::Assertion]>;
            refuted_formulas() -> $crate::Result<::std::vec::Vec<$crate::Bool>>;
            own_optimizer() -> ::std::option::Option<$crate::backend::OwnOptimizer>;
            starter() -> ::std::option::Option<$crate::backend::Starter>;
        );
        $crate::__forward!($this: &mut Self, by __solver_mut of $target, [$($($own)+)?],
            assert_labelled_formula(label: &str, formula: &$crate::Bool) -> $crate::Result<()>;
            check_within(assumptions: &[$crate::Bool], budget: &$crate::backend::Budget)
                -> $crate::Result<$crate::Verdict>;
            candidate_model() -> $crate::Result<$crate::Model>;
            candidate_values(terms: &[$crate::Term]) -> $crate::Result<::std::vec::Vec<$crate::Value>>;
            core_labels() -> $crate::Result<::std::vec::Vec<::std::string::String>>;
            minimal_core_labels() -> $crate::Result<::std::vec::Vec<::std::string::String>>;
            own_proof(formulas: &[$crate::Bool]) -> $crate::Result<$crate::UncheckedProof>;
            statistics() -> $crate::Result<$crate::Statistics>;
            infer(query: &$crate::Query) -> $crate::Result<::std::option::Option<::std::vec::Vec<$crate::Bool>>>;
            configure(setting: &$crate::Setting) -> $crate::Result<()>;
        );
    };
}

/// Writes each of the methods that is not among the wrapper's `own`. A required one is called by its name, so the
/// target need not be a solver. A provided one is called through [`__Target`].
#[doc(hidden)]
#[macro_export]
macro_rules! __forward {
    ($this:ident: $receiver:ty, by name $target:expr, $own:tt,
        $($name:ident($($argument:ident: $type:ty),*) -> $result:ty;)*
    ) => {$(
        $crate::__unless_listed!($name $own {
            fn $name($this: $receiver, $($argument: $type),*) -> $result {
                $target.$name($($argument),*)
            }
        });
    )*};
    ($this:ident: $receiver:ty, by $find:ident of $target:expr, $own:tt,
        $($name:ident($($argument:ident: $type:ty),*) -> $result:ty;)*
    ) => {$(
        $crate::__unless_listed!($name $own {
            fn $name($this: $receiver, $($argument: $type),*) -> $result {
                use $crate::__Target as _;
                $crate::Solver::$name($target.$find(), $($argument),*)
            }
        });
    )*};
}

/// Finds the solver in the target of `forward_solver!`. A target may have had a method of its own called
/// `statistics`, say, before the trait got one, and a plain call would go to that.
#[doc(hidden)]
pub trait __Target: Solver {
    fn __solver(&self) -> &Self {
        self
    }

    fn __solver_mut(&mut self) -> &mut Self {
        self
    }
}

impl<S: Solver + ?Sized> __Target for S {}

#[doc(hidden)]
#[macro_export]
macro_rules! __unless_listed {
    (info [info $($rest:ident)*] $method:tt) => {};
    (push [push $($rest:ident)*] $method:tt) => {};
    (pop [pop $($rest:ident)*] $method:tt) => {};
    (depth [depth $($rest:ident)*] $method:tt) => {};
    (assert_formula [assert_formula $($rest:ident)*] $method:tt) => {};
    (check_assuming [check_assuming $($rest:ident)*] $method:tt) => {};
    (check_within [check_within $($rest:ident)*] $method:tt) => {};
    (check_within [check_assuming $($rest:ident)*] $method:tt) => {};
    (check_within [set_timeout $($rest:ident)*] $method:tt) => {};
    (check_within [timeout $($rest:ident)*] $method:tt) => {};
    (check_within [interrupt_handle $($rest:ident)*] $method:tt) => {};
    (model [model $($rest:ident)*] $method:tt) => {};
    (values [values $($rest:ident)*] $method:tt) => {};
    (candidate_model [candidate_model $($rest:ident)*] $method:tt) => {};
    (candidate_model [model $($rest:ident)*] $method:tt) => {};
    (candidate_model [values $($rest:ident)*] $method:tt) => {};
    (candidate_values [candidate_values $($rest:ident)*] $method:tt) => {};
    (candidate_values [candidate_model $($rest:ident)*] $method:tt) => {};
    (candidate_values [model $($rest:ident)*] $method:tt) => {};
    (candidate_values [values $($rest:ident)*] $method:tt) => {};
    (unsat_core [unsat_core $($rest:ident)*] $method:tt) => {};
    (reset [reset $($rest:ident)*] $method:tt) => {};
    (configure [configure $($rest:ident)*] $method:tt) => {};
    (set_timeout [set_timeout $($rest:ident)*] $method:tt) => {};
    (timeout [timeout $($rest:ident)*] $method:tt) => {};
    (interrupt_handle [interrupt_handle $($rest:ident)*] $method:tt) => {};
    (own_optimizer [own_optimizer $($rest:ident)*] $method:tt) => {};
    (own_optimizer [check_assuming $($rest:ident)*] $method:tt) => {};
    (own_optimizer [assert_formula $($rest:ident)*] $method:tt) => {};
    (own_optimizer [model $($rest:ident)*] $method:tt) => {};
    (assert_labelled_formula [assert_labelled_formula $($rest:ident)*] $method:tt) => {};
    (assert_labelled_formula [assert_formula $($rest:ident)*] $method:tt) => {};
    (assertions [assertions $($rest:ident)*] $method:tt) => {};
    (assertions [assert_formula $($rest:ident)*] $method:tt) => {};
    (refuted_formulas [refuted_formulas $($rest:ident)*] $method:tt) => {};
    (refuted_formulas [assert_formula $($rest:ident)*] $method:tt) => {};
    (refuted_formulas [assert_labelled_formula $($rest:ident)*] $method:tt) => {};
    (core_labels [core_labels $($rest:ident)*] $method:tt) => {};
    (core_labels [assert_formula $($rest:ident)*] $method:tt) => {};
    (core_labels [assert_labelled_formula $($rest:ident)*] $method:tt) => {};
    (minimal_core_labels [minimal_core_labels $($rest:ident)*] $method:tt) => {};
    (minimal_core_labels [assert_formula $($rest:ident)*] $method:tt) => {};
    (minimal_core_labels [assert_labelled_formula $($rest:ident)*] $method:tt) => {};
    (own_proof [own_proof $($rest:ident)*] $method:tt) => {};
    (statistics [statistics $($rest:ident)*] $method:tt) => {};
    (infer [infer $($rest:ident)*] $method:tt) => {};
    (starter [$any:ident $($rest:ident)*] $method:tt) => {};
    ($name:ident [$other:ident $($rest:ident)*] $method:tt) => { $crate::__unless_listed!($name [$($rest)*] $method); };
    ($name:ident [] { $($method:tt)* }) => { $($method)* };
}

// The lint finds a provided method that the macro does not pass on.
#[deny(clippy::missing_trait_methods)]
impl<S: Solver + ?Sized> Solver for Box<S> {
    forward_solver!(self => (**self));
}

impl<S: Solver + ?Sized> Solver for &mut S {
    forward_solver!(self => (**self));
}
