//! All that depends on the operating system. A new system needs one more implementation of [`Process`].

// Its test runs on every system.
#[cfg(any(windows, test))]
mod lines;
mod process;
mod stderr;
#[cfg(unix)]
mod unix;
#[cfg(windows)]
mod windows;

pub(crate) use process::{Awaited, Output, Process};

#[cfg(unix)]
pub(crate) use self::unix::UnixProcess as SystemProcess;
#[cfg(windows)]
pub(crate) use self::windows::WindowsProcess as SystemProcess;

#[cfg(not(any(unix, windows)))]
compile_error!("the process backend needs a Unix or Windows; turn off the `process` feature and link a solver in");
