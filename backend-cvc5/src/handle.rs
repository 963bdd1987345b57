//! Owned references to cvc5's objects, and calls whose failures become errors.

use std::ffi::{CStr, CString, c_char};
use std::ptr::NonNull;
use std::rc::Rc;

use cvc5_sys as sys;
use satisfiability_core::{Error, Failure, FailureKind, Result};

/// Calls a function of cvc5's C API, and checks for a failure.
macro_rules! call {
    ($function:ident($($argument:expr),*)) => {{
        // SAFETY: the objects among the arguments are of one term manager, and each is kept alive
        // by a handle. Each array is as long as the count that goes with it.
        #[allow(clippy::macro_metavars_in_unsafe, unused_unsafe)]
        let result = unsafe { cvc5_sys::$function($($argument),*) };
        $crate::handle::check(result)
    }};
}

/// [`call!`] for a function that returns an object, which gets a [`Handle`] in a [`Context`].
macro_rules! make {
    ($context:expr, $($call:tt)*) => {
        call!($($call)*).and_then(|object| $context.own(object))
    };
}

pub(crate) fn failure(message: impl Into<String>) -> Error {
    Failure::new(crate::NAME, FailureKind::Rejected, message).into()
}

/// `result`, unless the call that gave it failed.
#[inline]
pub(crate) fn check<T>(result: T) -> Result<T> {
    // SAFETY: these read and clear the calling thread's error, and the message is copied first.
    unsafe {
        if !sys::has_error() {
            return Ok(result);
        }
        let message = copy(sys::get_error_message());
        sys::reset_error();
        Err(failure(message))
    }
}

/// Other users of the library on this thread may have left an error behind.
pub(crate) fn forget_error() {
    let _ = check(());
}

/// Copies a string that the last call returned.
pub(crate) fn copy(text: *const c_char) -> String {
    // SAFETY: cvc5 returns null or a C string that lasts until the next call of the same function.
    NonNull::new(text.cast_mut())
        .map(|text| unsafe { CStr::from_ptr(text.as_ptr()) }.to_string_lossy().into())
        .unwrap_or_default()
}

pub(crate) fn c_string(text: impl ToString) -> Result<CString> {
    CString::new(text.to_string()).map_err(|error| failure(error.to_string()))
}

struct Manager(NonNull<sys::TermManager>);

impl Drop for Manager {
    fn drop(&mut self) {
        let _ = call!(term_manager_delete(self.0.as_ptr()));
    }
}

#[derive(Clone)]
pub(crate) struct Context(Rc<Manager>);

impl Context {
    pub(crate) fn new() -> Result<Self> {
        NonNull::new(call!(term_manager_new())?)
            .map(|manager| Self(Rc::new(Manager(manager))))
            .ok_or_else(|| failure("out of memory"))
    }

    #[inline]
    pub(crate) fn raw(&self) -> *mut sys::TermManager {
        self.0.0.as_ptr()
    }

    /// Takes over the reference that a call returned.
    #[inline]
    pub(crate) fn own<T: Owned>(&self, raw: *mut T) -> Result<Handle<T>> {
        if raw.is_null() { Err(failure("a call returned nothing")) } else { Ok(Handle { raw, context: self.clone() }) }
    }

    /// Takes over the references in an array that the last call returned.
    pub(crate) fn own_all<T: Owned>(&self, array: *const *mut T, length: usize) -> Result<Vec<Handle<T>>> {
        // SAFETY: the array has `length` members, and lasts until the next call of the same function.
        let raws = if array.is_null() { &[] } else { unsafe { std::slice::from_raw_parts(array, length) } };
        raws.iter().map(|&raw| self.own(raw)).collect()
    }
}

pub(crate) trait Owned {
    fn release(raw: *mut Self);
}

macro_rules! owned {
    ($($type:ident: $release:ident $($copy:ident)?,)*) => {$(
        impl Owned for <sys::$type as Pointer>::Target {
            #[inline]
            fn release(raw: *mut Self) {
                let _ = call!($release(raw));
            }
        }

        $(impl Clone for Handle<<sys::$type as Pointer>::Target> {
            #[inline]
            fn clone(&self) -> Self {
                Self { raw: call!($copy(self.raw)).unwrap_or(self.raw), context: self.context.clone() }
            }
        })?
    )*};
}

/// Names the structs behind the bindings' pointer types.
pub(crate) trait Pointer {
    type Target;
}

impl<T> Pointer for *mut T {
    type Target = T;
}

owned! {
    Term: term_release term_copy,
    Sort: sort_release sort_copy,
    Op: op_release,
    Result: result_release,
    Proof: proof_release,
    Statistics: stats_release,
    Stat: stat_release,
    Datatype: dt_release,
    DatatypeConstructor: dt_cons_release,
    DatatypeSelector: dt_sel_release,
    DatatypeDecl: dt_decl_release,
    DatatypeConstructorDecl: dt_cons_decl_release,
}

impl Owned for sys::Solver {
    fn release(raw: *mut Self) {
        let _ = call!(delete(raw));
    }
}

/// Keeps an object, and its term manager, alive.
pub(crate) struct Handle<T: Owned> {
    pub(crate) raw: *mut T,
    context: Context,
}

pub(crate) type NativeTerm = Handle<<sys::Term as Pointer>::Target>;
pub(crate) type NativeSort = Handle<<sys::Sort as Pointer>::Target>;
pub(crate) type NativeDeclaration = Handle<<sys::DatatypeDecl as Pointer>::Target>;

impl<T: Owned> Drop for Handle<T> {
    #[inline]
    fn drop(&mut self) {
        T::release(self.raw);
    }
}

/// The objects as an array for a call.
pub(crate) fn raws<T: Owned>(handles: &[Handle<T>]) -> Vec<*mut T> {
    handles.iter().map(|handle| handle.raw).collect()
}
