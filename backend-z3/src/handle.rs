//! Owned references to Z3's objects, and calls whose failures become errors.
//!
//! The `z3` crate's own wrappers panic on a failure and work in a thread-local context, so only its
//! `Context` is used.

use std::ffi::{CStr, CString, c_char};
use std::ptr::NonNull;

use satisfiability_core::{Error, Failure, FailureKind, Result};
use z3_sys::*;

/// Calls a function of Z3's C API on a [`Context`], and checks for a failure.
macro_rules! call {
    ($context:expr, $function:ident($($argument:expr),*)) => {{
        let context: &$crate::handle::Context = &$context;
        // SAFETY: each object among the arguments is of this context, and is kept alive by a
        // handle or by its parent. Each array is as long as the count that goes with it.
        #[allow(clippy::macro_metavars_in_unsafe, unused_unsafe)]
        let result = unsafe { z3_sys::$function(context.raw(), $($argument),*) };
        context.check(result)
    }};
}

/// [`call!`] for a function that returns an object, which gets a [`Handle`].
macro_rules! make {
    ($context:expr, $($call:tt)*) => {
        call!($context, $($call)*).and_then(|object| $context.own(object))
    };
}

pub(crate) fn failure(message: impl Into<String>) -> Error {
    Failure::new(crate::NAME, FailureKind::Rejected, message).into()
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Proofs {
    Off,
    On,
}

#[derive(Clone)]
pub(crate) struct Context(z3::Context);

impl Context {
    pub(crate) fn new(proofs: Proofs) -> Result<Self> {
        // SAFETY: the configuration is freed once, after its last use. The new context has no other
        // owner, and without a handler Z3 records an error where it would exit.
        unsafe {
            let config = Z3_mk_config().ok_or_else(|| failure("out of memory"))?;
            if proofs == Proofs::On {
                Z3_set_param_value(config, c"proof".as_ptr(), c"true".as_ptr());
            }
            let context = Z3_mk_context_rc(config);
            Z3_del_config(config);
            let context = context.ok_or_else(|| failure("out of memory"))?;
            Z3_set_error_handler(context, None);
            Ok(Self(z3::Context::from_raw(context)))
        }
    }

    #[inline]
    pub(crate) fn raw(&self) -> Z3_context {
        self.0.get_z3_context()
    }

    /// `result`, unless the call that gave it failed.
    #[inline]
    pub(crate) fn check<T>(&self, result: T) -> Result<T> {
        // SAFETY: the context is alive, and the message is copied before any other call.
        unsafe {
            match Z3_get_error_code(self.raw()) {
                ErrorCode::Ok => Ok(result),
                code => Err(failure(copy(Z3_get_error_msg(self.raw(), code)))),
            }
        }
    }

    /// Takes a reference to an object that the last call returned.
    #[inline]
    pub(crate) fn own<T: Counted>(&self, object: Option<T>) -> Result<Handle<T>> {
        let raw = object.ok_or_else(|| failure("a call returned nothing"))?;
        raw.retain(self);
        Ok(Handle { raw, context: self.clone() })
    }

    pub(crate) fn symbol(&self, name: &str) -> Result<Z3_symbol> {
        let name = CString::new(name).map_err(|error| failure(error.to_string()))?;
        call!(self, Z3_mk_string_symbol(name.as_ptr()))?.ok_or_else(|| failure("a symbol could not be made"))
    }
}

/// Copies a string that the last call returned.
pub(crate) fn copy(text: *const c_char) -> String {
    // SAFETY: Z3 returns null or a C string that lasts until its next call that returns one.
    NonNull::new(text.cast_mut())
        .map(|text| unsafe { CStr::from_ptr(text.as_ptr()) }.to_string_lossy().into())
        .unwrap_or_default()
}

pub(crate) trait Counted: Copy {
    fn retain(self, context: &Context);
    fn release(self, context: &Context);
}

macro_rules! counted {
    ($($type:ty: $retain:ident $release:ident,)*) => {$(
        impl Counted for $type {
            #[inline]
            fn retain(self, context: &Context) {
                // SAFETY: the object is alive and of this context. Sorts, declarations and patterns are ASTs.
                unsafe { $retain(context.raw(), self.cast()) }
            }

            #[inline]
            fn release(self, context: &Context) {
                // SAFETY: a handle gives back the one reference that it took.
                unsafe { $release(context.raw(), self.cast()) }
            }
        }
    )*};
}

counted! {
    Z3_ast: Z3_inc_ref Z3_dec_ref,
    Z3_sort: Z3_inc_ref Z3_dec_ref,
    Z3_func_decl: Z3_inc_ref Z3_dec_ref,
    Z3_pattern: Z3_inc_ref Z3_dec_ref,
    Z3_ast_vector: Z3_ast_vector_inc_ref Z3_ast_vector_dec_ref,
    Z3_params: Z3_params_inc_ref Z3_params_dec_ref,
    Z3_param_descrs: Z3_param_descrs_inc_ref Z3_param_descrs_dec_ref,
    Z3_solver: Z3_solver_inc_ref Z3_solver_dec_ref,
    Z3_stats: Z3_stats_inc_ref Z3_stats_dec_ref,
    Z3_optimize: Z3_optimize_inc_ref Z3_optimize_dec_ref,
    Z3_goal: Z3_goal_inc_ref Z3_goal_dec_ref,
    Z3_tactic: Z3_tactic_inc_ref Z3_tactic_dec_ref,
    Z3_probe: Z3_probe_inc_ref Z3_probe_dec_ref,
    Z3_apply_result: Z3_apply_result_inc_ref Z3_apply_result_dec_ref,
    Z3_model: Z3_model_inc_ref Z3_model_dec_ref,
    Z3_func_interp: Z3_func_interp_inc_ref Z3_func_interp_dec_ref,
    Z3_func_entry: Z3_func_entry_inc_ref Z3_func_entry_dec_ref,
}

/// Keeps an object, and its context, alive.
pub(crate) struct Handle<T: Counted> {
    pub(crate) raw: T,
    context: Context,
}

pub(crate) type NativeTerm = Handle<Z3_ast>;
pub(crate) type NativeSort = Handle<Z3_sort>;
pub(crate) type NativeFunction = Handle<Z3_func_decl>;

impl<T: Counted> Clone for Handle<T> {
    #[inline]
    fn clone(&self) -> Self {
        self.raw.retain(&self.context);
        Self { raw: self.raw, context: self.context.clone() }
    }
}

impl<T: Counted> Drop for Handle<T> {
    #[inline]
    fn drop(&mut self) {
        self.raw.release(&self.context);
    }
}

/// The objects as an array for a call.
pub(crate) fn raws<T: Counted>(handles: &[Handle<T>]) -> Vec<T> {
    handles.iter().map(|handle| handle.raw).collect()
}

impl Handle<Z3_ast_vector> {
    pub(crate) fn terms(&self) -> Result<Vec<NativeTerm>> {
        (0..call!(self.context, Z3_ast_vector_size(self.raw))?)
            .map(|index| make!(self.context, Z3_ast_vector_get(self.raw, index)))
            .collect()
    }
}
