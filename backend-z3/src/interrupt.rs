//! Stops Z3 from another thread.
//!
//! These handles keep nothing alive. They go only to a budget, which calls its waker only while the
//! work that it guards holds the engine.

use satisfiability_core::InterruptHandle;
use z3_sys::{Z3_context, Z3_interrupt, Z3_solver, Z3_solver_interrupt};

use crate::handle::{Context, Handle};

/// Stops a check of `solver`.
pub(crate) fn check_stopper(context: &Context, solver: &Handle<Z3_solver>) -> InterruptHandle {
    Target::Check(context.raw(), solver.raw).into_handle()
}

/// Stops any call, and leaves the context unusable.
pub(crate) fn any_call_stopper(context: &Context) -> InterruptHandle {
    Target::AnyCall(context.raw()).into_handle()
}

enum Target {
    Check(Z3_context, Z3_solver),
    AnyCall(Z3_context),
}

// SAFETY: it is used only to interrupt, and those functions are made for calls from other threads.
unsafe impl Send for Target {}
// SAFETY: as for `Send`.
unsafe impl Sync for Target {}

impl Target {
    fn into_handle(self) -> InterruptHandle {
        InterruptHandle::new(move || self.interrupt())
    }

    fn interrupt(&self) {
        // SAFETY: the context and the solver are alive, since the guarded work holds them.
        unsafe {
            match *self {
                Self::Check(context, solver) => Z3_solver_interrupt(context, solver),
                Self::AnyCall(context) => Z3_interrupt(context),
            }
        }
    }
}
