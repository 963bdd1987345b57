//! All that depends on the operating system. A new system needs one more implementation of [`Process`].

mod process;
#[cfg(unix)]
mod unix;

pub(crate) use process::{Awaited, Output, Process};
#[cfg(unix)]
pub(crate) use unix::UnixProcess as SystemProcess;

#[cfg(not(unix))]
compile_error!("the process backend needs a Unix; turn off the `process` feature and link a solver in");
