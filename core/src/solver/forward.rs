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
/// Labels and the list of assertions would go around a wrapper's own `assert_formula`, so they are not
/// passed on either. To get them back, put the wrapper in a [`Bookkeeper`](crate::backend::Bookkeeper). A
/// wrapper with any method of its own has no `starter`, since a fork would lack the wrapper.
#[macro_export]
macro_rules! forward_solver {
    ($this:ident => $target:expr $(, except $($own:ident),+)?) => {
        $crate::__unless_listed!(info [$($($own)+)?] {
            fn info(&$this) -> &$crate::SolverInfo {
                $target.info()
            }
        });
        $crate::__unless_listed!(push [$($($own)+)?] {
            fn push(&mut $this) -> $crate::Result<()> {
                $target.push()
            }
        });
        $crate::__unless_listed!(pop [$($($own)+)?] {
            fn pop(&mut $this) -> $crate::Result<()> {
                $target.pop()
            }
        });
        $crate::__unless_listed!(depth [$($($own)+)?] {
            fn depth(&$this) -> usize {
                $target.depth()
            }
        });
        $crate::__unless_listed!(assert_formula [$($($own)+)?] {
            fn assert_formula(&mut $this, formula: &$crate::Bool) -> $crate::Result<()> {
                $target.assert_formula(formula)
            }
        });
        $crate::__unless_listed!(assert_labelled_formula [$($($own)+)?] {
            fn assert_labelled_formula(&mut $this, label: &str, formula: &$crate::Bool) -> $crate::Result<()> {
                use $crate::__Target as _;
                $crate::Solver::assert_labelled_formula($target.__solver_mut(), label, formula)
            }
        });
        $crate::__unless_listed!(assertions [$($($own)+)?] {
            fn assertions(&$this) -> $crate::Result<&[$crate::Assertion]> {
                use $crate::__Target as _;
                $crate::Solver::assertions($target.__solver())
            }
        });
        $crate::__unless_listed!(check_assuming [$($($own)+)?] {
            fn check_assuming(&mut $this, assumptions: &[$crate::Bool]) -> $crate::Result<$crate::Verdict> {
                $target.check_assuming(assumptions)
            }
        });
        $crate::__unless_listed!(check_within [$($($own)+)?] {
            fn check_within(&mut $this, assumptions: &[$crate::Bool], budget: &$crate::backend::Budget) -> $crate::Result<$crate::Verdict> {
                use $crate::__Target as _;
                $crate::Solver::check_within($target.__solver_mut(), assumptions, budget)
            }
        });
        $crate::__unless_listed!(model [$($($own)+)?] {
            fn model(&mut $this) -> $crate::Result<$crate::Model> {
                $target.model()
            }
        });
        $crate::__unless_listed!(values [$($($own)+)?] {
            fn values(&mut $this, terms: &[$crate::Term]) -> $crate::Result<::std::vec::Vec<$crate::Value>> {
                $target.values(terms)
            }
        });
        $crate::__unless_listed!(candidate_model [$($($own)+)?] {
            fn candidate_model(&mut $this) -> $crate::Result<$crate::Model> {
                use $crate::__Target as _;
                $crate::Solver::candidate_model($target.__solver_mut())
            }
        });
        $crate::__unless_listed!(candidate_values [$($($own)+)?] {
            fn candidate_values(&mut $this, terms: &[$crate::Term]) -> $crate::Result<::std::vec::Vec<$crate::Value>> {
                use $crate::__Target as _;
                $crate::Solver::candidate_values($target.__solver_mut(), terms)
            }
        });
        $crate::__unless_listed!(unsat_core [$($($own)+)?] {
            fn unsat_core(&mut $this) -> $crate::Result<$crate::UnsatCore> {
                $target.unsat_core()
            }
        });
        $crate::__unless_listed!(core_labels [$($($own)+)?] {
            fn core_labels(&mut $this) -> $crate::Result<::std::vec::Vec<::std::string::String>> {
                use $crate::__Target as _;
                $crate::Solver::core_labels($target.__solver_mut())
            }
        });
        $crate::__unless_listed!(minimal_core_labels [$($($own)+)?] {
            fn minimal_core_labels(&mut $this) -> $crate::Result<::std::vec::Vec<::std::string::String>> {
                use $crate::__Target as _;
                $crate::Solver::minimal_core_labels($target.__solver_mut())
            }
        });
        $crate::__unless_listed!(statistics [$($($own)+)?] {
            fn statistics(&mut $this) -> $crate::Result<$crate::Statistics> {
                use $crate::__Target as _;
                $crate::Solver::statistics($target.__solver_mut())
            }
        });
        $crate::__unless_listed!(infer [$($($own)+)?] {
            fn infer(&mut $this, query: &$crate::Query) -> $crate::Result<::std::option::Option<::std::vec::Vec<$crate::Bool>>> {
                use $crate::__Target as _;
                $crate::Solver::infer($target.__solver_mut(), query)
            }
        });
        $crate::__unless_listed!(reset [$($($own)+)?] {
            fn reset(&mut $this) -> $crate::Result<()> {
                $target.reset()
            }
        });
        $crate::__unless_listed!(configure [$($($own)+)?] {
            fn configure(&mut $this, setting: &$crate::Setting) -> $crate::Result<()> {
                use $crate::__Target as _;
                $crate::Solver::configure($target.__solver_mut(), setting)
            }
        });
        $crate::__unless_listed!(set_timeout [$($($own)+)?] {
            fn set_timeout(&mut $this, timeout: ::std::option::Option<::std::time::Duration>) {
                $target.set_timeout(timeout)
            }
        });
        $crate::__unless_listed!(timeout [$($($own)+)?] {
            fn timeout(&$this) -> ::std::option::Option<::std::time::Duration> {
                $target.timeout()
            }
        });
        $crate::__unless_listed!(interrupt_handle [$($($own)+)?] {
            fn interrupt_handle(&$this) -> $crate::InterruptHandle {
                $target.interrupt_handle()
            }
        });
        $crate::__unless_listed!(own_optimizer [$($($own)+)?] {
            fn own_optimizer(&$this) -> ::std::option::Option<$crate::backend::OwnOptimizer> {
                use $crate::__Target as _;
                $crate::Solver::own_optimizer($target.__solver())
            }
        });
        $crate::__unless_listed!(starter [$($($own)+)?] {
            fn starter(&$this) -> ::std::option::Option<$crate::backend::Starter> {
                use $crate::__Target as _;
                $crate::Solver::starter($target.__solver())
            }
        });
    };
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
    (core_labels [core_labels $($rest:ident)*] $method:tt) => {};
    (core_labels [assert_formula $($rest:ident)*] $method:tt) => {};
    (core_labels [assert_labelled_formula $($rest:ident)*] $method:tt) => {};
    (minimal_core_labels [minimal_core_labels $($rest:ident)*] $method:tt) => {};
    (minimal_core_labels [assert_formula $($rest:ident)*] $method:tt) => {};
    (minimal_core_labels [assert_labelled_formula $($rest:ident)*] $method:tt) => {};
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
